"""The pages, in the order of the menu."""

import streamlit as st

from railrisk.core.resources import APP_DIR
from railrisk.core.text import say
from railrisk.dashboard.language import tell_browser_the_language
from railrisk.dashboard.receipts import ask_for_receipt, begin_run
from railrisk.dashboard.tab import ask_browser, this_tab

PAGES = {
    "overview": say("Overview"),
    "personnel": say("Personnel risk"),
    "environment": say("Environmental risk"),
    "road_rail": say("Road-rail"),
    "gas": say("Toxic gas"),
    "measures": say("Workshop"),
    "data": say("Data"),
    "method": say("Method"),
}


def page_path(page: str) -> str:
    return f"pages/{page}.py"


def run_app() -> None:
    st.session_state["navigated"] = True
    pages = [
        st.Page(APP_DIR / page_path(page), title=str(title), default=page == "overview")
        for page, title in PAGES.items()
    ]
    chosen = st.navigation(pages, position="top")
    st.session_state["page"] = chosen.url_path or "overview"
    begin_run()
    ask_browser()
    tell_browser_the_language()
    if this_tab() is None:
        # The page will stop to wait for the browser's answer.
        ask_for_receipt()
    chosen.run()
    ask_for_receipt()


def current_page() -> str:
    return str(st.session_state["page"])


def ensure_navigation() -> None:
    """Runs the app if this session has not come through it.

    If a server's first visit is a deep link, Streamlit runs that page without app.py.
    """
    if "navigated" not in st.session_state:
        run_app()
        st.stop()
