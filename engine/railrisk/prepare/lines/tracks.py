"""Joins the features of a line layer into long, smooth tracks."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import combinations, count

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from railrisk.core.arrays import Floats, Ints

SAME_POINT_M = 2.0
# Directions are taken over this length, so that one crooked vertex does not decide.
HEADING_BASE_M = 20.0
# A track runs on through a junction only if nearly straight, and never round a hairpin.
JUNCTION_TURN_DEG, BEND_TURN_DEG = 45.0, 120.0


@dataclass(frozen=True, eq=False)
class Piece:
    """One line of the layer. Where it has kilometres, it is drawn the way they rise.

    A `minor` one is a yard track without a number, which must not stand for a main track.
    """

    xy: Floats
    row: int
    line: str = ""
    km_from: float = np.nan
    km_to: float = np.nan
    minor: bool = False

    @property
    def has_km(self) -> bool:
        return not np.isnan(self.km_from)


@dataclass(frozen=True, eq=False)
class Track:
    """Pieces end to end. A measure is a distance along the track, in metres.

    An `interpolated` one has its line and km from the operating points.
    """

    xy: Floats
    measures: Floats
    piece_bounds: Floats
    piece_rows: Ints
    piece_km: Floats
    line: str
    numbered: bool
    km_given: bool
    minor: bool = False
    interpolated: bool = False

    @property
    def length(self) -> float:
        return float(self.measures[-1])

    def points(self, measures: Floats) -> Floats:
        return interpolate(self.xy, self.measures, measures)

    def tangents(self, measures: Floats, base: Floats | float = HEADING_BASE_M) -> Floats:
        return unit(self.points(measures + base / 2) - self.points(measures - base / 2))

    def rows(self, measures: Floats) -> Ints:
        """The layer's row that each place was drawn in."""
        return self.piece_rows[self._pieces(measures)]

    def km(self, measures: Floats) -> Floats:
        pieces = self._pieces(measures)
        share = (measures - self.piece_bounds[pieces]) / np.diff(self.piece_bounds)[pieces]
        first, last = self.piece_km[pieces].T
        return np.asarray(first + share * (last - first))

    def parts(self, start: float, stop: float) -> Iterator[tuple[Piece, float, float]]:
        """The pieces on the way from one measure to another, each with its own two measures."""
        low, high, way = min(start, stop), max(start, stop), 1 if start < stop else -1
        inner = self.piece_bounds[
            (self.piece_bounds > low + 1e-3) & (self.piece_bounds < high - 1e-3)
        ]
        bounds = np.concatenate([[low], inner, [high]])
        ends, kms = self.points(bounds), self.km(bounds).tolist()
        rows = self.rows((bounds[:-1] + bounds[1:]) / 2).tolist()
        vertex = np.searchsorted(self.measures, bounds)
        for i in range(len(rows))[::way]:
            xy = np.concatenate([ends[[i]], self.xy[vertex[i] : vertex[i + 1]], ends[[i + 1]]])
            first, last = (i, i + 1)[::way]
            piece = Piece(xy[::way], rows[i], self.line, kms[first], kms[last])
            yield piece, bounds.item(first), bounds.item(last)

    def _pieces(self, measures: Floats) -> Ints:
        return np.searchsorted(self.piece_bounds[1:-1], measures, side="right")


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9))


def dot(first: Floats, second: Floats) -> Floats:
    # Written out, since a sum along an axis of two is slow.
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1]


def vertex_measures(xy: Floats) -> Floats:
    squares, measures = (xy[1:] - xy[:-1]) ** 2, np.zeros(len(xy))
    np.sqrt(squares[:, 0] + squares[:, 1]).cumsum(out=measures[1:])
    return measures


def join_pieces(pieces: list[Piece]) -> list[Track]:
    """The tracks, `ranked`. Those without a number are called U1, U2 and so on."""
    if not pieces:
        return []
    lengths = np.array([vertex_measures(piece.xy)[-1] for piece in pieces])
    unnamed = []
    for chain in chains_of(len(pieces), _partners(pieces)):
        if sum(lengths[index] * (1 if forward else -1) for index, forward in chain) < 0:
            chain = [(index, not forward) for index, forward in reversed(chain)]
        turned = [
            pieces[i] if way else replace(pieces[i], xy=pieces[i].xy[::-1]) for i, way in chain
        ]
        unnamed.append(end_to_end(turned, turned[0].line))
    taken = {piece.line for piece in pieces}
    free_names = (f"U{number}" for number in count(1) if f"U{number}" not in taken)
    km_reached: dict[str, float] = defaultdict(float)
    tracks = []
    for track in ranked(unnamed):
        line, km = track.line or next(free_names), track.piece_km
        if not track.km_given:
            bounds = km_reached[line] + track.piece_bounds / 1000
            km = np.column_stack([bounds[:-1], bounds[1:]])
        km_reached[line] = max(km_reached[line], km.max())
        tracks.append(replace(track, line=line, piece_km=km))
    return tracks


def ranked(tracks: list[Track], first: Collection[str] = ()) -> list[Track]:
    """The tracks in the order in which they stand in for parallel ones.

    The lines named `first` lead, then the other numbered ones. Among them the longest line leads,
    so that a main line keeps its kilometres.
    """
    line_lengths: dict[str, float] = defaultdict(float)
    for track in tracks:
        line_lengths[track.line] += track.length

    def rank(track: Track) -> tuple[bool, int, bool, str, int, float]:
        line = track.line if track.numbered else ""
        whole = round(line_lengths[line]) if line else 0
        return line not in first, -whole, track.minor, line, -round(track.length), track.xy.sum()

    return sorted(tracks, key=rank)


def end_to_end(pieces: list[Piece], line: str) -> Track:
    """One track of pieces that are in order, and drawn in its direction."""
    xy = np.concatenate([piece.xy for piece in pieces])
    measures = vertex_measures(xy)
    bounds = np.append(0.0, measures[np.cumsum([len(piece.xy) for piece in pieces]) - 1])
    km = np.array([(piece.km_from, piece.km_to) for piece in pieces])
    rows, first = np.array([piece.row for piece in pieces]), pieces[0]
    return Track(xy, measures, bounds, rows, km, line, bool(line), first.has_km, first.minor)


def _partners(pieces: list[Piece]) -> dict[int, int]:
    """Which end continues in which. Piece i starts at end 2i and stops at end 2i + 1."""
    ends = np.array([piece.xy[side] for piece in pieces for side in (0, -1)])
    inward = unit(np.array([_ahead(piece.xy[::way]) for piece in pieces for way in (1, -1)]) - ends)
    near = KDTree(ends).query_pairs(SAME_POINT_M, output_type="ndarray")
    touching = coo_array((np.ones(len(near)), (near[:, 0], near[:, 1])), shape=(len(ends),) * 2)
    meeting = defaultdict(list)
    for end, node in enumerate(connected_components(touching, directed=False)[1]):
        piece = pieces[end // 2]
        meeting[node, piece.line, piece.minor, piece.has_km].append(end)
    partners: dict[int, int] = {}
    for (*_, has_km), group in meeting.items():
        limit = np.cos(np.radians(BEND_TURN_DEG if len(group) == 2 else JUNCTION_TURN_DEG))
        pairs = [(-float(inward[a] @ inward[b]), a, b) for a, b in combinations(group, 2)]
        for straightness, a, b in sorted(pairs, reverse=True):
            km_would_turn = has_km and a % 2 == b % 2
            if straightness >= limit and not (km_would_turn or a in partners or b in partners):
                partners[a], partners[b] = b, a
    return partners


def chains_of(size: int, partners: dict[int, int]) -> Iterator[list[tuple[int, bool]]]:
    """Lists of (piece, whether it is passed forwards). What has no loose end is a ring."""
    used: set[int] = set()
    loose_ends = [end for end in range(2 * size) if end not in partners]
    for start in (*loose_ends, *range(0, 2 * size, 2)):
        chain = []
        end: int | None = start
        while end is not None and end // 2 not in used:
            used.add(end // 2)
            chain.append((end // 2, end % 2 == 0))
            end = partners.get(end ^ 1)
        if chain:
            yield chain


def _ahead(xy: Floats) -> tuple[float, float]:
    """The point that gives a line's direction at its start."""
    (x, y), left = xy[0].tolist(), HEADING_BASE_M
    for vertex in xy[1:]:
        next_x, next_y = vertex.tolist()
        step = math.hypot(next_x - x, next_y - y)
        if step >= left:
            return x + (next_x - x) * left / step, y + (next_y - y) * left / step
        x, y, left = next_x, next_y, left - step
    return x, y


def interpolate(xy: Floats, at_vertices: Floats, measures: Floats) -> Floats:
    return np.column_stack([np.interp(measures, at_vertices, xy[:, axis]) for axis in (0, 1)])
