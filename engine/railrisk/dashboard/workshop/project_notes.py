"""What the author adds to the report on a project, part by part and folded away."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from railrisk.core.text import tr
from railrisk.dashboard import display, state
from railrisk.dashboard.number_field import Limits, number_field
from railrisk.dashboard.title_fields import title_fields
from railrisk.dashboard.workshop.project_choice import as_it_is_now, change_project
from railrisk.parameters.declarations import catalogue
from railrisk.study.building_project import MOST_PEOPLE, BuildingProject
from railrisk.study.model import Study
from railrisk.study.project_notes import (
    EARLIEST_YEAR,
    GROWTH_LABELS,
    LATEST_YEAR,
    LEAST_GROWTH_PERCENT,
    MOST_GROWTH_PERCENT,
    PRECAUTIONS,
    PRECAUTIONS_NOTICE,
)

_SIZES = ("consultation_zone_m", "people_cell_length_m", "people_cell_reach_m", "project_stretch_m")


def show_notes(study: Study, project: BuildingProject) -> None:
    parts: dict[str, tuple[str, Callable[[BuildingProject], None]]] = {
        "reference": (tr("Reference value, zone and cell"), partial(_reference, study)),
        "future": (tr("Future state"), _future),
        "precautions": (tr("Measures of planning and building"), _precautions),
        "conclusion": (tr("Conclusion and title block"), _conclusion),
    }
    for name, (label, show) in parts.items():
        if box := display.fold(label, f"project_{name}"):
            with box:
                show(project)


def _store(project: BuildingProject, part: str | None, name: str, value: object) -> None:
    """Changes one field of the notes as they are now, or of one `part` of them."""
    notes: dict[str, Any] = as_it_is_now(project).notes.model_dump()
    (notes if part is None else notes[part])[name] = value
    change_project(project, {"notes": notes})


def _key(project: BuildingProject, name: str) -> str:
    return f"project:{project.id}:{name}"


def _reference(study: Study, project: BuildingProject) -> None:
    notes, (left, right) = project.notes, st.columns([1, 3])
    with left:
        number_field(
            tr("Reference value"),
            _key(project, "reference_people"),
            notes.reference_people,
            Limits(1, MOST_PEOPLE, "persons"),
            store=partial(_store, project, None, "reference_people"),
            optional=True,
            help=tr(
                "The number of people in the sliding cell above which a project is relevant to the"
                " risk. Ask your canton's office for major accidents."
            ),
        )
    store = partial(_store, project, None, "reference_source")
    right.text_input(
        tr("Source of the reference value"),
        **state.bound(_key(project, "reference_source"), notes.reference_source, store),
    )
    for name, place in zip(_SIZES, st.columns(len(_SIZES)), strict=True):
        declared = catalogue()[name]
        with place:
            number_field(
                tr("{name} ({detail})", name=declared.label, detail=declared.unit),
                f"project_size:{name}",
                study.settings.number(name),
                Limits(declared.minimum, declared.maximum, declared.unit),
                store=partial(_set_size, name),
                help=declared.help,
            )


def _set_size(name: str, metres: float | None) -> None:
    state.set_parameters({name: metres})


def _future(project: BuildingProject) -> None:
    future, (first, *others) = project.notes.future, st.columns(1 + len(GROWTH_LABELS))

    def store(name: str, percent: float | None) -> None:
        _store(project, "future", name, percent or 0)

    with first:
        number_field(
            tr("Year"),
            _key(project, "year"),
            future.year,
            Limits(EARLIEST_YEAR, LATEST_YEAR, whole=True),
            store=partial(_store, project, "future", "year"),
            optional=True,
        )
    for (name, label), place in zip(GROWTH_LABELS.items(), others, strict=True):
        with place:
            number_field(
                tr("{name} ({detail})", name=label, detail="+ %"),
                _key(project, name),
                getattr(future, name),
                Limits(LEAST_GROWTH_PERCENT, MOST_GROWTH_PERCENT, "%"),
                store=partial(store, name),
                optional=True,
            )
    st.caption(
        tr(
            "The whole growth from today until that year. The project's own people, and those on "
            "platforms, stay as they are."
        )
    )


def _precautions(project: BuildingProject) -> None:
    def store(kind: str, name: str, value: object) -> None:
        notes = as_it_is_now(project).notes
        every = {own: notes.precaution(own).model_dump() for own in PRECAUTIONS}
        every[kind][name] = value
        touched = [own for own in every.values() if own["planned"] or own["comment"]]
        _store(project, None, "precautions", touched)

    st.caption(str(PRECAUTIONS_NOTICE))
    for kind, label in PRECAUTIONS.items():
        own, key = project.notes.precaution(kind), _key(project, kind)
        left, right = st.columns(2, vertical_alignment="center")
        left.checkbox(str(label), **state.bound(key, own.planned, partial(store, kind, "planned")))
        right.text_input(
            tr("Comment on “{measure}”", measure=label),
            placeholder=tr("Comment"),
            label_visibility="collapsed",
            **state.bound(f"{key}:comment", own.comment, partial(store, kind, "comment")),
        )


def _conclusion(project: BuildingProject) -> None:
    store = partial(_store, project, None, "conclusion")
    st.text_area(
        tr("The author's conclusion"),
        **state.bound(_key(project, "conclusion"), project.notes.conclusion, store),
    )
    block = project.notes.title_block
    title_fields(block, _key(project, "title_block"), partial(_store, project, "title_block"))
