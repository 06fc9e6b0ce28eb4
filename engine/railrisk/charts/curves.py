"""Cumulative curves over the criteria bands, and the ratio along a segment."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from railrisk.arrays import Floats
from railrisk.charts import style
from railrisk.criteria import INDEX_PER_DECADE_OF_DEATHS, RATING_LABELS, RATINGS, Criteria
from railrisk.curves import ALL_SUBSTANCES, GoverningPoint
from railrisk.formatting import rounded_between, words
from railrisk.schemas.network import ENVIRONMENT_SUBSTANCES, PERSONNEL_SUBSTANCES

# Gives, for a substance and its damages, a text each that the tooltip shows beside the damage.
Quantity = Callable[[str, Floats], Sequence[str]]
_FAR_BELOW = 1e-36


def curve_figure(
    curves: pd.DataFrame,
    criteria: Criteria,
    point: GoverningPoint | None = None,
    ghost: pd.DataFrame | None = None,
    *,
    quantity: Quantity | None = None,
    underlay: Sequence[dict[str, Any]] = (),
    names: tuple[str, str] = ("Unchanged", "Total"),
    height: int = 460,
) -> style.Figure:
    """One segment's staircases, from a table of segment, substance, damage and frequency.

    `ghost` is such a table before a change, and `names` are those of the ghost and the total.
    `underlay` are traces to draw behind the curves.
    """
    deaths = criteria.indicator == "deaths"
    totals = [_steps(table, ALL_SUBSTANCES) for table in (curves, ghost) if table is not None]
    greatest = max((damage[-1] for damage, _ in totals if len(damage)), default=0.0)
    left, right = (1.0, max(1e4, 2 * greatest)) if deaths else (0.0, max(1.0, greatest + 0.08))
    lowest, highest = _frequency_range(totals, criteria, point)

    traces = [*_bands(criteria, right), *underlay]
    if ghost is not None:
        line = {"color": style.GHOST, "width": 2.5, "dash": "dot"}
        traces.append(_staircase(names[0], *totals[1], left, line, deaths))
    substances = [name for name in _substances(criteria) if (curves["substance"] == name).any()]
    for name in (*substances, ALL_SUBSTANCES):
        damage, frequency = _steps(curves, name)
        total = name == ALL_SUBSTANCES
        colour = style.MAIN if total else style.SERIES[_substances(criteria).index(name)]
        line = {"color": colour, "width": 3.5 if total else 1.6}
        notes = quantity(name, damage) if quantity and not total else None
        label = names[1] if total else words(name)
        traces.append(_staircase(label, damage, frequency, left, line, deaths, notes))
    if point is not None:
        traces.append(_governing_marker(point, criteria))

    y_axis = style.axis(
        "Frequency of this damage or more<br>per 100 m and year",
        type="log",
        range=[lowest, highest],
        dtick=1,
    )
    axes = (
        _death_axes(right) if deaths else {"xaxis": style.axis("Accident index", range=[0, right])}
    )
    if deaths:
        traces.append(style.axis_holder("x2"))
    return style.figure(
        traces,
        height,
        yaxis=y_axis,
        hovermode="closest",
        margin=style.margins(106, 30, 68, 2) if deaths else style.margins(106, legend_rows=3),
        annotations=_band_names(criteria, lowest),
        **axes,
    )


def profile_figure(
    subelements: pd.DataFrame, criteria: Criteria, ratio_column: str = "ratio", height: int = 280
) -> style.Figure:
    """The ratio of each sub-element of one segment, over its kilometre or else its position."""
    by_km = subelements["km"].notna().all() and subelements["km"].is_unique
    ratio = subelements[ratio_column].to_numpy()
    ratings = criteria.rate(ratio)
    positive = ratio[ratio > 0]
    lowest = math.floor(math.log10(positive.min(initial=criteria.band_edges[0] / 10))) - 0.3
    highest = math.log10(positive.max(initial=1.0)) + 0.4
    place = subelements["km"].to_numpy() if by_km else np.arange(1, len(subelements) + 1)
    notes = [
        f"{style.as_text(name)}<br>{RATING_LABELS[rating]}, "
        f"ratio {rounded_between(value, criteria.band_edges)}"
        for name, rating, value in zip(subelements["id"], ratings, ratio, strict=True)
    ]
    bars = {
        "type": "bar",
        "x": place,
        "y": ratio,
        "marker": {"color": [style.RATING_COLOURS[rating] for rating in ratings]},
        "hovertext": notes,
        "hoverinfo": "text",
    }
    edges = [
        {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": edge, "y1": edge}
        | {"line": {"color": style.RATING_COLOURS[above], "width": 1.2, "dash": "dash"}}
        for edge, above in zip(criteria.band_edges, RATINGS[1:], strict=True)
    ]
    x_axis = style.axis("Kilometre of the line" if by_km else "Sub-element", showgrid=False)
    y_axis = style.axis("Ratio", type="log", range=[lowest, highest], dtick=1, tickformat="~g")
    return style.figure([bars], height, xaxis=x_axis, yaxis=y_axis, shapes=edges, bargap=0.1)


def _substances(criteria: Criteria) -> tuple[str, ...]:
    return PERSONNEL_SUBSTANCES if criteria.indicator == "deaths" else ENVIRONMENT_SUBSTANCES


def _steps(curves: pd.DataFrame, substance: str) -> tuple[Floats, Floats]:
    chosen = (curves["substance"] == substance).to_numpy()
    damage = curves.columns[list(curves.columns).index("frequency") - 1]
    return curves[damage].to_numpy()[chosen], curves["frequency"].to_numpy()[chosen]


def _frequency_range(
    totals: Sequence[tuple[Floats, Floats]], criteria: Criteria, point: GoverningPoint | None
) -> tuple[float, float]:
    """Decades that stay put while sliders move, unless a curve would leave the chart."""
    anchor = math.log10(criteria.frequency)
    tops = [math.log10(frequency[0]) for _, frequency in totals if len(frequency)]
    lowest = min(anchor - 7, math.floor(math.log10(point.frequency)) - 1 if point else 0)
    return lowest, max([anchor + 1, *(math.ceil(top) for top in tops)])


def _bands(criteria: Criteria, right: float) -> list[dict[str, Any]]:
    ends = [criteria.threshold, max(right, criteria.threshold)]
    limit = 1 / criteria.inverse_limit(ends)
    lines = [[_FAR_BELOW] * 2, *(list(edge * limit) for edge in criteria.band_edges), [1e3] * 2]
    return [
        {
            "type": "scatter",
            "x": [*ends, *ends[::-1]],
            "y": [*below, *above[::-1]],
            "mode": "none",
            "fill": "toself",
            "fillcolor": style.tint(
                style.RATING_COLOURS[rating], 0.1 if rating == RATINGS[0] else 0.2
            ),
            "name": RATING_LABELS[rating],
            "hoveron": "fills",
            "hoverinfo": "name",
            "hoverlabel": {"namelength": -1},
            "showlegend": False,
        }
        for rating, below, above in zip(RATINGS, lines, lines[1:], strict=False)
    ]


def _band_names(criteria: Criteria, lowest: float) -> list[dict[str, Any]]:
    """In the two outer bands; those between are too narrow, and have the colours of the legend."""
    look = {"showarrow": False, "font": {"size": 11}, "opacity": 0.7}
    left = math.log10(criteria.threshold) if criteria.indicator == "deaths" else criteria.threshold
    corners = {
        "acceptable": {"x": left, "y": lowest, "xanchor": "left", "yanchor": "bottom"},
        "unacceptable": {"x": 1, "y": 1, "xref": "paper", "yref": "y domain", "yanchor": "top"},
    }
    return [look | corner | {"text": RATING_LABELS[name]} for name, corner in corners.items()]


def _staircase(
    name: str,
    damage: Floats,
    frequency: Floats,
    left: float,
    line: dict[str, Any],
    deaths: bool,
    notes: Sequence[str] | None = None,
) -> dict[str, Any]:
    """From the chart's left edge, over each corner, down to nothing."""
    shown = np.flatnonzero(damage >= left)
    corners = np.concatenate([shown[:1], shown, shown[-1:]])
    x, y = damage[corners], frequency[corners]
    x[:1], y[-1:] = left, _FAR_BELOW
    damage_text = "%{x:,.3~r} deaths or more" if deaths else "Index %{x:.2f} or more"
    note = "" if notes is None else "<br>%{text}"
    return {
        "type": "scatter",
        "name": name,
        "x": x.astype(np.float32),
        "y": y.astype(np.float32),
        "mode": "lines",
        "line": line | {"shape": "vh"},
        "text": None if notes is None else ["", *(notes[i] for i in corners[1:])],
        "hovertemplate": f"{name}<br>{damage_text}{note}<br>%{{y:.2e}} a year<extra></extra>",
    }


def _governing_marker(point: GoverningPoint, criteria: Criteria) -> dict[str, Any]:
    ratio = rounded_between(point.ratio, criteria.band_edges)
    return {
        "type": "scatter",
        "name": "Governing point",
        "x": [point.damage],
        "y": [point.frequency],
        "mode": "markers+text",
        "text": [f" ratio {ratio}"],
        "textposition": "top right",
        "marker": {"size": 12, "color": "white", "line": {"color": style.MAIN, "width": 3}},
        "hovertemplate": "Governing point<br>%{x:,.3~r} or more<br>%{y:.2e} a year<extra></extra>",
    }


def _death_axes(right: float) -> dict[str, Any]:
    decades = math.log10(right)
    return {
        "xaxis": style.axis("Deaths", type="log", range=[0, decades], dtick=1, tickformat=","),
        "xaxis2": style.axis(
            "Accident index",
            overlaying="x",
            side="top",
            range=[0, decades * INDEX_PER_DECADE_OF_DEATHS],
            dtick=INDEX_PER_DECADE_OF_DEATHS,
            showgrid=False,
        ),
    }
