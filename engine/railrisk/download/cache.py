"""Files that were downloaded and checked, by their address."""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from railrisk.core.text import Text, say
from railrisk.download.checks import checksum
from railrisk.download.faults import NO_COPY, DownloadError

if TYPE_CHECKING:
    from railrisk.download.answer import Watch
    from railrisk.download.client import Check, Client

CACHE_VARIABLE = "RAILRISK_CACHE"
FRESH_DAYS = 30
# Whether to request what is absent or old, everything, or nothing.
Policy = Literal["as_needed", "refresh", "offline"]
_ENTRY = "entry.json"


@dataclass(frozen=True)
class Cached:
    """A file in the cache. `address` and `year` are those of the file that a list led to.

    `not_renewed` is why an old copy stands in for a new one.
    """

    path: Path
    sha256: str
    downloaded: date
    address: str = ""
    year: int | str = ""
    not_renewed: Text | None = None


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    own = os.environ.get(CACHE_VARIABLE)
    return Path(own) if own else user_cache_path("railrisk", appauthor=False) / "downloads"


def cached(key: str, name: str, sha256: str = "") -> Cached | None:
    """The copy in the cache, or None if there is none.

    It is also None where the copy has been damaged, or is not the one that `sha256` asks for.
    """
    folder = _folder(key)
    try:
        entry = json.loads((folder / _ENTRY).read_bytes())
        copy = _copy_of(folder / name, entry)
        intact = checksum(copy.path) == copy.sha256 == (sha256.lower() or copy.sha256)
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return copy if intact else None


def needs_request(copy: Cached | None, policy: Policy) -> bool:
    fresh = copy is not None and (date.today() - copy.downloaded).days < FRESH_DAYS
    return policy == "refresh" or (policy == "as_needed" and not fresh)


class Cache:
    """The downloaded files on this machine.

    Use it with `with`. It connects only when a file is needed.
    """

    def __init__(self, policy: Policy, watch: "Watch") -> None:
        self._policy, self._watch = policy, watch
        self._client: Client | None = None

    def __enter__(self) -> "Cache":
        return self

    def __exit__(self, *_: object) -> None:
        if self._client is not None:
            self._client.close()

    @property
    def client(self) -> "Client":
        from railrisk.download.client import Client

        self._client = self._client or Client(self._watch)
        return self._client

    def get(self, address: str, name: str, check: "Check", sha256: str = "") -> Cached:
        """A copy of the file, downloaded if need be.

        Raises DownloadError if there is neither a new file nor an old one.
        """
        copy = cached(address, name, sha256)
        if needs_request(copy, self._policy):
            try:
                return self.store(address, name, lambda new: self.client.save(address, new, check))
            except DownloadError as error:
                if copy is None:
                    raise
                return replace(copy, not_renewed=error.reason)
        if copy is None:
            raise DownloadError(NO_COPY)
        return copy

    def store(self, key: str, name: str, fetch: Callable[[Path], None], **about: object) -> Cached:
        """Keeps the file that `fetch` writes, with its `address` and `year` if they are given."""
        folder = _folder(key)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            # Beside the target, so that the file appears whole or not at all.
            with tempfile.TemporaryDirectory(prefix=".part-", dir=folder) as staging:
                fetch(new := Path(staging, name))
                entry = {"sha256": checksum(new), "downloaded": str(date.today()), **about}
                Path(staging, _ENTRY).write_text(json.dumps(entry))
                new.replace(folder / name)
                Path(staging, _ENTRY).replace(folder / _ENTRY)
        except OSError as error:
            raise DownloadError(
                say(
                    "The cache {folder} cannot be written: {reason}. {setting} names another.",
                    folder=cache_folder(),
                    reason=error.strerror or error,
                    setting=CACHE_VARIABLE,
                )
            ) from error
        return _copy_of(folder / name, entry)


def _copy_of(path: Path, entry: dict[str, Any]) -> Cached:
    day = date.fromisoformat(entry["downloaded"])
    return Cached(path, entry["sha256"], day, entry.get("address", ""), entry.get("year", ""))


def _folder(key: str) -> Path:
    return cache_folder() / hashlib.sha256(key.encode()).hexdigest()[:24]
