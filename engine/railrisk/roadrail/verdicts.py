"""Each site's finding and required action in plain words. They hold none of a user's text."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import pandas as pd

from railrisk.core.text import Text, joined, listed, say, say_in
from railrisk.roadrail.linking import f3_condition
from railrisk.roadrail.rules import RiskBands, Rules, whole
from railrisk.roadrail.words import ASSUMED, metres, risk_value
from railrisk.screening.criteria import NOT_ASSESSED
from railrisk.tables.schemas.sites import BARRIERS

_NEEDED = [
    "verdict",
    "distance_m",
    "required_distance_m",
    "distance_ok",
    "required_barrier",
    "barrier",
    "working_width_m",
    "barrier_distance_m",
    "minimum_met",
    "r_g",
    "r_g_rating",
    "r_snf",
    "r_snf_rating",
    "r_g_is_lower_bound",
    "dangerous_goods_from",
]
_WITHOUT_TERRAIN = ("distance", "barrier", "barrier_and_distance", "shed_load_distance")
_ALLOWED = say("That is allowed behind its barrier.")
_NO_ROOM = say("But the barrier would give way into the railway's clearance.")
_F3_ASSUMED = say("The personnel screening lacks data here, so the highest row of f3 is assumed.")
_SUPPLY_DATA = say(
    "To settle f3, supply the data that the segment lacks, or fill in the rating for dangerous "
    "goods."
)
_SOLE_ACTIONS = {
    "passes": say("No further measure is needed."),
    NOT_ASSESSED: _SUPPLY_DATA,
    "analysis_required": say("Carry out a detailed quantitative risk analysis."),
}
_ANALYSIS_AND_MEASURES = say(
    "Carry out a detailed quantitative risk analysis; measures are needed whatever it finds."
)
_SHOW_BY_ANALYSIS = say("Show by a detailed risk analysis that the risk is acceptable.")
EQUAL_SAFETY = say(
    "Show by a quantitative risk analysis that protective measures give comparable safety at "
    "less than the minimum distance (clause 15)."
)
_SPECIAL_MEASURES = say("Find special measures: no distance or barrier alone is enough.")
_TERRAINS = {
    "low_bund": say_in("what to put between road and rail", "a low bund"),
    "high_bund": say_in("what to put between road and rail", "a high bund"),
    "shallow_ditch": say_in("what to put between road and rail", "a shallow ditch"),
    "deep_ditch": say_in("what to put between road and rail", "a deep ditch"),
    "trees": say_in("what to put between road and rail", "trees"),
}
# Thousands of sites share most of their sentences, and a Text takes time to make.
_shared = lru_cache(maxsize=8192)


def site_sentences(
    sites: pd.DataFrame, remedies: pd.DataFrame, rules: Rules
) -> Iterator[tuple[list[Text], list[Text]]]:
    """The finding and the action of each site, from the two tables of a result."""
    options: dict[str, list[Text]] = {}
    plain = remedies[remedies["remedy"].isin(_WITHOUT_TERRAIN)]
    columns = (
        "id",
        "remedy",
        "distance_m",
        "barrier",
        "working_width_m",
        "shed_loads_need_measure",
    )
    for site, *remedy in zip(*(plain[name].tolist() for name in columns), strict=True):
        options.setdefault(site, []).append(_option(*remedy))
    for row in (
        sites[["id", *_NEEDED, "dangerous_goods_high", "depends_on"]]
        .astype(object)
        .itertuples(index=False)
    ):
        finding = [*_minimum(row), *_risk_values(row, rules)]
        yield finding, _action(row, options.get(str(row.id), []), rules)


def remedy_text(remedy: Mapping[Any, Any], terrains: Sequence[str] = ()) -> Text:
    """A row of the remedies as an instruction. `terrains` are those that would do equally well."""
    kind = remedy["remedy"]
    steps = _steps(kind, remedy["distance_m"], remedy["barrier"], remedy["working_width_m"])
    if "terrain" in kind:
        each = (_TERRAINS[name] for name in terrains or [remedy["terrain"]])
        terrain = listed(each, either=True)
        alone = say("Put {terrain} between road and rail.", terrain=terrain)
        also = say("Also put {terrain} between road and rail.", terrain=terrain)
        steps.append(also if steps else alone)
    return joined(steps)


def _steps(kind: str, distance_m: float, barrier: str, width_m: float) -> list[Text]:
    steps = []
    if "barrier" in kind and barrier == "wall":
        steps.append(
            say(
                "Build a protective wall to SIA 261 (working width {width}).", width=metres(width_m)
            )
        )
    elif "barrier" in kind:
        steps.append(
            say(
                "Build an {barrier} barrier (working width {width}).",
                barrier=barrier,
                width=metres(width_m),
            )
        )
    if "distance" in kind and steps:
        steps.append(say("Also widen the distance to {distance}.", distance=metres(distance_m)))
    elif "distance" in kind:
        steps.append(say("Widen the distance to {distance}.", distance=metres(distance_m)))
    return steps


def _option(kind: str, distance_m: float, barrier: str, width_m: float, shed_loads: bool) -> Text:
    """One remedy in words.

    What the sentence does not name is left out, so that more sites share it.
    """
    built = (barrier, width_m) if "barrier" in kind else ("", 0.0)
    return _shared_option(kind, distance_m if "distance" in kind else 0.0, *built, shed_loads)


@_shared
def _shared_option(
    kind: str, distance_m: float, barrier: str, width_m: float, shed_loads: bool
) -> Text:
    steps = _steps(kind, distance_m, barrier, width_m)
    if shed_loads:
        steps.append(say("Also restrain shed loads."))
    return joined(steps) if len(steps) > 1 else steps[0]


def _minimum(site: Any) -> Iterator[Text]:
    yield _distance(site.distance_m, site.required_distance_m, site.distance_ok)
    if site.distance_ok != site.minimum_met:
        yield _ALLOWED if site.minimum_met else _NO_ROOM
    elif not site.minimum_met:
        yield _barrier_needed(site.barrier, site.required_barrier, site.barrier_distance_m)


@_shared
def _distance(distance_m: float, required_m: float, enough: bool) -> Text:
    both = {"distance": metres(distance_m), "minimum": metres(required_m)}
    if enough:
        return say("The distance of {distance} meets the minimum of {minimum}.", **both)
    return say("The distance of {distance} is short of the minimum of {minimum}.", **both)


@_shared
def _barrier_needed(present: str, required: str, distance_m: float) -> Text:
    if BARRIERS.index(present) >= BARRIERS.index(required):
        return say(
            "It is also short of the {distance} that its barrier needs.",
            distance=metres(distance_m),
        )
    if present == "none":
        return say(
            "That calls for at least an {required} barrier, and there is none.", required=required
        )
    return say(
        "That calls for at least an {required} barrier, and it has only {present}.",
        required=required,
        present=present,
    )


def _risk_values(site: Any, rules: Rules) -> Iterator[Text]:
    if site.r_g_is_lower_bound:
        yield _lower_bound(whole(site.r_g))
        return
    if site.dangerous_goods_from == ASSUMED:
        yield _F3_ASSUMED
    elif isinstance(site.dangerous_goods_high, str):
        yield f3_condition(site.depends_on, site.dangerous_goods_high)
    if not math.isnan(site.r_g):
        yield _vehicles(whole(site.r_g))
        yield _rating(site.r_g_rating, rules.vehicles)
    if not math.isnan(site.r_snf):
        yield _shed_loads(whole(site.r_snf))
        yield _rating(site.r_snf_rating, rules.shed_loads)


@_shared
def _lower_bound(r_g: int) -> Text:
    cause = say(
        "The risk from dangerous goods on this section is unacceptable, and the draft has no "
        "factor for that case."
    )
    return joined(
        [cause, say("R_G is at least {value:,}.", value=r_g) if r_g else say("R_G is not known.")]
    )


@_shared
def _vehicles(r_g: int) -> Text:
    return say(
        "The risk from vehicles that leave the road, R_G, is {value}.", value=risk_value(r_g)
    )


@_shared
def _shed_loads(r_snf: int) -> Text:
    return say("The risk from shed loads, R_SNF, is {value}.", value=risk_value(r_snf))


@_shared
def _rating(rating: str, bands: RiskBands) -> Text:
    if rating == "acceptable":
        return say("That risk is acceptable (up to {limit:,.0f}).", limit=bands.acceptable)
    if rating == NOT_ASSESSED:
        return say(
            "That risk would be acceptable (up to {limit:,.0f}) unless the personnel rating of the"
            " line there is unacceptable.",
            limit=bands.acceptable,
        )
    if rating == "transition":
        return say(
            "That risk lies in the transition area (above {limit:,.0f}).", limit=bands.acceptable
        )
    return say("That risk is unacceptable (above {limit:,.0f}).", limit=bands.transition)


def _action(site: Any, options: list[Text], rules: Rules) -> list[Text]:
    if site.verdict in _SOLE_ACTIONS:
        return [_SOLE_ACTIONS[site.verdict]]
    if site.r_g_is_lower_bound:
        return [_ANALYSIS_AND_MEASURES]
    if site.minimum_met and site.r_g_rating in ("acceptable", NOT_ASSESSED):
        times = math.ceil(10 * site.r_snf / rules.shed_loads.first_failing) / 10
        options = [
            say("Restrain shed loads so that R_SNF falls {times:,.1f}-fold.", times=times),
            *options,
        ]
    if site.verdict == "measures_or_analysis":
        options = [*options, _SHOW_BY_ANALYSIS]
    first, *others = options or [_SPECIAL_MEASURES]
    if not (site.minimum_met or site.distance_ok):
        others.append(EQUAL_SAFETY)
    lacking = [_SUPPLY_DATA] * (site.dangerous_goods_from == ASSUMED)
    return [first, *map(alternative, others), *lacking]


@_shared
def alternative(option: Text) -> Text:
    return say("Or: {option}", option=option)
