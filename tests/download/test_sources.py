"""Several sources for an input, the newest year, parts of an archive, and the check."""

import json
import zipfile

import pytest

import railrisk
from railrisk.download import client
from railrisk.download.catalogue import REFINING
from tests.download.archives import OTHER_LAYERS_BYTES
from tests.download.offers import BBOX, EAST, NORTH, hectare_file
from tests.download.publisher import PATHS, SETS
from tests.support import run_cli

WITH_TUNNEL = (EAST - 500, NORTH - 200, EAST + 2500, NORTH + 200)
NEWER = hectare_file([(2600000, 1200000, 5)], "residents")


def origin(data, kind):
    return next(origin for origin in data.origins if origin.kind == kind)


def test_the_newest_year_is_found_and_remembered(publisher, tmp_path):
    publisher.years = {("residents", 2027): NEWER, ("residents", 2026): b"older"}
    for name, offline in (("first", False), ("again", True)):
        data = railrisk.download_data(BBOX, tmp_path / name, offline=offline)
        assert data.files["residents"].read_bytes() == NEWER
        assert origin(data, "residents").year == 2027
        assert origin(data, "residents").address.endswith("_2027_ha_2056.csv")


def test_a_catalogue_can_set_the_last_year(publisher, tmp_path):
    publisher.years = {("residents", 2027): NEWER}
    text = publisher.catalogue.read_text("utf-8").replace('year = "latest"', "year = 2026")
    publisher.catalogue.write_text(text, "utf-8")
    assert origin(railrisk.download_data(BBOX, tmp_path), "residents").year == 2025


def test_a_dead_source_gives_way_to_the_next_and_is_not_asked_again(publisher, tmp_path):
    publisher.files["residents 2"] = NEWER
    del publisher.files["platforms"], publisher.files["residents"]
    data = railrisk.download_data(BBOX, tmp_path / "first")
    assert not data.failed and origin(data, "residents").year == 2024
    assert "21197" in origin(data, "platforms").address
    assert sum("another source is used" in notice for notice in data.notices) == 2
    publisher.requests.clear()
    assert not railrisk.download_data(BBOX, tmp_path / "again").failed and not publisher.requests


def test_a_withdrawn_address_is_not_offered_as_the_remedy(publisher, tmp_path):
    del publisher.files["trains"]
    (told,) = (n for n in railrisk.download_data(BBOX, tmp_path).notices if "404" in n)
    assert "Look for its successor on 127.0.0.1" in told and "Fetch it by hand" not in told


@pytest.mark.parametrize("dead", [None, "platforms"])
def test_both_successors_of_perronkante_give_the_platform(publisher, tmp_path, dead):
    """The edge is 200 m long, where a station without one would reach 200 m either way."""
    publisher.files.pop(dead, None)
    prepared = railrisk.prepare_network(folder=railrisk.download_data(BBOX, tmp_path / "out"))
    station = prepared.network.query("track_type == 'station'")
    assert sorted(station["x"].round() - EAST) == [-50, 50]


def test_only_the_railways_are_taken_out_of_the_landscape_model(publisher, tmp_path):
    others = [kind for kind in SETS if kind not in ("tunnels", "terrain")]
    railrisk.download_data(WITH_TUNNEL, tmp_path / "out", skip=others)
    assert publisher.sent < OTHER_LAYERS_BYTES
    data = railrisk.download_data(WITH_TUNNEL, tmp_path / "out")
    with zipfile.ZipFile(data.files["tunnels"]) as archive:
        assert {name[:-4] for name in archive.namelist()} == {"swissTLM3D_TLM_EISENBAHN"}
    tunnel = railrisk.prepare_network(folder=data).network.query("track_type == 'tunnel'")
    assert sorted(tunnel["x"].round() - EAST) == [1950, 2050]


def test_an_archive_is_not_fetched_whole_from_a_server_without_ranges(publisher, tmp_path):
    publisher.fail("tunnels", "no_ranges")
    data = railrisk.download_data(BBOX, tmp_path / "out")
    assert data.failed == ("tunnels",) and "does not send parts" in data.notices[0]


def test_a_newer_source_replaces_the_folders_file_in_another_format(publisher, tmp_path):
    fields = {"address": publisher.url + PATHS["trains"], "format": "csv", "year": 2017}
    fields |= {"credit": "SBB", "terms": "Free"}
    earlier = tmp_path / "earlier.toml"
    earlier.write_text("[tunnels]\n" + "".join(f"{k} = {v!r}\n" for k, v in fields.items()))
    railrisk.download_data(BBOX, tmp_path / "out", catalogue=earlier)
    railrisk.download_data(BBOX, tmp_path / "out")
    assert [path.name for path in (tmp_path / "out").glob("tunnels.*")] == ["tunnels.zip"]


def test_what_only_refines_the_result_stops_nothing(publisher, tmp_path):
    publisher.files = {k: v for k, v in publisher.files.items() if k.split()[0] not in REFINING}
    assert run_cli("download", "--bbox", BBOX, "--out", tmp_path).status == 0
    assert set(json.loads((tmp_path / "run.json").read_text("utf-8"))["failed"]) == set(REFINING)
    assert railrisk.prepare_network(folder=tmp_path).network["extra_day_50"].max() > 0


def test_a_refining_file_with_other_columns_stops_nothing_unless_it_is_the_users(
    publisher, tmp_path
):
    publisher.files["platforms"] = b"kante;laenge\r\n1;200\r\n"
    data = railrisk.download_data(BBOX, tmp_path / "out")
    prepared = railrisk.prepare_network(folder=data)
    assert any("Platforms: the downloaded file cannot be used" in n for n in prepared.notices)
    with pytest.raises(railrisk.InputError, match="platforms"):
        railrisk.prepare_network(folder=data, platforms=data.files["platforms"])


def test_a_skipped_data_set_is_not_requested(publisher, tmp_path):
    run = run_cli("download", "--bbox", BBOX, "--out", tmp_path, "--skip", "federal-lines")
    assert run.status == 0 and not any("schienennetz" in path for path in publisher.requests)
    run = run_cli("download", "--bbox", BBOX, "--out", tmp_path, "--skip", "perrons")
    assert run.status == 2 and "platforms" in run.stderr


@pytest.fixture
def all_sources(publisher):
    publisher.files |= {f"{kind} 2": publisher.files[kind] for kind in ("residents", "jobs")}
    publisher.tiles = {(2019, 2600, 1196): b"II*"}
    publisher.years = {("residents", 2027): NEWER}
    return publisher


def test_the_check_asks_every_address_for_little(all_sources):
    run = run_cli("download", "--check")
    count = sum(map(len, SETS.values()))
    assert run.status == 0 and f"{count} of {count} addresses answer" in run.stdout, run.stdout
    assert "residents 2027: The address answers" in run.stdout
    assert not any("/exports/" in path for path in all_sources.requests)
    assert all_sources.sent < OTHER_LAYERS_BYTES


def test_the_check_names_each_fault(all_sources, pauses):
    all_sources.files["trains"] = all_sources.files["trains"].replace(b"anzahl_zuege", b"zuege")
    del all_sources.files["platforms"]
    all_sources.fail("jobs 2", "page")
    all_sources.fail("boundaries", 503)
    run = run_cli("download", "--check")
    assert run.status == 1 and pauses == []
    assert "trains: These columns are missing: anzahl_zuege." in run.stdout
    assert "platforms: The server has nothing at this address" in run.stdout
    assert "jobs 2023: The server sends something other than the data" in run.stdout
    assert "No source is left for: Trains, Boundaries" in run.stdout


def test_the_check_does_not_wait_for_a_silent_server(all_sources, monkeypatch):
    monkeypatch.setattr(client, "QUICK_TIMEOUTS_S", (5, 0.05))
    all_sources.fail("zugzahlen/records", "silent")
    assert "trains: 127.0.0.1 does not answer in time." in run_cli("download", "--check").stdout
