"""Which building project the page shows, and changes to it."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from railrisk.analysis.project import projects_of
from railrisk.core.errors import InputError
from railrisk.core.text import say, tr
from railrisk.dashboard import state
from railrisk.dashboard.number_field import (
    Limits,
    number_field,
)
from railrisk.dashboard.text import escaped
from railrisk.study.building_project import MOST_PEOPLE, BuildingProject
from railrisk.study.measures import LONGEST_NAME, parse_measure, with_measure
from railrisk.study.model import Study

PEOPLE_LABELS = {
    "residents": say("Residents"),
    "jobs": say("Jobs"),
    "visitors_day": say("Visitors by day"),
    "visitors_night": say("Visitors by night"),
}
VISITORS_HELP = say(
    "Pupils, customers or spectators: the number present on average over that half of the day. "
    "They count like people on platforms, who are mostly outdoors."
)
USUAL_RESIDENTS = 500.0
PEOPLE_LIMITS = Limits(0, MOST_PEOPLE, "persons")
# No project has an empty name.
_NEW = ""
_SHOWN, _EMPTIED, _RENAMED = "shown_project", "emptied_project", "renamed_project"


def choose_project(study: Study) -> BuildingProject | None:
    """None for a new one, which is still to be placed."""
    projects = {project.name: project for project in projects_of(study)}
    if not projects:
        return None
    name = st.session_state.get(_SHOWN)
    if name != _NEW and name not in projects:
        name = max(reversed(projects), key=lambda own: projects[own].enabled)
    st.pills(
        tr("Building project"),
        [*projects, _NEW],
        format_func=lambda own: escaped(own) if own else tr("New project"),
        required=True,
        **state.bound("project_control", name, state.kept_as(_SHOWN)),
        label_visibility="collapsed",
    )
    return projects.get(name)


def change_project(
    project: BuildingProject | None, fields: Mapping[str, object]
) -> BuildingProject:
    """Makes a new one of None. Raises `InputError`, and then changes nothing."""
    measures, project = state.study().measures, project and _as_it_is_now(project)
    position = measures.index(project) if project in measures else len(measures)
    new = {"kind": "building_project", "name": tr("Project")}
    old = new | {"residents": USUAL_RESIDENTS} if project is None else project.model_dump()
    measures = with_measure(measures, parse_measure({**old, **fields}), position)
    state.update(measures=measures)
    changed = measures[position]
    assert isinstance(changed, BuildingProject)
    st.session_state[_SHOWN] = changed.name
    if project is not None and project.name != changed.name:
        st.session_state[_RENAMED] = {project.name: changed.name}
    return changed


def _as_it_is_now(drawn: BuildingProject) -> BuildingProject:
    """An earlier entry may have changed or renamed it before the page is drawn again."""
    projects = {project.name: project for project in projects_of(state.study())}
    renamed = st.session_state.get(_RENAMED, {}).get(drawn.name)
    return projects.get(drawn.name) or projects.get(renamed) or drawn


def show_fields(project: BuildingProject) -> bool:
    """Whether they hold any people. While they do not, the study keeps its last ones."""
    emptied = st.session_state.get(_EMPTIED) == project
    people = {name: 0.0 if emptied else float(getattr(project, name)) for name in PEOPLE_LABELS}

    def store(name: str, count: float | None) -> None:
        people[name] = count or 0.0
        st.session_state[_EMPTIED] = None if any(people.values()) else project
        if any(people.values()):
            change_project(project, people)

    def rename(name: str) -> None:
        try:
            change_project(project, {"name": name})
        except InputError:
            st.toast(tr("A project needs a name."))

    st.text_input(
        tr("Name"), max_chars=LONGEST_NAME, **state.bound("project:name", project.name, rename)
    )
    cells = [*st.columns(2), *st.columns(2)]
    for (name, label), cell in zip(PEOPLE_LABELS.items(), cells, strict=True):
        with cell:
            number_field(
                label,
                f"project:{name}",
                people[name],
                PEOPLE_LIMITS,
                store=partial(store, name),
                optional=True,
                help=VISITORS_HELP if name.startswith("visitors") else None,
            )
    _show_actions(project)
    return not emptied


def _show_actions(project: BuildingProject) -> None:
    def switch(enabled: bool) -> None:
        change_project(project, {"enabled": enabled})

    def add_variant() -> None:
        now = _as_it_is_now(project)
        first = change_project(now, {"variant_of": now.variant_of or now.name})
        change_project(None, first.model_dump() | {"name": first.variant_of, "enabled": True})

    def remove() -> None:
        removed = _as_it_is_now(project)
        state.update(measures=tuple(m for m in state.study().measures if m != removed))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.toggle(
            tr("Counts on all pages"),
            **state.bound("project:enabled", project.enabled, switch),
            help=tr("Only one variant of a project counts at a time."),
        )
        st.button(
            tr("Add a variant"),
            on_click=add_variant,
            type="tertiary",
            icon=":material/content_copy:",
        )
        st.button(tr("Remove"), on_click=remove, type="tertiary", icon=":material/delete:")
