"""Finds where a track runs beside another, which then stands for both (P 3.2)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.prepare.lines.tracks import Track, dot

STEP_M = 20.0
# Where a track hovers about the limit, this many samples do not make a line of their own.
SLIVER_SAMPLES = 2
_MOST_SQUARES_A_SIDE = 3000


@dataclass(frozen=True, eq=False)
class Samples:
    """The middles of equal steps along every track, track after track."""

    first: Ints
    track: Ints
    measure: Floats
    step: Floats
    xy: Floats
    tangent: Floats

    @classmethod
    def along(cls, tracks: list[Track]) -> "Samples":
        lengths = np.array([track.length for track in tracks])
        counts = np.ceil(lengths / STEP_M).astype(np.intp)
        steps = lengths / counts
        measures = [(np.arange(n) + 0.5) * step for n, step in zip(counts, steps, strict=True)]
        each = list(zip(tracks, measures, strict=True))
        return cls(
            first=np.append(0, np.cumsum(counts)),
            track=np.repeat(np.arange(len(tracks)), counts),
            measure=np.concatenate(measures),
            step=np.repeat(steps, counts),
            xy=np.concatenate([track.points(at) for track, at in each]),
            tangent=np.concatenate([track.tangents(at) for track, at in each]),
        )

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.xy)

    def of_track(self, track: int) -> slice:
        return slice(self.first[track], self.first[track + 1])


def find_hosts(samples: Samples, distance_m: float, angle_deg: float) -> Ints:
    """For each sample, the sample that stands for it: itself, or one of an earlier track."""
    hosts = np.arange(len(samples.track))
    kept, opens, closes = (np.zeros(len(hosts), dtype=bool) for _ in range(3))
    square, around = _squares(samples.xy, distance_m + STEP_M)
    near_kept = np.zeros(square.max() + around.max() + 1, dtype=bool)
    for track in range(len(samples.first) - 1):
        own = samples.of_track(track)
        # Most of a track runs alone, and needs no search.
        close = np.flatnonzero(near_kept[square[own]]) + own.start
        sample, host = pairs_within(samples.xy[close], samples.tree, distance_m + STEP_M)
        sample, host = close[sample[kept[host]]], host[kept[host]]
        away = samples.xy[sample] - samples.xy[host]
        along, half = dot(away, samples.tangent[host]), samples.step[host] / 2
        alignment = np.abs(dot(samples.tangent[sample], samples.tangent[host]))
        parallel = np.flatnonzero(alignment >= np.cos(np.radians(angle_deg)))
        nearest = parallel[least_per_group(sample[parallel], dot(away, away)[parallel])]
        beyond_end = (opens[host] & (along < -half)) | (closes[host] & (along > half))
        beside = (across(away, samples.tangent[host]) < distance_m) & (np.abs(along) < 2 * STEP_M)
        merged = nearest[(beside & ~beyond_end)[nearest]]
        hosts[sample[merged]] = host[merged]
        kept[own] = hosts[own] == np.arange(own.start, own.stop)
        for start, stop in true_runs(kept[own]) + own.start:
            if stop - start <= SLIVER_SAMPLES and start > own.start and stop < own.stop:
                hosts[start:stop], kept[start:stop] = hosts[start - 1], False
            else:
                opens[start] = closes[stop - 1] = True
        near_kept[square[own][kept[own], None] + around] = True
    return hosts


def _squares(xy: Floats, least_side_m: float) -> tuple[Ints, Ints]:
    """The number of each point's square in a grid, and the steps to the nine squares around it."""
    side = max(least_side_m, np.ptp(xy[:, 0]) / _MOST_SQUARES_A_SIDE)
    side = max(side, np.ptp(xy[:, 1]) / _MOST_SQUARES_A_SIDE)
    column, row = (((axis - axis.min()) / side).astype(np.intp) + 1 for axis in xy.T)
    rows, steps = row.max() + 2, np.arange(-1, 2)
    return column * rows + row, (steps[:, None] * rows + steps).ravel()


def pairs_within(xy: Floats, tree: KDTree, distance_m: float) -> tuple[Ints, Ints]:
    """The pairs of points within the distance, as indices into `xy` and into the tree."""
    pairs = KDTree(xy).sparse_distance_matrix(tree, distance_m, output_type="ndarray")
    return pairs["i"], pairs["j"]


def least_per_group(groups: Ints, values: Floats) -> Ints:
    """The position of each group's least value."""
    order = np.lexsort((values, groups))
    return order[np.unique(groups[order], return_index=True)[1]]


def across(vectors: Floats, tangents: Floats) -> Floats:
    return np.abs(vectors[:, 0] * tangents[:, 1] - vectors[:, 1] * tangents[:, 0])


def true_runs(flags: Bools) -> Ints:
    """Start and stop of each run.

    >>> true_runs(np.array([True, True, False, True])).tolist()
    [[0, 2], [3, 4]]
    """
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
