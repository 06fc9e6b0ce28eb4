import json
import re

import numpy as np
import pandas as pd
import pytest

from tests.environment.maps import layer, plane, terrain, west_to_east
from tests.environment.places import network, paths
from tests.support import WORKED_EXAMPLE, run_cli


def test_environment_writes_the_contracted_files(tmp_path):
    files = (WORKED_EXAMPLE / "network.csv", "--paths", WORKED_EXAMPLE / "paths.csv")
    run = run_cli(
        "environment", *files, "--edition", 2014, "--out", tmp_path, "--curves", "--scenarios"
    )
    assert run.status == 0 and "Groundwater" in run.stdout and "Notice:" in run.stderr
    expected = pd.read_csv(WORKED_EXAMPLE / "expected.csv").query("edition == 2014")
    segments = pd.read_csv(tmp_path / "segments.csv")
    for column in ("surface_ratio", "ground_ratio"):
        np.testing.assert_allclose(segments[column], expected[column], rtol=1e-6)
    assert segments["surface_rating"].iloc[4] == segments["ground_rating"].iloc[1] == "unacceptable"
    assert set(pd.read_csv(tmp_path / "curves.csv")["unit"].dropna()) == {"km²", "m³", "l/min"}
    assert len(pd.read_csv(tmp_path / "scenarios.csv")) == 20 * 54
    record = json.loads((tmp_path / "run.json").read_text())
    assert [source["file"] for source in record["inputs"]] == ["network.csv", "paths.csv"]


def test_without_paths_the_summary_itself_warns(tmp_path):
    run = run_cli("environment", WORKED_EXAMPLE / "network.csv", "--out", tmp_path)
    surface = run.stdout.split("Groundwater")[0]
    # One segment carries so little that it is acceptable even if all of a spill enters a water.
    assert re.search(r"Acceptable +0.2 km", surface) and re.search(r"No data +1.7 km", surface)
    assert "Warning: Surface water: " in run.stderr


def test_a_network_wholly_in_tunnels_is_not_assessed(tmp_path):
    network({"track_type": "tunnel"}).to_csv(tmp_path / "n.csv", index=False)
    assert run_cli("environment", tmp_path / "n.csv", "--out", tmp_path, "--curves").status == 0
    segment = pd.read_csv(tmp_path / "segments.csv").iloc[0]
    assert segment["surface_rating"] == segment["ground_rating"] == "not_assessed"


@pytest.mark.parametrize(
    ("line", "way", "told"),
    [
        (network(), paths({}, {"id": "b"}), "paths.csv, row 3 (b), column id: network.csv has no"),
        (
            network(),
            paths({}, {"order": 3}),
            "row 3 (a), column order: The left path has no reach 2",
        ),
        (network(), paths({"order": 2}), "has no reach 1"),
        (network(), paths({"order": 0}, {"position": "right"}), "right path has no reach 0"),
        (network(), paths({}, {}), "has reach 1 twice"),
        (network(), paths({"soil": "peat"}), "paths.csv, row 2 (a), column soil: 'peat'"),
        (network(), paths({"slope_deg": -4}), "column slope_deg"),
        (network(), paths({"direct_share": 90}), "column direct_share"),
        (network({"soil": "peat"}), paths(), "network.csv, row 2 (a), column soil: 'peat'"),
        (network().drop(columns="soil"), paths(), "column soil: The column soil is missing"),
        (network({"inflow_left_share": 2}), paths(), "row 2 (a), column inflow_left_share"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(tmp_path, line, way, told):
    line.to_csv(tmp_path / "network.csv", index=False)
    way.to_csv(tmp_path / "paths.csv", index=False)
    files = (tmp_path / "network.csv", "--paths", tmp_path / "paths.csv")
    run = run_cli("environment", *files, "--out", tmp_path / "out")
    assert run.status == 2 and told in run.stderr
    assert not (tmp_path / "out").exists()


def test_trace_takes_several_waters_and_its_paths_can_be_rated(tmp_path):
    network({"soil": "clay"}).to_csv(line := tmp_path / "network.csv", index=False)
    far, near = (layer(tmp_path / f"{-n}.geojson", west_to_east(n)) for n in (-900, -120))
    dem, out = terrain(tmp_path / "dem.tif", plane(10)), tmp_path / "paths.csv"
    run = run_cli("trace", line, "--terrain", dem, "--waters", far, near, "--out", out)
    assert run.status == 0 and "Traced 3 paths" in run.stdout
    assert pd.read_csv(out)["length_m"].sum() == pytest.approx(300)
    assert len(json.loads((tmp_path / "paths.run.json").read_text())["inputs"]) == 4
    assert run_cli("environment", line, "--paths", out, "--out", tmp_path / "out").status == 0
    assert pd.read_csv(tmp_path / "out" / "segments.csv")["surface_ratio"].iloc[0] > 0


def test_trace_off_the_terrain_writes_nothing(tmp_path):
    network({"x": 2_700_000}).to_csv(line := tmp_path / "network.csv", index=False)
    dem = terrain(tmp_path / "dem.tif", plane(10))
    waters = layer(tmp_path / "waters.geojson", west_to_east(-120))
    run = run_cli(
        "trace", line, "--terrain", dem, "--waters", waters, "--out", tmp_path / "o/p.csv"
    )
    assert run.status == 2 and "does not cover the line" in run.stderr
    assert not (tmp_path / "o").exists()


def test_reaches_may_be_counted_from_0(tmp_path):
    network().to_csv(line := tmp_path / "network.csv", index=False)
    for first in (0, 1):
        way = paths({"order": first + 1}, {"order": first, "direct_share": 0.3})
        way.to_csv(file := tmp_path / "paths.csv", index=False)
        run = run_cli("environment", line, "--paths", file, "--out", tmp_path / str(first))
        assert run.status == 0 and "direct_share is read on" not in run.stderr
    assert (tmp_path / "0/segments.csv").read_text() == (tmp_path / "1/segments.csv").read_text()


def test_no_result_is_written_over_the_network(tmp_path):
    network().to_csv(line := tmp_path / "subelements.csv", index=False)
    before = line.read_bytes()
    dem = terrain(tmp_path / "dem.tif", plane(10))
    river = layer(tmp_path / "river.geojson", west_to_east(-120))
    for run in (
        run_cli("environment", line, "--out", tmp_path),
        run_cli("trace", line, "--terrain", dem, "--waters", river, "--out", line),
    ):
        assert run.status == 2 and "would overwrite their own input" in run.stderr
    assert line.read_bytes() == before and not (tmp_path / "segments.csv").exists()


def test_the_wells_of_an_earlier_run_do_not_stay_in_the_folder(tmp_path):
    network().to_csv(line := tmp_path / "network.csv", index=False)
    for north, listed in ((1_200_100, 1), (1_209_000, 0)):
        (wells := tmp_path / "wells.csv").write_text(f"id,x,y,rate_l_min\nw,2600000,{north},900\n")
        assert run_cli("environment", line, "--wells", wells, "--out", tmp_path).status == 0
        assert len(pd.read_csv(tmp_path / "well_distances.csv")) == listed
