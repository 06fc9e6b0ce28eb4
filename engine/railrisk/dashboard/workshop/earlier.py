"""What this screening is compared with: an earlier network, or another edition of the method."""

import streamlit as st

from railrisk.analysis.periods.comparing import compare_with_earlier
from railrisk.core.text import say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import uploader
from railrisk.dashboard.workshop.comparison import show_editions
from railrisk.dashboard.workshop.periods import show_periods
from railrisk.files import Upload, load_table
from railrisk.files.well_files import load_wells
from railrisk.parameters.declarations import EDITIONS
from railrisk.study.earlier import earlier_parts, open_screening, with_earlier
from railrisk.study.example import is_from_example
from railrisk.study.example_earlier import earlier_example
from railrisk.study.model import Study
from railrisk.tables.schemas.paths import PATHS

_NETWORK, _EDITION = "network", "edition"
_WAYS = {_NETWORK: say("An earlier screening"), _EDITION: say("Another edition of the method")}


def show_compared(study: Study, segment: str) -> None:
    way = st.session_state.get("compared_with", _NETWORK)
    st.segmented_control(
        tr("Compare with"),
        list(_WAYS),
        format_func=lambda name: str(_WAYS[name]),
        required=True,
        **state.bound("compared_with_control", way, state.kept_as("compared_with")),
    )
    if way == _EDITION:
        show_editions(study, segment)
    elif study.earlier_network is None:
        _offer(study)
    else:
        _show_choices(study)
        # Always there, so that what follows keeps its place.
        with st.container(), st.spinner(tr("Comparing the two screenings")):
            found = compare_with_earlier(study)
        show_periods(study, found, segment)


def _offer(study: Study) -> None:
    st.write(
        tr(
            "Load the last screening to see what has changed, where, and why. Its segments, ids "
            "and kilometres may differ from today's. It is saved with this study."
        )
    )
    uploader(tr("The earlier network, or its saved study"), "earlier_network", _take_network)
    if is_from_example(study.network):
        st.button(tr("Try an invented earlier period of the example"), on_click=_take_example)


def _show_choices(study: Study) -> None:
    network, settings = study.earlier_network, study.earlier_settings or study.settings
    assert network is not None
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        st.segmented_control(
            escaped(tr("Edition of {file}", file=network.source.name)),
            EDITIONS,
            required=True,
            **state.bound("earlier_edition", settings.edition, _set_edition),
        )
        st.toggle(
            tr("Rate both by edition {year}", year=study.settings.edition),
            **state.bound(
                "same_edition", study.same_edition, lambda on: state.update(same_edition=on)
            ),
        )
        st.button(tr("Remove the earlier screening"), on_click=lambda: _take(None))
    if box := display.fold(tr("Spill paths and wells of the earlier screening"), "earlier_water"):
        with box:
            left, right = st.columns(2)
            with left:
                _slot(tr("Spill paths"), "earlier_paths")
            with right:
                _slot(tr("Wells"), "earlier_wells")


def _slot(label: str, part: str) -> None:
    def take(file: Upload) -> None:
        table = load_wells(file) if part == "earlier_wells" else load_table(file, PATHS)
        state.update(**{part: table})

    uploader(label, part, take)
    if (table := getattr(state.study(), part)) is not None:
        st.caption(escaped(tr("In use: {file}", file=table.source.name)))


def _set_edition(edition: int) -> None:
    study = state.study()
    state.update(earlier_settings=(study.earlier_settings or study.settings).with_edition(edition))


def _take_network(file: Upload) -> None:
    """Takes an uploaded earlier network.

    One that cannot be compared is refused here, and so changes nothing.
    """
    earlier = open_screening(file)
    compare_with_earlier(with_earlier(state.study(), earlier))
    _take(earlier)


def _take_example() -> None:
    _take(earlier_example(state.study()))


def _take(earlier: Study | None) -> None:
    state.update(**earlier_parts(earlier))
