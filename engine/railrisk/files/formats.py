"""Tells a file's format from its content. Only the formats named here are ever opened."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any, Literal

from railrisk.core.messages import Message, info
from railrisk.core.text import Text, say
from railrisk.files.archives import SHAPEFILE_COMPANIONS, gunzip, is_hidden, open_zip, unzip
from railrisk.files.encodings import SAVE_AS, peek_text
from railrisk.files.geodatabases import holds_geodatabase, packed_geodatabase
from railrisk.files.inputs import FileSource, InputFile, Upload, base_name
from railrisk.files.study_archive import holds_study
from railrisk.files.xml_files import xml_root
from railrisk.tables import Source

Format = Literal[
    "csv",
    "xlsx",
    "parquet",
    "json",
    "geojson",
    "gpkg",
    "shapefile",
    "geotiff",
    "ascii_grid",
    "hgt",
    "kml",
    "gml",
    "dxf",
    "gdb",
    "osm",
    "interlis",
]
LAYER_FORMATS = ("geojson", "gpkg", "shapefile", "kml", "gml", "dxf", "gdb", "osm")
RASTER_FORMATS = ("geotiff", "ascii_grid", "hgt")
TABLE_SUFFIXES = ("csv", "tsv", "txt", "xlsx", "parquet", "json", "geojson", "gpkg", "zip", "gz")
GIS_SUFFIXES = (
    *(".shp", ".gpkg", ".geojson", ".kml", ".gml", ".dxf", ".xtf", ".pbf", ".osm"),
    *(".kmz", ".zip", ".gz"),
)

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP = b"\x1f\x8b"
_SIGNATURES: dict[bytes | tuple[bytes, ...], Format] = {
    b"PAR1": "parquet",
    b"AutoCAD Binary DXF": "dxf",
    b"SQLite format 3\x00": "gpkg",
    b"\x00\x00\x27\x0a": "shapefile",
    (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+"): "geotiff",
}
_REFUSED_SIGNATURES: dict[bytes | tuple[bytes, ...], Text] = {
    b"\xd0\xcf\x11\xe0": say(
        "This is an old Excel file (xls) or a workbook with a password, which is not read."
    ),
    b"%PDF": say("This is a PDF document, which is not read."),
    (b"\x89PNG", b"\xff\xd8\xff"): say("This is a picture, which is not read."),
    b"7z\xbc\xaf": say("This is a 7z archive, which is not read."),
    b"Rar!": say("This is a RAR archive, which is not read."),
}
# By the root element. GML's may have any name, and is told by its namespace.
_XML_ROOTS: dict[str, Format] = {
    "kml": "kml",
    "osm": "osm",
    "TRANSFER": "interlis",
    "transfer": "interlis",
}
_GML_NAMESPACE = re.compile(r"""xmlns(:[\w.-]+)?\s*=\s*["']http://www\.opengis\.net/gml""")
_DXF_START = re.compile(r"(999[ \t]*\r?\n[^\n]*\n\s*)*0[ \t]*\r?\n\s*SECTION\s")
_DWG_START = re.compile(rb"AC10\d\d\x00")
_LFS_POINTER = "version https://git-lfs"  # not for people
_JSON_START = re.compile(r'\{\s*["}]|\[\s*[\[{\]]')
_JSON_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"\s*:?|[{}]')
_GEOJSON = re.compile(
    r'"type"\s*:"(Feature(Collection)?|(Multi)?(Point|LineString|Polygon)|GeometryCollection)"'
    r'|"features"\s*:\{'
)
_OSM_ELEMENTS = re.compile(r'"elements"\s*:')
_OSM_SIGNS = re.compile(r'"(osm3s|generator|remark)"\s*:|"type"\s*:\s*"(node|way|relation)"')
_DATA_MEMBER = (".shp", ".gpkg", ".geojson", ".csv")
_ASCII_GRID = re.compile(r"(ncols|nrows)[ \t]+\d+\s+[a-z]", re.IGNORECASE)


@dataclass(frozen=True)
class DataFile:
    """A data file of a known format.

    `file` holds the data; `given` is what the user named, which may be an archive around it.
    """

    given: InputFile
    file: InputFile
    format: Format
    companions: dict[str, InputFile] = field(default_factory=dict)
    # What a reader of layers has read so far, by the layer's name.
    layers: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def told(self, messages: list[Message]) -> tuple[Message, ...]:
        """The file's own messages and those of its reader, under the name that the user knows."""
        folder, _, member = self.file.name.rpartition("/")
        if folder:
            text = say("{member} is read from the archive.", member=member)
            messages = [info("archive_member", text), *messages]
        return tuple(message.about(self.given.name) for message in messages)

    @cached_property
    def source(self) -> Source:
        """The file's source.

        It is cached, since it reads the whole file and each layer of a GeoPackage asks for it.
        """
        return self.given.source(*(self.companions.values() if self.given is self.file else ()))


def detect_format(file: FileSource) -> Format:
    return identify(file).format


def identify(source: FileSource | DataFile, usual_name: re.Pattern[str] | None = None) -> DataFile:
    """The data file in a source, with its format.

    Of an archive with several data files, the one with the usual name is taken.
    """
    if isinstance(source, DataFile):
        return source
    if not isinstance(source, Upload) and (packed := packed_geodatabase(Path(source))):
        return DataFile(packed, packed, "gdb")
    given = file = InputFile.of(source)
    companions: dict[str, InputFile] = {}
    if given.read(2) == _GZIP:
        file = gunzip(given)
    elif given.read(4) in _ZIP and not _is_workbook(given):
        if holds_study(given):
            raise given.error(
                say("This is a saved study, not a table."),
                say("Open it with Study in the sidebar, or give it to a command as the network."),
            )
        if holds_geodatabase(given):
            return DataFile(given, given, "gdb")
        named = members_named(given, usual_name) if usual_name else []
        if len(named) == 1:
            return named[0]
        file, companions = unzip(given)
    found = _format(file)
    if found == "shapefile" and isinstance(file.content, Path):
        companions = _companions_on_disk(file, file.content)
    return DataFile(given, file, found, companions)


def member_names(given: InputFile) -> list[str]:
    """The names of a zip archive's files and folders, and none of any other file."""
    if given.read(4) not in _ZIP:
        return []
    with open_zip(given) as archive:
        paths = [name.replace("\\", "/") for name in archive.namelist() if not is_hidden(name)]
    return list(dict.fromkeys(part for path in paths for part in PurePosixPath(path).parts))


def members_named(
    given: InputFile, stem: re.Pattern[str], suffixes: tuple[str, ...] = _DATA_MEMBER
) -> list[DataFile]:
    """The data files of a zip archive whose names fit, and none of any other file."""
    if given.read(4) not in _ZIP:
        return []
    with open_zip(given) as archive:
        names = {name.lower(): name for name in archive.namelist() if not is_hidden(name)}

        def member(name: str) -> InputFile:
            return InputFile(f"{given.name}/{base_name(name)}", archive.read(name), given.limits)

        found = []
        for lower, name in names.items():
            path = PurePosixPath(base_name(lower))
            if path.suffix in suffixes and stem.search(path.stem):
                beside = {s: lower.removesuffix(path.suffix) + s for s in SHAPEFILE_COMPANIONS}
                companions = {s: member(names[n]) for s, n in beside.items() if n in names}
                file = member(name)
                found.append(DataFile(given, file, _format(file), companions))
    return found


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
        raise file.error(say("This is an archive inside an archive."), say("Unpack it first."))
    for signature, refusal in _REFUSED_SIGNATURES.items():
        if head.startswith(signature):
            raise file.error(refusal, SAVE_AS)
    if b"OSMHeader" in head[:20]:
        return "osm"
    if _DWG_START.match(head):
        raise file.error(
            say("This is a DWG drawing, which is not read."),
            say("Save it as DXF in the CAD program."),
        )
    text = peek_text(head).lstrip()
    if text.startswith("<"):
        return _xml_format(file, text)
    if _DXF_START.match(text):
        return "dxf"
    if text.startswith(_LFS_POINTER):
        raise file.error(
            say("This is a Git LFS pointer, not the data."), say("Download the file itself.")
        )
    if _JSON_START.match(text) or (file.suffix.endswith("json") and text.startswith("/")):
        return _json_format(text)
    return "ascii_grid" if _ASCII_GRID.match(text) else "csv"


def _xml_format(file: InputFile, text: str) -> Format:
    root = xml_root(text)
    if root in _XML_ROOTS:
        return _XML_ROOTS[root]
    if root != "schema" and _GML_NAMESPACE.search(text):
        return "gml"
    raise file.error(
        say("This kind of XML or HTML (such as VRT or a saved web page) is not read."), SAVE_AS
    )


def _json_format(text: str) -> Format:
    """The format of a JSON text, judged by the members of its first object.

    A record of SBB's holds a Feature, but is none.
    """
    depth, outer = 0, []
    for token in _JSON_TOKEN.finditer(text):
        if depth == 1:
            outer.append(token[0].strip())
        depth += (token[0] == "{") - (token[0] == "}")
        if token[0] == "}" and depth <= 0:
            break
    members = "".join(outer)
    if _GEOJSON.search(members):
        return "geojson"
    return "osm" if _OSM_ELEMENTS.search(members) and _OSM_SIGNS.search(text) else "json"


def _is_workbook(file: InputFile) -> bool:
    with open_zip(file) as archive:
        names = set(archive.namelist())
    if {"mimetype", "content.xml"} <= names or "xl/workbook.bin" in names:
        raise file.error(say("This is an ods or xlsb workbook, which is not read."), SAVE_AS)
    return "xl/workbook.xml" in names


def _companions_on_disk(file: InputFile, path: Path) -> dict[str, InputFile]:
    return {
        suffix: InputFile(beside.name, beside, file.limits)
        for suffix in SHAPEFILE_COMPANIONS
        for beside in (path.with_suffix(suffix.upper()), path.with_suffix(suffix))
        if beside.is_file()
    }
