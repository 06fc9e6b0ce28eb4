"""The outline of a building project: what it may be, and its share in each ring."""

import math
import re
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from railrisk.core.arrays import Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption
from railrisk.core.text import plural, say
from railrisk.files import FileSource, Layer, SeveralLayersError, read_layer
from railrisk.files.formats import DataFile, identify
from railrisk.files.geometry_cells import parse_geometries
from railrisk.files.layers import Geometries, layer_names
from railrisk.tables.schemas.network import RING_RADII_M

LEAST_AREA_M2, MOST_AREA_KM2, MOST_SPAN_KM, MOST_CORNERS = 1, 10, 10, 10_000
# West, south, east and north: the box around Switzerland, and 10 km more.
_SWISS_BOX = (2_475_000, 1_065_000, 2_844_000, 1_306_000)
_AREAS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
# In these formats an outline is usually drawn as a closed line.
_DRAWINGS = ("dxf", "kml")
_JOINED_WITHIN_M = 0.001
_PAIRS_AT_ONCE = 200_000


@lru_cache(maxsize=64)
def outline_of(wkt: str) -> BaseGeometry:
    """The outline from a polygon or multipolygon as WKT in LV95. Raises `InputError`."""
    outline = shapely.force_2d(parse_geometries("", [wkt])[0][0] or shapely.Point())
    if shapely.get_type_id(outline) not in _AREAS or outline.is_empty:
        message = say("The outline is not a closed polygon in WKT.")
        remedy = say("Write it as POLYGON ((x y, x y, …)) in LV95, ending on its first corner.")
        raise InputError(Problem(message, remedy))
    if problem := _misplaced(outline) or _misshapen(outline := _untangled(outline)):
        raise InputError(problem)
    return shapely.orient_polygons(outline)


def outline_text(outline: BaseGeometry) -> str:
    """The outline as WKT, to the centimetre unless rounding would make edges cross."""
    rounded = shapely.to_wkt(outline, rounding_precision=2)
    return rounded if shapely.from_wkt(rounded).is_valid else shapely.to_wkt(outline, -1)


def read_place(file: FileSource, layer: str | None = None) -> tuple[BaseGeometry, list[Message]]:
    """Reads all areas of a layer as one outline, or else its only point.

    Raises `InputError`, which is a `SeveralLayersError` where the user must name the `layer`.
    """
    data = identify(file)
    found = read_layer(data, _layer_with_areas(data) if layer is None else layer)
    name, messages = found.source.name, list(found.messages)
    parts, rows = _parts(found, data)
    is_area = shapely.get_dimensions(parts) == 2
    if len(parts) == 1 and shapely.get_dimensions(parts[0]) == 0:
        return parts[0], messages
    if not is_area.any():
        remedy = say("Export the outline of the project as a polygon.")
        if data.format in _DRAWINGS:
            remedy = say("Draw the outline of the project as a closed line.")
        raise InputError(Problem(say("The file has neither an area nor one point."), remedy, name))
    areas = [_untangled(part) for part in parts[is_area]]
    for area, row in zip(areas, rows[is_area], strict=True):
        if not area.is_valid:
            raise InputError(replace(_crossing(area), file=name, row=row))
    outline = shapely.union_all(areas)
    if problem := _misplaced(outline) or _misshapen(outline):
        raise InputError(replace(problem, file=name))
    if len(parts) > 1:
        text = plural(
            "The outline is the file's {count} area; points and lines are left out.",
            "The file's {count:,} areas count as one outline; points and lines are left out.",
            is_area.sum(),
        )
        messages.append(assumption("outline_joined", text).about(name))
    return outline, messages


def _layer_with_areas(data: DataFile) -> str | None:
    """The only one that could be the outline. None leaves the choice to the reader."""
    names = layer_names(data)
    if len(names) < 2 or data.format not in _DRAWINGS:
        return None
    with_areas = [
        name
        for name in names
        if (shapely.get_dimensions(_parts(read_layer(data, name, True), data)[0]) == 2).any()
    ]
    if len(with_areas) > 1:
        raise SeveralLayersError(data.file.name, with_areas)
    return next(iter(with_areas), None)


def _parts(layer: Layer, data: DataFile) -> tuple[Geometries, NDArray[np.object_]]:
    """Single points, lines and areas, and the row of each. A drawing's closed lines are areas."""
    parts, rows = layer.geometries, layer.attributes.frame.index.to_numpy().astype(object)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, owner = shapely.get_parts(parts, return_index=True)
        rows = rows[owner]
    if data.format not in _DRAWINGS:
        return parts, rows
    is_open = (shapely.get_dimensions(parts) == 1) & ~shapely.is_closed(parts)
    if is_open.any():
        # An outline may be drawn side by side, of single lines and arcs.
        ends_met = shapely.set_precision(parts[is_open], _JOINED_WITHIN_M, mode="pointwise")
        joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(ends_met)))
        parts = np.concatenate([parts[~is_open], joined])
        rows = np.concatenate([rows[~is_open], np.full(len(joined), None)])
    parts = parts.copy()
    is_ring = shapely.is_closed(parts) & (shapely.get_num_points(parts) > 3)
    parts[is_ring] = [shapely.Polygon(line.coords) for line in parts[is_ring]]
    return parts, rows


def _untangled(area: BaseGeometry) -> BaseGeometry:
    """A ring that only touches itself, as ArcGIS draws a courtyard, in the form that GEOS wants.

    Its corners then give the same area as what it encloses. Those of a ring that crosses itself
    do not, and it stays as it is.
    """
    if area.is_valid or shapely.get_num_coordinates(area) > MOST_CORNERS:
        return area
    mended: BaseGeometry = shapely.make_valid(area, method="structure", keep_collapsed=False)
    return mended if mended.area and math.isclose(mended.area, area.area, rel_tol=1e-7) else area


def ring_shares(place: BaseGeometry, centres: Floats) -> Floats:
    """The share of a point or an `outline_of` in each ring, with a row for each centre.

    A point on the edge between two rings counts in the inner one.

    >>> ring_shares(shapely.box(0, 0, 100, 100), np.zeros((1, 2))).round(4).tolist()
    [[0.1963, 0.8037, 0.0, 0.0]]
    """
    west, south, east, north = place.bounds
    low, high = centres - (west, south), centres - (east, north)
    nearest = np.hypot(*np.maximum(np.maximum(-low, high), 0).T)
    farthest = np.hypot(*np.maximum(np.abs(low), np.abs(high)).T)
    radii = np.array(RING_RADII_M, dtype=np.float64)
    discs = (farthest[:, None] <= radii).astype(np.float64)
    row, ring = np.nonzero((nearest[:, None] < radii) & (radii < farthest[:, None]))
    if len(row):
        share = _area_in_discs(place, centres[row], radii[ring]) / place.area
        # Rounding must not leave a trace of people in a ring that the outline misses.
        discs[row, ring] = share.round(10).clip(0, 1)
    shares: Floats = np.diff(discs, axis=1, prepend=0.0).clip(min=0)
    return shares


def _area_in_discs(outline: BaseGeometry, centres: Floats, radii: Floats) -> Floats:
    """The exact area of the outline within each disc.

    Each edge spans a triangle with the centre, and their signed areas add up.

    Of an edge's triangle, the disc holds a triangle where the edge runs inside it, and a sector
    where the edge runs outside. Points are complex numbers, seen from the centre.
    """
    rings = shapely.get_rings(shapely.get_parts(outline))
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    corners = xy[:, 0] + 1j * xy[:, 1]
    is_edge = (np.diff(ring) == 0) & (np.diff(corners) != 0)
    first, edge = corners[:-1][is_edge], np.diff(corners)[is_edge]
    areas = []
    for some in np.array_split(np.arange(len(radii)), 1 + len(radii) * len(edge) // _PAIRS_AT_ONCE):
        start, radius = first - (centres[some] @ (1, 1j))[:, None], radii[some, None]
        # In lengths of the edge: where it passes the centre, and half the chord.
        foot = -start / edge
        half = np.sqrt(((radius / np.abs(edge)) ** 2 - foot.imag**2).clip(min=0))
        enters, leaves = (start + (foot.real + way).clip(0, 1) * edge for way in (-half, half))
        outside = np.angle(enters * start.conj()) + np.angle((start + edge) * leaves.conj())
        areas.append(((leaves * enters.conj()).imag + radius**2 * outside).sum(axis=1) / 2)
    return np.concatenate(areas)


def _misplaced(outline: BaseGeometry) -> Problem | None:
    xy = shapely.get_coordinates(outline)
    span_km = np.ptp(xy, axis=0).max() / 1000 if np.isfinite(xy).all() else np.nan
    if span_km > MOST_SPAN_KM or outline.area > MOST_AREA_KM2 * 1e6:
        message = say(
            "The outline is too large for a building project: {area:,.1f} km² and {span:,.1f} km "
            "across.",
            area=outline.area / 1e6,
            span=span_km,
        )
        remedy = say(
            "Keep it within {area} km² and {span} km.", area=MOST_AREA_KM2, span=MOST_SPAN_KM
        )
        return Problem(message, remedy)
    if not ((xy >= _SWISS_BOX[:2]) & (xy <= _SWISS_BOX[2:])).all():
        return Problem(
            say("The outline lies outside Switzerland, or its coordinates are not LV95."),
            say("LV95 has east first, about 2,600,000, and then north, about 1,200,000."),
        )
    return None


def _misshapen(outline: BaseGeometry) -> Problem | None:
    if (corners := shapely.get_num_coordinates(outline)) > MOST_CORNERS:
        message = say("The outline has {count:,} corners.", count=corners)
        return Problem(message, say("Simplify it to at most {most:,} corners.", most=MOST_CORNERS))
    flat = outline.convex_hull.area < LEAST_AREA_M2
    if not (flat or outline.is_valid):
        return _crossing(outline)
    if outline.area < LEAST_AREA_M2:
        return Problem(say("The outline encloses no area."), say("Place a point instead."))
    return None


def _crossing(outline: BaseGeometry) -> Problem:
    remedy = say("Give its corners in order, once around the site.")
    if place := re.search(r"\[([\d.]+) ([\d.]+)\]", shapely.is_valid_reason(outline)):
        x, y = map(float, place.groups())
        message = say("The outline crosses itself near {x:,.0f} east, {y:,.0f} north.", x=x, y=y)
        return Problem(message, remedy)
    return Problem(say("The outline crosses itself."), remedy)
