"""Each visitor's own language, and the switch for it."""

from pathlib import Path

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from railrisk.core.languages import (
    ENGLISH,
    LANGUAGES,
    Language,
    ask_outside_speaking,
    language_of,
    preferred,
    spoken,
)
from railrisk.core.text import tr, translation_note
from railrisk.dashboard.hooks import script
from railrisk.dashboard.mirroring import bound, send_choices_anew
from railrisk.dashboard.streamlit_words import WORDS
from railrisk.dashboard.tab import in_a_browser

_CODE, _SWITCH, _PARAMETER = "language", "language_switch", "lang"

_component = st.components.v2.component(
    "railrisk_language", js=script(Path(__file__).with_name("language.js"))
)


def visitors_language() -> Language | None:
    """The visitor's language: the switch's, else the link's, else the browser's.

    It is None on a thread that serves nobody.
    """
    if get_script_run_ctx(suppress_warning=True) is None:
        return None
    if _CODE not in st.session_state:
        st.session_state[_CODE] = preferred([st.query_params.get(_PARAMETER, ""), _browsers()])
    return language_of(st.session_state[_CODE])


def tell_browser_the_language() -> None:
    """Tells the browser the language and its words.

    Call it in every run, outside the page, so that it is one element on all pages.
    """
    if in_a_browser():
        language = spoken()
        data = {
            "code": language.code,
            "locale": "en" if language is ENGLISH else f"{language.code}-CH",
            "decimal": language.decimal,
            "words": {} if language is ENGLISH else {words.english: str(words) for words in WORDS},
        }
        _component(key="browser_language", data=data)


def in_the_url() -> dict[str, str]:
    """The URL's parameter by which a reload keeps the language.

    The browser's own language needs no mention.
    """
    code = spoken().code
    return {} if code == _browsers() else {_PARAMETER: code}


def language_switch() -> None:
    def switch(code: str) -> None:
        st.session_state[_CODE] = code
        send_choices_anew()

    with st.container(horizontal=True, vertical_alignment="center", key="languages"):
        st.segmented_control(
            tr("Language"),
            list(LANGUAGES),
            format_func=str.upper,
            required=True,
            **bound(_SWITCH, spoken().code, switch),
            label_visibility="collapsed",
        )
        if spoken() is not ENGLISH:
            st.caption(tr("AI translation"), help=str(translation_note()), width="content")


def document_language(key: str) -> Language:
    """A list of languages for a report or a statement. It starts at the page's."""
    code = st.selectbox(
        tr("Language of the document"),
        list(LANGUAGES),
        list(LANGUAGES).index(spoken().code),
        format_func=LANGUAGES.__getitem__,
        key=f"document_language:{key}:{spoken().code}",
        label_visibility="collapsed",
        width=125,
    )
    return language_of(code)


def _browsers() -> str:
    accepted = st.context.headers.get("Accept-Language", "")  # not for people
    return preferred([st.context.locale or "", *accepted.split(",")])


ask_outside_speaking(visitors_language)
