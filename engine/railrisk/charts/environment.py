"""Curves with the physical damage beside the index, and where the tonnes of a spill end up."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from railrisk.arrays import Floats
from railrisk.charts import style
from railrisk.charts.curves import curve_figure
from railrisk.criteria import Criteria
from railrisk.curves import GoverningPoint
from railrisk.environment.scales import Scale, Water
from railrisk.environment.scenarios import SUBSTANCES
from railrisk.formatting import power_of_ten, rounded
from railrisk.settings import Settings

SURFACE_WATER, GROUNDWATER, HELD = "#1B7FC4", "#00897B", "#9AA3AF"
_SOAKING = "#A1887F"
_AXIS_PIXELS = 52
_MOST_TICKS = 8
# From, to, and the scenario's column.
_FLOWS = (
    ("Spilt", "Track drainage", "outfall_kg"),
    ("Track drainage", "Surface water", "outfall_kg"),
    ("Spilt", "Straight in", "direct_kg"),
    ("Straight in", "Surface water", "direct_kg"),
    ("Spilt", "Runs off", "run_off_kg"),
    ("Runs off", "Surface water", "run_off_kg"),
    ("Spilt", "Soaks in", "soaked_kg"),
    ("Soaks in", "Groundwater", "aquifer_kg"),
    ("Soaks in", "Held in the soil", "soil_kg"),
    ("Spilt", "Held by the drainage", "drainage_kg"),
    ("Spilt", "Held in the track bed", "track_bed_kg"),
    ("Spilt", "Wets the ground", "film_kg"),
)
_NODE_COLOURS = {
    "Spilt": style.SERIES[0],
    "Soaks in": _SOAKING,
    "Groundwater": GROUNDWATER,
    **dict.fromkeys(("Track drainage", "Straight in", "Runs off", "Surface water"), SURFACE_WATER),
}


def water_curve_figure(
    curves: pd.DataFrame,
    water: Water,
    settings: Settings,
    point: GoverningPoint | None = None,
    ghost: pd.DataFrame | None = None,
    height: int = 490,
) -> style.Figure:
    """From one segment's `curves`. Axes above the chart give the index as a physical quantity."""
    scales = {name: Scale.of(water, name, settings) for name in SUBSTANCES}

    def quantity(substance: str, index: Floats) -> list[str]:
        scale = scales[substance]
        return [f"{rounded(value, 3)} {scale.unit}" for value in scale.quantity(index)]

    own = curves[curves["indicator"] == water]
    unchanged = None if ghost is None else ghost[ghost["indicator"] == water]
    criteria = Criteria.of(water, settings)
    figure = curve_figure(own, criteria, point, unchanged, quantity=quantity, height=height)
    distinct = list(dict.fromkeys(scales.values()))
    band = _AXIS_PIXELS / (height - 130)
    top = 1 - band * (len(distinct) - 1)
    layout = figure["layout"]
    layout["yaxis"]["domain"] = [0, top]
    layout["margin"]["t"] = _AXIS_PIXELS
    for number, scale in enumerate(distinct):
        users = [name.replace("_", " ") for name, used in scales.items() if used == scale]
        of = f": {', '.join(users)}" if len(distinct) > 1 else ""
        title = {"text": f"{scale.label} ({scale.unit}){of}", "standoff": 2, "font": {"size": 12}}
        layout[f"xaxis{number + 2}"] = style.axis(
            overlaying="x",
            matches="x",
            side="top",
            anchor="free",
            position=min(top + band * number, 1),
            showgrid=False,
            ticks="outside",
            **_ticks(scale, layout["xaxis"]["range"][1]),
        ) | {"title": title}
        figure["data"].append(style.axis_holder(f"x{number + 2}"))
    return figure


def fate_figure(spill: Mapping[str, Any], height: int = 420) -> style.Figure:
    """A Sankey diagram, from a row of the scenarios."""
    kg = {**spill, "soaked_kg": spill["soil_kg"] + spill["aquifer_kg"]}
    flows = [
        (source, target, kg[name] / 1000) for source, target, name in _FLOWS if kg[name] > 1e-3
    ]
    tonnes = {"Spilt": spill["spilt_kg"] / 1000}
    for _, target, value in flows:
        tonnes[target] = tonnes.get(target, 0.0) + value
    nodes = list(tonnes)
    names = {"Straight in": "Local study"} if spill["local_inflow"] else {}
    sankey = {
        "type": "sankey",
        "arrangement": "fixed",
        "valueformat": ",.3~r",
        "valuesuffix": " t",
        "textfont": {"size": 13, "shadow": "none"},
        "node": {
            "label": [f"{names.get(node, node)}<br>{rounded(tonnes[node], 3)} t" for node in nodes],
            "color": [_NODE_COLOURS.get(node, HELD) for node in nodes],
            "line": {"width": 0},
            "pad": 24,
            "thickness": 14,
            "hoverinfo": "skip",
        },
        "link": {
            "source": [nodes.index(source) for source, _, _ in flows],
            "target": [nodes.index(target) for _, target, _ in flows],
            "value": [value for _, _, value in flows],
            "color": [style.tint(_NODE_COLOURS.get(to, HELD), 0.3) for _, to, _ in flows],
            "hovertemplate": "%{value}<extra></extra>",
        },
    }
    return style.figure([sankey], height, margin={"l": 5, "r": 5, "t": 15, "b": 15})


def _ticks(scale: Scale, highest_index: float) -> dict[str, Any]:
    """At the powers of ten."""
    lowest, highest = (math.log10(value) for value in scale.quantity([0, highest_index]))
    powers = range(math.ceil(lowest - 1e-9), math.floor(highest) + 1)
    powers = powers[:: math.ceil(len(powers) / _MOST_TICKS) or 1]
    return {
        "tickvals": scale.index([10.0**power for power in powers]).tolist(),
        "ticktext": [
            f"{10.0**power:,g}" if highest < 6 else power_of_ten(power) for power in powers
        ],
    }
