"""The accident indices of the scenarios. They depend neither on traffic nor on speed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.environment.aquifer import LONG_OUTAGE_YEARS, outage_months, person_months
from railrisk.environment.fate import Fate, GroundAndWaters, in_pieces
from railrisk.environment.scales import WATERS, Scale, Water
from railrisk.environment.scenarios import COUNT, OIL, POSITION_OF, SUBSTANCE_OF, SUBSTANCES
from railrisk.environment.surface import intervene, polluted
from railrisk.environment.wells import Pumping
from railrisk.parameters.settings import Settings

_ROUNDING_MARGIN = 1 - 1e-9


@dataclass(frozen=True)
class AccidentIndices:
    """One entry per harmful outcome of a scenario. `row` counts among the rows asked for.

    Only oil in surface water has several outcomes, each with its `chance` and `successes`.
    """

    row: Ints
    scenario: Ints
    index: Floats
    chance: Floats
    successes: Ints

    @classmethod
    def certain(cls, row: Ints, scenario: Ints, index: Floats) -> "AccidentIndices":
        return cls(row, scenario, index, np.ones(len(row)), np.zeros_like(row))

    def __getitem__(self, chosen: Ints | slice) -> "AccidentIndices":
        return AccidentIndices(*(values[chosen] for values in vars(self).values()))


class Damage:
    """Works out the accident indices of any rows of a network, on demand."""

    def __init__(self, surroundings: GroundAndWaters, pumping: Pumping, settings: Settings) -> None:
        self.surroundings, self.pumping, self.settings = surroundings, pumping, settings
        self.scales = {
            water: {substance: Scale.of(water, substance, settings) for substance in SUBSTANCES}
            for water in WATERS
        }
        self.counts_months = settings.word("groundwater_damage") == "person_months"
        # U 5.6: by person-months, wells that pump less than this suffer no severe damage.
        least_l_min = settings.number("severe_pumping_rate_l_min") * self.counts_months
        # The sub-elements from which a water can be harmed at all.
        self.exposed = {
            "surface": surroundings.leads_to_water.any(axis=1) | surroundings.has_local_inflow,
            "ground": (pumping.l_min > 0) & (pumping.l_min >= least_l_min),
        }

    @cached_property
    def long_outage_index(self) -> Floats:
        """The index above which each sub-element's wells stay shut for implausibly long."""
        if not self.counts_months:
            return np.full(len(self.pumping.l_min), np.inf)
        lost = person_months(12 * LONG_OUTAGE_YEARS, self.pumping.l_min, self.settings)
        return self.scales["ground"][OIL].index(lost)

    def indices(
        self, rows: Ints, least: Mapping[Water, float]
    ) -> dict[Water, list[AccidentIndices]]:
        """The accident indices above 0 and of at least `least`, per water and substance.

        They are in the order of the rows.
        """
        exposed = np.any([self.exposed[water][rows] for water in least], axis=0)
        found: dict[tuple[Water, str], list[AccidentIndices]] = {}
        for piece in in_pieces(np.flatnonzero(exposed)):
            fate = self.surroundings.fate(rows[piece])
            for water, index in least.items():
                for substance in SUBSTANCES:
                    own = (
                        self._to_surface_water(rows[piece], fate, substance, index)
                        if water == "surface"
                        else self._to_groundwater(rows[piece], fate, substance)
                    )
                    own.row[:] = piece[own.row]
                    found.setdefault((water, substance), []).append(own)
        return {w: [_in_order(found[w, s], least[w]) for s in SUBSTANCES] for w in least}

    def _to_surface_water(
        self, rows: Ints, fate: Fate, substance: str, least: float
    ) -> AccidentIndices:
        scale, inflow_kg = self.scales["surface"][substance], fate.inflow_kg.reshape(-1, COUNT)
        per_kg = polluted(substance, np.ones(1), self.settings).item()
        least_kg = float(scale.quantity(least)) / per_kg * _ROUNDING_MARGIN
        row, scenario = np.nonzero((inflow_kg >= least_kg) & (substance == SUBSTANCE_OF))
        m_OFG = inflow_kg[row, scenario]
        if substance != OIL:
            index = scale.index(polluted(substance, m_OFG, self.settings))
            return AccidentIndices.certain(row, scenario, index)
        waters = np.nan_to_num(self.surroundings.waters(rows))[row, POSITION_OF[scenario]]
        branches = intervene(m_OFG, waters, self.settings, least_kg)
        row, scenario = row[branches.inflow], scenario[branches.inflow]
        index = scale.index(branches.area_km2)
        return AccidentIndices(row, scenario, index, branches.chance, branches.successes)

    def _to_groundwater(self, rows: Ints, fate: Fate, substance: str) -> AccidentIndices:
        aquifer_kg, near_wells = fate.aquifer_kg.reshape(-1, COUNT), self.exposed["ground"][rows]
        reached = (aquifer_kg > 0) & near_wells[:, None] & (substance == SUBSTANCE_OF)
        row, scenario = np.nonzero(reached)
        lost = F = self.pumping.l_min[rows[row]]
        if self.counts_months:
            soil = self.surroundings.aquifer_soil[rows[row]]
            T = outage_months(aquifer_kg[row, scenario], soil, substance, self.settings)
            lost = person_months(T, F, self.settings)
        return AccidentIndices.certain(row, scenario, self.scales["ground"][substance].index(lost))


def _in_order(pieces: Sequence[AccidentIndices], least: float) -> AccidentIndices:
    fields = zip(*(vars(piece).values() for piece in pieces), strict=True)
    found = AccidentIndices(*map(np.concatenate, fields))
    kept = np.flatnonzero((found.index > 0) & (found.index >= least))
    return found[kept[np.argsort((found.row * COUNT + found.scenario)[kept], kind="stable")]]
