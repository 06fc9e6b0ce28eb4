"""Heights of a terrain model, joined from its files and read block by block as they are needed."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely

from railrisk.core import coordinates
from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.resources import load_toml
from railrisk.files.rasters import Raster
from railrisk.prepare.tracing.heights import Heights

_BLOCK_CELLS = 128
_BLOCKS_KEPT = 2048
# In cells: how far the corners of a tile may lie off the grid of another.
_ALIGNED = 0.02


def terrains_of(rasters: Sequence[Raster]) -> list["Terrain"]:
    """Rasters whose cells lie on one grid are the tiles of one terrain."""
    groups: list[list[Raster]] = []
    for raster in rasters:
        group = next((group for group in groups if _on_one_grid(group[0], raster)), None)
        if group is None:
            groups.append(group := [])
        group.append(raster)
    return [Terrain(*group) for group in groups]


def _corners(raster: Raster, grid: Raster) -> Floats:
    """The raster's first and last corner, as column and row of `grid`."""
    own, other = (np.reshape(one.transform, (3, 3)) for one in (raster, grid))
    corners = own @ np.array([[0, raster.width], [0, raster.height], [1, 1]])
    return np.asarray(np.linalg.solve(other[:2, :2], corners[:2] - other[:2, 2:]).T)


def _on_one_grid(one: Raster, other: Raster) -> bool:
    corners = _corners(other, one)
    due = corners[0].round() + np.array([[0, 0], [other.width, other.height]])
    return one.crs == other.crs and bool(np.abs(corners - due).max() <= _ALIGNED)


class Terrain:
    """A grid of cells. A place on it is (column, row), with fractions, from the grid's corner.

    A raster much finer than the method's 25 m is averaged to about that: on it, every furrow would
    be a pit and end the spill. Where tiles overlap, the first that has a height counts.
    """

    def __init__(self, *rasters: Raster) -> None:
        self.tiles = [Heights(raster) for raster in rasters]
        self.label = ", ".join(dict.fromkeys(raster.label for raster in rasters))
        self.cells_read = 0
        self._crs = rasters[0].crs
        extents = np.array([_corners(r, rasters[0]) for r in rasters]).round().astype(np.intp)
        first = extents[:, 0].min(axis=0)
        self._extents = extents - first
        self._index = shapely.STRtree(shapely.box(*self._extents.reshape(-1, 4).T))
        affine = np.reshape(rasters[0].transform, (3, 3))
        self._steps = affine[:2, :2].T
        self._corner = affine[:2, 2] + first @ self._steps
        size = self._extents[:, 1].max(axis=0)
        self.raster_cell_m = np.linalg.norm(self.cell_vectors(size[None] / 2)[0], axis=1)
        wanted_m = load_toml("environment/tracing.toml")["cell_m"]
        self.merged = np.floor(wanted_m / self.raster_cell_m + 0.25).clip(1).astype(np.intp)
        self.cell_m = float((self.raster_cell_m * self.merged).max())
        self._steps = self._steps * self.merged[:, None]
        self._size = -(-size // self.merged)
        self._block = max(8, _BLOCK_CELLS // int(self.merged.max()))
        kept = min(_BLOCKS_KEPT, 128 * (_BLOCK_CELLS // self._block) ** 2)
        self._block_at = lru_cache(kept)(self._read_block)

    def stacked_tiles(self) -> list[Raster]:
        """The tiles that mostly lie under an earlier tile of their own folder or archive."""
        boxes, rasters = self._index.geometries, [tile.raster for tile in self.tiles]
        upper, lower = self._index.query(shapely.centroid(boxes), predicate="within")[::-1].tolist()
        pairs = ((rasters[a], rasters[b]) for a, b in zip(upper, lower, strict=True) if a < b)
        return list(dict.fromkeys(b for a, b in pairs if a.label == b.label and a.name != b.name))

    def places(self, points: Floats) -> Floats:
        """Converts points in LV95 to places on the grid."""
        x, y = points.T
        if self._crs != coordinates.LV95:
            x, y = coordinates.transform(x, y, coordinates.LV95, self._crs)
        places: Floats = (np.column_stack([x, y]) - self._corner) @ np.linalg.inv(self._steps)
        # Round coordinates lie on the borders of cells, and must not fall to either side by chance.
        return places.round(9)

    def points(self, places: Floats) -> Floats:
        """Converts places on the grid to points in LV95."""
        x, y = (self._corner + places @ self._steps).T
        if self._crs != coordinates.LV95:
            x, y = coordinates.transform(x, y, self._crs, coordinates.LV95)
        return np.column_stack([x, y])

    def cell_vectors(self, places: Floats) -> Floats:
        """The metres east and north of one step along a row, and down a column, at each place."""
        here = self.points(places)
        return np.stack([self.points(places + step) - here for step in np.eye(2)], axis=1)

    def covers(self, places: Floats) -> Bools:
        """Whether a tile lies there, with or without a height."""
        flat = places.reshape(-1, 2)
        near = np.flatnonzero(((flat >= 0) & (flat < self._size)).all(axis=1))
        inside = np.zeros(len(flat), dtype=np.bool_)
        middles = shapely.points(self._stored_cells(flat[near]) + 0.5)
        inside[near[self._index.query(middles)[0]]] = True
        return inside.reshape(places.shape[:-1])

    def surroundings(self, cells: Ints) -> Floats:
        """The 3 × 3 heights around cells of the grid, by row and column; empty where unknown."""
        heights = np.empty((len(cells), 3, 3))
        blocks, within = np.divmod(cells, self._block)
        keys = blocks[:, 0] * self._size[1] + blocks[:, 1]
        near = np.arange(3)
        for key in np.unique(keys).tolist():
            own = np.flatnonzero(keys == key)
            block = self._block_at(*blocks[own[0]].tolist())
            column, row = within[own].T[:, :, None, None]
            heights[own] = block[row + near[:, None], column + near]
        return heights

    def heights(self, points: Floats) -> Floats:
        """The stored heights at points in LV95, which are empty in voids and beyond the edge."""
        places = self.places(points)
        heights = np.full(len(points), np.nan)
        inside = np.flatnonzero(self.covers(places))
        cells = self._stored_cells(places[inside])
        blocks = (cells // _BLOCK_CELLS) @ np.array([self._size[1] * self.merged[1], 1])
        order = np.argsort(blocks, kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(blocks[order])) + 1):
            if len(own):
                first = cells[own].min(axis=0)
                column, row = (cells[own] - first).T
                heights[inside[own]] = self._stored(first, cells[own].max(axis=0) + 1)[0][
                    row, column
                ]
        return heights

    def _stored_cells(self, places: Floats) -> Ints:
        return np.asarray(np.floor((places * self.merged).round(6)), dtype=np.intp)

    def _stored(self, first: Ints, stop: Ints) -> tuple[Floats, Bools]:
        """The heights of a window of the files' own cells, and where a tile lies."""
        heights = np.full(tuple(stop - first)[::-1], np.nan)
        covered = np.zeros(heights.shape, dtype=np.bool_)
        for tile in sorted(self._index.query(shapely.box(*first + 0.25, *stop - 0.25)).tolist()):
            corner, end = self._extents[tile]
            span = np.array([np.maximum(first, corner), np.minimum(stop, end)])
            columns, rows = (span - corner).T.tolist()
            part = tuple(slice(*ends) for ends in (span - first).T[::-1])
            if (lacking := np.isnan(heights[part])).any():
                read = self.tiles[tile].read(tuple(rows), tuple(columns))
                np.copyto(heights[part], read, where=lacking)
                self.cells_read += read.size
            covered[part] = True
        return heights, covered

    def _read_block(self, column: int, row: int) -> Floats:
        """Reads the heights of a block, with a rim of one cell."""
        first = np.array([column, row]) * self._block - 1
        stop = first + self._block + 2
        if self.merged.max() == 1:
            return self._stored(first, stop)[0]
        margin = (self.merged + 1) // 2
        stored = self._stored(first * self.merged - margin, stop * self.merged + margin)
        return _averaged(*stored, self.merged, margin)


def _averaged(fine: Floats, covered: Bools, merged: Ints, margin: Ints) -> Floats:
    """The mean of each cell in which more than half of what the tiles cover has a height."""
    (across, down), (left, top) = merged.tolist(), margin.tolist()
    inner = np.s_[top:-top, left:-left]
    side = len(fine[inner]) // down

    def summed(values: np.ndarray) -> np.ndarray:
        rows = values[inner].reshape(side, down, -1).sum(axis=1)
        return np.asarray(rows.reshape(side, side, across).sum(axis=2))

    heights: Floats = summed(fine) / (across * down)
    if not np.isnan(heights).any():
        return heights
    known = ~np.isnan(fine)
    count = summed(known)
    usable = 2 * count > summed(covered)
    heights = np.full((side, side), np.nan)
    np.divide(summed(np.where(known, fine, 0.0)), count, out=heights, where=usable)
    for row, column in np.argwhere(usable & (count < across * down)).tolist():
        around = fine[row * down :, column * across :][: down + 2 * top, : across + 2 * left]
        heights[row, column] += _rise_to_middle(around, top, left)
    return heights


def _rise_to_middle(around: Floats, top: int, left: int) -> float:
    """The mean of a part of a cell lies off its middle, and would bend the slope at an edge.

    This is what a plane through the heights `around` the cell rises from there to the middle.
    """
    known = np.argwhere(~np.isnan(around))
    heights = around[known[:, 0], known[:, 1]]
    gradient = np.linalg.lstsq(known - known.mean(axis=0), heights - heights.mean())[0]
    own = around[top:-top, left:-left]
    off_middle = (np.array(own.shape) - 1) / 2 - np.argwhere(~np.isnan(own)).mean(axis=0)
    return float(gradient @ off_middle)
