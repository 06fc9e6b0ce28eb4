"""This screening against the earlier one: verdict, map, curves, kilometres and causes."""

import html
from functools import partial
from weakref import WeakKeyDictionary

import pandas as pd
import streamlit as st

from railrisk.analysis.periods import words
from railrisk.analysis.periods.messages import CUT_OTHERWISE
from railrisk.analysis.periods.result import NetworkComparison, RiskChange
from railrisk.charts.geometry import network_geometry
from railrisk.charts.periods import change_layer_bytes, legend_of, period_figure, period_layers
from railrisk.charts.style import STATUS_COLOURS
from railrisk.core.languages import spoken
from railrisk.core.text import joined, tr
from railrisk.dashboard import display
from railrisk.dashboard.chart import chart
from railrisk.dashboard.km_table import km_table, status_head
from railrisk.dashboard.selection import network_map, segment_table
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import Download, downloads
from railrisk.dashboard.workshop.comparison import choose_indicator
from railrisk.study.model import Study

_KEY = "periods"
# By language. Thousands of sentences would slow down every click.
_in_words: WeakKeyDictionary[RiskChange, dict[str, pd.DataFrame]] = WeakKeyDictionary()


def show_periods(study: Study, found: NetworkComparison, segment: str) -> None:
    risk = found.risks[choose_indicator(list(found.risks))]
    with st.container():
        display.verdict(joined([risk.sentence, found.matched]), STATUS_COLOURS["outside"])
        display.marks(found.provenance)
    left, right = st.columns(2, gap="medium")
    geometry = network_geometry(study.network)
    with left:
        layers, legend = period_layers(geometry, risk), legend_of(risk)
        network_map(geometry, layers, segment, _KEY, legend=legend, close_span_m=3000)
    with right:
        status = risk.new.row(segment)["status"]
        display.verdict(risk.sentence_for(segment), STATUS_COLOURS[status])
        chart(period_figure(risk, segment, 440), f"curve:{_KEY}")
    _show_matrix(risk)
    recut = (message.text for message in found.messages if message.code == CUT_OTHERWISE)
    st.caption(escaped(joined([words.OWN_SEGMENTS, *recut])))
    _show_changed(risk, segment)
    layer = partial(change_layer_bytes, found) if geometry else None
    offered = [
        Download(tr("Changes"), "changes", lambda: found.changes, gis=layer),
        Download(tr("Km from rating to rating"), "km", lambda: found.km),
    ]
    if not found.dropped.empty:
        offered.append(Download(tr("Track that is gone"), "dropped", lambda: found.dropped))
    downloads(offered, found.provenance, _KEY)
    display.assumptions(found.messages)


def _show_matrix(risk: RiskChange) -> None:
    st.header(tr("Kilometres from the earlier rating to the new one"), anchor=False)
    matrix, total = risk.matrix, html.escape(tr("Total"))
    rows = [(status_head(str(status)), [*km, km.sum()]) for status, km in matrix.iterrows()]
    rows.append((total, [*matrix.sum(), matrix.sum().sum()]))
    km_table(tr("Earlier ↓ · Now →"), [*map(status_head, matrix.columns), total], rows)


def _show_changed(risk: RiskChange, segment: str) -> None:
    st.header(tr("Segments that change, the worst first"), anchor=False)
    if risk.changed.empty:
        st.write(tr("None."))
        return
    tables, language = _in_words.setdefault(risk, {}), spoken().code
    if language not in tables:
        tables[language] = words.changes_in_words(risk.changed, risk.criteria)
    then, now = map(str, risk.names)
    columns = {"title": tr("Segment"), "old": then, "new": now, "why": tr("Why")}
    segment_table(tables[language], columns, segment, _KEY)
    st.caption(escaped(words.HOW_TO_READ))
