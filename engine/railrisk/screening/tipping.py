"""The value of a doubtful input at which a segment's rating tips into the next."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from railrisk.core.formatting import spelt
from railrisk.core.text import Text, joined, say, say_in
from railrisk.screening.criteria import RATING_LABELS, RATINGS
from railrisk.screening.ranges import Ranges
from railrisk.tables.doubts import Variation
from railrisk.tables.marks import names_in
from railrisk.tables.schemas.worst_ends import Input

_DIGITS = 2
# The least value that is tried, and the most that a cell accepts.
_LEAST, _MOST = 1e-3, 1e12
_SWITCHES = {
    "none": say_in("tipping value", "there are no switches"),
    "few": say_in("tipping value", "there are no more than a few switches"),
}


@dataclass(frozen=True)
class Tipping:
    """The tipping value of one input: with the others as they stand, `rating` holds up to `value`.

    `value` is None for an input that is no number or class. `rating_at_worst` is the rating with
    this input alone at its worst end; it equals `rating` where it tips only together with others.
    """

    input: Input
    rating: str
    rating_at_worst: str
    value: float | str | None

    @property
    def tips_alone(self) -> bool:
        return self.rating_at_worst != self.rating

    @property
    def condition(self) -> Text:
        """What must be true for the rating to hold, as a clause."""
        wanted, value = self.input, self.value
        if isinstance(value, str):
            return _SWITCHES[value]
        if value is None:
            return say_in(
                "tipping value", "the assumption on the {input} holds", input=wanted.topic
            )
        if wanted.lacks == "tonnes":
            return say_in(
                "tipping value",
                "the {input} stay under {tonnes:,.12g} t a year",
                input=wanted.topic,
                tonnes=value,
            )
        amount = joined([spelt(value, ",.12g"), wanted.unit])
        if wanted.worst:
            return say_in(
                "tipping value", "“{input}” is at most {amount}", input=wanted.label, amount=amount
            )
        return say_in(
            "tipping value", "“{input}” is at least {amount}", input=wanted.label, amount=amount
        )

    @property
    def sentence(self) -> Text:
        if self.rating == RATINGS[0]:
            return say("Acceptable as long as {condition}.", condition=self.condition)
        return say(
            "No worse than “{rating}” as long as {condition}.",
            rating=RATING_LABELS[self.rating],
            condition=self.condition,
        )


def tipping_values(ranges: Ranges, segment: str, most: int | None = None) -> list[Tipping]:
    """The tipping values of the inputs in the segment's `depends_on`, or the `most` strongest."""
    at = ranges.segments.position(segment)
    names = names_in(ranges.depends_on.segments[at])[:most]
    return [tipping_of(ranges, segment, ranges.doubts[name].input) for name in names]


def tipping_of(ranges: Ranges, segment: str, wanted: Input) -> Tipping:
    """The segment's tipping value for one of the inputs in `ranges.doubts`."""
    block, criteria = ranges.segments.block_of(segment), ranges.criteria
    now = int(criteria.rating_codes(ranges.standing.segments[block.segments[0]]))

    def rating_with(value: float | str | bool) -> int:
        variation = Variation(((wanted.name, value),))
        return int(criteria.rating_codes(ranges.ratio_with(variation, block)))

    def holds(value: float | str) -> bool:
        return rating_with(value) <= now

    at_worst = max(rating_with(wanted.worst), now)
    value: float | str | None = None
    if at_worst > now and wanted.steps:
        value = next((step for step in wanted.steps[-2::-1] if holds(step)), None)
    elif at_worst > now and wanted.is_number and wanted.worst:
        value = _last_that_holds(holds, _LEAST, min(float(wanted.worst), _MOST))
    elif at_worst > now and wanted.is_number:
        value = _last_that_holds(holds, _MOST, _LEAST)
    return Tipping(wanted, RATINGS[now], RATINGS[at_worst], value)


def _last_that_holds(holds: Callable[[float], bool], good: float, bad: float) -> float:
    """The last figure of two digits from `good` to `bad` that holds, found by bisection.

    It is not rounded afterwards, so it holds when typed.

    >>> _last_that_holds(lambda tonnes: tonnes <= 837, 1e-3, 1e12)
    830.0
    """
    per_decade = 9 * 10 ** (_DIGITS - 1)

    def figure(step: int) -> float:
        decade, within = divmod(step, per_decade)
        return float(f"{10 ** (_DIGITS - 1) + within}e{decade - _DIGITS + 1}")

    def step_of(value: float) -> int:
        decade = math.floor(math.log10(value))
        return int(decade * per_decade + math.ceil((value / 10.0**decade - 1) * per_decade / 9))

    held, failed = step_of(good), step_of(bad)
    while abs(failed - held) > 1:
        middle = (held + failed) // 2
        held, failed = (middle, failed) if holds(figure(middle)) else (held, middle)
    return 0.0 if figure(held) <= _LEAST else figure(held)
