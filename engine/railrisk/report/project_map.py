"""The close map of a building project as SVG, north up in LV95, with no basemap."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely
from markupsafe import Markup
from shapely.geometry.base import BaseGeometry

from railrisk.analysis.project_zone import ProjectZone
from railrisk.charts.close_geometry import CloseGeometry
from railrisk.charts.geometry import NetworkGeometry
from railrisk.charts.people_map import PEOPLE_COLOUR, PROJECT_COLOUR, cell_opacity
from railrisk.core.arrays import Floats
from railrisk.core.text import tr
from railrisk.report.map import Placing, scale_bar, track_lines
from railrisk.report.svg import drawing, element, path_data
from railrisk.study.cells import cells_around

SIZE = np.array([720, 290])
ZONE_COLOUR = "#D1495B"
_LEAST_HEIGHT_M, _MARGIN_M = 500, 120
_CELL_COLOUR = "#1b1f24"
_LONGEST_NAME = 24


def project_map_svg(zone: ProjectZone, setback: BaseGeometry | None) -> Markup:
    """The segments have their ratings with the project."""
    found, cells = zone.found, zone.study.cells
    place, after = found.project.place, found.change.after
    shown = [shapely.envelope(place).buffer(found.distance_m), setback]
    low, high = shapely.total_bounds(shown).reshape(2, 2)
    middle = (low + high) / 2
    scale = float((SIZE / np.maximum(high - low + 2 * _MARGIN_M, _LEAST_HEIGHT_M)).min())

    def placed(points: Floats) -> Floats:
        on_drawing: Floats = (points - middle) * (scale, -scale) + SIZE / 2
        return on_drawing

    corners = middle + np.outer([-0.5, 0.5], SIZE) / scale
    geometry = CloseGeometry(after.segmentation.network)
    outlines = [_outline(place, placed, fill=PROJECT_COLOUR, fill_opacity="0.6")]
    if zone.cell is not None:
        outlines.append(_outline(zone.cell.outline, placed, fill="none", stroke=_CELL_COLOUR))
    if setback is not None:
        outlines.append(_outline(setback, placed, fill="none", stroke_dasharray="4 3"))
    width, height = SIZE.tolist()
    # An inner drawing cuts off what lies outside it.
    content = element(
        "svg",
        *(() if cells is None else _cells(cells_around(cells, corners, 0), placed, scale)),
        _outline(zone.zone, placed, fill=ZONE_COLOUR, fill_opacity="0.14", stroke=ZONE_COLOUR),
        *track_lines(geometry, after.segments["status"].tolist(), placed),
        *outlines,
        *_names(geometry, placed),
        *scale_bar(
            width, height, scale, lambda metres: tr("{metres:,} m · north is up", metres=metres)
        ),
        width=width,
        height=height,
    )
    return drawing(width, height, tr("Map of the project and the segments near it"), content)


def _cells(cells: pd.DataFrame, placed: Placing, scale: float) -> Iterator[Markup]:
    """Draws the population cells, with one path for each shade."""
    side = cells["side_m"].to_numpy() * scale
    corners = placed(cells[["x", "y"]].to_numpy()) - side[:, None] / 2
    squares = np.column_stack([corners, side])
    shades = (cell_opacity(cells) * 20).round() / 20
    for shade in np.unique(shades):
        path = "".join(
            f"M{x:.1f} {y:.1f}h{s:.1f}v{s:.1f}h-{s:.1f}z"  # not for people
            for x, y, s in squares[shades == shade]
        )
        yield element("path", d=path, fill=PEOPLE_COLOUR, fill_opacity=f"{shade:.2f}")


def _outline(
    place: BaseGeometry, placed: Placing, stroke: str = PROJECT_COLOUR, **look: str
) -> Markup:
    drawn = shapely.transform(place, placed)
    rings = shapely.get_rings(shapely.get_parts(drawn if place.area else drawn.buffer(6)))
    path = "".join(path_data(shapely.get_coordinates(ring)) for ring in rings)
    return element("path", d=path, fill_rule="evenodd", stroke=stroke, stroke_width=1.2, **look)


def _names(geometry: NetworkGeometry, placed: Placing) -> Iterator[Markup]:
    """Each segment's id at the middle of what is in sight of it, where there is room."""
    points = placed(geometry.centres)
    in_sight = ((points > (45, 25)) & (points < SIZE - (45, 25))).all(axis=1)
    taken: list[Floats] = []
    for name in geometry.segments.names:
        own = geometry.of_segment(name)
        if not len(own := own[in_sight[own]]):
            continue
        point = points[own[len(own) // 2]]
        if all((np.abs(point - other) > (80, 14)).any() for other in taken):
            taken.append(point)
            shown = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
            yield element("text", shown, x=float(point[0]), y=float(point[1]) - 9, class_="place")
