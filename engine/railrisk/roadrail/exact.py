"""The result for sites whose inputs are all known."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats, Ints
from railrisk.core.messages import Message
from railrisk.roadrail.cases import Cases
from railrisk.roadrail.factors import FACTORS, traffic_factors
from railrisk.roadrail.linking import Link
from railrisk.roadrail.notices import (
    Caution,
    cautions_per_site,
    find_cautions,
    method_messages,
    naming_sites,
)
from railrisk.roadrail.remedies import REMEDIES, find_remedies, sufficient_distance
from railrisk.roadrail.rules import Rules
from railrisk.roadrail.verdicts import site_sentences
from railrisk.roadrail.words import RISK_RATINGS, VERDICT_LABELS
from railrisk.screening.criteria import NOT_ASSESSED
from railrisk.tables import Table
from railrisk.tables.schemas.sites import BARRIERS, TERRAINS

_UNACCEPTABLE, _ANALYSIS, _NOT_ASSESSED = map(
    RISK_RATINGS.index, ("unacceptable", "analysis_required", NOT_ASSESSED)
)


def assess_exact(
    sites: Table, rules: Rules, link: Link
) -> tuple[pd.DataFrame, pd.DataFrame, list[Caution], list[Message]]:
    """The tables of sites and of remedies, the cautions and the messages."""
    sites = replace(sites, frame=sites.frame.assign(**link.columns))
    factors = traffic_factors(sites)
    cases = Cases.of(sites, factors, rules)
    sufficient_m = sufficient_distance(cases)
    changed, kinds = find_remedies(cases, sufficient_m)
    remedies = _remedy_table(sites, changed, kinds)
    cautions = [*link.cautions, *find_cautions(sites, cases, sufficient_m)]

    lightest = np.full(len(cases), -1)
    alone = kinds == REMEDIES.index("barrier")
    lightest[changed.row[alone]] = changed.barrier[alone]
    computed = {
        "verdict": _verdicts(cases),
        "finding": "",
        "action": "",
        **_minimum_columns(cases),
        **_risk_columns(cases, factors),
        "sufficient_distance_m": np.where(cases.lower_bound, np.nan, sufficient_m),
        "lightest_barrier": _words(lightest, BARRIERS),
        "cautions": cautions_per_site(cautions),
    }
    given = given_columns(sites.frame, [*computed, "result_remark"])
    table = pd.concat([sites.frame[["id", "name"]], pd.DataFrame(computed), given], axis=1)
    english = [(" ".join(f), " ".join(a)) for f, a in site_sentences(table, remedies, rules)]
    table[["finding", "action"]] = pd.DataFrame(english, columns=["finding", "action"], dtype="str")

    built = changed[np.array(["barrier" in kind for kind in REMEDIES])[kinds]]
    of_sites = (naming_sites(sites, caution) for caution in cautions if caution.where.any())
    messages = [*method_messages(cases, built), *of_sites, *link.messages]
    return table, remedies, cautions, messages


def given_columns(frame: pd.DataFrame, results: Sequence[str]) -> pd.DataFrame:
    """An earlier result is replaced. A user's own column with a result's name gets a prefix."""
    given = frame.drop(columns=["id", "name"])
    if "r_g_is_lower_bound" in given:
        return given.drop(columns=list(results), errors="ignore")
    for name in results:
        kept_as = name
        while kept_as in given:
            kept_as = f"input_{kept_as}"
        given = given.rename(columns={name: kept_as})
    return given


def _verdicts(cases: Cases) -> "pd.Categorical[str]":
    worst = np.maximum(
        cases.rules.vehicles.codes(cases.r_g), cases.rules.shed_loads.codes(cases.r_snf)
    )
    conditions = {
        "measures_required": ~cases.minimum_met | (worst == _UNACCEPTABLE),
        "analysis_required": cases.lower_bound,
        "measures_or_analysis": worst > 0,
        NOT_ASSESSED: cases.goods_unknown,
    }
    verdicts = tuple(VERDICT_LABELS)
    codes = np.select(list(conditions.values()), [verdicts.index(name) for name in conditions])
    return _words(codes, verdicts).as_ordered()


def _minimum_columns(cases: Cases) -> dict[str, Any]:
    width_m = np.where(cases.barrier > 0, cases.width_m, cases.new_width_m)
    short = ~cases.distance_ok
    return {
        "required_distance_m": cases.required_distance_m.round(10),
        "distance_ok": cases.distance_ok,
        "required_barrier": _words(np.where(short, cases.required_barrier, -1), BARRIERS),
        "barrier_distance_m": np.where(short, width_m + cases.margin_m, np.nan),
        "minimum_met": cases.minimum_met,
    }


def _risk_columns(cases: Cases, factors: dict[str, Floats]) -> dict[str, Any]:
    every = factors | {"f8": cases.f8, "f9": cases.f9, "f12": cases.f12}
    numbers = {"slope": cases.slope, "free_distance_m": cases.free_distance_m}
    numbers |= {name: every[name] for name in FACTORS if name in every}
    return {
        **{name: np.where(cases.applies, value, np.nan) for name, value in numbers.items()},
        **_rated(cases),
        "r_g_is_lower_bound": cases.lower_bound,
    }


def _rated(cases: Cases) -> dict[str, Any]:
    def rating(codes: Ints) -> "pd.Categorical[str]":
        # A lower bound can show that a risk is too high, but never that it is low enough.
        open_ended = cases.lower_bound & (codes >= 0) & (codes < _UNACCEPTABLE)
        codes = np.where(cases.goods_unknown & (codes == 0), _NOT_ASSESSED, codes)
        return _words(np.where(open_ended, _ANALYSIS, codes), RISK_RATINGS)

    return {
        "r_g": cases.r_g,
        "r_g_rating": rating(cases.rules.vehicles.codes(cases.r_g)),
        "r_snf": cases.r_snf,
        "r_snf_rating": rating(cases.rules.shed_loads.codes(cases.r_snf)),
    }


def _remedy_table(sites: Table, changed: Cases, kinds: Ints) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "id": sites.frame["id"].array.take(changed.row),
            "remedy": _words(kinds, REMEDIES),
            "distance_m": changed.distance_m,
            "barrier": _words(changed.barrier, BARRIERS),
            "working_width_m": np.where(changed.barrier > 0, changed.width_m, np.nan),
            "terrain": _words(changed.terrain, TERRAINS),
            **_rated(changed),
            "shed_loads_need_measure": changed.shed_loads_fail,
        }
    )


def _words(codes: Ints, words: Sequence[str]) -> "pd.Categorical[str]":
    """The word for each code, empty where the code is -1."""
    return pd.Categorical.from_codes(codes, pd.Index(words))
