"""Entering the tonnes of whole lines, for either screening."""

from collections.abc import Callable, Sequence

import pandas as pd
import streamlit as st

from railrisk.core.errors import InputError
from railrisk.core.formatting import kilometres
from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.dashboard.display import return_to_verdict
from railrisk.dashboard.number_field import (
    MEND_THE_FIELDS,
    Limits,
    forget_typed,
    number_field,
)
from railrisk.dashboard.text import escaped
from railrisk.dashboard.tonnes_sheet import show_tonnes_sheet
from railrisk.personnel.headroom import UNLIMITED_FROM
from railrisk.study.entering import line_label, lines_of, typed_tonnes, with_tonnes
from railrisk.study.model import Study
from railrisk.study.tonnes_sheet import FROM_SHEET
from railrisk.tables.doubts import lacks_tonnes
from railrisk.tables.schemas.network import NETWORK, SUBSTANCE_LABELS, within_method

# More of them are left to the notices.
_MARKED_LINES = 3


def mark_typed_tonnes(study: Study, substances: Sequence[str]) -> None:
    """Shows the typed tonnes beside the verdict, where a slip of the finger is seen."""
    with st.container(gap=None):
        for message in typed_tonnes(study.network, substances)[-_MARKED_LINES:]:
            st.caption(escaped(message))
        for message in study.network.reading_messages:
            if message.code == FROM_SHEET:
                st.caption(escaped(message.with_file))


def show_tonnes_form(
    study: Study,
    substances: Sequence[str],
    segment: str | None = None,
    then: Callable[[], object] | None = None,
) -> None:
    """Shows the form for tonnes.

    It opens on the line of the `segment`. `then` is called once the tonnes are in the study.
    """
    with st.container():
        _show_fields(study, substances, segment, then)
    show_tonnes_sheet(study, f"tonnes:{substances[0]}", then)


def _show_fields(
    study: Study, substances: Sequence[str], segment: str | None, then: Callable[[], object] | None
) -> None:
    network = study.without_measures().network_for(NETWORK)
    of_row, assessed = lines_of(network), within_method(network.frame)
    lacking = lacks_tonnes(network, substances)
    km = pd.Series(network.numbers("length_m") / 1000 * (lacking & assessed)).groupby(of_row).sum()
    lines = km.sort_values(ascending=False, kind="stable").index.tolist()
    own = of_row[(network.frame["segment"] == segment).to_numpy()].unique().tolist()

    def label(line: str) -> str:
        if not km[line]:
            return str(line_label(line))
        return tr("{line}: lacking on {km}", line=line_label(line), km=kilometres(km[line]))

    key = f"tonnes:{substances[0]}"
    with st.container():
        chosen = st.multiselect(
            tr("Lines"),
            lines,
            own or lines[:1],
            format_func=label,
            key=f"{key}:lines:{own or lines[:1]}",
            placeholder=tr("Choose lines"),
            help=tr("Where lines run side by side, give their tonnes together."),
        )
        about = tr("Weighted net tonnes a year, both directions together; 0 where none run.")
        tonnes = {}
        for name, column in zip(substances, st.columns(len(substances)), strict=True):
            with column:
                title = tr("{substance} (t/year)", substance=SUBSTANCE_LABELS[name])
                limits = Limits(0, UNLIMITED_FROM, "t")
                tonnes[name] = number_field(title, f"{key}:{name}", None, limits, optional=True)
        st.caption(about)
        overwrite = bool((assessed & ~lacking).any()) and st.checkbox(
            tr("Also replace the tonnes that these lines have")
        )
        if not st.button(tr("Use these tonnes"), f"{key}:use", type="primary"):
            return
    if any(entry.refused for entry in tonnes.values()):
        st.warning(str(MEND_THE_FIELDS))
        return
    given = {name: entry.value for name, entry in tonnes.items() if entry.value is not None}
    if not chosen or len(given) < len(tonnes):
        st.warning(tr("Choose a line and fill in each substance, with 0 where none is carried."))
        return
    try:
        state.update(network=with_tonnes(network, chosen, given, overwrite=overwrite))
    except InputError as error:
        st.warning(escaped(error.problems[0]))
        return
    forget_typed(key)
    if then is not None:
        then()
    return_to_verdict()
    st.rerun()
