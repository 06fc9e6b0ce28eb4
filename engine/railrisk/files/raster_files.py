"""Finds the rasters in files, folders, archives and uploads, each with its side files."""

import re
import shutil
import tempfile
import zipfile
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.files.archives import RASTER_SUFFIXES, is_hidden, open_zip
from railrisk.files.formats import identify
from railrisk.files.inputs import DISK_LIMITS, FileSource, InputFile, Upload, base_name
from railrisk.tables import Source

_DRIVERS = {"geotiff": "GTiff", "ascii_grid": "AAIGrid", "hgt": "SRTMHGT"}
_TILE_NAME = re.compile(r"[NS]\d\d[EW]\d\d\d", re.IGNORECASE)
# GDAL looks for these after a raster's whole name, and for those in place of its suffix.
_ADDED = (".aux.xml", ".msk")
_REPLACING = (".tfw", ".tifw", ".tiffw", ".wld", ".tab", ".prj")
SIDE_SUFFIXES = (*_ADDED, *_REPLACING, ".ovr")
_TIFF = (b"II", b"MM")
_ZIP = b"PK\x03\x04"
_NO_RASTER = say("Give a GeoTIFF, an ASCII grid or an SRTM .hgt tile.")


@dataclass(frozen=True)
class Origin:
    """What `run.json` names: a raster with its side files, or the archive around it.

    `label` is what the user gave, which for a tile `in_folder` is the folder.
    """

    label: str
    files: tuple[InputFile, ...]
    in_folder: bool = False

    @cached_property
    def source(self) -> Source:
        return self.files[0].source(*self.files[1:])


@dataclass(frozen=True)
class RasterFile:
    """A raster file, which GDAL finds at `path`, with the `sides` beside it."""

    file: InputFile
    path: Path
    driver: str
    sides: Mapping[str, InputFile]
    origin: Origin


def find_rasters(sources: Sequence[FileSource], stack: ExitStack) -> list[RasterFile]:
    """The raster files in the order given, and by name within a folder or archive.

    `stack` removes the copies.
    """
    uploads = {base_name(s.name).lower(): s for s in sources if isinstance(s, Upload)}
    found: list[RasterFile] = []
    for source in sources:
        name = source.name if isinstance(source, Upload) else str(source)
        if len(sources) > 1 and name.lower().endswith(SIDE_SUFFIXES):
            continue
        if folder := folder_of(source):
            found += _in_folder(folder, stack)
            continue
        file = InputFile.of(source)
        if file.read(4) == _ZIP:
            tiles = _in_archive(file, stack)
            found += tiles or [_single(source, {}, stack)]
        elif isinstance(source, Upload):
            names = _side_names(file.name, uploads)
            sides = {suffix: InputFile.of(uploads[name]) for suffix, name in names.items()}
            found.append(_single(source, sides, stack))
        else:
            found.append(_single(source, _sides_on_disk(file), stack))
    taken = {side.name.lower() for raster in found for side in raster.sides.values()}
    for name in sorted(uploads.keys() - taken):
        if name.endswith((*_ADDED, *_REPLACING)):
            remedy = say("Name it after its raster, as dem.tfw or dem.tif.aux.xml for dem.tif.")
            raise InputError(Problem(say("This side file fits no raster."), remedy, name))
    return found


def folder_of(source: FileSource) -> Path | None:
    """The source as a folder; None for a file, and for a path whose fault is told on reading."""
    with suppress(OSError, ValueError, RuntimeError):
        if not isinstance(source, Upload) and (path := Path(source).expanduser()).is_dir():
            return path.resolve()
    return None


def _in_folder(folder: Path, stack: ExitStack) -> list[RasterFile]:
    found = []
    for path in sorted(folder.rglob("*")):
        if is_hidden(path.name) or path.parent.name == "__MACOSX" or path.is_dir():
            continue
        if path.suffix.lower() == ".zip":
            found += _in_archive(InputFile.of(path), stack)
        elif path.name.lower().removesuffix(".gz").endswith(RASTER_SUFFIXES):
            tile = _single(path, _sides_on_disk(InputFile.of(path)), stack)
            found.append(replace(tile, origin=Origin(folder.name, tile.origin.files, True)))
    if not found:
        raise InputError(Problem(say("The folder holds no raster."), _NO_RASTER, folder.name))
    return found


def _in_archive(file: InputFile, stack: ExitStack) -> list[RasterFile]:
    """The rasters in an archive.

    They are unpacked one by one under names of our own, so that no tile waits in memory.
    """
    origin, found = Origin(file.name, (file,)), []
    with open_zip(file) as archive:
        members = {name.lower(): name for name in archive.namelist() if not is_hidden(name)}
        for name in sorted(name for name in members if name.endswith(RASTER_SUFFIXES)):
            member = InputFile(f"{file.name}/{base_name(members[name])}", b"", file.limits)
            path = _scratch(stack) / _safe_name(member, member.suffix == ".hgt")
            _unpack(archive, members[name], path)
            sides = {}
            for suffix, side in _side_names(name, members).items():
                _unpack(archive, members[side], _beside(path, suffix))
                label = f"{file.name}/{base_name(members[side])}"
                sides[suffix] = InputFile(label, _beside(path, suffix), file.limits)
            found.append((replace(member, content=path), path, sides))
    return [_checked(RasterFile(f, p, _driver(f, p), sides, origin)) for f, p, sides in found]


def _driver(member: InputFile, path: Path) -> str:
    try:
        return _DRIVERS[identify(path).format]
    except (InputError, KeyError) as error:
        raise member.error(say("This is not a raster."), _NO_RASTER) from error


def _single(source: FileSource, sides: Mapping[str, InputFile], stack: ExitStack) -> RasterFile:
    data = identify(source)
    file = data.file
    if data.format not in _DRIVERS:
        raise file.error(say("This is not a raster."), _NO_RASTER)
    if isinstance(file.content, Path) and data.format != "hgt":
        path = file.content
    else:
        path = _scratch(stack) / _safe_name(file, data.format == "hgt")
        beside = {_beside(path, suffix): side for suffix, side in sides.items()}
        for target, part in {path: file, **beside}.items():
            with part.open() as stream, target.open("wb") as copy:
                shutil.copyfileobj(stream, copy)
        file = replace(file, content=path)
    origin = Origin(data.given.name, (data.given, *sides.values()))
    return _checked(RasterFile(file, path, _DRIVERS[data.format], sides, origin))


def _checked(raster: RasterFile) -> RasterFile:
    """The raster, once its side files are checked.

    GDAL passes over a damaged side file in silence, and opens a mask whatever its format.
    """
    if (mask := raster.sides.get(".msk")) and mask.read(2) not in _TIFF:
        raise mask.damaged("TIFF")
    if about := raster.sides.get(".aux.xml"):
        try:
            ElementTree.fromstring(about.read().decode("utf-8-sig", errors="replace"))
        except ElementTree.ParseError as error:
            raise about.damaged("XML") from error
    return raster


def _side_names(name: str, present: Collection[str]) -> dict[str, str]:
    """The names of the raster's side files, by suffix. All names are in lower case."""
    name = name.lower()
    wanted = {suffix: name + suffix for suffix in _ADDED}
    wanted |= {suffix: name.rsplit(".", 1)[0] + suffix for suffix in _REPLACING}
    return {suffix: side for suffix, side in wanted.items() if side in present}


def _sides_on_disk(file: InputFile) -> dict[str, InputFile]:
    def candidates(path: Path) -> Iterator[tuple[str, Path]]:
        for suffix in (*_ADDED, *_REPLACING):
            for spelt in (suffix.upper(), suffix):
                yield suffix, _beside(path, spelt)

    if not isinstance(file.content, Path):
        return {}
    return {
        suffix: InputFile(path.name, path, DISK_LIMITS)
        for suffix, path in candidates(file.content)
        if path.is_file()
    }


def _beside(path: Path, suffix: str) -> Path:
    added = suffix.lower() in _ADDED
    return path.with_name(path.name + suffix) if added else path.with_suffix(suffix)


def _safe_name(file: InputFile, is_srtm: bool) -> str:
    if not is_srtm:
        return "raster.asc" if file.suffix == ".asc" else f"raster.{_tiff_suffix(file)}"
    if tile := _TILE_NAME.search(base_name(file.name)):
        return f"{tile[0].upper()}.hgt"
    raise file.error(say("An SRTM tile is placed by its name."), say("Name it like N47E008.hgt."))


def _tiff_suffix(file: InputFile) -> str:
    """The name of a world file derives from it."""
    return "tiff" if file.suffix == ".tiff" else "tif"


def _scratch(stack: ExitStack) -> Path:
    return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="railrisk-")))


def _unpack(archive: zipfile.ZipFile, name: str, path: Path) -> None:
    with archive.open(name) as stream, path.open("wb") as copy:
        shutil.copyfileobj(stream, copy)
