"""What the tracing is unsure of is a cell of its tables, so it survives a lone CSV."""

import pandas as pd
import pytest
import shapely

from railrisk import assess_environment, trace_paths
from tests.environment.maps import EAST, NORTH, layer, plane, terrain, west_to_east
from tests.environment.places import network
from tests.support import codes

LINE = network({"bearing_deg": 90})
RIVER = {"class": "river"}
CROSSING_BROOK = shapely.LineString([(30, 300), (30, -300)]), {"class": "brook"}


@pytest.fixture
def trace(tmp_path):
    def run(height, water, line=LINE):
        model = terrain(tmp_path / "dem.tif", height)
        return trace_paths(line, model, layer(tmp_path / "waters.geojson", water))

    return run


def surface(paths, tmp_path, line=LINE):
    paths.to_csv(file := tmp_path / "paths.csv", index=False)
    return assess_environment(line, file).indicators["surface"].segments.iloc[0]


@pytest.mark.parametrize(
    ("height", "water", "code"),
    [
        (plane(1), CROSSING_BROOK, "possible_bridge"),
        (plane(0), west_to_east(-48, **RIVER), "stops_beside_water"),
        (plane(0), west_to_east(-400, OBJEKTART="Seeachse"), "water_without_area"),
    ],
)
def test_a_spill_that_may_enter_a_water_is_not_plainly_acceptable(
    trace, tmp_path, height, water, code
):
    traced = trace(height, water)
    assert code in codes(traced)
    taken = surface(traced.paths, tmp_path)
    entering = traced.paths["direct_share"].mask(traced.paths["assumed"].notna(), 1.0)
    truth = surface(traced.paths.assign(direct_share=entering, assumed=None), tmp_path)
    assert taken["status"] == "acceptable_if" and "direct_share" in taken["depends_on"]
    assert truth["rating"] != "acceptable" and truth["ratio"] <= taken["ratio_high"] * (1 + 1e-9)


def test_a_terrain_that_may_hold_a_fill_value_is_assumed(trace, tmp_path):
    line = network(*({"id": f"p{n}", "x": EAST + 50 * n, "bearing_deg": 90} for n in range(10)))
    river = west_to_east(-110, **RIVER)
    taken, truth = (surface(trace(plane(s), river, line).paths, tmp_path, line) for s in (0, 20))
    assert taken["status"] == "acceptable_if" and "slope_deg" in taken["depends_on"]
    assert taken["ratio"] < truth["ratio"] <= taken["ratio_high"]


def test_interventions_in_a_water_of_unknown_class_are_assumed(trace):
    ends = trace(plane(20), west_to_east(-110)).paths.dropna(subset="end")
    assert set(ends["assumed"]) == {"ends_in_water|brook_m|stream_m|river_m|lake"}


def test_a_plain_slope_to_a_known_river_leaves_no_doubt(trace):
    assert "assumed" not in trace(plane(20), west_to_east(-110, **RIVER)).paths


@pytest.mark.parametrize(("attributes", "status"), [({}, "acceptable_if"), (RIVER, "acceptable")])
def test_a_well_behind_a_watercourse_of_unknown_class_may_count(tmp_path, attributes, status):
    well = {"id": "w", "x": EAST, "y": NORTH - 100, "rate_l_min": 20_000, "flow": "to_well"}
    wells = pd.DataFrame([well | {"above_rail_m": 0}])
    line = network({"water_table_m": 1.0, "switch_class": "many"})
    waters = layer(tmp_path / "w.geojson", west_to_east(-50, **attributes))
    spared, counted = (
        assess_environment(line, None, wells, waters=given).indicators["ground"].segments.iloc[0]
        for given in (waters, ())
    )
    assert (spared["ratio"], spared["status"]) == (0, status) and counted["rating"] != "acceptable"
    assert spared["ratio_high"] == pytest.approx(0 if attributes else counted["ratio"])


def test_a_brook_that_is_taken_for_a_wide_river_does_not_clear_the_groundwater(trace):
    line = network({"bearing_deg": 90, "well_l_min": 20_000, "release_sides": "right"})
    taken, truth = (
        assess_environment(line, trace(plane(1), west_to_east(-15, **known), line).paths)
        .indicators["ground"]
        .segments.iloc[0]
        for known in ({}, {"class": "brook"})
    )
    assert taken["ratio"] < truth["ratio"] <= taken["ratio_high"] * (1 + 1e-9)
