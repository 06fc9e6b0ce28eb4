"""Ids of measures and stretches. A thing keeps its id whatever it is renamed to."""

import hashlib
import secrets
from collections.abc import Iterable

LONGEST_ID = 64
_BYTES = 6


def new_id() -> str:
    return secrets.token_hex(_BYTES)


def first_id(name: str) -> str:
    """For a thing that comes without one, so that the same file or script gives the same study."""
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[: 2 * _BYTES]


def distinct_ids(ids: Iterable[str]) -> list[str]:
    """The same ids, but another one for each repeat.

    >>> distinct_ids(["a", "b", "a"]) == ["a", "b", first_id("a")]
    True
    """
    found: list[str] = []
    for own in ids:
        free = own
        while free in found:
            free = first_id(free)
        found.append(free)
    return found
