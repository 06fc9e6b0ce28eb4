"""Of a large layer, only the features near some points: a country's roads beside its railways."""

import re
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core import coordinates
from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError
from railrisk.files.formats import LAYER_FORMATS, DataFile, identify
from railrisk.files.gdal_layers import Features, geopackage_path
from railrisk.files.geometry_cells import parse_geometries
from railrisk.files.inputs import FileSource, InputFile
from railrisk.files.layers import Layer, layer_in_lv95, layer_names, layer_of
from railrisk.files.long_cells import refuse_long_cells
from railrisk.files.reading import read_layer
from railrisk.files.records import frame_of_arrow
from railrisk.files.reference_systems import reference_system
from railrisk.tables import RawTable

_MOST_CELLS_A_SIDE = 4000
_FEATURES_AT_ONCE = 50_000


class Corridor:
    """A grid that tells at once whether a box may lie within `reach` of any of some points."""

    def __init__(self, points: Floats, reach: Floats | float) -> None:
        self._reach = np.broadcast_to(reach, 2)
        self._corner = points.min(axis=0)
        self._cell = np.maximum(self._reach / 2, np.ptp(points, axis=0) / _MOST_CELLS_A_SIDE)
        cells = ((points - self._corner) / self._cell).astype(np.intp) + 1
        # For each corner of the grid, the number of cells with a point below and to its left.
        self._sums = np.zeros(cells.max(axis=0) + 1, dtype=np.int32)
        self._sums[cells[:, 0], cells[:, 1]] = 1
        for axis in (0, 1):
            np.cumsum(self._sums, axis=axis, out=self._sums)

    def may_touch(self, low: Floats, high: Floats) -> Bools:
        """Whether each box, with the corners `low` and `high`, may touch the corridor."""
        (left, bottom), (right, top) = (
            np.nan_to_num(np.floor((corner - self._corner) / self._cell) + past)
            .clip(0, np.array(self._sums.shape) - 1)
            .astype(np.intp)
            .T
            for corner, past in ((low - self._reach, 0), (high + self._reach, 1))
        )
        sums = self._sums
        inside = sums[right, top] - sums[left, top] - sums[right, bottom] + sums[left, bottom]
        return np.asarray(inside > 0)


def read_layer_near(
    source: FileSource,
    points: Floats,
    reach_m: float,
    headers: Collection[str],
    usual_name: re.Pattern[str],
) -> Layer:
    """Reads at least the features within reach of the LV95 points, and the columns `headers`.

    A GeoPackage is read in pieces, and of several layers the one with a usual name is taken. Other
    files are read whole. The headers are in lower case.
    """
    data = identify(source, usual_name)
    if data.format not in LAYER_FORMATS:
        return read_layer(source, keep_empty=True)
    layer = _layer_near(data, points, reach_m, headers, usual_name)
    refuse_long_cells(layer.attributes)
    return layer


def _layer_near(
    data: DataFile,
    points: Floats,
    reach_m: float,
    headers: Collection[str],
    usual_name: re.Pattern[str],
) -> Layer:
    file, names = data.file, layer_names(data)
    usual = [name for name in names if usual_name.search(name) or len(names) == 1]
    if len(usual) != 1:
        return layer_of(data, keep_empty=True)
    if data.format != "gpkg":
        return layer_of(data, usual[0], keep_empty=True)
    with geopackage_path(file) as path:
        try:
            with warnings.catch_warnings(action="ignore"):
                features = _read_near(file, path, usual[0], points, reach_m, headers)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # GDAL's errors come in many classes
            raise file.damaged("GeoPackage") from error
    if features is None:
        return layer_of(data, usual[0], keep_empty=True)
    return layer_in_lv95(file, features, RawTable(features.frame, data.source), keep_empty=True)


def _read_near(
    file: InputFile,
    path: Path,
    layer: str,
    points: Floats,
    reach_m: float,
    headers: Collection[str],
) -> Features | None:
    """Reads the features near the points; None for a small layer, or one without geometry."""
    import pyarrow as pa
    import pyogrio
    import shapely

    about = pyogrio.read_info(path, layer=layer, force_feature_count=True)
    if about["features"] < _FEATURES_AT_ONCE or not about["geometry_type"]:
        return None
    wanted = [name for name in about["fields"] if name.lower() in headers]
    file.check_shape(about["features"], len(wanted))
    options: dict[str, Any] = {"columns": wanted, "batch_size": _FEATURES_AT_ONCE}
    corridor, batches, shapes, marks = None, [], [], []
    with pyogrio.raw.open_arrow(path, layer=layer, use_pyarrow=True, **options) as (meta, reader):
        for batch in reader:
            cells = batch.column(meta["geometry_name"]).to_numpy(zero_copy_only=False)
            geometries = parse_geometries(file.name, cells)[0]
            boxes = shapely.bounds(geometries)
            placed = ~np.isnan(boxes[:, 0])
            if corridor is None and placed.any():
                crs, _ = reference_system(file, meta["crs"], boxes[placed, 0], boxes[placed, 1])
                corridor = _corridor_in(crs, points, reach_m)
            # Those without a place stay, so that the reader tells of them.
            kept = ~placed
            if corridor is not None:
                kept |= corridor.may_touch(boxes[:, :2], boxes[:, 2:])
            batches.append(batch.select(wanted).filter(pa.array(kept)))
            shapes.append(geometries[kept])
            marks.append(kept)
    numbers = pd.Index(np.flatnonzero(np.concatenate(marks)) + 1)
    frame = frame_of_arrow(pa.Table.from_batches(batches)) if wanted else None
    frame = pd.DataFrame(index=numbers) if frame is None else frame.set_axis(numbers)
    return Features(np.concatenate(shapes), frame, meta["crs"])


def _corridor_in(crs: str, points: Floats, reach_m: float) -> Corridor:
    if crs == coordinates.LV95:
        return Corridor(points, reach_m)

    def there(xy: Floats) -> Floats:
        return np.column_stack(coordinates.transform(xy[:, 0], xy[:, 1], coordinates.LV95, crs))

    # The reach in the file's units, along each of its axes.
    some = points[:: max(len(points) // 100, 1)]
    steps = [np.abs(there(some + step) - there(some)) for step in np.eye(2) * reach_m]
    return Corridor(there(points), 1.05 * np.sum(steps, axis=0).max(axis=0))
