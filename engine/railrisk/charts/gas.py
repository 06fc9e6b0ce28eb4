"""Figures of one release."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from railrisk.charts import style
from railrisk.core.formatting import spelt
from railrisk.core.text import say, tr
from railrisk.gas.centre_line import LETHALITY_LEVELS

HEIGHT = 380
_PROBIT_HEIGHT = 440
PLACES = {"outdoor": (say("Outdoors"), style.MAIN), "indoor": (say("Indoors"), style.SERIES[0])}
_DISTANCE_TICKS_M = (10, 30, 100, 300, 1000, 3000, 10_000)
_SHOWN_SHARE = 0.01


def concentration_figure(
    distances: pd.DataFrame, levels: Mapping[str, float], models: Sequence[Sequence[float]] = ()
) -> style.Figure:
    """The chart of the concentration over distance.

    `models` has rows of distance and the published models' lowest, median and highest ppm.
    """
    metres, ppm = distances["distance_m"], distances["concentration_ppm"]
    traces = [*_band(models), _line(metres, ppm, tr("This model"), style.MAIN, "%{y:,.3~r} ppm")]
    highest = max(ppm.max(), *levels.values(), *(row[3] for row in models), 1e-6)
    lowest = min(max(ppm.iloc[-1], highest / 1e7), *levels.values(), highest / 100)
    span = [math.log10(lowest) - 0.3, math.log10(highest) + 0.2]
    return style.figure(
        traces,
        HEIGHT,
        xaxis=_distance_axis(),
        yaxis=style.axis(
            tr("Concentration (ppm)"), type="log", range=span, dtick=1, tickformat=",~r"
        ),
        hovermode="x unified",
        margin=style.margins(106, legend_rows=1),
        shapes=[_rule(level) for level in levels.values()],
        annotations=[
            # Neighbouring levels lie close, so their labels take turns.
            _label(f"{name} {spelt(level, ',g')} ppm", 0.01 + 0.24 * (index % 2), math.log10(level))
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
    return _lethality_chart(traces, 320, legend_rows=1)


def probit_figure(probits: pd.DataFrame, labels: Mapping[str, str], chosen: str) -> style.Figure:
    traces = _probit_lines(probits, "distance_m", "lethality_outdoor", labels, chosen)
    return _lethality_chart(traces, _PROBIT_HEIGHT, legend_rows=5)


def dose_figure(curves: pd.DataFrame, labels: Mapping[str, str], chosen: str) -> style.Figure:
    """Lethality against a steady concentration, by each probit set."""
    ppm = curves["concentration_ppm"][curves["lethality"].between(0.002, 0.998)]
    traces = _probit_lines(curves, "concentration_ppm", "lethality", labels, chosen)
    figure = _lethality_chart(traces, _PROBIT_HEIGHT, legend_rows=min(len(labels), 5))
    figure["layout"]["xaxis"] = style.axis(
        tr("Concentration (ppm)"),
        type="log",
        range=[math.log10(ppm.min()), math.log10(ppm.max())],
        tickvals=[step * 10**power for power in range(6) for step in (1, 3)],
        tickformat=",.0f",
    )
    return figure


def direction_figure(directions: pd.DataFrame, chosen_deg: int, official: float) -> style.Figure:
    """Deaths by the direction of the wind. Hatched bars are lower bounds."""
    degrees, short = directions["wind_from_deg"].tolist(), directions["at_least"].tolist()
    bars = {
        "type": "bar",
        "x": degrees,
        "y": directions["deaths"].tolist(),
        "marker": {
            "color": [style.MAIN if d == chosen_deg else style.GHOST for d in degrees],
            "pattern": {"shape": ["/" if cut else "" for cut in short]},
        },
        "customdata": ["≥ " if cut else "" for cut in short],
        "hovertemplate": "%{x}°: %{customdata}%{y:,.2~r}<extra></extra>",
        "showlegend": False,
    }
    line = {
        "x": [-7.5, 352.5],
        "y": [official, official],
        "name": tr("Official figure"),
        "mode": "lines",
        "line": {"color": style.SERIES[0], "width": 2, "dash": "dash"},
        "hoverinfo": "skip",
        "showlegend": True,
    }
    return style.figure(
        [bars] if math.isnan(official) else [bars, line],
        270,
        xaxis=style.axis(tr("Wind from"), tickvals=degrees[::3], ticksuffix="°"),
        yaxis=style.axis(tr("Deaths"), rangemode="tozero", tickformat=",~r"),
        margin=style.margins(top=8, legend_rows=1),
    )


def _probit_lines(
    table: pd.DataFrame, x: str, y: str, labels: Mapping[str, str], chosen: str
) -> list[dict[str, Any]]:
    """A trace for each probit set. A corrected set is dashed, in the colour of the printed one."""
    printed = {name: name.removesuffix("_corrected") for name in labels}
    colours = dict(zip(dict.fromkeys(printed.values()), style.SERIES, strict=False))
    traces = []
    for name, label in labels.items():
        rows = table[table["probit"] == name]
        colour, width = (style.MAIN, 3.5) if name == chosen else (colours[printed[name]], 1.5)
        traces.append(_line(rows[x], rows[y], label, colour, "%{y:.1%}", width))
        traces[-1]["line"]["dash"] = "solid" if name == printed[name] else "dash"
    return traces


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
    note = {"text": tr("exposure ends"), "x": end, "y": 1, "yref": "paper", "xanchor": "right"}
    return style.figure(
        traces,
        HEIGHT,
        xaxis=style.axis(
            tr("Minutes since the release began"), range=[0, 1.05 * last], hoverformat=".1f"
        ),
        yaxis=style.axis(tr("Concentration (ppm)"), rangemode="tozero", tickformat=",~r"),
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
        yaxis=style.axis(tr("Share of people who die"), range=[-0.03, 1.03], tickformat=".0%"),
        hovermode="x unified",
        margin=style.margins(legend_rows=legend_rows),
        shapes=[_rule(share) for share in LETHALITY_LEVELS],
    )


def _distance_axis() -> dict[str, Any]:
    return style.axis(
        tr("Distance downwind (m)"),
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
        "name": str(name),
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
        "name": tr("Published models"),
        "mode": "none",
        "fill": "toself",
        "fillcolor": style.tint(style.GHOST, 0.25),
        "hoverinfo": "skip",
    }
    middle = {
        "x": metres,
        "y": median,
        "name": tr("Their median"),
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
