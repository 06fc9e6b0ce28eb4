"""Keeps what was read from the national files, so that the next place need not read them again."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

from railrisk.core.cache import BoundedCache

Result = TypeVar("Result")
_checksums: ContextVar[dict[Path, str] | None] = ContextVar("checksums", default=None)
# Two entries for each file of a download: its cells, and its checked table.
_read: BoundedCache[Any] = BoundedCache(size=24)


@contextmanager
def keeping(checksums: dict[Path, str]) -> Iterator[None]:
    """Keeps what is read from these files, so that each is read once for each checksum.

    This holds within the `with` block. A command keeps no files.
    """
    token = _checksums.set(checksums)
    try:
        yield
    finally:
        _checksums.reset(token)


def is_kept(file: object) -> bool:
    return isinstance(file, Path) and file in (_checksums.get() or {})


def kept(file: Any, step: Hashable, read: Callable[[], Result]) -> Result:
    """The result of `read`, which must depend on the file and the step alone."""
    if not is_kept(file):
        return read()
    result: Result = _read.get((file.name, (_checksums.get() or {})[file], step), read)
    return result
