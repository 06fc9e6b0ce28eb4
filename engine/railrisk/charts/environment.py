"""Curves with the physical damage beside the index, and where the tonnes of a spill end up."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from railrisk.charts import style
from railrisk.charts.curves import curve_figure
from railrisk.core.arrays import Floats
from railrisk.core.formatting import power_of_ten, rounded, spelt
from railrisk.core.text import say
from railrisk.environment.scales import Scale, Water
from railrisk.environment.scenarios import SUBSTANCES
from railrisk.parameters.settings import Settings
from railrisk.screening.criteria import Criteria
from railrisk.screening.curves import GoverningPoint
from railrisk.tables.schemas.network import SUBSTANCE_LABELS

SURFACE_WATER, GROUNDWATER, HELD = "#1B7FC4", "#00897B", "#9AA3AF"
_SOAKING = "#A1887F"
_AXIS_PIXELS = 52
_MOST_TICKS = 8
# From, to, and the scenario's column.
_FLOWS = (
    ("spilt", "outfall", "outfall_kg"),
    ("outfall", "surface", "outfall_kg"),
    ("spilt", "direct", "direct_kg"),
    ("direct", "surface", "direct_kg"),
    ("spilt", "run_off", "run_off_kg"),
    ("run_off", "surface", "run_off_kg"),
    ("spilt", "soaked", "soaked_kg"),
    ("soaked", "ground", "aquifer_kg"),
    ("soaked", "soil", "soil_kg"),
    ("spilt", "drainage", "drainage_kg"),
    ("spilt", "track_bed", "track_bed_kg"),
    ("spilt", "film", "film_kg"),
)
_NODES = {
    "spilt": (say("Spilled"), style.SERIES[0]),
    "outfall": (say("Track drainage"), SURFACE_WATER),
    "direct": (say("Directly into the water"), SURFACE_WATER),
    "run_off": (say("Runs off"), SURFACE_WATER),
    "surface": (say("Surface water"), SURFACE_WATER),
    "soaked": (say("Soaks in"), _SOAKING),
    "ground": (say("Groundwater"), GROUNDWATER),
    "soil": (say("Held in the soil"), HELD),
    "drainage": (say("Held by the drainage"), HELD),
    "track_bed": (say("Held in the track bed"), HELD),
    "film": (say("Wets the ground"), HELD),
}


def water_curve_figure(
    curves: pd.DataFrame,
    water: Water,
    settings: Settings,
    point: GoverningPoint | None = None,
    ghost: pd.DataFrame | None = None,
    height: int = 490,
    **options: Any,
) -> style.Figure:
    """The chart of one segment's `curves` for a water.

    Axes above the chart give the index as a physical quantity.
    """
    scales = {name: Scale.of(water, name, settings) for name in SUBSTANCES}

    def quantity(substance: str, index: Floats) -> list[str]:
        scale = scales[substance]
        return [f"{rounded(value, 3)} {scale.unit}" for value in scale.quantity(index)]

    own = curves[curves["indicator"] == water]
    unchanged = None if ghost is None else ghost[ghost["indicator"] == water]
    criteria = Criteria.of(water, settings)
    figure = curve_figure(
        own, criteria, point, unchanged, quantity=quantity, height=height, **options
    )
    distinct = list(dict.fromkeys(scales.values()))
    band = _AXIS_PIXELS / (height - 130)
    top = 1 - band * (len(distinct) - 1)
    layout = figure["layout"]
    layout["yaxis"]["domain"] = [0, top]
    layout["margin"]["t"] = _AXIS_PIXELS
    for number, scale in enumerate(distinct):
        users = [str(SUBSTANCE_LABELS[name]) for name, used in scales.items() if used == scale]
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
    tonnes = {"spilt": spill["spilt_kg"] / 1000}
    for _, target, value in flows:
        tonnes[target] = tonnes.get(target, 0.0) + value
    nodes = list(tonnes)
    names = {node: label for node, (label, _) in _NODES.items()}
    if spill["local_inflow"]:
        names["direct"] = say("Local study")
    sankey = {
        "type": "sankey",
        "arrangement": "fixed",
        "valueformat": ",.3~r",
        "valuesuffix": " t",
        "textfont": {"size": 13, "shadow": "none"},
        "node": {
            "label": [f"{names[node]}<br>{rounded(tonnes[node], 3)} t" for node in nodes],
            "color": [_NODES[node][1] for node in nodes],
            "line": {"width": 0},
            "pad": 24,
            "thickness": 14,
            "hoverinfo": "skip",
        },
        "link": {
            "source": [nodes.index(source) for source, _, _ in flows],
            "target": [nodes.index(target) for _, target, _ in flows],
            "value": [value for _, _, value in flows],
            "color": [style.tint(_NODES[to][1], 0.3) for _, to, _ in flows],
            "hovertemplate": "%{value}<extra></extra>",
        },
    }
    return style.figure([sankey], height, margin={"l": 5, "r": 5, "t": 15, "b": 15})


def _ticks(scale: Scale, highest_index: float) -> dict[str, Any]:
    """The ticks of an axis of quantities, at the powers of ten."""
    lowest, highest = (math.log10(value) for value in scale.quantity([0, highest_index]))
    powers = range(math.ceil(lowest - 1e-9), math.floor(highest) + 1)
    powers = powers[:: math.ceil(len(powers) / _MOST_TICKS) or 1]
    return {
        "tickvals": scale.index([10.0**power for power in powers]).tolist(),
        "ticktext": [
            str(spelt(10.0**power, ",g")) if highest < 6 else power_of_ten(power)
            for power in powers
        ],
    }
