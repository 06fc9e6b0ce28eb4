"""The accident indices of the scenarios. They depend neither on traffic nor on speed."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from railrisk.arrays import Floats, Ints
from railrisk.curves import SubstanceColumns
from railrisk.environment.aquifer import outage_months, persons_supplied
from railrisk.environment.fate import Fate, Ground
from railrisk.environment.intervention import intervene
from railrisk.environment.scales import WATERS, Scale, Water, polluted_per_kg
from railrisk.environment.scenarios import COUNT, OIL, SHAPE, SUBSTANCES
from railrisk.environment.wells import affected_pumping
from railrisk.segments import BLOCK_ROWS
from railrisk.settings import Settings
from railrisk.tables import Table

_OF_SUBSTANCE = np.indices(SHAPE)[1]
_ROUNDING_MARGIN = 1 - 1e-9


@dataclass(frozen=True)
class Outcomes:
    """The harmful outcomes of one substance. `cell` is row × 54 + scenario, in rising order."""

    cell: Ints
    index: Floats
    chance: Floats
    successes: Ints


@dataclass(frozen=True)
class Pairs:
    """Outcomes packed into one row per sub-element, as `curves` takes them; 0 fills the gaps.

    Of 324 possible outcomes for surface water few are harmful, so packing saves most of the work.
    """

    index: Floats
    cell: Ints
    chance: Floats
    columns: SubstanceColumns

    @classmethod
    def pack(cls, rows: int, outcomes: Sequence[Outcomes]) -> "Pairs":
        counts = [np.bincount(found.cell // COUNT, minlength=rows) for found in outcomes]
        edges = np.cumsum([0, *(count.max(initial=0) for count in counts)]).tolist()
        shape = (rows, edges[-1])
        columns = {name: slice(*edges[at : at + 2]) for at, name in enumerate(SUBSTANCES)}
        pairs = cls(np.zeros(shape), np.zeros(shape, dtype=np.intp), np.zeros(shape), columns)
        for found, count, edge in zip(outcomes, counts, edges, strict=False):
            row_start = np.arange(rows) * shape[1] + edge - (np.cumsum(count) - count)
            place = np.repeat(row_start, count) + np.arange(len(found.cell))
            pairs.index.put(place, found.index)
            pairs.cell.put(place, found.cell)
            pairs.chance.put(place, found.chance)
        return pairs


class Damage:
    """Works out the outcomes of any rows of a network, on demand."""

    def __init__(
        self, network: Table, paths: Table | None, wells: Table | None, settings: Settings
    ) -> None:
        self.settings = settings
        self.ground = Ground(network, paths, settings)
        self.pumping = affected_pumping(network, wells, settings)
        self.scales = {
            water: [Scale.of(water, substance, settings) for substance in SUBSTANCES]
            for water in WATERS
        }
        self.counts_months = settings.word("groundwater_damage") == "person_months"
        least_l_min = settings.number("severe_pumping_rate_l_min") * self.counts_months
        self._near_wells = (self.pumping.l_min > 0) & (self.pumping.l_min >= least_l_min)
        self._by_water = self.ground.leads_to_water.any(axis=1) | self.ground.has_local_inflow

    def with_water_table(self, settings: Settings) -> "Damage":
        """For settings that differ in nothing else."""
        shifted = copy(self)
        shifted.settings, shifted.ground = settings, self.ground.with_water_table(settings)
        return shifted

    def outcomes(self, rows: Ints, least: dict[Water, float]) -> dict[Water, list[Outcomes]]:
        """Per water and substance, those with an index above 0 and of at least `least`."""
        exposed = {"surface": self._by_water, "ground": self._near_wells}
        harmful = np.flatnonzero(np.any([exposed[water][rows] for water in least], axis=0))
        # One segment may be of any length, so even a block is taken in pieces.
        parts = np.array_split(harmful, 1 + len(harmful) // (2 * BLOCK_ROWS))
        pieces = [list(self._of_piece(rows, part, least)) for part in parts]
        joined = [_join(alike) for alike in zip(*pieces, strict=True)]
        return {water: joined[at :: len(least)] for at, water in enumerate(least)}

    def pairs(self, rows: Ints, least: dict[Water, float]) -> dict[Water, Pairs]:
        outcomes = self.outcomes(rows, least)
        return {water: Pairs.pack(len(rows), found) for water, found in outcomes.items()}

    def index_without_intervention(self, inflow_kg: Floats) -> Floats:
        """For surface water, of an array over scenarios."""
        indices = [
            scale.index(inflow_kg[:, :, at] * polluted_per_kg(SUBSTANCES[at], self.settings))
            for at, scale in enumerate(self.scales["surface"])
        ]
        return np.stack(indices, axis=2)

    def _of_piece(self, rows: Ints, part: Ints, least: dict[Water, float]) -> Iterator[Outcomes]:
        piece = rows[part]
        fate = self.ground.fate(piece)
        inflow_kg = fate.inflow_kg
        for substance in range(len(SUBSTANCES)):
            for water, index in least.items():
                found = (
                    self._surface(piece, inflow_kg, substance, index)
                    if water == "surface"
                    else self._ground(piece, fate, substance)
                )
                kept = np.flatnonzero((found.index > 0) & (found.index >= index))
                kept = kept[np.argsort(found.cell[kept], kind="stable")]
                row, scenario = np.divmod(found.cell[kept], COUNT)
                cell = part[row] * COUNT + scenario
                yield Outcomes(cell, found.index[kept], found.chance[kept], found.successes[kept])

    def _surface(self, rows: Ints, inflow_kg: Floats, substance: int, least: float) -> Outcomes:
        scale = self.scales["surface"][substance]
        per_kg = polluted_per_kg(SUBSTANCES[substance], self.settings)
        least_kg = float(scale.quantity(least)) / per_kg * _ROUNDING_MARGIN
        cell = np.flatnonzero((inflow_kg >= least_kg) & (substance == _OF_SUBSTANCE))
        if substance != OIL:
            return _certain(cell, scale.index(inflow_kg.take(cell) * per_kg))
        waters = np.nan_to_num(self.ground.waters(rows))
        of_cell = waters[np.unravel_index(cell, inflow_kg.shape)[:2]]
        branches = intervene(inflow_kg.take(cell), of_cell, self.settings, least_kg)
        index = scale.index(branches.polluting_kg * per_kg)
        return Outcomes(cell[branches.inflow], index, branches.chance, branches.successes)

    def _ground(self, rows: Ints, fate: Fate, substance: int) -> Outcomes:
        l_min = self.pumping.l_min[rows]
        near_wells = np.flatnonzero(self._near_wells[rows])
        reached = (fate.aquifer_kg[near_wells] > 0) & (substance == _OF_SUBSTANCE)
        row, scenario = np.nonzero(reached.reshape(len(near_wells), COUNT))
        row = near_wells[row]
        cell, lost = row * COUNT + scenario, l_min[row]
        if self.counts_months:
            soil, name = self.ground.soil[rows[row]], SUBSTANCES[substance]
            months = outage_months(fate.aquifer_kg.take(cell), soil, name, self.settings)
            lost = months * persons_supplied(lost, self.settings)
        return _certain(cell, self.scales["ground"][substance].index(lost))


def _certain(cell: Ints, index: Floats) -> Outcomes:
    return Outcomes(cell, index, np.ones(len(cell)), np.zeros_like(cell))


def _join(pieces: Sequence[Outcomes]) -> Outcomes:
    return Outcomes(
        np.concatenate([piece.cell for piece in pieces]),
        np.concatenate([piece.index for piece in pieces]),
        np.concatenate([piece.chance for piece in pieces]),
        np.concatenate([piece.successes for piece in pieces]),
    )
