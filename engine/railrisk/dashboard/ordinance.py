"""Says first that a place is not under the Major Accidents Ordinance."""

import streamlit as st

from railrisk.analysis.project import ProjectAssessment
from railrisk.analysis.track import distance_to_track
from railrisk.dashboard.text import escaped
from railrisk.study.model import Study
from railrisk.tables.schemas.network_place import UNDER_ORDINANCE, not_listed


def show_not_listed(study: Study, segment: str | None = None) -> None:
    """Tells of track that the Ordinance does not list, in the network or in one segment.

    The note is set small where other track is listed.
    """
    rows = study.network.frame
    # In a container, so that what follows keeps its place.
    with st.container():
        if UNDER_ORDINANCE not in rows:
            return
        has_listed = rows[UNDER_ORDINANCE].eq("yes").any()
        if segment is not None:
            if has_listed and (text := not_listed(rows[rows["segment"] == segment])):
                st.caption(f":material/gavel: {escaped(text)}")
        elif (text := not_listed(rows)) and has_listed:
            st.caption(f":material/gavel: {escaped(text)}")
        elif text:
            st.info(escaped(text), icon=":material/gavel:")


def show_not_listed_beside(found: ProjectAssessment) -> None:
    """Tells if the Ordinance does not list the segment nearest to a building project."""
    rows = found.change.after.segmentation.network.frame
    if not_listed(rows):
        segments = (own for _, own in rows.groupby("segment"))
        nearest = min(segments, key=lambda own: distance_to_track(found.project.place, own))
        if text := not_listed(nearest):
            st.info(escaped(text), icon=":material/gavel:")
