"""The 2023 update's rule for flat ground without a terrain model (U 4.3.3).

inflow = the whole spill, where a river or lake lies within 30 m
inflow = 0, where there is no such water, nor a brook that runs beside the line for several 100 m
"""

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.messages import assumption
from railrisk.core.resources import load_toml
from railrisk.core.text import say
from railrisk.prepare.tracing.descent import END
from railrisk.prepare.tracing.downstream import STRAIGHT_INTO_LAKE
from railrisk.prepare.tracing.reaches import Landscape
from railrisk.prepare.tracing.water_layers import BROOK
from railrisk.tables.schemas.paths import DOWNSTREAM_COLUMNS, POSITIONS

FLAT_GROUND_RULE = assumption(
    "flat_ground_rule",
    say(
        "The ground is assumed flat (U 4.3.3). A lake, river or named brook within 30 m takes the "
        "whole spill, as does a small brook that runs beside the line. A small brook that only "
        "crosses the line takes nothing, and no spill runs off."
    ),
)


def flat_reaches(landscape: Landscape, origins: Floats) -> pd.DataFrame:
    """The reaches of spills on flat ground, in the form of `Landscape.reaches`.

    The origins are by sub-element and position, and each gets one row.
    """
    banks, points = landscape.banks, origins.reshape(-1, 2)
    near = _taking_waters(landscape, points).reshape(-1, len(POSITIONS))
    # The update measures once from the sub-element and once from the release. Either one counts.
    water = np.where(near >= 0, near, near[:, [POSITIONS.index("centre")]]).ravel()
    wet = water >= 0
    downstream = np.full((len(points), len(DOWNSTREAM_COLUMNS)), np.nan)
    for at in np.flatnonzero(wet).tolist():
        downstream[at] = (
            STRAIGHT_INTO_LAKE
            if water[at] < banks.lake_count
            else landscape.downstream.waters(points[at], int(banks.line_of[water[at]]))
        )
    return pd.DataFrame(
        {
            "spill": np.arange(len(points)),
            "order": 1,
            "length_m": 0.0,
            "slope_deg": 0.0,
            "soil": -1 if landscape.soils is None else landscape.soils.at(points),
            "crosses_track": False,
            "ends_in_water": wet,
            "direct_share": wet * 1.0,
            **dict(zip(DOWNSTREAM_COLUMNS, downstream.T, strict=True)),
            "end": np.where(wet, END["assumed_water"], END["assumed_flat"]),
            "terrain_cell_m": np.nan,
            **dict(zip(("x_from", "y_from", "x_to", "y_to"), [*points.T, *points.T], strict=True)),
        }
    )


def _taking_waters(landscape: Landscape, points: Floats) -> Ints:
    """The nearest water that takes a spill at each point, or -1."""
    banks = landscape.banks
    within_m = load_toml("environment/tracing.toml")["flat_ground"]["within_m"]
    point, water, apart_m = banks.within(points, within_m)
    line = banks.line_of[water]
    is_brook = np.append((banks.layers.classes == BROOK) & ~banks.layers.guessed, False)[line]
    counts = ~is_brook
    asking = np.unique(point[is_brook])
    counts |= np.isin(point, asking[_brook_runs_alongside(landscape, points[asking])])
    order = np.flatnonzero(counts)[np.argsort(apart_m[counts], kind="stable")]
    taken, nearest = np.unique(point[order], return_index=True)
    waters = np.full(len(points), -1)
    waters[taken] = water[order[nearest]]
    return waters


def _brook_runs_alongside(landscape: Landscape, points: Floats) -> Bools:
    """Whether enough open brook lies in reach of the track before and after each point."""
    rules, layers = load_toml("environment/tracing.toml"), landscape.banks.layers
    least_m = rules["flat_ground"]["parallel_brook_m"]
    half_width_m = rules["line_width_m"]["brook"] / 2
    reach_m = rules["side_offset_m"] + rules["flat_ground"]["within_m"] + half_width_m
    alongside = np.zeros(len(points), dtype=np.bool_)
    for at, point in enumerate(np.asarray(shapely.points(points))):
        corridor = shapely.buffer(landscape.track.axes_near(point, least_m), reach_m)
        lines = landscape.banks.lines_meeting(corridor)
        brooks = layers.lines[lines[(layers.classes[lines] == BROOK) & ~layers.culverted[lines]]]
        alongside[at] = shapely.length(shapely.intersection(brooks, corridor)).sum() >= least_m
    return alongside
