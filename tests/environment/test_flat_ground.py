"""The rule for flat ground without a terrain model (U 4.3.3). The track runs east."""

import pandas as pd
import pytest
import shapely

from railrisk.api.environment import assess_environment, trace_paths
from railrisk.core.errors import InputError
from tests.environment.maps import EAST, NORTH, layer, plane, terrain, west_to_east
from tests.environment.places import network, scenario
from tests.pages.visitor import visit
from tests.support import codes, run_cli

LINE = network({"bearing_deg": 90})
LONG_LINE = network(*({"id": str(n), "x": EAST + 100 * n, "bearing_deg": 90} for n in range(-3, 4)))


@pytest.fixture
def assume(tmp_path):
    def run(*waters, line=LINE):
        return trace_paths(line, None, layer(tmp_path / "w.geojson", *waters), flat_ground=True)

    return run


@pytest.mark.parametrize(
    ("water", "wet"),
    [
        # The bank of a river lies 20 m before its line, and the right release 25 m off the track.
        (west_to_east(-76, waterway="river"), set()),
        (west_to_east(-74, waterway="river"), {"right"}),
        (west_to_east(-49, waterway="river"), {"centre", "left", "right"}),
        ((shapely.box(-500, 54, 500, 900), {"class": "lake"}), {"left"}),
        (west_to_east(-59, waterway="ditch"), {"right"}),
        (west_to_east(-10, waterway="river", tunnel="culvert"), set()),
        ((shapely.LineString([(10, 900), (10, -900)]), {"class": "brook"}), set()),
    ],
)
def test_a_water_within_30_m_takes_all_and_a_crossing_brook_nothing(assume, water, wet):
    paths = assume(water, line=LONG_LINE).paths.query("id == '0'").set_index("position")
    assert paths["direct_share"].to_dict() == {p: p in wet for p in ("centre", "left", "right")}


def test_the_inflow_is_the_mass_spilt_or_nothing(assume):
    result = assess_environment(LINE, assume(west_to_east(-74, waterway="river")).paths)
    assert scenario(result, "right")["inflow_kg"] == 180_000
    assert scenario(result, "left")["inflow_kg"] == 0


def test_an_acceptable_rating_comes_with_a_warning_even_from_the_saved_table(tmp_path):
    LINE.to_csv(line := tmp_path / "line.csv", index=False)
    waters = layer(tmp_path / "w.geojson", west_to_east(-300, waterway="river"))
    run = run_cli("trace", line, "--waters", waters, "--flat-ground", "--out", tmp_path / "p.csv")
    assert run.status == 0 and "assumed flat" in run.stdout + run.stderr
    result = assess_environment(line, tmp_path / "p.csv")
    assert result.segments["surface_rating"].tolist() == ["acceptable"]
    assert "flat_ground_assumed" in codes(result, "warning")


def test_an_assumed_inflow_does_not_make_a_well_safe(assume):
    paths = assume(west_to_east(-40, waterway="river")).paths
    for north_m, rating in ((100, "not_assessed"), (5000, "acceptable")):
        wells = pd.DataFrame({"id": ["w"], "x": EAST, "y": NORTH + north_m, "rate_l_min": 4000})
        assert assess_environment(LINE, paths, wells).segments["ground_rating"][0] == rating


def test_the_rule_is_never_taken_unasked_nor_beside_a_terrain(tmp_path):
    waters = layer(tmp_path / "w.geojson", west_to_east(-300))
    with pytest.raises(InputError, match=r"No terrain is given.*assume flat ground"):
        trace_paths(LINE, None, waters)
    with pytest.raises(InputError, match="Choose one"):
        trace_paths(LINE, terrain(tmp_path / "a.tif", plane(5)), waters, flat_ground=True)


def test_on_the_page(tmp_path):
    LINE.to_csv(tmp_path / "line.csv", index=False)
    app = visit("environment").click("Use your own data")
    app.upload("Network table", tmp_path / "line.csv").click("Trace spill paths over your terrain")
    app.upload("Watercourses and lakes", layer(tmp_path / "w.geojson", west_to_east(-300)))
    app.widget("No terrain model: assume flat ground", "checkbox").check()
    app.click("Trace")
    assert app.study.paths.frame["end"].tolist() == ["assumed_flat"] * 3
    assert app.text().count("3 paths assume flat ground") == 1
