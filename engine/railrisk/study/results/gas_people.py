"""The people around the place of a release.

The network's rings say how many there are, as in the screening. The study's cells and building
projects say where in its ring each one is. Beyond the rings only they count.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from railrisk.core.arrays import Floats
from railrisk.core.cache import BoundedCache
from railrisk.core.messages import Message, assumption
from railrisk.core.text import say
from railrisk.gas.around import RING_OF_BAND, people_around
from railrisk.gas.field import RANGE_M
from railrisk.personnel.scenarios import presence
from railrisk.study.building_project import BuildingProject
from railrisk.study.cells import cells_around
from railrisk.study.model import Study
from railrisk.study.release import Period
from railrisk.tables import Table
from railrisk.tables.doubts import network_doubts
from railrisk.tables.schemas.network import (
    NETWORK,
    PEOPLE_GROUPS,
    RING_BOUNDS_M,
    RING_RADII_M,
    all_empty,
)
from railrisk.tables.schemas.population_cells import CELL_GROUPS
from railrisk.tables.schemas.worst_ends import PEOPLE_INPUTS

_POINTS_ACROSS_A_PROJECT = 40
# Cells and rings may differ by this share and this many persons without a notice.
_SAME_SHARE, _SAME_PERSONS = 0.1, 20
_located: BoundedCache[Floats] = BoundedCache(size=8)


@dataclass(frozen=True, eq=False)
class People:
    """The people who are present around a release.

    The first axis of each array is outdoors and indoors.
    """

    in_rings: Floats
    # On the grid of `gas.around`; None without cells or coordinates.
    located: Floats | None
    # Those of each ring who are not among the located.
    spread: Floats
    messages: tuple[Message, ...] = ()


def release_row(network: Table, segment: str | None) -> int:
    """The sub-element in the middle of the segment, or of the one with most residents near it."""
    frame = network.frame.reset_index(drop=True)
    placed = frame["x"].notna()
    if not (frame["segment"] == segment).any():
        near = frame.reindex(columns=["residents_250", "residents_500"]).astype(float).sum(axis=1)
        segment = frame["segment"].iloc[
            np.lexsort((near, frame["track_type"] != "tunnel", placed))[-1]
        ]
    own = frame["segment"] == segment
    if not (own & placed).any():
        return int(np.flatnonzero(own)[own.sum() // 2])
    centres = frame.loc[own & placed, ["x", "y"]]
    return int(centres.index[int(((centres - centres.mean()) ** 2).sum(axis=1).argmin())])


def known_reach_m(study: Study) -> Floats:
    """How far around each sub-element the people are known: up to the first ring with a gap."""
    network = study.without_measures().network_for(NETWORK)
    reach = np.fmin(network.numbers("population_reach_m"), RING_RADII_M[-1])
    doubts = network_doubts(network, PEOPLE_INPUTS)
    for outer, inner in RING_BOUNDS_M.items():
        names = [f"{group}_{outer}{unit}" for group in CELL_GROUPS for unit in ("", "_per_km2")]
        # Where the data end within the ring, the reach tells that to the metre.
        unknown = (doubts[name].unknown & (reach >= outer) for name in names if name in doubts)
        gap = np.any([all_empty(network, names), *unknown], axis=0)
        reach = np.where(gap, np.minimum(reach, inner), reach)
    return np.asarray(reach)


def people_at(study: Study, row: int, period: Period) -> People:
    network, settings = study.network_for(NETWORK), study.settings
    # A row for each group.
    counts = np.array(
        [[network.numbers(f"{g}_{ring}")[row] for ring in RING_RADII_M] for g in PEOPLE_GROUPS]
    )
    factor, indoors = settings.number("population_factor"), network.numbers("extra_indoor_share")
    shares = {g: np.multiply(presence(settings, g, period), factor) for g in CELL_GROUPS}
    shares[f"extra_{period}"] = np.array([1 - indoors[row], indoors[row]])
    present = np.array([shares.get(group, (0.0, 0.0)) for group in PEOPLE_GROUPS]).T
    in_rings = present @ counts

    origin = np.array([network.numbers("x")[row], network.numbers("y")[row]])
    if study.cells is None or np.isnan(origin).any():
        return People(in_rings, None, in_rings)
    cells = study.cells
    projects = tuple(m for m in study.enabled_measures if isinstance(m, BuildingProject))
    grids = _located.get(
        (cells.digest, projects, *origin.tolist()), lambda: _grids(cells, projects, origin)
    )
    found = np.array([np.bincount(RING_OF_BAND, grid.sum(axis=1))[:-1] for grid in grids], float)
    kept = np.divide(counts, found, out=np.ones_like(counts), where=found > counts)
    kept = np.column_stack([kept, np.ones(len(kept))])
    located = np.tensordot(present, grids * kept[:, RING_OF_BAND, None], axes=1)
    spread = present @ np.maximum(counts - found, 0)
    return People(in_rings, located, spread, _differences(counts, found))


def _grids(cells: Table, projects: tuple[BuildingProject, ...], origin: Floats) -> Floats:
    near = cells_around(cells, origin[None], RANGE_M)
    persons = near.reindex(columns=list(PEOPLE_GROUPS), fill_value=0).to_numpy(float)
    offsets, sides = near[["x", "y"]].to_numpy(float) - origin, near["side_m"].to_numpy(float)
    grids = people_around(offsets, sides, persons)
    for project in projects:
        points = _points_of(project)
        each = np.array([project.groups[group] for group in PEOPLE_GROUPS]) / len(points)
        grids += people_around(
            points - origin, np.zeros(len(points)), np.tile(each, (len(points), 1))
        )
    return grids


def _points_of(project: BuildingProject) -> Floats:
    place = project.place
    west, south, east, north = place.bounds
    steps = (np.arange(_POINTS_ACROSS_A_PROJECT) + 0.5) / _POINTS_ACROSS_A_PROJECT
    x, y = np.meshgrid(west + (east - west) * steps, south + (north - south) * steps)
    inside = shapely.contains_xy(place, x, y)
    if not inside.any():
        return shapely.get_coordinates(place.representative_point())
    return np.column_stack([x[inside], y[inside]])


def _differences(counts: Floats, found: Floats) -> tuple[Message, ...]:
    rings, cells = (persons[: len(CELL_GROUPS)].sum(axis=0) for persons in (counts, found))
    if np.allclose(cells, rings, rtol=_SAME_SHARE, atol=_SAME_PERSONS):
        return ()
    text = say(
        "The population cells do not add up to the network's rings here. The rings decide how many "
        "people there are, and those whom the cells lack are spread evenly."
    )
    return (assumption("gas_cells_differ", text),)
