"""Says first that a place is not under the Major Accidents Ordinance."""

import streamlit as st

from railrisk.dashboard.text import escaped
from railrisk.study.model import Study
from railrisk.tables.schemas.network_place import UNDER_ORDINANCE, not_listed


def show_not_listed(study: Study, segment: str | None = None) -> None:
    """Of the whole network, or of one segment. It is set small where other track is listed."""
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
