"""Tracing on a national grid, and on a canton's worth of tiles."""

import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import SWISS_SIZE, Measurement, command_in_new_process, network_of
from railrisk.files import write_file

# Switzerland in cells of 10 m: 3 GB as it would lie in memory.
GRID = {"west": 2_485_000, "north": 1_296_000, "width": 35_000, "height": 22_000, "cell_m": 10}
# Aargau has 1,404 km². A tile of swissALTI3D is 1 km², in 500 × 500 cells of 2 m.
CANTON = {"west": 2_630_000, "north": 1_270_000, "across": 40, "down": 36}


def run() -> list[Measurement]:
    with tempfile.TemporaryDirectory() as name:
        folder, network = Path(name), network_of(SWISS_SIZE)
        rivers = [
            f"LINESTRING ({x} 1296000, {x} 1076000)" for x in range(2_486_000, 2_835_000, 4000)
        ]
        write_file(folder / "waters.csv", pd.DataFrame({"class": "river", "geometry": rivers}))
        _write_national_grid(folder / "terrain.tif", network)
        _write_tiles(folder / "tiles")
        return [
            *_traced("Swiss size, on a national grid of 3 GB", network, folder / "terrain.tif"),
            *_traced("480 km, on 1,440 tiles of 2 m", _canton_lines(), folder / "tiles"),
        ]


def _traced(name: str, network: pd.DataFrame, terrain: Path) -> list[Measurement]:
    line, waters, out = (terrain.with_name(f"{n}.csv") for n in ("network", "waters", "traced"))
    write_file(line, network)
    trace_s, trace_mb = command_in_new_process(
        "trace", line, "--terrain", terrain, "--waters", waters, "--out", out
    )
    return [
        Measurement(f"Tracing, {name}", trace_s, "s"),
        Measurement(f"Tracing, {name}: memory", trace_mb, "MB", at_most=600),
    ]


def _canton_lines() -> pd.DataFrame:
    """Twelve lines from west to east, each along the joint of two rows of tiles."""
    east, south = np.meshgrid(np.arange(50, 40_000, 100), np.arange(1000, 36_000, 3000))
    x, y = CANTON["west"] + east.ravel(), CANTON["north"] - south.ravel()
    return pd.DataFrame({"id": np.arange(len(x)), "x": x, "y": y, "bearing_deg": 90})


def _write_tiles(folder: Path) -> None:
    """Rolling hills, in compressed blocks as swissALTI3D has them."""
    import rasterio

    folder.mkdir()
    layout = {"tiled": True, "blockxsize": 128, "blockysize": 128, "compress": "lzw"}
    about = {"count": 1, "dtype": "float32", "nodata": -9999, "crs": "EPSG:2056"}
    axis = np.arange(1.0, 1000, 2)
    for column, row in product(range(CANTON["across"]), range(CANTON["down"])):
        west, north = CANTON["west"] + 1000 * column, CANTON["north"] - 1000 * row
        heights = 600 + 15 * np.sin((west + axis) / 90) + 15 * np.sin((north - axis[:, None]) / 110)
        place = rasterio.Affine(2, 0, west, 0, -2, north)
        path = folder / f"{west}-{north}.tif"
        with rasterio.open(
            path, "w", "GTiff", 500, 500, transform=place, **about, **layout
        ) as tile:
            tile.write(heights.astype("float32"), 1)


def _write_national_grid(path: Path, network: pd.DataFrame) -> None:
    """Writes rolling hills, but only near the line, which keeps the file small."""
    import rasterio

    block, cell_m = 256, GRID["cell_m"]
    place = rasterio.Affine(cell_m, 0, GRID["west"], 0, -cell_m, GRID["north"])
    centres = np.column_stack([network["x"] - GRID["west"], GRID["north"] - network["y"]]) / cell_m
    corners = np.concatenate([centres + np.array([dx, dy]) for dx in (-60, 60) for dy in (-60, 60)])
    layout = {"tiled": True, "sparse_ok": True, "nodata": -9999, "crs": "EPSG:2056"}
    size = {"width": GRID["width"], "height": GRID["height"], "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", driver="GTiff", transform=place, **size, **layout) as grid:
        for column, row in (np.unique(corners // block, axis=0).astype(int) * block).tolist():
            rows, columns = np.mgrid[row : min(row + block, grid.height), column : column + block]
            heights = 600 + 15 * np.sin(columns * cell_m / 90) + 15 * np.sin(rows * cell_m / 110)
            window = ((row, row + len(rows)), (column, column + block))
            grid.write(heights.astype("float32"), 1, window=window)
