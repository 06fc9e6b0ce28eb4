"""Where a spill meets open water (E 4.3.5)."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.ops import substring

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.resources import load_toml
from railrisk.files.layers import Geometries
from railrisk.prepare.tracing.descent import Descent
from railrisk.prepare.tracing.water_layers import WaterLayers


@dataclass(frozen=True)
class Inflows:
    """The water that each spill meets (-1 for none), on which step, and where.

    `step` is -1 for a spill that starts in the water.
    """

    water: Ints
    step: Ints
    point: Floats


class Banks:
    """All water that can take a spill. The lakes come first, so that they win a tie."""

    def __init__(self, layers: WaterLayers) -> None:
        self.layers = layers
        self.lake_count = len(layers.lakes)
        areas = np.concatenate([layers.lakes, layers.ponds, layers.river_areas])
        mouths, of_mouth = _culvert_mouths(layers)
        lines = np.concatenate([np.flatnonzero(~layers.culverted), of_mouth])
        self.shapes = np.concatenate([areas, layers.lines[~layers.culverted], mouths])
        self.line_of: Ints = np.concatenate([np.full(len(areas), -1), lines])
        self.half_width_m = np.concatenate([np.zeros(len(areas)), layers.width_m[lines] / 2])
        self._all = shapely.STRtree(self.shapes)
        self._lakes = shapely.STRtree(layers.lakes)
        self._outlines = np.concatenate([areas, np.full(len(lines), None)])

    def inflows(self, origins: Floats, descent: Descent, steps: Geometries) -> Inflows:
        found = Inflows(np.full(len(origins), -1), np.full(len(origins), -1), origins.copy())
        water, step = self._meeting(steps)
        first_step = np.full(len(origins), len(steps))
        np.minimum.at(first_step, descent.spill[step], step)
        is_first = step == first_step[descent.spill[step]]
        water, step = water[is_first], step[is_first]
        wet = shapely.intersection(steps[step], self._outlines[water])
        points, pair = shapely.get_coordinates(wet, return_index=True)
        run_m = np.linalg.norm(points - descent.start[step[pair]], axis=1)
        order = np.lexsort((water[pair], run_m.round(3)))
        spill, nearest = np.unique(descent.spill[step[pair[order]]], return_index=True)
        chosen = order[nearest]
        found.water[spill], found.step[spill] = water[pair[chosen]], step[pair[chosen]]
        found.point[spill] = points[chosen]

        water, spill = self._meeting(np.asarray(shapely.points(origins)))
        spill, first = np.unique(spill, return_index=True)
        found.water[spill], found.step[spill], found.point[spill] = water[first], -1, origins[spill]
        return found

    def shore_share(self, origins: Floats) -> Floats:
        """The share that a lake takes of a spill on its shore, were the run-off not to reach it."""
        shore = load_toml("environment/tracing.toml")["shore"]
        shares = np.zeros(len(origins))
        points = shapely.points(origins)
        for within_m, share in zip(shore["within_m"], shore["direct_share"], strict=True):
            near = self._lakes.query(points, predicate="dwithin", distance=within_m)[0]
            shares[near] = np.maximum(shares[near], share)
        return shares

    def has_within(self, points: Floats, distances_m: Floats) -> Bools:
        """Whether each point has a water within its own distance."""
        near = self._all.query(shapely.points(points), predicate="dwithin", distance=distances_m)
        return np.isin(np.arange(len(points)), near[0])

    def has_near(self, points: Floats, distance_m: float) -> Bools:
        near = np.zeros(len(points), dtype=np.bool_)
        spots = shapely.points(points)
        near[self._all.query_nearest(spots, max_distance=distance_m, all_matches=False)[0]] = True
        return near

    def within(self, points: Floats, distance_m: float) -> tuple[Ints, Ints, Floats]:
        """Each point and water with a bank that near, and the distance to it."""
        spots = np.asarray(shapely.points(points))
        reach_m = distance_m + self.half_width_m.max(initial=0.0)
        point, water = self._all.query(spots, predicate="dwithin", distance=reach_m)
        apart_m = shapely.distance(spots[point], self.shapes[water]) - self.half_width_m[water]
        near = apart_m <= distance_m
        return point[near], water[near], apart_m[near]

    def lines_meeting(self, area: shapely.Geometry) -> Ints:
        """The positions in the layers' `lines` of those that meet the area."""
        lines = self.line_of[self._all.query(area, predicate="intersects")]
        return np.unique(lines[lines >= 0])

    def touching(self, geometries: Geometries) -> Ints:
        """The positions of the geometries that meet an area or an open water's middle line."""
        return np.unique(self._all.query(geometries, predicate="intersects")[0])

    def _meeting(self, geometries: Geometries) -> tuple[Ints, Ints]:
        """Pairs of a water and a geometry that touches it, by rising water."""
        if not len(geometries):
            return np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp)
        margin_m = self.half_width_m.max(initial=0.0) * np.array([-1, -1, 1, 1])
        near = np.sort(self._all.query(shapely.box(*(shapely.total_bounds(geometries) + margin_m))))
        # A national layer is far too large to give all of its lines their width.
        new = near[shapely.is_missing(self._outlines[near])]
        self._outlines[new] = shapely.buffer(self.shapes[new], self.half_width_m[new])
        water, met = shapely.STRtree(geometries).query(self._outlines[near], predicate="intersects")
        return near[water], met


def _culvert_mouths(layers: WaterLayers) -> tuple[Geometries, Ints]:
    """The parts of culverts that are not covered for 50 m both ways, and the line of each."""
    open_m = load_toml("environment/tracing.toml")["culvert_open_end_m"]
    culverts = np.flatnonzero(layers.culverted)
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(layers.lines[culverts])))
    merged = merged[~shapely.is_missing(merged)]
    meeting = Counter(line.coords[end] for line in merged for end in (0, -1))
    mouths = np.array(
        [
            substring(line if end == 0 else line.reverse(), 0, open_m)
            for line in merged
            for end in (0, -1)
            if meeting[line.coords[end]] == 1
        ],
        dtype=object,
    )
    middles = shapely.line_interpolate_point(mouths, 0.5, normalized=True)
    nearest = shapely.STRtree(layers.lines[culverts]).query_nearest(middles, all_matches=False)
    return mouths, culverts[nearest[1]]
