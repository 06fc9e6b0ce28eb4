"""The doubts about spills, and the spills with other values in their place, for a rating's range.

Besides the network's own cells, a sub-element inherits the doubts of its paths and of the wells
near it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from railrisk.core.arrays import Bools, Floats
from railrisk.environment.damage import Damage
from railrisk.environment.fate import GroundAndWaters
from railrisk.environment.packing import Pairs, Rankings
from railrisk.environment.routes import Routes
from railrisk.environment.scales import Water
from railrisk.environment.scenarios import SUBSTANCES, Frequencies
from railrisk.environment.wells import Pumping, affected_pumping, beyond_the_wells, well_doubts
from railrisk.parameters.settings import Settings
from railrisk.screening.criteria import Criteria
from railrisk.screening.frequency import FREQUENCY_COLUMNS
from railrisk.screening.ranges import Trial
from railrisk.screening.ranking import Ratios
from railrisk.screening.segments import Segments
from railrisk.tables import Table
from railrisk.tables.doubts import Doubt, Variation, network_doubts, varied
from railrisk.tables.marks import INCOMPLETE, marked
from railrisk.tables.schemas.network import SOILS
from railrisk.tables.schemas.paths import DOWNSTREAM_COLUMNS
from railrisk.tables.schemas.wells import BEYOND_RIVER
from railrisk.tables.schemas.worst_ends import INPUTS

_OF_FREQUENCY = (*FREQUENCY_COLUMNS, "release_sides")
# Where these are wrong, nothing is known of the way that a spill takes.
_ALL_ENTERS = ("paths", "slope_deg", "terrain_cell_m")


class SpillDoubts:
    """The doubts that bear on one water.

    `of_rows` has all of them, by the sub-elements that they concern.
    """

    def __init__(
        self, water: Water, segments: Segments, wells: Table | None, damage: Damage
    ) -> None:
        self.water, self._network, self._wells = water, segments.network, wells
        around, pumping = damage.surroundings, damage.pumping
        self._inputs = {own.name: own for own in INPUTS[water]}
        own = network_doubts(self._network, INPUTS[water])
        self._of_paths = self._path_doubts(around.routes)
        self._of_wells: dict[str, Doubt] = {}

        def on_a_path(marked: Bools) -> Bools:
            return np.asarray(marked[around.routes.of_spill].any(axis=1))

        of_rows = {
            name: Doubt.of(doubt.input, on_a_path(doubt.unknown), on_a_path(doubt.assumed))
            for name, doubt in self._of_paths.items()
        }
        if water == "surface":
            of_rows |= self._downstream_doubts(around, own)
        else:
            of_rows |= self._pumping_doubts(pumping, own, damage.settings)
        self._of_cells = {n: d for n, d in own.items() if n not in of_rows}
        every = own | of_rows
        self.of_rows = {
            name: found
            for name in self._inputs
            if name in every
            and ((found := every[name].within(segments.assessed)).unknown | found.assumed).any()
        }

    def network(self, variation: Variation) -> Table:
        frame = varied(self._network.frame, variation, self._of_cells)
        return replace(self._network, frame=frame)

    def damage(self, variation: Variation, standing: Damage) -> Damage:
        """The damage `standing`, with the variation's values."""
        if all(name in _OF_FREQUENCY for name, _ in variation.values):
            return standing
        network, settings = self.network(variation), standing.settings
        changed = {wanted.name: rows for wanted, rows, _ in variation.cells(self.of_rows)}
        around = standing.surroundings.with_ground(network, settings)
        around.routes = self._routes(variation, around.routes, around.soil)
        if self.water == "surface":
            nowhere = np.zeros(len(network), dtype=np.bool_)
            unsure = (changed.get(name, nowhere) for name in DOWNSTREAM_COLUMNS)
            around.without_intervention = np.any(list(unsure), axis=0)
            return Damage(around, standing.pumping, settings)
        if "soil" in changed:
            around.aquifer_soil = np.where(changed["soil"], SOILS.index("clay"), around.soil)
        return Damage(around, self._pumping(variation, network, standing), settings)

    def _path_doubts(self, routes: Routes) -> dict[str, Doubt]:
        """The doubts by path, where the last path stands for having none."""
        nowhere = np.zeros_like(routes.cut_short)
        # By input, the paths for which it is unknown and those for which it is assumed.
        states = {"path_soil": (nowhere, routes.assumed_soil)}
        if self.water == "surface":
            states |= {
                "paths": (np.arange(len(nowhere)) == len(nowhere) - 1, nowhere),
                "ends_in_water": (routes.unstated_end, nowhere),
                "direct_share": (routes.unknown_share, routes.assumed_share),
                "terrain": (routes.cut_short, nowhere),
                "slope_deg": (nowhere, routes.assumed_flat | routes.assumed_way),
                "terrain_cell_m": (nowhere, routes.coarse),
            }
        else:
            # An inflow that errs on the safe side for surface water leaves nothing to soak in.
            assumed_inflow = routes.assumed_share & (routes.direct_share > 0)
            assumed = routes.assumed_way | routes.coarse | assumed_inflow
            states["terrain"] = (routes.assumed_inflow, assumed)
        return {name: Doubt.of(self._inputs[name], *own) for name, own in states.items()}

    def _downstream_doubts(
        self, around: GroundAndWaters, own: Mapping[str, Doubt]
    ) -> dict[str, Doubt]:
        """The doubts about the waters downstream.

        With none of the waters given, no intervention counts, which is the worst already.
        """
        empty = np.isnan(around.waters(np.arange(len(self._network))))
        partly = empty & ~empty.all(axis=2, keepdims=True)
        on_a_path = around.routes.assumed_waters[around.routes.of_spill].any(axis=1)
        doubts = {}
        for at, name in enumerate(DOWNSTREAM_COLUMNS):
            filled = self._network.frame[name].notna().to_numpy()
            said = own[name].assumed & filled if name in own else np.zeros_like(filled)
            assumed = partly[..., at].any(axis=1) | said | on_a_path
            doubts[name] = Doubt.of(self._inputs[name], np.zeros_like(filled), assumed)
        return doubts

    def _pumping_doubts(
        self, pumping: Pumping, own: Mapping[str, Doubt], settings: Settings
    ) -> dict[str, Doubt]:
        """An empty `well_l_min` leaves the word to the wells, where their table reaches."""
        network, wells, near = self._network, self._wells, pumping.neighbours
        doubts = {}
        if (cell := own.get("well_l_min")) is not None:
            beyond, unsure = beyond_the_wells(network, wells, settings)
            short = marked(network.given, INCOMPLETE, "well_l_min")
            cell = cell.within(pumping.from_network | beyond | short)
            if "well_l_min" not in network.given:
                cell = Doubt.of(cell.input, cell.open)
            unsure = unsure & ~pumping.from_network
            doubts["well_l_min"] = replace(
                cell, assumed=cell.assumed | unsure, open=cell.open | unsure
            )
        if wells is None or not len(wells):
            return doubts
        self._of_wells = well_doubts(wells, self._inputs, settings)

        def beside(marked: Bools) -> Bools:
            count = np.bincount(near.row, marked[near.well], len(network))
            return (count > 0) & ~pumping.from_network

        for name, doubt in self._of_wells.items():
            states = (doubt.unknown, doubt.assumed, doubt.open)
            doubts[name] = Doubt(doubt.input, *map(beside, states))
        return doubts

    def _routes(self, variation: Variation, routes: Routes, soil: np.ndarray) -> Routes:
        way = routes.reaches
        on_way = np.where(way.takes_soil_of < 0, way.soil, soil[way.takes_soil_of])
        direct, reaches, of_spill = routes.direct_share, routes.reaches_water, routes.of_spill
        for wanted, paths, value in variation.cells(self._of_paths):
            if wanted.name == "path_soil":
                on_way = np.where(way.takes_soil_of < 0, on_way, SOILS.index(str(value)))
            elif self.water == "ground":
                of_spill = np.where(paths[of_spill], -1, of_spill)
            elif wanted.name in (*_ALL_ENTERS, "direct_share"):
                share = float(value) if wanted.is_number else 1.0
                direct = np.where(paths, np.maximum(direct, share), direct)
            else:
                reaches = reaches | paths
        return replace(
            routes,
            of_spill=of_spill,
            reaches=replace(way, soil=on_way),
            direct_share=direct,
            reaches_water=reaches,
        )

    def _pumping(self, variation: Variation, network: Table, standing: Damage) -> Pumping:
        pumping, wells = standing.pumping, self._wells
        if wells is not None and any(n in (*self._of_wells, "soil") for n, _ in variation.values):
            frame = varied(wells.frame, variation, self._of_wells)
            for wanted, rows, _ in variation.cells(self._of_wells):
                if wanted.name == BEYOND_RIVER:
                    frame[BEYOND_RIVER] = frame[BEYOND_RIVER].mask(rows)
            wells = replace(wells, frame=frame)
            pumping = affected_pumping(network, wells, standing.settings, pumping.neighbours)
        for wanted, rows, value in variation.cells(self.of_rows):
            if wanted.name == "well_l_min":
                l_min = np.where(rows, np.maximum(pumping.l_min, float(value)), pumping.l_min)
                pumping = replace(pumping, l_min=l_min)
        return pumping


@dataclass(frozen=True, eq=False)
class SpillVariants:
    """Rates the risk to one water with other values in the doubtful cells.

    `kept` holds the order of each variation that concerns the same rows at any tonnes.
    """

    doubts: SpillDoubts
    segments: Segments
    damage: Damage
    settings: Settings
    kept: dict[Variation, Rankings] | None

    def ratios(self, variation: Variation, chosen: Bools) -> Ratios:
        water, kept = self.doubts.water, None if variation.unknown_only else self.kept
        rankings = None if kept is None else kept.get(variation)
        if rankings is None:
            damage = self.doubts.damage(variation, self.damage)
            rankings = Rankings(damage, self.segments, chosen, [water])
            if kept is not None:
                kept[variation] = rankings = rankings.keep()
        ratios = Ratios(self.segments, SUBSTANCES)
        rankings.rate(Frequencies(self.doubts.network(variation), self.settings), {water: ratios})
        return ratios

    def pairs(self, trials: Sequence[Trial]) -> Iterator[tuple[Floats, Floats]]:
        water, last = self.doubts.water, None
        least = {water: Criteria.of(water, self.damage.settings).lowest_damage}
        for variation, rows in trials:
            if variation != last:
                damage, last = self.doubts.damage(variation, self.damage), variation
                frequencies = Frequencies(self.doubts.network(variation), self.settings)
            if not damage.exposed[water][rows].any():
                yield np.zeros((len(rows), 1)), np.zeros((len(rows), 1))
                continue
            pairs = Pairs.pack(damage.indices(rows, least)[water], 0, len(rows))
            yield pairs.index, frequencies.of(rows).take(pairs.cell) * pairs.chance
