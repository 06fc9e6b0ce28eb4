"""Figures of one release."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from railrisk.charts import style
from railrisk.gas.centre_line import LETHALITY_LEVELS

HEIGHT = 380
PLACES = {"outdoor": ("Outdoors", style.MAIN), "indoor": ("Indoors", style.SERIES[0])}
_DISTANCE_TICKS_M = (10, 30, 100, 300, 1000, 3000, 10_000)
_SHOWN_SHARE = 0.01


def concentration_figure(
    distances: pd.DataFrame, levels: Mapping[str, float], models: Sequence[Sequence[float]] = ()
) -> style.Figure:
    """`models` has rows of distance and the published models' lowest, median and highest ppm."""
    metres, ppm = distances["distance_m"], distances["concentration_ppm"]
    traces = [*_band(models), _line(metres, ppm, "This model", style.MAIN, "%{y:,.3~r} ppm")]
    highest = max(ppm.max(), *levels.values(), *(row[3] for row in models), 1e-6)
    lowest = min(max(ppm.iloc[-1], highest / 1e7), *levels.values(), highest / 100)
    span = [math.log10(lowest) - 0.3, math.log10(highest) + 0.2]
    return style.figure(
        traces,
        HEIGHT,
        xaxis=_distance_axis(),
        yaxis=style.axis("Concentration (ppm)", type="log", range=span, dtick=1, tickformat=",~r"),
        hovermode="x unified",
        margin=style.margins(106, legend_rows=1),
        shapes=[_rule(level) for level in levels.values()],
        annotations=[
            # Neighbouring levels lie close, so their labels take turns.
            _label(f"{name} {level:,g} ppm", 0.01 + 0.24 * (index % 2), math.log10(level))
            for index, (name, level) in enumerate(levels.items())
        ],
    )


def lethality_figure(distances: pd.DataFrame, thresholds: pd.DataFrame) -> style.Figure:
    traces = []
    for place, (name, colour) in PLACES.items():
        column = f"lethality_{place}"
        traces.append(_line(distances["distance_m"], distances[column], name, colour, "%{y:.1%}"))
        marked = thresholds[thresholds["criterion"] == column].dropna()
        traces.append(
            {
                "x": marked["distance_m"].tolist(),
                "y": marked["level"].tolist(),
                "mode": "markers",
                "marker": {"color": colour, "size": 8},
                "showlegend": False,
                "hoverinfo": "skip",
            }
        )
    return _lethality_chart(traces, 470, legend_rows=1)


def probit_figure(probits: pd.DataFrame, labels: Mapping[str, str], chosen: str) -> style.Figure:
    colours = iter(style.SERIES)
    traces = []
    for name, label in labels.items():
        rows = probits[probits["probit"] == name]
        colour, width = (style.MAIN, 3.5) if name == chosen else (next(colours), 1.5)
        traces.append(
            _line(rows["distance_m"], rows["lethality_outdoor"], label, colour, "%{y:.1%}", width)
        )
    return _lethality_chart(traces, HEIGHT, legend_rows=4)


def history_figure(history: pd.DataFrame) -> style.Figure:
    minutes = history["time_s"] / 60
    traces = [
        _line(minutes, history[f"{place}_ppm"], name, colour, "%{y:,.3~r} ppm")
        for place, (name, colour) in PLACES.items()
    ]
    end = float(minutes[history["exposed"]].max())
    outdoor = history["outdoor_ppm"]
    last = max(end, minutes[outdoor >= _SHOWN_SHARE * outdoor.max()].max())
    ending = {"type": "line", "x0": end, "x1": end, "y0": 0, "y1": 1, "yref": "paper"}
    note = {"text": "exposure ends", "x": end, "y": 1, "yref": "paper", "xanchor": "right"}
    return style.figure(
        traces,
        HEIGHT,
        xaxis=style.axis(
            "Minutes since the release began", range=[0, 1.05 * last], hoverformat=".1f"
        ),
        yaxis=style.axis("Concentration (ppm)", rangemode="tozero", tickformat=",~r"),
        hovermode="x unified",
        margin=style.margins(106, legend_rows=1),
        shapes=[ending | {"line": _RULE}],
        annotations=[note | _NOTE],
    )


_RULE = {"color": style.GHOST, "width": 1, "dash": "dot"}
_NOTE = {"showarrow": False, "font": {"size": 11}}


def _lethality_chart(traces: list[dict[str, Any]], height: int, legend_rows: int) -> style.Figure:
    return style.figure(
        traces,
        height,
        xaxis=_distance_axis(),
        yaxis=style.axis("Share of people who die", range=[-0.03, 1.03], tickformat=".0%"),
        hovermode="x unified",
        margin=style.margins(legend_rows=legend_rows),
        shapes=[_rule(share) for share in LETHALITY_LEVELS],
    )


def _distance_axis() -> dict[str, Any]:
    return style.axis(
        "Distance downwind (m)",
        type="log",
        range=[0.98, 4.03],
        tickvals=_DISTANCE_TICKS_M,
        tickformat=",.0f",
    )


def _line(
    x: "pd.Series[float]",
    y: "pd.Series[float]",
    name: str,
    colour: str,
    hover: str,
    width: float = 2.5,
) -> dict[str, Any]:
    return {
        "x": x.to_numpy(np.float32),
        "y": y.to_numpy(np.float32),
        "name": name,
        "mode": "lines",
        "line": {"color": colour, "width": width},
        "hovertemplate": hover,
    }


def _band(models: Sequence[Sequence[float]]) -> list[dict[str, Any]]:
    if not models:
        return []
    metres, lowest, median, highest = (list(column) for column in zip(*models, strict=True))
    band = {
        "x": metres + metres[::-1],
        "y": highest + lowest[::-1],
        "name": "Published models",
        "mode": "none",
        "fill": "toself",
        "fillcolor": style.tint(style.GHOST, 0.25),
        "hoverinfo": "skip",
    }
    middle = {
        "x": metres,
        "y": median,
        "name": "Their median",
        "mode": "markers",
        "marker": {"color": style.GHOST, "size": 7},
        "hovertemplate": "%{y:,.3~r} ppm",
    }
    return [band, middle]


def _rule(y: float) -> dict[str, Any]:
    return {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": _RULE}


def _label(text: str, x: float, y: float) -> dict[str, Any]:
    place = {"x": x, "xref": "paper", "xanchor": "left", "y": y, "yanchor": "bottom", "yshift": -3}
    return {"text": text, **place, **_NOTE}
