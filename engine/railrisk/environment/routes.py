"""The paths table joined to the network: what lies on the way of each spill (E 4.3.3, 4.3.4)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.errors import InputError
from railrisk.core.resources import load_toml
from railrisk.core.text import say
from railrisk.parameters.settings import Settings
from railrisk.tables import Findings, Table
from railrisk.tables.doubts import Cells
from railrisk.tables.schemas.network import SOILS
from railrisk.tables.schemas.paths import DOWNSTREAM_COLUMNS, POSITIONS

# A spill starts 25 m from the track, and a line may have been redrawn since.
_START_WITHIN_M = 150.0
_OF_THE_WAY = ("length_m", "slope_deg", "soil", "crosses_track", "ends_in_water", "end")


@dataclass(frozen=True)
class Reaches:
    """The reaches of all paths, path after path, each in its order downhill.

    `takes_soil_of` is the network's row where a reach has no soil of its own, or else -1.
    """

    length_m: Floats
    slope_deg: Floats
    soil: Ints
    crosses_track: Bools
    takes_soil_of: Ints


@dataclass(frozen=True)
class Routes:
    """The paths that spills take.

    `of_spill` leads from a sub-element and position to its path in the other arrays.

    Their last entry stands for flat ground, where a spill has no path. `sloping_reaches` counts
    those before the first flat one, which stops the flow. A path is `cut_short` where the tracing
    gave up, and has an `unstated_end` where the table does not say whether it ends in water.
    It has an `assumed_inflow` where the rule for flat ground sends all of the spill into a water.
    The fields after that tell what else of a path is unknown or assumed.
    """

    of_spill: Ints
    reaches: Reaches
    first_reach: Ints
    sloping_reaches: Ints
    direct_share: Floats
    downstream: Floats
    reaches_water: Bools
    cut_short: Bools
    unstated_end: Bools
    assumed_inflow: Bools
    assumed_flat: Bools
    assumed_soil: Bools
    assumed_share: Bools
    unknown_share: Bools
    coarse: Bools
    assumed_way: Bools
    assumed_waters: Bools

    @property
    def has_path(self) -> Bools:
        """Whether there is a path, per sub-element and position."""
        return self.of_spill >= 0


def rows_of_paths(network: Table, paths: Table) -> Ints:
    """The network's row for each reach. Refuses the paths of another network."""
    codes, ids = pd.factorize(paths.frame["id"])
    rows: Ints = pd.Index(network.frame["id"]).get_indexer(ids)[codes]
    if (rows < 0).any():
        findings = Findings(paths.source.name, paths.rows, paths.frame["id"])
        findings.refuse_rows(
            (rows < 0) & ~paths.frame["id"].duplicated().to_numpy(),
            "id",
            say("{file} has no sub-element of this id.", file=network.source.name),
            say(
                "Remove the path, or use the paths that were made for this network. If one of the "
                "files was saved in Excel, an id such as 007 may have become 7."
            ),
        )
        raise InputError(findings.problems)
    # A mixture of two screenings has no places.
    if "x" in network.frame:
        _refuse_elsewhere(network, paths, rows)
    return rows


def _refuse_elsewhere(network: Table, paths: Table, rows: Ints) -> None:
    """Refuses the paths that start far from their sub-element: two networks can share ids."""
    order = paths.numbers("order")
    first = np.flatnonzero(order == order.min(initial=1))
    east, north = (
        paths.numbers(f"{a}_from")[first] - network.numbers(a)[rows[first]] for a in "xy"
    )
    far = np.hypot(east, north) > _START_WITHIN_M + network.numbers("length_m")[rows[first]] / 2
    if far.any():
        findings = Findings(paths.source.name, paths.rows, paths.frame["id"])
        findings.refuse_rows(
            np.isin(np.arange(len(paths)), first[far]),
            "x_from",
            say("The path starts far from its sub-element in {file}.", file=network.source.name),
            say("Trace the paths again for this network, or remove them."),
        )
        raise InputError(findings.problems)


def join_routes(network: Table, paths: Table | None, settings: Settings) -> Routes:
    of_spill = np.full((len(network), len(POSITIONS)), -1)
    if paths is None or not len(paths):
        return _flat_ground(of_spill)
    rows, own_soil = rows_of_paths(network, paths), paths.codes("soil", SOILS)
    place = rows * len(POSITIONS) + paths.codes("position", POSITIONS)
    downhill = np.lexsort((paths.numbers("order"), place))
    places, starts, counts = np.unique(place[downhill], return_index=True, return_counts=True)
    of_spill.put(places, np.arange(len(places)))
    first, last = downhill[starts], downhill[starts + counts - 1]
    way = Reaches(
        paths.numbers("length_m")[downhill],
        paths.numbers("slope_deg")[downhill],
        np.where(own_soil < 0, network.codes("soil", SOILS)[rows], own_soil)[downhill],
        paths.flags("crosses_track")[downhill],
        np.where(own_soil < 0, rows, -1)[downhill],
    )

    flat = way.slope_deg < settings.number("least_flow_slope_deg")
    first_flat = np.minimum.reduceat(np.where(flat, np.arange(len(flat)), len(flat)), starts)
    sloping = np.minimum(first_flat - starts, counts)
    # A path that starts in a void has one reach of no length, which says nothing about the slope.
    stalls = np.logical_or.reduceat(flat & (way.length_m > 0), starts)

    def ends_at(*ends: str) -> Bools:
        return paths.codes("end", ends)[last] >= 0

    def marked_on_a_reach(names: Iterable[str]) -> Bools:
        marked = np.any([cells.assumed(name) | cells.incomplete(name) for name in names], axis=0)
        return np.append(np.logical_or.reduceat(marked[downhill], starts), False)

    cells = Cells(paths)
    in_water = paths.flags("ends_in_water")[last]
    stated = paths.given.reindex(columns=["ends_in_water"]).notna().to_numpy()[last, 0]
    unstated = (~stated & paths.frame["end"].isna().to_numpy()[last]) | ends_at("water")
    no_share = (cells.empty("direct_share") | cells.incomplete("direct_share"))[first]
    share_is_zero = cells.assumed("direct_share")[first] | (not cells.has_column("direct_share"))
    on_slope = (way.takes_soil_of >= 0) & ~flat
    coarse = (
        paths.numbers("terrain_cell_m") > load_toml("environment/tracing.toml")["coarse_cell_m"]
    )
    return Routes(
        of_spill,
        way,
        first_reach=np.append(starts, 0),
        sloping_reaches=np.append(sloping, 0),
        direct_share=np.append(paths.numbers("direct_share")[first], 0.0),
        downstream=np.vstack([waters_of(paths.frame)[last], _NO_WATERS]),
        reaches_water=np.append((sloping == counts) & in_water, False),
        cut_short=np.append(ends_at("void", "edge", "limit") & ~stalls, False),
        unstated_end=np.append((sloping == counts) & ~in_water & unstated, False),
        assumed_inflow=np.append(ends_at("assumed_water"), False),
        assumed_flat=np.append(ends_at("assumed_flat"), False),
        assumed_soil=np.append(np.logical_or.reduceat(on_slope, starts), False),
        assumed_share=np.append(share_is_zero, False),
        unknown_share=np.append(no_share & ~share_is_zero, False),
        coarse=np.append(np.logical_or.reduceat(coarse[downhill], starts), False),
        assumed_way=marked_on_a_reach(_OF_THE_WAY),
        assumed_waters=marked_on_a_reach(DOWNSTREAM_COLUMNS),
    )


def waters_of(frame: pd.DataFrame) -> Floats:
    """Metres of brook, stream and river, and 1 for a lake; empty cells stay empty."""
    return frame[list(DOWNSTREAM_COLUMNS)].to_numpy(dtype=np.float64, na_value=np.nan)


_NO_WATERS = np.full((1, len(DOWNSTREAM_COLUMNS)), np.nan)


def _flat_ground(of_spill: Ints) -> Routes:
    zero, no = np.zeros(1, dtype=np.intp), np.zeros(1, dtype=np.bool_)
    reaches = Reaches(np.empty(0), np.empty(0), zero[:0], no[:0], zero[:0])
    return Routes(of_spill, reaches, zero, zero, np.zeros(1), _NO_WATERS, *[no] * 11)
