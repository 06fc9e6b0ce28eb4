"""The head of a screening page: for each indicator the verdict, its warnings and the km."""

from collections import Counter
from dataclasses import replace

import streamlit as st

from railrisk.charts.style import STATUS_COLOURS
from railrisk.core.text import tr
from railrisk.dashboard import display, state
from railrisk.screening.criteria import OUTSIDE
from railrisk.screening.result import ScreeningResult
from railrisk.screening.verdicts import indicator_verdict
from railrisk.study.blanks import has_blanks, with_blanks_assumed_zero


def show_verdicts(result: ScreeningResult, unchanged: ScreeningResult) -> None:
    """Shows each indicator's verdict. A warning that holds for several stands once, below them."""
    told = Counter(message for own in result.indicators.values() for message in own.messages)
    for name, own in result.indicators.items():
        verdict = indicator_verdict(own)
        with st.container(gap="xsmall"):
            display.verdict(verdict.text, STATUS_COLOURS[verdict.status])
            display.warnings(message for message in own.messages if told[message] == 1)
            if own.has_ratings or own.km_per_status[OUTSIDE]:
                display.km_figures(own.km_per_status, unchanged.indicators[name].km_per_status)
    shared = tuple(message for message in result.messages if told[message] != 1)
    display.marks(replace(result.provenance, messages=shared))
    _offer_blanks_as_zero(result)


def _offer_blanks_as_zero(result: ScreeningResult) -> None:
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
