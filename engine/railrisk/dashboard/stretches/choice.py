"""Choosing a stretch. It is added to the study, and so is saved, undone and reported with it."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from railrisk.analysis.stretches import along_line
from railrisk.core.errors import InputError
from railrisk.core.text import say, some_of, tr
from railrisk.dashboard import state
from railrisk.dashboard.number_field import (
    MEND_THE_FIELDS,
    Limits,
    number_field,
)
from railrisk.dashboard.screening.view import View
from railrisk.dashboard.text import escaped
from railrisk.screening.verdicts import segment_titles
from railrisk.study.ids import new_id
from railrisk.study.measure_base import LONGEST_NAME
from railrisk.study.stretch import Stretch, shared_values
from railrisk.tables import Table
from railrisk.tables.schemas.network import NETWORK

SHOWN_KEY = "shown_stretch"
_START_KEY = "stretch_start"
_WAYS = {"km": say("From km to km"), "segments": say("Segments"), "column": say("By a column")}
_COLUMNS = {"line": say("Line"), "name": say("Name"), "track_type": say("Track type")}


def show_choice(view: View, line: str | None) -> None:
    """Shows the controls for choosing a stretch. `line` is the one whose profile is shown."""
    network = view.study.without_measures().network_for(NETWORK)
    ways = [way for way in _WAYS if way != "km" or line is not None]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        way = st.segmented_control(
            tr("Choose a stretch"),
            ways,
            default=ways[0],
            format_func=lambda name: str(_WAYS[name]),
            required=True,
            key=f"stretch_way:{len(ways)}",
        )
        if way == "km" and line is not None:
            stretch = _by_km(view, network, line)
        else:
            stretch = _by_segments(view) if way == "segments" else _by_column(network)
        # Never disabled, since the click may come with the entry that mends the fields.
        clicked = st.button(tr("Add the stretch"), icon=":material/add:")
    fault = _fault(stretch, network)
    if clicked and stretch is not None and not fault:
        add_stretch(stretch)
        st.rerun()
    with st.container():
        if fault:
            st.caption(escaped(fault))
        elif clicked:
            st.warning(str(MEND_THE_FIELDS) if way == "km" else tr("Choose at least one value."))


def add_stretch(stretch: Stretch) -> None:
    """Adds a stretch to the study and shows it. One that it has already is only shown."""
    held = state.study().stretches
    same = next((own for own in held if own.chooses_as(stretch)), None)
    if same is None:
        stem, names = stretch.name[: LONGEST_NAME - 10].strip(), {own.name for own in held}
        tried = (stem, *(f"{stem} ({number})" for number in range(2, len(held) + 2)))
        name = next(name for name in tried if name not in names)
        same = replace(stretch, name=name, id=new_id())
        state.update(stretches=(*held, same))
    st.session_state.update({SHOWN_KEY: same.id, _START_KEY: None})


def _by_km(view: View, network: Table, line: str) -> Stretch | None:
    """Lets the user choose a stretch by its kilometres.

    It begins as the selected segment, or from a held one to it, or else as the whole line.
    """
    rows = network.frame[(shared_values(network, "line") == line) & network.frame["km"].notna()]
    held = _held_start(view.segment, set(rows["segment"]))
    own = rows[rows["segment"].isin([held, view.segment])]
    limits = Limits(*_span_km(rows), "km")
    ends = zip((tr("From km"), tr("To km")), _span_km(own if len(own) else rows), strict=True)
    with st.container(horizontal=True, width=320):
        start, end = (
            number_field(label, f"stretch_km:{at}:{line}", km, limits, width=150).value
            for at, (label, km) in enumerate(ends)
        )
    return None if start is None or end is None else along_line(line, start, end)


def _span_km(rows: pd.DataFrame) -> tuple[float, float]:
    """The km at the start of the first row and at the end of the last, to the metre."""
    half = rows["length_m"] / 2000
    first, last = (rows["km"] - half).min(), (rows["km"] + half).max()
    return round(float(first), 3) + 0.0, round(float(last), 3)


def _held_start(selected: str, on_line: set[str]) -> str:
    """The segment that stays as one end while the user selects the other, or else the selected."""

    def hold(on: bool) -> None:
        st.session_state[_START_KEY] = selected if on else None

    held: str = st.session_state.get(_START_KEY) or ""
    st.toggle(
        tr("Start here, then click the end on the map"),
        **state.bound("stretch_hold", held in on_line, hold),
        disabled=not {held, selected} & on_line,
    )
    return held if held in on_line else selected


def _by_segments(view: View) -> Stretch | None:
    segments = view.rated.segments
    titles = dict(zip(segments["segment"], segment_titles(segments), strict=True))
    chosen = st.multiselect(
        tr("Segments"),
        titles,
        [view.segment],
        format_func=titles.__getitem__,
        key=f"stretch_segments:{view.segment}",
        width=420,
    )
    return Stretch(str(some_of(chosen, 3)), "segment", tuple(chosen)) if chosen else None


def _by_column(network: Table) -> Stretch | None:
    columns = [c for c in (*_COLUMNS, *network.passed_through) if network.frame[c].notna().any()]
    column = st.selectbox(
        tr("Column"),
        columns,
        key="stretch_column",
        format_func=lambda name: str(_COLUMNS.get(name, name)),
        width=160,
    )
    values = sorted(shared_values(network, column).dropna().unique())
    chosen = st.multiselect(
        tr("Values"),
        values,
        key=f"stretch_values:{column}",
        placeholder=tr("One or several"),
        width=280,
    )
    name = tr("{column}: {values}", column=_COLUMNS.get(column, column), values=some_of(chosen, 3))
    return Stretch(name, column, tuple(chosen)) if chosen else None


def _fault(stretch: Stretch | None, network: Table) -> str:
    try:
        if stretch is not None:
            stretch.rows(network)
    except InputError as error:
        return str(error.problems[0].message)
    return ""
