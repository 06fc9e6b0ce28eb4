"""From the name of a place to all three methods."""

import json

import pytest
import shapely

from railrisk.analysis.track import nears_cut_off_track
from railrisk.core.messages import at_level
from railrisk.dashboard.environment.view import WaterView
from railrisk.study.results.environment import environment_result
from railrisk.study.results.personnel import personnel_result
from railrisk.study.results.screening import indicator_result
from scripts.tutorial import LIQUIDS, TONNES, enter, made_up_town, zones_file
from tests.download.offers import EAST, NORTH, sloping_tiles
from tests.pages.test_way_in import AGREE, OWN_FILES, at_lenzburg

WITH_MAP = "Get OpenStreetMap and the terrain"
ZONES = "The canton's protection zones, or a table of wells"


def test_the_tutorials_town_gives_all_results_with_few_messages(publisher, tmp_path):
    publisher.files, publisher.tiles = made_up_town(), sloping_tiles()
    app = at_lenzburg()
    assert "reveal your place to the publisher: OpenStreetMap, Terrain" in app.text()
    enter(app.click(AGREE).click("Download and assess"), TONNES)
    messages = personnel_result(app.study).messages
    assert len(at_level(messages, "warning")) <= 3, at_level(messages, "warning")
    assert len(at_level(messages, "assumption")) <= 10, at_level(messages, "assumption")
    assert app.study.sites.numbers("length_m").sum() == pytest.approx(600, abs=20)
    assert "Bahnstrasse" in app.go_to("Overview").text()

    enter(app.go_to("Environmental risk"), LIQUIDS).click("Assume gravel")
    assert indicator_result(app.study, "surface").segments["ratio"].max() > 0
    assert "Wells To do" in app.text() and "geodienste.ch" in app.text()
    app.upload(ZONES, zones_file(tmp_path))
    assert "To do" not in app.text() and "m away, matters above" in app.text()
    assert app.click("Ask the railway and the canton").download("Request for data")[:2] == b"PK"


def test_the_map_can_be_left_out(publisher):
    app = at_lenzburg().click(WITH_MAP).click(AGREE)
    assert "does not reveal your place" in app.text()
    study = app.click("Download and assess").study
    assert not study.network.illustrative and study.sites is None
    assert not publisher.queries and not publisher.count("terrain")


def test_without_an_answer_the_user_decides_and_water_is_not_rated(publisher):
    publisher.fail("osm", "remark")
    publisher.tiles = sloping_tiles()
    app = at_lenzburg().click(AGREE).click("Download and assess")
    assert "OpenStreetMap: not downloaded. The server broke off" in app.text()
    assert app.study.network.illustrative
    app.click("Go on without them").go_to("Environmental risk")
    enter(app, LIQUIDS).click("Assume gravel")
    assert "Spill paths To do" in app.text()
    assert set(indicator_result(app.study, "surface").segments["status"]) == {"no_data"}


def test_a_larger_area_takes_a_file(publisher, tmp_path):
    (own := tmp_path / "extract.json").write_bytes(publisher.files["osm"])
    app = at_lenzburg().click("20 km")
    assert "For a larger one, give an extract" in app.text()
    app.click(OWN_FILES).upload("OpenStreetMap", own).click(AGREE).click("Download and assess")
    assert len(app.study.sites) == 1 and not publisher.queries


def test_a_project_in_the_middle_of_the_default_square_can_be_judged(publisher):
    lines = json.loads(publisher.files["lines"])
    first, last = (lines["features"][at] for at in (0, -1))
    for feature, end, sign in ((first, "km_agm_von", -1), (last, "km_agm_bis", 1)):
        points = feature["geometry"]["coordinates"][::sign]
        lon, lat = points[-1]
        points += [[lon + sign * 0.0066 * step, lat] for step in range(1, 9)]
        feature["geometry"]["coordinates"] = points[::sign]
        feature["properties"][end] += sign * 4000
    publisher.files["lines"] = json.dumps(lines).encode()
    frame = at_lenzburg().click(AGREE).click("Download and assess").study.network.frame
    assert frame["cut_off_m"].notna().all()
    assert not nears_cut_off_track(shapely.Point(EAST, NORTH + 500), frame, 2500)


def test_a_path_beyond_the_mapped_waters_is_not_called_dry(publisher):
    publisher.tiles = sloping_tiles()
    drawn = json.loads(publisher.files["osm"])
    for point in drawn["elements"][-1]["geometry"]:
        point["lat"] += 0.04
    publisher.files["osm"] = json.dumps(drawn).encode()
    app = at_lenzburg().click(AGREE).click("Download and assess").go_to("Environmental risk")
    enter(app, LIQUIDS).click("Assume gravel")
    result = environment_result(app.study)
    assert set(result.indicators["surface"].segments["status"]) == {"no_data"}
    view = WaterView(app.study, result, result, "surface", result.segments["segment"][2])
    assert {"not mapped here" in path["story"] for path in view.drawn_paths} == {True}
