"""Drawn cases, whose answers follow from their geometry."""

import json
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

from railrisk import InputError
from railrisk.api.find_sites import find_sites
from railrisk.files import nearby, read_layer
from tests.roadrail.drawn import EXACT, TRACK, found, line, network, road, search
from tests.roadrail.sites import X, Y
from tests.support import levels, run_cli, shared_file

BESIDE = (100, 12), (600, 12)


def test_a_parallel_road_is_one_site_with_the_drafts_distance():
    (site,) = found([road(*BESIDE, width="7", maxspeed="80", name="Seeweg")]).to_dict("records")
    assert (site["side"], site["length_m"], site["axis_distance_m"]) == ("left", 500, 12)
    # 12 − 7 / 2 − 2.5; at least 12 − 10 / 2 − 3.2, and at most 12 − 6.5 / 2 − 1.6.
    assert [site[n] for n in ("min_distance_m", "distance_m", "max_distance_m")] == [3.8, 6, 7.15]
    assert (site["road_type"], site["road_speed_kmh"], site["name"]) == ("road", 80, "Seeweg")
    assert site["geometry"] == road(*BESIDE)["geometry"]
    assert site["track_km"] == approx(0.35, abs=0.005)
    assert pd.isna(site["barrier"])


def test_the_errors_of_both_lines_widen_the_range_and_are_told():
    result = find_sites(pd.DataFrame(TRACK), pd.DataFrame([road((0, 30), (500, 30), width="7")]))
    site = result.sites.iloc[0]
    assert (site["min_distance_m"], site["max_distance_m"]) == (21.8 - 9, 25.15 + 9)
    assert levels(result)["lines_coarse"] == "warning"


def test_a_slanting_road_counts_up_to_the_reach_and_is_governed_by_its_near_end():
    (site,) = found([road((0, 10), (1000, 110))]).to_dict("records")
    assert site["length_m"] == approx(np.hypot(400, 40), abs=5)
    assert site["axis_distance_m"] == 10
    assert site["section_x"] == approx(X, abs=3)
    assert found([road((0, 10), (1000, 110))], parameters={"site_angle_deg": 5}).empty
    assert found([road((0, 10), (1000, 110))], parameters={"site_reach_m": 9}).empty


@pytest.mark.parametrize(("radius", "side"), [(480, "left"), (520, "right")])
def test_a_road_along_a_curve(radius, side):
    angles = np.radians(np.arange(91))

    def arc(r):
        return zip(r * np.cos(angles), r * np.sin(angles), strict=True)

    (site,) = found([road(*arc(radius))], [line(*arc(500))]).to_dict("records")
    assert site["length_m"] == approx(radius * np.pi / 2, abs=5)
    assert (site["axis_distance_m"], site["side"]) == (approx(20, abs=0.1), side)


@pytest.mark.parametrize(
    "other",
    [
        road((500, -200), (500, 200)),
        road((300, -200), (700, 200)),
        road((300, -70), (700, 70)),
        road((700, -40), (300, 40)),
        road((300, -20), (700, 20), bridge="yes"),
        road((300, -20), (700, 20), bridge="covered"),
        road(*BESIDE, tunnel="yes"),
        road(*BESIDE, tunnel="T"),
        road(*BESIDE, tunnel=1.0),
        road(*BESIDE, other_tags='"tunnel"=>"yes"'),
        line(*BESIDE, OBJEKTART="6m Strasse", KUNSTBAUTE="Tunnel"),
        line(*BESIDE, objektart=9, kunstbaute=1000),
        road(*BESIDE, highway="proposed"),
        road((100, 60), (600, 60)),
        road((2001, 10), (2500, 10)),
        road((100, 10), (115, 10)),
    ],
)
def test_crossings_tunnels_bridges_over_the_line_and_far_roads_are_none(other):
    assert found([other]).empty


@pytest.mark.parametrize("word", ["avalanche_protector", "building_passage", "FALSCH", "unknown"])
def test_a_road_that_is_not_surely_in_a_tunnel_is_a_site(word):
    assert len(found([road(*BESIDE, tunnel=word)])) == 1


@pytest.mark.parametrize(("word", "sites"), [("nein", 2), ("faux", 2), ("viaduct", 0)])
def test_a_road_that_crosses_slowly_is_left_out_only_on_a_bridge(word, sites):
    assert len(found([road((300, -20), (700, 20), bridge=word)])) == sites


def test_an_acute_crossing_is_none_however_it_is_cut_up():
    corners = [(200, -90), (400, -30), (500, 0), (550, 15), (800, 90)]
    pieces = [road(*ends) for ends in pairwise(corners)]
    assert found(pieces, [*TRACK, line((0, 4), (2000, 4))]).empty


def test_a_road_stays_a_site_up_to_where_it_turns_to_cross():
    sites = found([road((100, 15), (500, 15), (600, -15), (900, -15))])
    assert sites[["length_m", "axis_distance_m"]].to_numpy().tolist() == [[400, 15], [300, 15]]


def test_a_road_that_drifts_over_a_coarse_line_is_no_crossing():
    assert found([road((300, -6), (700, 6))])["length_m"].sum() == approx(400, abs=1)


def test_crossing_a_branch_leaves_no_gap_beside_the_main_line():
    sites = found([road((100, 30), (900, 30))], [*TRACK, line((400, 2), (700, 92))])
    assert sites["length_m"].max() == approx(800, abs=1)


def test_no_site_lies_beside_a_railway_tunnel():
    beside = [road((0, 12), (2000, 12))]
    halves = [line((0, 0), (1000, 0)), line((1000, 0), (2000, 0), track_type="tunnel")]
    tagged = [line((0, 0), (1000, 0), railway="rail"), halves[1] | {"railway": "rail"}]
    tagged[1] |= {"tunnel": "yes", "track_type": None}
    assert found(beside, halves)["length_m"].tolist() == [1000]
    assert found(beside, tagged)["length_m"].tolist() == [1000]
    tunnels = network(track_type=["open"] * 10 + ["tunnel"] * 10)
    assert found(beside, network=tunnels)["length_m"].tolist() == [1000]


def test_a_tunnel_of_the_network_hides_no_line_beside_or_across_it():
    tunnel = network(track_type="tunnel", bearing_deg=90)
    beside = found([road((600, 32), (1400, 32))], [line((0, 25), (2000, 25))], network=tunnel)
    across = found([road((57, -200), (57, 200))], [line((50, -500), (50, 500))], network=tunnel)
    assert (beside["length_m"].tolist(), across["length_m"].tolist()) == ([800], [400])


def test_both_sides_have_their_site_and_the_nearest_track_counts():
    double = [*TRACK, line((0, 4), (2000, 4))]
    sites = found([road((0, 15), (300, 15)), road((300, -9), (0, -9), highway="path")], double)
    assert sites[["side", "axis_distance_m", "road_type"]].to_numpy().tolist() == [
        ["right", 9, "footpath"],
        ["left", 11, "road"],
    ]


def test_a_road_between_two_lines_is_a_site_of_each():
    sites = found([road(*BESIDE)], [*TRACK, line((0, 40), (2000, 40))])
    assert sorted(sites["axis_distance_m"]) == [12, 28]
    assert sites["id"].is_unique


def test_a_slow_siding_does_not_hide_the_fast_track_behind_it():
    lines = [line((0, y), (2000, y), railway="rail", maxspeed=v) for y, v in ((0, 160), (5, 40))]
    lines[1] |= {"other_tags": '"service"=>"siding"'}
    site = found([road(*BESIDE)], lines).iloc[0]
    assert site["axis_distance_m"] == 7
    assert (site["min_rail_speed_kmh"], site["max_rail_speed_kmh"]) == (40, 160)


def test_pieces_join_in_any_order_and_direction():
    ends = [(400, 600), (130, 100), (130, 137), (400, 137)]
    pieces = [road((a, 12), (b, 12)) for a, b in ends]
    pieces[2] |= {"bridge": "yes"}
    side_street = road((400, 12), (400, 200))
    lines = [line((0, 0), (300, 0)), line((2000, 0), (300, 0))]
    (site,) = found([*pieces, side_street], lines).to_dict("records")
    assert site["length_m"] == 500
    assert shapely.from_wkt(site["geometry"]).equals(shapely.from_wkt(road(*BESIDE)["geometry"]))


def test_a_change_of_case_splits_a_site_but_earns_no_lower_f13():
    pieces = [
        road((0, 12), (40, 12), maxspeed="80"),
        road((40, 12), (500, 12), maxspeed="CH:urban"),
    ]
    columns = ["road_speed_kmh", "length_m", "max_length_m"]
    assert found(pieces)[columns].to_numpy().tolist() == [[80, 40, 500], [50, 460, 500]]


@pytest.mark.parametrize(
    ("attributes", "types", "width", "top_speed"),
    [
        ({"highway": "motorway", "lanes": "2"}, "motorway", 6.5, 120),
        ({"highway": "track"}, "farm_road", 3, 80),
        ({"highway": "service", "other_tags": '"service"=>"parking_aisle"'}, "parking", 4, 80),
        ({"highway": "primary", "maxspeed": "50", "maxspeed:forward": "70"}, "road", 7, 70),
        ({"highway": "primary", "maxspeed:forward": "50", "width": "wide"}, "road", 7, 80),
        ({"fclass": "secondary", "maxspeed": 0, "tunnel": "F"}, "road", 7, 80),
        ({"OBJEKTART": "4m Strasse", "KUNSTBAUTE": "Keine"}, "road", 5.2, 80),
        ({"objektart": 2}, "motorway", 10.5, 120),
        ({}, "road|footpath|parking|farm_road|motorway", 6, 120),
    ],
)
def test_attributes_of_both_maps(attributes, types, width, top_speed):
    site = found([line(*BESIDE, **attributes)]).iloc[0]
    got = site[["possible_road_type", "road_width_m", "max_road_speed_kmh"]]
    assert got.tolist() == [types, width, top_speed]


def bank(path, cell, east=0):
    """Level ground at 400 m, and from 8 m north of the track on, 3 m higher."""
    import rasterio

    north = 100 - cell * (np.arange(200 // cell) + 0.5)
    heights = np.tile(np.where(north > 8, 403, 400)[:, None], 1000 // cell).astype("float32")
    place = rasterio.Affine(cell, 0, X + east, 0, -cell, Y + 100)
    size = {"height": len(heights), "width": heights.shape[1], "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", "GTiff", crs="EPSG:2056", transform=place, **size) as file:
        file.write(heights, 1)
    return path


def test_heights_come_only_from_fine_terrain_and_cover_the_error_of_the_lines(tmp_path):
    heights = ["min_road_above_rail_m", "road_above_rail_m", "max_road_above_rail_m"]
    fine = bank(tmp_path / "fine.tif", 2)
    assert found([road(*BESIDE)], terrain=fine).loc[0, heights].tolist() == [2.5, 3, 3.5]
    unsure = found([road(*BESIDE)], terrain=fine, parameters={"road_accuracy_m": 6})
    assert unsure.loc[0, heights].tolist() == [-0.5, 3, 3.5]
    beyond_the_edge = found([road((500, 12), (1500, 12))], terrain=fine)
    assert beyond_the_edge["road_above_rail_m"].isna().tolist() == [False, True]
    tiles = [fine, bank(tmp_path / "next.tif", 2, east=1000)]
    assert found([road((500, 12), (1500, 12))], terrain=tiles)[heights[1]].tolist() == [3]
    assert found([road(*BESIDE, bridge="yes")], terrain=fine).loc[0, heights].isna().all()
    coarse = search([road(*BESIDE)], terrain=bank(tmp_path / "coarse.tif", 25))
    assert coarse.sites.loc[0, heights].isna().all()
    assert levels(coarse)["terrain_too_coarse"] == "warning"


def test_the_network_gives_lower_bounds_switches_and_the_rating():
    traffic = {"speed_kmh": 80, "passenger_trains_per_day": 70, "single_track": True}
    site = found([road(*BESIDE)], network=network(**traffic)).iloc[0]
    assert site[["min_rail_speed_kmh", "max_rail_speed_kmh"]].tolist() == [80, 250]
    assert site[["min_trains_per_day", "max_trains_per_day"]].tolist() == [70, 370]
    assert site["possible_track_features"] == "none|structures"
    assert site["dangerous_goods"] == "acceptable"
    site = found([road(*BESIDE)], network=network(switch_class="few")).iloc[0]
    assert site["possible_track_features"] == "switches|both"
    assert pd.isna(site["rail_speed_kmh"])


def test_a_site_that_reaches_a_segment_without_data_has_no_rating():
    half_known = network(propane_t=[1] * 10 + [None] * 10)
    sites = found([road(*BESIDE), road((500, -12), (1300, -20))], network=half_known)
    assert sites["dangerous_goods"].isna().tolist() == [False, True]
    assert sites.loc[1, "possible_dangerous_goods"].endswith("unacceptable")


def test_a_large_geopackage_is_read_in_pieces_with_the_same_result(tmp_path, monkeypatch):
    from pyogrio import raw

    from railrisk.core.coordinates import to_lon_lat

    shapes = shapely.from_wkt(
        [road((0, y), (500, y))["geometry"] for y in (900, 45, -700, -12, 5e3)]
    )
    shapes = shapely.transform(shapes, lambda xy: np.column_stack(to_lon_lat(*xy.T)))
    for layer in ("tlm_strassen_strasse", "other"):
        fields = [np.array(["4m Strasse"] * 5, dtype=object)], ["objektart"]
        options = {"layer": layer, "geometry_type": "LineString", "crs": "EPSG:4326"}
        raw.write(tmp_path / "roads.gpkg", shapely.to_wkb(shapes), *fields, **options)
    monkeypatch.setattr(nearby, "_FEATURES_AT_ONCE", 2)
    sites = find_sites(pd.DataFrame(TRACK), tmp_path / "roads.gpkg", parameters=EXACT).sites
    assert sorted(sites["axis_distance_m"]) == approx([12, 45], abs=0.02)


def test_one_export_of_all_lines_serves_as_both_files():
    rail = line((0, 0), (2000, 0), railway="rail", osm_id=1)
    both = [rail, line((0, -9), (900, -9), waterway="stream", osm_id=2), road(*BESIDE, osm_id=3)]
    assert found(both, both)["axis_distance_m"].tolist() == [12]


def test_one_line_for_two_tracks_is_less_accurate():
    lines = [line((0, 0), (2000, 0), OBJEKTART="Normalspur", KUNSTBAUTE="Keine", ANZAHL_SPUREN=2)]
    sites = find_sites(pd.DataFrame(lines), pd.DataFrame([road(*BESIDE)])).sites
    assert sites["line_accuracy_m"].tolist() == [1.5 + 2]


def test_points_are_no_roads():
    with pytest.raises(InputError, match="no line geometry"):
        search([{"geometry": f"POINT ({X} {Y})"}])


def test_lenzburg(tmp_path):
    lines = shared_file("open-data/rail/edges.geojson")
    roads = shared_file("open-data/roads/Smart_City_Lab_Lenzburg.gpkg")
    run = run_cli("find-sites", "--lines", lines, "--roads", roads, "--out", tmp_path / "s.csv")
    assert "accurate only to about 6 m" in run.stderr
    sites = pd.read_csv(tmp_path / "s.csv")
    assert sites["rank"].tolist() == list(range(1, len(sites) + 1))
    assert set(sites["verdict"]) == {"passes", "survey_needed"}
    assert sites.loc[0, "road_type"] == "motorway"
    assert len(json.loads((tmp_path / "s.run.json").read_text())["inputs"]) == 2
    # Measured again by shapely, to any track: also to one that branches off or crosses.
    tracks = shapely.STRtree(read_layer(lines).geometries)
    roads = shapely.from_wkt(sites["geometry"])
    apart = tracks.query_nearest(roads, return_distance=True, all_matches=False)[1]
    assert (sites["axis_distance_m"] > apart - 0.5).all()
    assert (sites["axis_distance_m"] < apart + 0.5).mean() > 0.9
