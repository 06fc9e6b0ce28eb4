"""Cross-sections: the short pieces of road that have a track beside them."""

from dataclasses import dataclass, fields

import numpy as np
import shapely
from scipy.spatial import KDTree

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.files.nearby import Corridor
from railrisk.prepare.lines.tracks import dot
from railrisk.prepare.sites.roads import Roads
from railrisk.prepare.sites.track import PIECE_M, OpenTrack, Pieces, cut

STEP_M = 5.0
_PIECES_AT_ONCE = 50_000
_CHORD_M = 50.0
# Below this, a road that meets the track's line runs beside it: one of the lines is drawn badly,
# or the road stays close for hundreds of metres.
_LEAST_CROSSING_ANGLE = np.radians(10)


@dataclass(frozen=True, eq=False)
class CrossSections:
    """For a piece of road and one of its sides, the nearest track that runs along it there.

    `road` is the row of the roads, and `number` counts the pieces along a road without a break.
    `track` is the piece of track, which lies to the left of the road if `track_on_left`.
    `near_m` and `far_m` are the distances between the centre lines at the two ends of the piece.
    `fastest_kmh` is the highest speed on any track on that side; infinite where one is not known.
    The piece is `askew` if its angle to every track on that side is wide enough for a crossing.
    """

    pieces: Pieces
    road: Ints
    number: Ints
    track_on_left: Bools
    track: Ints
    near_m: Floats
    far_m: Floats
    fastest_kmh: Floats
    askew: Bools

    def __len__(self) -> int:
        return len(self.road)

    def __getitem__(self, rows: Bools | Ints) -> "CrossSections":
        return CrossSections(*(getattr(self, field.name)[rows] for field in fields(self)))


def cross(first: Floats, second: Floats) -> Floats:
    """The cross product, which is positive where the second vector points left of the first."""
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def find_cross_sections(
    roads: Roads, track: OpenTrack, reach_m: float, angle_deg: float
) -> CrossSections:
    """The cross-sections from road to track, by side of the road and then along the roads."""
    pieces, road, number = _road_pieces(roads, track, reach_m)
    tree, found = KDTree(track.pieces.middle, balanced_tree=False), []
    for first in range(0, max(len(pieces), 1), _PIECES_AT_ONCE):
        rows = np.arange(first, min(first + _PIECES_AT_ONCE, len(pieces)))
        at, *values = _nearest_tracks(pieces[rows], track, tree, reach_m, np.radians(angle_deg))
        found.append((rows[at], *values))
    at, on_left, beside, distance_m, fastest, askew = map(np.concatenate, zip(*found, strict=True))
    towards = track.pieces[beside].nearest_to(pieces.middle[at]) - pieces.middle[at]
    slant = np.abs(dot(pieces.tangent[at], towards)) / np.maximum(distance_m, 1e-9)
    slant_m = slant * pieces.length[at] / 2
    cross_sections = CrossSections(
        pieces[at],
        road[at],
        number[at],
        on_left,
        beside,
        np.maximum(distance_m - slant_m, 0),
        distance_m + slant_m,
        fastest,
        askew,
    )
    return cross_sections[np.argsort(on_left, kind="stable")]


def _road_pieces(roads: Roads, track: OpenTrack, reach_m: float) -> tuple[Pieces, Ints, Ints]:
    """The pieces of road that may be in reach, with the row of each one's road and its number."""
    rows = np.flatnonzero(~_bridges_over(roads, track))
    parts, owner = shapely.get_parts(roads.lines[rows], return_index=True)
    xy, part = shapely.get_coordinates(parts, return_index=True)
    corridor = Corridor(track.pieces.middle, reach_m + PIECE_M / 2)

    def in_reach(start: Floats, end: Floats) -> Bools:
        return corridor.may_touch(np.minimum(start, end), np.maximum(start, end))

    chords = np.flatnonzero((part[:-1] == part[1:]) & in_reach(xy[:-1], xy[1:]))
    # In two steps, so that a long chord is cut finely only where it is near.
    coarse, chord, _ = cut(xy[chords], xy[chords + 1], _CHORD_M)
    start, end = coarse.point(-coarse.length / 2), coarse.point(coarse.length / 2)
    near = np.flatnonzero(in_reach(start, end))
    pieces, of_coarse, _ = cut(start[near], end[near], STEP_M)
    part = part[chords][chord][near][of_coarse]
    gap_m = np.hypot(
        *(pieces.point(-pieces.length / 2)[1:] - pieces.point(pieces.length / 2)[:-1]).T
    )
    broken = np.append(False, (gap_m > 1e-3) | (np.diff(part) != 0))[: len(part)]
    return pieces, rows[owner[part]], np.arange(len(part)) + np.cumsum(broken)


def _bridges_over(roads: Roads, track: OpenTrack) -> Bools:
    """Road bridges that cross the line, at whatever angle."""
    bridges, over = np.flatnonzero(roads.facts["bridge"]), np.zeros(len(roads.lines), np.bool_)
    if len(bridges):
        middles = shapely.get_coordinates(shapely.segmentize(roads.lines[bridges], PIECE_M))
        line = track.pieces
        line = line[Corridor(middles, 2 * PIECE_M).may_touch(line.middle, line.middle)]
        ends = np.stack([line.point(-line.length / 2), line.point(line.length / 2)], axis=1)
        tree = shapely.STRtree(np.asarray(shapely.linestrings(ends)))
        over[bridges[tree.query(roads.lines[bridges], "intersects")[0]]] = True
    return over


def _nearest_tracks(
    road: Pieces, track: OpenTrack, tree: KDTree, reach_m: float, angle: float
) -> tuple[Ints, Bools, Ints, Floats, Floats, Bools]:
    """The nearest track for each piece of road and side.

    The arrays are piece of road, side, piece of track, distance, highest speed, and whether it is
    askew.
    """
    pairs = KDTree(road.middle, balanced_tree=False, compact_nodes=False).sparse_distance_matrix(
        tree, reach_m + PIECE_M / 2, output_type="ndarray"
    )
    at, beside = pairs["i"].astype(np.intp), pairs["j"].astype(np.intp)
    along_track = track.pieces.tangent.take(beside, axis=0)
    keep = np.abs(dot(road.tangent.take(at, axis=0), along_track)) >= np.cos(angle) - 1e-9
    at, beside, along_track = at[keep], beside[keep], along_track[keep]
    offset = road.middle.take(at, axis=0) - track.pieces.middle.take(beside, axis=0)
    along_m, across_m = dot(along_track, offset), cross(along_track, offset)
    beyond_m = np.maximum(np.abs(along_m) - track.pieces.length[beside] / 2, 0)
    distance_m = np.hypot(across_m, beyond_m)
    # Outside a bend, a wedge of ground is abreast of neither piece. Beyond an end, nothing counts.
    begins, ends = (track.facts[name].to_numpy()[beside] for name in ("begins", "ends"))
    wedge_m = np.abs(across_m) * np.tan(angle) * ~np.where(along_m < 0, begins, ends)
    keep = (beyond_m <= wedge_m + 1e-6) & (distance_m <= reach_m + 1e-6)
    at, beside, distance_m = at[keep], beside[keep], distance_m[keep]
    cosine = dot(road.tangent.take(at, axis=0), along_track[keep])
    place = 2 * at + ((across_m[keep] < 0) == (cosine > 0))

    least_m, fastest = np.full(2 * len(road), np.inf), np.zeros(2 * len(road))
    np.minimum.at(least_m, place, distance_m)
    speeds = np.nan_to_num(track.facts["speed"].to_numpy()[beside], nan=np.inf)
    # A piece further along the same track is not beside the road.
    abreast = (beyond_m[keep] == 0) | (distance_m == least_m[place])
    np.maximum.at(fastest, place[abreast], speeds[abreast])
    nearest, is_least = np.full(2 * len(road), -1), distance_m == least_m[place]
    nearest[place[is_least]] = beside[is_least]
    found = np.flatnonzero(nearest >= 0)
    askew = np.ones(2 * len(road), np.bool_)
    askew[place[abreast & (np.abs(cosine) > np.cos(_LEAST_CROSSING_ANGLE) + 1e-9)]] = False
    return found // 2, found % 2 == 1, nearest[found], least_m[found], fastest[found], askew[found]
