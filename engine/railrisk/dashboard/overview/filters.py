"""The sidebar: which lines and ratings the page shows."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from railrisk.analysis.overview import Overview
from railrisk.core.text import tr
from railrisk.screening.criteria import STATUS_LABELS, STATUSES


@dataclass(frozen=True)
class Filters:
    """The overview's filters. An empty choice shows everything."""

    lines: list[str]
    statuses: list[str]
    sites: bool

    def on_lines(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table["line"].isin(self.lines)] if self.lines else table

    def apply(self, table: pd.DataFrame) -> pd.DataFrame:
        table = self.on_lines(table)
        return table[table["status"].isin(self.statuses)] if self.statuses else table


def choose_filters(overview: Overview, segment: str) -> Filters:
    _follow(overview.segments, segment)
    known = sorted(overview.segments["line"].dropna().unique())
    chosen = st.session_state.get("overview_lines", [])
    # Another network has other lines.
    if not set(chosen) <= set(known):
        st.session_state["overview_lines"] = [line for line in chosen if line in known]
    with st.sidebar:
        st.subheader(tr("Filters"), anchor=False)
        lines = st.multiselect(
            tr("Lines"),
            known,
            key="overview_lines",
            placeholder=tr("All lines") if known else tr("The network names no lines"),
            disabled=not known,
            persist_state="session",
        )
        statuses = st.multiselect(
            tr("Ratings"),
            STATUSES,
            format_func=lambda status: str(STATUS_LABELS[status]),
            key="overview_ratings",
            placeholder=tr("All ratings"),
            persist_state="session",
        )
        sites = overview.road_rail is not None and st.toggle(
            tr("Road-rail sites on the map"), True, key="overview_sites", persist_state="session"
        )
    return Filters(lines, statuses, sites)


def _follow(segments: pd.DataFrame, segment: str) -> None:
    """Widens the filters where they would hide a segment that the user has just chosen."""
    if st.session_state.get("overview_filtered_for") == segment:
        return
    st.session_state["overview_filtered_for"] = segment
    row = segments[segments["segment"] == segment].iloc[0]
    for key, own in (("overview_lines", row["line"]), ("overview_ratings", row["status"])):
        if (chosen := st.session_state.get(key)) and own not in chosen:
            st.session_state[key] = [] if pd.isna(own) else [*chosen, own]
