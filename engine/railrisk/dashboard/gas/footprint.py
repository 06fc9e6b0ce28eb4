"""The cloud's footprint at the selected segment."""

import numpy as np
import streamlit as st

from railrisk.arrays import Floats
from railrisk.charts import gas_map, maps
from railrisk.charts.geometry import NetworkGeometry, network_geometry
from railrisk.criteria import NOT_ASSESSED
from railrisk.dashboard import display, state
from railrisk.dashboard.selection import basemap_toggle, show_map
from railrisk.dashboard.text import escaped
from railrisk.gas.centre_line import LETHALITY_LEVELS
from railrisk.gas.field import RANGE_M
from railrisk.gas.scenario import Scenario
from railrisk.gas.words import criterion_label
from railrisk.study.gas import footprint
from railrisk.study.model import Study
from railrisk.verdicts import segment_titles

_DIRECTIONS = range(0, 360, 15)
_POINTS = {0: "N", 45: "NE", 90: "E", 135: "SE", 180: "S", 225: "SW", 270: "W", 315: "NW"}
_MAP_HEIGHT = 370


def show_footprint(study: Study, scenario: Scenario) -> None:
    geometry = network_geometry(study.network)
    if not geometry:
        st.subheader("Footprint", anchor=False)
        st.info(
            "There is no map, because the network has no coordinates. Add x and y, or lon and lat."
        )
        return
    segment, origin = _site(geometry)
    titles = segment_titles(geometry.segments.table)
    st.subheader(
        f"Footprint at {escaped(titles.iloc[geometry.segments.position(segment)])}",
        help="On flat ground. Click a segment to move the release there. The circles are the "
        "screening's rings at 50, 250, 500 and 2,500 m.",
        anchor=False,
    )
    place = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        degrees = st.select_slider(
            "Wind from",
            _DIRECTIONS,
            270,
            lambda d: f"{d}° {_POINTS.get(d, '')}".strip(),
            key="gas:direction",
            persist_state="session",
            width=170,
        )
        levels = st.toggle("AEGL and IDLH", key="gas:levels", persist_state="session")
        basemap_toggle()
    labels = _labels(scenario, levels)
    outlines = footprint(scenario, not levels)
    zones = {labels[level]: gas_map.placed(o, origin, degrees) for level, o in outlines.items()}
    frame = gas_map.placed(gas_map.frame(outlines.values()), origin, degrees)
    colours = dict(zip(labels.values(), gas_map.ZONE_COLOURS, strict=False))
    with place:
        _show_map(geometry, titles.tolist(), origin, zones, colours, frame)
        display.legend(colours)
        if not zones:
            st.caption("None of these levels is reached.")
        elif max(np.hypot(*(zone - origin).T).max() for zone in zones.values()) >= RANGE_M:
            st.caption(f"The footprint is cut off at {RANGE_M / 1000:g} km, the model's range.")
        if study.network.illustrative:
            st.caption("The example's lines are invented; this is no statement about the place.")


def _labels(scenario: Scenario, levels: bool) -> dict[float, str]:
    if levels:
        named = scenario.substance.levels_ppm.items()
        return {ppm: criterion_label(name, ppm) for name, ppm in named}
    return {share: criterion_label("lethality_outdoor", share) for share in LETHALITY_LEVELS}


def _site(geometry: NetworkGeometry) -> tuple[str, Floats]:
    """The middle of the selected segment; failing that, of the one in the most populous place."""
    segment = state.selected_segment()
    if segment is None or not len(geometry.of_segment(segment)):
        centre = geometry.places[0][1] if geometry.places else geometry.centres[0]
        row = geometry.rows[np.hypot(*(geometry.centres - centre).T).argmin()]
        segment = str(geometry.segments.names[geometry.segments.of_row[row]])
    own = geometry.of_segment(segment)
    return segment, geometry.centres[own[len(own) // 2]]


def _show_map(
    geometry: NetworkGeometry,
    titles: list[str],
    origin: Floats,
    zones: dict[str, Floats],
    colours: dict[str, str],
    frame: Floats,
) -> None:
    def on_click(layer: str, index: int) -> None:
        if layer.startswith(maps.SEGMENT_LAYER):
            state.select_segment(str(geometry.segments.names[index]))

    tooltips = [maps.map_text(title) for title in titles]
    lines = maps.segment_layers(geometry, [NOT_ASSESSED] * len(titles), tooltips)
    areas, *marks = gas_map.footprint_layers(zones, colours, origin)
    layers = [areas, *lines, *marks]
    if not state.basemap():
        layers.append(maps.place_layer(geometry))
    view = maps.view_of(frame, 600, (440, _MAP_HEIGHT))
    show_map(layers, view, "gas", on_click, _MAP_HEIGHT)
