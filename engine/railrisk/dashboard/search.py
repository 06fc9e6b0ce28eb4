"""The field that finds a place by name, line or kilometre."""

from collections.abc import Callable

import streamlit as st

from railrisk.analysis.places import Place, find_places
from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.dashboard.mirroring import when_chosen
from railrisk.dashboard.navigation import page_path
from railrisk.dashboard.selection import zoom_to
from railrisk.dashboard.text import escaped


def place_search(key: str, choose: Callable[[Place], None]) -> None:
    """Shows a search for places on the network.

    A sole match is chosen at once; several are offered. `choose` runs as a callback.
    """
    field, found = f"search:{key}", f"found:{key}"
    network = state.study().network

    def take(place: Place) -> None:
        st.session_state[field] = ""
        choose(place)

    def search() -> None:
        places = find_places(network, st.session_state[field])
        st.session_state[found] = network.digest, places
        exact = [place for place in places if place.exact]
        if len(best := exact or places) == 1:
            take(best[0])

    with st.container(gap="xsmall"):
        query = st.text_input(
            tr("Find a place"),
            key=field,
            on_change=when_chosen(field, search),
            placeholder=tr("On this network: town, line, km"),
            label_visibility="collapsed",
            icon=":material/search:",
        )
        digest, places = st.session_state.get(found, (None, []))
        if not query.strip() or digest != network.digest:
            return
        if not places:
            st.caption(tr("Nothing on this network matches. Try a town, or line and km."))
        for number, place in enumerate(places):
            label = escaped(place.label)
            st.button(label, f"{found}:{number}", on_click=take, args=(place,), type="tertiary")


def find_segment(stay: bool) -> None:
    """Shows the sidebar's search for a segment.

    Unless the page shows segments and may `stay`, it leads to the overview.
    """

    def choose(place: Place) -> None:
        zoom_to(place.segment)
        st.session_state["found_segment"] = True

    place_search("segment", choose)
    if st.session_state.pop("found_segment", False) and not stay:
        st.switch_page(page_path("overview"))
