"""Rates a network."""

import numpy as np

from railrisk.parameters.settings import Settings
from railrisk.personnel.consequences import Consequences as Consequences
from railrisk.personnel.releases import release_messages, releases_per_year
from railrisk.personnel.result import DeadlyAccidents, PersonnelResult
from railrisk.personnel.variants import PersonnelVariants
from railrisk.screening.criteria import UNCONFIRMED
from railrisk.screening.frequency import line_messages
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.range_messages import range_messages
from railrisk.screening.ranges import Ranges
from railrisk.screening.ranking import Ratios
from railrisk.tables import Table
from railrisk.tables.concerns import for_people
from railrisk.tables.provenance import Provenance

# The groups of parameters that `Consequences` depends on, and those of the whole method.
CONSEQUENCE_GROUPS = ("personnel", "criteria_deaths")
PARAMETER_GROUPS = ("frequency", "personnel_release", *CONSEQUENCE_GROUPS)


def assess(
    network: Table,
    settings: Settings,
    consequences: Consequences | None = None,
    others: PersonnelResult | None = None,
) -> PersonnelResult:
    """Rates a network that was checked against `PERSONNEL_NETWORK`.

    `consequences` must come from the same network and the same `CONSEQUENCE_GROUPS`. It is needed
    where the chlorine lethalities are modelled. `others` has the segments that it leaves out.
    """
    if consequences is None:
        if settings.word("chlorine_lethality") != "official":
            raise ValueError("modelled chlorine lethalities must be passed in through consequences")
        consequences = Consequences(network, settings)
    segments, merged = consequences.segments, consequences.merged
    releases = releases_per_year(network, settings)
    ratios = Ratios(segments, merged.substances)
    expected_deaths, max_deaths = np.full((2, len(segments)), np.nan)
    if others is not None:
        ratios = others.people.ratios.copy()
        expected_deaths, max_deaths = others.expected_deaths.copy(), others.max_deaths.copy()
    for ranked in consequences.blocks():
        block = ranked.ranking.block
        released = releases[block.rows]
        ratios.add(ranked.ranking, ranked.frequency(released))
        expected = released * ranked.mean_deaths * block.weights[:, None]
        expected_deaths[block.segments] = block.by_segment(expected).sum(axis=1)
        max_deaths[block.segments] = block.by_segment(ranked.max_deaths * (released > 0)).max(
            axis=1
        )

    ranges = Ranges.of(
        segments,
        consequences.criteria,
        ratios,
        consequences.doubts,
        PersonnelVariants(network, settings, consequences),
        consequences.chosen,
        None if others is None else others.people.ranges,
    )
    messages = [
        *range_messages(ranges),
        *line_messages(segments, settings),
        *release_messages(settings),
        UNCONFIRMED,
    ]
    provenance = for_people(Provenance.of(settings, [network])).with_messages(messages)
    accidents = DeadlyAccidents(segments, settings, consequences.scenarios, releases)
    people = IndicatorResult(consequences.criteria, segments, ratios, ranges, provenance, accidents)
    return PersonnelResult({"deaths": people}, provenance, accidents, expected_deaths, max_deaths)
