"""What one release does: verdict, charts, downloads and working."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.column_config import NumberColumn

from railrisk.charts import gas as charts
from railrisk.charts import style
from railrisk.dashboard import display
from railrisk.dashboard.chart import chart
from railrisk.dashboard.gas import release
from railrisk.dashboard.gas.footprint import show_footprint
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import Download, downloads
from railrisk.formatting import rounded
from railrisk.gas import words
from railrisk.gas.result import STANDARD_DISTANCES_M, GasResult
from railrisk.gas.scenario import Scenario
from railrisk.study.gas import gas_result
from railrisk.study.model import Study

_FIRST_POINT_M = 500.0
_SIDEWAYS_M = (0, 10, 25, 50, 100, 150, 200, 300, 500, 1000)


def show_release(study: Study) -> None:
    scenario = Scenario.of(release.values())
    result = gas_result(scenario)
    _show_verdict(result, scenario)
    if scenario.probit:
        left, right = st.columns(2, gap="medium")
        with left:
            show_footprint(study, scenario)
        with right:
            about = "On the cloud's centre line, for people who stay. Dots mark 99, 50 and 1 %."
            st.subheader("Lethality over distance", help=about, anchor=False)
            chart(charts.lethality_figure(result.distances, result.thresholds), "lethality")
    display.notices(result.provenance)
    point = _show_concentrations(result, scenario)
    if len(scenario.substance.probits) > 1:
        _show_probits(result, scenario)
    _show_downloads(result, point)
    _show_working(result)


def _show_verdict(result: GasResult, scenario: Scenario) -> None:
    reaches = words.reaches(result.thresholds)
    effect = words.lethality_sentence(result.thresholds)
    display.verdict(f"{words.release_sentence(result)} {effect}", style.MAIN)
    preset = release.preset()
    changed = release.values() != dict(preset.release)
    about = f"Changed from {preset.label}." if changed else f"{preset.label}. {preset.about}"
    st.caption(
        escaped(f"{about} Concentrations are uncertain by a factor of 2 to 3, lethality by more.")
    )
    with st.container():
        for warning in result.warnings:
            st.warning(escaped(warning), icon=":material/warning:")
    lethal = [(label, reach) for label, reach in reaches.items() if " die " in label]
    display.figures(display.Figure(label, reach) for label, reach in lethal)


def _show_concentrations(result: GasResult, scenario: Scenario) -> tuple[float, float]:
    st.header("Concentration", anchor=False)
    levels, reaches = scenario.substance.levels_ppm, words.reaches(result.thresholds)
    labels = {name: words.criterion_label(name, ppm) for name, ppm in levels.items()}
    display.figures(
        display.Figure(f"{label}: {words.LEVEL_MEANINGS[name]}", reaches[label])
        for name, label in labels.items()
    )
    left, right = st.columns(2, gap="medium")
    with left:
        mean = f"mean over {words.show_duration(scenario.averaging_s)}"
        st.subheader(
            f"Over distance: highest {mean if scenario.averaging_s else 'value'}",
            help="On the centre line. AEGL are the US acute exposure guideline levels, here those "
            "for one hour; IDLH means immediately dangerous to life or health.",
            anchor=False,
        )
        models = release.preset().models
        shown = models if release.is_the_presets_cloud() else ()
        chart(charts.concentration_figure(result.distances, levels, shown), "concentration")
        if shown:
            st.caption("The band is what six or seven other models give; it is not measured.")
        elif models:
            st.caption("The published models are hidden: they hold only for the preset as it is.")
    with right:
        st.subheader("Over time, outdoors and indoors", anchor=False)
        place = st.container()
        point = _choose_point()
        with place:
            history = result.history(*point)
            chart(charts.history_figure(history), "history")
    return point


def _choose_point() -> tuple[float, float]:
    left, right = st.columns(2, gap="medium")
    distances = STANDARD_DISTANCES_M.tolist()
    downwind = left.select_slider(
        "Downwind",
        distances,
        _FIRST_POINT_M,
        key="gas:x",
        format_func=_metres,
        persist_state="session",
    )
    sideways = right.select_slider(
        "To the side", _SIDEWAYS_M, key="gas:y", format_func=_metres, persist_state="session"
    )
    return float(downwind), float(sideways)


def _metres(value: float) -> str:
    return f"{value:,g} m"


def _show_probits(result: GasResult, scenario: Scenario) -> None:
    st.header("The probit sets side by side", anchor=False)
    st.write(
        "A probit set turns the dose that someone breathes into the chance of dying. Experts have "
        "proposed seven for chlorine and agree on none. These are the same cloud by each, outdoors."
    )
    labels = {name: probit.label for name, probit in scenario.substance.probits.items()}
    left, right = st.columns(2, gap="medium")
    with left:
        chart(charts.probit_figure(result.probits, labels, str(scenario.probit)), "probits")
    rows = {
        label + (" (in use)" if name == scenario.probit else ""): {
            criterion.removesuffix(" outdoors"): reach
            for criterion, reach in words.reaches(result.thresholds_by(name)).items()
            if criterion.endswith(" outdoors")
        }
        for name, label in labels.items()
    }
    right.table(pd.DataFrame(rows).T)


def _show_downloads(result: GasResult, point: tuple[float, float]) -> None:
    offered = [
        Download("Distances", "distances", lambda: result.distances),
        Download("Over time", "history", partial(result.history, *point)),
    ]
    if not result.thresholds.empty:
        offered += [
            Download("Reach of each level", "thresholds", lambda: result.thresholds),
            Download("Probit sets", "probits", lambda: result.probits),
            Download("Ring means", "rings", lambda: result.rings),
        ]
    downloads(offered, result.provenance, "gas")


def _show_working(result: GasResult) -> None:
    if not (box := display.fold("The working: source and cloud")):
        return
    source = result.source
    figures = {
        "Pressure in the tank": (source["tank_pressure_kpa"], "kPa"),
        "Rate": (source["rate_kg_s"], "kg/s"),
        "Vapour after the flash": (100 * (source["vapour_share"] or 0), "%"),
        "Jet speed": (source["jet_speed_m_s"], "m/s"),
    }
    share = partial(NumberColumn, format="percent")
    whole = partial(NumberColumn, format="%,.0f")
    columns: dict[str, Any] = {
        "distance_m": NumberColumn("Distance (m)", format="%g"),
        "concentration_ppm": NumberColumn("Concentration (ppm)", format="%,.1f"),
        "lethality_outdoor": share("Die outdoors"),
        "lethality_indoor": share("Die indoors"),
        "arrival_s": whole("Arrives after (s)"),
        "cloud_width_m": whole("Width (m)"),
        "cloud_depth_m": NumberColumn("Depth (m)", format="%.1f"),
        "richardson": NumberColumn(
            "Richardson number",
            format="%,.1f",
            help="The cloud's weight against the wind's turbulence. Above 1 the cloud is dense.",
        ),
        "regime": "Cloud",
    }
    with box:
        display.figures(
            display.Figure(name, f"{rounded(value, 3)} {unit}")
            for name, (value, unit) in figures.items()
            if value is not None
        )
        st.dataframe(result.distances, column_config=columns, hide_index=True, placeholder="–")
