"""The terrain tiles along the track, found with the federal STAC API."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from railrisk.core.coordinates import to_lon_lat
from railrisk.download.cache import Cache, Cached
from railrisk.download.catalogue import DataSet
from railrisk.download.checks import check_file, json_with
from railrisk.download.stac import Asset, assets_of
from railrisk.files import FileSource, read_layer
from railrisk.files.layers import Geometries
from railrisk.prepare.inputs import Box

# A spill that runs further is traced to the edge of the terrain, and reported as lacking it.
CORRIDOR_M = 500.0
TILE_M = 1000
# A preparation takes whole segments, which are about this long.
_OVERHANG_M = 1000.0
_PAGE_SIZE = 100
# As in swissalti3d_2019_2623-1091: the south-west corner in km.
_CORNER = re.compile(r"_(\d{4})-(\d{4})$")

Square = tuple[int, int]


def squares_along(files: Iterable[FileSource], box: Box) -> list[Square]:
    """The square kilometres within the corridor of the lines in the box and just beyond it."""
    import shapely

    from railrisk.prepare.raw.opening import open_input
    from railrisk.tables.schemas.prepare import LINES

    def lines_of(file: FileSource) -> Geometries:
        of_layer = open_input(file, "lines", LINES).geometries
        return read_layer(file).geometries if of_layer is None else of_layer

    west, south, east, north = box
    box = west - _OVERHANG_M, south - _OVERHANG_M, east + _OVERHANG_M, north + _OVERHANG_M
    inside = shapely.clip_by_rect(np.concatenate([lines_of(file) for file in files]), *box)
    eastings, northings = (
        np.arange((low - CORRIDOR_M) // TILE_M, (high + CORRIDOR_M) // TILE_M + 1, dtype=int)
        for low, high in (box[::2], box[1::2])
    )
    corners = np.stack(np.meshgrid(eastings, northings), axis=-1).reshape(-1, 2)
    squares = shapely.box(*(corners * TILE_M).T, *((corners + 1) * TILE_M).T)
    near, _ = shapely.STRtree(inside).query(squares, "dwithin", CORRIDOR_M)
    return [(e, n) for e, n in corners[np.unique(near)].tolist()]


def search_address(address: str, squares: list[Square]) -> str:
    """The address that lists the tiles of these squares. The service takes its box in WGS84."""
    corners = np.array(squares) * TILE_M
    lon, lat = to_lon_lat(*np.concatenate([corners, corners + TILE_M]).T)
    bbox = f"{lon.min():.5f},{lat.min():.5f},{lon.max():.5f},{lat.max():.5f}"
    return f"{address}{'&' if '?' in address else '?'}bbox={bbox}&limit={_PAGE_SIZE}"


def find_tiles(
    cache: Cache, data_set: DataSet, squares: list[Square], on_page: Callable[[Cached], None]
) -> dict[Square, Asset]:
    """The newest survey of each square, up to the catalogue's year. Raises DownloadError."""

    def check(path: Path, _: bool) -> None:
        json_with(path.read_bytes(), "features", list)

    def page_at(address: str) -> Any:
        on_page(copy := cache.get(address, "items.json", check))
        return json_with(copy.path.read_bytes(), "features", list)

    return {
        square: tile
        for tile in assets_of(data_set, search_address(data_set.address, squares), page_at)
        if (corner := _CORNER.search(tile.item))
        if (square := (int(corner[1]), int(corner[2]))) in squares
    }


def get_tile(cache: Cache, tile: Asset) -> Cached:
    def check(path: Path, transfer_whole: bool) -> None:
        check_file(path, "geotiff", transfer_whole, tile.sha256)

    return cache.get(tile.address, "tile.tif", check, tile.sha256)
