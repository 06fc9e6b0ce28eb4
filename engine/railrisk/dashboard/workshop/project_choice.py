"""Which building project the page shows, and changes to it."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from railrisk.analysis.project import projects_of
from railrisk.core.errors import InputError
from railrisk.core.text import say, tr
from railrisk.dashboard import state
from railrisk.dashboard.choices import by_id
from railrisk.dashboard.number_field import (
    Limits,
    number_field,
)
from railrisk.dashboard.text import escaped
from railrisk.study.building_project import MOST_PEOPLE, BuildingProject
from railrisk.study.ids import new_id
from railrisk.study.measures import (
    LONGEST_NAME,
    parse_measure,
    with_changed,
    with_variant,
    without_measure,
)
from railrisk.study.model import Study
from railrisk.study.project_notes import USES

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
# No project has an empty id.
_NEW = ""
_NO_USE = "not_stated"
_SHOWN, _EMPTIED = "shown_project", "emptied_project"


def choose_project(study: Study) -> BuildingProject | None:
    """Lets the user choose a project. Returns None for a new one, which is still to be placed."""
    projects = {project.id: project for project in projects_of(study)}
    if not projects:
        return None
    shown = st.session_state.get(_SHOWN)
    if shown != _NEW and shown not in projects:
        shown = max(reversed(projects), key=lambda own: projects[own].enabled)
        st.session_state[_SHOWN] = shown
    labels = {own: escaped(project.name) for own, project in projects.items()}
    labels[_NEW] = tr("New project")
    st.pills(
        tr("Building project"),
        required=True,
        **by_id("project_control", labels, shown, state.kept_as(_SHOWN)),
        label_visibility="collapsed",
    )
    return projects.get(shown)


def change_project(
    project: BuildingProject | None, fields: Mapping[str, object]
) -> BuildingProject:
    """Changes a project's fields, or makes a new project of None.

    Raises `InputError`, and then changes nothing.
    """
    new = {"kind": "building_project", "name": tr("Project"), "residents": USUAL_RESIDENTS}
    old = new | {"id": new_id()} if project is None else as_it_is_now(project).model_dump()
    changed = parse_measure({**old, **fields})
    assert isinstance(changed, BuildingProject)
    state.update(measures=with_changed(state.study().measures, changed))
    if project is None:
        st.session_state[_SHOWN] = changed.id
    return as_it_is_now(changed)


def as_it_is_now(drawn: BuildingProject) -> BuildingProject:
    """The project as the study has it now.

    An earlier entry may have changed it before the page is drawn again.
    """
    return next((now for now in projects_of(state.study()) if now.id == drawn.id), drawn)


def show_fields(project: BuildingProject) -> bool:
    """Shows a project's fields, and returns whether they hold any people.

    While they do not, the study keeps its last ones.
    """
    emptied, key = st.session_state.get(_EMPTIED) == project, f"project:{project.id}"
    people = {name: 0.0 if emptied else float(getattr(project, name)) for name in PEOPLE_LABELS}

    def store(name: str, count: float | None) -> None:
        people[name] = count or 0.0
        st.session_state[_EMPTIED] = None if any(people.values()) else as_it_is_now(project)
        if any(people.values()):
            change_project(project, people)

    def rename(name: str) -> None:
        try:
            change_project(project, {"name": name})
        except InputError:
            st.toast(tr("A project needs a name."))

    left, right = st.columns(2)
    left.text_input(
        tr("Name"), max_chars=LONGEST_NAME, **state.bound(f"{key}:name", project.name, rename)
    )
    right.selectbox(
        tr("Use"),
        [_NO_USE, *USES],
        format_func=lambda use: str(USES.get(use) or say("Not stated")),
        **state.bound(
            f"{key}:use",
            project.use or _NO_USE,
            lambda use: change_project(project, {"use": USES.get(use) and use}),
        ),
    )
    cells = [*st.columns(2), *st.columns(2)]
    for (name, label), cell in zip(PEOPLE_LABELS.items(), cells, strict=True):
        with cell:
            number_field(
                label,
                f"{key}:{name}",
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
        measures = with_variant(state.study().measures, as_it_is_now(project))
        state.update(measures=measures)
        st.session_state[_SHOWN] = measures[-1].id

    def remove() -> None:
        state.update(measures=without_measure(state.study().measures, project.id))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.toggle(
            tr("Counts on all pages"),
            **state.bound(f"project:{project.id}:enabled", project.enabled, switch),
            help=tr("Only one variant of a project counts at a time."),
        )
        st.button(
            tr("Add a variant"),
            on_click=add_variant,
            type="tertiary",
            icon=":material/content_copy:",
        )
        st.button(tr("Remove"), on_click=remove, type="tertiary", icon=":material/delete:")
