"""Lines to draw, made from a network that has only the centres of its sub-elements."""

from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.cache import BoundedCache
from railrisk.core.coordinates import to_lon_lat
from railrisk.files.layers import Geometries
from railrisk.screening.segments import Segments
from railrisk.tables import Table

Path = list[list[float]]

SIMPLIFY_M = 25
# Centres further apart than this many lengths of a sub-element are not joined.
GAP_IN_LENGTHS = 3
_geometries: BoundedCache["NetworkGeometry"] = BoundedCache(size=400_000)


def network_geometry(network: Table) -> "NetworkGeometry":
    return _geometries.get(network.digest, lambda: NetworkGeometry(network), len(network))


def lon_lat_path(points: Floats) -> Path:
    """LV95 points for a map, rounded to about a metre."""
    path: Path = np.column_stack(to_lon_lat(points[:, 0], points[:, 1])).round(5).tolist()
    return path


class NetworkGeometry:
    """The network's lines in LV95.

    Segments are known by their position in the table of segments.
    """

    def __init__(self, network: Table) -> None:
        self.segments = Segments(network)
        centres = network.frame[["x", "y"]].to_numpy()
        placed = np.flatnonzero(~np.isnan(centres[:, 0]))
        self.unplaced = len(network) - len(placed)
        self.rows: Ints = placed[self._order_along_segments(network.frame.iloc[placed], placed)]
        self.centres: Floats = centres[self.rows]
        self._segment = self.segments.of_row[self.rows]
        length = network.numbers("length_m")[self.rows]
        step = np.diff(self.centres, axis=0)
        near = np.hypot(*step.T) <= GAP_IN_LENGTHS * np.maximum(length[1:], length[:-1])
        joined = near & (np.diff(self._segment) == 0)
        self._piece = np.concatenate([[0], np.cumsum(~joined)])[: len(self.rows)]
        half = self._directions(step, joined, near) * length[:, None] / 2
        self.starts: Floats = self.centres - half
        self.ends: Floats = self.centres + half

    def __bool__(self) -> bool:
        return len(self.rows) > 0

    def pieces(self) -> tuple[Ints, Geometries]:
        """Each unbroken piece's segment, and its line through every centre."""
        first = np.diff(self._piece, prepend=-1) > 0
        last = np.roll(first, -1)
        points = np.stack([self.starts, self.centres, self.ends], axis=1)
        kept = np.column_stack([first, np.ones_like(first), last])
        lines = shapely.linestrings(points[kept], indices=np.repeat(self._piece, kept.sum(axis=1)))
        return self._segment[first], np.asarray(lines)

    @cached_property
    def lines(self) -> list[tuple[int, Floats]]:
        """Each unbroken piece of a segment, as it is drawn."""
        if not self:
            return []
        segments, lines = self.pieces()
        corners, piece = shapely.get_coordinates(self._as_drawn(lines), return_index=True)
        pieces = np.split(corners, np.flatnonzero(np.diff(piece)) + 1)
        return list(zip(segments.tolist(), pieces, strict=True))

    @cached_property
    def paths(self) -> list[tuple[int, Path]]:
        """`lines` in longitude and latitude."""
        if not self:
            return []
        corners = iter(lon_lat_path(np.concatenate([line for _, line in self.lines])))
        return [(segment, [next(corners) for _ in line]) for segment, line in self.lines]

    @cached_property
    def corner_counts(self) -> tuple[Ints, Ints]:
        """The segment of each of `lines`, and the number of its corners."""
        counts = [(segment, len(line)) for segment, line in self.lines]
        segments, corners = np.array(counts, dtype=np.int64).reshape(-1, 2).T
        return segments, corners

    def of_segment(self, segment: str) -> Ints:
        """A segment's positions in `rows`, `centres`, `starts` and `ends`."""
        return np.flatnonzero(self._segment == self.segments.position(segment))

    def segments_nearest(self, point: Floats, subelements: int) -> Bools:
        """Marks the segments of so many sub-elements, the nearest to a point."""
        nearest = np.argsort(np.hypot(*(self.centres - point).T))[:subelements]
        return np.isin(np.arange(len(self.segments)), self._segment[nearest])

    def _as_drawn(self, lines: Geometries) -> Geometries:
        return shapely.simplify(lines, SIMPLIFY_M)

    def _order_along_segments(self, frame: pd.DataFrame, rows: Ints) -> Ints:
        """The order in each segment: by km where it has them all, else along its longer side."""
        segment = self.segments.of_row[rows]
        grouped = frame[["x", "y", "km"]].groupby(segment)
        span = grouped.transform("max") - grouped.transform("min")
        has_km = frame["km"].notna().groupby(segment).transform("all") & (span["km"] > 0)
        along = frame["km"].where(has_km, frame["x"].where(span["x"] >= span["y"], frame["y"]))
        return np.lexsort((along.to_numpy(), segment))

    def _directions(self, step: Floats, joined: Floats, near: Floats) -> Floats:
        """Each sub-element's direction, from its neighbours in the segment.

        A lone sub-element takes it from any close neighbour.
        """
        direction = np.zeros_like(self.centres)
        for usable in (joined, near):
            total = np.zeros_like(self.centres)
            total[1:] += step * usable[:, None]
            total[:-1] += step * usable[:, None]
            direction = np.where(direction.any(axis=1, keepdims=True), direction, total)
        direction[~direction.any(axis=1)] = (1, 0)
        unit: Floats = direction / np.hypot(*direction.T)[:, None]
        return unit
