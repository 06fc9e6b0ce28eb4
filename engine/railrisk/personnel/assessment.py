"""Rates a network."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from railrisk.arrays import Floats
from railrisk.criteria import UNCONFIRMED_NOTICE, Criteria
from railrisk.curves import ALL_SUBSTANCES, BlockRanking, Ratios
from railrisk.frequency import line_notices
from railrisk.personnel.releases import release_notices, releases_per_year
from railrisk.personnel.result import PersonnelResult
from railrisk.personnel.scenarios import Scenarios
from railrisk.personnel.trees import Lethalities, leaves
from railrisk.provenance import Provenance
from railrisk.schemas.network import RING_RADII_M
from railrisk.segments import Segments, subelement_table
from railrisk.settings import Settings
from railrisk.tables import Table

# The groups of parameters that `Consequences` depends on, and those of the whole method.
CONSEQUENCE_GROUPS = ("personnel", "criteria_deaths")
PARAMETER_GROUPS = ("frequency", "personnel_release", *CONSEQUENCE_GROUPS)


@dataclass(frozen=True)
class _RankedBlock:
    ranking: BlockRanking
    probability: Floats
    # Both have a column per kind of release.
    mean_deaths: Floats
    max_deaths: Floats


class Consequences:
    """All that tonnes and speed leave unchanged: deaths, their order, and their chance per release.

    With `keep`, it holds about 4 kB a sub-element and rates the network again without sorting.
    Without, it works block by block in bounded memory. `only` leaves all other segments unrated.
    """

    def __init__(
        self,
        network: Table,
        settings: Settings,
        chlorine: Lethalities | None = None,
        *,
        keep: bool = False,
        only: Collection[str] | None = None,
    ) -> None:
        self.segments = Segments(network)
        self.scenarios = Scenarios(network, settings, leaves(settings, chlorine))
        self.outcomes = self.scenarios.merged()
        self.criteria = Criteria.of("deaths", settings)
        self._only = only
        self._kept = tuple(self._rank()) if keep else None

    def blocks(self) -> Iterable[_RankedBlock]:
        return self._rank() if self._kept is None else self._kept

    def _rank(self) -> Iterator[_RankedBlock]:
        outcomes = self.outcomes
        first_of_kind = np.unique(outcomes.release_kind, return_index=True)[1]
        for block in self.segments.blocks(self._only):
            deaths, probability = outcomes.deaths(block.rows), outcomes.probability(block.rows)
            # What cannot happen need not be sorted.
            deaths *= probability > 0
            yield _RankedBlock(
                BlockRanking(block, deaths, outcomes.substances, self.criteria),
                probability,
                np.add.reduceat(deaths * probability, first_of_kind, axis=1),
                np.maximum.reduceat(deaths, first_of_kind, axis=1),
            )


def assess(
    network: Table, settings: Settings, consequences: Consequences | None = None
) -> PersonnelResult:
    """Rates a network that was checked against `PERSONNEL_NETWORK`.

    `consequences` must come from the same network and the same `CONSEQUENCE_GROUPS`. It is needed
    where the chlorine lethalities are modelled.
    """
    if consequences is None:
        if settings.word("chlorine_lethality") != "official":
            raise ValueError("modelled chlorine lethalities must be passed in through consequences")
        consequences = Consequences(network, settings)
    segments, outcomes = consequences.segments, consequences.outcomes
    releases = releases_per_year(network, settings)
    ratios = Ratios(segments, outcomes.substances)
    expected_deaths, max_deaths = np.full((2, len(segments)), np.nan)
    for ranked in consequences.blocks():
        block = ranked.ranking.block
        released = releases[block.rows]
        ratios.add(ranked.ranking, outcomes.frequency(ranked.probability, released))
        expected = released * ranked.mean_deaths * block.weights[:, None]
        expected_deaths[block.segments] = block.by_segment(expected).sum(axis=1)
        max_deaths[block.segments] = block.by_segment(ranked.max_deaths * (released > 0)).max(
            axis=1
        )

    rate = consequences.criteria.rate
    notices = [
        *line_notices(network, segments, settings),
        *release_notices(settings),
        *_reach_notices(network, segments),
    ]
    return PersonnelResult(
        segments=segments.table.assign(
            rating=rate(ratios.segments[ALL_SUBSTANCES]),
            ratio=ratios.segments[ALL_SUBSTANCES],
            **{f"ratio_{name}": ratios.segments[name] for name in outcomes.substances},
            expected_deaths=expected_deaths,
            max_deaths=max_deaths,
        ),
        subelements=subelement_table(
            network, {"rating": rate(ratios.subelements), "ratio": ratios.subelements}
        ),
        provenance=Provenance.of(settings, [network], [*notices, UNCONFIRMED_NOTICE]),
        _network=network,
        _layout=segments,
        _scenarios=consequences.scenarios,
        _releases=releases,
    )


def _reach_notices(network: Table, segments: Segments) -> list[str]:
    reach = network.numbers("population_reach_m")[segments.assessed]
    if short := np.count_nonzero(reach < RING_RADII_M[-1]):
        return [
            f"The rings of {short:,} sub-elements reach beyond the population data (see "
            "population_reach_m). People there are missing, so the risk may be understated."
        ]
    return []
