"""“Assess a real place”: a field, and all else only once it is used."""

import streamlit as st

from railrisk.core.errors import InputError
from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.dashboard.text import show_error
from railrisk.dashboard.way_in.choice import choice, close


def show_way_in() -> bool:
    """Shows the choice of a place to assess, and returns whether it is in use.

    The example's verdict below it would then pass for the place's.
    """
    chosen = choice()

    def typed(text: str) -> None:
        chosen.text, chosen.searched = text.strip(), False
        chosen.move(None)

    def take_country() -> None:
        from railrisk.download.places import SWITZERLAND

        chosen.text = ""
        chosen.move(SWITZERLAND)

    def pick() -> None:
        chosen.picking = True

    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{tr('Assess a real place')}**", width="content")
            st.text_input(
                tr("Town or station"),
                **state.bound("place:text", chosen.text, typed),
                max_chars=80,
                placeholder=tr("Type a town, station or canton, such as Lenzburg"),
                label_visibility="collapsed",
                icon=":material/search:",
            )
            if not (chosen.picking or chosen.place):
                st.button(tr("Pick on the map"), icon=":material/map:", on_click=pick)
                st.button(tr("All of Switzerland"), on_click=take_country)
            if chosen.is_open:
                st.button(tr("Cancel"), on_click=close)
        if chosen.is_open:
            try:
                _show_steps()
            except InputError as error:
                show_error(error, tr("The catalogue of open data cannot be used."))
    return chosen.is_open


def _show_steps() -> None:
    # Here, so that Overview starts without them.
    from railrisk.dashboard.way_in import area, loading, sources
    from railrisk.download.catalogue import read_catalogue

    chosen, catalogue = choice(), read_catalogue()
    area.show_matches(chosen, catalogue)
    if not (chosen.picking or chosen.place):
        return
    left, right = st.columns(2, gap="medium")
    with left:
        area.show_area_map(chosen, catalogue)
    if chosen.place is None:
        right.write(tr("Click the middle of the area on the map."))
        return
    with right:
        area.show_extent(chosen)
        sources.show_requests(chosen, catalogue)
        loading.show_start(chosen, catalogue)
        work = st.container()
    loading.show_attempt(chosen, catalogue)
    sources.show_own_files(chosen, catalogue)
    # Last, so that the whole panel is up to date while the work goes on.
    if chosen.running:
        with work:
            loading.run(chosen, catalogue)
