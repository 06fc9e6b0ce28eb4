"""How many tonnes a segment takes, which needs no tonnes to be known.

Every frequency is proportional to the tonnes and no damage depends on them (P 2.4.3, formula 1).
So with r, the ratio of one tonne a year on every sub-element, a ratio R is reached at R / r tonnes.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.parameters.settings import Settings
from railrisk.personnel.consequences import Consequences
from railrisk.personnel.headroom import JUST_BELOW, UNLIMITED_FROM
from railrisk.personnel.releases import releases_per_year
from railrisk.personnel.scenarios import ExposedPeople
from railrisk.screening.ranking import Ranking
from railrisk.tables import Table


def ratio_per_tonne(
    network: Table,
    settings: Settings,
    consequences: Consequences,
    shares: Mapping[str, float],
    only: Collection[str] | None = None,
    *,
    of_worst_row: bool = False,
) -> Floats:
    """The ratio that one tonne gives each segment, or `only` these.

    `shares` of the tonne by substance add up to 1. With `of_worst_row`, a segment has the ratio of
    its worst sub-element.

    The tonne takes the place of the network's tonnes, and of the what-if factors on them.
    """
    one_tonne = network.frame.assign(**{f"{name}_t": share for name, share in shares.items()})
    releases = releases_per_year(
        replace(network, frame=one_tonne), settings.without(["tonnes_factor"])
    )
    scenarios = consequences.merged.around(ExposedPeople(network, settings))
    ratio = np.full(len(consequences.segments), np.nan)
    for block in consequences.segments.blocks(only):
        weights = np.ones(len(block.rows)) if of_worst_row else block.weights
        probability = scenarios.probability(block.rows) * weights[:, None]
        deaths = scenarios.deaths(block.rows) * (probability > 0)
        curves = len(block.rows if of_worst_row else block.segments)
        ranking = Ranking.of(deaths, curves, consequences.criteria)
        frequency = scenarios.frequency(probability, releases[block.rows])
        ratio[block.segments] = block.by_segment(ranking.ratio(frequency)).max(axis=1)
    return ratio


def tonnes_at(ratio: float, per_tonne: Floats) -> Floats:
    """The tonnes that give this ratio, or infinity where no amount that a table accepts does.

    >>> tonnes_at(0.01, np.array([1e-6, 0, np.nan])).round().tolist()
    [10000.0, inf, nan]
    """
    with np.errstate(divide="ignore", over="ignore"):
        tonnes = ratio / per_tonne * JUST_BELOW
    return np.where(tonnes >= UNLIMITED_FROM, np.inf, tonnes)
