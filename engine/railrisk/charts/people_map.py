"""Who is there: population cells, the rings of a sub-element, and building projects."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pydeck as pdk
import shapely
from shapely.geometry.base import BaseGeometry

from railrisk.charts import maps, style
from railrisk.charts.geometry import Path, lon_lat_path
from railrisk.core.arrays import Floats
from railrisk.core.formatting import percent
from railrisk.core.text import tr
from railrisk.study.building_project import BuildingProject
from railrisk.tables.schemas.network import RING_RADII_M

PEOPLE_COLOUR, PART_COLOUR, PROJECT_COLOUR = "#4E7D68", "#B3134F", "#8B5A2B"
# Residents and jobs on a hectare that get the deepest shade.
DENSEST = 200
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 73))


def cell_opacity(cells: pd.DataFrame, parts: Floats | None = None) -> Floats:
    """Each cell's opacity, by the people on a hectare or by a hectare's share of `parts`."""
    hectares = cells["side_m"].to_numpy() ** 2 / 1e4
    if parts is None:
        depth = (cells["residents"] + cells["jobs"]).to_numpy() / hectares / DENSEST
    else:
        depth = parts / hectares / ((parts / hectares).max(initial=0.0) or 1.0)
    opacity: Floats = 0.05 + 0.55 * np.sqrt(depth.clip(max=1))
    return opacity


def cell_layer(cells: pd.DataFrame, parts: Floats | None = None) -> pdk.Layer:
    """The map layer of the population cells.

    `parts` are the cells' shares of the deaths in the governing accidents.
    """
    centres, half = cells[["x", "y"]].to_numpy(), cells["side_m"].to_numpy() / 2
    corners = lon_lat_path((centres[:, None] + half[:, None, None] * _CORNERS).reshape(-1, 2))
    counts = list(zip(*(cells[name].round() for name in ("residents", "jobs")), strict=True))
    told = {
        (residents, jobs): tr(
            "Residents: {residents:,.0f}, jobs: {jobs:,.0f}", residents=residents, jobs=jobs
        )
        for residents, jobs in set(counts)
    }
    tooltips = [told[count] for count in counts]
    for at in () if parts is None else np.flatnonzero(parts):
        share = percent(parts[at]) if parts is not None and parts[at] >= 0.001 else "< 0.1 %"
        tooltips[at] += "\n" + tr("{share} of the deaths in the governing accidents", share=share)
    alphas = (cell_opacity(cells, parts) * 255).astype(int).tolist()
    rows = [
        {"q": corners[4 * at : 4 * at + 4], "a": alpha, "t": tooltips[at]}
        for at, alpha in enumerate(alphas)
    ]
    red, green, blue, _ = style.rgb(PEOPLE_COLOUR if parts is None else PART_COLOUR)
    look = {"get_polygon": "q", "get_fill_color": f"[{red}, {green}, {blue}, a]"}
    return pdk.Layer("SolidPolygonLayer", rows, id="cells", pickable=True, **look)


def ring_layer(centre: Floats) -> pdk.Layer:
    """The outer edges of the rings around a sub-element."""
    circle = np.column_stack([_CIRCLE.real, _CIRCLE.imag])
    rows = [{"p": lon_lat_path(centre + radius * circle)} for radius in RING_RADII_M]
    return maps.path_layer("rings", rows, style.MAIN, 1.5, alpha=200)


def project_layers(projects: Sequence[BuildingProject]) -> list[pdk.Layer]:
    """The map layers of building projects. Each project has a dot, to be found from afar."""
    dots, areas = [], []
    for project in projects:
        tooltip = f"{maps.map_text(project.name)}\n{project.action()}"
        dot = shapely.get_coordinates(project.place.point_on_surface())
        dots.append({"p": lon_lat_path(dot)[0], "t": tooltip})
        areas += [{"q": rings, "t": tooltip} for rings in _polygons(project.place)]
    layers = [maps.point_layer("projects", dots, PROJECT_COLOUR, 5)] if dots else []
    if not areas:
        return layers
    look = {"get_polygon": "q", "get_fill_color": style.rgb(PROJECT_COLOUR, 130)}
    edges = [{"p": ring} for area in areas for ring in area["q"]]
    return [
        pdk.Layer("SolidPolygonLayer", areas, id="sites", pickable=True, **look),
        maps.path_layer("outlines", edges, PROJECT_COLOUR, 2),
        *layers,
    ]


def ghost_layer(name: str, places: Sequence[BaseGeometry], colour: str) -> pdk.Layer:
    """The bare edges of where a project might stand instead."""
    areas = [place if place.area else place.buffer(12) for place in places]
    rows = [{"p": ring} for area in areas for rings in _polygons(area) for ring in rings]
    return maps.path_layer(name, rows, colour, 2)


def _polygons(place: BaseGeometry) -> list[list[Path]]:
    return [
        [lon_lat_path(shapely.get_coordinates(ring)) for ring in shapely.get_rings(part)]
        for part in shapely.get_parts(place)
        if part.area
    ]
