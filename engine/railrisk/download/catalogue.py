"""Which data sets there are, where they lie, and whom to credit."""

import difflib
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from railrisk.core.errors import InputError, Problem
from railrisk.core.resources import DATA_DIR
from railrisk.core.text import Text, joined, listed, say
from railrisk.files.inputs import InputFile
from railrisk.prepare.inputs import KINDS

CATALOGUE_VARIABLE = "RAILRISK_CATALOGUE"
SHIPPED = DATA_DIR / "catalogue.toml"
OSM, TERRAIN, LATEST = "osm", "terrain", "latest"
# The inputs that are requested for one area, which their publishers thus learn.
LOCAL = (OSM, TERRAIN)
# The inputs that only refine a result, and what follows without each.
REFINING = {
    "platforms": say("Passengers are spread along the line at each station."),
    "tunnels": say("Tunnels are assessed as open line."),
    "federal_lines": say("Lines that SBB's file lacks are missing."),
    "boundaries": say("Cantons and municipalities are not named."),
    OSM: say("Switches, speeds, waters and roads are not taken from the map."),
}
LABELS = {kind: about.label for kind, about in KINDS.items()} | {TERRAIN: say("Terrain")}
_SUFFIXES = {
    **{name: name for name in ("csv", "geojson", "json", "parquet", "xlsx", "gpkg", "zip")},
    "geotiff": "tif",
}


@dataclass(frozen=True)
class DataSet:
    """One source of the input `kind`. docs/download.md explains the fields of a catalogue.

    `query` is none of them: it is what Overpass is asked for one area.
    """

    kind: str
    address: str
    format: str
    year: int | str
    credit: str
    terms: str
    service: str = "file"
    asset: str = ""
    member: str = ""
    columns: str = ""
    sha256: str = ""
    query: str = ""

    @property
    def label(self) -> Text:
        return LABELS[self.kind]

    @property
    def host(self) -> str:
        return host_of(self.address)

    @property
    def file_name(self) -> str:
        return f"{self.kind}.{_SUFFIXES[self.format]}"

    @property
    def cache_key(self) -> str:
        """The key in the cache, made of all that decides which file this source gives."""
        chosen = (self.asset, self.year) if self.service == "stac" else ()
        return " ".join(map(str, (self.address, *chosen, self.member or self.query))).strip()


# Each input's sources, in the order in which they are tried.
Catalogue = Mapping[str, tuple[DataSet, ...]]


def public_address(address: str) -> str:
    """The address without a password or key, since it goes into reports."""
    return re.sub(r"(?<=//)[^/]*@|(?<=[?&])apikey=[^&]*&?", "", address).rstrip("?&")


def host_of(address: str) -> str:
    """The host of a web address, or empty text for any other address."""
    try:
        parts = urlsplit(address)
        return (parts.hostname or "") if parts.scheme in ("http", "https") else ""
    except ValueError:
        return ""


def read_catalogue(path: str | Path | None = None) -> Catalogue:
    """Reads the given catalogue, else the one that the environment names, else the shipped one."""
    file = InputFile.of(path or os.environ.get(CATALOGUE_VARIABLE) or SHIPPED)
    remedy = say("Start from a copy of {file}.", file=SHIPPED)
    try:
        tables = tomllib.loads(file.read().decode("utf-8-sig"))
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        message = say("The catalogue is not a TOML file in UTF-8: {reason}.", reason=error)
        raise file.error(message, remedy) from error
    listed_for = {
        kind: entry if isinstance(entry, list) and entry else [entry]
        for kind, entry in tables.items()
    }
    faults = [
        joined([f"[{kind}]" if len(sources) == 1 else f"[{kind} {number}]", fault])
        for kind, sources in listed_for.items()
        for number, table in enumerate(sources, 1)
        for fault in _faults(kind, table)
    ]
    if not tables:
        faults = [say("The catalogue lists no data set.")]
    if faults:
        raise InputError(Problem(fault, "", file.name) for fault in faults)
    return {
        kind: tuple(DataSet(kind, **table) for table in sources)
        for kind, sources in listed_for.items()
    }


def _faults(kind: str, table: Any) -> Iterator[Text]:
    if kind not in LABELS or not isinstance(table, dict):
        near = difflib.get_close_matches(kind, LABELS) or LABELS
        yield say("This is not a data set. Name it {names}.", names=listed(near, either=True))
        return
    known = {field.name: field.default is MISSING for field in fields(DataSet)[1:-1]}
    for name in table.keys() - known.keys():
        yield say("There is no field '{name}'. Use {names}.", name=name, names=listed(known))
    required = [name for name in known if known[name]]
    required += ["asset"] if table.get("service") == "stac" else []
    if absent := [name for name in required if table.get(name, "") == ""]:
        yield say("Add these fields: {names}.", names=", ".join(absent))
        return
    if others := [n for n, value in table.items() if n != "year" and not isinstance(value, str)]:
        yield say("Put these fields in quotation marks: {names}.", names=", ".join(others))
        return
    if not host_of(table["address"]):
        yield say("The address must begin with https:// or http:// and name a host.")
    if table["year"] != LATEST and type(table["year"]) is not int:
        yield say('The year must be a number, or "latest".')
    choices = {"format": list(_SUFFIXES), "service": ["file", "opendatasoft", "stac"]}
    if "member" in table:
        choices["format"] = ["zip"]
    if kind == OSM:
        choices = {"format": ["json"], "service": ["overpass", "file"]}
    if kind == TERRAIN:
        choices = {"format": ["geotiff"], "service": ["stac"]}
    for name, words in choices.items():
        if table.get(name, "file") not in words:
            yield say("Set {name} to {words}.", name=name, words=listed(words, either=True))
