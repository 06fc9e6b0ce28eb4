"""Drafts on disk: a folder for each browser, a small record for each tab, and the parts that
records share, each named by its checksum."""

import contextlib
import hashlib
import json
import os
import re
import tempfile
import threading
import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from railrisk.files.inputs import MB

KEPT_DAYS = 30
MOST_DRAFTS = 20

_RECORD, _PART, _UNFINISHED = ".draft", ".part", ".unfinished"
# Half a SHA-256, since a path on Windows may have only 260 characters.
_CHECKSUM = re.compile("[0-9a-f]{32}")
# Each visitor has a thread, and one must not clear away a part whose record is still to come.
_lock = threading.RLock()


class NoRoomError(Exception):
    """The draft would pass a limit of size."""


class DamagedDraftError(Exception):
    pass


@dataclass(frozen=True)
class DraftLimits:
    browser_bytes: int = 500 * MB
    total_bytes: int = 2000 * MB


@dataclass(frozen=True)
class Record:
    """The record of one draft, which has no `content` if it is damaged.

    `name` means something only in the folder of its browser.
    """

    name: str
    written: float
    content: dict[str, Any] | None
    unreadable: bool = False


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def default_root() -> Path:
    from platformdirs import user_state_path

    return user_state_path("railrisk", appauthor=False) / "drafts"


class DraftFolder:
    """The drafts of the browser that holds `token`. No name on disk gives the token away."""

    def __init__(self, root: Path, token: str, limits: DraftLimits | None = None) -> None:
        self._root, self._limits = root, limits or DraftLimits()
        self._folder = root / _file_name(token)

    def has(self, name: str) -> bool:
        return os.path.isfile(self._record_path(name))  # noqa: PTH113 - Path.is_file can raise

    def has_part(self, part: str) -> bool:
        return self._part_path(part).is_file()

    def record(self, name: str) -> Record | None:
        return _read_record(self._record_path(name)) if self.has(name) else None

    def records(self) -> list[Record]:
        """The records of this browser's drafts, the newest first."""
        return _records(self._folder)

    def part(self, part: str) -> bytes:
        path = self._part_path(part)
        try:
            content = path.read_bytes()
            if checksum(content) == part:
                return content
            # Or else later drafts would rely on it too.
            path.unlink()
        except OSError as error:
            raise DamagedDraftError from error
        raise DamagedDraftError

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Holds the lock around `has_part` and the `write` that relies on it."""
        with _lock:
            yield

    def write(
        self, name: str, content: Mapping[str, Any], parts: Mapping[str, bytes | None]
    ) -> None:
        """Writes the draft of this name.

        `parts` are all that the record needs, with None for those that the folder has.

        After OSError or NoRoomError, the earlier draft of that name is as it was.
        """
        text = json.dumps({**content, "parts": sorted(parts)}).encode()
        new = {part: data for part, data in parts.items() if data is not None}
        with _lock:
            grows = bool(new) or not self.has(name)
            try:
                if grows:
                    self._make_room(name, parts, len(text) + sum(map(len, new.values())))
                self._root.mkdir(0o700, parents=True, exist_ok=True)
                self._folder.mkdir(0o700, exist_ok=True)
                for part, data in new.items():
                    _write_whole(self._part_path(part), data)
                _write_whole(self._record_path(name), checksum(text).encode() + b"\n" + text)
            finally:
                _drop_unused_parts(self._folder)

    def delete(self, name: str) -> None:
        with _lock:
            self._record_path(name).unlink(missing_ok=True)
            _drop_unused_parts(self._folder)

    def _make_room(self, name: str, parts: Collection[str], added: int) -> None:
        """Makes room at the cost of this browser's oldest drafts, never of another visitor's."""
        drop_expired(self._root)
        sizes = {path.stem: _size(path) for path in _files(self._folder, "*")}
        others = sum(map(_size, _files(self._root, "*/*"))) - sum(sizes.values())
        room = min(self._limits.browser_bytes, self._limits.total_bytes - others) - added

        def needed(records: list[Record]) -> int:
            files = {*parts, *(record.name for record in records), *_parts_of(records)}
            return sum(sizes.get(file, 0) for file in files)

        if needed([]) > room:
            raise NoRoomError
        earlier = [record for record in self.records() if record.name != name]
        while len(earlier) >= MOST_DRAFTS or needed(earlier) > room:
            self._record_path(earlier.pop().name).unlink(missing_ok=True)

    def _record_path(self, name: str) -> Path:
        return self._folder / (_checked(name) + _RECORD)

    def _part_path(self, part: str) -> Path:
        return self._folder / (_checked(part) + _PART)


def record_name(tab: str) -> str:
    return _file_name(tab)


def drop_expired(root: Path) -> None:
    """Removes the expired drafts of all browsers.

    It touches only files that drafts are made of, and never fails.
    """
    oldest = time.time() - KEPT_DAYS * 24 * 3600
    with _lock:
        for folder in _files(root, "*"):
            with contextlib.suppress(OSError):
                old = [path for path in _files(folder, "*") if path.stat().st_mtime < oldest]
                for path in old:
                    if path.suffix in (_RECORD, _UNFINISHED):
                        path.unlink()
                if old:
                    _drop_unused_parts(folder)


def _file_name(token: str) -> str:
    return checksum(token.encode(errors="replace"))


def _checked(name: str) -> str:
    if not _CHECKSUM.fullmatch(name):
        raise DamagedDraftError
    return name


def _files(folder: Path, pattern: str) -> list[Path]:
    try:
        return [path for path in folder.glob(pattern) if _CHECKSUM.match(path.name)]
    except OSError:
        return []


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0


def _records(folder: Path) -> list[Record]:
    records = map(_read_record, _files(folder, f"*{_RECORD}"))
    return sorted(records, key=lambda record: -record.written)


def _read_record(path: Path) -> Record:
    try:
        written = path.stat().st_mtime
        stated, _, text = path.read_bytes().partition(b"\n")
    except OSError:
        return Record(path.stem, time.time(), None, unreadable=True)
    whole = stated == checksum(text).encode()
    return Record(path.stem, written, json.loads(text) if whole else None)


def _parts_of(records: list[Record]) -> set[str]:
    return {part for record in records if record.content for part in record.content["parts"]}


def _drop_unused_parts(folder: Path) -> None:
    records = _records(folder)
    # A virus scanner may hold a record for a moment. It still needs its parts.
    if any(record.unreadable for record in records):
        return
    used = _parts_of(records)
    with contextlib.suppress(OSError):
        for path in _files(folder, f"*{_PART}"):
            if path.stem not in used:
                path.unlink()
        # Only an empty one goes.
        folder.rmdir()


def _write_whole(path: Path, content: bytes) -> None:
    """Writes all of the file or nothing, also when the power fails.

    mkstemp lets only the user read the file.
    """
    handle, unfinished = tempfile.mkstemp(_UNFINISHED, path.stem, path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(handle)
        Path(unfinished).replace(path)
    finally:
        Path(unfinished).unlink(missing_ok=True)
