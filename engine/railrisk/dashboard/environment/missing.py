"""The way forward for a network that lacks what the risk to water needs."""

from collections.abc import Mapping
from itertools import cycle

import streamlit as st

from railrisk.core.resources import load_toml
from railrisk.core.text import joined, say, some_of, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.environment.uploads import show_tracing, show_uploads, take_wells
from railrisk.dashboard.text import escaped
from railrisk.dashboard.tonnes_form import mark_typed_tonnes, show_tonnes_form
from railrisk.dashboard.transfer import uploader
from railrisk.screening.result import ScreeningResult
from railrisk.study.entering import (
    SOIL_LABELS,
    assumed_soil_rows,
    lacks_soil,
    soil_assumption,
    typed_tonnes,
    with_assumed_soil,
)
from railrisk.study.model import Study
from railrisk.tables.concerns import NO_PATHS_TRACED
from railrisk.tables.schemas.network import (
    ENVIRONMENT_SUBSTANCES,
    SOILS,
    all_empty,
    tonnes_empty,
    within_method,
)

_STEPS = {
    "tonnes": say("Tonnes"),
    "soil": say("Soil"),
    "paths": say("Spill paths"),
    "wells": say("Wells"),
}
_ZONES_ADDRESS = "https://www.geodienste.ch"


def lacks_basics(study: Study) -> bool:
    """Whether there is nothing to rate yet."""
    network = study.network
    return bool(lacks_soil(network).any() or tonnes_empty(network, ENVIRONMENT_SUBSTANCES).all())


def is_halfway(study: Study, result: ScreeningResult) -> bool:
    """Whoever has begun on the way forward stays on it until something can be rated."""
    begun = soil_assumption(study.network) or typed_tonnes(study.network, ENVIRONMENT_SUBSTANCES)
    return bool(begun) and not any(own.has_ratings for own in result.indicators.values())


def show_way_forward(study: Study) -> None:
    st.info(
        tr(
            "The risk to water cannot be rated yet. It needs tonnes and the soil; surface water "
            "also needs the paths of a spill, and groundwater the wells."
        ),
        icon=":material/checklist:",
    )
    done = _steps_done(study)
    left, right = st.columns(2, gap="medium")
    with left:
        _heading("tonnes", done)
        mark_typed_tonnes(study, ENVIRONMENT_SUBSTANCES)
        show_tonnes_form(study, ENVIRONMENT_SUBSTANCES, state.selected_segment())
    with right:
        _heading("soil", done)
        _show_soil(study)
        _heading("wells", done)
        _show_wells(study)
    _heading("paths", done)
    _show_paths(study)
    show_uploads(study)


def show_steps_left(study: Study) -> None:
    """Shows the remaining steps beside the ratings, until all are done."""
    done = _steps_done(study)
    if all(done.values()):
        return
    with st.container(border=True):
        st.markdown("&emsp;".join(f"**{_STEPS[step]}** {_badge(done[step])}" for step in _STEPS))
        if not done["wells"]:
            _show_wells(study)
        if not done["paths"]:
            _show_paths(study)


def offer_inputs(study: Study, segment: str) -> None:
    """Offers tonnes and soil beside the ratings, for the next line or a correction."""
    if study.network.illustrative:
        return
    if box := display.fold(tr("Enter tonnes"), "liquids"):
        with box:
            show_tonnes_form(study, ENVIRONMENT_SUBSTANCES, segment)
    if assumed_soil_rows(study.network).any() and (
        box := display.fold(tr("Assume another soil"), "soil")
    ):
        with box:
            _choose_soil(study)


def mark_entries(study: Study) -> None:
    mark_typed_tonnes(study, ENVIRONMENT_SUBSTANCES)
    _mark_assumed_soil(study)


def _mark_assumed_soil(study: Study) -> None:
    with st.container():
        if (message := soil_assumption(study.network)) is not None:
            st.caption(f":orange-badge[{tr('Assumption')}] {escaped(message)}")


def _steps_done(study: Study) -> dict[str, bool]:
    network = study.network
    rates_given = ~all_empty(network, ["well_l_min"]) | ~within_method(network.frame)
    return {
        "tonnes": not tonnes_empty(network, ENVIRONMENT_SUBSTANCES).all(),
        "soil": not lacks_soil(network).any(),
        "paths": study.paths is not None,
        "wells": study.wells is not None or bool(rates_given.all()),
    }


def _badge(is_done: bool) -> str:
    return f":green-badge[{tr('Entered')}]" if is_done else f":orange-badge[{tr('To do')}]"


def _heading(step: str, done: Mapping[str, bool]) -> None:
    st.subheader(f"{_STEPS[step]} {_badge(done[step])}", anchor=False)


def _show_paths(study: Study) -> None:
    if study.paths is None:
        why = [m for m in study.network.reading_messages if m.code == NO_PATHS_TRACED]
        hint = say("With a map of the waters alone, the rule for flat ground can be used.")
        st.caption(escaped(joined([*(message.text for message in why), hint])))
    show_tracing(study)


def _show_wells(study: Study) -> None:
    uploader(tr("The canton's protection zones, or a table of wells"), "wells:step", take_wells)
    where = tr(
        "The cantons offer their groundwater protection zones on their geoportals and on "
        "[geodienste.ch]({address}), under “Planerischer Gewässerschutz”. GeoPackage, zipped "
        "shapefile, GML and INTERLIS are read.",
        address=_ZONES_ADDRESS,
    )
    codes = study.network.frame["canton"].dropna().unique()
    if names := [
        about["names"][0]
        for code, about in load_toml("prepare/cantons.toml").items()
        if code in codes
    ]:
        where += " " + tr("This network lies in: {cantons}.", cantons=some_of(names))
    st.caption(where)


def _show_soil(study: Study) -> None:
    _mark_assumed_soil(study)
    if (lacks_soil(study.network) | assumed_soil_rows(study.network)).any():
        _choose_soil(study)


def _choose_soil(study: Study) -> None:
    for soil, column in zip(SOILS, cycle(st.columns(2))):
        if column.button(tr("Assume {soil}", soil=SOIL_LABELS[soil]), width="stretch"):
            state.update(network=with_assumed_soil(study.network, soil))
            st.rerun()
    st.caption(
        tr(
            "None of these is cautious for both surface water and groundwater: where more soaks "
            "in, less runs off. Try several, or give the soil of each sub-element on the Data "
            "page."
        )
    )
