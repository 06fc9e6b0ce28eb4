"""The offer to read a hand-made table's empty cells as 0."""

import streamlit as st

from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.screening.result import ScreeningResult
from railrisk.study.blanks import has_blanks, with_blanks_assumed_zero


def offer_blanks_as_zero(result: ScreeningResult) -> None:
    """Offers to count the empty cells of the user's own table as 0.

    In a prepared network a blank is a gap in a file, and never means 0.
    """
    study = state.study()
    lacking = any(own.coverage.lacks() for own in result.indicators.values())
    with st.container():
        if lacking and "prepared_edition" not in study.network.given and has_blanks(study):
            about = tr(
                "Empty cells of tonnes, people and trains then count as 0. That is an assumption, "
                "and a rating that rests on it says so."
            )
            st.button(
                tr("In my table, an empty cell means 0"),
                "blanks",
                about,
                _assume_zero,
                type="tertiary",
                icon=":material/exposure_zero:",
            )


def _assume_zero() -> None:
    study = with_blanks_assumed_zero(state.study())
    state.update(network=study.network, paths=study.paths)
