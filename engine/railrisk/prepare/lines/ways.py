"""The shortest ways along uncut tracks, between places on them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from railrisk.core.arrays import Floats, Ints
from railrisk.prepare.lines.cutting import JOINING_M
from railrisk.prepare.lines.tracks import Track

# So that a way keeps to its track, where another beside it is about as long.
_CHANGE_OF_TRACK_M = 5.0
# Tracks this near to an operating point are connected there, even if they are not drawn so. Such
# a connection counts as longer, so that a way prefers those that are drawn.
_STATION_M, _NOT_DRAWN_M = 100.0, 200.0
# Tracks are searched in parts of this many vertices, which is much quicker than whole.
_PART = 16
_MOST_CELLS = 5_000_000


class Leg(NamedTuple):
    """A part of one track, between two measures in the direction of travel."""

    track: int
    start: float
    stop: float


@dataclass(frozen=True, eq=False)
class Ways:
    """A graph whose nodes are the junctions of the tracks, and the places beside given points.

    `stops` has a row for each track that passes near a point: point, node and away_m.
    """

    track: Ints
    measure: Floats
    graph: csr_array
    stops: pd.DataFrame

    @classmethod
    def along(cls, tracks: list[Track], points: Floats, within_m: float) -> "Ways":
        ends = np.array([track.xy[side] for track in tracks for side in (0, -1)])
        reach = np.repeat([JOINING_M, within_m], [len(ends), len(points)])
        near = _places_near(tracks, np.concatenate([ends, points]), reach)
        own = pd.DataFrame({"track": np.arange(len(ends)) // 2})
        own["measure"] = [measure for track in tracks for measure in (0.0, track.length)]
        nodes = pd.concat([own, near[["track", "measure"]]], ignore_index=True)
        near["node"] = np.arange(len(own), len(nodes))
        stops = near[near["point"] >= len(ends)]
        # Each end is a node itself. At an operating point, the nearest track stands for it.
        hub = stops.groupby("point")["node"].transform("first")
        in_station = stops.assign(point=hub)[
            (stops["away_m"] <= _STATION_M) & (stops["node"] != hub)
        ]
        in_station["away_m"] += _NOT_DRAWN_M
        joins = pd.concat([near[near["point"] < len(ends)], in_station])
        order = nodes.sort_values(["track", "measure"]).index.to_numpy()
        track, measure = nodes["track"].to_numpy(), nodes["measure"].to_numpy()
        onward = np.flatnonzero(np.diff(track[order]) == 0)
        first = np.append(order[onward], joins["point"])
        second = np.append(order[onward + 1], joins["node"])
        # An edge of no length would count as none.
        metres = np.append(
            np.diff(measure[order])[onward] + 1e-6, joins["away_m"] + _CHANGE_OF_TRACK_M
        )
        one_way = csr_array((metres, (first, second)), shape=(len(nodes),) * 2)
        stops = stops.assign(point=stops["point"] - len(ends))[["point", "node", "away_m"]]
        return cls(track, measure, csr_array(one_way.maximum(one_way.T)), stops)

    def between(self, nodes: Ints, limit_m: float) -> Floats:
        """The metres from each of the nodes to each; infinite beyond the limit."""
        parts = (dijkstra(self.graph, indices=some, limit=limit_m) for some in self._batches(nodes))
        return np.concatenate([metres[:, nodes] for metres in parts])

    def routes(self, starts: Ints, ends: Ints, limit_m: float) -> Iterator[list[Leg]]:
        """The shortest way from each start to its end."""
        trees = (
            tree
            for some in self._batches(starts)
            for tree in dijkstra(self.graph, indices=some, limit=limit_m, return_predecessors=True)[
                1
            ]
        )
        return map(self._legs, trees, ends.tolist())

    def _batches(self, nodes: Ints) -> Iterator[Ints]:
        """The nodes in batches that fit in memory.

        A search fills a row as long as the graph for each node that it starts from.
        """
        size = max(1, _MOST_CELLS // len(self.track))
        return (nodes[first : first + size] for first in range(0, len(nodes), size))

    def _legs(self, tree: NDArray[np.int32], end: int) -> list[Leg]:
        """The way from the root of a tree of predecessors to a node."""
        nodes = [end]
        while (before := tree.item(nodes[-1])) >= 0:
            nodes.append(before)
        legs: list[Leg] = []
        for first, second in pairwise(reversed(nodes)):
            track = self.track.item(first)
            leg = Leg(track, self.measure.item(first), self.measure.item(second))
            # A ring joins itself, by an edge that is shorter than the track between its ends.
            if track != self.track[second] or self._is_shortcut(first, second):
                continue
            if legs and legs[-1].track == track and legs[-1].stop == leg.start:
                leg = leg._replace(start=legs.pop().start)
            legs.append(leg)
        return legs

    def _is_shortcut(self, first: int, second: int) -> bool:
        along = abs(self.measure.item(first) - self.measure.item(second))
        row = slice(self.graph.indptr[first], self.graph.indptr[first + 1])
        return bool(along > self.graph.data[row][self.graph.indices[row] == second][0] + 1)


def _places_near(tracks: list[Track], xy: Floats, within_m: Floats) -> pd.DataFrame:
    """For each point, the nearest place of each track within its reach."""
    starts = [(i, at) for i, t in enumerate(tracks) for at in range(0, len(t.xy) - 1, _PART)]
    vertices = [tracks[index].xy[at : at + _PART + 1] for index, at in starts]
    owners = np.repeat(np.arange(len(starts)), [len(part) for part in vertices])
    parts = np.asarray(shapely.linestrings(np.concatenate(vertices), indices=owners))
    points = np.asarray(shapely.points(xy))
    point, part = shapely.STRtree(parts).query(points, "dwithin", within_m)
    before = np.array([tracks[index].measures[at] for index, at in starts])
    near = pd.DataFrame(
        {
            "point": point,
            "track": np.array([index for index, _ in starts])[part],
            "measure": before[part] + shapely.line_locate_point(parts[part], points[point]),
            "away_m": shapely.distance(parts[part], points[point]),
        }
    )
    nearest = near.sort_values(["point", "away_m", "track"]).drop_duplicates(["point", "track"])
    return nearest.reset_index(drop=True)
