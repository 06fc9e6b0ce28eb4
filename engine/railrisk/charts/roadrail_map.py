"""Road-rail sites on a map: found ones as sections, typed ones as dots."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pydeck as pdk

from railrisk.charts import maps, style
from railrisk.charts.geometry import Path, lon_lat_path
from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.coordinates import looks_like_lv95
from railrisk.core.example_names import shown_name
from railrisk.roadrail.words import SURVEY_NEEDED, VERDICT_LABELS
from railrisk.screening.criteria import NOT_ASSESSED
from railrisk.tables.schemas.found_sites import is_found, site_lines

SITE_LAYER = "sites"
VERDICT_COLOURS = {
    "passes": style.RATING_COLOURS["acceptable"],
    NOT_ASSESSED: style.RATING_COLOURS[NOT_ASSESSED],
    SURVEY_NEEDED: "#85603F",
    "measures_or_analysis": style.RATING_COLOURS["lower_transition"],
    "analysis_required": style.RATING_COLOURS["upper_transition"],
    "measures_required": style.RATING_COLOURS["unacceptable"],
}
VERDICT_LEGEND: dict[str, str] = {
    VERDICT_LABELS[v]: colour for v, colour in VERDICT_COLOURS.items()
}
_MANY_SITES = 300
# Beyond this many, sections are drawn coarsely and without joints.
_MOST_FINE_SECTIONS = 1500
_FINE_M, _COARSE_M = 1.0, 15.0


def site_titles(sites: pd.DataFrame) -> "pd.Series[str]":
    """The id, and the name where there is one."""
    names = sites["name"].map(shown_name, na_action="ignore").astype(sites["name"].dtype)
    return (sites["id"] + " " + names).fillna(sites["id"])


def site_layers(
    sites: pd.DataFrame, selected: str | None = None, shown: Bools | None = None
) -> list[pdk.Layer]:
    """The map layers of `RoadRailResult.sites`, with the worst sites widest and on top.

    In their rows, `i` is a site's position.
    """
    sites = sites.reset_index(drop=True)
    chosen = sites[sites["id"] == selected].dropna(subset="x")
    placed = (sites if shown is None else sites[shown]).dropna(subset="x")
    fine = len(placed) <= _MOST_FINE_SECTIONS
    paths = _paths(placed, "geometry", _FINE_M if fine else _COARSE_M)
    points = lon_lat_path(placed[["x", "y"]].to_numpy())
    labels = {verdict: str(label) for verdict, label in VERDICT_LABELS.items()}
    dots: dict[str, list[dict[str, object]]] = {verdict: [] for verdict in labels}
    sections: dict[str, list[dict[str, object]]] = {verdict: [] for verdict in labels}
    cells = (cells.tolist() for cells in (placed.index, site_titles(placed), placed["verdict"]))
    for position, title, verdict, point, path in zip(*cells, points, paths, strict=True):
        row = {"i": position, "p": path or point, "t": f"{maps.map_text(title)}\n{labels[verdict]}"}
        (sections if path else dots)[verdict].append(row)
    least, layers = 3 if len(placed) > _MANY_SITES else 6, []
    for rank, (verdict, colour) in enumerate(VERDICT_COLOURS.items(), -2):
        name, wider = f"{SITE_LAYER}-{verdict}", max(rank, 0)
        if sections[verdict]:
            look = (f"{name}-sections", sections[verdict], colour, 4 + wider)
            layers.append(
                maps.path_layer(*look, pickable=True, cap_rounded=True)
                if fine
                else maps.thin_line_layer(*look, pickable=True)
            )
        layers.append(maps.point_layer(name, dots[verdict], colour, least + wider))
    halo = [{"p": path} for path in _paths(chosen, "geometry", _FINE_M) if path]
    ring = {"get_line_color": style.rgb(style.MAIN), "get_line_width": 2.5}
    centre = [{"p": point} for point in lon_lat_path(_marked_points(chosen))]
    return [
        *([maps.path_layer("site-halo", halo, style.MAIN, 16, alpha=70)] if halo else []),
        *layers,
        maps.point_layer("site-ring", centre, style.MAIN, 15, filled=False, pickable=False, **ring),
    ]


def track_layer(sites: pd.DataFrame) -> pdk.Layer:
    """The track beside found sites, which no network may show."""
    rows = [{"p": path} for path in _paths(sites, "track_geometry", _FINE_M) if path]
    return maps.thin_line_layer("site-tracks", rows, style.GHOST, 2)


def site_extent(sites: pd.DataFrame) -> Floats:
    """LV95 points that a view of these sites must show."""
    return np.vstack([sites[["x", "y"]].dropna().to_numpy(), _vertices(sites, "geometry", 0)[0]])


def _marked_points(sites: pd.DataFrame) -> Floats:
    """A found site's governing cross-section, or a typed one's place."""
    points = sites[["x", "y"]].to_numpy(dtype=np.float64)
    if not is_found(sites).any():
        return points
    sections = sites.reindex(columns=["section_x", "section_y"]).to_numpy(dtype=np.float64)
    return np.where(np.isnan(sections), points, sections)


def _paths(sites: pd.DataFrame, column: str, within_m: float) -> list[Path]:
    """Each site's line for the map, which is empty for a site without one."""
    xy, owners = _vertices(sites, column, within_m)
    points, bounds = lon_lat_path(xy), np.searchsorted(owners, np.arange(len(sites) + 1)).tolist()
    return [points[first:last] if last - first > 1 else [] for first, last in pairwise(bounds)]


def _vertices(sites: pd.DataFrame, column: str, within_m: float) -> tuple[Floats, Ints]:
    if not is_found(sites).any():
        return np.empty((0, 2)), np.empty(0, np.intp)
    import shapely

    lines = site_lines(sites, column)
    lines = shapely.simplify(lines, within_m, preserve_topology=False)
    xy, owners = shapely.get_coordinates(lines, return_index=True)
    usable = looks_like_lv95(xy[:, 0], xy[:, 1])
    return xy[usable], owners[usable]
