"""The gas model's ring lethalities beside the official ones, and the switch between them."""

import pandas as pd
import streamlit as st

from railrisk.core.formatting import spelt
from railrisk.core.text import say, tr
from railrisk.dashboard import controls, display
from railrisk.dashboard.navigation import page_path
from railrisk.dashboard.transfer import Download, downloads
from railrisk.gas.screening import LEAKS, PARAMETER_GROUP, WEATHERS
from railrisk.parameters.declarations import catalogue
from railrisk.study.model import Study
from railrisk.study.results.gas import ring_comparison
from railrisk.study.results.personnel import personnel_settings
from railrisk.tables.provenance import Provenance

_PLACES = {"outdoor": say("Outdoors"), "indoor": say("Indoors")}
_SMALLEST_PERCENT = 0.001
_FIELDS_IN_A_ROW = 4


def show_screening(study: Study) -> None:
    st.header(tr("Use in the screening"), anchor=False)
    comparison = ring_comparison(study.settings)
    how = tr(
        "The screening uses the mean lethality in four rings around a chlorine accident, with all "
        "wind directions alike. The model computes these from the releases behind the official "
        "values, whatever the sliders say."
    )
    st.write(f"{how} **{comparison.summary}**")
    for tab, place in zip(st.tabs(list(map(str, _PLACES.values()))), _PLACES, strict=True):
        tab.markdown(_table(comparison.rings[comparison.rings["place"] == place]))
    st.caption(
        tr("Lethality in per cent, without evacuation: official → model. The higher one is bold.")
    )
    left, right = st.columns(2, gap="medium")
    with left:
        controls.field("chlorine_lethality", tr("Chlorine lethalities in the personnel screening"))
    with right:
        controls.field("chlorine_large_leak_share")
    display.marks(Provenance.of(personnel_settings(study.settings)))
    st.page_link(
        page_path("personnel"),
        label=tr("See the effect on the ratings"),
        icon=":material/arrow_forward:",
    )
    offered = [
        Download(
            tr("Official and modelled lethalities"), "chlorine_rings", lambda: comparison.rings
        )
    ]
    downloads(offered, comparison.provenance, "rings")
    _show_parameters()


def _table(rings: pd.DataFrame) -> str:
    bounds = dict(zip(rings["inner_m"], rings["outer_m"], strict=True))
    heads = " | ".join(f"{inner}–{spelt(outer, ',')} m" for inner, outer in bounds.items())
    lines = [f"| {tr('Release')} | {tr('Weather')} | {heads} |", "|---|---|" + ":-:|" * len(bounds)]
    for (leak, weather), rows in rings.groupby(["leak", "weather"], sort=False):
        cells = " | ".join(map(_cell, rows["official"], rows["model"]))
        lines.append(f"| {LEAKS[str(leak)]} | {WEATHERS[str(weather)]} | {cells} |")
    return "\n".join(lines)


def _cell(official: float, model: float) -> str:
    shown = [float(f"{100 * share:.2g}") for share in (official, model)]
    shown = [0.0 if value < _SMALLEST_PERCENT else value for value in shown]
    return " → ".join(
        f"**{spelt(value)}**" if value > min(shown) else f"{spelt(value)}" for value in shown
    )


def _show_parameters() -> None:
    if not (
        box := display.fold(tr("The releases behind the modelled lethalities"), "gas_releases")
    ):
        return
    parameters = [p for p in catalogue().values() if p.group == PARAMETER_GROUP]
    with box:
        for start in range(0, len(parameters), _FIELDS_IN_A_ROW):
            columns = st.columns(_FIELDS_IN_A_ROW, vertical_alignment="bottom")
            for column, parameter in zip(columns, parameters[start:], strict=False):
                with column:
                    unit = f" ({parameter.unit})" if parameter.unit else ""
                    controls.field(parameter.name, f"{parameter.full_label}{unit}")
        controls.reset_button((PARAMETER_GROUP,))
