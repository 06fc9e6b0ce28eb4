"""The sites on a map."""

import numpy as np
import streamlit as st

from railrisk.charts import maps, style
from railrisk.charts.geometry import network_geometry
from railrisk.charts.roadrail_map import VERDICT_COLOURS, site_extent, site_layers, track_layer
from railrisk.core.arrays import Bools
from railrisk.core.text import tr
from railrisk.dashboard import display
from railrisk.dashboard.map import show_map
from railrisk.dashboard.road_rail import editing
from railrisk.dashboard.selection import basemap_toggle
from railrisk.roadrail.result import RoadRailResult
from railrisk.roadrail.words import VERDICT_LABELS
from railrisk.study.model import Study

_MAP_HEIGHT = 370
_CLOSE_SPAN_M, _SURROUNDINGS_M = 300.0, 3000.0


def show_site_map(study: Study, result: RoadRailResult, site_id: str, shown: Bools) -> None:
    sites = result.sites
    st.subheader(tr("Sites by verdict"), help=tr("Click a site to select it."), anchor=False)
    points = sites[["x", "y"]].dropna().to_numpy()
    if not len(points):
        st.info(
            tr("There is no map, because no site has coordinates. Add x and y, or lon and lat.")
        )
        return
    layers = []
    view, focus = maps.view_of(points), site_extent(sites[sites["id"] == site_id])
    if st.session_state.get("site_zoomed") and len(focus):
        near = np.hypot(sites["x"] - focus[0, 0], sites["y"] - focus[0, 1]) < _SURROUNDINGS_M
        view, shown = maps.view_of(focus, _CLOSE_SPAN_M), shown & near.to_numpy()
        layers.append(track_layer(sites[near]))
    # Real sites do not belong on the example's invented lines.
    if sites["illustrative"].any() or not study.network.illustrative:
        lines = [{"p": path} for _, path in network_geometry(study.network).paths]
        layers.append(
            maps.thin_line_layer("network", lines, style.RATING_COLOURS["not_assessed"], 1.5)
        )
    show_map(
        [*layers, *site_layers(sites, site_id, shown)],
        view,
        "road_rail",
        lambda _, position: editing.select_site(sites["id"].iloc[position]),
        _MAP_HEIGHT,
    )
    display.legend({str(VERDICT_LABELS[v]): VERDICT_COLOURS[v] for v in result.sites_per_verdict})
    with st.container(horizontal=True):
        st.toggle(tr("Zoom to the site"), key="site_zoomed", persist_state="session")
        basemap_toggle()
    if unplaced := len(sites) - len(points):
        st.caption(
            tr(
                "Not on the map, for lack of coordinates: {some:,} of {all:,}.",
                some=unplaced,
                all=len(sites),
            )
        )
