import re
from dataclasses import replace

from railrisk.files import load_table
from railrisk.study.example import example_study
from railrisk.study.opening import open_study
from railrisk.tables.schemas.sites import SITES
from tests.pages.visitor import visit
from tests.roadrail.sites import NETWORK, table


def test_a_failing_site_is_explained_fixed_exported_and_put_back():
    app = visit("road_rail", example_study())
    text = app.text()
    assert "6 of 12 sites need measures" in text
    assert "Illustrative example" in text
    # 10,000 × 12 × 4 × 51 × 5 × 2 × 1.2 × 1.7e-4
    assert "R_G, is 49,939. That risk is unacceptable" in text
    assert "personnel rating of segment L01-S009" in text
    assert len(app.charts()) == 3

    assert "R01 Main road on a bank: Passes" in app.click("Apply to the site").text()
    assert "bank: Measures or analysis" in app.move_slider("Distance (m)", -1).text()
    sites = app.download_table("Sites").set_index("id")
    assert sites.loc["R01", "distance_m"] == 23.9
    assert "illustrative" in sites.loc["R01", "result_remark"]
    assert "R_G, is 49,939" in app.click("Undo edits").text()


def test_edits_stay_and_f3_follows_the_personnel_page():
    app = visit("road_rail", example_study()).move_slider("Distance (m)", 1)
    app.go_to("Personnel risk").move_slider("Propane tonnes", -10)
    text = app.move_slider("Chlorine tonnes", -10).go_to("Road-rail").text()
    assert "The distance of 7.1 m" in text
    assert re.search(r"Dangerous goods: .* That is the personnel rating of segment", text)
    assert "f3 = 51" not in text


def test_a_new_site_asks_for_just_the_inputs_of_its_case():
    app = visit("road_rail")
    assert "Fill in these inputs" in app.click("New").text()
    app.choose("Road type", "Footpath or cycle path").choose("Rail operation", "Railway")
    assert "Rail speed" in app.fill("Distance (m)", 1.5).text()
    text = app.fill("Rail speed (km/h)", 160).text()
    assert "New 1: Measures required" in text
    assert "short of the minimum of 2 m" in text
    assert "Road above rail" in app.choose("Road type", "Motorway").text()
    assert "7 of 13 sites" in app.click("Discard the unfinished edits").text()


def test_a_bad_file_changes_nothing_and_a_good_one_replaces_the_example(tmp_path):
    table({"distance_m": 0}).to_csv(tmp_path / "bad.csv", index=False)
    table({"name": "Bridge"}).to_csv(tmp_path / "good.csv", index=False)
    app = visit("road_rail").click("Use your own sites")
    text = app.upload("Table of sites", tmp_path / "bad.csv").text()
    assert "bad.csv, row 2 (S1), column distance_m" in text
    assert "6 of 12 sites" in text
    text = app.upload("Table of sites", tmp_path / "good.csv").text()
    assert "S1 Bridge: Passes" in text
    assert "no site has coordinates" in text
    assert "Illustrative example" not in text


def test_a_site_beside_a_segment_without_data_is_not_shown_as_passing():
    sites = table({"dangerous_goods": None, "segment": "town", "distance_m": 30})
    study = open_study(NETWORK.assign(propane_t=[None, 1000, 1000]))
    app = visit("road_rail", replace(study, sites=load_table(sites, SITES)))
    text = app.text()
    assert "The site is not assessed, for lack of data." in text
    assert "Site S1: The segment lacks data (tonnes)" in text
    assert "S1: Not assessed" in text
    assert (
        "Not known, so the highest row is assumed" in app.click("This site, table by table").text()
    )
