"""Which way the track runs, for sub-elements that give no bearing."""

from functools import cached_property

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.tables import Table

# In lengths of a sub-element: how far off a neighbour may be.
_REACH = 3.0
_LEAST_LENGTH_M = 100.0
# A step of this many usual spacings has left out a sub-element, or has gone to another line.
_JUMP = 1.5
_CANDIDATES = 6


class Neighbourhood:
    """The line's direction, as the neighbouring sub-elements show it.

    Each method gives a vector per row of the network, of no length where it cannot tell.
    """

    def __init__(self, network: Table, centres: Floats) -> None:
        self._centres = centres
        self._placed = np.flatnonzero(~np.isnan(centres[:, 0]))
        self._length_m = np.maximum(network.numbers("length_m"), _LEAST_LENGTH_M)
        self._line = pd.factorize(network.frame["line"], use_na_sentinel=False)[0]
        order = np.lexsort((network.numbers("km"), self._line))
        self._order = order[np.isin(order, self._placed)]

    def by_order(self) -> Floats:
        """The directions by km or else by the order of the rows, on lines that follow these."""
        start, stop = self._order[:-1], self._order[1:]
        kept = self._adjoin(start, stop) & ~self._shuffled[start]
        return self._along(start[kept], stop[kept])

    def by_shape(self) -> Floats:
        """The directions from one end of each run of neighbours to the other.

        They point the way that the order of the rows leans.
        """
        from scipy.sparse import coo_array, csgraph

        count = len(self._centres)
        start, stop = np.repeat(np.arange(count), _CANDIDATES), self._nearest.ravel()
        kept = self._adjoin(start, stop) & self._shuffled[start]
        start, stop = start[kept], stop[kept]
        links = coo_array((self._apart_m(start, stop), (start, stop)), shape=(count, count))
        tree = csgraph.minimum_spanning_tree(links.tocsr())
        run = csgraph.connected_components(tree, directed=False)[1]
        anywhere = np.unique(run, return_index=True)[1]
        away_m = csgraph.dijkstra(tree, directed=False, indices=anywhere, min_only=True)
        ends = pd.Series(away_m).groupby(run).idxmax().to_numpy(dtype=np.intp)
        along_m = csgraph.dijkstra(tree, directed=False, indices=ends, min_only=True)

        rank = np.zeros(count)
        rank[self._order] = np.arange(len(self._order))
        rank -= (np.bincount(run, rank) / np.bincount(run))[run]
        along_m = np.where(np.bincount(run, rank * along_m)[run] < 0, -along_m, along_m)
        one, other = tree.nonzero()
        rising = along_m[one] < along_m[other]
        return self._along(np.where(rising, one, other), np.where(rising, other, one))

    def to_nearest(self) -> Floats:
        towards = self._centres[self._nearest[:, 0]] - self._centres
        return np.where((self._spacing_m <= _REACH * self._length_m)[:, None], towards, 0.0)

    @cached_property
    def _nearest(self) -> Ints:
        """Each row's nearest other rows, and the row itself where there are no more."""
        from scipy.spatial import KDTree

        placed, points = self._placed, self._centres[self._placed]
        nearest = np.repeat(np.arange(len(self._centres))[:, None], _CANDIDATES, axis=1)
        if others := min(_CANDIDATES, len(placed) - 1):
            found = KDTree(points).query(points, k=list(range(2, others + 2)))[1]
            nearest[placed, :others] = placed[found]
        return nearest

    @cached_property
    def _spacing_m(self) -> Floats:
        return self._apart_m(np.arange(len(self._centres)), self._nearest[:, 0])

    @cached_property
    def _shuffled(self) -> Bools:
        """Whether at least half of the steps of each row's line are jumps."""
        start, stop = self._order[:-1], self._order[1:]
        line, lines = self._line[start], self._line.max() + 1
        steps = np.bincount(line, line == self._line[stop], lines)
        shuffled: Bools = 2 * np.bincount(line, self._adjoin(start, stop), lines) <= steps
        return shuffled[self._line]

    def _adjoin(self, start: Ints, stop: Ints) -> Bools:
        length_m = np.maximum(self._length_m[start], self._length_m[stop])
        usual_m = np.maximum.reduce([length_m, self._spacing_m[start], self._spacing_m[stop]])
        near = self._apart_m(start, stop) <= np.minimum(_JUMP * usual_m, _REACH * length_m)
        adjoin: Bools = near & (self._line[start] == self._line[stop])
        return adjoin

    def _apart_m(self, start: Ints, stop: Ints) -> Floats:
        return np.asarray(np.linalg.norm(self._centres[stop] - self._centres[start], axis=1))

    def _along(self, start: Ints, stop: Ints) -> Floats:
        vectors = np.zeros_like(self._centres)
        for end in (start, stop):
            np.add.at(vectors, end, self._centres[stop] - self._centres[start])
        return vectors
