"""Asks each source for a few bytes, to see whether it still answers as the catalogue expects."""

import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass

from railrisk.core.text import Text, say
from railrisk.download.catalogue import TERRAIN, Catalogue, DataSet
from railrisk.download.client import Client
from railrisk.download.faults import NO_DATA, DownloadError
from railrisk.download.members import find_members
from railrisk.download.national import first_record, newest_file
from railrisk.download.overpass import PROBE_QUERY
from railrisk.download.stac import assets_of

# Enough for the header of the jobs, which have over 600 columns.
_HEAD_BYTES = 1 << 15
_BEGINNINGS = {
    "geojson": (b"{",),
    "json": (b"{", b"["),
    "parquet": (b"PAR1",),
    "xlsx": (b"PK",),
    "zip": (b"PK",),
    "gpkg": (b"SQLite",),
    "geotiff": (b"II", b"MM"),
}


@dataclass(frozen=True)
class Probe:
    """The outcome of testing one source.

    `year` is the one that the source gives today. Without a `fault` it is as expected.
    """

    source: DataSet
    year: int | str
    fault: Text | None = None


def probe_all(catalogue: Catalogue) -> list[Probe]:
    """Tests all sources at once, so that a silent server costs its time-out only once."""
    sources = [source for of_input in catalogue.values() for source in of_input]
    with ThreadPoolExecutor(len(sources)) as pool:
        return list(pool.map(_probe, sources))


def _probe(source: DataSet) -> Probe:
    try:
        with closing(Client(quick=True)) as client:
            if source.kind == TERRAIN:
                _probe_tiles(client, source)
                return Probe(source, source.year)
            file = newest_file(client, source)
            _probe_file(client, file)
            return Probe(source, file.year)
    except DownloadError as error:
        return Probe(source, source.year, error.reason)


def _probe_tiles(client: Client, source: DataSet) -> None:
    """Tests a source of tiles by only the first page of its list, which covers the country."""
    page = {"features": client.json(source.address, "features", list)["features"]}
    if not assets_of(source, source.address, lambda _: page):
        raise DownloadError(NO_DATA)


def _probe_file(client: Client, file: DataSet) -> None:
    if file.member:
        find_members(client, file.address, file.member)
    elif file.service == "overpass":
        client.json(file.address, "elements", list, PROBE_QUERY)
    elif file.service == "opendatasoft":
        rows = first_record(client, file).get("results")
        if not (isinstance(rows, list) and rows and isinstance(rows[0], dict)):
            raise DownloadError(NO_DATA)
        _expect_columns(file, rows[0])
    else:
        head = client.part(file.address, 0, _HEAD_BYTES)[0].removeprefix(b"\xef\xbb\xbf").lstrip()
        if file.format != "csv":
            if not head.startswith(_BEGINNINGS[file.format]):
                raise DownloadError(NO_DATA)
            return
        header = re.split(r"[;,\t]", head.partition(b"\n")[0].decode(errors="replace"))
        if len(header) < 2 or head.startswith((b"<", b"{")):
            raise DownloadError(NO_DATA)
        _expect_columns(file, header)


def _expect_columns(file: DataSet, found: Iterable[str]) -> None:
    present = {name.strip('"\r ').lower() for name in found}
    expected = file.columns.replace(",", " ").split()
    if absent := [name for name in expected if name.lower() not in present]:
        raise DownloadError(say("These columns are missing: {names}.", names=", ".join(absent)))
