"""Remembers which parts of maps this session's browser holds, so that each is sent once."""

import streamlit as st

from railrisk.dashboard.receipts import browser_has_drawn, this_run
from railrisk.dashboard.tab import in_a_browser

# Fewer than the browser keeps (`parts.js`). One that lacks a part all the same asks for it.
_REMEMBERED = 100
_SENT_IN = "map_parts_sent_in"


def not_yet_sent(parts: dict[str, str]) -> dict[str, str]:
    """The parts that the browser still needs.

    A part counts as sent once the browser has drawn the run that brought it.
    """
    if not in_a_browser():
        return parts
    sent_in: dict[str, int] = st.session_state.setdefault(_SENT_IN, {})
    wanted = {}
    for name, text in parts.items():
        run = sent_in.pop(name, None)
        if run is None or not browser_has_drawn(run):
            wanted[name], run = text, this_run()
        sent_in[name] = run
    for name in list(sent_in)[:-_REMEMBERED]:
        del sent_in[name]
    return wanted


def forget_what_was_sent() -> None:
    st.session_state.pop(_SENT_IN, None)
