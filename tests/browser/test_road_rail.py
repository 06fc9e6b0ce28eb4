from dataclasses import replace

from playwright.sync_api import expect

from railrisk.charts.roadrail_map import VERDICT_COLOURS
from railrisk.files import load_table
from railrisk.tables.schemas.sites import SITES
from tests.roadrail.drawn import search
from tests.roadrail.sites import table
from tests.roadrail.test_survey import FAR, ROAD
from tests.small_example import small_study


def test_the_charts_are_drawn_and_a_click_on_the_map_selects_a_site(visit):
    app = visit("road_rail", maps=True, height=2000)
    assert app.page.locator(".chart .js-plotly-plot").count() == 3
    text = app.click_map(VERDICT_COLOURS["analysis_required"]).text()
    assert "R07 Bypass beside a freight yard: Risk analysis required" in text
    assert "R_G is at least 99" in text


def test_a_remedy_that_is_applied_brings_the_sites_verdict_into_view(visit):
    verdict = (
        visit("road_rail", height=600).click("Apply to the site").page.locator(".verdict").last
    )
    expect(verdict).to_have_text("No further measure is needed.")
    expect(verdict).to_be_in_viewport()


def test_a_click_on_a_found_section_selects_it(visit):
    sites = load_table(search([ROAD, FAR]).sites, SITES)
    app = visit("road_rail", replace(small_study(), sites=sites), maps=True)
    assert "whatever the unknown inputs are" in app.click_map(VERDICT_COLOURS["passes"]).text()


def test_the_table_edits_a_cell_and_uploaded_names_stay_text(visit, tmp_path):
    study = small_study()
    first = load_table(study.sites.frame.head(1), SITES)
    app = visit("road_rail", replace(study, sites=first)).click("Edit all sites as a table")
    grid = app.page.get_by_test_id("stForm").get_by_test_id("stDataFrame")
    grid.click(position={"x": 200, "y": 53})
    app.type_cell("Renamed", leave_with="Enter").click("Apply the changes")
    assert app.download_table("Sites").set_index("id").loc["R01", "name"] == "Renamed"
    assert "R01 Renamed: Measures required" in app.text()

    name = "![x](y.png) <b>bold</b>"
    table({"name": name}).to_csv(tmp_path / "good.csv", index=False)
    app.click("Use your own sites").upload("Table of sites", tmp_path / "good.csv")
    # The edit above is unsaved, so the page asks first.
    assert f"S1 {name}: Passes" in app.click("Replace it").text()
