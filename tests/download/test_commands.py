import hashlib
import json
import math
import os

import pandas as pd
import pytest

import railrisk
from railrisk.download.catalogue import SHIPPED, read_catalogue
from tests.download.offers import BBOX, RESIDENTS_PER_HECTARE, hectare_file
from tests.prepare.lenzburg import LENZBURG
from tests.support import run_cli

SWITCHES = ("--fill", "switch_class=many")


@pytest.fixture
def folder(publisher, tmp_path):
    run = run_cli("download", "--bbox", BBOX, "--out", tmp_path / "data")
    assert run.status == 0 and "To be requested from 127.0.0.1: Railway lines" in run.stderr
    return tmp_path / "data"


def test_the_folder_gives_the_network_of_its_area(folder, tmp_path):
    run = run_cli("prepare", "--from", folder, *SWITCHES, "--out", tmp_path / "town.csv")
    assert run.status == 0, run.stderr
    network = pd.read_csv(tmp_path / "town.csv")
    assert network["length_m"].sum() == pytest.approx(2000, abs=1)
    assert set(network["line"]) == {650} and network["km"].between(32, 34).all()
    hectares = math.pi * (250**2 - 50**2) / 1e4
    assert network["residents_250"].to_numpy() == pytest.approx(
        RESIDENTS_PER_HECTARE * hectares, 0.01
    )
    assert network["jobs_250"].to_numpy() == pytest.approx(4.5 * hectares, 0.01)
    assert set(network["passenger_trains_per_day"]) == {100}
    assert set(railrisk.assess_personnel(tmp_path / "town.csv").segments["lacks"]) == {"tonnes"}


@pytest.mark.parametrize("name", ["town.csv", "town.railrisk"])
def test_credits_and_checksums_reach_the_results_and_the_report(folder, publisher, tmp_path, name):
    network = tmp_path / name
    run_cli("prepare", "--from", folder, *SWITCHES, "--fill", "petrol_t=1e5", "--out", network)
    run_cli("personnel", network, "--out", tmp_path / "results")
    run_cli("report", network, "--out", tmp_path / "report.html")
    files = [publisher.files[kind] for kind in ("lines", "platforms", "jobs", "boundaries")]
    for file in ("town.run.json", "results/run.json", "report.html"):
        text = (tmp_path / file).read_text("utf-8")
        assert all(said in text for said in ("Railway lines", "SBB, data.sbb.ch", "(BFS), GEOSTAT"))
        assert all(hashlib.sha256(c).hexdigest() in text for c in files)


def test_any_other_argument_wins_over_the_folder(folder, tmp_path):
    own = pd.read_csv(folder / "jobs.csv", sep=";").iloc[:, :4].assign(jobs=0)
    prepared = railrisk.prepare_network(
        folder=folder, jobs=own, bbox=(2655000, 1249000, 2655500, 1249500)
    )
    assert len(prepared.network) == 10 and set(prepared.network["jobs_250"]) == {0}
    credits = [str(message) for message in prepared.messages if message.code == "data_credit"]
    assert len(credits) == 11 and not any(credit.startswith("Jobs") for credit in credits)


def test_a_failed_set_is_missed_until_it_is_put_in_place_by_hand(publisher, tmp_path):
    folder = tmp_path / "data"
    publisher.fail("jobs", 500)
    publisher.fail("stations", 500)
    run = run_cli("download", "--bbox", BBOX, "--out", folder)
    assert run.status == 1 and f"save it as {folder / 'jobs.csv'}" in run.stderr
    warned = [m for m in railrisk.prepare_network(folder=folder).messages if m.level == "warning"]
    assert [m.values["input"] for m in warned if m.code.startswith("prepared_without")] == [
        "Stations",
        "Jobs",
    ]

    (folder / "jobs.csv").write_bytes(publisher.files["jobs"])
    prepared = railrisk.prepare_network(folder=folder)
    assert prepared.network["jobs_250"].min() > 0
    assert any(n.startswith("Jobs 2024") and "by hand" in n for n in prepared.notices)


def test_a_catalogue_for_a_new_year_replaces_the_shipped_one(publisher, tmp_path):
    publisher.files["jobs"] = hectare_file([(2600000, 1200000, 4)], "jobs")
    address = read_catalogue()["jobs"][1].address.replace("//", "//me:secret@") + "?apikey=secret"
    fields = {"address": address, "format": "csv", "year": 2031, "credit": "Us", "terms": "Free"}
    catalogue = tmp_path / "mirror.toml"
    catalogue.write_text("[jobs]\n" + "".join(f"{k} = {v!r}\n" for k, v in fields.items()))
    run_cli("download", "--bbox", BBOX, "--out", tmp_path / "out", "--catalogue", catalogue)
    text = (tmp_path / "out" / "run.json").read_text("utf-8")
    assert [entry["year"] for entry in json.loads(text)["datasets"]] == [2031]
    assert "secret" not in text and len(publisher.requests) == 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[[jobs]]", "[[job]]", "Name it jobs"),
        ("year = 2023", "", "[jobs 3] Add these fields: year"),
        ("year = 2023", "year = 'soon'", "The year must be a number"),
        ("year = 2023", "year = 2023\nurl = 'x'", "no field 'url'"),
        ('address = "http://', 'address = "', "must begin with https://"),
        ('format = "geojson"', 'format = "xtf"', "Set format to csv"),
        ("[[jobs]]", "[[jobs", "not a TOML file"),
    ],
)
def test_a_faulty_catalogue_is_refused_before_any_request(publisher, tmp_path, old, new, words):
    catalogue = publisher.write_catalogue(tmp_path / "mine.toml")
    catalogue.write_text(catalogue.read_text("utf-8").replace(old, new), "utf-8")
    run = run_cli("download", "--bbox", BBOX, "--out", tmp_path / "out", "--catalogue", catalogue)
    assert run.status == 2 and "mine.toml" in run.stderr and words in run.stderr
    assert publisher.requests == []


def test_the_results_of_another_command_are_not_overwritten(publisher, tmp_path):
    (tmp_path / "run.json").write_text("{}")
    assert run_cli("download", "--bbox", BBOX, "--out", tmp_path).status == 2
    assert (tmp_path / "run.json").read_text() == "{}" and publisher.requests == []


def test_prepare_needs_lines_from_somewhere(tmp_path):
    for options in ((), ("--from", tmp_path)):
        run = run_cli("prepare", *options, "--out", tmp_path / "town.csv")
        assert run.status == 2 and "railway lines are missing" in run.stderr


def test_the_shipped_catalogue_uses_secure_addresses():
    sources = [source for of_input in read_catalogue(SHIPPED).values() for source in of_input]
    assert all(source.address.startswith("https://") for source in sources)


def test_lenzburg_from_the_public_files(public_publisher, tmp_path):
    data = railrisk.download_data(LENZBURG, tmp_path / "data")
    network = railrisk.prepare_network(folder=data).network
    assert not data.lacking and "650" in set(network["line"])
    station = network[network["track_type"] == "station"]
    assert station["name"].str.contains("Lenzburg").any() and station["extra_day_50"].max() > 0
    assert network["residents_500"].max() > 1000 and network["passenger_trains_per_day"].max() > 200


def test_the_dashboard_is_handed_its_catalogue(publisher, tmp_path, monkeypatch):
    other, seen = publisher.write_catalogue(tmp_path / "other.toml", host="localhost"), []
    monkeypatch.setattr("runpy.run_module", lambda *_, **__: seen.append(read_catalogue()))
    monkeypatch.setattr("os.environ", dict(os.environ))
    monkeypatch.setattr("sys.argv", [])
    for step in ("share_one_heap", "warm_up", "forbid_address_lookup"):
        monkeypatch.setattr(f"railrisk.cli.commands.dashboard.{step}", lambda *_: None)
    assert run_cli("dashboard", "--catalogue", other).status == 0
    assert seen[0]["lines"][0].host == "localhost"


def test_a_lone_table_keeps_its_credits(folder, tmp_path):
    prepared = railrisk.prepare_network(folder=folder, fill={"switch_class": "many"})
    prepared.network.to_csv(tmp_path / "lone.csv", index=False)
    run_cli("report", tmp_path / "lone.csv", "--out", tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text("utf-8")
    assert "SBB, data.sbb.ch (https://" in text and "(BFS), GEOSTAT" in text
