"""Cumulative curves over the criteria bands, and the ratio along a segment."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from railrisk.charts import style
from railrisk.core.arrays import Floats
from railrisk.core.text import say, tr
from railrisk.screening.criteria import (
    INDEX_PER_DECADE_OF_DEATHS,
    NO_DATA,
    OUTSIDE,
    RATING_LABELS,
    RATINGS,
    STATUS_LABELS,
    Criteria,
)
from railrisk.screening.curves import ALL_SUBSTANCES, GoverningPoint
from railrisk.screening.verdicts import lacking_label, ratio_text, status_and_ratio
from railrisk.tables.schemas.network import (
    ENVIRONMENT_SUBSTANCES,
    PERSONNEL_SUBSTANCES,
    SUBSTANCE_LABELS,
)

# Gives, for a substance and its damages, a text each that the tooltip shows beside the damage.
Quantity = Callable[[str, Floats], Sequence[str]]
_LABEL_WIDTH = 13
_FAR_BELOW = 1e-36
_MOST_CORNERS = 4000
_NAMES = (say("Unchanged"), say("Total"))


def curve_figure(
    curves: pd.DataFrame,
    criteria: Criteria,
    point: GoverningPoint | None = None,
    ghost: pd.DataFrame | None = None,
    *,
    quantity: Quantity | None = None,
    underlay: Sequence[dict[str, Any]] = (),
    names: tuple[str, str] = _NAMES,
    status: str = "",
    lacks: str = "",
    height: int = 460,
) -> style.Figure:
    """One segment's staircases, from a table of segment, substance, damage and frequency.

    `ghost` is such a table before a change, and `names` are those of the ghost and the total.
    `underlay` are traces to draw behind the curves. With the segment's `status` and `lacks`, the
    chart says why it has no curve, or that the curve is a lower bound.
    """
    deaths = criteria.indicator == "deaths"
    totals = [_steps(table, ALL_SUBSTANCES) for table in (curves, ghost) if table is not None]
    greatest = max((damage[-1] for damage, _ in totals if len(damage)), default=0.0)
    left, right = (1.0, max(1e4, 2 * greatest)) if deaths else (0.0, max(1.0, greatest + 0.08))
    lowest, highest = _frequency_range(totals, criteria, point)
    drawn = bool((totals[0][0] >= left).any())

    traces = [*_bands(criteria, right), *underlay]
    if ghost is not None:
        line = {"color": style.GHOST, "width": 2.5, "dash": "dot"}
        traces.append(_staircase(str(names[0]), *totals[1], left, line, deaths))
    substances = [name for name in _substances(criteria) if (curves["substance"] == name).any()]
    for name in (*substances, ALL_SUBSTANCES):
        damage, frequency = _steps(curves, name)
        total = name == ALL_SUBSTANCES
        colour = style.MAIN if total else style.SERIES[_substances(criteria).index(name)]
        line = {"color": colour, "width": 3.5 if total else 1.6}
        notes = quantity(name, damage) if quantity and not total else None
        label = str(names[1] if total else SUBSTANCE_LABELS[name])
        traces.append(_staircase(label, damage, frequency, left, line, deaths, notes))
    if point is not None:
        traces.append(_governing_marker(point, criteria, lacks))

    y_axis = style.axis(
        tr("Frequency of this damage or more<br>per 100 m and year"),
        type="log",
        range=[lowest, highest],
        dtick=1,
    )
    axes = (
        _death_axes(right)
        if deaths
        else {"xaxis": style.axis(tr("Accident index"), range=[0, right])}
    )
    if deaths:
        traces.append(style.axis_holder("x2"))
    return style.figure(
        traces,
        height,
        yaxis=y_axis,
        hovermode="closest",
        margin=style.margins(106, 30, 68, 2) if deaths else style.margins(106, legend_rows=3),
        annotations=[*_band_names(criteria, lowest), *_note(status, lacks, drawn)],
        **axes,
    )


def overlay_figure(
    totals: Sequence[tuple[str, str, pd.DataFrame]], criteria: Criteria, height: int
) -> style.Figure:
    """The total curves of several stretches, each with its label and colour."""
    steps = [_steps(curves, ALL_SUBSTANCES) for _, _, curves in totals]
    widest = max(range(len(steps)), key=lambda at: steps[at][0].max(initial=0))
    figure = curve_figure(totals[widest][2], criteria, height=height)
    deaths = criteria.indicator == "deaths"
    figure["data"] = [trace for trace in figure["data"] if trace.get("showlegend") is False]
    figure["data"] += [
        _staircase(label, *own, 1.0 if deaths else 0.0, {"color": colour, "width": 2.8}, deaths)
        for (label, colour, _), own in zip(totals, steps, strict=True)
    ]
    figure["layout"]["yaxis"]["range"] = list(_frequency_range(steps, criteria, None))
    return figure


def profile_figure(
    subelements: pd.DataFrame, criteria: Criteria, height: int = 280
) -> style.Figure:
    """The ratio of each sub-element of one segment, over its kilometre or else its position."""
    by_km = subelements["km"].notna().all() and subelements["km"].is_unique
    unknown = (subelements["status"] == NO_DATA).to_numpy()
    ratio = np.where(unknown, np.nan, subelements["ratio"])
    positive = ratio[ratio > 0]
    lowest = math.floor(math.log10(positive.min(initial=criteria.band_edges[0] / 10))) - 0.3
    highest = math.log10(positive.max(initial=1.0)) + 0.4
    place = subelements["km"].to_numpy() if by_km else np.arange(1, len(subelements) + 1)
    rows = subelements[["id", "status", "ratio", "lacks"]].itertuples(index=False)
    notes = [
        f"{style.as_text(name)}<br>{status_and_ratio(status, value, lacks, criteria)}"
        for name, status, value, lacks in rows
    ]
    common = {"x": place, "hovertext": notes, "hoverinfo": "text"}
    colours = [style.STATUS_COLOURS[status] for status in subelements["status"]]
    traces = [
        common | {"type": "bar", "y": ratio, "marker": {"color": colours}, "showlegend": False}
    ]
    if unknown.any():
        rim = {"color": style.STATUS_COLOURS[NO_DATA], "width": 2}
        rings = {
            "y": np.where(unknown, 10 ** (lowest + (highest - lowest) / 16), np.nan),
            "mode": "markers",
            "marker": {"color": style.HOLLOW, "size": 10, "line": rim},
            "name": str(STATUS_LABELS[NO_DATA]),
        }
        traces.append(common | rings | {"type": "scatter", "showlegend": True})
    edges = [
        {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": edge, "y1": edge}
        | {"line": {"color": style.RATING_COLOURS[above], "width": 1.2, "dash": "dash"}}
        for edge, above in zip(criteria.band_edges, RATINGS[1:], strict=True)
    ]
    x_axis = style.axis(tr("Kilometre of the line") if by_km else tr("Sub-element"), showgrid=False)
    y_axis = style.axis(tr("Ratio"), type="log", range=[lowest, highest], dtick=1, tickformat="~g")
    return style.figure(traces, height, xaxis=x_axis, yaxis=y_axis, shapes=edges, bargap=0.1)


def _substances(criteria: Criteria) -> tuple[str, ...]:
    return PERSONNEL_SUBSTANCES if criteria.indicator == "deaths" else ENVIRONMENT_SUBSTANCES


def _steps(curves: pd.DataFrame, substance: str) -> tuple[Floats, Floats]:
    chosen = (curves["substance"] == substance).to_numpy()
    damage = curves.columns[list(curves.columns).index("frequency") - 1]
    return _thinned(curves[damage].to_numpy()[chosen], curves["frequency"].to_numpy()[chosen])


def _thinned(damage: Floats, frequency: Floats) -> tuple[Floats, Floats]:
    """A curve with fewer corners.

    A long stretch has more corners than pixels. Close ones are joined, and never downwards.
    """
    if len(damage) <= _MOST_CORNERS:
        return damage, frequency
    half_percents = np.floor(np.log(damage) * 200)
    first = np.flatnonzero(np.diff(half_percents, prepend=-np.inf))
    return damage[np.append(first[1:], len(damage)) - 1], frequency[first]


def _frequency_range(
    totals: Sequence[tuple[Floats, Floats]], criteria: Criteria, point: GoverningPoint | None
) -> tuple[float, float]:
    """The range of the frequency axis, in decades.

    It stays put while sliders move, unless a curve would leave the chart.
    """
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
            "name": str(RATING_LABELS[rating]),
            "hoveron": "fills",
            "hoverinfo": "name",
            "hoverlabel": {"namelength": -1},
            "showlegend": False,
        }
        for rating, below, above in zip(RATINGS, lines, lines[1:], strict=False)
    ]


def _band_names(criteria: Criteria, lowest: float) -> list[dict[str, Any]]:
    """The labels of the two outer bands.

    Those between are too narrow for one, and have the colours of the legend.
    """
    look = {"showarrow": False, "font": {"size": 11}, "opacity": 0.7}
    left = math.log10(criteria.threshold) if criteria.indicator == "deaths" else criteria.threshold
    corners = {
        "acceptable": {"x": left, "y": lowest, "xanchor": "left", "yanchor": "bottom"},
        "unacceptable": {"x": 1, "y": 1, "xref": "paper", "yref": "y domain", "yanchor": "top"},
    }
    return [look | corner | {"text": str(RATING_LABELS[name])} for name, corner in corners.items()]


def _note(status: str, lacks: str, drawn: bool) -> list[dict[str, Any]]:
    if lacks:
        what = tr("The curve is a lower bound.") if drawn else tr("There is no curve without data.")
        text = f"<b>{what}</b><br>{lacking_label(lacks)}"
    elif status == OUTSIDE:
        text = tr("No curve: tunnels and yards are not assessed.")
    elif status and not drawn:
        text = tr("No curve: no accident here does damage on this scale.")
    else:
        return []
    look = {"bgcolor": style.HOLLOW, "bordercolor": style.STATUS_COLOURS[NO_DATA], "borderpad": 6}
    place = {
        "xref": "paper",
        "yref": "y domain",
        "x": 0.98 if drawn else 0.5,
        "y": 0.9 if drawn else 0.5,
    }
    font = {"color": style.STATUS_COLOURS[NO_DATA], "size": 13}
    return [look | place | {"text": text, "font": font, "showarrow": False}]


def _staircase(
    name: str,
    damage: Floats,
    frequency: Floats,
    left: float,
    line: dict[str, Any],
    deaths: bool,
    notes: Sequence[str] | None = None,
) -> dict[str, Any]:
    """The trace of a staircase: from the chart's left edge, over each corner, down to nothing."""
    shown = np.flatnonzero(damage >= left)
    corners = np.concatenate([shown[:1], shown, shown[-1:]])
    x, y = damage[corners], frequency[corners]
    x[:1], y[-1:] = left, _FAR_BELOW
    if deaths:
        damage_text = tr("{deaths} deaths or more", deaths="%{x:,.3~r}")
    else:
        damage_text = tr("Index {index} or more", index="%{x:.2f}")
    note = "" if notes is None else "<br>%{text}"
    return {
        "type": "scatter",
        "name": name,
        "x": x.astype(np.float32),
        "y": y.astype(np.float32),
        "mode": "lines",
        "line": line | {"shape": "vh"},
        "text": None if notes is None else ["", *(notes[i] for i in corners[1:])],
        "hovertemplate": f"{name}<br>{damage_text}{note}<br>{_a_year()}<extra></extra>",
    }


def _governing_marker(point: GoverningPoint, criteria: Criteria, lacks: str) -> dict[str, Any]:
    name, damage = tr("Governing point"), tr("{damage} or more", damage="%{x:,.3~r}")
    ratio = ratio_text(point.ratio, criteria, lacks)
    label = tr("ratio {ratio}", ratio=ratio)
    # On one line, a long label would run over the chart's right edge.
    if len(label) > _LABEL_WIDTH:
        label = tr("ratio {ratio}", ratio=f"<br> {ratio}")
    return {
        "type": "scatter",
        "name": name,
        "x": [point.damage],
        "y": [point.frequency],
        "mode": "markers+text",
        "text": [" " + label],
        "cliponaxis": False,
        "textposition": "top right",  # not for people
        "marker": {"size": 12, "color": "white", "line": {"color": style.MAIN, "width": 3}},
        "hovertemplate": f"{name}<br>{damage}<br>{_a_year()}<extra></extra>",
    }


def _a_year() -> str:
    return tr("{frequency} a year", frequency="%{y:.2e}")


def _death_axes(right: float) -> dict[str, Any]:
    decades = math.log10(right)
    return {
        "xaxis": style.axis(tr("Deaths"), type="log", range=[0, decades], dtick=1, tickformat=","),
        "xaxis2": style.axis(
            tr("Accident index"),
            overlaying="x",
            side="top",
            range=[0, decades * INDEX_PER_DECADE_OF_DEATHS],
            dtick=INDEX_PER_DECADE_OF_DEATHS,
            showgrid=False,
        ),
    }
