"""Rasters: GeoTIFF, ASCII grid and SRTM tiles, with all that GDAL finds beside them."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.core.errors import InputError
from railrisk.core.text import say
from railrisk.files.inputs import UPLOAD_LIMITS, FileSource, InputFile
from railrisk.files.raster_files import RasterFile, find_rasters
from railrisk.files.reference_systems import reference_system
from railrisk.tables import Source

# A canton has more tiles than a program may have open files.
_OPEN_AT_ONCE = 32
_GDAL_OPTIONS = {
    "GDAL_PAM_ENABLED": "YES",
    # GDAL would list the whole folder for each tile,
    "GDAL_DISABLE_READDIR_ON_OPEN": "TRUE",
    # and keep every block that it reads, up to a twentieth of all memory.
    "GDAL_CACHEMAX": 48_000_000,
}
# A conversion from NetCDF leaves unit and fill value in the band's tags.
_UNIT_TAGS, _FILL_TAGS = ("units", "unit", "unittype"), ("_fillvalue", "missing_value")


class _Datasets:
    """Opens rasters as they are needed, and closes the one that has waited longest."""

    def __init__(self) -> None:
        self._open: dict[Any, Any] = {}

    def of(self, found: RasterFile) -> Any:
        import rasterio

        if (dataset := self._open.pop(found.path, None)) is None:
            if len(self._open) >= _OPEN_AT_ONCE:
                self._open.pop(next(iter(self._open))).close()
            with warnings.catch_warnings(action="ignore"):
                dataset = rasterio.open(found.path, driver=found.driver)
        self._open[found.path] = dataset
        return dataset

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1].close()


class Raster:
    """The first band of a file. Use `crs`, not the dataset's own, which may be missing.

    `name` is the file's, and `label` that of the file, folder or archive that the user gave.
    """

    def __init__(self, found: RasterFile, datasets: _Datasets) -> None:
        self._found, self._datasets, self._was_read = found, datasets, False
        self.name, self.label = found.file.name, found.origin.label
        with _as_input_error(found.file):
            dataset = self.dataset
            _refuse_unusable(found.file, dataset)
            self.transform, self.bands = dataset.transform, int(dataset.count)
            self.width, self.height = int(dataset.width), int(dataset.height)
            self.dtype = np.dtype(dataset.dtypes[0])
            declared = dataset.crs.to_string() if dataset.crs else _of_prj(found)
            left, bottom, right, top = dataset.bounds
            x, y = np.array([left, right]), np.array([bottom, top])
            self.crs, messages = reference_system(found.file, declared, x, y)
            self.messages = tuple(message.about(self.label) for message in messages)
            tags = {name.lower(): value for name, value in dataset.tags(1).items()}
            units = (dataset.units[0], *map(tags.get, _UNIT_TAGS), _vertical_unit(declared, found))
            self.unit: str = next(filter(None, units), "")
            self.description: str = dataset.descriptions[0] or ""
            self._fills = [_number(tags[name]) for name in _FILL_TAGS if name in tags]
            self._scale, self._offset = dataset.scales[0], dataset.offsets[0]

    @property
    def dataset(self) -> Any:
        """The rasterio dataset. It may be closed once other rasters are read."""
        return self._datasets.of(self._found)

    @property
    def source(self) -> Source:
        return self._found.origin.source

    @property
    def counts(self) -> bool:
        """Whether it is an input of the result: a tile of a folder is only once it is read."""
        return self._was_read or not self._found.origin.in_folder

    def values(self, rows: tuple[int, int], columns: tuple[int, int]) -> tuple[Floats, Floats]:
        """The window's values, scaled and empty where the file declares no data, and the suspects.

        Suspect are the values that are empty here although the file does not declare them: the
        largest and smallest that its type of number can hold.
        """
        self._was_read = True
        with _as_input_error(self._found.file):
            stored = self.dataset.read(1, window=(rows, columns), masked=True)
        with np.errstate(invalid="ignore"):
            values: Floats = stored.data.astype(np.float64)
        empty = np.ma.getmaskarray(stored) | ~np.isfinite(values)
        for fill in self._fills:
            empty |= np.isclose(values, fill, rtol=1e-7, atol=0)
        limits = np.iinfo(self.dtype) if self.dtype.kind in "iu" else np.finfo(self.dtype)
        extreme = ~empty & ((values == limits.max) | ((values == limits.min) & (values != 0)))
        suspects = values[extreme]
        values[empty | extreme] = np.nan
        return values * self._scale + self._offset, suspects


@contextmanager
def open_rasters(sources: Sequence[FileSource]) -> Iterator[list[Raster]]:
    """Opens the rasters in files, folders and zip archives.

    No cell is read until the caller asks for it.
    """
    import rasterio

    with ExitStack() as stack:
        found = find_rasters(sources, stack)
        stack.enter_context(rasterio.Env(**_GDAL_OPTIONS))
        datasets = _Datasets()
        stack.callback(datasets.close)
        yield [Raster(file, datasets) for file in found]


@contextmanager
def open_raster(source: FileSource) -> Iterator[Raster]:
    """Opens a single raster, for a caller that cannot join tiles.

    A read that fails is an InputError.
    """
    with open_rasters([source]) as rasters:
        file = InputFile(rasters[0].label, b"", UPLOAD_LIMITS)
        if len(rasters) > 1:
            raise file.error(say("These are several rasters."), say("Give the one that is meant."))
        with _as_input_error(file):
            yield rasters[0]


@contextmanager
def _as_input_error(file: InputFile) -> Iterator[None]:
    from rasterio.errors import CRSError, RasterioError

    try:
        yield
    except (RasterioError, CRSError) as error:
        raise _damaged(file) from error


def _damaged(file: InputFile) -> InputError:
    return file.error(say("The raster is damaged."), say("Save or download it again."))


def _refuse_unusable(file: InputFile, dataset: Any) -> None:
    if dataset.tags(ns="OVERVIEWS"):
        raise file.error(say("The raster refers to another file."), say("Export it anew."))
    if dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise file.error(
            say("The raster has no position."),
            say("Give its world file (.tfw) with it, or export it as a GeoTIFF."),
        )
    if dataset.dtypes[0].startswith("complex"):
        raise _damaged(file)
    if file.limits is UPLOAD_LIMITS:
        file.check_unpacked(dataset.width * dataset.height * np.dtype(dataset.dtypes[0]).itemsize)


def _of_prj(found: RasterFile) -> str | None:
    """The reference system in the raster's .prj file.

    GDAL reads a .prj file beside an ASCII grid, but not beside a TIFF.
    """
    text = found.sides[".prj"].read(1 << 16).decode("latin-1") if ".prj" in found.sides else ""
    return text.strip() if "[" in text else None


def _vertical_unit(declared: str | None, found: RasterFile) -> str:
    """The unit of heights, from the reference system or a .prj file in ArcInfo's old form."""
    if ".prj" in found.sides:
        words = found.sides[".prj"].read(1 << 16).decode("latin-1").lower().split()
        if "zunits" in words[:-1] and (unit := words[words.index("zunits") + 1]) != "no":
            return unit
    if not declared or not ("VERT" in declared or "+" in declared):
        return ""
    from pyproj import CRS

    axes = CRS.from_user_input(declared).axis_info
    return next((axis.unit_name for axis in axes if axis.direction == "up"), "")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan
