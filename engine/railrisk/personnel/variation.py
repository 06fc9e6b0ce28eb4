"""One segment rated many times over, with its drivers multiplied by factors."""

from collections.abc import Iterator, Mapping

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.personnel import formulas
from railrisk.personnel.scenarios import OUTSIDE_TRAINS, Scenarios
from railrisk.screening.criteria import Criteria
from railrisk.screening.ranking import Ranking
from railrisk.screening.segments import Block
from railrisk.tables.schemas.network import PERSONNEL_SUBSTANCES

# By driver, as data/uncertainty.toml names them, a factor for each case.
Factors = Mapping[str, Floats]

POINTS_PER_DECADE = 40
_DECADES = 7
DEATHS_GRID = 10 ** (np.arange(_DECADES * POINTS_PER_DECADE + 1) / POINTS_PER_DECADE)
_PAIRS_AT_ONCE = 100_000


class Variation:
    """Holds the segment's possible, deadly pairs in a row, taken apart by driver."""

    def __init__(
        self, block: Block, scenarios: Scenarios, releases: Floats, criteria: Criteria
    ) -> None:
        rows, leaves = block.rows, scenarios.leaves
        self._criteria = criteria
        probability = scenarios.path_probability(rows)
        frequency = scenarios.frequency(probability * block.weights[:, None], releases[rows])
        deaths = scenarios.deaths_by_victim(rows)
        kept = (frequency > 0) & (sum(deaths.values()) > 0)
        row_of_pair, leaf_of_pair = np.nonzero(kept)

        self._frequency_without_train = frequency[kept]
        self._deaths_outside = np.array([deaths[victim][kept] for victim in OUTSIDE_TRAINS])
        self._deaths_in_trains = deaths["passengers"][kept]
        substance = np.array([PERSONNEL_SUBSTANCES.index(leaf.substance) for leaf in leaves])
        self._substance = substance[leaf_of_pair]
        self._is_hit = scenarios.train_is_hit[leaf_of_pair]
        self._train_factor = scenarios.train_factor[leaf_of_pair]
        self._traffic = scenarios.surroundings.traffic[rows][row_of_pair]

    def rate(self, factors: Factors) -> tuple[Floats, Floats]:
        """The ratio of each case, and its curve at the deaths of `DEATHS_GRID`."""
        cases = len(factors["release_rate"])
        ratios, curves = np.zeros(cases), np.zeros((cases, len(DEATHS_GRID)))
        for some in self._batches(cases):
            deaths, frequency = self._pairs({name: of[some] for name, of in factors.items()})
            ratios[some] = Ranking.of(deaths, len(deaths), self._criteria).ratio(frequency)
            curves[some] = _on_grid(deaths, frequency)
        return ratios, curves

    def _batches(self, cases: int) -> Iterator[slice]:
        if pairs := len(self._substance):
            size = max(1, _PAIRS_AT_ONCE // pairs)
            yield from (slice(first, first + size) for first in range(0, cases, size))

    def _pairs(self, factors: Factors) -> tuple[Floats, Floats]:
        def by_substance(suffix: str) -> Floats:
            return np.column_stack([factors[f"{name}_{suffix}"] for name in PERSONNEL_SUBSTANCES])

        deaths = np.column_stack([factors[name] for name in OUTSIDE_TRAINS]) @ self._deaths_outside
        deaths *= by_substance("harm").take(self._substance, axis=1)
        deaths += np.outer(factors["passengers"], self._deaths_in_trains)

        is_gas = np.array(PERSONNEL_SUBSTANCES) != "petrol"
        releases = by_substance("tonnes") * factors["release_rate"][:, None]
        releases *= np.where(is_gas, factors["gas_wagons"][:, None], 1.0)
        traffic = np.outer(factors["passenger_trains"], self._traffic)
        hit = formulas.train_hit_probability(self._train_factor, traffic)
        frequency = formulas.branch_probability(hit, self._is_hit)
        frequency *= self._frequency_without_train
        frequency *= releases.take(self._substance, axis=1)
        return deaths, frequency


def _on_grid(deaths: Floats, frequency: Floats) -> Floats:
    """The curve of each case at the deaths of `DEATHS_GRID`.

    It sums from the right, over bins between the grid's points; bin 0 is below one death.
    """
    cases, bins = len(deaths), len(DEATHS_GRID) + 1
    place = np.clip(np.log10(deaths) * POINTS_PER_DECADE + 1, 0, bins - 1).astype(np.intp)
    place += np.arange(cases)[:, None] * bins
    sums = np.bincount(place.ravel(), frequency.ravel(), cases * bins).reshape(cases, bins)
    return np.cumsum(sums[:, :0:-1], axis=1, dtype=np.float64)[:, ::-1]
