"""One spill of the selected segment: its way on the map, and where its tonnes end up."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from railrisk.charts import environment_map, maps, style
from railrisk.charts.environment import fate_figure
from railrisk.charts.geometry import network_geometry
from railrisk.core.formatting import once_in, rounded
from railrisk.core.text import tr
from railrisk.dashboard import display
from railrisk.dashboard.chart import chart
from railrisk.dashboard.environment.view import WaterView
from railrisk.dashboard.map import show_map
from railrisk.environment.labels import SPILL_HEADS, spill_label
from railrisk.environment.scales import WATERS, Scale, Water
from railrisk.environment.scenarios import AXES
from railrisk.screening.coverage import input_labels, inputs_in
from railrisk.screening.criteria import INDICATOR_LABELS

_LEAST_SPAN_M = 400


def show_spill(view: WaterView) -> str | None:
    """Shows where a spill ends up, and returns the chosen sub-element.

    It returns None where the segment lies in tunnels or yards.
    """
    if not view.worst_first:
        return None
    st.header(tr("Where a spill ends up"), anchor=False)
    chosen = _choose(view)
    spill = view.why.spill(chosen)
    harms = (f"**{INDICATOR_LABELS[water]}:** {_harm(view, spill, water)}" for water in WATERS)
    st.markdown("  \n".join([_how_often(view, spill), *harms]))
    left, right = st.columns(2, gap="medium")
    with left:
        about = tr("Each dot is a place of release; click one to choose it.")
        st.subheader(tr("Spill paths and wells"), help=about, anchor=False)
        _show_close_map(view, chosen)
    with right:
        st.subheader(tr("Mass balance of this spill"), anchor=False)
        chart(fate_figure({str(name): value for name, value in spill.items()}), "fate")
    return chosen["id"]


def _choose(view: WaterView) -> dict[str, str]:
    """Lets the user choose a spill.

    Each segment and indicator starts at the spill that weighs most in its rating.
    """
    leading = view.why.leading or {}
    options = {"id": tuple(view.worst_first), **AXES}
    heads = {"id": tr("Sub-element, the worst first"), **SPILL_HEADS}
    chosen = {}
    for column, (name, head) in zip(st.columns([3, 3, 3, 2, 2]), heads.items(), strict=True):
        key = _key(view, name)
        if st.session_state.get(key) not in options[name]:
            st.session_state[key] = leading.get(name, options[name][0])
        label = str if name == "id" else partial(spill_label, name)
        chosen[name] = column.selectbox(str(head), options[name], format_func=label, key=key)
    return chosen


def _key(view: WaterView, name: str) -> str:
    return f"spill:{name}:{view.indicator}:{view.segment}"


def _lacks(view: WaterView, spill: "pd.Series[Any]", water: Water) -> list[str]:
    own = view.own(view.result.indicators[water].subelements)
    return inputs_in(own.loc[own["id"] == spill["id"], "lacks"].iloc[0])


def _how_often(view: WaterView, spill: "pd.Series[Any]") -> str:
    if spill["frequency"]:
        return tr(
            "On 100 m of line, this spill happens {how_often}.",
            how_often=once_in(spill["frequency"]),
        )
    if "tonnes" in _lacks(view, spill, view.indicator):
        return tr("How often this spill happens is not known, as the tonnes are lacking.")
    return tr("This spill cannot happen here, with these sides, tonnes and speed.")


def _harm(view: WaterView, spill: "pd.Series[Any]", water: Water) -> str:
    if index := spill[f"{water}_index"]:
        scale = Scale.of(water, spill["substance"], view.study.settings)
        damage = f"{scale.label}: {rounded(float(scale.quantity(index)), 3)} {scale.unit}"
        if water == "surface" and spill["substance"] == "mineral_oil":
            return tr(
                "Accident index {index:.2f} before any intervention ({damage}).",
                index=index,
                damage=damage,
            )
        return tr("Accident index {index:.2f} ({damage}).", index=index, damage=damage)
    # The tonnes say how often a spill happens, and not what it does.
    if lacks := [name for name in _lacks(view, spill, water) if name != "tonnes"]:
        return tr("Not known, as data are lacking ({inputs}).", inputs=input_labels(lacks))
    if not spill["inflow_kg" if water == "surface" else "aquifer_kg"]:
        return tr("The spill does not reach it.")
    if water == "surface":
        return tr("Too little reaches it to count as damage.")
    return tr("The spill reaches the groundwater, but puts no large well out of use for long.")


def _show_close_map(view: WaterView, chosen: dict[str, str]) -> None:
    paths, geometry = view.drawn_paths, network_geometry(view.study.network)
    if not paths and view.wells.empty:
        st.info(
            tr(
                "There is nothing to draw: no well is known within reach, and no path has "
                "coordinates. Tracing the paths gives them coordinates."
            )
        )
        return

    def on_click(layer: str, index: int) -> None:
        if layer.startswith(environment_map.PATH_LAYER):
            for name in ("id", "position"):
                st.session_state[_key(view, name)] = paths[index][name]

    position = geometry.segments.position(view.segment)
    track = [{"p": path} for index, path in geometry.paths if index == position]
    layers = [
        maps.path_layer("track", track, style.GHOST, 3),
        *view.close_layers((chosen["id"], chosen["position"])),
    ]
    centres = geometry.centres[geometry.of_segment(view.segment)]
    points = np.concatenate([centres, environment_map.extent(paths, view.wells)])
    seen = maps.view_of(points, _LEAST_SPAN_M)
    show_map(layers, seen, "spill", on_click)
    display.legend(environment_map.LEGEND)
