"""The cloud's footprint at the selected segment."""

import numpy as np
import streamlit as st

from railrisk.charts import gas_map, maps
from railrisk.charts.geometry import NetworkGeometry, network_geometry
from railrisk.core.arrays import Floats
from railrisk.core.text import say_in, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.gas import release
from railrisk.dashboard.map import show_map
from railrisk.dashboard.selection import basemap_toggle
from railrisk.dashboard.text import escaped
from railrisk.gas.bearing import placed
from railrisk.gas.centre_line import LETHALITY_LEVELS
from railrisk.gas.field import RANGE_M
from railrisk.gas.scenario import Scenario
from railrisk.gas.words import criterion_label
from railrisk.screening.criteria import OUTSIDE
from railrisk.screening.verdicts import segment_titles
from railrisk.study.model import Study
from railrisk.study.release import WIND_DIRECTIONS
from railrisk.study.results.gas import footprint

_POINTS = {
    0: say_in("compass", "N"),
    45: say_in("compass", "NE"),
    90: say_in("compass", "E"),
    135: say_in("compass", "SE"),
    180: say_in("compass", "S"),
    225: say_in("compass", "SW"),
    270: say_in("compass", "W"),
    315: say_in("compass", "NW"),
}
_MAP_HEIGHT = 370
# A whole country's lines would be drawn anew with each change of the cloud.
_NEAREST_SUBELEMENTS = 10_000


def show_footprint(study: Study, scenario: Scenario, row: int) -> None:
    geometry, site = network_geometry(study.network), study.network.frame.iloc[row]
    segment, origin = site["segment"], site[["x", "y"]].to_numpy(float)
    titles = segment_titles(geometry.segments.table)
    title = escaped(titles.iloc[geometry.segments.position(segment)])
    if np.isnan(origin).any():
        st.subheader(tr("Footprint at {segment}", segment=title), anchor=False)
        st.info(tr("There is no map, because this segment has no coordinates."))
        return
    st.subheader(
        tr("Footprint at {segment}", segment=title),
        help=tr(
            "On flat ground. Click a segment to move the release there. The circles are the "
            "screening's rings at 50, 250, 500 and 2,500 m."
        ),
        anchor=False,
    )
    place = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        degrees = st.select_slider(
            tr("Wind from"),
            WIND_DIRECTIONS,
            format_func=lambda d: f"{d}° {_POINTS.get(d, '')}".strip(),
            **state.bound(
                "gas:direction",
                study.release.wind_from_deg,
                lambda degrees: release.choose(wind_from_deg=degrees),
            ),
            width=170,
        )
        levels = st.toggle(tr("AEGL and IDLH"), key="gas:levels", persist_state="session")
        basemap_toggle()
    labels = _labels(scenario, levels)
    outlines = footprint(scenario, not levels)
    zones = {labels[level]: placed(o, origin, degrees) for level, o in outlines.items()}
    frame = placed(gas_map.frame(outlines.values()), origin, degrees)
    colours = dict(zip(labels.values(), gas_map.ZONE_COLOURS, strict=False))
    with place:
        _show_map(geometry, titles.tolist(), origin, zones, colours, frame)
        display.legend(colours)
        if not zones:
            st.caption(tr("None of these levels is reached."))
        elif max(np.hypot(*(zone - origin).T).max() for zone in zones.values()) >= RANGE_M:
            st.caption(
                tr("The footprint is cut off at {km:g} km, the model's range.", km=RANGE_M / 1000)
            )


def _labels(scenario: Scenario, levels: bool) -> dict[float, str]:
    if levels:
        named = scenario.substance.levels_ppm.items()
        return {ppm: criterion_label(name, ppm) for name, ppm in named}
    return {share: str(criterion_label("lethality_outdoor", share)) for share in LETHALITY_LEVELS}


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
    near = geometry.segments_nearest(origin, _NEAREST_SUBELEMENTS)
    lines = maps.segment_layers(geometry, [OUTSIDE] * len(titles), [tooltips], near)
    areas, *marks = gas_map.footprint_layers(zones, colours, origin)
    layers = [areas, *lines, *marks]
    view = maps.view_of(frame, 600)
    show_map(layers, view, "gas", on_click, _MAP_HEIGHT)
