"""The public rail network over real terrain, against a walk over the whole grid in memory."""

import itertools
import math

import numpy as np
import pytest
import rasterio

from railrisk.api.environment import assess_environment, trace_paths
from railrisk.api.prepare import prepare_network
from tests.environment.places import has_notice
from tests.support import shared_file

ST_GALLEN = (2_735_000, 1_232_500, 2_757_000, 1_255_000)
LENZBURG = (2_650_550, 1_244_250, 2_660_250, 1_254_050)
TRAFFIC = {"switch_class": "none", "soil": "silt", "mineral_oil_t": 300_000}


def traced_line(bbox, terrain):
    line = prepare_network(shared_file("open-data/rail/edges.geojson"), bbox=bbox).network
    # Whole segments reach beyond the box, where the terrain ends.
    line = line[line["x"].between(*bbox[::2]) & line["y"].between(*bbox[1::2])]
    line = line.reset_index(drop=True)
    waters = sorted(shared_file("open-data/water").glob("k4*.shp"))
    traced = trace_paths(line, shared_file(f"open-data/terrain/{terrain}"), waters)
    return line.assign(**TRAFFIC), traced


@pytest.fixture(scope="module")
def st_gallen():
    return traced_line(ST_GALLEN, "ch_sitter_stgallen/dem.tif")


def plain_walk(heights, row, column):
    """The slopes of the steepest descent from a cell, until it ends or nears the edge."""
    while 0 < row < len(heights) - 1 and 0 < column < len(heights[0]) - 1:
        gradients = {
            (r, c): (heights[row][column] - heights[row + r][column + c]) / (25 * math.hypot(r, c))
            for r, c in itertools.product((-1, 0, 1), repeat=2)
            if r or c
        }
        step = max(gradients, key=gradients.get)
        if gradients[step] <= 0:
            return
        yield math.degrees(math.atan(gradients[step]))
        row, column = row + step[0], column + step[1]


def test_paths_at_st_gallen_are_those_of_a_plain_walk(st_gallen):
    line, traced = st_gallen
    with rasterio.open(shared_file("open-data/terrain/ch_sitter_stgallen/dem.tif")) as grid:
        heights, cell_of = grid.read(1).tolist(), grid.index
    centre = traced.paths[traced.paths["position"] == "centre"].groupby("id")
    on_land = line[line["id"].map(centre["end"].last()).isin(["pit", "flat"])]
    slopes = centre["slope_deg"].agg(list)
    west, south, east, north = ST_GALLEN
    on_land = on_land[on_land["x"].between(west + 25, east - 25)]
    on_land = on_land[on_land["y"].between(south + 25, north - 25)]
    assert len(on_land) > 500
    for place in on_land.itertuples():
        expected = list(plain_walk(heights, *map(int, cell_of(place.x, place.y)))) or [0]
        np.testing.assert_allclose(slopes[place.id], expected, atol=1e-6)


def test_st_gallen_can_be_rated_and_tells_of_the_edge(st_gallen):
    line, traced = st_gallen
    assert sum(traced.paths_per_end.values()) == 3 * len(line)
    assert has_notice(traced, "edge of the terrain") and not has_notice(traced, "much coarser")
    assert assess_environment(line, traced.paths).segments["surface_ratio"].max() > 0


def test_srtm_at_lenzburg_is_called_coarse_and_finds_the_aabach():
    line, traced = traced_line(LENZBURG, "N47E008.hgt")
    assert traced.paths_per_end["water"] > 0 == traced.paths_per_end["void"]
    steps = traced.paths.query("length_m > 0 and end != 'water'")["length_m"]
    # Three arc seconds at 47.4° north: 62.9 m east, 92.6 m north, and their diagonal.
    assert set(steps.round()) == {63, 93, 112}
    assert has_notice(assess_environment(line, traced.paths), "much coarser")
