"""How sure the selected segment's rating is, and the risk to one person beside it."""

import streamlit as st
from streamlit.column_config import TextColumn

from railrisk.analysis.uncertainty import (
    DRAWS,
    RANGES_ASSUMED,
    Uncertainty,
    individual_risk_sentence,
    segment_individual_risk,
    segment_uncertainty,
    share_of_draws,
)
from railrisk.charts.style import STATUS_COLOURS
from railrisk.charts.workshop import band_figure, individual_risk_figure, tornado_figure
from railrisk.core.errors import InputError
from railrisk.core.formatting import percent
from railrisk.core.messages import warning
from railrisk.core.text import joined, say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.chart import chart
from railrisk.dashboard.number_cells import as_typed, read_cell
from railrisk.dashboard.number_reading import Limits
from railrisk.dashboard.text import escaped, show_error
from railrisk.dashboard.transfer import Download, downloads
from railrisk.screening.coverage import COMPLETE, PARTIAL
from railrisk.screening.criteria import OUTSIDE, RATING_LABELS
from railrisk.screening.explanation import OUTSIDE_METHOD_TEXT
from railrisk.screening.indicator import IndicatorResult
from railrisk.study.model import Study
from railrisk.study.ranges import WIDEST_FACTOR, FactorRange, confidence, range_table, with_range
from railrisk.study.results.screening import indicator_result


def show_uncertainty(study: Study, segment: str) -> None:
    result = indicator_result(study, "deaths")
    row = result.row(segment)
    if row["status"] == OUTSIDE:
        st.write(str(OUTSIDE_METHOD_TEXT))
        return
    with st.spinner(tr("Rating the segment {draws:,} times", draws=DRAWS)):
        uncertainty = segment_uncertainty(study, segment)
    provenance = result.provenance.with_messages([RANGES_ASSUMED] if uncertainty else [])
    unknown = say("The uncertainty of the rating cannot be estimated yet.")
    sentence = (
        uncertainty.sentence if uncertainty else joined([unknown, result.explain(segment).gap])
    )
    display.verdict(sentence, STATUS_COLOURS[row["status"]])
    display.marks(provenance)
    offered = _show_draws(study, uncertainty, result, segment) if uncertainty else []
    offered += _show_individual_risk(study, segment)
    if offered:
        downloads(offered, provenance, "uncertainty")
    display.assumptions(provenance.messages)


def _show_draws(
    study: Study, uncertainty: Uncertainty, result: IndicatorResult, segment: str
) -> list[Download]:
    display.figures(
        display.KeyFigure(RATING_LABELS[rating], share_of_draws(share), STATUS_COLOURS[rating])
        for rating, share in uncertainty.probabilities.items()
    )
    st.caption(f"{tr('Shares of {draws:,} simulation runs.', draws=DRAWS)} {RANGES_ASSUMED}")
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader(
            tr("What drives the ratio"),
            help=tr(
                "One driver at a time goes to each end of its range. A dashed line is the edge of "
                "a rating."
            ),
            anchor=False,
        )
        if uncertainty.tornado["ratio_at_high"].any():
            chart(tornado_figure(uncertainty), "tornado")
        else:
            st.write(tr("No driver alone lifts the ratio above 0."))
    with right:
        st.subheader(
            tr("Where the curve may lie"),
            help=tr(
                "All drivers vary at once. At each number of deaths, the band holds {share} of the"
                " simulation runs.",
                share=percent(confidence()),
            ),
            anchor=False,
        )
        chart(band_figure(uncertainty, result, segment), "band")
    if box := display.fold(tr("Ranges: see and edit the assumptions"), "ranges"):
        with box:
            _show_ranges(study)
    return [
        Download(tr("Drivers"), "drivers", uncertainty.tornado.drop(columns="help").reset_index),
        Download(tr("Band"), "band", lambda: uncertainty.band),
    ]


def _show_ranges(study: Study) -> None:
    table = range_table(study.ranges)
    # A new key for each state of the ranges, so that the editor never replays an old edit.
    refusals: list[InputError] = st.session_state.setdefault("range_refusals", [])
    key = f"ranges:{hash(study.ranges)}:{st.session_state.get('range_entries', 0)}"
    limits = {"low": Limits(1 / WIDEST_FACTOR, 1.0), "high": Limits(1.0, WIDEST_FACTOR)}

    def store() -> None:
        st.session_state["range_entries"] = st.session_state.get("range_entries", 0) + 1
        for position, cells in st.session_state[key]["edited_rows"].items():
            row = table.iloc[int(position)]
            try:
                ends = {e: read_cell(cells.get(e) or "", limits[e]) or row[e] for e in limits}
            except InputError as error:
                refusals.append(error)
            else:
                edited = FactorRange(driver=str(row.name), **ends)
                state.update(ranges=with_range(state.study().ranges, edited))

    st.write(
        tr(
            "Factors on the value in use, meant to hold {share} of all cases. Double-click one to "
            "change it; 1 and 1 fix a driver. They apply to every segment and are saved with the "
            "study.",
            share=percent(confidence()),
        )
    )
    words = {name: list(map(str, table[name])) for name in ("label", "basis", "help")}
    st.data_editor(
        as_typed(table.assign(**words), limits),
        column_config={
            "label": tr("Driver"),
            "low": TextColumn(tr("Low"), width=85, required=True, alignment="right"),
            "high": TextColumn(tr("High"), width=85, required=True, alignment="right"),
            "basis": TextColumn(tr("Basis"), width=270),
            "help": TextColumn(tr("Meaning"), width=360),
        },
        disabled=["label", "basis", "help"],
        hide_index=True,
        height="content",
        key=key,
        on_change=store,
    )
    with st.container():
        while refusals:
            show_error(refusals.pop(), tr("The range was not changed."))
    st.button(
        tr("Reset the ranges"), disabled=not study.ranges, on_click=lambda: state.update(ranges=())
    )


def _show_individual_risk(study: Study, segment: str) -> list[Download]:
    st.header(tr("Individual risk beside the line"), anchor=False)
    risk = segment_individual_risk(study, segment)
    assert risk is not None
    st.markdown(escaped(individual_risk_sentence(risk)))
    display.warnings(warning("individual_risk_too_low", notice) for notice in risk.notices)
    if not risk.table["outdoors"].any():
        return []
    chart(individual_risk_figure(risk.table), "individual_risk")
    st.caption(
        escaped(
            tr(
                "The cut runs at right angles to the line from sub-element {subelement}, the "
                "segment's most dangerous, on the side where the risk is higher. The method has "
                "one mean lethality for each ring, so the steps at 50, 250, 500 and 2,500 m show "
                "its resolution and are no real edges. Where the line bends or another passes, the"
                " risk can rise again with distance. Individual risk is not a criterion of the "
                "Swiss screening.",
                subelement=risk.subelement,
            )
        )
    )
    coverage = PARTIAL if risk.lacking_tonnes else COMPLETE
    table = risk.table.assign(coverage=coverage)
    return [Download(tr("Individual risk"), "individual_risk", lambda: table)]
