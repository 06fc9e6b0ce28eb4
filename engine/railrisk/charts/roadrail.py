"""What makes up a site's R_G, and how it changes with distance and barrier."""

import math
from typing import Any

import numpy as np

from railrisk.charts import style
from railrisk.core.formatting import power_of_ten, rounded
from railrisk.core.text import tr
from railrisk.roadrail.curves import Site, risk_over_distance
from railrisk.roadrail.position import position_table
from railrisk.roadrail.rules import Rules
from railrisk.roadrail.words import CHOICE_LABELS, FACTOR_LABELS, metres, risk_value

R_G = "R<sub>G</sub>"
_RAISES, _LOWERS = "#E06000", "#009E73"
_BARRIER_COLOURS = ("#6B7A90", "#C77700", "#CC79A7", "#009E73", style.MAIN, "#9C179E")


def factors_figure(site: Site, rules: Rules, height: int = 470) -> style.Figure:
    """A waterfall of the 14 factors. The axis counts powers of ten, so the steps add up."""
    factors = np.array([site[name] for name in FACTOR_LABELS])
    running = np.cumsum(np.log10([rules.scale, *factors]))
    names = [f"{label}  {name.removesuffix('_g')}" for name, label in FACTOR_LABELS.items()]
    steps = {
        "type": "bar",
        "orientation": "h",
        "y": names,
        "base": running[:-1],
        "x": np.diff(running),
        "marker": {"color": np.where(factors > 1, _RAISES, _LOWERS).tolist()},
    }
    rows = [tr("Start"), *names, R_G]
    connector = {
        "type": "scatter",
        "mode": "lines",
        "x": [*running, running[-1]],
        "y": rows,
        "line": {"shape": "vh", "color": style.GHOST, "width": 1},
    }
    result = risk_value(site["r_g"]) if site["r_g"] >= 1 else rounded(site["r_g"])
    if site["r_g_is_lower_bound"]:
        result = tr("at least {value}", value=result)
    labels = {
        "type": "scatter",
        "mode": "markers+text",
        "x": [running[0], *np.maximum(running[1:], running[:-1]), running[-1]],
        "y": rows,
        "text": [
            f" {rounded(rules.scale, 6)}",
            *(f" × {rounded(factor, 4)}" for factor in factors),
            f" <b>{result}</b>",
        ],
        "textposition": "middle right",  # not for people
        "marker": {"size": [9, *[0] * len(factors), 12], "color": style.MAIN, "opacity": 1},
    }
    limits = np.log10([rules.vehicles.acceptable, rules.vehicles.transition])
    low, high = min(running.min(), limits[0]) - 1, max(running.max(), limits[1])
    high += 0.28 * (high - low)
    powers = range(math.ceil(low), math.floor(high) + 1, 1 + int(high - low) // 9)
    return style.figure(
        [connector, steps, labels],
        height,
        xaxis=style.axis(
            tr("Product of the factors so far (log scale)"),
            range=[low, high],
            tickvals=list(powers),
            ticktext=[power_of_ten(power) for power in powers],
        ),
        yaxis=style.axis(
            categoryarray=rows, range=[len(rows) - 0.4, -0.6], showgrid=False, dtick=1
        ),
        shapes=_bands("x", [low, *limits, high]),
        showlegend=False,
        hovermode=False,
        margin=style.margins(170),
    )


def distance_figure(site: Site, rules: Rules, height: int = 470) -> style.Figure:
    """R_G over distance for each barrier class, at the site's height."""
    reach = np.nanmax([site["distance_m"], min(site["sufficient_distance_m"], 100)])
    up_to_m = max(position_table().distances_m[-1], 1.15 * reach)
    curves = risk_over_distance(site, rules, up_to_m)
    traces: list[dict[str, Any]] = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": curve["distance_m"].to_numpy(dtype=np.float32),
            "y": curve["r_g"].to_numpy(dtype=np.float32),
            "name": tr("No barrier")
            if barrier == "none"
            else str(CHOICE_LABELS["barrier"][str(barrier)]),
            "line": {"color": colour, "width": 3.5 if barrier == site["barrier"] else 1.5},
            "hovertemplate": tr("{value} at {distance} m", value="%{y:,.3~r}", distance="%{x:.1f}"),
        }
        for (barrier, curve), colour in zip(
            curves.groupby("barrier", sort=False), _BARRIER_COLOURS, strict=True
        )
    ]
    here = {
        "type": "scatter",
        "mode": "markers",
        "x": [site["distance_m"]],
        "y": [site["r_g"]],
        "name": tr("This site"),
        "marker": {"size": 13, "color": style.MAIN, "line": {"color": "white", "width": 2}},
        "hovertemplate": tr("{value} at {distance} m", value="%{y:,.3~r}", distance="%{x}"),
    }
    acceptable, transition = rules.vehicles.acceptable, rules.vehicles.transition
    low = min(1.0, site["r_g"], curves.groupby("barrier")["r_g"].max().min()) / 10
    high = max(curves["r_g"].max(), site["r_g"], transition * 10) * 3
    minimum = site["required_distance_m"]
    dashed = {"color": style.GHOST, "dash": "dash", "width": 1.5}
    upright = {"type": "line", "x0": minimum, "x1": minimum, "yref": "paper", "y0": 0, "y1": 1}
    beside = {"x": 1, "xref": "paper", "xanchor": "left", "align": "left"}
    notes = [
        beside | {"y": math.log10(limit), "yanchor": anchor, "text": text}
        for limit, anchor, text in (
            (acceptable, "top", tr("Acceptable<br>up to {limit:,.0f}", limit=acceptable)),
            (transition, "bottom", tr("Unacceptable<br>above {limit:,.0f}", limit=transition)),
        )
    ]
    above = {"x": minimum, "xanchor": "left", "y": 1, "yref": "paper", "yanchor": "bottom"}
    notes.append(
        above | {"text": tr("Minimum without a barrier, {distance}", distance=metres(minimum))}
    )
    return style.figure(
        [*traces, here],
        height,
        xaxis=style.axis(tr("Distance (m)"), range=[0, up_to_m]),
        yaxis=style.axis(R_G, type="log", range=[math.log10(low), math.log10(high)]),
        shapes=[*_bands("y", [low, acceptable, transition, high]), upright | {"line": dashed}],
        annotations=[note | {"showarrow": False, "font": {"size": 11}} for note in notes],
        margin=style.margins(right=80, top=22, legend_rows=3),
    )


def _bands(along: str, edges: list[float]) -> list[dict[str, Any]]:
    """The three ratings as a background, between their four edges."""
    across = "y" if along == "x" else "x"
    ratings = ("acceptable", "lower_transition", "unacceptable")
    return [
        {
            "type": "rect",
            "layer": "below",
            "line": {"width": 0},
            "fillcolor": style.tint(style.RATING_COLOURS[rating], opacity),
            f"{along}0": start,
            f"{along}1": end,
            f"{across}ref": "paper",
            f"{across}0": 0,
            f"{across}1": 1,
        }
        for rating, opacity, start, end in zip(
            ratings, (0.12, 0.22, 0.08), edges, edges[1:], strict=False
        )
    ]
