"""The close map of a building project, and the three ways to place it."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial

import numpy as np
import shapely
import streamlit as st
from shapely.geometry.base import BaseGeometry

from railrisk.analysis.project import assess_project, projects_of, variants_of
from railrisk.charts import maps, style
from railrisk.charts.close_geometry import close_geometry
from railrisk.charts.geometry import network_geometry
from railrisk.charts.people_map import PROJECT_COLOUR, ghost_layer, project_layers
from railrisk.core.errors import InputError
from railrisk.core.messages import Message
from railrisk.core.text import tr
from railrisk.dashboard import display, state
from railrisk.dashboard.map import show_map
from railrisk.dashboard.people_map import PeopleOnMap
from railrisk.dashboard.selection import basemap_toggle
from railrisk.dashboard.text import bullets, show_error
from railrisk.dashboard.workshop.outline_upload import show_outline_upload
from railrisk.dashboard.workshop.project_choice import change_project
from railrisk.dashboard.workshop.sketch import sketch
from railrisk.screening.indicator import km_per_status
from railrisk.study.building_project import BuildingProject, place_fields
from railrisk.study.model import Study
from railrisk.study.outline import outline_of
from railrisk.study.results.personnel import personnel_result

_MAP, _TOOL, _TOLD = "project_map", "project_tool", "project_placing"
_HEIGHT, _SPAN_M = 480, 1000
_SETBACK_COLOUR = "#007A59"


def show_project_map(
    study: Study,
    segment: str,
    project: BuildingProject | None,
    setback: BaseGeometry | None,
    distance_m: float,
) -> None:
    """Shows the map on which a project is placed.

    `study` is the one to draw. Without a project, the view is on the segment.
    """
    geometry, rated = network_geometry(study.network), personnel_result(study).people
    with st.container():
        sketching = _show_tools(project)
    own = geometry.centres[geometry.of_segment(segment)]
    focus = own if len(own) else geometry.centres
    if project is not None:
        focus = shapely.get_coordinates(shapely.envelope(project.place).buffer(distance_m + 100))
    geometry, segments = close_geometry(rated, np.vstack([focus, own]))
    people = PeopleOnMap(study, segment, focus)
    variants = [] if project is None else variants_of(state.study(), project)
    ghosts = {
        tr("Other variants"): ([v.place for v in variants if v is not project], style.GHOST),
        tr("At the setback"): ([] if setback is None else [setback], _SETBACK_COLOUR),
    }
    ghosts = {name: ghost for name, ghost in ghosts.items() if ghost[0]}
    projects = [one for one in projects_of(study) if one.enabled]
    layers = [
        *people.layers(),
        *maps.selection_layers(geometry, segment if len(own) else None, close=True)[:1],
        *maps.rated_layers(geometry, segments, rated.criteria),
        *(ghost_layer(f"ghost{colour}", places, colour) for places, colour in ghosts.values()),
        *project_layers(projects),
    ]
    for layer in layers if sketching else ():
        layer.pickable = False

    def on_click(layer: str, index: int) -> None:
        if layer.startswith(maps.SEGMENT_LAYER):
            state.select_segment(str(geometry.segments.names[index]))

    with st.container(key=_MAP):
        view = maps.view_of(np.asarray(focus), _SPAN_M)
        show_map(layers, view, "project", on_click, _HEIGHT)
    legend = display.status_legend(km_per_status(segments)) | people.legend()
    legend |= {BuildingProject.LABEL: PROJECT_COLOUR} if projects else {}
    display.legend(legend | {name: colour for name, (_, colour) in ghosts.items()})
    people.show_controls(beside=basemap_toggle)


def _show_tools(project: BuildingProject | None) -> bool:
    """Whether a click on the map now places the project."""

    def drawn(place: BaseGeometry | None) -> None:
        _use_tool(None)
        try:
            if place is not None:
                _place(project, place)
        except InputError as error:
            st.session_state[_TOLD] = (project, error)

    if (tool := st.session_state.get(_TOOL)) is not None:
        sketch(_MAP, drawn, outline=tool == "outline")
        return True
    with st.container(horizontal=True):
        st.button(
            tr("Draw its outline"),
            on_click=lambda: _use_tool("outline"),
            icon=":material/polyline:",
            type="primary" if project is None else "secondary",
        )
        st.button(
            tr("Place a point"), on_click=lambda: _use_tool("point"), icon=":material/location_on:"
        )
        with st.popover(tr("From GIS"), icon=":material/upload:"):
            show_outline_upload(partial(_place, project))
    about, told = st.session_state.get(_TOLD, (None, None))
    if told and about == project and isinstance(told, InputError):
        show_error(told, tr("This place cannot be used. Nothing was changed."))
    elif told and about == project:
        st.warning(bullets(told), icon=":material/warning:")
    return False


def _use_tool(tool: str | None) -> None:
    st.session_state[_TOOL] = tool
    st.session_state.pop(_TOLD, None)


def _place(
    project: BuildingProject | None, place: BaseGeometry, messages: Iterable[Message] = ()
) -> None:
    if not isinstance(place, shapely.Point):
        # For a message on the outline alone, without the measure's fields.
        outline_of(place.wkt)
    placed = change_project(project, place_fields(place))
    st.session_state[_TOLD] = (placed, list(messages))
    # What stands in the way of a rating is told where the rating would be.
    with suppress(InputError):
        if (assessment := assess_project(state.study(), placed)) is not None:
            state.select_segment(assessment.leading_segment)
