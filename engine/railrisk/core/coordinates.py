"""Swiss map coordinates and longitude and latitude."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from railrisk.core.arrays import Bools, Floats

if TYPE_CHECKING:
    from pyproj import Transformer

# The dimension of each kind of geometry, as shapely counts it.
POINT, LINE, AREA = 0, 1, 2
LV95, LV03, WGS84 = "EPSG:2056", "EPSG:21781", "EPSG:4326"
LV03_TO_LV95 = (2_000_000.0, 1_000_000.0)


def looks_like_lv95(x: Floats, y: Floats) -> Bools:
    """Whether each point lies within Switzerland or a wide margin around it."""
    return (x > 2_300_000) & (x < 3_000_000) & (y > 950_000) & (y < 1_450_000)


def looks_like_lv03(x: Floats, y: Floats) -> Bools:
    return looks_like_lv95(x + LV03_TO_LV95[0], y + LV03_TO_LV95[1]) & (x > y)


def transform(x: ArrayLike, y: ArrayLike, source: str, target: str) -> tuple[Floats, Floats]:
    """Transforms coordinates between reference systems, with east or longitude first.

    Empty coordinates stay empty.
    """
    east, north = _transformer(source, target).transform(x, y)
    known = np.isfinite(east) & np.isfinite(north)
    return np.where(known, east, np.nan), np.where(known, north, np.nan)


def to_lon_lat(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    return transform(x, y, LV95, WGS84)


def to_lv95(lon: ArrayLike, lat: ArrayLike) -> tuple[Floats, Floats]:
    return transform(lon, lat, WGS84, LV95)


@cache
def _transformer(source: str, target: str) -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_crs(source, target, always_xy=True)
