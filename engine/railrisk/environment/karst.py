"""The 2018 rating of groundwater, beside that of 2023, where karst lies near wells.

U A3 makes the outage inversely proportional to the conductivity. Karst then flushes a spill out so
fast that even a large well counts as hardly damaged. In 2018 any spill that got there shut it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import Message, warning
from railrisk.core.text import Text, joined, plural, say
from railrisk.environment.damage import Damage
from railrisk.screening.criteria import RATINGS, Criteria
from railrisk.screening.curves import ALL_SUBSTANCES
from railrisk.screening.ranking import Ratios
from railrisk.screening.segments import Segments
from railrisk.screening.verdicts import rating_and_ratio
from railrisk.tables.schemas.network import SOILS

EARLIER_EDITION = 2018
_WHY = say(
    "The 2023 formula lets karst flush a spill out so fast that it may understate the damage to "
    "wells."
)


def is_compared_with_2018(damage: Damage) -> bool:
    """Whether to compare this damage with the 2018 formula.

    Only the outage model of 2023 needs that.
    """
    return damage.settings.edition > EARLIER_EDITION and damage.counts_months


def damage_in_2018(damage: Damage) -> Damage:
    """The editions agree on where a spill ends up and on which wells count."""
    settings = damage.settings.with_edition(EARLIER_EDITION)
    return Damage(damage.surroundings, damage.pumping, settings)


def if_worse_in_2018(earlier: Floats, official: Floats, karst: Bools, criteria: Criteria) -> Floats:
    """The ratio of 2018 where there is karst and its rating is the worse one; else empty."""
    worse = criteria.rating_codes(earlier) > criteria.rating_codes(official)
    return np.where(karst & worse, earlier, np.nan)


def columns_of_2018(ratio: Floats, criteria: Criteria) -> dict[str, Any]:
    codes = criteria.rating_codes(ratio)
    rating = pd.Categorical.from_codes(codes, pd.Index(RATINGS), ordered=True)
    return {"ground_rating_2018": rating, "ground_ratio_2018": ratio}


def karst_beside_wells(segments: Segments, damage: Damage) -> Bools:
    """The sub-elements to rate by 2018 too."""
    if not is_compared_with_2018(damage):
        return np.zeros_like(segments.assessed)
    on_karst: Bools = damage.surroundings.soil == SOILS.index("karst")
    return on_karst & (damage.pumping.l_min > 0) & segments.assessed


@dataclass(frozen=True, eq=False)
class KarstComparison:
    """The comparison with the 2018 edition on karst.

    `ratios` are those of 2018, for the segments that have `karst` beside wells.
    """

    segments: Segments
    criteria: Criteria
    karst: Bools
    ratios: Ratios
    official: Ratios

    @property
    def segment_columns(self) -> dict[str, Any]:
        return columns_of_2018(self._of_segments(), self.criteria)

    @property
    def subelement_columns(self) -> dict[str, Any]:
        earlier, official = self.ratios.subelements, self.official.subelements
        ratio = if_worse_in_2018(earlier, official, self.karst, self.criteria)
        return columns_of_2018(ratio, self.criteria)

    def remark(self, segment: int) -> Text:
        """The remark on karst for the explanation of the segment at this position.

        It is empty if the 2018 edition is no worse.
        """
        ratio = self._of_segments()[segment]
        if np.isnan(ratio):
            return joined([])
        found = say(
            "Karst lies beside wells here, and the 2018 edition gives the worse rating “{rating}”, "
            "with a ratio of {ratio}.",
            **rating_and_ratio(ratio, self.criteria),
        )
        return joined([found, _WHY])

    def messages(self) -> list[Message]:
        ratio = self._of_segments()
        if not (count := np.count_nonzero(~np.isnan(ratio))):
            return []
        worst = int(np.nanargmax(ratio))
        found = plural(
            "Groundwater: {count} segment has karst beside wells and is rated worse by the 2018 "
            "edition. It is {segment}, rated “{rating}” with a ratio of {ratio}.",
            "Groundwater: {count:,} segments have karst beside wells and are rated worse by the "
            "2018 edition. The worst is {segment}, rated “{rating}” with a ratio of {ratio}.",
            count,
            segment=self.segments.names[worst],
            **rating_and_ratio(ratio[worst], self.criteria),
        )
        where = say(
            "The table of segments also gives the rating and the ratio by the 2018 formula."
        )
        return [warning("karst_worse_in_2018", joined([found, _WHY, where]))]

    def _of_segments(self) -> Floats:
        earlier, official = (r.segments[ALL_SUBSTANCES] for r in (self.ratios, self.official))
        return if_worse_in_2018(earlier, official, self.segments.sum(self.karst) > 0, self.criteria)
