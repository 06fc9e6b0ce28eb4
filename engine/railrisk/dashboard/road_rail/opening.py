"""The result and the site that the page shows, or why there is none."""

import streamlit as st

from railrisk.core.errors import InputError
from railrisk.core.text import tr
from railrisk.dashboard import display
from railrisk.dashboard.road_rail import editing
from railrisk.dashboard.road_rail.tables import show_unfinished
from railrisk.dashboard.text import show_error
from railrisk.roadrail.notices import DRAFT_NOTICE
from railrisk.roadrail.result import RoadRailResult
from railrisk.study.model import Study
from railrisk.study.results.roadrail import road_rail_result


def current_result(study: Study) -> RoadRailResult | None:
    """The result for the sites, or None.

    Errors are shown here and not raised, since the form and the table can mend them.
    """
    if (error := editing.edits().error) is not None:
        show_unfinished(error, editing.selected_site())
        return None
    if study.sites is None:
        st.info(
            tr(
                "There are no sites yet. A site is a section where a road or path runs beside a "
                "railway. Find them on a map or load a table below, or press **New** in the "
                "sidebar."
            )
        )
        return None
    try:
        result = road_rail_result(study)
    except InputError as refusal:
        show_error(refusal, tr("The sites cannot be assessed as they are."))
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        if result.provenance.illustrative:
            display.illustrative_mark()
        st.caption(str(DRAFT_NOTICE), width="content")
    return result


def current_site(result: RoadRailResult | None) -> str | None:
    """The user's choice, or else the worst, which then stays selected while it is edited."""
    if editing.selected_site() is None:
        sites = editing.edited_sites() if result is None else result.worst_first
        for site in sites["id"].dropna().head(1):
            editing.select_site(site)
    return editing.selected_site()
