"""How far population data reach, although most files list only the inhabited places."""

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import Delaunay, KDTree
from shapely.geometry.base import BaseGeometry

from railrisk.core.arrays import Floats
from railrisk.prepare.people.holes import missing_tiles
from railrisk.prepare.people.rings import Patches
from railrisk.tables.schemas.network import RING_RADII_M

# The outline is drawn through the outermost corners in each square of this size.
OUTLINE_STEP_M = 1000.0
# A wider opening in the outline may be another canton or country, or lie between two extracts.
_WIDEST_GAP_M = 2 * RING_RADII_M[-1]
# A narrower opening counts where it cuts straight through, with this many cells on either side.
_LEAST_GAP_M, _LEAST_EXTRACT, _GAP_STEP_M = 400.0, 20, 50.0
_GAP_DIRECTIONS_DEG = (0, 90, *(angle for angle in range(15, 180, 15) if angle != 90))
_LARGEST_TOWN_M, _PROBE_STEP_M = 30_000.0, 250.0


def reach_of_data(centres: Floats, cells: Patches) -> Floats:
    """The distance from each centre to the outline of the data, up to the outer ring; 0 outside."""
    reach = np.minimum(_to_outline(centres, cells), _to_gap(centres, cells.xy, cells.size))
    for tile in missing_tiles(centres, cells):
        beside = np.maximum(tile[:2] - centres, centres - tile[2:]).clip(min=0.0)
        reach = np.minimum(reach, np.hypot(*beside.T).round(3))
    return reach


def _to_gap(centres: Floats, xy: Floats, size: Floats) -> Floats:
    """The distance to a straight, empty strip right across the data, as between two extracts."""
    reach = np.full(len(centres), float(RING_RADII_M[-1]))
    if len(xy) < 2 * _LEAST_EXTRACT or not len(centres):
        return reach
    for angle in np.radians(_GAP_DIRECTIONS_DEG):
        across = np.array([np.cos(angle), np.sin(angle)])
        at, half = xy @ across, float(size.max(axis=0) @ np.abs(across)) / 2
        counts = np.bincount(((at - at.min()) // _GAP_STEP_M).astype(np.intp))
        filled = np.flatnonzero(counts)
        before = np.cumsum(counts[filled])[:-1]
        steps = np.diff(filled) * _GAP_STEP_M
        # Beyond what a cell covers, and beyond the usual step of a sparse grid.
        widths = steps - max(2 * half, float(np.median(steps)) if len(steps) > 1 else 0.0)
        widths[np.minimum(before, len(xy) - before) < _LEAST_EXTRACT] = 0.0
        if widths.max(initial=0.0) < _LEAST_GAP_M:
            continue
        middle = at.min() + (filled[widths.argmax()] + 1) * _GAP_STEP_M + half
        own = centres @ across
        for side in (1, -1):
            cells, rows = side * (at - middle) > 0, side * (own - middle) >= 0
            edge = (side * at[cells]).min() - half
            within = _to_gap(centres[rows], xy[cells], size[cells])
            reach[rows] = np.minimum(within, (side * own[rows] - edge).clip(min=0.0).round(3))
        break
    return reach


def _to_outline(centres: Floats, cells: Patches) -> Floats:
    if _amid_cells(centres, cells):
        return np.full(len(centres), float(RING_RADII_M[-1]))
    outline = _outline(cells)
    inside = shapely.contains_xy(outline, centres[:, 0], centres[:, 1])
    reach = np.full(len(centres), float(RING_RADII_M[-1]))
    if inside.any():
        # Side by side in a tree, since a country's outline has thousands of them.
        xy, ring = shapely.get_coordinates(shapely.get_parts(outline.boundary), return_index=True)
        sides = shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1)[ring[:-1] == ring[1:]])
        (near, _), metres = shapely.STRtree(np.asarray(sides)).query_nearest(
            shapely.points(centres), RING_RADII_M[-1], return_distance=True, all_matches=False
        )
        reach[near] = metres
    return np.where(inside, reach.round(3).clip(max=RING_RADII_M[-1]), 0.0)


def _amid_cells(centres: Floats, cells: Patches) -> bool:
    """Whether all rings surely lie inside the outline of the data.

    This spares a town the outline of a national file, which takes seconds. All that is beyond the
    outline lies in a disc without data, as wide as the widest gap. So where no such disc touches
    the rings, they are inside.
    """
    radius = _WIDEST_GAP_M / 2
    low, high = centres.min(axis=0), centres.max(axis=0)
    if (high - low).max() > _LARGEST_TOWN_M:
        return False
    reach = RING_RADII_M[-1] + radius + _PROBE_STEP_M
    # Whole squares of the outline, so that their corners are those of the whole file.
    first, last = (
        (low - reach - radius) // OUTLINE_STEP_M,
        (high + reach + radius) // OUTLINE_STEP_M,
    )
    square = cells.xy // OUTLINE_STEP_M
    near = ((square >= first) & (square <= last)).all(axis=1)
    if not near.any():
        return False
    axes = (np.arange(a - reach, b + reach, _PROBE_STEP_M) for a, b in zip(low, high, strict=True))
    probes = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    to_data, _ = KDTree(_outermost_corners(cells.xy[near], cells.size[near])).query(probes)
    return bool(np.max(to_data) < radius - _PROBE_STEP_M)


def _outermost_corners(centres: Floats, sizes: Floats) -> Floats:
    square = (centres // OUTLINE_STEP_M) @ [1e5, 1.0]
    corners = []
    for towards in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        xy = centres + np.maximum(sizes / 2, 1.0) * towards
        corners.append(xy[pd.Series(xy @ towards).groupby(square).idxmax().to_numpy(np.intp)])
    return np.concatenate(corners)


def _outline(cells: Patches) -> BaseGeometry:
    """The convex hull without its wide bays. Lakes and mountains that it encloses belong to it."""
    half = np.maximum(cells.size / 2, 1.0)
    points = _outermost_corners(cells.xy, cells.size)
    hull = shapely.LineString(points).convex_hull
    triangles = points[Delaunay(points - points[0]).simplices]
    sides = np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2)
    wide = shapely.polygons(triangles[sides.max(axis=1) > _WIDEST_GAP_M])
    gaps = shapely.get_parts(shapely.union_all(wide[shapely.area(wide) > 1]))
    bays = shapely.union_all(gaps[shapely.dwithin(gaps, hull.boundary, 1.0)])
    large = cells.size.max(axis=1) > OUTLINE_STEP_M
    boxes = shapely.box(*(cells.xy - half)[large].T, *(cells.xy + half)[large].T)
    # Rounding leaves hairlines between the bays and the hull.
    return shapely.union_all([hull.difference(bays.buffer(0.01)), *boxes])
