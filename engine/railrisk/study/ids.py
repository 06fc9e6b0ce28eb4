"""Ids of measures and stretches. A thing keeps its id whatever it is renamed to."""

import hashlib
import secrets
from collections.abc import Callable, Iterable
from typing import Protocol, TypeVar

LONGEST_ID = 64
_BYTES = 6


class _Identified(Protocol):
    @property
    def id(self) -> str: ...


_Thing = TypeVar("_Thing", bound=_Identified)


def new_id() -> str:
    return secrets.token_hex(_BYTES)


def first_id(name: str) -> str:
    """The id of a thing that comes without one.

    It follows from the name, so that the same file or script gives the same study.
    """
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[: 2 * _BYTES]


def with_distinct_ids(
    things: Iterable[_Thing], with_id: Callable[[_Thing, str], _Thing]
) -> tuple[_Thing, ...]:
    """The same things, of which each that repeats an id gets another."""
    found: dict[str, _Thing] = {}
    for thing in things:
        free = thing.id
        while free in found:
            free = first_id(f"{free}{len(found)}")
        found[free] = thing if free == thing.id else with_id(thing, free)
    return tuple(found.values())
