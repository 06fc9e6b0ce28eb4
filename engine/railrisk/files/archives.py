"""Zip and gzip archives, unpacked within the limits."""

import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from railrisk.core.text import say, some_of
from railrisk.files.inputs import InputFile, base_name

SHAPEFILE_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")
RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".hgt")
# In order of preference: downloads hold a list of variables or a read-me beside the data.
_DATA_SUFFIXES = (
    (".shp", ".gpkg", ".geojson", ".csv", ".tsv", ".parquet", *RASTER_SUFFIXES),
    (".kml", ".gml", ".dxf", ".xtf", ".pbf", ".osm"),
    (".xlsx", ".json"),
    (".txt",),
    (".xml",),
)
# The statistics office ships these in one archive with its hectare grid.
_SIDE_TABLES = re.compile(r"_(NOLOC|GMDE)(_|$)", re.IGNORECASE)
_MOST_MEMBERS = 10_000
_ARCHIVE_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    NotImplementedError,
    OverflowError,
    UnicodeError,
)


@contextmanager
def open_zip(file: InputFile) -> Iterator[zipfile.ZipFile]:
    """The sizes that an archive declares can be trusted: `zipfile` never gives more."""
    try:
        with file.open() as stream, zipfile.ZipFile(stream) as archive:
            members = archive.infolist()
            if len(members) > _MOST_MEMBERS:
                raise file.too_large(
                    say(
                        "The file exceeds the limit of {most:,} files in one archive.",
                        most=_MOST_MEMBERS,
                    )
                )
            file.check_unpacked(sum(member.file_size for member in members))
            if any(member.flag_bits & 1 for member in members):
                raise file.error(say("The archive has a password."), say("Unpack it first."))
            yield archive
    except _ARCHIVE_ERRORS as error:
        raise file.damaged("zip") from error


def is_hidden(name: str) -> bool:
    """What an operating system leaves beside the files."""
    return base_name(name).startswith(".") or "__MACOSX" in name


def data_member(file: InputFile, archive: zipfile.ZipFile) -> str:
    """The name of the one data file in an archive, or of the first of its raster tiles."""
    paths = [PurePosixPath(name) for name in archive.namelist() if not is_hidden(name)]
    # A KMZ file's drawing. Whatever lies beside it is a picture or a file that it links to.
    if "doc.kml" in archive.namelist():
        return "doc.kml"
    for suffixes in _DATA_SUFFIXES:
        found = [path for path in paths if path.suffix.lower() in suffixes]
        found = [path for path in found if not _SIDE_TABLES.search(path.stem)] or found
        if len(found) > 1 and any(path.suffix.lower() not in RASTER_SUFFIXES for path in found):
            names = some_of((path.name for path in found), 8)
            raise file.error(
                say("The archive holds several data files: {names}.", names=names),
                say("Give the one that is meant."),
            )
        if found:
            return next(name for name in archive.namelist() if PurePosixPath(name) == found[0])
    raise file.error(
        say("The archive holds no table, GIS layer or raster that can be read."),
        say("Give a CSV, xlsx, Parquet, JSON, GeoJSON, GeoPackage, shapefile or GeoTIFF file."),
    )


def unzip(file: InputFile) -> tuple[InputFile, dict[str, InputFile]]:
    """The data file of an archive, and its companions by suffix. Nothing is written to disk."""
    with open_zip(file) as archive:
        chosen = data_member(file, archive)
        stem = chosen.rsplit(".", 1)[0].lower()

        def member(name: str) -> InputFile:
            return InputFile(f"{file.name}/{base_name(name)}", archive.read(name), file.limits)

        return member(chosen), {
            suffix: member(name)
            for name in archive.namelist()
            for suffix in SHAPEFILE_COMPANIONS
            if name.lower() == stem + suffix
        }


def gunzip(file: InputFile) -> InputFile:
    try:
        # Measured before it is kept, so that a file beyond the limit costs no memory.
        with file.open() as packed, gzip.open(packed) as stream:
            while stream.read(1 << 22):
                file.check_unpacked(stream.tell())
            stream.seek(0)
            return InputFile(file.name.removesuffix(".gz"), stream.read(), file.limits)
    except _ARCHIVE_ERRORS as error:
        raise file.damaged("gzip") from error
