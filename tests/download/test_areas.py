"""A municipality, a canton and the country. Line 650 is under the Ordinance, and 444 is not."""

import json

import pandas as pd
import pytest

import railrisk
from railrisk.prepare.raw.keeping import keeping
from tests.download.offers import BBOX, EAST, NORTH
from tests.support import run_cli


def prepared(tmp_path, *area, options=()):
    assert run_cli("download", *area, "--out", tmp_path / "data").status == 0
    run = run_cli("prepare", "--from", tmp_path / "data", *options, "--out", tmp_path / "n.csv")
    assert run.status == 0, run.stderr
    return pd.read_csv(tmp_path / "n.csv")


def test_the_country_gives_the_lines_under_the_ordinance(publisher, tmp_path):
    network = prepared(tmp_path, "--country")
    assert set(network["line"]) == {650} and set(network["under_ordinance"]) == {"yes"}
    by_canton = network.groupby("canton")["length_m"].sum().to_dict()
    assert by_canton == pytest.approx({"SO": 1000, "AG": 5000}, abs=1)
    assert json.loads((tmp_path / "n.run.json").read_text("utf-8"))["options"]["ordinance_only"]


def test_all_lines_include_those_of_the_federal_network(publisher, tmp_path):
    assert set(prepared(tmp_path, "--country", options=["--all-lines"])["line"]) == {650, 444}


@pytest.mark.parametrize("region", ["SO", "Westwil"])
def test_a_region_gives_the_segments_that_reach_into_it(publisher, tmp_path, region):
    network = prepared(tmp_path, "--region", region)
    assert (network["municipality"] == "Westwil (SO)").sum() == 10
    assert network.groupby("segment")["canton"].agg(lambda cells: "SO" in set(cells)).all()


def test_a_misspelt_region_is_named_by_the_download(publisher, tmp_path):
    run = run_cli("download", "--region", "Lensburg", "--out", tmp_path)
    assert run.status == 2 and "Did you mean Lenzburg" in run.stderr


def test_a_region_needs_its_boundaries(publisher, tmp_path):
    del publisher.files["boundaries"]
    assert railrisk.download_data(None, tmp_path, region="AG").lacking == ("boundaries",)


@pytest.mark.parametrize("area", [(), ("--country", "--bbox", BBOX), ("--country", "--terrain")])
def test_an_unclear_area_is_refused_before_any_request(publisher, tmp_path, area):
    assert run_cli("download", *area, "--out", tmp_path).status == 2 and not publisher.requests


def test_a_second_place_from_kept_files_equals_one_read_afresh(publisher, tmp_path, monkeypatch):
    data = railrisk.download_data(BBOX, tmp_path)
    other = (EAST + 1000, NORTH - 200, EAST + 2500, NORTH + 200)
    afresh = railrisk.prepare_network(folder=data, bbox=other)
    with keeping({data.files[origin.kind]: origin.sha256 for origin in data.origins}):
        railrisk.prepare_network(folder=data)
        monkeypatch.delattr("railrisk.prepare.raw.opening._open_file")
        second = railrisk.prepare_network(folder=data, bbox=other)
    pd.testing.assert_frame_equal(second.network, afresh.network)
    assert second.notices == afresh.notices
