"""Compares a study with its earlier screening."""

from dataclasses import dataclass, replace

import pandas as pd

from railrisk.analysis.periods.factors import split_changes
from railrisk.analysis.periods.ground import Ground, earlier_on
from railrisk.analysis.periods.messages import (
    list_messages,
    match_messages,
    matched_sentence,
    provenance_of,
)
from railrisk.analysis.periods.mixtures import PeopleMixtures, Side, WaterMixtures
from railrisk.analysis.periods.result import NetworkComparison, RiskChange
from railrisk.analysis.refusals import as_one_error, refusals
from railrisk.core.cache import BoundedCache
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.screening.criteria import Indicator
from railrisk.screening.matching import Match, match_track
from railrisk.screening.result import ScreeningResult
from railrisk.screening.segments import Segments
from railrisk.study.earlier import earlier_of
from railrisk.study.model import Study, tables_of
from railrisk.study.results.screening import screening_result
from railrisk.tables import Table


@dataclass(frozen=True, eq=False)
class _Earlier:
    """The earlier screening laid over the new network. No slider or measure changes it."""

    study: Study
    match: Match
    ground: Ground
    own: ScreeningResult
    on_ground: ScreeningResult


_earlier: BoundedCache[_Earlier] = BoundedCache(size=2)
_comparisons: BoundedCache[NetworkComparison] = BoundedCache(size=2)


def compare_with_earlier(study: Study, *, keep: bool = True) -> NetworkComparison:
    """Compares the study with its earlier screening.

    With `keep`, the comparison is cached for the dashboard. Raises `InputError`.
    """
    earlier = earlier_of(study)
    assert earlier is not None
    editions = earlier.settings.edition, study.settings.edition
    if study.same_edition:
        earlier = replace(earlier, settings=earlier.settings.with_edition(editions[1]))
    if not keep:
        return _compare(_laid_over(earlier, study.network), study, editions, keep=False)
    key = (_key(earlier), study.network.digest)
    laid = _earlier.get(key, lambda: _laid_over(earlier, study.network))
    return _comparisons.get(
        (key, _key(study), editions), lambda: _compare(laid, study, editions, keep=True)
    )


def _key(study: Study) -> tuple[object, ...]:
    digests = [table.digest for name, table in tables_of(study).items() if name != "sites"]
    return (*digests, study.settings, study.enabled_measures)


def _laid_over(earlier: Study, network: Table) -> _Earlier:
    files = earlier.network.source.name, network.source.name
    match = match_track(earlier.network.frame, network.frame, files)
    ground = Ground.of(match, Segments(network))
    if not len(ground.new):
        message = say("{old} and {new} only touch each other.", old=files[0], new=files[1])
        remedy = say("Choose two networks of the same area, with the same names for their lines.")
        raise InputError(Problem(message, remedy, code="nothing_in_common"))
    own = screening_result(earlier, keep=False)
    on_ground = screening_result(earlier_on(ground, earlier, network), keep=False)
    return _Earlier(earlier, match, ground, own, on_ground)


def _compare(
    earlier: _Earlier, study: Study, editions: tuple[int, int], *, keep: bool
) -> NetworkComparison:
    old, new, match = earlier.own, screening_result(study, keep=keep), earlier.match
    if not (shared := [name for name in new.rated if name in old.rated]):
        raise as_one_error(refusals(old, new))

    def sides(name: Indicator) -> tuple[Side, Side]:
        then, now = old.indicators[name].segmentation, new.indicators[name].segmentation
        return Side(earlier.study, then), Side(study, now)

    messages = list(match_messages(match, *(side.segments for side in sides(shared[0]))))
    splits: dict[Indicator, pd.DataFrame] = {}
    if "deaths" in shared:
        people = PeopleMixtures(earlier.ground, *sides("deaths"), editions)
        messages += list_messages(people.lists, earlier.ground.metres)
        splits |= split_changes(people)
    if "surface" in shared:
        splits |= split_changes(WaterMixtures(earlier.ground, *sides("surface")))
    risks = {
        name: RiskChange(
            old.rated[name], new.rated[name], earlier.on_ground.rated[name], match, splits[name]
        )
        for name in shared
    }
    provenance = provenance_of(old, new, match, messages)
    return NetworkComparison(risks, provenance, matched_sentence(match))
