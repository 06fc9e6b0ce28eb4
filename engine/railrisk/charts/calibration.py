"""Yearly accident rates and their trend."""

from typing import Any

import pandas as pd

from railrisk.calibration import Calibration, Trend
from railrisk.charts import style

PER_TRAIN_KM = 1e8
RATE_UNIT = "per 100 million train-km"
_LOG_TICKS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100]


def trend_figure(calibration: Calibration, logarithmic: bool = False) -> style.Figure:
    series, published = calibration.trend.series, calibration.published_trend
    own = series["rate"] != series["year"].map(published.series.set_index("year")["rate"])
    traces = [_years(series[~own], "Published years", style.MAIN, "circle")]
    if own.any():
        traces += [
            _years(series[own], "Your years", style.SERIES[0], "diamond"),
            _trend(published, "Published trend", style.GHOST, "dash"),
            _trend(calibration.trend, "Trend with your years", style.SERIES[0], "solid"),
        ]
    else:
        traces.append(_trend(published, "Trend", style.MAIN, "solid"))
    scale: dict[str, Any] = (
        {"type": "log", "tickvals": _LOG_TICKS} if logarithmic else {"rangemode": "tozero"}
    )
    return style.figure(
        traces,
        height=360,
        xaxis=style.axis(tickformat="d"),
        yaxis=style.axis(f"Accidents {RATE_UNIT}", **scale),
    )


def _years(series: pd.DataFrame, name: str, colour: str, symbol: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": series["year"].tolist(),
        "y": (series["rate"] * PER_TRAIN_KM).tolist(),
        "customdata": series[["derailments", "collisions", "million_train_km"]].to_numpy().tolist(),
        "marker": {"color": colour, "size": 8, "symbol": symbol},
        "cliponaxis": False,
        "hovertemplate": "%{x}: %{y:.3g}<br>Derailments: %{customdata[0]}<br>"
        "Collisions: %{customdata[1]}<br>%{customdata[2]} million train-km<extra></extra>",
    }


def _trend(trend: Trend, name: str, colour: str, dash: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": trend.series["year"].tolist(),
        "y": (trend.series["trend"] * PER_TRAIN_KM).tolist(),
        "line": {"color": colour, "dash": dash, "width": 2},
        "hovertemplate": f"{name}, %{{x}}: %{{y:.3g}}<extra></extra>",
    }
