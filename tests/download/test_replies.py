"""The catalogue, the client and the test publisher against stored replies of the real services."""

import json
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
import requests

import railrisk
from railrisk.download.stac import assets_of
from tests.download import offers
from tests.download.publisher import LISTS, PATHS, SOURCES
from tests.support import run_cli, shared_file

SBB_SETS = "/api/explore/v2.1/catalog/datasets"


def reply(name):
    return json.loads(shared_file(f"open-data/replies/{name}.json").read_bytes())


def test_the_withdrawn_platform_edges_answer_404_and_their_successors_exist(publisher):
    for end in ("exports/csv", "records"):
        assert requests.get(f"{publisher.url}{SBB_SETS}/perronkante/{end}").status_code == 404
    listed = {entry["dataset_id"] for entry in reply("sbb-catalog")["results"]}
    assert {PATHS[key].split("/")[-3] for key in ("platforms", "platforms 2")} <= listed


@pytest.mark.parametrize(
    ("kind", "offered"), [("stations", offers.STATION_FIELDS), ("trains", offers.TRAIN_FIELDS)]
)
def test_the_expected_and_the_offered_fields_are_sbbs(kind, offered):
    real = set(reply("sbb-dataset_fields")[PATHS[kind].split("/")[-3]])
    assert {*SOURCES[kind].columns.split(", "), *offered.split(";")} <= real


def test_sbbs_stored_records_pass_the_check_and_count_the_export(publisher, tmp_path):
    stored = reply("sbb-passenger_frequency")
    path = f"{SBB_SETS}/passagierfrequenz/records"
    assert requests.get(publisher.url + path).json().keys() == stored.keys()
    publisher.replies[path] = json.dumps(stored).encode()
    assert "stations: The address answers" in run_cli("download", "--check").stdout
    assert "with 3 of 5,724 rows" in railrisk.download_data(offers.BBOX, tmp_path).notices[0]


def test_an_export_of_the_stored_records_is_read(publisher, tmp_path):
    """Opendatasoft writes a position as "lat, lon". Aarau is moved to the made-up station."""
    aarau = reply("sbb-passenger_frequency")["results"][0]
    aarau["geopos"] = publisher.files["stations"].decode().splitlines()[2].split(";")[-1]
    rows = (aarau, map(str, aarau.values()))
    publisher.files["stations"] = "".join(";".join(row) + "\r\n" for row in rows).encode()
    data = railrisk.download_data(offers.BBOX, tmp_path)
    station = railrisk.prepare_network(folder=data).network.query("track_type == 'station'")
    present = station[["extra_day_50", "extra_day_250"]].sum(axis=1).max()
    assert present == pytest.approx(40_100 * 0.735 * 4 / 720)


def test_the_stored_stac_item_gives_its_file_and_checksum():
    source = replace(LISTS["federal_lines"], asset="_de.gdb.zip")
    (found,) = assets_of(source, source.address, lambda _: reply("stac-v1-item-schienennetz"))
    assert found.address.endswith("/schienennetz/schienennetz_2056_de.gdb.zip")
    assert found.sha256.startswith("6dd029a7") and len(found.sha256) == 64


def test_the_stored_stac_item_lacks_the_geopackage_so_its_own_address_serves(publisher, tmp_path):
    item = json.dumps(reply("stac-v1-item-schienennetz"))
    path = urlsplit(LISTS["federal_lines"].address).path
    publisher.replies[path] = item.replace("https://data.geo.admin.ch", publisher.url).encode()
    data = railrisk.download_data(offers.BBOX, tmp_path)
    assert "federal_lines" in data.files and "lists no file that ends in" in data.notices[0]
