"""The search for sites on a map, and the survey sheet's way back."""

from typing import Any

import streamlit as st

from railrisk.api.find_sites import SEARCH_GROUPS, found_table, load_survey, with_survey
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import at_level
from railrisk.core.text import plural, say, tr
from railrisk.dashboard import controls, state
from railrisk.dashboard.text import bullets, show_error
from railrisk.dashboard.transfer import uploader
from railrisk.dashboard.unfinished import note_not_kept
from railrisk.files import Upload
from railrisk.tables import Table
from railrisk.tables.schemas.found_sites import is_found

_SHOWN = ("site_reach_m", "site_angle_deg", "line_accuracy_m", "highest_rail_speed_kmh")
_SURVEY_READ = "survey_read"


def show_search() -> None:
    title = tr("Find sites on a map")
    with st.expander(title, state.study().sites is None, icon=":material/travel_explore:"):
        st.write(
            tr(
                "Finds each section where a road or path runs beside the track. Your own values "
                "and typed sites are kept."
            )
        )
        first, second, third = st.columns(3)
        lines = first.file_uploader(tr("Railway lines"), key="upload:site_lines")
        roads = second.file_uploader(
            tr("Roads"), key="upload:site_roads", help=tr("From OpenStreetMap or swissTLM3D.")
        )
        terrain = third.file_uploader(
            tr("Fine terrain (optional)"), accept_multiple_files=True, key="upload:site_terrain"
        )
        given = bool(lines or roads or terrain)
        note_not_kept("site_search", say("the files for the search of sites"), present=given)
        st.caption(
            tr("The example's network is not used. Load your own for trains, switches and ratings.")
            if state.study().network.illustrative
            else tr("Trains, switches and the rating for dangerous goods come from your network.")
        )
        for place, name in zip(
            st.columns(len(_SHOWN), vertical_alignment="bottom"), _SHOWN, strict=True
        ):
            with place:
                controls.field(name)
        controls.other_parameters(SEARCH_GROUPS, _SHOWN, tr("Other assumptions of the search"))
        st.caption(tr("Changes here act on the next search."))
        pressed = st.button(tr("Find the sites"), type="primary", disabled=not (lines and roads))
        if pressed and lines and roads:
            try:
                with st.spinner(tr("Searching …")):
                    _search(_upload(lines), _upload(roads), list(map(_upload, terrain)))
            except InputError as error:
                show_error(error, tr("The search did not work. Nothing was changed."))
            else:
                st.rerun()


def show_survey_upload() -> None:
    def take(file: Upload) -> None:
        before = state.study().sites
        survey = load_survey(file, before)
        state.update(sites=with_survey(before, survey))
        st.session_state[_SURVEY_READ] = (state.study().sites, survey)

    with st.expander(tr("Read a survey sheet back in"), icon=":material/upload:"):
        st.write(tr("Its values go to the sites with the same id. Empty cells change nothing."))
        uploader(tr("Filled-in survey sheet"), "survey", take)
        # Not after an undo or a later change, when it may no longer be true.
        sites, survey = st.session_state.get(_SURVEY_READ, (None, None))
        if survey is not None and sites is state.study().sites:
            _confirm(survey)


def _confirm(survey: Table) -> None:
    from railrisk.prepare.sites.own_values import own_values

    if count := int(own_values(survey).notna().any(axis=1).sum()):
        text = plural(
            "The sheet is read. It has values for {count} site.",
            "The sheet is read. It has values for {count:,} sites.",
            count,
        )
        st.success(str(text), icon=":material/check:")
    else:
        st.warning(tr("The sheet is read, but no value is filled in."), icon=":material/warning:")
    if doubts := at_level(survey.reading_messages, "warning"):
        st.warning(bullets(doubts), icon=":material/warning:")


def _search(lines: Upload, roads: Upload, terrain: list[Upload]) -> None:
    study = state.study()
    with_network = None if study.network.illustrative else study
    sites, _ = found_table(lines, roads, with_network, terrain, study.sites, study.settings)
    if not is_found(sites.frame).any():
        message = say("No road or path runs beside the track.")
        raise InputError(Problem(message, say("Check that both files cover the same area.")))
    state.update(sites=sites)
    st.session_state.pop("site", None)


def _upload(file: Any) -> Upload:
    return Upload(file.name, file.getvalue())
