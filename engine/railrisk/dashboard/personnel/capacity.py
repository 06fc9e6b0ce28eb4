"""Where tonnes are lacking: how much each segment takes, and the way to a rating."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.column_config import TextColumn

from railrisk.analysis.capacity import (
    CapacityResult,
    capacity_without_tonnes,
    has_no_tonnes,
    is_known,
    mix_message,
    some_lack_tonnes,
)
from railrisk.analysis.freight import FREIGHT_HELP, SHARE, freight_cell, freight_sentence
from railrisk.analysis.headroom import rounded_down
from railrisk.analysis.lowest_capacity import FIGURE_LABELS, lowest_capacity
from railrisk.charts.capacity import (
    COLOURS,
    capacity_layers,
    capacity_legend,
    tonnes_text,
)
from railrisk.charts.geometry import network_geometry
from railrisk.charts.style import STATUS_COLOURS
from railrisk.core.text import joined, say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.ordinance import show_not_listed
from railrisk.dashboard.screening.columns import length_column, place_columns
from railrisk.dashboard.selection import network_map, segment_table
from railrisk.dashboard.text import escaped, markdown_table
from railrisk.dashboard.tonnes_form import show_tonnes_form
from railrisk.dashboard.transfer import Download, downloads
from railrisk.dashboard.way_in.checklist import show_checklist
from railrisk.screening.criteria import NO_DATA
from railrisk.screening.verdicts import segment_titles
from railrisk.study.model import Study
from railrisk.tables.schemas.network import (
    PERSONNEL_SUBSTANCES,
)

_VIEWS = {"ratings": say("Ratings"), "capacity": say("Capacity where tonnes are lacking")}


def wants_capacity(study: Study) -> bool:
    """Whether to show the capacity in place of the ratings.

    Without any tonnes there is nothing to rate. With some, the user chooses.
    """
    with st.container():
        if not some_lack_tonnes(study):
            return False
        if has_no_tonnes(study):
            return True
        view: str | None = st.segmented_control(
            tr("Show"),
            list(_VIEWS),
            format_func=lambda name: str(_VIEWS[name]),
            required=True,
            **state.bound(
                "personnel_view:shown", st.session_state.get("personnel_view", "ratings"), _show
            ),
            label_visibility="collapsed",
        )
    return view == "capacity"


def show_capacity(study: Study) -> None:
    result = capacity_without_tonnes(study)
    segments, ranked = result.segments, result.ranked
    segment = state.selected_segment() or str(ranked["segment"].iloc[0])
    state.select_segment(segment)
    _show_verdict(study, result, ranked)
    show_checklist(study)
    left, right = st.columns(2, gap="medium")
    with left:
        about = tr("Weighted tonnes a year in the assumed mix. Click a segment to select it.")
        st.subheader(tr("Acceptable tonnes a year, segment by segment"), help=about, anchor=False)
        geometry = network_geometry(study.network)
        layers, legend = capacity_layers(geometry, segments), capacity_legend(segments)
        network_map(geometry, layers, segment, "personnel", legend=legend)
    with right:
        _show_segment(segments[segments["segment"] == segment])
        show_not_listed(study, segment)
        st.subheader(tr("Enter tonnes to get ratings"), anchor=False)
        show_tonnes_form(study, PERSONNEL_SUBSTANCES, segment, lambda: _show("ratings"))
    display.assumptions(result.messages)
    _show_ranking(result, ranked, segment)


def offer_tonnes(study: Study, segment: str) -> None:
    """Offers the form for tonnes beside the ratings, for the next line or a correction."""
    if not study.network.illustrative and (box := display.fold(tr("Enter tonnes"), "tonnes")):
        with box:
            show_tonnes_form(study, PERSONNEL_SUBSTANCES, segment)


def _show(view: str) -> None:
    st.session_state["personnel_view"] = view


def show_lowest(study: Study, ranked: pd.DataFrame, lead: str = "") -> None:
    known = is_known(ranked.head(1).to_dict("records")[0])
    colour = COLOURS[1] if known else STATUS_COLOURS[NO_DATA]
    display.verdict(joined([lead, lowest_capacity(ranked)]), colour)
    st.caption(f":orange-badge[{tr('Assumption')}] {escaped(mix_message(study.settings))}")


def _show_verdict(study: Study, result: CapacityResult, ranked: pd.DataFrame) -> None:
    show_lowest(study, ranked, say("Without tonnes there is no rating."))
    # The verdict has said it.
    messages = tuple(message for message in result.messages if message.code != "lacks_tonnes")
    settings = result.provenance.settings.without(["tonnes_factor"])
    display.marks(replace(result.provenance, messages=messages, settings=settings))


def _show_segment(own: pd.DataFrame) -> None:
    (row,) = own.to_dict("records")
    title = escaped(segment_titles(own).iloc[0])
    st.subheader(tr("Capacity: {place}", place=title), anchor=False)
    if not row["length_m"]:
        st.write(tr("Tunnels and yards are outside the method."))
    elif not row["lacks_tonnes"]:
        st.write(tr("Its tonnes are known: see the ratings."))
    else:
        st.markdown(_figures_table(row))
        if freight := freight_sentence(row):
            st.caption(escaped(freight), help=str(FREIGHT_HELP))


def _figures_table(row: Mapping[Any, Any]) -> str:
    cases = {"": tr("Tonnes a year")}
    if "mix_t_limit_no_switches" in row:
        cases = {
            "": tr("With the switches as assumed"),
            "_no_switches": tr("If there are no switches"),
        }
    columns = ("mix_t_acceptable", "mix_t_limit")
    lines = [["", *(str(FIGURE_LABELS[name]) for name in columns)], ["---", "--:", "--:"]]
    for suffix, label in cases.items():
        lines.append([label, *(tonnes_text(row, name + suffix) for name in columns)])
    if row.get("mix_t_acceptable_at_worst", math.inf) < row["mix_t_acceptable"]:
        at_worst = f"{rounded_down(row['mix_t_acceptable_at_worst'])} t"
        lines.append([tr("With all missing inputs at their worst"), at_worst, ""])
    return markdown_table(lines)


def _show_ranking(result: CapacityResult, ranked: pd.DataFrame, segment: str) -> None:
    rows, figures = ranked.to_dict("records"), [name for name in FIGURE_LABELS if name in ranked]
    table = ranked.assign(**{name: [tonnes_text(row, name) for row in rows] for name in figures})
    shown = place_columns(ranked) | {"length_m": length_column()}
    shown |= {name: TextColumn(str(FIGURE_LABELS[name]), alignment="right") for name in figures[:3]}
    if SHARE in ranked:
        table[SHARE] = [str(freight_cell(row)) for row in rows]
        shown[SHARE] = TextColumn(
            tr("Share of the freight"), help=str(FREIGHT_HELP), alignment="right"
        )
    st.header(tr("Segments without tonnes, the lowest capacity first"), anchor=False)
    segment_table(table, shown, segment, "capacity")
    whole = Download(tr("Capacity"), "capacity", lambda: ranked.drop(columns="lacks_tonnes"))
    downloads([whole], result.provenance, "capacity")
