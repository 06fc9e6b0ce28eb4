"""Undo and redo in the sidebar, each with the name of its change."""

from pathlib import Path

import streamlit as st

from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.dashboard.hooks import style_sheet
from railrisk.dashboard.text import escaped


def undo_buttons() -> None:
    """Shows the buttons to undo and redo.

    They take one line, also while there is nothing to undo, so that the sliders below stay in
    place.
    """
    history = state.history()
    undo = tr("Undo: {change}", change=history.done[-1].name) if history.done else tr("Undo")
    redo = tr("Redo: {change}", change=history.undone[-1].name) if history.undone else tr("Redo")
    st.html(style_sheet(Path(__file__).with_name("undo.css")))
    with st.container(horizontal=True, wrap=False, gap="small", key="history"):
        st.button(
            escaped(undo),
            key="history-undo",
            icon=":material/undo:",
            type="tertiary",
            width="stretch",
            wrap=False,
            disabled=not history.done,
            on_click=state.undo,
        )
        st.button(
            escaped(redo),
            key="history-redo",
            help=escaped(redo) if history.undone else None,
            icon=":material/redo:",
            type="tertiary",
            wrap=False,
            disabled=not history.undone,
            on_click=state.redo,
        )
