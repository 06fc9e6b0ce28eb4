"""What a reader must know about a comparison of two screenings, and what it was made from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from railrisk.analysis.periods.un_lists import Reweighed
from railrisk.analysis.refusals import refusal_warnings
from railrisk.core.arrays import Floats
from railrisk.core.formatting import kilometres
from railrisk.core.messages import Message, assumption, at_level, warning
from railrisk.core.text import Text, joined, say, some_of
from railrisk.parameters.declarations import catalogue
from railrisk.parameters.settings import Settings
from railrisk.screening.matching import Match
from railrisk.screening.result import ScreeningResult
from railrisk.screening.segments import Segments
from railrisk.study.earlier import WITH_MEASURES
from railrisk.tables.provenance import DEPARTS, ILLUSTRATIVE, Provenance

CUT_OTHERWISE = "cut_otherwise"
# The earlier screening's warnings that no cell of the comparison shows. The others are folded.
_STAY_OPEN = (DEPARTS, WITH_MEASURES, "what_if", "risk_refused", "risk_without_columns")
# With less of the smaller network in common, the two may not be meant for each other.
_FEW_IN_COMMON = 0.5
# Segments that share this much of their track are cut alike.
_ALIKE_SHARE = 0.95


@dataclass(frozen=True, kw_only=True)
class ComparedProvenance(Provenance):
    """The provenance of a comparison.

    `of_comparison` are the messages that neither screening has by itself.
    """

    earlier: Settings
    match: dict[str, float]
    of_comparison: tuple[Message, ...]

    def record(self) -> dict[str, Any]:
        earlier = {"old_edition": self.earlier.edition}
        changes = {"old_changed_parameters": dict(self.earlier.changes)}
        return super().record() | earlier | changes | self.match


def provenance_of(
    old: ScreeningResult, new: ScreeningResult, match: Match, own: list[Message]
) -> ComparedProvenance:
    then, now = old.provenance, new.provenance
    told = [*own, *_of_earlier(old, new)]
    marks = [ILLUSTRATIVE] if then.illustrative else []
    return ComparedProvenance(
        now.settings,
        tuple(dict.fromkeys([*then.sources, *now.sources])),
        tuple(dict.fromkeys([*marks, *told, *refusal_warnings(new), *now.messages])),
        then.illustrative or now.illustrative,
        now.measures,
        earlier=then.settings,
        match={
            "km_matched": float(match.metres.sum()) / 1000,
            "km_matched_by_line_and_km": float(match.metres[match.by_km].sum()) / 1000,
            "km_only_old": float(match.old_alone_m.sum()) / 1000,
            "km_only_new": float(match.new_alone_m.sum()) / 1000,
        },
        of_comparison=tuple(told),
    )


def matched_sentence(match: Match) -> Text:
    return say(
        "The two networks have {common} in common. {old} are only in the earlier one, and {new} "
        "only in the new one.",
        common=_length(match.metres),
        old=_length(match.old_alone_m),
        new=_length(match.new_alone_m),
    )


def match_messages(match: Match, old: Segments, new: Segments) -> Iterator[Message]:
    common_m, alone_m = match.metres.sum(), min(match.old_alone_m.sum(), match.new_alone_m.sum())
    if common_m < _FEW_IN_COMMON * (common_m + alone_m):
        text = say("Most of the track of either network is not in the other.")
        yield warning("little_in_common", joined([text, matched_sentence(match)]))
    if match.by_km.any():
        text = say(
            "{length} are matched by line and kilometre, since their positions are missing or "
            "differ. That holds only if the kilometres were not renumbered there.",
            length=_length(match.metres[match.by_km]),
        )
        yield assumption("matched_by_km", text)
    if (recut := _cut_otherwise(match, old, new)).size:
        text = say(
            "{length} are divided into different segments than before, which alone can change a "
            "rating. So the table of kilometres can differ from the map, which compares the same "
            "track.",
            length=_length(recut),
        )
        yield assumption(CUT_OTHERWISE, text)


def list_messages(lists: Reweighed, metres: Floats) -> Iterator[Message]:
    if lists.separated.any():
        text = say(
            "On {length} the tonnes were weighted by different lists of UN numbers. The effect of "
            "the lists counts for the method, and not for the tonnes.",
            length=_length(metres[lists.separated]),
        )
        yield assumption("un_lists_separated", text)
    if lists.mixed_in.any():
        text = say(
            "On {length} the tonnes belong to editions with different lists of UN numbers, and the"
            " tonnes by UN number are not available. So the change of the lists is mixed into the "
            "factor for tonnes. To separate it, prepare one of the networks from its goods by UN "
            "number.",
            length=_length(metres[lists.mixed_in]),
        )
        yield warning("un_lists_mixed_in", text)
    if lists.unstated.any():
        text = say(
            "A network does not say by which lists of UN numbers its tonnes were weighted. If the "
            "lists differ, their change is mixed into the factor for tonnes."
        )
        yield assumption("un_lists_unstated", text)


def _of_earlier(old: ScreeningResult, new: ScreeningResult) -> Iterator[Message]:
    told = [message for message in refusal_warnings(old) if message not in refusal_warnings(new)]
    told += at_level(old.messages, "warning")
    if what_ifs := old.provenance.settings.changed_in_role("what_if"):
        names = some_of(catalogue()[name].full_label for name in what_ifs)
        told.append(warning("what_if", say("It has what-if values for: {names}.", names=names)))
    for message in told:
        if message != ILLUSTRATIVE:
            yield replace(
                message,
                code=f"earlier_{message.code}",
                level="warning" if message.code in _STAY_OPEN else "assumption",
                text=say("Earlier screening: {message}", message=message.text),
            )


def _cut_otherwise(match: Match, old: Segments, new: Segments) -> Floats:
    """The metres that two segments share, where either has much common track with another."""
    shared = pd.DataFrame(
        {"old": old.of_row[match.old], "new": new.of_row[match.new], "metres": match.metres}
    )
    shared = shared.groupby(["old", "new"], as_index=False)[["metres"]].sum()
    alike = np.ones(len(shared), dtype=np.bool_)
    for side in ("old", "new"):
        metres = shared.groupby(side)["metres"]
        alike &= (metres.transform("max") >= _ALIKE_SHARE * metres.transform("sum")).to_numpy()
    return shared["metres"].to_numpy()[~alike]


def _length(metres: Floats) -> Text:
    return kilometres(float(metres.sum()) / 1000)
