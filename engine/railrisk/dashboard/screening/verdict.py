"""The head of a screening page: for each indicator the verdict, its warnings and the km."""

from collections import Counter
from dataclasses import replace

import streamlit as st

from railrisk.charts.style import STATUS_COLOURS
from railrisk.dashboard import display
from railrisk.dashboard.screening.blanks import offer_blanks_as_zero
from railrisk.screening.criteria import OUTSIDE
from railrisk.screening.result import ScreeningResult
from railrisk.screening.verdicts import indicator_verdict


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
    offer_blanks_as_zero(result)
