"""Distances along the track.

A state is a sub-element with a direction of travel: 2 × element along its tangent, and one more
against it. A walk yields the distance at which a train passes each centre.
"""

import heapq
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from railrisk.core.arrays import Floats, Ints

# More than any offset from a centre, so that turning round never shortens a way.
_REVERSAL_M = 1500.0
# A way along the track can be shorter than the straight line, by the steps from a point to its
# track and between merged tracks, but never by this much.
SLACK_M = 3000.0


class Links(dict[int, list[tuple[int, float]]]):
    """For each state, the states that follow it and the metres to them.

    Those along a run are made when first asked for, since a town needs few of a country's.
    """

    def __init__(self, to_next_m: Floats) -> None:
        """`to_next_m` runs from each centre but the last to the next; it is NaN at a run's end."""
        ends = np.pad(to_next_m, 1, constant_values=np.nan)
        self._ahead_m = np.column_stack([ends[1:], ends[:-1]]).ravel()

    def __missing__(self, state: int) -> list[tuple[int, float]]:
        metres = self._ahead_m.item(state)
        self[state] = [] if math.isnan(metres) else [(state + 2 * heading(state), metres)]
        return self[state]

    def dead_ends(self) -> Ints:
        ends = np.flatnonzero(np.isnan(self._ahead_m)).tolist()
        return np.array([state for state in ends if not self[state]], np.intp)


class Position(NamedTuple):
    """`offset` metres from a sub-element's centre, along its tangent."""

    element: int
    offset: float
    beyond_end: bool = False


class Passage(NamedTuple):
    distance: float
    state: int
    previous: int
    origin: int


# A passage as a plain tuple, which is much quicker to make.
_Step = tuple[float, int, int, int]


@dataclass(frozen=True)
class Route:
    """The states whose centres lie between the two ends, and their distances from the first."""

    states: list[int]
    distances: list[float]
    length: float

    @property
    def elements(self) -> list[int]:
        return [state // 2 for state in self.states]


def heading(state: int) -> int:
    return -1 if state % 2 else 1


def walk(
    links: Links, origins: Iterable[Position], limit_m: float, may_reverse: bool = False
) -> Iterator[Passage]:
    """Each state within reach of any origin, once, nearest first.

    A centre that lies behind the origin has a negative distance.
    """
    return map(Passage._make, _walk(links, origins, limit_m, may_reverse))


def _walk(
    links: Links, origins: Iterable[Position], limit_m: float, may_reverse: bool
) -> Iterator[_Step]:
    queue = [
        (-heading(state) * origin.offset, state, -1, index)
        for index, origin in enumerate(origins)
        for state in (2 * origin.element, 2 * origin.element + 1)
        if not (origin.beyond_end and heading(state) * origin.offset > 0)
    ]
    heapq.heapify(queue)
    seen = set()
    while queue:
        distance, state, _, origin = step = heapq.heappop(queue)
        if distance > limit_m:
            return
        if state in seen:
            continue
        seen.add(state)
        yield step
        for following, metres in links[state]:
            heapq.heappush(queue, (distance + metres, following, state, origin))
        if may_reverse and state ^ 1 not in seen:
            heapq.heappush(queue, (distance + _REVERSAL_M, state ^ 1, state, origin))


def elements_within(links: Links, origin: Position, limit_m: float) -> set[int]:
    return {
        passage.state // 2 for passage in walk(links, [origin], limit_m) if passage.distance >= 0
    }


def shortest_route(links: Links, start: Position, end: Position, limit_m: float) -> Route | None:
    steps: dict[int, _Step] = {}
    for step in _walk(links, [start], limit_m + _REVERSAL_M, may_reverse=True):
        _, state, _, _ = step
        steps[state] = step
        if state // 2 != end.element:
            continue
        passage = Passage._make(step)
        length = passage.distance + heading(passage.state) * end.offset
        if length < 0:
            continue
        way = [passage]
        while way[-1].previous >= 0:
            way.append(Passage._make(steps[way[-1].previous]))
        # Only the first centre can lie before the start, and only the last one beyond the end.
        passed = way[::-1][way[-1].distance < 0 : len(way) - (passage.distance >= length)]
        return Route(
            [passage.state for passage in passed], [passage.distance for passage in passed], length
        )
    return None
