"""Before and after, for people, surface water and groundwater: of measures, or of editions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from railrisk.analysis.refusals import as_one_error, refusal_warnings, refusals
from railrisk.core.formatting import kilometres
from railrisk.core.messages import info
from railrisk.core.text import Text, joined, plural, say
from railrisk.screening.coverage import COMPLETE, input_labels, inputs_in, to_supply
from railrisk.screening.criteria import (
    ACCEPTABLE_IF,
    NO_DATA,
    NOT_ASSESSED,
    OUTSIDE,
    Indicator,
)
from railrisk.screening.explanation import OUTSIDE_METHOD_TEXT
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.range_messages import topics_of
from railrisk.screening.verdicts import RISK_LABELS, ratio_text, status_label
from railrisk.study.model import Study
from railrisk.study.results.screening import screening_result
from railrisk.tables.marks import names_in
from railrisk.tables.provenance import Provenance

# What becomes of a rating. It is undecided where it differs, but data are lacking to tell how.
SAME, BETTER, WORSE, UNDECIDED = "same", "better", "worse", "undecided"
# Less than this is rounding.
_LEAST_CHANGE = 1e-9


@dataclass(frozen=True, eq=False)
class Change:
    """One indicator before and after. `names` says what the two are."""

    before: IndicatorResult
    after: IndicatorResult
    names: tuple[Text, Text]

    @property
    def sides(self) -> dict[str, IndicatorResult]:
        return {"before": self.before, "after": self.after}

    @property
    def provenance(self) -> Provenance:
        return Provenance.merged([self.after.provenance, self.before.provenance])

    @cached_property
    def segments(self) -> pd.DataFrame:
        columns = {
            f"{name}_{side}": result.segments[name]
            for names in (
                ("rating", "ratio"),
                ("coverage", "lacks"),
                ("rating_high", "ratio_high", "depends_on"),
            )
            for side, result in self.sides.items()
            for name in names
        }
        return self.after.segments[["segment", "name", "line", "length_m"]].assign(**columns)

    @cached_property
    def outcomes(self) -> "pd.Series[str]":
        """How each segment's rating changes.

        A lower bound that falls does not show it to be better.
        """
        table = self.segments
        before, after = table["rating_before"], table["rating_after"]
        rated = (before != NOT_ASSESSED) & (after != NOT_ASSESSED)
        better = rated & (after < before) & (table["coverage_after"] == COMPLETE)
        cases = [after == before, better, rated & (after > before)]
        return pd.Series(np.select(cases, [SAME, BETTER, WORSE], UNDECIDED), table.index)

    @cached_property
    def changed(self) -> pd.DataFrame:
        """The segments whose ratio or rating moves, the worst first."""
        before, after = self.segments["ratio_before"], self.segments["ratio_after"]
        same = np.isclose(before, after, rtol=_LEAST_CHANGE, atol=0, equal_nan=True)
        moved = self.segments[~same | (self.outcomes != SAME)]
        return moved.sort_values("ratio_after", ascending=False, kind="stable")

    @property
    def sentence(self) -> Text:
        """The change on the whole network, in words."""
        before, after = (side.segments["status"] == ACCEPTABLE_IF for side in self.sides.values())
        metres = self.segments["length_m"][after & ~before].sum()
        return joined([self._on_ratings, now_conditional(metres)])

    @property
    def _on_ratings(self) -> Text:
        if self.changed.empty and self.after.coverage.lacks():
            return say("No ratio changes, as far as the data show.")
        if self.changed.empty:
            return say("Every segment keeps its ratio.")
        moved = plural(
            "Across the network, {count} segment changes.",
            "Across the network, {count:,} segments change.",
            len(self.changed),
        )
        metres = self.segments["length_m"].groupby(self.outcomes).sum()
        outcomes = [
            _outcome_on(outcome, kilometres(metres[outcome] / 1000))
            for outcome in (BETTER, WORSE, UNDECIDED)
            if outcome in metres
        ]
        if outcomes:
            return joined([moved, *outcomes, self._condition(self.segments.index)])
        if (self.changed["lacks_after"] != "").any():
            return joined([moved, say("Lacking data leave open whether a rating changes.")])
        return joined([moved, say("No rating changes.")])

    def _condition(self, positions: pd.Index) -> Text:
        """The assumptions that could undo a better rating at these segments; empty if none."""
        table = self.segments.loc[positions]
        could_undo = table["rating_high_after"] >= table["rating_before"]
        cells = table["depends_on_after"][(self.outcomes[positions] == BETTER) & could_undo]
        if cells.empty:
            return joined([])
        return say(
            "The better rating holds only if the assumptions about {inputs} are right.",
            inputs=topics_of(names_in("|".join(cells.unique()))),
        )

    def sentence_for(self, segment: str) -> Text:
        position = self.after.segmentation.position(segment)
        before, after = self.before.row(segment), self.after.row(segment)
        if after["status"] == OUTSIDE:
            return OUTSIDE_METHOD_TEXT
        risk, lacks = RISK_LABELS[self.after.indicator], inputs_in(after["lacks"])
        if before["status"] == after["status"] == NO_DATA:
            unknown = say(
                "{risk}: not assessed here, as data are lacking ({inputs}).",
                risk=risk,
                inputs=input_labels(lacks),
            )
            return joined([unknown, to_supply(lacks)])
        was, now = (status_label(row["status"], row["lacks"]) for row in (before, after))
        if (before["status"], before["lacks"]) == (after["status"], after["lacks"]):
            rating = say("{risk}: the rating here stays “{now}”.", risk=risk, now=now)
        else:
            rating = say(
                "{risk}: the rating here was “{was}” and is now “{now}”.",
                risk=risk,
                was=was,
                now=now,
            )
        if self.outcomes[position] == UNDECIDED:
            return joined([rating, say("Lacking data leave open whether it is better or worse.")])
        first, second = (
            ratio_text(row["ratio"], self.after.criteria, row["lacks"]) for row in (before, after)
        )
        if position not in self.changed.index:
            ratio = say("The ratio stays {ratio}.", ratio=second)
        elif first == second:
            ratio = say("The ratio changes slightly, at about {ratio}.", ratio=second)
        elif after["ratio"] < before["ratio"]:
            ratio = say("The ratio falls from {first} to {second}.", first=first, second=second)
        else:
            ratio = say("The ratio rises from {first} to {second}.", first=first, second=second)
        return joined([rating, ratio, self._condition(pd.Index([position]))])


@dataclass(frozen=True, eq=False)
class Comparison:
    """The changes of the indicators that the data allow.

    The messages say why any other is left out.
    """

    changes: Mapping[Indicator, Change]
    provenance: Provenance

    @property
    def table(self) -> pd.DataFrame:
        """A row per indicator and segment: rating, ratio, coverage and lacks, before and after."""
        parts = {name: change.segments for name, change in self.changes.items()}
        return pd.concat(parts, names=["indicator"]).reset_index(level=0).reset_index(drop=True)

    @property
    def km_per_rating(self) -> pd.DataFrame:
        """indicator, rating, km_before and km_after, and how much of each is for lack of data."""
        parts = {name: _km_table(change) for name, change in self.changes.items()}
        return pd.concat(parts, names=["indicator", "rating"]).reset_index()


def compare_measures(study: Study) -> Comparison:
    """Compares the study without and with its enabled measures. The sliders apply to both."""
    names = say("Without measures"), say("With measures")
    return _compare(study.without_measures(), study, names)


def compare_editions(study: Study, other: int) -> Comparison:
    """The edition `other` as before, the study's as after. Sliders and measures apply to both."""
    before = replace(study, settings=study.settings.with_edition(other))
    first, second = (say("Edition {year}", year=s.settings.edition) for s in (before, study))
    return _compare(before, study, (first, second))


def _compare(earlier: Study, later: Study, names: tuple[Text, Text]) -> Comparison:
    before, after = screening_result(earlier), screening_result(later)
    changes = {
        name: Change(before.rated[name], result, names)
        for name, result in after.rated.items()
        if name in before.rated
    }
    if not changes:
        raise as_one_error(refusals(before, after))
    sides = say("Before: “{before}”. After: “{after}”.", before=names[0], after=names[1])
    messages = [info("compared", sides), *refusal_warnings(before), *refusal_warnings(after)]
    provenance = Provenance.merged([after.provenance, before.provenance])
    return Comparison(changes, provenance.with_messages(messages))


def _km_table(change: Change) -> pd.DataFrame:
    """The kilometres per rating, before and after.

    What is not assessed and does not lack data is tunnel or yard.
    """
    sides = change.sides.items()
    km = {f"km_{name}": side.km_per_rating for name, side in sides}
    no_data = {
        f"km_no_data_{name}": dict.fromkeys(side.km_per_rating, 0.0)
        | {NOT_ASSESSED: side.km_per_status[NO_DATA]}
        for name, side in sides
    }
    return pd.DataFrame(km | no_data)


def now_conditional(metres: float) -> str:
    """The sentence on the length that has become "acceptable if", if there is any."""
    text = say(
        "On {length} the risk is now acceptable only if the assumptions hold.",
        length=kilometres(metres / 1000),
    )
    return text if metres else ""


def _outcome_on(outcome: str, length: str) -> Text:
    return {
        BETTER: say("The rating gets better on {length}.", length=length),
        WORSE: say("The rating gets worse on {length}.", length=length),
        UNDECIDED: say(
            "On {length} the rating differs, but counts as neither better nor worse, since data "
            "are lacking.",
            length=length,
        ),
    }[outcome]
