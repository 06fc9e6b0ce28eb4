"""Tells data from an error page, and a whole file from a part."""

import json
from functools import lru_cache
from pathlib import Path
from typing import Any

from railrisk.core.errors import InputError
from railrisk.core.text import say
from railrisk.download.faults import CUT_OFF, NO_DATA, DownloadError
from railrisk.files import LAYER_FORMATS, open_raster, read_table
from railrisk.files.formats import DataFile, identify
from railrisk.files.inputs import file_checksum
from railrisk.files.layers import layer_names, layer_of


def checksum(path: Path) -> str:
    """The file's checksum.

    It is kept while the file stays as it is, since a page asks at each click.
    """
    about = path.stat()
    return _checksum(path, (about.st_ino, about.st_size, about.st_mtime_ns, about.st_ctime_ns))


@lru_cache(maxsize=64)
def _checksum(path: Path, state: tuple[int, ...]) -> str:
    return file_checksum(path)


def check_file(
    path: Path, format: str, transfer_whole: bool, sha256: str = "", rows: int | None = None
) -> None:
    """Raises DownloadError unless the file is whole and of the right format.

    `sha256` and `rows` are what the publisher says of it.
    """
    try:
        data = identify(path)
    except InputError as error:
        raise DownloadError(NO_DATA, may_pass=True) from error
    with path.open("rb") as stream:
        zipped = stream.read(2) == b"PK"
    if not (zipped if format == "zip" else data.format == format):
        raise DownloadError(NO_DATA, may_pass=True)
    if sha256 and checksum(path) != sha256.lower():
        raise DownloadError(say("The file does not match its published checksum."), may_pass=True)
    try:
        count = _count(path, data)
    except InputError as error:
        raise DownloadError(CUT_OFF, may_pass=True) from error
    if not count:
        raise DownloadError(NO_DATA, may_pass=True)
    if rows is not None and count < rows:
        reason = say(
            "The file arrives cut off, with {count:,} of {rows:,} rows.", count=count, rows=rows
        )
        raise DownloadError(reason, may_pass=True)
    # Other formats cannot be read without their end, but a CSV file can stop after any row.
    if format == "csv" and not (transfer_whole or sha256 or rows is not None):
        raise DownloadError(
            say("The server does not tell the size of the file, which may thus be cut off.")
        )


def json_with(content: bytes, key: str, kind: type) -> dict[str, Any]:
    """A service's answer, which must have this key. Raises DownloadError."""
    try:
        answer = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise DownloadError(NO_DATA, may_pass=True) from error
    if not isinstance(answer, dict) or not isinstance(answer.get(key), kind):
        raise DownloadError(NO_DATA, may_pass=True)
    return answer


def _count(path: Path, data: DataFile) -> int:
    """Reads it all. A single column is a text and no table of places, and counts as empty."""
    if data.format == "geotiff":
        with open_raster(path) as raster:
            return sum(
                len(raster.dataset.read(1, window=w)) for _, w in raster.dataset.block_windows()
            )
    if data.format in LAYER_FORMATS:
        layers: list[str | None] = [*layer_names(data)] or [None]
        return sum(len(layer_of(data, layer, keep_empty=True).geometries) for layer in layers)
    kept: list[str] = []

    def first_two(header: str) -> bool:
        """A hectare grid has hundreds of columns, which would fill the memory."""
        if len(kept) < 2:
            kept.append(header)
        return header in kept

    rows, columns = read_table(data, keep=first_two).frame.shape
    return rows if columns > 1 else 0
