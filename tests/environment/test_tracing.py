"""Paths over made terrain, against closed forms. The track runs east, so left is north."""

import math

import numpy as np
import pytest
import rasterio
import shapely

from railrisk.api.environment import assess_environment, trace_paths
from railrisk.core.coordinates import LV03, WGS84, to_lv95
from railrisk.core.errors import InputError
from railrisk.files import open_raster
from railrisk.prepare.tracing.descent import descend
from railrisk.prepare.tracing.terrain import Terrain
from tests.environment.maps import EAST, NORTH, layer, plane, terrain, west_to_east
from tests.environment.places import has_notice, network, scenario

LINE = network({"bearing_deg": 90, "soil": "clay"})
RIVER = west_to_east(-210, **{"class": "river"})
SLOPE = plane(10)


@pytest.fixture
def trace(tmp_path):
    def run(height=SLOPE, waters=(RIVER,), line=LINE, grid=None, name="dem.tif", **options):
        model = terrain(tmp_path / name, height, **(grid or {}))
        return trace_paths(line, model, layer(tmp_path / "waters.geojson", *waters), **options)

    return run


def lengths(traced):
    return traced.paths.groupby("position")["length_m"].sum().to_dict()


def ends(traced):
    return traced.paths.groupby("position").last()


@pytest.mark.parametrize("cell_m", [25, 20, 5, 50])
def test_on_a_tilted_plane_length_slope_and_inflow_follow_the_closed_form(trace, cell_m):
    traced = trace(grid={"cell_m": cell_m})
    # The bank lies 20 m before the river's line.
    assert lengths(traced) == pytest.approx({"centre": 190, "left": 215, "right": 165})
    np.testing.assert_allclose(traced.paths["slope_deg"], 10, atol=1e-6)
    crosses = traced.paths.groupby("position")["crosses_track"].max().to_dict()
    assert crosses == {"centre": "no", "left": "yes", "right": "no"}
    width_m = 2 * math.sqrt(500 / math.pi)
    per_metre = width_m * 0.75 * (1.5 + 0.01 * math.cos(math.radians(10)) ** 2 * 1800)
    result = assess_environment(LINE, traced.paths)
    for position, metres, bed_kg in (("centre", 190, 7500), ("left", 215, 7500), ("right", 165, 0)):
        expected = 180_000 - bed_kg - metres * per_metre
        assert scenario(result, position)["inflow_kg"] == pytest.approx(expected, rel=1e-6)
    assert has_notice(traced, "averaged to 25 m") == (cell_m == 5)
    assert (
        has_notice(traced, "much coarser") == has_notice(result, "much coarser") == (cell_m == 50)
    )


def test_a_diagonal_plane_is_descended_diagonally(trace):
    traced = trace(plane(20, (1, -1)))
    assert lengths(traced)["centre"] == pytest.approx(190 * math.sqrt(2), abs=1e-3)
    np.testing.assert_allclose(traced.paths["slope_deg"], 20, atol=1e-6)


def test_between_two_neighbours_the_steeper_is_taken(trace):
    # The plane falls 14° east of south: the step south has cos 14° of its gradient.
    traced = trace(plane(10, (1, -4)))
    expected = math.degrees(math.atan(math.tan(math.radians(10)) * 4 / math.sqrt(17)))
    np.testing.assert_allclose(traced.paths["slope_deg"], expected, atol=1e-6)


@pytest.mark.parametrize(("shift", "name"), [((0, 0), "LV95"), ((-2e6, -1e6), "LV03")])
def test_an_ascii_grid_without_a_reference_system_is_recognised(trace, shift, name):
    traced = trace(grid={"crs": None, "shift": shift}, name="dem.asc")
    assert lengths(traced)["centre"] == pytest.approx(190, abs=0.01)
    assert has_notice(traced, name)


@pytest.mark.parametrize("crs", [WGS84, LV03])
def test_waters_in_another_reference_system(tmp_path, crs):
    waters = layer(tmp_path / "waters.geojson", RIVER, crs=crs)
    traced = trace_paths(LINE, terrain(tmp_path / "dem.tif", SLOPE), waters)
    assert lengths(traced)["centre"] == pytest.approx(190, abs=0.05)


def test_a_grid_in_degrees_is_measured_in_metres(tmp_path):
    place = rasterio.Affine(3e-4, 0, 7.42, 0, -2e-4, 46.96)
    x, y = to_lv95(*np.meshgrid(7.42015 + 3e-4 * np.arange(120), 46.9599 - 2e-4 * np.arange(100)))
    size = {"width": 120, "height": 100, "count": 1, "dtype": "float64"}
    with rasterio.open(
        tmp_path / "dem.tif", "w", "GTiff", crs=WGS84, transform=place, **size
    ) as grid:
        grid.write(SLOPE(x - EAST, y - NORTH), 1)
    traced = trace_paths(LINE, tmp_path / "dem.tif", layer(tmp_path / "waters.geojson", RIVER))
    assert lengths(traced)["centre"] == pytest.approx(190, abs=0.01)
    np.testing.assert_allclose(traced.paths["slope_deg"], 10, atol=1e-3)


def test_a_pit_is_not_filled_and_flat_ground_ends_the_path(trace):
    hollow = trace(lambda e, n: SLOPE(e, n) - 30 * ((e == 0) & (n == -100)))
    assert (ends(hollow)["end"] == "pit").all() and lengths(hollow)["centre"] == 100
    terrace = trace(lambda e, n: SLOPE(e, np.maximum(n, -50)))
    assert (ends(terrace)["end"] == "flat").all() and lengths(terrace)["centre"] == 50


def test_a_void_and_the_edge_give_notices_here_and_in_the_rating(trace):
    void = trace(lambda e, n: np.where((abs(e) < 10) & (n == -100), np.nan, SLOPE(e, n)))
    edge = trace(plane(10, (1, -1)), grid={"half_m": 100})
    for traced, end in ((void, "void"), (edge, "edge")):
        assert (ends(traced)["end"] == end).all()
        assert has_notice(traced, f"marked '{end}'")
        assert has_notice(assess_environment(LINE, traced.paths), "data on terrain are lacking")


def test_flat_ground_beside_a_void_is_not_called_flat(trace):
    traced = trace(lambda e, n: np.where(n < -30, np.nan, 400.0))
    assert ends(traced)["end"].to_dict() == {"centre": "flat", "left": "flat", "right": "void"}
    assert has_notice(assess_environment(LINE, traced.paths), "data on terrain are lacking")


def test_terrain_that_does_not_cover_the_line_is_refused(trace):
    with pytest.raises(InputError, match=r"dem\.tif: The terrain does not cover the line"):
        trace(grid={"shift": (50_000, 0)}, allow_gaps=True)
    with pytest.raises(InputError, match="only voids"):
        trace(lambda e, n: e * np.nan)
    longer = network({}, {"id": "far", "x": EAST + 5000})
    with pytest.raises(InputError, match=r"1 of 2 sub-elements lie outside it \(first: far\)"):
        trace(line=longer)
    traced = trace(line=longer, allow_gaps=True)
    far = traced.paths[traced.paths["id"] == "far"]
    assert far["end"].tolist() == ["edge"] * 3 and has_notice(traced, "outside the terrain")
    assert far[["river_m", "lake", "terrain_cell_m"]].isna().all(axis=None)


def test_a_start_in_a_void_is_marked_and_a_yard_is_not_traced(trace):
    line = network(
        {}, {"id": "b", "x": EAST + 200}, {"id": "c", "x": EAST + 100, "track_type": "yard"}
    )
    paths = trace(lambda e, n: np.where(e > 150, np.nan, 400.0), line=line).paths
    assert set(paths["id"]) == {"a", "b"}
    assert paths["end"][paths["id"] == "b"].tolist() == ["void"] * 3


def test_each_sub_element_takes_the_tile_under_it(tmp_path):
    tiles = [terrain(tmp_path / f"{n}.tif", plane(n), shift=(500 * (n - 10), 0)) for n in (10, 15)]
    line = network({"bearing_deg": 90}, {"id": "b", "x": EAST + 2500, "bearing_deg": 90})
    traced = trace_paths(line, tiles, layer(tmp_path / "waters.geojson", RIVER))
    slopes = traced.paths.groupby("id")["slope_deg"].mean().to_dict()
    assert slopes == pytest.approx({"a": 10, "b": 15})


@pytest.mark.parametrize(
    ("attributes", "bank_m"),
    [({"class": "stream"}, 10), ({"waterway": "ditch"}, 5), ({"width_m": 70}, 35), ({}, 20)],
)
def test_a_line_is_as_wide_as_its_class(trace, attributes, bank_m):
    traced = trace(waters=[west_to_east(-210, **attributes)])
    assert lengths(traced)["centre"] == pytest.approx(210 - bank_m)


def test_on_a_bridge_all_falls_into_the_water(trace):
    brook = (shapely.LineString([(-300, 300), (300, -300)]), {"class": "brook"})
    found = ends(trace(plane(0), [brook]))
    assert found["direct_share"].to_dict() == {"centre": 1, "left": 0, "right": 0}


def test_a_bridge_beside_the_centre_is_pointed_out(trace):
    brook = (shapely.LineString([(30, 300), (30, -300)]), {"class": "brook"})
    assert has_notice(trace(plane(0), [brook]), "crosses open water but has its centre on land")
    assert not has_notice(trace(), "cross open water")


def test_a_flat_shore_takes_90_and_30_percent_and_a_steep_one_the_run_off(trace):
    lake = [(shapely.box(-500, -900, 500, -40), {})]
    flat, steep = ends(trace(plane(1), lake)), ends(trace(SLOPE, lake))
    assert flat["direct_share"].to_dict() == {"centre": 0.3, "left": 0, "right": 0.9}
    assert (steep["direct_share"] == 0).all() and (steep["ends_in_water"] == "yes").all()
    assert (steep["lake"] == "yes").all()
    pond = ends(trace(plane(0), [(shapely.box(-20, -80, 20, -40), {})]))
    assert (pond["direct_share"] == 0).all()


@pytest.mark.parametrize(("covered_m", "end"), [(200, "edge"), (40, "water")])
def test_water_culverted_for_50_m_both_ways_takes_nothing(trace, covered_m, end):
    def piece(west, east, **attributes):
        return shapely.LineString([(west, -210), (east, -210)]), {"class": "brook", **attributes}

    waters = [piece(-900, -200), piece(covered_m, 900)]
    waters += [piece(-200, 10, culverted="yes"), piece(10, covered_m, culverted="yes")]
    assert (ends(trace(waters=waters))["end"] == end).all()


@pytest.mark.parametrize("drawn_uphill", [False, True])
def test_downstream_lengths_follow_the_network_to_the_first_lake(trace, drawn_uphill):
    # The terrain tells the direction of the brook only: the others are level or lie beyond it.
    lines = [
        ("brook", [(-400, -210), (600, -210), (600, -800)]),
        ("stream", [(0, -800), (3600, -800)]),
        ("river", [(3600, 4000), (3600, -800)]),
        ("river", [(3600, -800), (3600, -20_000)]),
    ]
    way = -1 if drawn_uphill else 1
    waters = [(shapely.LineString(points[::way]), {"class": name}) for name, points in lines]
    waters += [
        (shapely.box(3580, -2040, 3620, -2000), {}),
        (shapely.box(3000, -9000, 4000, -7800), {}),
    ]
    traced = trace(waters=waters)
    found = ends(traced).loc["centre", ["brook_m", "stream_m", "river_m", "lake"]].tolist()
    assert found == [600 + 590, 3000, 7000, "yes"]
    assert has_notice(traced, "drawn uphill") == drawn_uphill


def test_in_a_layer_drawn_both_ways_a_line_of_unknown_direction_is_not_followed(trace):
    waters = [
        (shapely.LineString([(0, -150), (0, -900)]), {"class": "brook"}),
        (shapely.LineString([(700, -800), (700, 800)]), {"class": "brook"}),
        (shapely.LineString([(0, -900), (5000, -900)]), {"class": "river"}),
    ]
    traced = trace(waters=waters)
    assert ends(traced).loc["centre", ["brook_m", "river_m", "lake"]].tolist() == [750, 0, "no"]
    assert has_notice(traced, "lines are not followed")


def test_a_loop_in_the_waters_ends_the_way(trace):
    there = (shapely.LineString([(-500, -210), (500, -210)]), {"class": "river"})
    back = (shapely.LineString([(500, -210), (0, -900), (-500, -210)]), {"class": "river"})
    traced = trace(waters=[there, back])
    assert ends(traced).loc["centre", "river_m"] < 4000 and has_notice(traced, "before a lake")


def test_soil_comes_from_the_layer_where_it_has_any(trace, tmp_path):
    soils = layer(tmp_path / "soils.geojson", (shapely.box(-99, -100, 99, 0), {"Boden": "Kies"}))
    traced = trace(soils=soils)
    centre = traced.paths.query("position == 'centre'")["soil"].fillna("").tolist()
    assert centre == ["gravel"] * 4 + [""] * 4
    assert has_notice(traced, "outside the soil layer")
    with pytest.raises(InputError, match=r"soils.geojson, row 1, column soil: 'peat'"):
        trace(soils=layer(tmp_path / "soils.geojson", (shapely.box(0, 0, 9, 9), {"soil": "peat"})))


@pytest.mark.parametrize(("km", "left_m"), [((1, 1.1), 215), ((1.1, 1), 165), ((None, None), 215)])
def test_without_a_bearing_left_follows_the_kilometres_or_the_rows(trace, km, left_m):
    line = network({"km": km[0]}, {"id": "b", "x": EAST + 100, "km": km[1]})
    traced = trace(line=line)
    assert lengths(traced)["left"] == pytest.approx(2 * left_m)
    assert has_notice(traced, "direction of the line is not given")


def left_offsets(traced):
    first = traced.paths.query("order == 1").set_index(["position", "id"])[["x_from", "y_from"]]
    return first.loc["left"] - first.loc["centre"]


def places(*points):
    rows = ({"id": str(n), "x": EAST + x, "y": NORTH + y} for n, (x, y) in enumerate(points))
    return network(*rows)


def test_shuffled_rows_keep_left_on_one_side_of_a_curve(trace):
    angles = np.array([4, 0, 7, 2, 5, 1, 8, 3, 6]) * 0.2
    traced = trace(line=places(*(500 * np.column_stack([np.sin(angles), np.cos(angles)]))))
    # An end has one neighbour only, so it is off by half of the 0.2 between two.
    np.testing.assert_allclose(np.arctan2(*left_offsets(traced).to_numpy().T), angles, atol=0.11)
    assert has_notice(traced, "shape of the line") and has_notice(traced, "may be swapped")


def test_the_step_from_one_line_to_the_next_does_not_turn_their_ends(trace):
    traced = trace(line=places((0, 0), (100, 0), (200, 0), (200, 200), (100, 200), (0, 200)))
    np.testing.assert_allclose(left_offsets(traced), [[0, 25]] * 3 + [[0, -25]] * 3)
    assert not has_notice(traced, "may be swapped")


def test_two_lines_with_the_same_kilometres_and_no_name_keep_their_sides(trace):
    line = places(*((east, north) for east in (200, 100, 0) for north in (0, 200)))
    traced = trace(line=line.assign(km=[0.2, 0.2, 0.1, 0.1, 0, 0]))
    np.testing.assert_allclose(left_offsets(traced), [[0, 25]] * 6)


def test_tunnels_get_no_paths_and_progress_reaches_the_end(trace):
    told = []
    line = network({}, {"id": "b", "x": EAST + 100, "track_type": "tunnel"})
    traced = trace(line=line, progress=lambda *state: told.append(state))
    assert set(traced.paths["id"]) == {"a"} and told == [(1, 1)]


def test_only_the_terrain_near_the_spills_is_read(tmp_path):
    def bowl(east, north):
        return 400 + np.hypot(east, north + 200) / 10

    with open_raster(terrain(tmp_path / "dem.tif", bowl, half_m=20_000)) as raster:
        model = Terrain(raster)
        descent = descend([model], 0, np.array([[EAST, NORTH]]), 10_000)
        assert descent.stop[-1].tolist() == [EAST, NORTH - 200]
        assert model.cells_read < raster.dataset.width * raster.dataset.height / 50
