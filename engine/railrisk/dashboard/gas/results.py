"""What one release does: verdict, charts, downloads and working."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.column_config import NumberColumn

from railrisk.charts import gas as charts
from railrisk.charts import style
from railrisk.core.errors import InputError
from railrisk.core.formatting import rounded, spelt
from railrisk.core.messages import Message
from railrisk.core.text import tr
from railrisk.dashboard import display, state
from railrisk.dashboard.chart import chart
from railrisk.dashboard.gas import release
from railrisk.dashboard.gas.deaths import report_switch, show_deaths, show_rings
from railrisk.dashboard.gas.footprint import show_footprint
from railrisk.dashboard.gas.probits import show_probits
from railrisk.dashboard.page import show_unusable
from railrisk.dashboard.sortable import sortable_table
from railrisk.dashboard.text import escaped, grouped
from railrisk.dashboard.transfer import Download, downloads
from railrisk.gas import words
from railrisk.gas.band import ACCURACY
from railrisk.gas.centre_line import BUOYANT, DENSE, PASSIVE
from railrisk.gas.result import STANDARD_DISTANCES_M, GasResult
from railrisk.gas.scenario import Scenario
from railrisk.study.model import Study
from railrisk.study.results.gas import gas_result
from railrisk.study.results.gas_deaths import expected_deaths
from railrisk.study.results.gas_people import release_row

_FIRST_POINT_M = 500.0
_SIDEWAYS_M = (0, 10, 25, 50, 100, 150, 200, 300, 500, 1000)


def show_release(study: Study) -> None:
    scenario = Scenario.of(study.release.values())
    result = gas_result(scenario)
    _show_verdict(result)
    row = release_row(study.network, state.selected_segment() or study.release.report_segment)
    of_deaths = _show_effects(study, result, scenario, row) if scenario.probit else []
    report_switch(study.network.frame["segment"].iloc[row])
    display.assumptions([*result.messages, *of_deaths], with_details=True)
    point = _show_concentrations(result, scenario)
    if scenario.probit:
        show_probits(result, scenario)
    _show_downloads(result, point)
    _show_working(result)


def _show_effects(study: Study, result: GasResult, scenario: Scenario, row: int) -> list[Message]:
    """Shows the effects of a release, and returns the messages on the deaths."""
    on_map, at_place = st.columns(2, gap="medium")
    over_distance, by_ring = st.columns(2, gap="medium")
    with on_map:
        show_footprint(study, scenario, row)
    with over_distance:
        about = tr("On the cloud's centre line, for people who stay. Dots mark 99, 50 and 1 %.")
        st.subheader(tr("Lethality over distance"), help=about, anchor=False)
        chart(charts.lethality_figure(result.distances, result.thresholds), "lethality")
    with at_place:
        try:
            deaths = expected_deaths(study, row)
        except InputError as error:
            show_unusable(error)
            return []
        show_deaths(deaths)
    with by_ring:
        show_rings(deaths)
    return deaths.own_messages


def _show_verdict(result: GasResult) -> None:
    effect = words.lethality_sentence(result.thresholds)
    display.verdict(f"{words.release_sentence(result)} {effect}", style.MAIN)
    st.caption(escaped(f"{release.current().about} {ACCURACY}"))
    with st.container():
        if (toll := release.preset().toll) and release.current().is_the_preset:
            st.info(f"{escaped(toll.explanation)}\n\n:small[{escaped(toll.credit)}]")
    display.warnings(result.messages)
    lethal = result.thresholds[result.thresholds["criterion"].isin(words.LETHAL_CRITERIA)]
    display.figures(
        display.KeyFigure(label, to, band=band) for label, to, band in words.reaches(lethal)
    )


def _show_concentrations(result: GasResult, scenario: Scenario) -> tuple[float, float]:
    st.header(tr("Concentration"), anchor=False)
    levels = scenario.substance.levels_ppm
    rows = result.thresholds[result.thresholds["criterion"].isin(levels)]
    display.figures(
        display.KeyFigure(f"{label}: {words.LEVEL_MEANINGS[name]}", reach, band=band)
        for name, (label, reach, band) in zip(rows["criterion"], words.reaches(rows), strict=True)
    )
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader(
            tr(
                "Over distance: highest mean over {time}",
                time=words.show_duration(scenario.averaging_s),
            )
            if scenario.averaging_s
            else tr("Over distance: highest value"),
            help=tr(
                "On the centre line. AEGL are the US acute exposure guideline levels, here those "
                "for one hour; IDLH means immediately dangerous to life or health."
            ),
            anchor=False,
        )
        models = release.preset().models
        shown = models if release.is_the_presets_cloud() else ()
        chart(charts.concentration_figure(result.distances, levels, shown), "concentration")
        if shown:
            st.caption(tr("The band is what six or seven other models give; it is not measured."))
        elif models:
            st.caption(
                tr("The published models are hidden: they hold only for the preset as it is.")
            )
    with right:
        st.subheader(tr("Over time, outdoors and indoors"), anchor=False)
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
        tr("Downwind"),
        distances,
        _FIRST_POINT_M,
        key="gas:x",
        format_func=_metres,
        persist_state="session",
    )
    sideways = right.select_slider(
        tr("To the side"), _SIDEWAYS_M, key="gas:y", format_func=_metres, persist_state="session"
    )
    return float(downwind), float(sideways)


def _metres(value: float) -> str:
    return f"{spelt(value, ',g')} m"


def _show_downloads(result: GasResult, point: tuple[float, float]) -> None:
    offered = [
        Download(tr("Distances"), "distances", lambda: result.distances),
        Download(tr("Over time"), "history", partial(result.history, *point)),
    ]
    if not result.thresholds.empty:
        offered += [
            Download(tr("Reach of each level"), "thresholds", lambda: result.thresholds),
            Download(tr("Probit sets"), "probits", lambda: result.probits),
            Download(tr("Ring means"), "rings", lambda: result.rings),
        ]
    downloads(offered, result.provenance, "gas")


def _show_working(result: GasResult) -> None:
    if not (box := display.fold(tr("Calculation details: source and cloud"), "gas_working")):
        return
    source = result.source
    figures = {
        tr("Pressure in the tank"): (source["tank_pressure_kpa"], "kPa"),
        tr("Rate"): (source["rate_kg_s"], "kg/s"),
        tr("Vapour after the flash"): (100 * (source["vapour_share"] or 0), "%"),
        tr("Jet speed"): (source["jet_speed_m_s"], "m/s"),
    }
    share = partial(NumberColumn, format="percent")
    whole = partial(NumberColumn, format=grouped(".0f"))
    columns: dict[str, Any] = {
        "distance_m": NumberColumn(tr("Distance (m)"), format="%g"),
        "concentration_ppm": NumberColumn(tr("Concentration (ppm)"), format=grouped(".1f")),
        "lethality_outdoor": share(tr("Die outdoors")),
        "lethality_indoor": share(tr("Die indoors")),
        "arrival_s": whole(tr("Arrives after (s)")),
        "cloud_width_m": whole(tr("Width (m)")),
        "cloud_depth_m": NumberColumn(tr("Depth (m)"), format="%.1f"),
        "richardson": NumberColumn(
            tr("Richardson number"),
            format=grouped(".1f"),
            help=tr(
                "The cloud's weight against the wind's turbulence. Above 1 the cloud is dense."
            ),
        ),
        "regime": tr("Cloud"),
    }
    regimes = {DENSE: tr("dense"), PASSIVE: tr("passive"), BUOYANT: tr("lighter than air")}
    with box:
        display.figures(
            display.KeyFigure(name, f"{rounded(value, 3)} {unit}")
            for name, (value, unit) in figures.items()
            if value is not None
        )
        table = result.distances.replace({"regime": regimes})
        sortable_table(table, columns, placeholder="–")
