"""Saving, opening and reporting, from the sidebar of every page."""

import re
from dataclasses import replace
from functools import partial

import streamlit as st

from railrisk.core.errors import InputError
from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.dashboard.display import fold
from railrisk.dashboard.draft_list import show_drafts
from railrisk.dashboard.keeping import keeping
from railrisk.dashboard.language import document_language
from railrisk.dashboard.text import escaped
from railrisk.dashboard.title_fields import title_fields
from railrisk.dashboard.transfer import download_button, uploader
from railrisk.files import Upload
from railrisk.files.study_archive import STUDY_SUFFIX
from railrisk.study.example import example_study
from railrisk.study.model import Study
from railrisk.study.storage import read_study, study_bytes
from railrisk.tables.schemas.network import NETWORK

_PANEL = "study_panel"
# A network may be named after a place, and the point in "St. Gallen" begins no suffix.
_FILE_SUFFIX = re.compile(r"\.([a-z][a-z0-9]+|[A-Z][A-Z0-9]+)$")


def study_panel() -> None:
    """Call it after the page's body, so that it saves what the body has changed."""
    study, unsaved = state.study(), bool(state.unsaved_parts())
    label = (
        f"{tr('Study')} :orange-badge[{tr('unsaved')}]"
        if unsaved
        else tr("Study: save, open, report")
    )
    # Another label makes another popover, which would be closed.
    if st.session_state.get("study_panel_label") != label:
        st.session_state["study_panel_label"] = label
        st.session_state[_PANEL] = bool(st.session_state.get(_PANEL))
    panel = st.popover(
        label, icon=":material/folder_open:", width="stretch", key=_PANEL, on_change="rerun"
    )
    if panel.open:
        with panel, st.container(width=440):
            _show_saving(study, unsaved)
            if box := fold(tr("Title block of the report"), "title_block"):
                with box:
                    title_fields(study.title_block, "title_block", _store_title)
            uploader(tr("Open a saved study"), "study", _open)
            st.button(
                tr("Back to the example"),
                icon=":material/restart_alt:",
                type="tertiary",
                on_click=lambda: _replace(example_study()),
            )
            show_drafts(_PANEL)


def _show_saving(study: Study, unsaved: bool) -> None:
    if not unsaved:
        st.caption(tr("Nothing has changed since the study was opened or saved."))
    elif keeping().has_draft:
        st.caption(tr("There are changes that are not saved. A draft keeps them for now."))
    else:
        st.caption(tr("There are changes that are not saved. They last only as long as this tab."))
    stem = file_stem(study.network.source.name)
    obstacle = _obstacle_to_report(study)
    with st.container(horizontal=True):
        st.download_button(
            tr("Save study"),
            # Made now: the click starts a run, in which Streamlit may drop a file made on demand.
            study_bytes(study),
            stem + STUDY_SUFFIX,
            "application/octet-stream",
            icon=":material/save:",
            type="primary",
            key="download:study",
            on_click=state.mark_saved,
            args=(study,),
        )
        report, language = partial(_report, study), document_language("report")
        download_button(
            tr("Report"),
            f"{stem}-report.html",
            report,
            "report",
            disabled=bool(obstacle),
            language=language,
        )
    st.caption(
        escaped(obstacle)
        or tr(
            "The study file holds the data, sliders, measures and comments. The report opens in "
            "any browser and prints on A4."
        )
    )


def file_stem(name: str) -> str:
    return re.sub(r"[^\w-]+", "-", _FILE_SUFFIX.sub("", name)).strip("-") or "study"


def _store_title(name: str, text: str) -> None:
    state.update(title_block=replace(state.study().title_block, **{name: text}))


def _obstacle_to_report(study: Study) -> str:
    try:
        study.network_for(NETWORK)
    except InputError as error:
        return f"{tr('There can be no report yet.')} {error.problems[0]}"
    return ""


def _report(study: Study) -> bytes:
    from railrisk.report.document import report_html

    return report_html(study).encode(errors="replace")


def _open(file: Upload) -> None:
    _replace(read_study(file))


def _replace(new: Study) -> None:
    state.replace_study(new, then=partial(state.mark_saved, new))
    st.session_state[_PANEL] = False
