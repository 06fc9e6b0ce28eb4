"""All that is there for speed alone. No formula of the method stands here.

- Leaves that stay below the threshold all over a block are left out before sorting.
- A block is as wide as its most crowded place, so places that are alike share one.
- More or fewer passenger trains change no deaths, so an earlier order serves again.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.personnel import formulas
from railrisk.personnel.scenarios import Scenarios
from railrisk.screening.criteria import Criteria
from railrisk.screening.ranking import BlockRanking
from railrisk.screening.segments import Segments


@dataclass(frozen=True)
class RankedBlock:
    ranking: BlockRanking
    # A bit for each pair that can happen. The others are not in the ranking.
    possible: bytes
    # Both have a column per leaf that was ranked.
    release_kind: Ints
    probability: Floats
    # Both have a column per kind of release, and count all leaves.
    mean_deaths: Floats
    max_deaths: Floats

    def frequency(self, releases: Floats) -> Floats:
        """The frequencies of the block's scenarios, from its rows of `releases_per_year`."""
        own = releases.take(self.release_kind, axis=1)
        return formulas.scenario_frequency(own, self.probability)


def rank_blocks(
    segments: Segments,
    chosen: Bools,
    scenarios: Scenarios,
    criteria: Criteria,
    with_same_deaths: Iterable[RankedBlock] = (),
    *,
    ratio_only: bool = False,
) -> Iterator[RankedBlock]:
    """Yields the blocks of the `chosen` rows, each with its scenarios ranked by deaths.

    With `ratio_only`, neither single substances nor the mean and most deaths are ready.
    """
    earlier_blocks = iter(with_same_deaths)
    first_of_kind = np.unique(scenarios.release_kind, return_index=True)[1]
    nearby = segments.network.numbers("residents_250") + segments.network.numbers("jobs_250")
    for block in segments.blocks_of(chosen, order=segments.sum(nearby)):
        deaths, probability = scenarios.deaths(block.rows), scenarios.probability(block.rows)
        can_happen = probability > 0
        deaths *= can_happen
        severe = np.flatnonzero(deaths.max(axis=0) >= criteria.lowest_damage)
        possible, earlier = np.packbits(can_happen).tobytes(), next(earlier_blocks, None)
        if earlier is not None and earlier.possible == possible:
            ranking = earlier.ranking
        else:
            substances = {
                name: slice(*severe.searchsorted([columns.start, columns.stop]))
                for name, columns in scenarios.substances.items()
                if not ratio_only
            }
            ranking = BlockRanking(block, deaths.take(severe, axis=1), substances, criteria)
        mean_deaths = max_deaths = np.empty(0)
        if not ratio_only:
            mean_deaths = np.add.reduceat(deaths * probability, first_of_kind, axis=1)
            max_deaths = np.maximum.reduceat(deaths, first_of_kind, axis=1)
        yield RankedBlock(
            ranking,
            possible,
            scenarios.release_kind[severe],
            probability.take(severe, axis=1),
            mean_deaths,
            max_deaths,
        )
