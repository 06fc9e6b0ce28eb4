"""Takes a few files out of a large zip archive on a server, without fetching the rest."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from railrisk.core.text import say
from railrisk.download.faults import CUT_OFF, DownloadError
from railrisk.files.archives import SHAPEFILE_COMPANIONS
from railrisk.files.inputs import base_name

if TYPE_CHECKING:
    from railrisk.download.client import Client

# More than a member's local header, and than the records at the end of an archive.
_SLACK = 1 << 17
_SUFFIXES = (".shp", *SHAPEFILE_COMPANIONS, ".gpkg", ".geojson", ".csv")


class _RemoteFile(io.RawIOBase):
    """A file on a server, of which one part at a time is held."""

    def __init__(self, client: "Client", address: str) -> None:
        self._client, self._address = client, address
        self._position = 0
        self.fetch(0, 1)

    def fetch(self, start: int, size: int) -> None:
        self._part, whole = self._client.part(self._address, start, size)
        if whole is None:
            raise DownloadError(say("The server does not send parts of a file."))
        self._start, self._size = start, whole

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = max(0, offset + (0, self._position, self._size)[whence])
        return self._position

    def read(self, size: int = -1) -> bytes:
        start = self._position
        stop = self._size if size < 0 else min(start + size, self._size)
        if stop <= start:
            return b""
        if start < self._start or stop > self._start + len(self._part):
            # An archive's table of contents is read from its end backwards.
            first = max(0, min(start, self._size - _SLACK))
            self.fetch(first, max(stop - first, _SLACK))
        self._position = stop
        return self._part[start - self._start : stop - self._start]


def find_members(client: "Client", address: str, name: str) -> None:
    """Raises DownloadError unless the archive has files whose names end in `name`."""
    with _opened(_RemoteFile(client, address)) as archive:
        _named(archive, name)


def save_members(client: "Client", address: str, name: str, target: Path) -> None:
    """Writes an archive of those files alone. zipfile checks each against its checksum."""
    remote = _RemoteFile(client, address)
    with _opened(remote) as archive, zipfile.ZipFile(target, "w") as small:
        for member in _named(archive, name):
            remote.fetch(member.header_offset, member.compress_size + _SLACK)
            # Without the path, which has backslashes at swisstopo.
            entry = zipfile.ZipInfo(base_name(member.filename), member.date_time)
            small.writestr(entry, archive.read(member), zipfile.ZIP_DEFLATED, 1)


@contextmanager
def _opened(remote: _RemoteFile) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(remote) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise DownloadError(CUT_OFF) from error


def _named(archive: zipfile.ZipFile, name: str) -> list[zipfile.ZipInfo]:
    endings = tuple(name.lower() + suffix for suffix in _SUFFIXES)
    found = [m for m in archive.infolist() if m.filename.lower().endswith(endings)]
    if not found:
        raise DownloadError(say("The archive holds no file {name}.", name=name), gone=True)
    return found
