"""The verdict and the km per rating."""

import html
from dataclasses import replace
from pathlib import Path

import streamlit as st

from railrisk.analysis.capacity import has_no_tonnes
from railrisk.analysis.lowest_capacity import capacity_if_lacking
from railrisk.analysis.overview import Overview
from railrisk.charts.roadrail_map import VERDICT_COLOURS
from railrisk.charts.style import STATUS_COLOURS
from railrisk.core.text import joined, say, tr
from railrisk.dashboard import display
from railrisk.dashboard.km_table import km_table, status_head
from railrisk.dashboard.navigation import page_path
from railrisk.dashboard.overview.filters import Filters
from railrisk.dashboard.personnel.capacity import show_lowest
from railrisk.dashboard.text import escaped
from railrisk.screening.criteria import STATUS_LABELS
from railrisk.study.model import Study

INTRODUCTION = say(
    "Where dangerous goods by rail put people and water at risk, by the Swiss screening method."
)


def show_verdict(study: Study, overview: Overview) -> None:
    st.html(Path(__file__).with_name("overview.css"))
    display.verdict(overview.verdict.text, STATUS_COLOURS[overview.verdict.status])
    _show_lowest_capacity(study, overview)
    with st.container():
        _show_open_sites(overview)
    of_network = (m for m in overview.provenance.messages if m not in overview.site_warnings)
    display.marks(replace(overview.provenance, messages=tuple(of_network)))


def _show_open_sites(overview: Overview) -> None:
    """Shows the verdict on road-rail sites that do not pass, where there is no hot spot.

    The network's verdict alone would then read as if nothing were left to do.
    """
    if overview.hot_spots.empty and overview.road_rail and overview.sites is not None:
        worst = overview.sites["verdict"].iloc[0]
        if worst != "passes":
            summary = tr("Road-rail sites: {summary}", summary=overview.road_rail.summary)
            display.verdict(summary, VERDICT_COLOURS[worst])


def show_km(overview: Overview, filters: Filters) -> None:
    heading = tr("Kilometres per rating")
    if filters.lines:
        heading = tr("Kilometres per rating: {lines}", lines=joined(filters.lines, ", "))
    st.header(
        escaped(heading),
        help=tr(
            "Tunnels and yards are outside the method. A segment that lacks data is acceptable "
            "only if it is so in the worst case too. Otherwise it counts under “No data”, unless "
            "the known data already give a worse rating."
        ),
        anchor=False,
    )
    rows = [
        (html.escape(str(label)), [km[status] for status in STATUS_LABELS])
        for label, km in overview.km_rows(filters.on_lines(overview.segments).index)
    ]
    km_table(tr("Risk to"), map(status_head, STATUS_LABELS), rows)


def _show_lowest_capacity(study: Study, overview: Overview) -> None:
    with st.container():
        if "deaths" not in overview.result.rated or not has_no_tonnes(study):
            return
        if (result := capacity_if_lacking(study)) is not None:
            show_lowest(study, result.ranked)
            label = tr("Capacity where tonnes are lacking")
            st.page_link(page_path("personnel"), label=label, icon=":material/arrow_forward:")
