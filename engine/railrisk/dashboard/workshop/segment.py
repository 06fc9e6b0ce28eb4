"""The segment under discussion, and the reviewer's comment on it."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from railrisk.analysis.refusals import as_one_error, refusals
from railrisk.charts.style import STATUS_COLOURS
from railrisk.core.errors import InputError
from railrisk.core.text import say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.selection import current_segment
from railrisk.dashboard.text import escaped, show_error
from railrisk.dashboard.worst_offer import offer_worst
from railrisk.environment.assessment import PARAMETER_GROUPS as WATER_GROUPS
from railrisk.screening.criteria import RATED_STATUSES
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.verdicts import ratio_text, segment_titles, status_label
from railrisk.study.model import Study
from railrisk.study.results.screening import screening_result
from railrisk.tables.schemas.network import PERSONNEL_SUBSTANCES

LONGEST_COMMENT = 10_000


def choose_segment(study: Study) -> str:
    result = screening_result(study)
    if not (rated := result.rated):
        raise as_one_error(refusals(result))
    indicator = st.session_state.get("workshop_indicator")
    first = rated[indicator] if indicator in rated else next(iter(rated.values()))
    segment = current_segment(first.segments)
    titles = dict(zip(first.segments["segment"], segment_titles(first.segments), strict=True))
    left, right = st.columns([2, 5], gap="medium", vertical_alignment="bottom")
    left.selectbox(
        tr("Segment"),
        titles,
        format_func=titles.__getitem__,
        **state.bound("workshop_segment", segment, state.select_segment),
        help=tr("Type to search, or click a segment on any map."),
    )
    with right:
        display.figures(_rating(one, segment) for one in rated.values())
    offer_worst(first.segments, segment)
    _show_other_sliders(study)
    return segment


@contextmanager
def errors_in_place() -> Iterator[None]:
    """Shows an `InputError` in place, and lets the page go on.

    A network with data for water alone has no headroom, but can still be commented on.
    """
    try:
        yield
    except InputError as error:
        show_error(error, tr("This question cannot be answered with the data as they are."))


def show_comment(study: Study, segment: str) -> None:
    def store(comment: str) -> None:
        comments = {**state.study().comments, segment: comment.strip()}
        state.update(comments={name: text for name, text in comments.items() if text})

    st.header(tr("Reviewer's comment"), anchor=False)
    st.text_area(
        escaped(tr("Comment on {segment}", segment=segment)),
        **state.bound(f"comment:{segment}", study.comments.get(segment, ""), store),
        max_chars=LONGEST_COMMENT,
        placeholder=tr("What was found or agreed. It goes into the saved study and the report."),
    )


def _show_other_sliders(study: Study) -> None:
    """Names the sliders for water that are in force, since the sidebar has those for people."""
    what_ifs = study.settings.only(WATER_GROUPS).changed_in_role("what_if")
    in_sidebar = [f"tonnes_factor.{name}" for name in PERSONNEL_SUBSTANCES] + ["speed_limit_kmh"]
    hidden = {name: value for name, value in what_ifs.items() if name not in in_sidebar}
    text = tr(
        "Also in force, from the page on environmental risk: {values}.",
        values=display.what_if_words(hidden),
    )
    if "drainage_everywhere" in what_ifs:
        text += " " + tr("That drainage overrides any measure of retention.")
    # Always there, so that the tabs keep their place.
    with st.container():
        if hidden:
            st.caption(escaped(text))


def _rating(result: IndicatorResult, segment: str) -> display.KeyFigure:
    row, name = result.row(segment), result.label
    if row["status"] in RATED_STATUSES:
        ratio = ratio_text(row["ratio"], result.criteria, row["lacks"])
        name = say("{risk}, ratio {ratio}", risk=name, ratio=ratio)
    label = status_label(row["status"], row["lacks"])
    return display.KeyFigure(name, label, STATUS_COLOURS[row["status"]])
