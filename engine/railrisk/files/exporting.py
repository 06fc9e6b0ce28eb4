"""Tables for download: CSV for Swiss Excel, xlsx, GeoJSON, GeoPackage and Parquet."""

import io
import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core import coordinates
from railrisk.core.arrays import Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.files.csv_writer import csv_blocks, plain_cells
from railrisk.files.line_cells import geojson_lines, geometry_type, lines_of
from railrisk.files.qgis_style import LineStyle, with_styles
from railrisk.files.xlsx_writer import workbook_bytes
from railrisk.tables.cells import as_objects

EXPORT_FORMATS = ("csv", "xlsx", "geojson", "gpkg", "parquet")
GIS_FORMATS = ("gpkg", "geojson")
_POINT = "Point"  # not for people


def export_bytes(frame: pd.DataFrame, format: str) -> bytes:
    """The table as a file of this format.

    GeoJSON and GeoPackage need `x` and `y` in LV95. A line as WKT in `geometry` wins.
    """
    if format == "csv":
        return b"".join(csv_blocks([frame], for_excel=True))
    plain = _plain(frame)
    if format == "parquet":
        return plain.to_parquet(index=False)
    return {"xlsx": workbook_bytes, "geojson": _geojson, "gpkg": _geopackage}[format](plain)


def line_layer_bytes(
    frame: pd.DataFrame, format: str, layer: str, styles: Sequence[LineStyle]
) -> bytes:
    """The table as a layer of lines.

    `geometry` holds shapely lines in LV95, or None. Only a GeoPackage can carry the styles.
    """
    import shapely

    lines, plain = frame["geometry"].to_numpy(dtype=object), _plain(frame.drop(columns="geometry"))
    if format == "geojson":
        in_degrees = shapely.transform(
            lines, lambda xy: np.column_stack(coordinates.to_lon_lat(*xy.T)).round(8)
        )
        return _features(plain, [line and line.__geo_interface__ for line in in_degrees])
    kind = next((line.geom_type for line in lines if line is not None), "LineString")
    return with_styles(_layer(plain, shapely.to_wkb(lines), layer, kind), styles)


def _plain(frame: pd.DataFrame) -> pd.DataFrame:
    columns = {str(name): plain_cells(cells).array for name, cells in frame.items()}
    return pd.DataFrame(columns, copy=False)


def _geojson(frame: pd.DataFrame) -> bytes:
    lon, lat = (degrees.round(8).tolist() for degrees in coordinates.to_lon_lat(*_position(frame)))
    shapes = [
        line or (None if math.isnan(x) else {"type": _POINT, "coordinates": [x, y]})
        for x, y, line in zip(lon, lat, geojson_lines(frame), strict=True)
    ]
    return _features(frame, shapes)


def _features(frame: pd.DataFrame, shapes: Sequence[dict[str, Any] | None]) -> bytes:
    rows = zip(*(_values(cells) for _, cells in frame.items()), strict=True)
    features = (
        {
            "type": "Feature",  # not for people
            "geometry": shape,
            "properties": dict(zip(frame.columns, row, strict=True)),
        }
        for shape, row in zip(shapes, rows, strict=True)
    )
    lines = (json.dumps(feature, ensure_ascii=False, separators=(",", ":")) for feature in features)
    return ('{"type":"FeatureCollection","features":[\n' + ",\n".join(lines) + "\n]}\n").encode()


def _geopackage(frame: pd.DataFrame) -> bytes:
    import shapely

    x, y = _position(frame)
    points = np.array(shapely.to_wkb(shapely.points(x, y)), dtype=object)
    points[~np.isfinite(x + y)] = None
    lines = lines_of(frame)
    is_line = ~shapely.is_missing(lines)
    points[is_line] = shapely.to_wkb(lines[is_line])
    return _layer(frame, points, "railrisk", geometry_type(is_line))


def _layer(frame: pd.DataFrame, wkb: Any, layer: str, kind: str) -> bytes:
    from pyogrio import raw

    # SQLite tells no upper from lower case, and keeps two names for itself.
    names, taken = [], {"railrisk_fid", "railrisk_geom"}
    for name in frame.columns:
        while name.lower() in taken:
            name += "_2"
        taken.add(name.lower())
        names.append(name)
    fields = [
        as_objects(cells)
        if cells.dtype.kind not in "fiu"
        else cells.to_numpy(dtype=np.float64 if cells.hasnans else None)
        for _, cells in frame.items()
    ]
    content = io.BytesIO()
    raw.write(
        content,
        wkb,
        fields,
        names,
        layer=layer,
        driver="GPKG",
        geometry_type=kind,
        crs=coordinates.LV95,
        layer_options={"FID": "railrisk_fid", "GEOMETRY_NAME": "railrisk_geom"},
        # Older GIS programs warn about version 1.4.
        dataset_options={"VERSION": "1.2"},
    )
    return content.getvalue()


def _position(frame: pd.DataFrame) -> tuple[Floats, Floats]:
    if not {"x", "y"} <= set(frame.columns):
        raise InputError(
            Problem(say("The table has no coordinates."), say("Take it as CSV or xlsx."))
        )
    return frame["x"].to_numpy(dtype=np.float64), frame["y"].to_numpy(dtype=np.float64)


def _values(cells: "pd.Series[Any]") -> list[Any]:
    """The cells in Python's own types, with infinity as text.

    Neither JSON nor a sheet has a number for infinity.
    """
    values = as_objects(cells).tolist()
    if cells.dtype.kind == "f" and np.isinf(cells).any():
        return [
            str(value) if value is not None and math.isinf(value) else value for value in values
        ]
    return list(values)
