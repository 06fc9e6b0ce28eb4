"""Stretches laid over each other, the ratio along a whole line, and both with contours on a map."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import pydeck as pdk
import shapely

from railrisk.analysis.stretches import RatedStretch
from railrisk.charts import maps, style
from railrisk.charts.curves import overlay_figure, profile_figure
from railrisk.charts.geometry import NetworkGeometry, lon_lat_path
from railrisk.charts.gis import level_colours, level_label
from railrisk.core.arrays import Bools
from railrisk.core.text import tr
from railrisk.personnel.contours import Contours
from railrisk.screening.coverage import COMPLETE
from railrisk.screening.criteria import NO_DATA, OUTSIDE, STATUS_LABELS
from railrisk.screening.indicator import IndicatorResult

_COLOURS = (style.MAIN, "#009E73", "#CC79A7", "#C77700", "#6B7A90", "#9C179E")
# More names along a line would run into each other.
_MOST_NAMES = 45


def stretch_colours(stretches: Sequence[RatedStretch]) -> list[str]:
    return [colour for _, colour in zip(stretches, cycle(_COLOURS), strict=False)]


def stretches_figure(stretches: Sequence[RatedStretch], height: int = 490) -> style.Figure:
    totals = []
    for one, colour in zip(stretches, stretch_colours(stretches), strict=True):
        name = one.stretch.name
        label = tr("{stretch} (lower bound)", stretch=name) if one.row["lacks"] else name
        totals.append((style.as_text(label), colour, one.own.curves()))
    return overlay_figure(totals, stretches[0].own.criteria, height)


def line_figure(
    rated: IndicatorResult, rows: Bools, marked_km: tuple[float, float] | None
) -> style.Figure:
    """Bars for the sub-elements in `rows`, which have a km, and steps for their segments."""
    table = rated.subelements[rows].sort_values("km", kind="stable")
    figure = profile_figure(table, rated.criteria, 420)
    layout, km, width = figure["layout"], table["km"].to_numpy(), table["length_m"].to_numpy() / 1e3
    for trace in figure["data"]:
        trace["x"] = km
    figure["data"][0]["width"] = width
    segments = rated.segments.iloc[rated.segmentation.of_row[table.index]]
    ratio = segments["ratio"].where((segments["status"] != NO_DATA) & (segments["ratio"] > 0))
    outside = (table["status"] == OUTSIDE).to_numpy()
    ends = np.column_stack([km - width / 2, km + width / 2]).ravel()
    low, high = layout["yaxis"]["range"]
    low = max(low, np.log10(rated.criteria.band_edges[0]) - 3.3)
    figure["data"] += [
        _steps(ends, ratio.where(~outside).to_numpy(), tr("Segments"), style.MAIN, 2),
        _steps(
            ends,
            np.where(outside, 10 ** (low + 0.1), np.nan),
            str(STATUS_LABELS[OUTSIDE]),
            style.STATUS_COLOURS[OUTSIDE],
            6,
        ),
    ]
    if marked_km is not None:
        band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        look = {"fillcolor": style.tint(style.MAIN, 0.2), "line": {"width": 0}}
        half = float(np.median(width)) / 2
        layout["shapes"].append(
            band | look | {"x0": marked_km[0] - half, "x1": marked_km[1] + half}
        )
    frame = rated.segmentation.network.frame.loc[table.index]
    layout["annotations"] = _station_names(frame, float(np.ptp(km)) / _MOST_NAMES)
    layout["yaxis"]["range"] = [low, high]
    layout["xaxis"]["title"] = {"text": tr("Kilometre of the line")}
    layout["margin"] = style.margins(top=100 if layout["annotations"] else 20, legend_rows=1)
    return figure


def stretch_layers(geometry: NetworkGeometry, stretches: Sequence[RatedStretch]) -> list[pdk.Layer]:
    """A map layer for each stretch. Each later one is thinner, so those below it still show."""
    layers = []
    for at, (one, colour) in enumerate(zip(stretches, stretch_colours(stretches), strict=True)):
        chosen = one.rows[geometry.rows]
        ends = (lon_lat_path(points[chosen]) for points in (geometry.starts, geometry.ends))
        rows = [{"p": list(piece)} for piece in zip(*ends, strict=True)]
        pixels = 5 + 3 * min(len(stretches) - 1 - at, 4)
        layers.append(maps.path_layer(f"stretch-{at}", rows, colour, pixels, cap_rounded=True))
    return layers


def contour_layers(contours: Contours) -> list[pdk.Layer]:
    lines, layers = contours.lines, []
    for level, colour in level_colours(contours).items():
        own = lines[lines["level"] == level]
        rows = [
            {"p": _path(line), "t": level_label(level, at_least=coverage != COMPLETE)}
            for line, coverage in zip(own["geometry"], own["coverage"], strict=True)
        ]
        layers.append(maps.path_layer(f"contour-{level}", rows, colour, 2.5, pickable=True))
    unknown = [{"p": _path(line)} for line in lines["geometry"][lines["level"].isna()]]
    return [*layers, maps.path_layer("unknown-risk", unknown, style.STATUS_COLOURS[NO_DATA], 3)]


def _path(line: Any) -> list[list[float]]:
    return lon_lat_path(shapely.get_coordinates(line.simplify(3)))


def _steps(ends: Any, heights: Any, name: str, colour: str, width: float) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": ends,
        "y": np.repeat(heights, 2),
        "name": name,
        "line": {"color": colour, "width": width},
        "hoverinfo": "skip",
        "showlegend": bool(np.isfinite(heights).any()),
    }


def _station_names(frame: pd.DataFrame, least_apart_km: float) -> list[dict[str, Any]]:
    """A label at the middle of each station. Where they crowd, the longer stations are named."""
    stations = frame[frame["track_type"] == "station"].groupby("name")["km"].agg(["median", "size"])
    named: dict[str, float] = {}
    for name, km in stations.sort_values("size", ascending=False, kind="stable")["median"].items():
        if all(abs(km - other) >= least_apart_km for other in named.values()):
            named[str(name)] = km
    look = {"y": 1, "yref": "paper", "yanchor": "bottom", "xanchor": "left", "xshift": -7}
    look |= {"textangle": -60, "showarrow": False, "font": {"size": 11}}
    return [look | {"x": km, "text": style.as_text(name[:20])} for name, km in named.items()]
