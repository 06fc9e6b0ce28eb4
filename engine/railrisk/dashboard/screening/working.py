"""How the working of both screenings begins: the inputs, and the release frequency."""

from functools import partial

import pandas as pd
import streamlit as st
from streamlit.column_config import Column

from railrisk.core.formatting import EMPTY, rounded, value_words
from railrisk.core.text import say, tr
from railrisk.dashboard import display
from railrisk.dashboard.screening.view import View
from railrisk.dashboard.transfer import download_button
from railrisk.report.workbook.segment import MOST_SUBELEMENTS, segment_workbook
from railrisk.study.model import Study
from railrisk.tables import Schema

FACTORS_TITLE = say("Release frequency, factor by factor")
_FACTOR_LABELS = {
    "rate": say("Release rate per wagon and 100 m"),
    "tonnes": say("× tonnes a year"),
    "tonnes_per_wagon": say("÷ tonnes per wagon"),
    "speed_factor": say("× speed factor"),
    "hfo_factor": say("× hot-box detector factor"),
    "wagon_divisor": say("÷ wagon divisor"),
    "releases": say("= releases per 100 m and year"),
    "speed_class_kmh": say("Speed class (km/h)"),
    "spontaneous_share": say("Share that is spontaneous"),
}


def begin_working(view: View, schema: Schema) -> None:
    st.header(tr("Calculation details"), anchor=False)
    with st.container():
        if view.why.lacks:
            st.caption(tr("Missing data count as 0 below, which gives a lower bound."))
        _offer_workbook(view)
    _show_inputs(view.study, schema, view.segment)


def _offer_workbook(view: View) -> None:
    if view.row["length_m"] and len(view.subelements) <= MOST_SUBELEMENTS:
        content = partial(segment_workbook, view.rated, view.segment)
        label = tr("This segment as a workbook with formulas")
        download_button(label, f"calculation-{view.indicator}.xlsx", content, "workbook")


def show_factors(factors: pd.DataFrame) -> None:
    """A column for each row of `factors`, headed by its index."""
    shown = factors.filter(list(_FACTOR_LABELS)).map(lambda value: str(rounded(value, 5)))
    st.table(shown.rename(index=str, columns=lambda name: str(_FACTOR_LABELS[name])).T)


def _show_inputs(study: Study, schema: Schema, segment: str) -> None:
    if not (box := display.fold(tr("Inputs of this segment"), "inputs")):
        return
    network = study.network_for(schema)
    chosen = network.frame["segment"] == segment
    used, given = network.frame[chosen], network.given[chosen]
    rows = {}
    for column in schema.columns:
        if column.name in ("id", "segment", "illustrative") or used[column.name].isna().all():
            continue
        stated = given.filter([column.name, f"{column.name}_per_km2"]).notna().any(axis=1)
        rows[str(column.label_with_unit)] = [
            EMPTY
            if pd.isna(value)
            else str(value_words(value)) + ("" if own or column.default is None else " *")
            for value, own in zip(used[column.name].tolist(), stated, strict=True)
        ]
    with box:
        table = pd.DataFrame(rows, index=used["id"].rename(tr("Sub-element"))).T
        st.dataframe(table, height=460, column_config={"_index": Column("", width=300)})
        st.caption(
            tr(
                "\\* A default: the data do not give it. Measures are included, the sliders are "
                "not."
            )
        )
