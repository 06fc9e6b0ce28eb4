"""The metres of brook, stream and river from an inflow down to the first lake (E 4.3.8)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from railrisk.core.arrays import Floats
from railrisk.prepare.tracing.terrain import Terrain
from railrisk.prepare.tracing.water_layers import LAKE, WaterLayers

# Lines of one network meet to within this, and a line that ends this near a lake enters it.
_JOIN_M = 5.0
_MOUTH_M = 25.0
# How far the axis of a river may lie from a point on its bank.
_AXIS_M = 150.0
# A line that climbs by more than the noise of a terrain model is drawn against its flow.
_CLIMB_M = 10.0
_HEIGHT_SAMPLES = 17
_VOTERS = 25
# Nine of ten lines.
_AGREEMENT = 0.8
_VOTE_REACH_M = 5000

STRAIGHT_INTO_LAKE = np.eye(LAKE + 1)[LAKE]


@dataclass(frozen=True)
class _Course:
    """A line in the direction of its flow, and the distances along it at which it is in a lake."""

    line: shapely.LineString
    in_lake_m: Floats
    has_direction: bool


class Downstream:
    """Follows the lines downhill.

    Some layers are drawn from source to mouth and some the other way. Where the terrain cannot
    tell, a line is taken to be drawn as the long lines around the `track` are. If those disagree,
    the way ends before such a line: followed upstream, it would promise interventions in vain.
    """

    def __init__(self, layers: WaterLayers, terrains: Sequence[Terrain], track: Floats) -> None:
        self.turned = self.unchecked = 0
        self._layers, self._terrains = layers, terrains
        self._lines, self._lakes = shapely.STRtree(layers.lines), shapely.STRtree(layers.lakes)
        self._courses: dict[int, _Course] = {}
        self._below: dict[int, Floats] = {}
        around = shapely.box(*track.min(axis=0) - _VOTE_REACH_M, *track.max(axis=0) + _VOTE_REACH_M)
        near = layers.lines[self._lines.query(around, predicate="intersects")]
        longest = near[np.argsort(-shapely.length(near), kind="stable")[:_VOTERS]]
        votes = [rise for line in longest if (rise := self._rise(line))]
        agreement = float(np.mean(votes)) if votes else -1.0
        self.usual_rise = int(np.sign(agreement)) if abs(agreement) >= _AGREEMENT else 0

    @property
    def followed(self) -> list[int]:
        """The lines that were looked at on the way of some spill."""
        return list(self._courses)

    def waters(self, point: Floats, line: int) -> Floats:
        """The waters downstream of a point: metres by class, and 1 for a lake.

        In an area `line` is -1. The values are empty if unknown.
        """
        inflow = shapely.Point(point)
        if line < 0:
            nearest = self._lines.query_nearest(inflow, max_distance=_AXIS_M)
            line = int(nearest[0]) if len(nearest) else -1
        if line < 0 or not self._course(line).has_direction:
            return np.full(LAKE + 1, np.nan)
        own = self._along(line, inflow)
        return own if own[LAKE] else own + self._after(line)

    def _along(self, line: int, entry: shapely.Point) -> Floats:
        course = self._course(line)
        from_m = course.line.project(entry)
        lake_m = course.in_lake_m[course.in_lake_m >= from_m]
        waters = np.zeros(LAKE + 1)
        waters[self._layers.classes[line]] = lake_m.min(initial=course.line.length) - from_m
        waters[LAKE] = len(lake_m) > 0
        return waters

    def _after(self, line: int) -> Floats:
        """The waters below the end of a line. A loop in the layer ends the way."""
        way: dict[int, Floats] = {}
        total = np.zeros(LAKE + 1)
        current: int | None = line
        while current is not None and current not in way:
            if current in self._below:
                total = self._below[current]
                break
            way[current], current = self._next(current)
        for passed, waters in reversed(way.items()):
            total = self._below[passed] = total + waters
        return total

    def _next(self, line: int) -> tuple[Floats, int | None]:
        """The waters along the line that takes this one up, and that line if the way goes on."""
        end = shapely.Point(self._course(line).line.coords[-1])
        if len(self._lakes.query(end, predicate="dwithin", distance=_MOUTH_M)):
            return STRAIGHT_INTO_LAKE, None
        onward = []
        for other in self._lines.query(end, predicate="dwithin", distance=_JOIN_M).tolist():
            course = self._course(other).line
            left_m = course.length - course.project(end)
            goes_on = self._course(other).has_direction and left_m > min(_JOIN_M, course.length / 2)
            if other != line and goes_on:
                onward.append((self._layers.classes[other], left_m, other))
        if not onward:
            return np.zeros(LAKE + 1), None
        largest = max(onward)[-1]
        waters = self._along(largest, end)
        return waters, None if waters[LAKE] else largest

    def _course(self, index: int) -> _Course:
        if index not in self._courses:
            line = self._layers.lines[index]
            rise = self._rise(line)
            self.unchecked += not rise
            rise = rise or self.usual_rise
            if rise > 0:
                line = line.reverse()
                self.turned += 1
            lakes = self._layers.lakes[self._lakes.query(line, predicate="intersects")]
            wet = shapely.points(shapely.get_coordinates(shapely.intersection(line, lakes)))
            in_lake_m = np.asarray(shapely.line_locate_point(line, wet))
            self._courses[index] = _Course(line, in_lake_m, rise != 0)
        return self._courses[index]

    def _rise(self, line: shapely.LineString) -> int:
        """1 for a line that is drawn uphill, -1 for downhill, and 0 if the terrain cannot tell."""
        along = np.linspace(0, 1, _HEIGHT_SAMPLES)
        points = shapely.get_coordinates(line.interpolate(along, normalized=True))
        heights = np.full(len(points), np.nan)
        for terrain in self._terrains:
            heights = np.where(np.isnan(heights), terrain.heights(points), heights)
        heights = heights[~np.isnan(heights)]
        half = len(heights) // 2
        # A line that strays from the valley floor is only ever too high: the lowest points count.
        rise_m = heights[-half:].min() - heights[:half].min() if half else 0.0
        return int(np.sign(rise_m)) if abs(rise_m) > _CLIMB_M else 0
