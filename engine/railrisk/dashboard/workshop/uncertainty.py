"""How sure the selected segment's rating is, and the risk to one person beside it."""

from dataclasses import replace

import streamlit as st
from streamlit.column_config import NumberColumn, TextColumn

from railrisk.charts.style import RATING_COLOURS
from railrisk.charts.workshop import band_figure, individual_risk_figure, tornado_figure
from railrisk.criteria import RATING_LABELS
from railrisk.dashboard import display, state
from railrisk.dashboard.chart import chart
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import Download, downloads
from railrisk.formatting import percent
from railrisk.study.comparison import Rated
from railrisk.study.model import Study
from railrisk.study.ranges import WIDEST_FACTOR, FactorRange, confidence, range_table, with_range
from railrisk.study.uncertainty import (
    ASSUMPTION_NOTICE,
    DRAWS,
    Uncertainty,
    individual_risk_sentence,
    segment_individual_risk,
    segment_uncertainty,
    share_of_draws,
)


def show_uncertainty(study: Study, segment: str) -> None:
    rated = Rated.of(study, "deaths")
    provenance = rated.result.provenance
    with st.spinner(f"Rating the segment {DRAWS:,} times"):
        uncertainty = segment_uncertainty(study, segment)
    if uncertainty is None:
        st.write("The segment lies wholly in tunnels, which the method does not assess.")
        return
    display.verdict(uncertainty.sentence, RATING_COLOURS[uncertainty.rating])
    display.marks(provenance)
    display.figures(
        display.Figure(RATING_LABELS[rating], share_of_draws(share), RATING_COLOURS[rating])
        for rating, share in uncertainty.probabilities.items()
    )
    st.caption(f"Shares of {DRAWS:,} draws. {ASSUMPTION_NOTICE}")
    _show_charts(uncertainty, rated, segment)
    if box := display.fold("Ranges: see and edit the assumptions"):
        with box:
            _show_ranges(study)
    offered = [
        Download("Drivers", "drivers", uncertainty.tornado.drop(columns="help").reset_index),
        Download("Band", "band", lambda: uncertainty.band),
        *_show_individual_risk(study, segment),
    ]
    provenance = replace(provenance, notices=(*provenance.notices, ASSUMPTION_NOTICE))
    downloads(offered, provenance, "uncertainty")
    display.notices(provenance)


def _show_charts(uncertainty: Uncertainty, rated: Rated, segment: str) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader(
            "What drives the ratio",
            help="One driver at a time goes to each end of its range. A dashed line is the edge "
            "of a rating.",
            anchor=False,
        )
        if uncertainty.tornado["ratio_at_high"].any():
            chart(tornado_figure(uncertainty), "tornado")
        else:
            st.write("No driver alone lifts the ratio above 0.")
    with right:
        st.subheader(
            "Where the curve may lie",
            help="All drivers vary at once. At each number of deaths, the band holds "
            f"{percent(confidence())} of the draws.",
            anchor=False,
        )
        chart(band_figure(uncertainty, rated, segment), "band")


def _show_ranges(study: Study) -> None:
    table = range_table(study.ranges)
    # A new key for each state of the ranges, so that the editor never replays an old edit.
    key = f"ranges:{hash(study.ranges)}"

    def store() -> None:
        ranges = state.study().ranges
        for position, cells in st.session_state[key]["edited_rows"].items():
            row = table.iloc[int(position)]
            ends = {end: cells.get(end) or row[end] for end in ("low", "high")}
            ranges = with_range(ranges, FactorRange(driver=str(row.name), **ends))
        state.update(ranges=ranges)

    st.write(
        "Factors on the value in use, meant to hold "
        f"{percent(confidence())} of all cases. Double-click one to change it; 1 and 1 fix a "
        "driver. They apply to every segment and are saved with the study."
    )
    st.data_editor(
        table,
        column_config={
            "label": "Driver",
            "low": NumberColumn(
                "Low",
                min_value=1 / WIDEST_FACTOR,
                max_value=1.0,
                format="× %.2f",
                width=85,
                required=True,
            ),
            "high": NumberColumn(
                "High",
                min_value=1.0,
                max_value=WIDEST_FACTOR,
                format="× %.2f",
                width=85,
                required=True,
            ),
            "basis": TextColumn("Basis", width=270),
            "help": TextColumn("Meaning", width=360),
        },
        disabled=["label", "basis", "help"],
        hide_index=True,
        height="content",
        key=key,
        on_change=store,
    )
    st.button(
        "Reset the ranges", disabled=not study.ranges, on_click=lambda: state.update(ranges=())
    )


def _show_individual_risk(study: Study, segment: str) -> list[Download]:
    st.header("Individual risk beside the line", anchor=False)
    risk = segment_individual_risk(study, segment)
    assert risk is not None
    st.markdown(escaped(individual_risk_sentence(risk)))
    for notice in risk.notices:
        st.warning(notice, icon=":material/warning:")
    if not risk.table["outdoors"].any():
        return []
    chart(individual_risk_figure(risk.table), "individual_risk")
    st.caption(
        f"At right angles to the line from sub-element {escaped(risk.subelement)}, the segment's "
        "most dangerous, on the side where the risk is higher. The method knows one mean lethality "
        "for each ring, so the steps at 50, 250, 500 and 2,500 m are its resolution and no real "
        "edges. Where the line bends or another passes, the risk can rise again with distance. "
        "Individual risk is no criterion of the Swiss screening."
    )
    return [Download("Individual risk", "individual_risk", lambda: risk.table)]
