"""Tells a file's format from its content. Only the formats named here are ever opened."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from railrisk.files.archives import SHAPEFILE_COMPANIONS, gunzip, open_zip, unzip
from railrisk.files.inputs import FileSource, InputFile
from railrisk.files.study_archive import holds_study
from railrisk.files.text import peek_text
from railrisk.tables import Source

Format = Literal[
    "csv", "xlsx", "parquet", "json", "geojson", "gpkg", "shapefile", "geotiff", "ascii_grid", "hgt"
]
LAYER_FORMATS = ("geojson", "gpkg", "shapefile")
RASTER_FORMATS = ("geotiff", "ascii_grid", "hgt")
TABLE_SUFFIXES = ("csv", "tsv", "txt", "xlsx", "parquet", "json", "geojson", "gpkg", "zip", "gz")

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP = b"\x1f\x8b"
_SIGNATURES: dict[bytes | tuple[bytes, ...], Format] = {
    b"PAR1": "parquet",
    b"SQLite format 3\x00": "gpkg",
    b"\x00\x00\x27\x0a": "shapefile",
    (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+"): "geotiff",
}
_REFUSED_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (xls) or a workbook with a password",
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
}
_SAVE_AS = "Save it as CSV, xlsx, Parquet, JSON, GeoJSON, GeoPackage or a zipped shapefile."
_JSON_START = re.compile(r'\{\s*["}]|\[\s*[\[{\]]')
_GEOJSON = re.compile(
    r'"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[\s*\{'
    r'|^\{\s*"type"\s*:\s*"((Multi)?(Point|LineString|Polygon)|GeometryCollection)"'
)
_ASCII_GRID = re.compile(r"(ncols|nrows)[ \t]+\d+\s+[a-z]", re.IGNORECASE)


@dataclass(frozen=True)
class DataFile:
    """`file` holds the data; `given` is what the user named, which may be an archive around it."""

    given: InputFile
    file: InputFile
    format: Format
    companions: dict[str, InputFile] = field(default_factory=dict)

    @property
    def notices(self) -> list[str]:
        folder, _, member = self.file.name.rpartition("/")
        return [f"{member} is read from the archive."] if folder else []

    def told(self, notices: list[str]) -> tuple[str, ...]:
        """Its own notices and those of its reader, under the name that the user knows."""
        return tuple(f"{self.given.name}: {notice}" for notice in (*self.notices, *notices))

    def source(self) -> Source:
        return self.given.source(*(self.companions.values() if self.given is self.file else ()))


def detect_format(file: FileSource) -> Format:
    return identify(file).format


def identify(source: FileSource) -> DataFile:
    given = file = InputFile.of(source)
    companions: dict[str, InputFile] = {}
    if given.read(2) == _GZIP:
        file = gunzip(given)
    elif given.read(4) in _ZIP and not _is_workbook(given):
        if holds_study(given):
            raise given.error(
                "This is a saved study, not a table.",
                "Open it with Study in the sidebar, or give it to a command as the network.",
            )
        file, companions = unzip(given)
    found = _format(file)
    if found == "shapefile" and isinstance(file.content, Path):
        companions = _companions_on_disk(file, file.content)
    return DataFile(given, file, found, companions)


def _format(file: InputFile) -> Format:
    head = file.read(1 << 16)
    for signature, found in _SIGNATURES.items():
        if head.startswith(signature):
            return found
    if file.suffix == ".hgt":
        return "hgt"
    if head.startswith(_ZIP) and _is_workbook(file):
        return "xlsx"
    if head.startswith((*_ZIP, _GZIP)):
        raise file.error("This is an archive inside an archive.", "Unpack it first.")
    for signature, what in _REFUSED_SIGNATURES.items():
        if head.startswith(signature):
            raise file.error(f"This is {what}, which is not read.", _SAVE_AS)
    text = peek_text(head).lstrip()
    if text.startswith("<"):
        what = "XML or HTML (such as VRT, GML, KML, INTERLIS or a saved web page)"
        raise file.error(f"This is {what}, which is not read.", _SAVE_AS)
    if text.startswith("version https://git-lfs"):
        raise file.error("This is a Git LFS pointer, not the data.", "Download the file itself.")
    if _JSON_START.match(text) or (file.suffix.endswith("json") and text.startswith("/")):
        return "geojson" if _GEOJSON.search(text) else "json"
    return "ascii_grid" if _ASCII_GRID.match(text) else "csv"


def _is_workbook(file: InputFile) -> bool:
    with open_zip(file) as archive:
        names = set(archive.namelist())
    if {"mimetype", "content.xml"} <= names or "xl/workbook.bin" in names:
        raise file.error("This is an ods or xlsb workbook, which is not read.", _SAVE_AS)
    return "xl/workbook.xml" in names


def _companions_on_disk(file: InputFile, path: Path) -> dict[str, InputFile]:
    return {
        suffix: InputFile(beside.name, beside, file.limits)
        for suffix in SHAPEFILE_COMPANIONS
        for beside in (path.with_suffix(suffix.upper()), path.with_suffix(suffix))
        if beside.is_file()
    }
