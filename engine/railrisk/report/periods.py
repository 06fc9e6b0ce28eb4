"""The chapter on what has changed since the earlier screening."""

from dataclasses import dataclass, replace
from typing import Any

from markupsafe import Markup

from railrisk.analysis.periods import words
from railrisk.analysis.periods.comparing import compare_with_earlier
from railrisk.analysis.periods.messages import ComparedProvenance
from railrisk.analysis.periods.result import RiskChange
from railrisk.analysis.refusals import in_brief
from railrisk.charts.geometry import network_geometry
from railrisk.charts.periods import LOOKS, kinds_of, legend_of
from railrisk.core.errors import InputError
from railrisk.core.messages import Message
from railrisk.core.text import Text, tr
from railrisk.report.map import map_svg
from railrisk.report.spots import Spot, spot_of
from railrisk.screening.criteria import RATED_STATUSES
from railrisk.study.model import Study

_LISTED = 15


@dataclass(frozen=True)
class RiskEntry:
    """One risk in the chapter that compares two periods.

    `rows` are the first of the segments that change, and `card` shows the very first.
    """

    change: RiskChange
    map: Markup | None
    legend: dict[str, str]
    rows: list[dict[Any, Any]]
    card: Spot | None


@dataclass(frozen=True)
class PeriodsChapter:
    """The chapter that compares two periods. With a `fault`, the two could not be compared."""

    file: str
    sha256: str
    illustrative: bool
    fault: Text | None = None
    matched: Text | None = None
    messages: tuple[Message, ...] = ()
    risks: tuple[RiskEntry, ...] = ()
    labels = words.SIDE_LABELS
    notes = (words.HOW_TO_READ, words.OWN_SEGMENTS)


def periods_chapter(study: Study) -> PeriodsChapter | None:
    if (network := study.earlier_network) is None:
        return None
    chapter = PeriodsChapter(network.source.name, network.source.sha256, network.illustrative)
    try:
        found = compare_with_earlier(study)
    except InputError as error:
        return replace(chapter, fault=in_brief(error))
    assert isinstance(found.provenance, ComparedProvenance)
    return replace(
        chapter,
        matched=found.matched,
        messages=found.provenance.of_comparison,
        risks=tuple(_entry(study, risk) for risk in found.risks.values()),
    )


def _entry(study: Study, risk: RiskChange) -> RiskEntry:
    first = risk.changed.head(_LISTED)
    rows = words.changes_in_words(first, risk.criteria).to_dict("records")
    drawn, card = None, None
    if rows:
        title = tr("Map of what has changed")
        drawn = map_svg(network_geometry(study.network), kinds_of(risk), {}, None, LOOKS, title)
    rated = first["old_status"].isin(RATED_STATUSES) & first["new_status"].isin(RATED_STATUSES)
    for row in first[rated & (first["new_ratio"] > 0)].head(1).to_dict("records"):
        card = spot_of(risk.new, risk.ground, row["segment"], risk.names)
        card = replace(card, why=words.why(row))
    return RiskEntry(risk, drawn, legend_of(risk, with_dropped=False), rows, card)
