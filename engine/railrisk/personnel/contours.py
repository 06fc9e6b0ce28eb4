"""Individual risk as contours: the sum of `individual.py` on a grid, contoured by contourpy."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.formatting import rounded
from railrisk.core.messages import Message, assumption, info, warning
from railrisk.core.text import joined, plural, say
from railrisk.personnel.assessment import Consequences
from railrisk.personnel.individual import NORM_M, REACH_M, STEP_M, risk_per_100_m
from railrisk.screening.coverage import COMPLETE, NONE, PARTIAL, to_supply
from railrisk.tables.provenance import HasProvenance, Provenance
from railrisk.tables.schemas.network import RING_RADII_M

DEFAULT_LEVELS = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5)
LIMITS = say(
    "Individual risk is the yearly chance of death of someone who never leaves one spot. It is not"
    " a criterion of the Swiss screening. The rings of 50, 250, 500 and 2,500 m set the resolution"
    " of its contours. Tunnels, yards and track beyond the network's ends are not counted."
)
_TILE_M = 2500
_ROWS_AT_ONCE = 5000
# Far below any risk of interest, and above what rounding leaves in the sums of a tile.
_LOWEST_LEVEL = 1e-15


@dataclass(frozen=True, eq=False)
class Contours(HasProvenance):
    """The contours of individual risk.

    `lines` has level, exposure, coverage, lacks and a shapely line in LV95 as geometry.

    A row without a level is the outline of an area in reach of sub-elements that lack tonnes.
    """

    lines: pd.DataFrame
    provenance: Provenance


def contour_lines(
    consequences: Consequences,
    releases: Floats,
    levels: Sequence[float] = DEFAULT_LEVELS,
    *,
    indoors: bool = False,
    around: Floats | None = None,
) -> tuple[pd.DataFrame, list[Message]]:
    """The risk contours of the whole network, or of the tiles in reach of the points `around`."""
    import contourpy
    from scipy.spatial import KDTree

    levels = _checked(levels)
    network, assessed = consequences.segments.network, consequences.segments.assessed
    points = network.frame[["x", "y"]].to_numpy(dtype=np.float64)
    placed = ~np.isnan(points[:, 0])
    if not placed.any():
        message = say("There are no contours, because the network has no coordinates.")
        raise InputError(Problem(message, say("Add x and y, or lon and lat."), network.source.name))
    rows = np.flatnonzero(assessed & placed)
    tree, half_m = KDTree(points[rows]), _TILE_M / 2
    corners = _tiles(points[rows] if around is None else around)
    nearby = [tree.query_ball_point(at + half_m, half_m + REACH_M, p=np.inf) for at in corners]
    needed = rows[sorted({at for near in nearby for at in near})]
    by_ring = np.zeros((len(network), len(RING_RADII_M)))
    for own in np.split(needed, np.arange(_ROWS_AT_ONCE, len(needed), _ROWS_AT_ONCE)):
        by_ring[own] = risk_per_100_m(consequences, releases, own)[:, :, int(indoors)]
    by_ring *= network.numbers("length_m")[:, None] / NORM_M

    pieces: dict[float, list[shapely.LineString]] = defaultdict(list)
    nodes = np.arange(0, _TILE_M + 1, STEP_M, dtype=np.float64)
    for corner, near in zip(corners, nearby, strict=True):
        risk = _risk_on_tile(points[rows[near]] - corner, by_ring[rows[near]], nodes)
        if crossed := [level for level in levels if risk.min() <= level < risk.max()]:
            generator = contourpy.contour_generator(nodes, nodes, risk)
            for level in crossed:
                # Rounded, so that the ends from neighbouring tiles meet.
                found = (np.round(line + corner, 2) for line in generator.lines(level))
                pieces[level] += map(shapely.LineString, found)
    lines = [
        (level, line)
        for level in levels
        for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(pieces[level])))
    ]
    lacking = consequences.may_carry_more
    table = _table(lines, points[needed[lacking[needed]]], bool((assessed & ~placed).any()))
    table.insert(1, "exposure", "indoors" if indoors else "outdoors")
    unreached = [level for level in levels if not pieces[level]]
    return table, _messages(int(lacking[needed].sum()), int((assessed & ~placed).sum()), unreached)


def _checked(levels: Sequence[float]) -> list[float]:
    if not len(levels) or not all(_LOWEST_LEVEL <= level < 1 for level in levels):
        message = say("A level must be a yearly chance from {low:g} to 1.", low=_LOWEST_LEVEL)
        raise InputError(Problem(message, say("Give levels such as 1e-8,1e-7.")))
    return sorted(set(levels))


def _tiles(points: Floats) -> Floats:
    """The south-west corners of those in reach."""
    own = np.unique(points // _TILE_M, axis=0)
    reach = np.arange(-(count := -(-REACH_M // _TILE_M)), count + 1)
    shifts = np.stack(np.meshgrid(reach, reach), axis=-1).reshape(-1, 2)
    corners: Floats = np.unique((own[:, None] + shifts).reshape(-1, 2), axis=0) * _TILE_M
    return corners


def _risk_on_tile(points: Floats, by_ring: Floats, nodes: Floats) -> Floats:
    """The individual risk at each node of a tile.

    Rings are discs laid over each other. Along a row of nodes, each begins and ends once.
    """
    size = len(nodes)
    changes = np.zeros(size * (size + 1))
    by_disc = -np.diff(by_ring, axis=1, append=0)
    northing_squared = (nodes - points[:, 1:]) ** 2
    for radius, risk in zip(RING_RADII_M, by_disc.T, strict=True):
        point, row = np.nonzero((northing_squared <= radius**2) & (risk != 0)[:, None])
        half_chord = np.sqrt(radius**2 - northing_squared[point, row])
        begins = np.ceil((points[point, 0] - half_chord) / STEP_M)
        ends = np.floor((points[point, 0] + half_chord) / STEP_M) + 1
        for column, sign in ((begins, 1), (ends, -1)):
            cell = row * (size + 1) + column.clip(0, size).astype(np.intp)
            changes += sign * np.bincount(cell, risk[point], len(changes))
    return changes.reshape(size, size + 1).cumsum(axis=1)[:, :size]


def _table(lines: list[tuple[float, object]], unknown: Floats, unplaced: bool) -> pd.DataFrame:
    """A sub-element without coordinates may lie anywhere, so then no line is complete."""
    area = shapely.union_all(shapely.buffer(shapely.points(unknown), REACH_M))
    outlines = shapely.get_parts(area.boundary).tolist() if len(unknown) else []
    shapes = np.array([line for _, line in lines], dtype=object)
    shapely.prepare(area)
    touched = shapely.intersects(area, shapes).tolist()
    lacks = [["tonnes"] * bool(own) + ["coordinates"] * unplaced for own in touched]
    return pd.DataFrame(
        {
            "level": np.array([level for level, _ in lines] + [np.nan] * len(outlines)),
            "coverage": [PARTIAL if own else COMPLETE for own in lacks] + [NONE] * len(outlines),
            "lacks": ["|".join(own) for own in lacks] + ["tonnes"] * len(outlines),
            "geometry": [*shapely.simplify(shapes, STEP_M / 10), *outlines],
        }
    )


def _messages(lacking: int, unplaced: int, unreached: list[float]) -> list[Message]:
    messages = [assumption("contour_limits", LIMITS)]
    if lacking:
        text = plural(
            "{count} sub-element lacks tonnes. In the area outlined as “No data”, the risk may be "
            "higher than the contours show, also where there are none.",
            "{count:,} sub-elements lack tonnes. In the area outlined as “No data”, the risk may "
            "be higher than the contours show, also where there are none.",
            lacking,
        )
        messages.append(warning("lacks_tonnes", joined([text, to_supply(["tonnes"])])))
    if unplaced:
        text = plural(
            "{count} sub-element has no coordinates and does not add to the risk.",
            "{count:,} sub-elements have no coordinates and do not add to the risk.",
            unplaced,
        )
        messages.append(warning("contours_unplaced", text))
    if unreached:
        levels = joined((rounded(level, 3) for level in unreached), ", ")
        messages.append(info("no_contour", say("No contour is found at {levels}.", levels=levels)))
    return messages
