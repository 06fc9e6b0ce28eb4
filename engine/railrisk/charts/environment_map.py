"""The spill paths and wells of one segment as map layers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pydeck as pdk

from railrisk.charts import maps, style
from railrisk.charts.environment import GROUNDWATER, HELD, SURFACE_WATER
from railrisk.charts.geometry import lon_lat_path
from railrisk.core.arrays import Floats
from railrisk.core.formatting import percent, spelt
from railrisk.core.text import say, tr
from railrisk.environment.explanation import POSITION_LABELS
from railrisk.environment.wells import VERDICTS

PATH_LAYER = "spills"
_ON_LAND, _CUT_SHORT = "#8D6E63", "#D81B60"
LEGEND: dict[str, str] = {
    say("Path into water"): SURFACE_WATER,
    say("Stays on land"): _ON_LAND,
    say("Terrain or waters unknown"): _CUT_SHORT,
    say("Well that counts"): GROUNDWATER,
    say("Other well"): HELD,
}
_DRAINED = {
    "outfall": (SURFACE_WATER, say("The drainage carries it into the water")),
    "retention": (_ON_LAND, say("The drainage holds it in a basin")),
    "infiltration": (_ON_LAND, say("The drainage carries it to an infiltration works")),
}
_PLACE = ["x_from", "y_from", "x_to", "y_to"]


def drawn_paths(
    reaches: pd.DataFrame, drainage: Mapping[str, str], least_slope_deg: float
) -> list[dict[str, Any]]:
    """id, position, points (LV95), colour and story of each path that has coordinates.

    A path is drawn as far as liquid can flow on it: up to the first reach that is too flat.
    `drainage` is by id. A column `waters_unknown` marks the paths beyond the map of the waters.
    """
    drawn = []
    if "waters_unknown" not in reaches:
        reaches = reaches.assign(waters_unknown=False)
    placed = reaches.dropna(subset=_PLACE).sort_values("order", kind="stable")
    ways: dict[tuple[str, str], list[dict[Any, Any]]] = {}
    for reach in placed.to_dict("records"):
        ways.setdefault((reach["id"], reach["position"]), []).append(reach)
    for (name, position), way in ways.items():
        flat = [at for at, reach in enumerate(way) if reach["slope_deg"] < least_slope_deg]
        run = way[: min(flat, default=len(way))]
        points = [(way[0]["x_from"], way[0]["y_from"]), *((s["x_to"], s["y_to"]) for s in run)]
        colour, story = _story(way, sum(s["length_m"] for s in run), bool(flat))
        if position == "centre" and drainage[name] != "none":
            points, (colour, story) = points[:1], _DRAINED[drainage[name]]
        drawn.append(
            {"id": name, "position": position, "points": np.array(points), "colour": colour}
            | {"story": f"{maps.map_text(name)}, {POSITION_LABELS[position]}\n{story}"}
        )
    return drawn


def path_layers(paths: list[dict[str, Any]], chosen: tuple[str, str] | None) -> list[pdk.Layer]:
    """Each path with a dot at its start. `chosen` is an id and a position to set off."""
    if not paths:
        return []
    corners = iter(lon_lat_path(np.concatenate([path["points"] for path in paths])))
    lines = [
        {"i": at, "p": [next(corners) for _ in path["points"]], "t": path["story"]}
        | {"c": style.rgb(path["colour"])}
        for at, path in enumerate(paths)
    ]
    starts = [line | {"p": line["p"][0]} for line in lines]
    ring = [starts[at] for at, p in enumerate(paths) if (p["id"], p["position"]) == chosen]
    layers = [
        maps.path_layer(f"{PATH_LAYER}-{n}", [], colour, 2.5, pickable=True, cap_rounded=True)
        for n, colour in enumerate((_ON_LAND, _CUT_SHORT, SURFACE_WATER))
    ]
    for layer in layers:
        layer.data = [line for line in lines if line["c"] == layer.get_color and line["p"][1:]]
    look = {"filled": False, "get_line_color": style.rgb(style.SERIES[0]), "get_line_width": 3}
    return [
        *layers,
        maps.point_layer(f"{PATH_LAYER}-starts", starts, _ON_LAND, 4, get_fill_color="c"),
        maps.point_layer("chosen", ring, style.MAIN, 10, pickable=False, **look),
    ]


def well_layers(near: pd.DataFrame) -> list[pdk.Layer]:
    """The map layers of the wells in `result.wells(segment)`.

    A well counts if it does so for any of the sub-elements.
    """
    wells = nearest_verdicts(near)
    if wells.empty:
        return []
    rows = [
        {
            "p": point,
            "c": style.rgb(GROUNDWATER if well["verdict"] == "counts" else HELD),
            "t": f"{maps.map_text(well['well'])}: {spelt(well['rate_l_min'], ',.0f')} l/min\n"
            f"{VERDICTS[well['verdict']]}",
        }
        for point, well in zip(
            lon_lat_path(wells[["x", "y"]].to_numpy()), wells.to_dict("records"), strict=True
        )
    ]
    return [maps.point_layer("wells", rows, GROUNDWATER, 9, get_fill_color="c")]


def nearest_verdicts(near: pd.DataFrame) -> pd.DataFrame:
    """A row per well: for the nearest sub-element at which it counts, or else the nearest."""
    ordered = near.assign(spared=near["verdict"] != "counts").sort_values(["spared", "distance_m"])
    return ordered.drop_duplicates("well").drop(columns="spared")


def extent(paths: list[dict[str, Any]], near: pd.DataFrame) -> Floats:
    """All points that a close view must show."""
    wells = near[["x", "y"]].to_numpy(dtype=np.float64)
    return np.concatenate([wells, *(path["points"] for path in paths)])


def _story(way: list[dict[Any, Any]], run_m: float, stalls: bool) -> tuple[str, str]:
    if (share := way[0]["direct_share"]) > 0:
        return SURFACE_WATER, tr("{share} falls into the water at once", share=percent(share))
    if way[-1]["end"] in ("void", "edge") and (not stalls or not way[0]["length_m"]):
        return _CUT_SHORT, tr("Cut short after {run:,.0f} m: the terrain is unknown", run=run_m)
    if way[-1]["ends_in_water"] and not stalls:
        return SURFACE_WATER, tr("Reaches water after {run:,.0f} m", run=run_m)
    if way[0]["waters_unknown"]:
        return _CUT_SHORT, tr("The waters are not mapped here, so it may reach one")
    if run_m:
        return _ON_LAND, tr("Stays on land after {run:,.0f} m", run=run_m)
    return _ON_LAND, tr("Flat: it soaks in here")
