"""Saving, opening and reporting, from the sidebar of every page."""

import re
from functools import partial
from pathlib import Path

import streamlit as st

from railrisk.dashboard import state
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import download_button, uploader
from railrisk.errors import InputError
from railrisk.files import Upload
from railrisk.files.study_archive import STUDY_SUFFIX
from railrisk.schemas.network import NETWORK
from railrisk.study.example import example_study
from railrisk.study.model import Study
from railrisk.study.storage import read_study, study_bytes

_PANEL = "study_panel"
# The study lives only as long as its tab, so the browser asks before that is closed or reloaded.
_ASK_BEFORE_LEAVING = """<script>
window.onbeforeunload = %s ? (event) => event.preventDefault() : null;
</script>"""


def study_panel() -> None:
    """Call it after the page's body, so that it saves what the body has changed."""
    study, unsaved = state.study(), bool(state.unsaved_parts())
    label = "Study :orange-badge[unsaved]" if unsaved else "Study: save, open, report"
    panel = st.popover(
        label, icon=":material/folder_open:", width="stretch", key=_PANEL, on_change="rerun"
    )
    if panel.open:
        with panel, st.container(width=380):
            _show_saving(study, unsaved)
            uploader("Open a saved study", "study", _open)
            st.button(
                "Back to the example",
                icon=":material/restart_alt:",
                type="tertiary",
                on_click=lambda: _replace(example_study()),
            )
    script = _ASK_BEFORE_LEAVING % str(unsaved).lower()
    st.html(script, unsafe_allow_javascript=True)


def _show_saving(study: Study, unsaved: bool) -> None:
    st.caption(
        "There are changes that are not saved. They last only as long as this tab."
        if unsaved
        else "Nothing has changed since the study was opened or saved."
    )
    stem = re.sub(r"[^\w-]+", "-", Path(study.network.source.name).stem).strip("-") or "study"
    obstacle = _obstacle_to_report(study)
    with st.container(horizontal=True):
        st.download_button(
            "Save study",
            # Made now: the click starts a run, in which Streamlit may drop a file made on demand.
            study_bytes(study),
            stem + STUDY_SUFFIX,
            "application/octet-stream",
            icon=":material/save:",
            type="primary",
            on_click=state.mark_saved,
            args=(study,),
        )
        report = partial(_report, study)
        download_button("Report", f"{stem}-report.html", report, "report", disabled=bool(obstacle))
    st.caption(
        escaped(obstacle)
        or "The study file holds the data, sliders, measures and comments. The report opens in "
        "any browser and prints on A4."
    )


def _obstacle_to_report(study: Study) -> str:
    try:
        study.network_for(NETWORK)
    except InputError as error:
        return f"There can be no report yet. {error.problems[0]}"
    return ""


def _report(study: Study) -> bytes:
    from railrisk.report.document import report_html

    return report_html(study).encode(errors="replace")


def _open(file: Upload) -> None:
    _replace(read_study(file))


def _replace(new: Study) -> None:
    state.replace_study(new)
    if state.pending_study() is None:
        state.mark_saved(new)
    st.session_state[_PANEL] = False
