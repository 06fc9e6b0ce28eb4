"""The pairs of damage and frequency of any sub-elements, in one form for all indicators."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.environment.damage import Damage
from railrisk.environment.karst import EARLIER_EDITION, damage_in_2018, is_compared_with_2018
from railrisk.environment.result import SpillAccidents
from railrisk.environment.scales import Water
from railrisk.environment.scenarios import COUNT, Frequencies
from railrisk.personnel.result import DeadlyAccidents
from railrisk.screening.criteria import Criteria
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.ranges import Trial
from railrisk.tables.doubts import Variation


class ListedPairs(NamedTuple):
    """Pairs of damage and frequency per 100 m and year, as flat lists.

    `row` is the network's, and `substance` counts in the method's order.
    """

    row: Ints
    substance: Ints
    damage: Floats
    frequency: Floats


PairsOfRows = Callable[[Ints], ListedPairs]


def pairs_of(rated: IndicatorResult) -> PairsOfRows:
    """The pairs of damage and frequency; for water, only those that reach the threshold."""
    accidents = rated.accidents
    if isinstance(accidents, SpillAccidents):
        tables = accidents.tables
        return _spills(tables.damage, tables.frequencies, accidents.water)
    assert isinstance(accidents, DeadlyAccidents)
    merged = accidents.scenarios.merged()
    substance = np.empty(len(merged.release_kind), dtype=np.intp)
    for number, columns in enumerate(merged.substances.values()):
        substance[columns] = number

    def pairs(rows: Ints) -> ListedPairs:
        frequency = merged.frequency(merged.probability(rows), accidents.releases[rows])
        row, column = np.nonzero(frequency)
        deaths = merged.deaths(rows)[row, column]
        return ListedPairs(rows[row], substance[column], deaths, frequency[row, column])

    return pairs


def ground_pairs_of_2018(ground: IndicatorResult) -> PairsOfRows | None:
    """The groundwater pairs by the 2018 edition, for the comparison in karst.

    It is None where the edition or the outage model has no such comparison.
    """
    accidents = ground.accidents
    assert isinstance(accidents, SpillAccidents)
    tables = accidents.tables
    if not is_compared_with_2018(tables.damage):
        return None
    frequencies = Frequencies(tables.network, accidents.settings.with_edition(EARLIER_EDITION))
    return _spills(damage_in_2018(tables.damage), frequencies, "ground")


def varied_pairs(rated: IndicatorResult, variation: Variation) -> PairsOfRows:
    """The pairs with other values in the doubtful cells. The substances are not told apart."""
    variants = rated.ranges.variants
    assert variants is not None

    def pairs(rows: Ints) -> ListedPairs:
        ((damage, frequency),) = variants.pairs([Trial(variation, rows)])
        row, column = np.nonzero(frequency)
        return ListedPairs(rows[row], 0 * row, damage[row, column], frequency[row, column])

    return pairs


def _spills(damage: Damage, frequencies: Frequencies, water: Water) -> PairsOfRows:
    least = {water: Criteria.of(water, damage.settings).lowest_damage}

    def pairs(rows: Ints) -> ListedPairs:
        of_scenario = frequencies.of(rows).reshape(-1, COUNT)
        by_substance = [
            (
                rows[found.row],
                np.full(len(found.row), number),
                found.index,
                of_scenario[found.row, found.scenario] * found.chance,
            )
            for number, found in enumerate(damage.indices(rows, least)[water])
        ]
        return ListedPairs(*map(np.concatenate, zip(*by_substance, strict=True)))

    return pairs
