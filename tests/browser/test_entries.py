"""What is typed is what is used, and a thing stays itself when it is renamed."""

import re

import pandas as pd

from tests.browser.test_keeping import BACK, study_of
from tests.roadrail.drawn import TRACK
from tests.roadrail.test_survey import ROAD
from tests.small_example import LINE
from tests.workshop import studies
from tests.workshop.test_outline import geojson
from tests.workshop.test_project import NETWORK, SITE


def type_and_click(app, label, text, button):
    """Without Enter, and without waiting for the page."""
    app.page.get_by_role("textbox", name=label, exact=True).fill(text)
    app.page.get_by_role("button", name=button).filter(visible=True).first.click(delay=60)
    return app.settle()


def test_a_stretch_has_the_kilometres_that_stand_in_its_fields(visit, tmp_path):
    app = visit("personnel?segment=L05-S009").click("Along a line, and any stretch")
    app.page.get_by_role("textbox", name="From km").fill("2")
    for end in ("20,5", "21,5", "22.5"):
        type_and_click(app, "To km", end, "Add the stretch")
    assert "Read as 22.5" in app.text()
    assert "Use a number up to 4" in type_and_click(app, "To km", "205", "Add the stretch").text()
    type_and_click(app, "To km", "23,5", "Add the stretch")
    stretches = study_of(app, tmp_path).stretches
    assert [(s.values, s.km) for s in stretches] == [((LINE,), (2, n + 0.5)) for n in range(20, 24)]


def test_tonnes_are_read_with_a_comma_and_never_guessed_on_the_german_page(visit, tmp_path):
    network = studies.line(petrol_t=float("nan"), propane_t=None, chlorine_t=None)
    app = visit("personnel?lang=de", studies.study_of(network), locale="de-CH")
    field = app.page.locator(".st-key-tonnes-petrol-petrol input")
    for name, text in (("petrol", "645.000"), ("propane", "0"), ("chlorine", "7,5")):
        app.page.locator(f".st-key-tonnes-petrol-{name} input").fill(text)
    use = app.page.locator(".st-key-tonnes-petrol-use button")
    use.click()
    assert field.input_value() == "645.000"
    app.settle().click("645’000")
    use.click()
    tonnes = study_of(app.settle().click("EN"), tmp_path).network.frame
    assert set(zip(tonnes["petrol_t"], tonnes["chlorine_t"], strict=True)) == {(645_000, 7.5)}


def test_a_copied_site_stays_itself_through_renaming_a_search_and_a_reload(visit, tmp_path):
    app = visit("road_rail")
    before = study_of(app, tmp_path).sites.frame
    app.choose("Site", re.compile("^R01")).click("Copy")
    app.page.get_by_test_id("stSidebar").get_by_text("Name", exact=True).first.click()
    app.page.get_by_role("textbox", name="Name").fill("Mine")
    app.fill("Distance (m)", "7,5")
    for _ in range(3):
        app.move_slider("Distance (m)", 1)
    sites = study_of(app, tmp_path).sites.frame
    assert sites["distance_m"].tolist() == [*before["distance_m"], 7.8]
    assert sites["name"].tolist() == [*before["name"], "Mine"]

    app.click("Find sites on a map")
    for label, rows in (("Railway lines", TRACK), ("Roads", [ROAD])):
        pd.DataFrame(rows).to_csv(tmp_path / f"{label}.csv", index=False)
        app.upload(label, tmp_path / f"{label}.csv")
    sites = study_of(app.click("Find the sites"), tmp_path).sites
    (copy,) = sites.frame.query("name == 'Mine'").to_dict("records")
    assert copy["distance_m"] == 7.8 and pd.isna(copy["x"]) and not sites.illustrative

    app.click("New").fill("Distance (m)", "0,25").choose("Road type", "Footpath or cycle path")
    assert "except for the files for the search of sites" in app.reload().text()
    assert "Fill in these inputs" in app.text() and BACK in app.reload().text()
    assert app.page.get_by_role("textbox", name="Distance (m)").input_value() == "0,25"
    assert "New 2: " in app.choose("Rail operation", re.compile("^Tram")).text()


def test_renamed_projects_keep_their_own_variants(visit, tmp_path):
    (file := tmp_path / "site.geojson").write_bytes(geojson(SITE).content)

    def add_project():
        app.click("From GIS").upload("Outline of the project", file).page.keyboard.press("Escape")
        app.settle().click("Add a variant")

    app = visit("measures", studies.study_of(NETWORK)).click("Building project")
    add_project()
    app.fill("Name", "Tower").click("Project").fill("Name", "Park").fill("Jobs", "12,5")
    app.click("New project")
    file = file.rename(tmp_path / "other.geojson")
    add_project()
    found = [(m.name, m.enabled, m.jobs) for m in study_of(app, tmp_path).measures]
    assert found == [
        ("Park", False, 12.5),
        ("Tower", True, 0),
        ("Project", False, 0),
        ("Project (2)", True, 0),
    ]
    left = study_of(app.click("Remove"), tmp_path).measures
    assert [m.name for m in left if m.enabled] == ["Tower", "Project"]
