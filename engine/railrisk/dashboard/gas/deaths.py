"""The deaths to expect at the selected place."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from railrisk.charts.gas import direction_figure
from railrisk.core.text import tr
from railrisk.dashboard import display, state
from railrisk.dashboard.chart import chart
from railrisk.dashboard.gas import release
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import Download, downloads
from railrisk.study.release import PERIOD_LABELS
from railrisk.study.results.gas_figures import ExpectedDeaths


def show_deaths(deaths: ExpectedDeaths) -> None:
    st.subheader(tr("Deaths to expect"), anchor=False)
    st.segmented_control(
        tr("People present"),
        list(PERIOD_LABELS),
        format_func=lambda period: str(PERIOD_LABELS[period]),
        required=True,
        **state.bound("gas:period", deaths.release.period, lambda own: release.choose(period=own)),
        label_visibility="collapsed",
    )
    display.figures(
        display.KeyFigure(label, figure, band=band) for label, figure, band in deaths.with_bands
    )
    display.marks(replace(deaths.provenance, messages=tuple(deaths.own_messages)))
    if deaths.unknown:
        return
    if deaths.directions is not None:
        wind = deaths.release.wind_from_deg
        chart(direction_figure(deaths.directions, wind, deaths.official), "directions")
    st.caption(escaped(deaths.basis))


def show_rings(deaths: ExpectedDeaths) -> None:
    st.subheader(
        tr("Deaths ring by ring"),
        help=tr("The mean of all wind directions. A dash means that the people are not known."),
        anchor=False,
    )
    table = pd.DataFrame(
        [{head: str(cell) for head, cell in row.items()} for row in deaths.ring_cells]
    )
    st.container(key="ring_deaths").table(table.set_index(table.columns[0]))
    offered = [Download(tr("Deaths by ring"), "deaths_by_ring", lambda: deaths.rings)]
    if (directions := deaths.directions) is not None:
        offered.append(Download(tr("Deaths by wind"), "deaths_by_wind", lambda: directions))
    downloads(offered, deaths.provenance, "gas_deaths")


def report_switch(segment: str) -> None:
    reported = release.current().report_segment
    st.toggle(
        tr("Put this release, at this place, into the report"),
        **state.bound(
            "gas:report",
            reported == segment,
            lambda on: release.choose(report_segment=segment if on else None),
        ),
    )
    if reported not in (None, segment):
        st.caption(escaped(tr("The report now has it at {segment}.", segment=reported)))
