import re

import pytest

from railrisk import download_data, prepare_network
from railrisk.core.coordinates import to_lon_lat
from tests.download.offers import BBOX, EAST, NORTH
from tests.support import run_cli

ELSEWHERE = (EAST + 1000, NORTH - 200, EAST + 2000, NORTH + 200)


def test_one_query_asks_for_the_area_with_its_margin_and_is_credited(publisher, tmp_path):
    for _ in range(2):
        data = download_data(BBOX, tmp_path / "town")
    (query,) = publisher.queries
    south, west, north, east = map(float, re.search(r"bbox:(.*?)]", query)[1].split(","))
    lon, lat = to_lon_lat([EAST - 3400, EAST + 3400], [NORTH - 2700, NORTH + 2700])
    assert (west, east, south, north) == pytest.approx((*lon, *lat), abs=1e-3)
    assert query.endswith("out geom;") and 'way(around.tracks:200)["highway"];' in query
    assert 'relation["natural"~"^(water)$"]["type"="multipolygon"];' in query
    assert "© OpenStreetMap contributors (ODbL" in prepare_network(folder=data).network["credit"][0]


def test_it_is_told_beforehand_and_can_be_left_out(publisher, tmp_path):
    run = run_cli("download", "--bbox", BBOX, "--out", tmp_path / "a", "--skip", "osm")
    assert "reveals your place" not in run.stderr and not publisher.queries
    run = run_cli("download", "--bbox", BBOX, "--out", tmp_path / "a")
    assert "reveals your place" in run.stderr and (tmp_path / "a/osm.json").is_file()


def test_a_larger_area_is_not_requested(publisher, tmp_path):
    data = download_data((EAST - 1e4, NORTH - 1e4, EAST + 1e4, NORTH + 1e4), tmp_path / "wide")
    assert not publisher.queries and "give an extract" in " ".join(data.notices)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (429, "too many requests"),
        (504, "too busy"),
        ("silent", "does not answer in time"),
        ("remark", "not complete"),
        ("cut", "cut off"),
    ],
)
def test_a_fault_is_told_and_leaves_no_map_behind(publisher, tmp_path, monkeypatch, fault, words):
    """Not even that of the area that was downloaded into the folder before."""
    download_data(ELSEWHERE, tmp_path / "town")
    monkeypatch.setattr("railrisk.download.client.TIMEOUTS_S", (5, 0.3 if fault == "silent" else 5))
    publisher.fail("osm", fault)
    data = download_data(BBOX, tmp_path / "town")
    assert data.failed == ("osm",) and words in str(data.faults["osm"])
    assert not (tmp_path / "town/osm.json").exists()
    if fault == "remark":
        told = " ".join(prepare_network(folder=tmp_path / "town").notices)
        assert "OpenStreetMap: the network was prepared without" in told


def test_a_municipality_gets_its_map_and_a_canton_does_not(publisher, tmp_path):
    assert "osm" in download_data(None, tmp_path / "out", region="Lenzburg").files
    download_data(None, tmp_path / "out", region="AG")
    assert len(publisher.queries) == 1 and not (tmp_path / "out/osm.json").exists()
