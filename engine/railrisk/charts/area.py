"""The map on which an area is picked."""

import numpy as np
import pydeck as pdk

from railrisk.charts import maps, style
from railrisk.charts.geometry import lon_lat_path
from railrisk.core.arrays import Floats
from railrisk.prepare.inputs import Box

SWITZERLAND: Box = (2_485_000, 1_075_000, 2_835_000, 1_296_000)
_COARSE_STEP_M = 5000.0
_FINE_STEPS_PER_SIDE = 8
# In sides of the area, around it.
_FINE_REACH = 1.5


def click_targets(box: Box | None) -> dict[str, tuple[Floats, float]]:
    """Unseen discs that cover the map, since it reports what was clicked and not where.

    By layer: their centres in LV95, and their distance. Near the area they are finer.
    """
    targets = {"country": (_lattice(SWITZERLAND, _COARSE_STEP_M), _COARSE_STEP_M)}
    if box is not None:
        side = box[2] - box[0]
        west, south, east, north = np.add(box, np.array([-1, -1, 1, 1]) * side * _FINE_REACH)
        step = side / _FINE_STEPS_PER_SIDE
        targets["nearby"] = _lattice((west, south, east, north), step), step
    return targets


def area_layers(box: Box | None, tooltip: str) -> list[pdk.Layer]:
    layers = [
        pdk.Layer(
            "ScatterplotLayer",
            # Not `p`, which would keep the towns' names off the whole map.
            [{"i": at, "c": c, "t": tooltip} for at, c in enumerate(lon_lat_path(centres))],
            id=name,
            get_position="c",
            get_radius=step * 0.72,
            get_fill_color=[0, 0, 0, 0],
            pickable=True,
        )
        for name, (centres, step) in click_targets(box).items()
    ]
    if box is not None:
        corners = np.array(box)[[[0, 1], [2, 1], [2, 3], [0, 3], [0, 1]]]
        layers.append(maps.path_layer("area", [{"p": lon_lat_path(corners)}], style.MAIN, 3))
    return layers


def area_view(box: Box | None) -> pdk.ViewState:
    corners = np.reshape(box or SWITZERLAND, (2, 2)).astype(np.float64)
    return maps.view_of(corners, 2.5 * (box[2] - box[0]) if box else 0)


def _lattice(box: Box, step: float) -> Floats:
    east, north = (np.arange(low, high + step / 2, step) for low, high in (box[::2], box[1::2]))
    return np.stack(np.meshgrid(east, north), axis=-1).reshape(-1, 2)
