"""Rows that are lines: a found site has its road as WKT in LV95, in the column `geometry`."""

from typing import Any

import numpy as np
import pandas as pd

from railrisk.core import coordinates
from railrisk.core.arrays import Bools
from railrisk.files.layers import Geometries
from railrisk.tables.schemas.found_sites import site_lines

_POINT, _LINE, _MIXED = "Point", "LineString", "Unknown"  # not for people


def lines_of(frame: pd.DataFrame) -> Geometries:
    """The line of each row, or None for a row that has none."""
    return site_lines(frame, "geometry")


def geojson_lines(frame: pd.DataFrame) -> list[dict[str, Any] | None]:
    def in_degrees(line: Any) -> dict[str, Any]:
        degrees = coordinates.to_lon_lat(*np.array(line.coords)[:, :2].T)
        return {"type": _LINE, "coordinates": np.column_stack(degrees).round(8).tolist()}

    return [in_degrees(line) if line else None for line in lines_of(frame)]


def geometry_type(is_line: Bools) -> str:
    """The geometry type of a GeoPackage's layer."""
    return _POINT if not is_line.any() else _LINE if is_line.all() else _MIXED
