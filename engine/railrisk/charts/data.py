"""The map of the Data page: a table in grey, and what is wrong with it in colour."""

import numpy as np
import pandas as pd
import pydeck as pdk

from railrisk.charts import maps, style
from railrisk.charts.geometry import NetworkGeometry, lon_lat_path
from railrisk.core.arrays import Floats
from railrisk.core.coordinates import looks_like_lv95
from railrisk.core.text import say
from railrisk.prepare.plausibility import KIND_LABELS

REFUSED, SWAPPED = "refused", "swapped"
FINDING_LABELS = {**KIND_LABELS, REFUSED: say("Faulty cell"), SWAPPED: say("Swapped coordinates")}
PROBLEM_COLOUR = "#D7263D"
LINE_COLOUR = "#A3A8B0"
MOST_DOTS = 3000

_PALETTE = (*style.SERIES, style.MAIN, "#8C564B")
_COLOURS = {
    **{kind: _PALETTE[at % len(_PALETTE)] for at, kind in enumerate(KIND_LABELS)},
    REFUSED: PROBLEM_COLOUR,
    SWAPPED: style.MAIN,
}


def colours_of(findings: pd.DataFrame) -> dict[str, str]:
    return {str(FINDING_LABELS[kind]): _COLOURS[kind] for kind in findings["kind"].unique()}


def line_layer(geometry: NetworkGeometry) -> pdk.Layer:
    return maps.thin_line_layer(
        "lines", [{"p": path} for _, path in geometry.paths], LINE_COLOUR, 2.5
    )


def rows_layer(points: Floats) -> pdk.Layer:
    """A dot for each row of a table that gives no lines, or for an even sample of the rows."""
    rows = [{"p": point} for point in lon_lat_path(points[:: 1 + len(points) // MOST_DOTS])]
    pixels = 2 if len(rows) > 500 else 4
    return maps.point_layer("rows", rows, LINE_COLOUR, pixels, stroked=False, pickable=False)


def finding_layers(findings: pd.DataFrame, ringed: pd.DataFrame) -> list[pdk.Layer]:
    """A layer for each kind, the rarest on top. A click reports the position in `findings`."""
    layers = []
    points = findings[["x", "y"]].to_numpy(dtype=np.float64)
    for kind in findings["kind"].value_counts().index:
        chosen = np.flatnonzero((findings["kind"] == kind) & np.isfinite(points).all(axis=1))
        chosen = chosen[:: 1 + len(chosen) // MOST_DOTS]
        part = findings.iloc[chosen]
        rows = [
            {"i": at, "p": point, "t": f"{FINDING_LABELS[kind]}: {row_id}\n{message}"}
            for at, point, row_id, message in zip(
                chosen.tolist(),
                lon_lat_path(points[chosen]),
                part["id"].fillna(""),
                part["message"],
                strict=True,
            )
        ]
        layers.append(maps.point_layer(f"findings:{kind}", rows, _COLOURS[kind], 6))
    ring = [{"p": point} for point in lon_lat_path(ringed[["x", "y"]].dropna().to_numpy())]
    look = {"filled": False, "get_line_color": style.rgb(style.MAIN), "get_line_width": 2.5}
    return [*layers, maps.point_layer("ring", ring, style.MAIN, 13, pickable=False, **look)]


def view_without_strays(points: Floats) -> pdk.ViewState:
    """The view of the points in or near Switzerland.

    One point on another continent must not shrink the network to a dot.
    """
    near = looks_like_lv95(points[:, 0], points[:, 1])
    return maps.view_of(points[near] if near.any() else points)
