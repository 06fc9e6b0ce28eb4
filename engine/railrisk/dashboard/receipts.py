"""Tells which runs the browser had drawn when it sent its widgets' values.

Each run ends by writing its number into a hidden field. That starts no run, but the browser sends
the field along with its next click, as it does every widget.
"""

import streamlit as st

from railrisk.dashboard.tab import in_a_browser, session_token

_FIELD, _RUNS = "browser_receipt", "runs"


def begin_run() -> None:
    st.session_state[_RUNS] = this_run() + 1


def this_run() -> int:
    return int(st.session_state.get(_RUNS, 0))


def ask_for_receipt() -> None:
    """Adds the field by which the browser confirms that it has drawn this run.

    Call it after all other widgets, and outside the page, so that it is one element on all pages.
    """
    if in_a_browser():
        st.session_state[_FIELD] = f"{session_token()}:{this_run()}"
        st.text_input(_FIELD, key=_FIELD, label_visibility="collapsed")


def browser_has_drawn(run: int) -> bool:
    if not in_a_browser():
        return True
    session, _, number = str(st.session_state.get(_FIELD)).partition(":")
    return session == session_token() and number.isdecimal() and int(number) >= run
