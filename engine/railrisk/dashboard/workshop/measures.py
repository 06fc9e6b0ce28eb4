"""The study's measures, what they change, and which others would help."""

from functools import partial

import streamlit as st

from railrisk.analysis.comparison import compare_measures
from railrisk.analysis.ranking import TriedMeasure, rank_measures
from railrisk.charts.style import STATUS_COLOURS
from railrisk.core.errors import InputError
from railrisk.core.formatting import percent
from railrisk.core.text import joined, say, say_in, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.text import escaped, show_error
from railrisk.dashboard.workshop.comparison import show_comparison
from railrisk.dashboard.workshop.form import measure_dialog
from railrisk.screening.criteria import NO_DATA, Criteria, Indicator
from railrisk.screening.verdicts import ratio_text, status_and_ratio
from railrisk.study.editing import misfit
from railrisk.study.measures import (
    LONGEST_NAME,
    Measure,
    measure_by_id,
    with_changed,
    with_measure,
    without_measure,
)
from railrisk.study.model import Study
from railrisk.study.results.screening import indicator_result
from railrisk.tables.schemas.network import NETWORK

_RANKING_HEADINGS = {
    "deaths": say("What would lower the risk to people here"),
    "surface": say("What would lower the risk to surface water here"),
    "ground": say("What would lower the risk to groundwater here"),
}


def show_misfits(study: Study) -> bool:
    """Where the measures cannot be applied, says why and offers the means to mend them."""
    if not study.enabled_measures:
        return False
    try:
        study.network_for(NETWORK)
    except InputError as error:
        show_error(error, tr("Nothing can be rated until these measures fit the network."))
        _show_list(study, state.selected_segment())
        return True
    return False


def show_measures(study: Study, segment: str) -> None:
    _show_list(study, segment)
    show_comparison(
        study,
        compare_measures(study),
        segment,
        "measures",
        differs=bool(study.enabled_measures),
        below_charts=partial(_show_ranking, study, segment),
    )


def _show_list(study: Study, segment: str | None) -> None:
    with st.container(gap="xsmall"):
        for measure in study.measures:
            with st.container(horizontal=True, vertical_alignment="center"):
                _show_measure(study, measure, segment)
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button(tr("Add a measure"), icon=":material/add:", type="primary"):
                measure_dialog(segment)
            if not study.measures:
                st.caption(
                    tr(
                        "None yet. Make your own, or take a standard measure from the ranking "
                        "below. Every page then follows it."
                    )
                )


def _show_measure(study: Study, measure: Measure, segment: str | None) -> None:
    key = measure.id

    def switch(enabled: bool) -> None:
        measures = state.study().measures
        if (now := measure_by_id(measures, key)) is not None:
            switched = now.model_copy(update={"enabled": enabled})
            state.update(measures=with_changed(measures, switched))

    def remove() -> None:
        state.update(measures=without_measure(state.study().measures, key))

    bound = state.bound(f"measure:{key}", measure.enabled, switch)
    st.toggle(f"**{escaped(measure.name)}**", width=300, **bound)
    badge = tr("Does not fit this network")
    unfit = f" :red-badge[{badge}]" if misfit(measure, study.network) else ""
    st.caption(escaped(measure.describe()) + unfit, width="stretch")
    change = str(say_in("button", "Change"))
    if st.button(change, key=f"change:{key}", type="tertiary", icon=":material/edit:"):
        measure_dialog(segment, key)
    st.button(
        tr("Remove"),
        key=f"remove:{key}",
        on_click=remove,
        type="tertiary",
        icon=":material/delete:",
    )


def _show_ranking(study: Study, segment: str, indicator: Indicator) -> None:
    st.header(str(_RANKING_HEADINGS[indicator]), anchor=False)
    result = indicator_result(study, indicator)
    now = result.row(segment)
    if now["status"] == NO_DATA:
        unknown = say("No measure can be ranked yet.")
        st.write(escaped(joined([unknown, result.explain(segment).gap])))
        return
    if not now["ratio"] > 0:
        st.write(tr("No measure would help: no accident on this segment counts towards a rating."))
        return
    ranking = rank_measures(study, segment, indicator)
    scope = say(
        "Each standard measure alone on this segment, on top of the sliders and measures in force, "
        "which leave a ratio of {ratio}. A measure has no effect where other accidents govern the "
        "ratio. Costs are not considered.",
        ratio=ratio_text(now["ratio"], result.criteria, now["lacks"]),
    )
    if now["lacks"]:
        known = say("Data are lacking, so the effects concern only the known part of the risk.")
        scope = joined([scope, known, result.explain(segment).gap])
    st.caption(escaped(scope))
    with st.container(gap="xsmall"):
        for tried in ranking.tried:
            _show_tried(tried, ranking.row["ratio"], result.criteria, segment)
    if ranking.in_place:
        names = joined(ranking.in_place, "; ")
        st.caption(
            tr(
                "These measures are already in place, or would change nothing: {measures}.",
                measures=names,
            )
        )


def _show_tried(tried: TriedMeasure, ratio: float, criteria: Criteria, segment: str) -> None:
    def add() -> None:
        name = tr("{measure} on {segment}", measure=tried.label, segment=segment)[:LONGEST_NAME]
        named = tried.measure.model_copy(update={"name": name.strip()})
        state.update(measures=with_measure(state.study().measures, named))

    row = tried.row
    gain = round(1 - row["ratio"] / ratio, 9)
    name, bar, effect, outcome, button = st.columns([4, 3, 2, 5, 3], vertical_alignment="center")
    name.write(str(tried.label))
    bar.progress(max(gain, 0.0))
    if gain > 0:
        effect.write(tr("{share} lower", share=percent(gain)))
    else:
        effect.write(tr("{share} higher", share=percent(-gain)) if gain else tr("No effect"))
    with outcome:
        label = status_and_ratio(row["status"], row["ratio"], row["lacks"], criteria)
        display.legend({label: STATUS_COLOURS[row["status"]]})
    button.button(
        tr("Add this measure"),
        key=f"take:{tried.measure.name}",
        on_click=add,
        type="tertiary",
        icon=":material/add:",
    )
