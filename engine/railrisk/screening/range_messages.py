"""What a reader must know about the range of a rating. Only what could change one is a warning."""

from collections.abc import Iterable, Iterator

import numpy as np

from railrisk.core.arrays import Bools
from railrisk.core.formatting import kilometres
from railrisk.core.messages import Message, assumption, at_level, warning
from railrisk.core.text import Text, joined, listed, say
from railrisk.screening.coverage import INPUT_LABELS, to_supply
from railrisk.screening.criteria import INDICATOR_LABELS, RATING_LABELS, RATINGS
from railrisk.screening.ranges import Ranges
from railrisk.screening.segments import segment_titles
from railrisk.tables.schemas.worst_ends import TOPICS

RESTS_ON_ASSUMPTIONS = "rests_on_assumptions"
_NAMED = 3


def topics_of(names: Iterable[str], most: int | None = _NAMED) -> Text:
    """The inputs of a cell of `depends_on` within a sentence, the rings of a group as one.

    >>> topics_of(["jobs_50", "jobs_250", "speed_kmh"])
    'jobs and speed'
    """
    topics = list(dict.fromkeys(TOPICS[name] for name in names))
    if most is not None and len(topics) > most:
        return say("{inputs} and others", inputs=joined(topics[:most], ", "))
    return listed(topics)


def range_messages(ranges: Ranges, code: str = RESTS_ON_ASSUMPTIONS) -> list[Message]:
    """The messages on each lacking input, then under `code` on the assumptions that matter."""
    return [*_on_lacking(ranges), *_on_assumptions(ranges, code)]


def strongest_first(messages: Iterable[Message]) -> list[Message]:
    """The warnings: those on lacking data, then on assumptions that matter, then the rest."""

    def rank(message: Message) -> int:
        if message.code.startswith("lacks_"):
            return 0
        return 1 if message.code.startswith((RESTS_ON_ASSUMPTIONS, "acceptable_by_")) else 2

    return sorted(at_level(messages, "warning"), key=rank)


def _on_lacking(ranges: Ranges) -> Iterator[Message]:
    segments, risk = ranges.segments, INDICATOR_LABELS[ranges.criteria.indicator]
    length_m = segments.network.numbers("length_m")
    for word in ranges.coverage.lacks():
        rows = ranges.coverage.lacking[word]
        own = [name for name, doubt in ranges.doubts.items() if doubt.input.lacks == word]
        matters = rows & _has_effect(ranges, own)
        at_stake = ranges.could_worsen.segments & (segments.sum(matters) > 0)
        values = {"risk": risk, "input": INPUT_LABELS[word]}
        length = kilometres(length_m[rows].sum() / 1000)
        # Where nothing is rated, as for a capacity, any gap may matter.
        unrated = np.isnan(ranges.standing.subelements) & rows
        if at_stake.any() or unrated.any():
            place = _worst_place(ranges, at_stake | (segments.sum(unrated) > 0))
            found = say(
                "{risk}: data on {input} are lacking on {length}, for example at {place}. The "
                "rating there could be worse.",
                length=length,
                place=place,
                **values,
            )
            yield warning(f"lacks_{word}", joined([found, to_supply([word])]))
        else:
            found = say(
                "{risk}: data on {input} are lacking on {length}, but could change no segment's "
                "rating.",
                length=length,
                **values,
            )
            yield assumption(f"lacks_{word}", found)


def _on_assumptions(ranges: Ranges, code: str) -> Iterator[Message]:
    segments, criteria = ranges.segments, ranges.criteria
    rated = ranges.could_worsen.segments & ~ranges.withheld.segments
    strength = {
        name: segments.sum(own * ranges.doubts[name].assumed) * rated
        for name, own in ranges.strength.items()
    }
    resting = np.any([np.zeros_like(rated), *(own > 0 for own in strength.values())], axis=0)
    if not resting.any():
        return
    names = sorted((n for n in strength if strength[n].any()), key=lambda n: -strength[n].max())
    highest = int(criteria.rating_codes(ranges.high.segments[resting].max()))
    text = say(
        "{risk}: on {length} the rating rests on assumptions about {inputs}. If they are wrong, "
        "{place} could be rated “{rating}”.",
        risk=INDICATOR_LABELS[criteria.indicator],
        length=kilometres(segments.length_m[resting].sum() / 1000),
        inputs=topics_of(names),
        place=_worst_place(ranges, resting),
        rating=RATING_LABELS[RATINGS[highest]],
    )
    yield warning(code, text)


def _has_effect(ranges: Ranges, names: Iterable[str]) -> Bools:
    nowhere = np.zeros(len(ranges.segments.of_row), dtype=np.bool_)
    effects = (ranges.strength[name] > 0 for name in names if name in ranges.strength)
    rows: Bools = np.any([nowhere, *effects], axis=0)
    return rows


def _worst_place(ranges: Ranges, among: Bools) -> str:
    """The title of the segment with the highest ratio at worst, and then as it stands."""
    at = np.flatnonzero(among)
    worst = at[np.lexsort((-ranges.standing.segments[at], -ranges.high.segments[at]))[0]]
    return str(segment_titles(ranges.segments.table.iloc[[worst]]).iloc[0])
