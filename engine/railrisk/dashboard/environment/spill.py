"""One spill of the selected segment: its way on the map, and where its tonnes end up."""

from typing import Any

import numpy as np
import pandas as pd
import pydeck as pdk
import streamlit as st

from railrisk.charts import environment_map, maps
from railrisk.charts.environment import fate_figure
from railrisk.charts.geometry import network_geometry
from railrisk.dashboard import display
from railrisk.dashboard.chart import chart
from railrisk.dashboard.environment.view import View
from railrisk.dashboard.selection import MAP_HEIGHT, show_map
from railrisk.environment.explanation import POSITION_LABELS
from railrisk.environment.scales import WATER_LABELS, WATERS, Scale
from railrisk.environment.scenarios import AXES
from railrisk.formatting import once_in, rounded, words

_CHOICES = {
    "id": "Sub-element, the worst first",
    "position": "Place of release",
    "substance": "Substance",
    "size": "Size",
    "moisture": "Soil",
}
_LEAST_SPAN_M = 400


def show_spill(view: View) -> str | None:
    """Returns the chosen sub-element; none where the segment lies in tunnels."""
    assessed = view.subelements.dropna(subset=view.ratio_column)
    if assessed.empty:
        return None
    st.header("Where a spill ends up", anchor=False)
    ids = assessed.sort_values(view.ratio_column, ascending=False, kind="stable")["id"].tolist()
    chosen = _choose(view, {"id": tuple(ids), **AXES})
    spill = view.why.spill(chosen)
    st.markdown(_in_a_sentence(view, spill))
    left, right = st.columns(2, gap="medium")
    with left:
        about = "Each dot is a place of release; click one to choose it."
        st.subheader("Spill paths and wells", help=about, anchor=False)
        _show_close_map(view, chosen)
    with right:
        st.subheader("The tonnes of this spill", anchor=False)
        chart(fate_figure({str(name): value for name, value in spill.items()}), "fate")
    return chosen["id"]


def spill_layers(view: View) -> list[pdk.Layer]:
    return [
        *environment_map.path_layers(_paths(view), None),
        *environment_map.well_layers(view.wells),
    ]


def _choose(view: View, options: dict[str, tuple[str, ...]]) -> dict[str, str]:
    """Each segment and indicator starts at the spill that weighs most in its rating."""
    leading = view.why.leading or {}
    labels: dict[str, Any] = {"id": str, "position": lambda name: words(POSITION_LABELS[name])}
    chosen = {}
    for column, (name, label) in zip(st.columns([3, 3, 3, 2, 2]), _CHOICES.items(), strict=True):
        key = _key(view, name)
        if st.session_state.get(key) not in options[name]:
            st.session_state[key] = leading.get(name, options[name][0])
        chosen[name] = column.selectbox(
            label, options[name], format_func=labels.get(name, words), key=key
        )
    return chosen


def _key(view: View, name: str) -> str:
    return f"spill:{name}:{view.water}:{view.segment}"


def _in_a_sentence(view: View, spill: "pd.Series[Any]") -> str:
    if spill["frequency"]:
        parts = [f"Per 100 m this spill happens {once_in(spill['frequency'])}."]
    else:
        parts = ["This spill cannot happen here, with these sides, tonnes and speed."]
    for water in WATERS:
        scale = Scale.of(water, spill["substance"], view.study.settings)
        index = spill[f"{water}_index"]
        if index:
            oil = water == "surface" and spill["substance"] == "mineral_oil"
            damage = (
                f"{scale.label.lower()} {rounded(float(scale.quantity(index)), 3)} {scale.unit}, "
                f"index {index:.2f}{' before any intervention' if oil else ''}"
            )
        elif spill["inflow_kg" if water == "surface" else "aquifer_kg"]:
            damage = "reached, but the index is 0"
            damage += "" if water == "surface" else " (no large well is affected for long)"
        else:
            damage = "not reached"
        parts.append(f"**{WATER_LABELS[water]}:** {damage}.")
    return " ".join(parts)


def _paths(view: View) -> list[dict[str, Any]]:
    if view.stretches is None:
        return []
    least_slope_deg = view.study.settings.number("least_flow_slope_deg")
    drainage = dict(zip(view.subelements["id"], view.subelements["drainage"], strict=True))
    return environment_map.drawn_paths(view.stretches, drainage, least_slope_deg)


def _show_close_map(view: View, chosen: dict[str, str]) -> None:
    paths, geometry = _paths(view), network_geometry(view.study.network)
    if not paths and view.wells.empty:
        st.info(
            "There is nothing to draw: this segment has no well within reach, and no paths with "
            "coordinates. Traced paths have them."
        )
        return

    def on_click(layer: str, index: int) -> None:
        if layer.startswith(environment_map.PATH_LAYER):
            for name in ("id", "position"):
                st.session_state[_key(view, name)] = paths[index][name]

    position = geometry.segments.position(view.segment)
    track = [{"p": path} for index, path in geometry.paths if index == position]
    layers = [
        maps.path_layer("track", track, "#7A828E", 3),
        *environment_map.path_layers(paths, (chosen["id"], chosen["position"])),
        *environment_map.well_layers(view.wells),
    ]
    centres = geometry.centres[geometry.of_segment(view.segment)]
    points = np.concatenate([centres, environment_map.extent(paths, view.wells)])
    seen = maps.view_of(points, _LEAST_SPAN_M, (420, MAP_HEIGHT - 60))
    show_map(layers, seen, "spill", on_click)
    display.legend(environment_map.LEGEND)
