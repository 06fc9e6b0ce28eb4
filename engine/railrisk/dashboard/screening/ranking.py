"""The ranked table and the downloads."""

from functools import partial

import numpy as np
import streamlit as st
from streamlit.column_config import TextColumn

from railrisk.charts.gis import segment_layer_bytes, segment_lines
from railrisk.core.text import tr
from railrisk.dashboard.screening.columns import (
    length_column,
    place_columns,
    ratio_column,
    status_labels,
)
from railrisk.dashboard.screening.view import Columns, View
from railrisk.dashboard.selection import segment_table
from railrisk.dashboard.stretches.panel import show_stretches
from railrisk.dashboard.transfer import Download, downloads
from railrisk.screening.coverage import input_labels, inputs_in
from railrisk.screening.criteria import NO_DATA, RATING_LABELS
from railrisk.screening.range_messages import topics_of
from railrisk.screening.verdicts import RISK_LABELS, worst_first
from railrisk.tables.marks import names_in
from railrisk.tables.schemas.network import SUBSTANCE_LABELS

# Each gives some 400 corners of curves, and a sheet holds a million rows.
SUBELEMENTS_IN_A_SPREADSHEET = 2500


def show_ranking(view: View) -> None:
    segments = view.rated.segments
    # The ratios of substances come last: cut off by a narrow table's edge, they lose only digits
    # that matter little, whereas 2951 deaths would read as 29.
    columns = _rating_columns(view) | view.more_columns() | _detail_columns(view)
    table = segments.assign(**{name: cells for name, (cells, _) in columns.items()})
    shown = place_columns(segments) | {name: look for name, (_, look) in columns.items()}
    with st.container():
        heading = tr("{risk}: all segments, the worst first", risk=RISK_LABELS[view.indicator])
        st.header(heading, anchor=False)
        ranked = table.loc[worst_first(segments).index]
        segment_table(ranked, shown, view.segment, view.method)
        _show_downloads(view)
    show_stretches(view)


def _rating_columns(view: View) -> Columns:
    """The ranking's columns of rating and ratio.

    A segment without data shows no ratio, since a small one would look like a finding.
    """
    segments = view.rated.segments
    known = segments["status"] != NO_DATA
    at_least = known & (segments["lacks"] != "")
    columns: Columns = {"rating": (status_labels(segments), tr("Rating"))}
    if at_least.any():
        labels = {cell: str(input_labels(inputs_in(cell))) for cell in segments["lacks"].unique()}
        about = tr("Data are lacking, so each figure of the row is a lower bound.")
        columns["lacks"] = (segments["lacks"].map(labels), tr("Data to supply"))
        columns["bound"] = (
            np.where(at_least, "≥", ""),
            TextColumn("", width=30, alignment="right", help=about),
        )
    columns["ratio"] = (segments["ratio"].where(known), ratio_column(tr("Ratio")))
    if (segments["depends_on"] != "").any():
        cells = segments["depends_on"].unique()
        inputs = {cell: str(topics_of(names_in(cell))) if cell else "" for cell in cells}
        at_worst = {rating: str(label) for rating, label in RATING_LABELS.items()}
        about = tr("The rating with every unknown and assumed input at its worst.")
        columns["rating_high"] = (
            segments["rating_high"]
            .astype("str")
            .map(at_worst)
            .where(segments["depends_on"] != "", ""),
            TextColumn(tr("At worst"), help=about),
        )
        columns["depends_on"] = (segments["depends_on"].map(inputs), tr("Depends on"))
    if view.before is not None:
        earlier = view.before.segments
        look = ratio_column(tr("Unchanged"), tr("The ratio without your changes."))
        ratios = earlier["ratio"].where(earlier["status"] != NO_DATA)
        columns["before"] = (ratios, look)
    return columns


def _detail_columns(view: View) -> Columns:
    segments = view.rated.segments
    known = segments["status"] != NO_DATA
    columns: Columns = {"length_m": (segments["length_m"], length_column())}
    for name in view.substances:
        look = ratio_column(SUBSTANCE_LABELS[name], tr("The ratio of this substance alone."))
        columns[f"ratio_{name}"] = (segments[f"ratio_{name}"].where(known), look)
    return columns


def _show_downloads(view: View) -> None:
    result = view.result
    whole = len(view.study.network) <= SUBELEMENTS_IN_A_SPREADSHEET
    chosen = None if whole else view.segment
    curves = tr("Curves") if whole else tr("Curves of this segment")
    scenarios = tr("Scenarios") if whole else tr("Scenarios of this segment")

    def as_lines(file_format: str) -> bytes:
        return segment_layer_bytes(segment_lines(result), file_format)

    placed = view.study.network.frame["x"].notna().any()
    offered = [
        Download(
            tr("Segments"), "segments", lambda: result.segments, gis=as_lines if placed else None
        ),
        Download(tr("Sub-elements"), "subelements", lambda: result.subelements, spatial=True),
        Download(curves, "curves", partial(result.curves, chosen)),
        Download(scenarios, "scenarios", partial(result.scenarios, chosen)),
    ]
    downloads([*offered, *view.more_downloads()], result.provenance)
    if not whole:
        st.caption(
            tr(
                "All curves and scenarios of this network would not fit in a spreadsheet. "
                "The command line can write them."
            )
        )
