"""The finding and the action of a site that has unknowns."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import pandas as pd

from railrisk.core.text import Text, say
from railrisk.roadrail.rules import whole
from railrisk.roadrail.unknowns import INPUTS
from railrisk.roadrail.verdicts import EQUAL_SAFETY, alternative
from railrisk.roadrail.words import SURVEY_NEEDED

_NEEDED = [
    *("verdict", "main_unknown", "minimum_met", "r_g_is_lower_bound", "analysis_possible"),
    *("distance_least_m", "distance_most_m", "required_distance_best_m"),
    *("required_distance_worst_m", "r_g_best", "r_g_worst", "r_snf_best", "r_snf_worst"),
]
_MINIMUM = {
    True: say("The minimum requirements are met in any case."),
    False: say("The minimum requirements are not met even in the best case."),
}
_GOODS_UNACCEPTABLE = say("The risk from dangerous goods on this section is unacceptable.")
_GOODS_OPEN = say("The risk from dangerous goods is not known, and may call for a risk analysis.")
_COMPLETE = say("Fill in the unknown inputs to see which measures would do.")
_ACTIONS = {
    "passes": [say("No further measure is needed, whatever the unknown inputs are.")],
    "measures_or_analysis": [say("Take measures, or make a detailed risk analysis."), _COMPLETE],
    "analysis_required": [say("Carry out a detailed quantitative risk analysis.")],
    "measures_required": [say("Measures are needed even in the best case."), _COMPLETE],
}
# Larger values only say that much is unknown.
_VAST = 1_000_000
_shared = lru_cache(maxsize=8192)


def range_sentences(sites: pd.DataFrame) -> Iterator[tuple[list[Text], list[Text]]]:
    """The finding and the action for each row of a result that has `unknowns`."""
    for site in sites[_NEEDED].astype(object).itertuples(index=False):
        yield list(_finding(site)), _action(site)


def _finding(site: Any) -> Iterator[Text]:
    yield _distance(*_outwards(site.distance_least_m, site.distance_most_m))
    yield _required(*_outwards(site.required_distance_best_m, site.required_distance_worst_m))
    if site.minimum_met is not pd.NA:
        yield _MINIMUM[site.minimum_met]
    if not math.isnan(site.r_g_worst):
        yield _vehicles(whole(site.r_g_best), min(whole(site.r_g_worst), _VAST + 1))
    if not math.isnan(site.r_snf_best):
        yield say("R_SNF is at least {value:,}.", value=whole(site.r_snf_best))
    elif not math.isnan(site.r_snf_worst):
        yield _shed_loads(min(whole(site.r_snf_worst), _VAST + 1))
    if site.analysis_possible:
        yield _GOODS_UNACCEPTABLE if site.r_g_is_lower_bound else _GOODS_OPEN


def _outwards(low: float, high: float) -> tuple[float, float]:
    """The range rounded outwards to a tenth, unless it is one value."""
    if low == high:
        return low, high
    return math.floor(low * 10 + 1e-6) / 10, math.ceil(high * 10 - 1e-6) / 10


@_shared
def _distance(low: float, high: float) -> Text:
    if low == high:
        return say("The distance is {distance:g} m.", distance=low)
    return say("The distance lies between {low:g} and {high:g} m.", low=low, high=high)


@_shared
def _required(low: float, high: float) -> Text:
    if low == high:
        return say("The minimum without a barrier is {distance:g} m.", distance=low)
    return say("The minimum without a barrier is {low:g} to {high:g} m.", low=low, high=high)


@_shared
def _vehicles(low: int, high: int) -> Text:
    if not high:
        return say("Where R_G applies, it is under 1.")
    if low > _VAST:
        return say("Where R_G applies, it is over a million.")
    if high > _VAST:
        return say("Where R_G applies, it is from {low:,} to over a million.", low=low)
    if not low:
        return say("Where R_G applies, it is up to {high:,}.", high=high)
    return say("Where R_G applies, it is {low:,} to {high:,}.", low=low, high=high)


@_shared
def _shed_loads(high: int) -> Text:
    if high > _VAST:
        return say("R_SNF may be over a million.")
    return say("R_SNF is up to {value:,}.", value=high) if high else say("R_SNF is under 1.")


def _action(site: Any) -> list[Text]:
    if site.verdict == SURVEY_NEEDED:
        return [_survey(site.main_unknown)]
    too_close = site.minimum_met is False and site.distance_most_m < site.required_distance_best_m
    return [*_ACTIONS[site.verdict], *[alternative(EQUAL_SAFETY)] * too_close]


@_shared
def _survey(unknown: str) -> Text:
    return say(
        "Survey the site. The unknown that matters most: {input}.", input=INPUTS[unknown].label
    )
