"""Rectangles that were cut out of population data, as where a tile or map sheet is missing.

A lake or a forest is empty too, but its rim is ragged. A cut shows in people who live right up to
three or four straight sides.
"""

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.prepare.people.grids import HECTARE_M
from railrisk.prepare.people.rings import Patches

# A sheet of the national map 1:25,000 is 17.5 km wide.
_LEAST_SIDE_M, _LONGEST_SIDE_M = 700.0, 20_000.0
_MARGIN_M = 10_000.0
# A side is cut if so many of the squares along it have data, and a rectangle if three sides are.
# In the real hectares around Lausanne and Lenzburg, no empty land has more than 17 on all sides.
_LEAST_ON_A_SIDE, _LEAST_ON_ALL_SIDES, _LEAST_CUT_SIDES = 4, 24, 3


def missing_tiles(centres: Floats, cells: Patches) -> Floats:
    """The cut-out rectangles around the centres, each as west, south, east and north."""
    if not len(centres):
        return np.empty((0, 4))
    low, high = centres.min(axis=0) - _MARGIN_M, centres.max(axis=0) + _MARGIN_M
    near = ((cells.xy >= low) & (cells.xy <= high)).all(axis=1)
    if near.sum() < _LEAST_ON_ALL_SIDES:
        return np.empty((0, 4))
    step = max(HECTARE_M, float(np.median(cells.size[near].max(axis=1))))
    squares = (cells.xy[near] // step).astype(np.intp)
    origin = squares.min(axis=0)
    filled = _Filled(squares - origin)
    seeds = filled.empty_squares(max(2, round(_LEAST_SIDE_M / step)))
    boxes = filled.grown(seeds, round(_LONGEST_SIDE_M / step))
    along = np.array([filled.count(filled.beside(boxes, side)) for side in range(4)])
    cut = (along >= _LEAST_ON_A_SIDE).sum(axis=0) >= _LEAST_CUT_SIDES
    cut &= along.sum(axis=0) >= _LEAST_ON_ALL_SIDES
    tiles: Floats = (boxes[cut] + np.tile(origin, 2)) * step
    return tiles


class _Filled:
    """The squares of a raster that have data, as a summed-area table.

    A box is a row of west, south, east and north, in squares; east and north are exclusive.
    """

    def __init__(self, squares: Ints) -> None:
        self._shape = squares.max(axis=0) + 1
        sums = np.zeros(self._shape + 1, dtype=np.int32)
        sums[squares[:, 0] + 1, squares[:, 1] + 1] = 1
        self._sums = sums.cumsum(axis=0, out=sums).cumsum(axis=1, out=sums)

    def count(self, boxes: Ints) -> Ints:
        west, south, east, north = boxes.T
        sums = self._sums
        count: Ints = sums[east, north] - sums[west, north] - sums[east, south] + sums[west, south]
        return count

    def empty_squares(self, side: int) -> Ints:
        """Empty boxes of that side, spaced so that one fits in any hole half as large again."""
        starts = (np.arange(0, size - side + 1, side // 2) for size in self._shape)
        corners = np.stack(np.meshgrid(*starts), axis=-1).reshape(-1, 2)
        boxes = np.hstack([corners, corners + side])
        boxes = boxes[self.count(boxes) == 0]
        # Those at the rim of a hole are enough to find it.
        wider = (boxes + np.array([-1, -1, 1, 1]) * (side // 2)).clip(0, np.tile(self._shape, 2))
        at_rim: Ints = boxes[self.count(wider) >= _LEAST_ON_A_SIDE]
        return at_rim

    def beside(self, boxes: Ints, side: int) -> Ints:
        """The row of squares along one side of each box. It has no width at the raster's edge."""
        strips = boxes.copy()
        strips[:, (side + 2) % 4] = boxes[:, side]
        strips[:, side] = (boxes[:, side] + (1 if side > 1 else -1)).clip(0, self._shape[side % 2])
        return strips

    def grown(self, boxes: Ints, longest: int) -> Ints:
        """The boxes, widened on all sides in turn while they stay empty, up to `longest`."""
        done = [boxes[:0]]
        while len(boxes):
            before = boxes.copy()
            for side in range(4):
                strips = self.beside(boxes, side)
                boxes[:, side] = np.where(self.count(strips), boxes[:, side], strips[:, side])
            stuck = (boxes == before).all(axis=1)
            done.append(boxes[stuck])
            boxes = boxes[~stuck & ((boxes[:, 2:] - boxes[:, :2]).max(axis=1) <= longest)]
        return np.unique(np.concatenate(done), axis=0)
