import hashlib
import re
from dataclasses import replace

import pytest

from railrisk.files import Upload
from railrisk.report.document import report_html
from railrisk.study.storage import read_study, study_bytes
from tests.download.offers import EAST, NORTH
from tests.pages.visitor import visit

AGREE = "Assume many switches where they are unknown"
OWN_FILES = "Upload files in their place, or add your own"


def at_lenzburg(page="overview"):
    app = visit(page)
    if page == "data":
        app.click("Assess a real place")
    return app.fill("Town or station", "lenzburg")


def test_a_town_leads_to_its_result_and_nothing_is_requested_before(publisher):
    app = at_lenzburg()
    assert "To be requested from 127.0.0.1: Railway lines, Operating points" in app.text()
    assert app.widget("Download and assess").disabled
    app.click(AGREE)
    assert publisher.requests == []

    app.click("Download and assess")
    network = app.study.network
    assert "Personnel risk" in app.text() and "Illustrative" not in app.text()
    assert "Lenzburg" in app.sidebar_text() and set(network.frame["switch_class"]) == {"many"}
    assert network.numbers("length_m").sum() == pytest.approx(6000)
    assert "most useful one to supply: Tonnes" in app.text()

    reopened = read_study(Upload("saved.railrisk", study_bytes(app.study)))
    report = report_html(reopened)
    assert "(BFS), GEOSTAT" in report and "agreed as a cautious assumption" in report
    assert hashlib.sha256(publisher.files["lines"]).hexdigest() in report

    assert "Illustrative" not in app.go_to("Overview").text()

    publisher.requests.clear()
    again = at_lenzburg("data").click(AGREE).click("Get OpenStreetMap and the terrain")
    assert "No data will be requested" in again.text()
    assert not again.click("Assess").study.network.illustrative and publisher.requests == []


def test_an_uploaded_file_is_not_requested_and_a_failed_one_is_the_users_decision(
    publisher, tmp_path
):
    publisher.fail("trains", "page")
    (own := tmp_path / "my jobs.csv").write_bytes(publisher.files["jobs"].replace(b"4.5", b"0"))
    app = at_lenzburg("data").click(OWN_FILES).upload("Jobs", own).click(AGREE)
    assert "Your own files: Jobs" in app.text()
    app.click("Download and assess")
    assert "Trains: not downloaded." in app.text() and "zugzahlen/exports" in app.text()
    assert app.study.network.illustrative and publisher.count("jobs") == 0

    app.click("Go on without them")
    assert "Trains: the network was prepared without this file" in app.text()
    assert app.study.network.frame["jobs_250"].max() == 0


def test_a_station_is_looked_up_only_when_the_user_asks(publisher):
    app = visit("data").click("Assess a real place").fill("Town or station", "Mittelmatt")
    assert "their lists are requested from 127.0.0.1" in app.text() and publisher.requests == []
    app.click("Get the lists")
    assert publisher.count("stations") == 1 and publisher.count("lines") == 0
    place = app.test.session_state["place:choice"].place
    assert (place.x, place.y) == pytest.approx((EAST, NORTH), abs=1)
    assert "No place has this name" in app.fill("Town or station", "![x](y)").text()


def test_what_belongs_to_another_place_stays_behind(publisher):
    app = at_lenzburg("data").click(AGREE).click("Download and assess")
    noted = replace(app.study, comments={"650-S001": "Beside the school"})
    app = visit("data", noted).click("Assess a real place").fill("Town or station", "Staufen")
    assert not app.click(AGREE).click("Download and assess").study.comments


def test_a_place_without_a_railway_changes_nothing(publisher):
    app = visit("data").click("Assess a real place").fill("Town or station", "Lenzbrug")
    assert "Lenzburg: the lines in a square of" in app.click("Lenzburg").text()
    app.fill("Town or station", "Genf").click(AGREE).click("Download and assess")
    assert "No railway line lies in the square" in app.text() and app.study.network.illustrative


def test_after_a_failure_the_lists_and_the_warning_show_what_is_left(publisher, tmp_path):
    publisher.fail("trains", 500)
    publisher.fail("jobs", 500)
    app = at_lenzburg("data").click(AGREE).click("Download and assess")
    assert "To be requested from 127.0.0.1: Trains, Jobs, Terrain\n" in app.text()
    assert "Already on this machine: Railway lines" in app.text()
    (own := tmp_path / "trains.csv").write_bytes(publisher.files["trains"])
    text = app.click(OWN_FILES).upload("Trains", own).text()
    assert "Jobs: not downloaded." in text and "Trains: not downloaded." not in text


def test_a_failed_refinement_needs_no_decision(publisher):
    del publisher.files["tunnels"]
    app = at_lenzburg("data").click(AGREE).click("Download and assess")
    told = " ".join(map(str, app.study.network.messages))
    assert "Personnel risk" in app.text() and "Tunnels are assessed as open line" in told


@pytest.mark.parametrize(
    ("typed", "area", "name"),
    [
        ("Lenzburg", "Municipality", "Lenzburg"),
        ("Lenzburg", "Canton", "Canton of Aargau"),
        ("Soleure", "Canton of Solothurn", "Canton of Solothurn"),
        ("", "All of Switzerland", "Switzerland"),
    ],
)
def test_a_larger_area_gives_its_lines_under_the_ordinance(publisher, typed, area, name):
    app = visit("data").click("Assess a real place").fill("Town or station", typed).click(area)
    assert "the lines under the Major Accidents Ordinance" in app.text()
    network = app.click(AGREE).click("Download and assess").study.network
    assert network.source.name == name and set(network.frame["under_ordinance"]) == {"yes"}
    assert ("Westwil (SO)" in set(network.frame["municipality"])) or "Solothurn" not in name


def test_a_municipality_is_found_once_the_boundaries_are_here(publisher):
    app = visit("data").click("Assess a real place").fill("Town or station", "Hinterostorf")
    assert "Hinterostorf: the lines under the Major" in app.click("Get the lists").text()


def test_an_area_without_a_listed_line_says_so_and_can_still_be_assessed(publisher):
    for kind in ("lines", "operating_points"):
        publisher.files[kind] = re.sub(rb"(?<=[ ;])650(?=[,;])", b"443", publisher.files[kind])
    app = at_lenzburg("data").click("Municipality").click(AGREE).click("Download and assess")
    assert "No line of the area is under the Major Accidents Ordinance" in app.text()
    assert set(app.click("Assess all its lines").study.network.frame["under_ordinance"]) == {"no"}
