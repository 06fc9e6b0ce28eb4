"""Every page and the report serve a network without tonnes, and say only what concerns them."""

import html
import json

from railrisk.report.document import report_html
from railrisk.study.opening import open_study
from railrisk.study.results.environment import environment_result
from railrisk.study.results.personnel import personnel_result
from tests.pages.test_capacity import enter, two_lines
from tests.pages.test_way_in import AGREE, at_lenzburg
from tests.pages.visitor import visit


def bare(**cells):
    frame = two_lines(**cells)
    return frame.drop(columns=frame.filter(regex="_t$").columns)


def test_overview_and_report_lead_to_the_lowest_capacity():
    study = open_study(bare(residents_50=[5, 5, 400, 400]))
    app = visit("overview", study)
    assert "Lowest capacity: B" in app.text() and "national mix of 2010" in app.text()
    assert "Capacity where tonnes are lacking" in app.text()
    shown = app.go_to("Personnel risk").tables()[0]["mix_t_acceptable"].tolist()
    summary, _, ranking = report_html(study).partition('<section id="capacity">')
    assert "Lowest capacity: B" in summary
    assert ranking.index("<td>B") < ranking.index("<td>A")
    assert html.escape(shown[0]) in ranking
    assert "Lowest capacity" not in visit().text()


def test_data_and_workshop_take_a_table_without_a_column_of_tonnes():
    app = visit("data", open_study(bare()))
    assert "Ready" in app.text() and not app.test.error
    app.go_to("Workshop")
    for tab in ("Building project", "How sure is this?", "Then and now", "Headroom"):
        assert not app.click(tab).test.error
    assert "acceptable up to" in app.text()


def test_a_warning_stands_only_beside_the_results_that_it_can_affect(publisher):
    publisher.fail("trains", "page")
    app = at_lenzburg().click(AGREE).click("Download and assess").click("Go on without them")
    of_people = ("passengers are those of", "Trains: the network was prepared without")
    app.go_to("Environmental risk")
    enter(app, mineral_oil=1e6, epichlorohydrin=0, perchloroethylene=0).click("Assume gravel")
    water, people = (
        " ".join(rate(app.study).notices) for rate in (environment_result, personnel_result)
    )
    assert all(words in people and words not in water for words in of_people)
    assert all(words in water and words not in people for words in ("be gravel", "1,000,000 t"))
    assert all("cautious assumption" in told for told in (water, people))


def test_nothing_of_the_example_shows_while_a_real_place_is_chosen(publisher):
    app = at_lenzburg()
    assert "Illustrative" not in app.text() and "Hot spots" not in app.text()
    assert [field.label for field in app.test.text_input] == ["Town or station"]
    assert "Illustrative" in app.click("Cancel").text()
    assert "Illustrative" not in at_lenzburg("data").text()


def test_overview_downloads_the_filtered_segments_as_lines():
    app = visit().choose("Ratings", "Acceptable")
    names = app.download_table("Segments")["segment"].tolist()
    features = json.loads(app.choose("File format", "GeoJSON").download("Segments"))["features"]
    assert names and [feature["properties"]["segment"] for feature in features] == names
    assert {feature["geometry"]["type"] for feature in features} == {"MultiLineString"}


def test_stations_abroad_are_not_named_for_a_town_inland(public_publisher):
    app = at_lenzburg().click("Get OpenStreetMap and the terrain").click(AGREE)
    told = app.click("Download and assess").study.network.notices
    assert any("passengers are those of" in text for text in told)
    assert not any("Jestetten" in text for text in told)
