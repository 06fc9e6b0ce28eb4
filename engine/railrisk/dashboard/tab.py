"""Which browser and which tab a session belongs to. A tab outlives its session: a reload, a long
gap in the connection and a restart of the server each begin a new one."""

import re
import secrets
from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from railrisk.core.text import tr
from railrisk.dashboard.hooks import ALWAYS_THERE, HOOKS, script

_KEY, _ANSWER = "browser_tab", "browser_tab_answer"
_TOKEN = re.compile("[0-9a-f]{32}")
_AT_THE_END = """<script>
window.railriskTab?.noteWork("%s");
window.onbeforeunload = %s ? (event) => event.preventDefault() : null;
</script>"""

_component = st.components.v2.component(
    "railrisk_tab", js=script(Path(__file__).with_name("tab.js"))
)


@dataclass(frozen=True)
class Tab:
    """A browser's tab, as it has described itself.

    `earlier` is the token that the tab had before: its own, or that of the tab it copies.
    """

    browser: str
    token: str
    earlier: str
    survives_reload: bool
    came_by_link: bool
    had_work_in_other_session: bool


def in_a_browser() -> bool:
    """Whether the session runs in a browser. Streamlit's AppTest has none."""
    return st.context.url is not None


def ask_browser() -> None:
    """Asks the browser which tab this is.

    Call it in every run, outside the page, so that it is one element on all pages.
    """
    if in_a_browser():
        st.html(Path(__file__).with_name("tab.css"))
        data = {"session": session_token(), "hooks": [HOOKS[name] for name in ALWAYS_THERE]}
        _component(key=_KEY, data=data, on_tab_change=lambda: None)


def warn_of_missing_hooks() -> None:
    if st.session_state.get(_ANSWER, {}).get("lacks_hooks"):
        warning = tr(
            "railrisk does not fully work with version {version} of Streamlit. Wait until the page"
            " has finished before you download or undo, and reload it after a lost connection. "
            "Installing railrisk again fixes this.",
            version=st.__version__,
        )
        st.warning(warning, icon=":material/warning:")


def this_tab() -> Tab | None:
    """This session's tab, or None until the browser has answered.

    What it sends before that comes from the page of the last session, with that page's values.
    """
    latest = (st.session_state.get(_KEY) or {}).get("tab")
    if isinstance(latest, dict) and latest.get("session") == session_token():
        # `st.switch_page` makes Streamlit forget the element's own value.
        st.session_state[_ANSWER] = latest
    if (answer := st.session_state.get(_ANSWER)) is None:
        return None
    browser, token = str(answer.get("browser")), str(answer.get("tab"))
    if sound := bool(_TOKEN.fullmatch(browser) and _TOKEN.fullmatch(token)):
        earlier = str(answer.get("earlier"))
    else:
        # What is not random could be another visitor's too.
        browser = token = earlier = session_token()
    return Tab(
        browser,
        token,
        earlier,
        survives_reload=sound and bool(answer.get("remembers")),
        came_by_link=bool(answer.get("by_link")),
        had_work_in_other_session=answer.get("worked_in") not in ("", session_token()),
    )


def tell_browser(*, has_work: bool, ask_before_leaving: bool) -> None:
    worked_in = session_token() if has_work else ""
    tag = _AT_THE_END % (worked_in, str(ask_before_leaving).lower())
    st.html(tag, unsafe_allow_javascript=True)


def session_token() -> str:
    return str(st.session_state.setdefault("session_token", secrets.token_hex(16)))
