"""Before and after, uncertainty and individual risk."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from railrisk.analysis.comparison import Change
from railrisk.analysis.uncertainty import Uncertainty
from railrisk.charts import style
from railrisk.charts.curves import curve_figure
from railrisk.core.formatting import percent, rounded, rounded_between
from railrisk.core.text import tr
from railrisk.screening.criteria import RATINGS
from railrisk.screening.curves import ALL_SUBSTANCES
from railrisk.screening.indicator import IndicatorResult
from railrisk.study.ranges import confidence

# A logarithmic axis has no zero.
_FAR_BELOW = 1e-36
_MOST_DECADES = 6


def total_figure(result: IndicatorResult, segment: str, **options: Any) -> style.Figure:
    """The segment's curve of all substances together. `options` are those of `curve_figure`."""
    row, point = result.row(segment), result.explain(segment).point
    options |= {"status": row["status"], "lacks": row["lacks"]}
    return curve_figure(_total(result, segment), result.criteria, point, **options)


def change_figure(change: Change, segment: str, height: int = 460) -> style.Figure:
    """The segment's total curve before and after."""
    ghost = _total(change.before, segment)
    return total_figure(change.after, segment, ghost=ghost, names=change.names, height=height)


def band_figure(
    uncertainty: Uncertainty, result: IndicatorResult, segment: str, height: int = 460
) -> style.Figure:
    """The segment's curve within the band of the draws."""
    return total_figure(result, segment, underlay=[band_trace(uncertainty)], height=height)


def band_trace(uncertainty: Uncertainty) -> dict[str, Any]:
    band = uncertainty.band
    return {
        "type": "scatter",
        "name": tr("{share} of the simulation runs", share=percent(confidence())),
        "x": np.concatenate([band["deaths"], band["deaths"][::-1]]),
        "y": np.concatenate([band["high"], band["low"][::-1]]).clip(min=_FAR_BELOW),
        "mode": "none",
        "fill": "toself",
        "fillcolor": style.tint(style.MAIN, 0.28),
        "hoverinfo": "skip",
    }


def tornado_figure(uncertainty: Uncertainty, height: int = 460) -> style.Figure:
    """A bar from the ratio as it is to the ratio at each end of a driver's range."""
    table, ratio, edges = uncertainty.tornado, uncertainty.ratio, uncertainty.criteria.band_edges
    reached = np.append(table[["ratio_at_low", "ratio_at_high"]].to_numpy(), ratio)
    positive = reached[reached > 0]
    # Where the ratio drops to zero, the bar runs off the chart.
    left = positive.min() / (1.2 if reached.all() else 3)
    right = positive.max() * 1.2
    start = max(ratio, left)
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": [str(label) for label in table["label"]],
            "base": start,
            "x": (table[f"ratio_at_{end}"].clip(lower=left) - start).tolist(),
            "marker": {"color": colour},
            "hovertext": [
                tr(
                    "{driver} × {factor:.3g}: ratio {ratio}",
                    driver=label,
                    factor=factor,
                    ratio=rounded_between(at_end, edges),
                )
                for label, factor, at_end in zip(
                    table["label"], table[end], table[f"ratio_at_{end}"], strict=True
                )
            ],
            "hoverinfo": "text",
        }
        for end, name, colour in (
            ("low", tr("Driver at the low end of its range"), style.GHOST),
            ("high", tr("Driver at the high end of its range"), style.MAIN),
        )
    ]
    span = [math.log10(left), math.log10(right)]
    ticks = [
        step * 10.0**power
        for power in range(int(span[0]) - 1, int(span[1]) + 2)
        for step in (1, 2, 5)
    ]
    ticks = ticks[::3] if span[1] - span[0] > 2 else ticks
    x_axis = style.axis(
        tr("Ratio"),
        type="log",
        range=span,
        tickvals=ticks,
        ticktext=[str(rounded(t)) for t in ticks],
    )
    return style.figure(
        bars,
        height,
        barmode="overlay",
        xaxis=x_axis,
        yaxis=style.axis(autorange="reversed", showgrid=False),
        shapes=[_upright(start, style.GHOST, "solid"), *_rating_edges(edges)],
    )


def individual_risk_figure(table: pd.DataFrame, height: int = 360) -> style.Figure:
    hover = tr("{distance} m: {chance} a year", distance="%{x:,.0f}", chance="%{y:.1e}")
    lines = [
        {
            "type": "scatter",
            "name": name,
            "x": table["distance_m"].to_numpy(),
            "y": table[place].to_numpy().clip(min=_FAR_BELOW),
            "mode": "lines",
            "line": {"color": colour, "width": 2.5, "shape": "hvh"},
            "hovertemplate": f"{name}<br>{hover}<extra></extra>",
        }
        for place, name, colour in (
            ("outdoors", tr("Always outdoors"), style.MAIN),
            ("indoors", tr("Always indoors"), style.SERIES[0]),
        )
    ]
    risks = table[["outdoors", "indoors"]].to_numpy()
    top = math.ceil(math.log10(risks.max()))
    bottom = max(math.floor(math.log10(risks[risks > 0].min())), top - _MOST_DECADES)
    ticks = [10, 25, 50, 100, 250, 500, 1000, 2500]
    return style.figure(
        lines,
        height,
        xaxis=style.axis(
            tr("Distance from the line (m)"), type="log", tickvals=ticks, tickformat=","
        ),
        yaxis=style.axis(tr("Chance of death per year"), type="log", range=[bottom, top], dtick=1),
    )


def _total(result: IndicatorResult, segment: str) -> pd.DataFrame:
    curves = result.curves(segment)
    return curves[curves["substance"] == ALL_SUBSTANCES]


def _rating_edges(edges: Sequence[float]) -> list[dict[str, Any]]:
    return [
        _upright(edge, style.RATING_COLOURS[above], "dash")
        for edge, above in zip(edges, RATINGS[1:], strict=True)
    ]


def _upright(x: float, colour: str, dash: str) -> dict[str, Any]:
    line = {"color": colour, "width": 1.5, "dash": dash}
    return {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "x0": x, "x1": x, "line": line}
