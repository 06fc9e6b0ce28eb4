"""The footprint of a release on the map."""

import math
from collections.abc import Iterable, Mapping
from itertools import product

import numpy as np
import pydeck as pdk

from railrisk.arrays import Floats
from railrisk.charts import maps, style
from railrisk.charts.geometry import lon_lat_path
from railrisk.schemas.network import RING_RADII_M

# From the worst level to the mildest.
ZONE_COLOURS = ("#9C179E", "#E06000", "#EBBE00", "#56B4E9")
_SIZES_M = (500.0, 1000.0, 2500.0, 5000.0, 10_000.0)
_SHARES = (0.1, 0.5, 1.0)


def placed(outline: Floats, origin: Floats, wind_from_deg: float) -> Floats:
    """LV95 points of an outline in metres downwind and to the side.

    >>> placed(np.array([[100.0, 0.0]]), np.zeros(2), 270).round().tolist()  # a west wind
    [[100.0, 0.0]]
    """
    east, north = -math.sin(math.radians(wind_from_deg)), -math.cos(math.radians(wind_from_deg))
    return np.asarray(origin + outline @ np.array([[east, north], [-north, east]]))


def frame(outlines: Iterable[Floats]) -> Floats:
    """The corners of a box around outlines in metres downwind and to the side.

    Its size goes in steps, so the map stays put while a slider moves and the cloud is seen to grow.

    >>> frame([np.array([[-20.0, 0.0], [3100.0, 200.0]])]).tolist()
    [[-500.0, -500.0], [-500.0, 500.0], [5000.0, -500.0], [5000.0, 500.0]]
    """
    points = np.vstack([np.zeros(2), *outlines])
    extent = np.array([-points[:, 0].min(), points[:, 0].max(), np.abs(points[:, 1]).max()])
    size = next((step for step in _SIZES_M if step >= extent.max()), extent.max())
    upwind, downwind, aside = (
        next(size * share for share in _SHARES if size * share >= needed) for needed in extent
    )
    return np.array(list(product((-upwind, downwind), (-aside, aside))))


def footprint_layers(
    zones: Mapping[str, Floats], colours: Mapping[str, str], origin: Floats
) -> list[pdk.Layer]:
    """Zones in LV95 by label, the worst first; the screening's rings; the release itself."""
    rows = [
        {
            "p": lon_lat_path(outline),
            "t": label,
            "c": style.rgb(colours[label], 110),
            "l": style.rgb(colours[label]),
        }
        for label, outline in reversed(list(zones.items()))
    ]
    areas = pdk.Layer(
        "PolygonLayer",
        rows,
        id="zones",
        get_polygon="p",
        get_fill_color="c",
        get_line_color="l",
        get_line_width=1.5,
        line_width_units="'pixels'",
        pickable=True,
    )
    angles = np.linspace(0, 2 * np.pi, 61)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    rings = [
        {"p": lon_lat_path(origin + radius * circle), "t": f"{radius:,} m from the release"}
        for radius in RING_RADII_M
    ]
    release = [{"p": lon_lat_path(origin[None])[0], "t": "The release"}]
    return [
        areas,
        maps.path_layer("rings", rings, style.GHOST, 1, pickable=True),
        maps.point_layer("release", release, style.MAIN, 5),
    ]
