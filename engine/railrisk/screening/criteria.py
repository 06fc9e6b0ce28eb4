"""The criteria lines, and the rating that a ratio earns."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from railrisk.core.arrays import Floats, Ints
from railrisk.core.messages import assumption
from railrisk.core.text import Text, say
from railrisk.parameters.settings import Settings
from railrisk.tables.schemas.network import RATINGS as RATINGS

Indicator = Literal["deaths", "surface", "ground"]

INDICATOR_LABELS: dict[Indicator, Text] = {
    "deaths": say("People"),
    "surface": say("Surface water"),
    "ground": say("Groundwater"),
}
INDICATORS = tuple(INDICATOR_LABELS)

NOT_ASSESSED = "not_assessed"
RATING_LABELS = {
    "acceptable": say("Acceptable"),
    "lower_transition": say("Lower transition"),
    "upper_transition": say("Upper transition"),
    "unacceptable": say("Unacceptable"),
    NOT_ASSESSED: say("Not assessed"),
}
# A status is a rating, or one of the two reasons for which a place is not assessed.
NO_DATA, OUTSIDE = "no_data", "outside"
# An acceptable rating that an assumption could overturn has a status of its own.
ACCEPTABLE_IF = "acceptable_if"
STATUS_LABELS = {
    RATINGS[0]: RATING_LABELS[RATINGS[0]],
    ACCEPTABLE_IF: say("Acceptable if …"),
    **{rating: RATING_LABELS[rating] for rating in RATINGS[1:]},
    NO_DATA: say("No data"),
    OUTSIDE: say("Tunnel or yard"),
}
STATUSES = tuple(STATUS_LABELS)
RATED_STATUSES = (RATINGS[0], ACCEPTABLE_IF, *RATINGS[1:])
# The statuses that are named only where a place has them.
OCCASIONAL = (ACCEPTABLE_IF, NO_DATA)

UNCONFIRMED = assumption(
    "criteria_unconfirmed",
    say(
        "The criteria lines follow the Swiss assessment criteria as commonly drawn; they have not "
        "been confirmed against the official text."
    ),
)
_RATING_WORDS = pd.Index([NOT_ASSESSED, *RATINGS])
THRESHOLD_TOLERANCE = 1e-9
INDEX_PER_DECADE_OF_DEATHS = 0.3


@dataclass(frozen=True)
class Criteria:
    """The line above which a curve is unacceptable, and the bands below it.

    Damage is counted in deaths, with limit = frequency × (threshold / n)^slope, or as an accident
    index, with limit = frequency × 10^(−slope × (x − threshold)). Position and slope are a reading:
    see `data/readings/personnel.toml`.
    """

    indicator: Indicator
    threshold: float
    frequency: float
    slope: float
    band_factor: float

    @classmethod
    def of(cls, indicator: Indicator, settings: Settings) -> "Criteria":
        if indicator == "deaths":
            slope = settings.number("deaths_limit_slope")
        else:
            slope = 1 / settings.number(f"{indicator}_index_per_decade")
        return cls(
            indicator,
            settings.number(f"{indicator}_threshold"),
            settings.number(f"{indicator}_limit_frequency"),
            slope,
            settings.number(f"{indicator}_band_factor"),
        )

    @property
    def lowest_damage(self) -> float:
        """The least damage that counts as reaching the threshold."""
        return self.threshold - THRESHOLD_TOLERANCE

    @property
    def band_edges(self) -> tuple[float, float, float]:
        """The highest ratio of each rating but the last."""
        return (1 / self.band_factor**2, 1 / self.band_factor, 1.0)

    def inverse_limit(self, damage: ArrayLike) -> Floats:
        """1 / limit, and 0 below the threshold, where no frequency counts.

        >>> Criteria("deaths", 10, 1e-5, 2, 10).inverse_limit([9, 10, 100]).round().tolist()
        [0.0, 100000.0, 10000000.0]
        """
        damage = np.asarray(damage, dtype=np.float64)
        if self.indicator == "deaths":
            steepening = (damage / self.threshold) ** self.slope
        else:
            steepening = 10 ** (self.slope * (damage - self.threshold))
        inverse: Floats = steepening * ((damage >= self.lowest_damage) / self.frequency)
        return inverse

    def rating_codes(self, ratio: ArrayLike) -> Ints:
        """The position in `RATINGS`; -1 for an empty ratio."""
        ratio = np.asarray(ratio, dtype=np.float64)
        return np.where(np.isnan(ratio), -1, np.searchsorted(self.band_edges, ratio))

    def rate(self, ratio: ArrayLike, complete: ArrayLike = True) -> "pd.Categorical[str]":
        """An empty ratio is not assessed, and neither is an acceptable one from incomplete data.

        >>> people = Criteria("deaths", 10, 1e-5, 2, 10)
        >>> list(people.rate([0.01, 0.011, float("nan")]))
        ['acceptable', 'lower_transition', 'not_assessed']
        >>> list(people.rate([0.01, 0.011], complete=False))
        ['not_assessed', 'lower_transition']
        """
        codes = self.rating_codes(ratio)
        codes = np.where((codes == 0) & np.logical_not(complete), -1, codes)
        return pd.Categorical.from_codes(codes + 1, _RATING_WORDS, ordered=True)
