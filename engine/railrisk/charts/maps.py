"""pydeck maps.

A row's tooltip is its `t`, and a click reports its `i`. Backdrop, towns and scale bar are drawn by
`dashboard/map/`, which keeps the names off each row's `p`.
"""

import json
import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import pydeck as pdk

from railrisk.charts import style
from railrisk.charts.geometry import NetworkGeometry, lon_lat_path, network_geometry
from railrisk.charts.segment_rows import HIDDEN, DrawnSegments, SegmentRows
from railrisk.core.arrays import Bools, Floats
from railrisk.core.languages import Language, speaking, spoken
from railrisk.screening.criteria import NO_DATA, OUTSIDE, RATINGS, Criteria
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.verdicts import (
    WORST_FIRST,
    condition_label,
    lacking_label,
    segment_titles,
    status_and_ratio,
)

Rows = list[dict[str, Any]] | SegmentRows

BASEMAP_STYLE = "https://vectortiles.geo.admin.ch/styles/ch.swisstopo.lightbasemap.vt/style.json"
_PIXELS = dict(zip((OUTSIDE, *RATINGS), (2, 3, 5, 7, 9), strict=True)) | {NO_DATA: 5}
# By status, in the order of drawing.
STATUS_PIXELS = {status: _PIXELS.get(status, 4) for status in reversed(WORST_FIRST)}
HOLLOW_PIXELS = 2.5
SEGMENT_LAYER = "segments"
_EQUATOR_M_PER_PIXEL = 40_075_016 / 512
_MARGIN = 1.12
_NOTEBOOK_PIXELS = (700, 500)
# More dots would slow down each change, and so many lines are easy to see without them.
_MOST_DOTS = 3000


@dataclass(frozen=True)
class Look:
    """How segments of one kind are drawn. A `thin` line has no round joints."""

    colour: str
    pixels: float
    thin: bool = False
    hollow: bool = False


STATUS_LOOKS = {
    status: Look(style.STATUS_COLOURS[status], pixels, thin=pixels <= 3, hollow=status == NO_DATA)
    for status, pixels in STATUS_PIXELS.items()
}


def result_deck(rated: IndicatorResult, basemap: bool = False) -> pdk.Deck:
    """The map of a result for a notebook. Its network must have coordinates."""
    geometry = network_geometry(rated.segmentation.network)
    layers = rated_layers(geometry, rated.segments, rated.criteria)
    return deck(layers, view_of(geometry.centres), basemap)


def deck(layers: Sequence[pdk.Layer], view: pdk.ViewState, basemap: bool) -> pdk.Deck:
    """A map that stands alone, with all its rows written out."""
    # Only `map_provider=None` alone means no basemap; `map_style=None` would call Carto.
    background = {"map_style": BASEMAP_STYLE} if basemap else {"map_provider": None}
    drawn = [copy(layer) for layer in with_rows(layers)]
    for layer in drawn:
        layer.data = list(layer.data)
    return pdk.Deck(drawn, initial_view_state=view, tooltip={"text": "{t}"}, **background)


def with_rows(layers: Sequence[pdk.Layer]) -> list[pdk.Layer]:
    """The layers that have rows to draw: even an empty layer has its shader compiled."""
    return [layer for layer in layers if layer.data is not None and len(layer.data)]


def view_of(points: Floats, least_span_m: float = 1500) -> pdk.ViewState:
    """Shows all of these LV95 points. The dashboard fits the view's `frame` to the map's box."""
    low, high = points.min(axis=0), points.max(axis=0)
    middle, span = (low + high) / 2, np.maximum(high - low, least_span_m)
    (lon, lat), *corners = lon_lat_path(np.array([middle, middle - span / 2, middle + span / 2]))
    metres_per_pixel = (span * _MARGIN / _NOTEBOOK_PIXELS).max()
    zoom = math.log2(_EQUATOR_M_PER_PIXEL * math.cos(math.radians(lat)) / metres_per_pixel)
    frame = json.dumps([*corners[0], *corners[1]])
    return pdk.ViewState(longitude=lon, latitude=lat, zoom=round(zoom, 2), frame=frame)


def map_text(text: object) -> str:
    """Users' text for a map's data, where a leading @@ would be run as an expression."""
    return f" {text}" if str(text).startswith("@@") else str(text)


def path_layer(
    name: str, rows: list[dict[str, Any]], colour: str, pixels: float, **options: Any
) -> pdk.Layer:
    """Rows with their path in `p`."""
    return pdk.Layer(
        "PathLayer",
        rows,
        id=name,
        get_path="p",
        get_color=style.rgb(colour, options.pop("alpha", 255)),
        get_width=pixels,
        width_units="'pixels'",
        **({"pickable": False} | options),
    )


def thin_line_layer(
    name: str,
    rows: list[dict[str, Any]],
    colour: str,
    pixels: float,
    pickable: bool = False,
    alpha: int = 255,
) -> pdk.Layer:
    """`path_layer` without joints, which thin lines do not miss. It draws much faster."""
    pieces = [row | {"p": start, "e": end} for row in rows for start, end in pairwise(row["p"])]
    return _piece_layer(name, pieces, colour, pixels, pickable, alpha)


def _piece_layer(
    name: str, pieces: Rows, colour: str, pixels: float, pickable: bool, alpha: int = 255
) -> pdk.Layer:
    return pdk.Layer(
        "LineLayer",
        pieces,
        id=name,
        get_source_position="p",
        get_target_position="e",
        get_color=style.rgb(colour, alpha),
        get_width=pixels,
        pickable=pickable,
    )


def point_layer(name: str, rows: Rows, colour: str, pixels: float, **options: Any) -> pdk.Layer:
    """Rows with their position in `p`."""
    look = {
        "get_fill_color": style.rgb(colour),
        "get_line_color": [255, 255, 255],
        "get_line_width": 1.5,
        "stroked": True,
        "pickable": True,
    }
    units = {"radius_units": "'pixels'", "line_width_units": "'pixels'"}
    return pdk.Layer(
        "ScatterplotLayer",
        rows,
        id=name,
        get_position="p",
        get_radius=pixels,
        **units,
        **(look | options),
    )


def segment_layers(
    geometry: NetworkGeometry,
    kinds: Sequence[str],
    tooltip_lines: Sequence[Sequence[str]],
    shown: Bools | None = None,
    looks: Mapping[str, Look] = STATUS_LOOKS,
) -> list[pdk.Layer]:
    """Layers for each of `looks`, the last on top. By default, a segment's kind is its status.

    `kinds`, `shown` and each of `tooltip_lines` have an entry per segment. Keep the titles in a
    line of their own, so that they are not sent again when a rating changes.
    """
    code_of = {kind: code for code, kind in enumerate(looks)}
    codes = np.array([code_of[kind] for kind in kinds], dtype=np.int64)
    codes = codes if shown is None else np.where(shown, codes, HIDDEN)
    segments = DrawnSegments(geometry, codes, tooltip_lines)
    layers = []
    for code, (kind, look) in enumerate(looks.items()):
        layers += _line_layers(f"{SEGMENT_LAYER}-{kind}", segments, code, look, pickable=True)
        if look.hollow:
            core = Look(style.HOLLOW, HOLLOW_PIXELS)
            layers += _line_layers(f"hollow-{kind}", segments, code, core, pickable=False)
    return layers


def _line_layers(
    name: str, segments: DrawnSegments, kind: int, look: Look, *, pickable: bool
) -> list[pdk.Layer]:
    """Lines with round ends and joints, as straight pieces with a dot on each corner.

    Without a graphics card, the shader of `path_layer` takes longer than the rest of a page.
    """
    pieces, corners = SegmentRows(segments, kind, "pieces"), SegmentRows(segments, kind, "corners")
    lines = _piece_layer(name, pieces, look.colour, look.pixels, pickable)
    if look.thin or len(corners) > _MOST_DOTS:
        return [lines]
    plain = {"stroked": False, "pickable": pickable}
    return [lines, point_layer(f"{name}-dots", corners, look.colour, look.pixels / 2, **plain)]


def rated_layers(
    geometry: NetworkGeometry, segments: pd.DataFrame, criteria: Criteria
) -> list[pdk.Layer]:
    """`segment_layers` from the `segments` of an indicator."""
    lines = [title_line(segments), rating_line(segments, criteria)]
    return segment_layers(geometry, segments["status"].tolist(), lines)


def subelement_layers(
    geometry: NetworkGeometry, segment: str, subelements: pd.DataFrame, criteria: Criteria
) -> list[pdk.Layer]:
    """The sub-elements of one segment as dots with their own status, for a close view."""
    chosen = geometry.of_segment(segment)
    table = subelements.iloc[geometry.rows[chosen]]
    rows = []
    for point, status, name, rating in zip(
        lon_lat_path(geometry.centres[chosen]),
        table["status"],
        table["id"],
        rating_line(table, criteria),
        strict=True,
    ):
        colours = [style.rgb(style.STATUS_COLOURS[status]), style.rgb(style.HOLLOW)]
        fill, rim = colours[::-1] if status == NO_DATA else colours
        rows.append({"p": point, "c": fill, "r": rim, "t": f"{map_text(name)}\n{rating}"})
    look = {"get_fill_color": "c", "get_line_color": "r"}
    return [point_layer("subelements", rows, style.GHOST, 6, **look)]


def selection_layers(
    geometry: NetworkGeometry, segment: str | None, *, close: bool
) -> list[pdk.Layer]:
    """A halo to draw below the segments, and a ring that shows it from afar.

    Only a `close` view shows the halo's joints, so only that pays for `path_layer`.
    """
    if segment is None or not len(chosen := geometry.of_segment(segment)):
        return []
    position = geometry.segments.position(segment)
    halo = [{"p": path} for index, path in geometry.paths if index == position]
    middle = [{"p": lon_lat_path(geometry.centres[chosen])[len(chosen) // 2]}]
    ring = {
        "filled": not close,
        "get_fill_color": style.rgb(style.MAIN, 40),
        "get_line_color": style.rgb(style.MAIN),
        "get_line_width": 2.5,
        "pickable": False,
    }
    look = ("halo", halo, style.MAIN, 18)
    return [
        path_layer(*look, alpha=70, cap_rounded=True)
        if close
        else thin_line_layer(*look, alpha=70),
        point_layer("ring", middle, style.MAIN, 15, **ring),
    ]


def title_line(segments: pd.DataFrame) -> list[str]:
    """The first line of each segment's tooltip."""
    return list(map(map_text, segment_titles(segments).tolist()))


def rating_line(rated: pd.DataFrame, criteria: Criteria) -> list[str]:
    """The rating and ratio of each segment or sub-element, for its tooltip.

    Thousands of ratios share a few hundred roundings, each of which is put into words once.
    """
    edges = {f"{edge:.1e}" for edge in criteria.band_edges}
    language, line = spoken(), []
    columns = (rated[name].tolist() for name in ("status", "ratio", "lacks", "depends_on"))
    words = cache(lambda *cells: _rating_words(*cells, criteria, language))
    for status, ratio, lacks, depends_on in zip(*columns, strict=True):
        digits = f"{ratio:.1e}"
        # At the edge of a band, a ratio shows more digits.
        line.append(words(status, repr(ratio) if digits in edges else digits, lacks, depends_on))
    return line


@lru_cache(maxsize=5000)
def _rating_words(
    status: str, ratio: str, lacks: str, depends_on: str, criteria: Criteria, language: Language
) -> str:
    """A tooltip's words for a rating, kept from one move of a slider to the next."""
    with speaking(language):
        lines = [status_and_ratio(status, float(ratio), lacks, criteria)]
        if lacks and status != NO_DATA:
            lines.append(lacking_label(lacks))
        elif depends_on and not lacks:
            lines.append(condition_label(depends_on))
        return "\n".join(map(str, lines))
