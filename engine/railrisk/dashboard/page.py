"""What every page begins and ends with."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st

from railrisk.core.errors import InputError
from railrisk.core.formatting import spelt
from railrisk.core.languages import speaking, spoken
from railrisk.core.text import tr
from railrisk.dashboard import keeping, state
from railrisk.dashboard.display import illustrative_mark, scroll_to_verdict
from railrisk.dashboard.draft_list import show_draft_news
from railrisk.dashboard.hooks import script, style_sheet
from railrisk.dashboard.language import in_the_url, language_switch
from railrisk.dashboard.mirroring import mirrored
from railrisk.dashboard.navigation import ensure_navigation, page_path
from railrisk.dashboard.search import find_segment
from railrisk.dashboard.study_panel import study_panel
from railrisk.dashboard.tab import warn_of_missing_hooks
from railrisk.dashboard.text import escaped, show_error
from railrisk.dashboard.undo import undo_buttons
from railrisk.parameters.declarations import EDITIONS
from railrisk.study.changes import part_labels
from railrisk.study.model import Study

_HERE = Path(__file__).parent
# In a block of its own, since it is run again on each page.
_HELD_CLICKS = f"<script>{{{script(_HERE / 'held_clicks.js')}}}</script>"


@contextmanager
def page(
    title: str, *, uses_network: bool = True, shows_segments: bool = True, searches: bool = True
) -> Iterator[Study]:
    """`with page("Toxic gas") as study:` around a page's body, which may raise InputError."""
    ensure_navigation()
    # A Material icon would be fetched from Google.
    st.set_page_config(f"{title} · railrisk", "🚆", layout="wide")
    st.html(style_sheet(_HERE / "page.css") + style_sheet(_HERE / "map" / "map.css"))
    keeping.arrive()
    # Also before the body, which may be slow, fail or be cut short by the next click.
    keeping.keep()
    frame = _frame(title, uses_network, shows_segments, searches)
    # Asking the session for its language at each text would be slow.
    with speaking(spoken()), mirrored(title), frame as study:
        yield study


@contextmanager
def _frame(title: str, uses_network: bool, shows_segments: bool, searches: bool) -> Iterator[Study]:
    study = state.study()
    with st.sidebar:
        language_switch()
    panel = st.sidebar.container()
    _sidebar_head(study)
    with st.sidebar.container():
        if searches:
            find_segment(stay=shows_segments)
    st.title(str(title), anchor=False)
    # Always there, so that what follows keeps its place and the map its view.
    with st.container():
        warn_of_missing_hooks()
        show_draft_news()
        if uses_network and study.network.illustrative:
            illustrative_mark()
        if (pending := state.pending_study()) is not None:
            dialog = st.dialog(tr("Replace unsaved work?"), on_dismiss=state.drop_pending_study)
            dialog(_ask_before_replacing)(pending)
    try:
        yield study
    except InputError as error:
        show_unusable(error)
    # Last, so that it saves what the page has changed.
    keeping.keep()
    with panel:
        study_panel()
        undo_buttons()
    with st.sidebar:
        st.html(_HELD_CLICKS, unsafe_allow_javascript=True)
        keeping.guard_the_tab()
        scroll_to_verdict()
    _write_url()


def show_unusable(error: InputError) -> None:
    show_error(error, tr("This page cannot work with the data as they are."))
    label = tr("Add columns, fix cells or replace the data")
    st.page_link(page_path("data"), label=label, icon=":material/table:")


def _sidebar_head(study: Study) -> None:
    def change_edition(edition: int) -> None:
        state.update(settings=state.study().settings.with_edition(edition))

    with st.sidebar:
        network = study.network
        name = tr("Illustrative example") if network.illustrative else escaped(network.source.name)
        kilometres = network.numbers("length_m").sum() / 1000
        st.caption(f"{name} · {spelt(kilometres, ',.1f')} km")
        st.segmented_control(
            tr("Edition of the method"),
            EDITIONS,
            required=True,
            **state.bound("edition", study.settings.edition, change_edition),
            help=tr(
                "The official screenings differ in release rates, wagon loads and speed factors."
            ),
            width="stretch",
        )


def _ask_before_replacing(new: Study) -> None:
    lost = part_labels(state.unsaved_parts_lost_to(new))
    st.write(tr("Changes that are not saved would be lost: {parts}.", parts=lost))
    with st.container(horizontal=True):
        if st.button(tr("Keep my work"), type="primary"):
            state.drop_pending_study()
            st.rerun()
        if st.button(tr("Replace it")):
            state.accept_study(new)
            st.rerun()


def _write_url() -> None:
    wanted = {"edition": str(state.study().settings.edition), **in_the_url()}
    if (segment := state.selected_segment()) is not None:
        wanted["segment"] = segment
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)
