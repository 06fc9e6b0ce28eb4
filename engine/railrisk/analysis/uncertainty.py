"""How sure a segment's risk to people is: what drives it, and how far it may be off."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.core.cache import BoundedCache
from railrisk.core.formatting import once_in, percent, rounded, rounded_between
from railrisk.core.messages import assumption
from railrisk.core.text import Text, joined, plural, say
from railrisk.personnel.individual import IndividualRisk, individual_risk
from railrisk.personnel.releases import releases_per_year
from railrisk.personnel.variation import DEATHS_GRID, Factors, Variation
from railrisk.screening.coverage import to_supply
from railrisk.screening.criteria import RATING_LABELS, RATINGS, Criteria
from railrisk.screening.verdicts import condition_sentence
from railrisk.study.model import Study
from railrisk.study.ranges import confidence, range_table
from railrisk.study.results.personnel import (
    fresh_consequences,
    personnel_result,
    personnel_settings,
)
from railrisk.tables.schemas.network import PERSONNEL_NETWORK

SEED = 2023
# Sobol's points are balanced only in powers of two.
DRAWS = 1024
RANGES_ASSUMED = assumption(
    "ranges_assumed",
    say(
        "The ranges are assumptions, apart from the release rate's Poisson interval, and the "
        "drivers are taken as independent. The probabilities are no better than these assumptions."
    ),
)
_uncertainties: BoundedCache["Uncertainty | None"] = BoundedCache(size=32)
_individual_risks: BoundedCache[IndividualRisk | None] = BoundedCache(size=32)


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The uncertainty of one segment, whose ratio is `ratio` with all drivers at the value in use.

    `tornado` is `range_table` with ratio_at_low and ratio_at_high, the strongest driver first.
    `band` has deaths and the low, median and high frequency over the draws.
    The draws take assumed inputs as they stand; `depends_on` has those that matter.
    """

    ratio: float
    tornado: pd.DataFrame
    ratios: Floats
    band: pd.DataFrame
    probabilities: dict[str, float]
    criteria: Criteria
    depends_on: str

    @property
    def interval(self) -> tuple[float, float]:
        low, _, high = np.quantile(self.ratios, _quantiles())
        return float(low), float(high)

    @property
    def rating(self) -> str:
        return RATINGS[int(self.criteria.rating_codes(self.ratio))]

    @property
    def sentence(self) -> Text:
        ratio, low, high = (
            rounded_between(r, self.criteria.band_edges) for r in (self.ratio, *self.interval)
        )
        spread = say(
            "With the assumed ranges, the risk to people keeps the rating “{rating}” in {share} of"
            " the simulation runs. The ratio is {ratio}; {confidence} of the runs lie between "
            "{low} and {high}.",
            rating=RATING_LABELS[self.rating],
            share=share_of_draws(self.probabilities[self.rating]),
            ratio=ratio,
            confidence=percent(confidence()),
            low=low,
            high=high,
        )
        spread = joined([spread, condition_sentence(self.depends_on)])
        strongest = self.tornado.iloc[0]
        if strongest["ratio_at_low"] == strongest["ratio_at_high"]:
            return spread
        driver = say("The strongest driver is “{driver}”.", driver=strongest["label"])
        return joined([spread, driver])


def segment_uncertainty(study: Study, segment: str, seed: int = SEED) -> Uncertainty | None:
    """The uncertainty of a segment, cached; None outside the method, and where data are lacking.

    Draws around a lower bound would give the good ratings a chance that they may not have.
    """
    network, settings = study.network_for(PERSONNEL_NETWORK), personnel_settings(study.settings)

    def simulate() -> Uncertainty | None:
        consequences = fresh_consequences(network, settings)
        block, criteria = consequences.segments.block_of(segment), consequences.criteria
        if not len(block.rows) or consequences.coverage.lacks(block.rows):
            return None
        releases = releases_per_year(network, settings)
        variation = Variation(block, consequences.scenarios, releases, criteria)
        ranges = range_table(study.ranges)
        ratio, tornado = _tornado(variation, ranges)
        ratios, curves = variation.rate(draw_factors(ranges, seed))
        low, median, high = np.quantile(curves, _quantiles(), axis=0)
        band = pd.DataFrame({"deaths": DEATHS_GRID, "low": low, "median": median, "high": high})
        shares = np.bincount(criteria.rating_codes(ratios), minlength=len(RATINGS)) / DRAWS
        probabilities = dict(zip(RATINGS, shares.tolist(), strict=True))
        depends_on = personnel_result(study).people.row(segment)["depends_on"]
        band = band[high > 0]
        return Uncertainty(ratio, tornado, ratios, band, probabilities, criteria, depends_on)

    return _uncertainties.get((network.digest, settings, segment, study.ranges, seed), simulate)


def segment_individual_risk(study: Study, segment: str) -> IndividualRisk | None:
    """The individual risk beside a segment, cached; None if it lies wholly in tunnels or yards."""
    network, settings = study.network_for(PERSONNEL_NETWORK), personnel_settings(study.settings)

    def compute() -> IndividualRisk | None:
        releases = releases_per_year(network, settings)
        return individual_risk(network, fresh_consequences(network, settings), releases, segment)

    return _individual_risks.get((network.digest, settings, segment), compute)


def individual_risk_sentence(risk: IndividualRisk) -> Text:
    outdoors, indoors = (float(risk.table[place].iloc[0]) for place in ("outdoors", "indoors"))
    chances = {"outdoors": rounded(outdoors), "indoors": rounded(indoors)}
    if risk.lacking_tonnes:
        lacking = plural(
            "{count} sub-element in reach lacks data on tonnes.",
            "{count:,} sub-elements in reach lack data on tonnes.",
            risk.lacking_tonnes,
        )
        at_least = say(
            "Someone who is always outdoors right beside the line has a chance of at least "
            "{outdoors} a year of dying in such an accident; indoors it is at least {indoors}.",
            **chances,
        )
        found = at_least if outdoors else say("The individual risk is not known.")
        return joined([found, lacking, to_supply(["tonnes"])])
    if not outdoors:
        return say("No accident in reach is deadly beside the line.")
    chance = say(
        "Someone who is always outdoors right beside the line has a chance of {outdoors} a year of "
        "dying in such an accident ({once_in}); indoors it is {indoors}.",
        once_in=once_in(outdoors),
        **chances,
    )
    summed = plural(
        "The curves sum the accidents of {count} sub-element in reach.",
        "The curves sum the accidents of {count:,} sub-elements in reach.",
        risk.in_reach,
    )
    return joined([chance, summed])


def draw_factors(ranges: pd.DataFrame, seed: int) -> Factors:
    """Draws the factors of the drivers.

    Each factor has the median 1 and is log-normal on either side, out to its range's ends.
    """
    from scipy.stats import norm, qmc

    normal = norm.ppf(qmc.Sobol(len(ranges), seed=seed).random(DRAWS).clip(1e-9, 1 - 1e-9))
    ends = np.where(normal < 0, ranges["low"], ranges["high"])
    factors = ends ** (np.abs(normal) / norm.ppf(_quantiles()[-1]))
    return dict(zip(ranges.index, factors.T, strict=True))


def share_of_draws(share: float) -> str:
    """A share in whole per cent, which is as much as the draws can tell.

    >>> [share_of_draws(share) for share in (0, 0.002, 0.456, 0.998, 1)]
    ['0 %', '< 1 %', '46 %', '> 99 %', '100 %']
    """
    if 0 < share < 0.01:
        return "< 1 %"
    return "> 99 %" if 0.99 < share < 1 else f"{share * 100:.0f} %"


def _tornado(variation: Variation, ranges: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    """The ratio as it is, and with one driver at a time at each end of its range."""
    alone = np.eye(len(ranges), dtype=np.bool_)
    cases = np.vstack(
        [np.ones(len(ranges)), *(np.where(alone, ranges[end], 1.0) for end in ("low", "high"))]
    )
    ratios, _ = variation.rate(dict(zip(ranges.index, cases.T, strict=True)))
    at_low, at_high = ratios[1:].reshape(2, -1)
    table = ranges.assign(ratio_at_low=at_low, ratio_at_high=at_high)
    return float(ratios[0]), table.iloc[np.argsort(-np.abs(at_high - at_low), kind="stable")]


def _quantiles() -> tuple[float, float, float]:
    tail = (1 - confidence()) / 2
    return tail, 0.5, 1 - tail
