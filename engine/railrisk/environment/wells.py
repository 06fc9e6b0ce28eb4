"""Which wells a spill would shut (E 4.4.1, 4.4.5)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.errors import InputError
from railrisk.core.text import say
from railrisk.environment.scenarios import by_words
from railrisk.parameters.settings import Settings
from railrisk.tables import Findings, Table
from railrisk.tables.doubts import Cells, Doubt
from railrisk.tables.schemas.network import SOILS, within_method
from railrisk.tables.schemas.wells import BEYOND_RIVER, FLOWS, SOME_CANTON, ZONES_OF, split_ids
from railrisk.tables.schemas.worst_ends import Input

# Why a well does or does not count for a sub-element; the first reason that applies is told.
VERDICTS = {
    "counts": say("Counts"),
    "too_small": say("Pumps too little"),
    "too_high": say("Lies too high above the line"),
    "too_far": say("Beyond the effect distance"),
    "beyond_river": say("Beyond a river"),
    "replaced": say("Replaced by the network's own rate"),
    "rate_unknown": say("Counts, but its rate is unknown"),
}
# A table of wells says nothing of places further than this from the area that its wells span.
TABLE_REACH_M = 10_000.0


@dataclass(frozen=True)
class Neighbours:
    """Pairs of a well and a sub-element, as rows of their tables."""

    well: Ints
    row: Ints
    distance_m: Floats


@dataclass(frozen=True)
class Pumping:
    """The affected pumping rate per sub-element, and each pair's position in `VERDICTS`."""

    l_min: Floats
    from_network: Bools
    neighbours: Neighbours
    verdict: Ints


def neighbours_within(network: Table, wells: Table, distance_m: float) -> Neighbours:
    from scipy.spatial import KDTree

    points = network.frame[["x", "y"]].to_numpy(dtype=np.float64)
    placed = np.flatnonzero(~np.isnan(points).any(axis=1))
    of_wells = KDTree(wells.frame[["x", "y"]].to_numpy(dtype=np.float64))
    of_line = KDTree(points[placed], balanced_tree=False, compact_nodes=False)
    pairs = np.sort(of_wells.sparse_distance_matrix(of_line, distance_m, output_type="ndarray"))
    return Neighbours(pairs["i"].astype(np.intp), placed[pairs["j"]], pairs["v"].astype(np.float64))


def affected_pumping(
    network: Table, wells: Table | None, settings: Settings, near: Neighbours | None = None
) -> Pumping:
    """The pumping that a spill at each sub-element affects.

    `near` spares the search, where the same rows and wells have been searched before.
    """
    own = network.numbers("well_l_min")
    from_network = ~np.isnan(own)
    if wells is None or not len(wells):
        none = np.empty(0, dtype=np.intp)
        return Pumping(np.nan_to_num(own), from_network, Neighbours(none, none, np.empty(0)), none)
    _demand_positions(network, ~from_network, wells)
    reach_m = by_words(settings, "well_effect_distance_m", ("other", "karst"), FLOWS)
    near = near or neighbours_within(network, wells, float(reach_m.max()))
    rate = wells.numbers("rate_l_min")[near.well]
    on_karst = (network.codes("soil", SOILS)[near.row] == SOILS.index("karst")).astype(np.intp)
    unknown = Cells(wells).empty("rate_l_min")[near.well] & (rate == 0)
    reasons = [
        (rate < settings.number("well_least_rate_l_min")) & ~unknown,
        wells.numbers("above_rail_m")[near.well] > settings.number("well_highest_above_rail_m"),
        near.distance_m > reach_m[on_karst, wells.codes("flow", FLOWS)[near.well]],
        _beyond_river(network, wells, near),
        from_network[near.row],
        unknown,
    ]
    verdict = np.select(reasons, range(1, len(VERDICTS)), 0).astype(np.intp)
    summed = np.bincount(near.row, rate * (verdict == 0), len(network))
    return Pumping(np.where(from_network, own, summed), from_network, near, verdict)


def are_cantonal(wells: Table) -> bool:
    """Whether wells come from a canton's zones, so that a place depends on the track near it."""
    return bool(wells.frame[ZONES_OF].notna().any())


def beyond_the_wells(
    network: Table, wells: Table | None, settings: Settings
) -> tuple[Bools, Bools]:
    """The sub-elements whose wells the table does not tell, and those where it may not.

    A table without rows tells none. A canton's zones tell nothing of other cantons, and are sure
    only between the zones and within that canton.
    """
    nowhere = np.zeros(len(network), dtype=np.bool_)
    if wells is None or not len(wells) or wells.flags("more_wells").any():
        return ~nowhere, nowhere
    import shapely

    spanned = shapely.convex_hull(shapely.multipoints(wells.frame[["x", "y"]].to_numpy()))
    xy = network.numbers("x"), network.numbers("y")
    beyond = ~shapely.contains_xy(shapely.buffer(spanned, TABLE_REACH_M), *xy)
    if (of_zones := wells.frame[ZONES_OF].dropna().str.upper()).empty:
        return beyond, nowhere
    canton, between = network.frame["canton"].str.upper(), shapely.contains_xy(spanned, *xy)
    own = canton.isin(of_zones).to_numpy()
    other = canton.notna().to_numpy() & ~own & (of_zones != SOME_CANTON).all()
    unknown = beyond | _within_effect(network, other, settings) | ~(own | between)
    return unknown, ~unknown & ~(own & between)


def _within_effect(network: Table, rows: Bools, settings: Settings) -> Bools:
    """These rows, and those from which a spill could shut a well beside them."""
    from scipy.spatial import KDTree

    points = network.frame[["x", "y"]].to_numpy(dtype=np.float64)
    placed, near = ~np.isnan(points).any(axis=1), rows.copy()
    reach_m = by_words(settings, "well_effect_distance_m", ("other", "karst"), FLOWS).max()
    near[placed] |= KDTree(points[rows & placed]).query(points[placed])[0] <= reach_m
    return near


def none_can_count(wells: Table, settings: Settings) -> list[str]:
    """The columns by which every well is ruled out, which points to a wrong unit or reference."""
    cells = Cells(wells)
    rates, heights = (wells.numbers(n)[~cells.empty(n)] for n in ("rate_l_min", "above_rail_m"))
    too_high = heights > settings.number("well_highest_above_rail_m")
    ruled_out = {
        "rate_l_min": rates.any() and (rates < settings.number("well_least_rate_l_min")).all(),
        "above_rail_m": len(heights) and too_high.all(),
    }
    return [name for name, suspect in ruled_out.items() if suspect]


def well_doubts(wells: Table, inputs: Mapping[str, Input], settings: Settings) -> dict[str, Doubt]:
    """The doubts about each well's inputs.

    A column that rules out every well is taken as assumed.
    """
    cells = Cells(wells)
    doubts = {name: cells.doubt(inputs[name]) for name in ("rate_l_min", "flow", "above_rail_m")}
    guessed = cells.assumed(BEYOND_RIVER) & ~cells.empty(BEYOND_RIVER)
    doubts[BEYOND_RIVER] = Doubt.of(inputs[BEYOND_RIVER], np.zeros_like(guessed), guessed)
    for name in none_can_count(wells, settings):
        doubts[name] = Doubt.of(inputs[name], doubts[name].unknown, np.ones(len(wells), np.bool_))
    return doubts


def well_table(
    network: Table, wells: Table | None, pumping: Pumping, wanted: Bools
) -> pd.DataFrame:
    """The pairs of a well and a sub-element, for the `wanted` rows of the network."""
    near = pumping.neighbours
    chosen = np.flatnonzero(wanted[near.row])
    chosen = chosen[np.argsort(near.row[chosen], kind="stable")]
    shown = ["id", "name", "x", "y", "rate_l_min", "flow", "above_rail_m"]
    of_wells = pd.DataFrame(columns=shown) if wells is None else wells.frame[shown]
    table = of_wells.iloc[near.well[chosen]].rename(columns={"id": "well"}).reset_index(drop=True)
    for name in ("id", "segment"):
        table.insert(0, name, network.frame[name].array.take(near.row[chosen]))
    verdict = pd.Index(list(VERDICTS)).take(pumping.verdict[chosen])
    if wells is not None:
        unknown = Cells(wells).empty("rate_l_min")[near.well[chosen]]
        table["rate_l_min"] = table["rate_l_min"].mask(unknown)
    return table.assign(distance_m=near.distance_m[chosen], verdict=verdict)


def _demand_positions(network: Table, needed: Bools, wells: Table) -> None:
    in_the_open = within_method(network.frame)
    unplaced = needed & in_the_open & np.isnan(network.numbers("x"))
    if not unplaced.any():
        return
    findings = Findings(network.source.name, network.rows, network.frame["id"])
    message = say(
        "Without a position, the distance to the wells of {file} is unknown.",
        file=wells.source.name,
    )
    remedy = say(
        "Fill in the columns x and y, or lon and lat, or give the pumping rate itself in the "
        "column well_l_min."
    )
    columns = say("x and y")
    if np.isnan(network.numbers("x")).all():
        findings.refuse(columns, message, remedy)
    else:
        findings.refuse_rows(unplaced, columns, message, remedy)
    raise InputError(findings.problems)


def _beyond_river(network: Table, wells: Table, near: Neighbours) -> Bools:
    parted = wells.frame[BEYOND_RIVER].dropna()
    if parted.empty:
        return np.zeros(len(near.row), dtype=np.bool_)
    ids = parted.map(split_ids).explode()
    rows = pd.Index(network.frame["id"]).get_indexer(pd.Index(ids))
    pairs = (ids.index.to_numpy() * len(network) + rows)[rows >= 0]
    return np.isin(near.well * len(network) + near.row, pairs)
