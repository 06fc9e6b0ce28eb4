"""The side calculator of E annex 2."""

from dataclasses import asdict, replace

import streamlit as st

from railrisk.core.formatting import rounded
from railrisk.core.text import say, tr
from railrisk.dashboard import display
from railrisk.dashboard.number_field import (
    Limits,
    number_field,
)
from railrisk.environment.aquifer import Plume
from railrisk.environment.scenarios import SUBSTANCES
from railrisk.parameters.settings import Settings
from railrisk.tables.schemas.network import SUBSTANCE_LABELS

_SOIL_LABELS = {
    "karst": say("Karst"),
    "gravel": say("Gravel"),
    "silt": say("Silt"),
    "clay": say("Clay"),
}
_PLUME_LABELS = {
    "conductivity_m_s": say("Conductivity (m/s)"),
    "gradient": say("Hydraulic gradient"),
    "porosity": say("Effective porosity"),
    "retardation": say("Retardation factor"),
    "decay_per_s": say("Decay constant (1/s)"),
    "solubility_g_m3": say("Solubility (g/m³)"),
    "drinking_water_limit_g_m3": say("Drinking-water limit (g/m³)"),
    "well_rate_l_min": say("Pumping rate (l/min)"),
    "aquifer_thickness_m": say("Thickness of the aquifer (m)"),
}


def show_plume(settings: Settings) -> None:
    st.caption(
        tr(
            "This is annex 2 of the 2014 method, whose effect distances of 500, 100 and 40 m are "
            "rounded from it. It changes no rating. The annex prints a reach of 852 m in gravel "
            "and 341 km in karst, which does not follow from its own inputs."
        )
    )
    with st.container(horizontal=True):
        substance = st.selectbox(
            tr("Dissolved substance"),
            SUBSTANCES,
            key="plume:substance",
            format_func=lambda name: str(SUBSTANCE_LABELS[name]),
            width=220,
        )
        soil = st.selectbox(
            tr("Aquifer"),
            Plume.soils()[::-1],
            key="plume:soil",
            format_func=lambda name: str(_SOIL_LABELS[name]),
            width=220,
        )
    plume, columns = Plume.of(substance, soil, settings), st.columns(3)
    entered = {}
    for at, (name, usual) in enumerate(asdict(plume).items()):
        limits = Limits(1e-12, 1.0 if name in ("porosity", "gradient") else 1e9)
        with columns[at % 3]:
            key = f"plume:{substance}:{soil}:{name}"
            if number := number_field(_PLUME_LABELS[name], key, float(usual), limits).value:
                entered[name] = number
    if len(entered) < len(_PLUME_LABELS):
        return
    plume = replace(plume, **entered)
    reaches = {
        tr("Reach of the plume"): plume.reach_m,
        tr("The well draws from downstream"): plume.capture_downstream_m,
        tr("The well draws from each side"): plume.capture_across_m,
    }
    display.figures(display.KeyFigure(name, f"{rounded(m, 3)} m") for name, m in reaches.items())
