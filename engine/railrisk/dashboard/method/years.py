"""The accident years that a user types or uploads. They last as long as the browser's session."""

from dataclasses import dataclass, field, replace

import pandas as pd
import streamlit as st

from railrisk.core.messages import Message
from railrisk.core.text import say, tr
from railrisk.dashboard.number_cells import as_typed
from railrisk.dashboard.number_reading import Limits
from railrisk.dashboard.transfer import uploader
from railrisk.dashboard.unfinished import note_not_kept
from railrisk.files import Upload, load_table
from railrisk.tables import RawTable, Table, check
from railrisk.tables.schemas.accidents import ACCIDENT_COLUMNS, ACCIDENTS

_NAMES = [column.name for column in ACCIDENT_COLUMNS]


def year_heads() -> dict[str, str]:
    labels = {column.name: str(column.label) for column in ACCIDENT_COLUMNS}
    return labels | {"million_train_km": tr("Million train-km")}


def _no_years() -> pd.DataFrame:
    return pd.DataFrame(columns=_NAMES, dtype="str")


@dataclass
class _Years:
    """The years of accidents in the editor.

    The editor keeps its edits apart from the table that it `started` with.
    """

    started: pd.DataFrame = field(default_factory=_no_years)
    edited: pd.DataFrame = field(default_factory=_no_years)
    messages: tuple[Message, ...] = ()
    version: int = 0
    cleared: int = 0


def edit_years() -> Table:
    """Shows the editor and returns its rows, checked. May raise InputError."""
    years: _Years = st.session_state.setdefault("accident_years", _Years())
    key = f"accident_editor:{years.version}"
    if key not in st.session_state:
        years.started = years.edited.reset_index(drop=True)
    columns = {
        c.name: st.column_config.TextColumn(year_heads()[c.name], help=str(c.help))
        for c in ACCIDENT_COLUMNS
    }
    left, right = st.columns([2, 1], gap="medium")
    left.caption(tr("Click the empty row to add a year, or paste rows from a spreadsheet."))
    years.edited = left.data_editor(
        years.started,
        key=key,
        num_rows="dynamic",
        hide_index=True,
        column_config=columns,
        placeholder="",
    )
    left.button(tr("Clear my years"), on_click=_clear, disabled=years.edited.empty)
    with right:
        uploader(
            tr("Or upload years"),
            f"accidents:{years.cleared}",
            _take,
            help=tr("Columns: {names}.", names=", ".join(_NAMES)),
        )
    rows = years.edited.set_axis(pd.RangeIndex(1, len(years.edited) + 1)).dropna(how="all")
    note_not_kept("years", say("your accident years"), present=not rows.empty)
    raw = RawTable.from_frame(rows, tr("Your years"))
    return check(
        replace(raw, frame=rows, messages=years.messages, point_is_decimal=False), ACCIDENTS
    )


def _take(upload: Upload) -> None:
    table = load_table(upload, ACCIDENTS)
    years: _Years = st.session_state["accident_years"]
    years.edited = as_typed(table.frame[_NAMES], dict.fromkeys(_NAMES, Limits()))
    years.messages = table.messages
    years.version += 1


def _clear() -> None:
    """Empties the editor and the uploader by giving them new keys."""
    years: _Years = st.session_state["accident_years"]
    years.edited, years.messages = _no_years(), ()
    years.version += 1
    years.cleared += 1
