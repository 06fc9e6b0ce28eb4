from railrisk.charts.roadrail_map import VERDICT_COLOURS
from tests.roadrail.sites import table


def test_a_failing_site_is_explained_fixed_exported_and_put_back(app):
    text = app.open("road_rail").text()
    assert "6 of 12 sites need measures" in text
    assert "Illustrative example" in text
    # 10,000 × 12 × 4 × 51 × 5 × 2 × 1.2 × 1.7e-4
    assert "R_G, is 49,939: unacceptable" in text
    assert "personnel rating of segment L01-S009" in text
    assert app.page.locator(".chart .js-plotly-plot").count() == 3

    assert "R01 Main road on a bank: passes" in app.click("Apply to the site").text()
    assert "measures or analysis" in app.move_slider("Distance (m)", -1).text()
    sites = app.download_table("Sites").set_index("id")
    assert sites.loc["R01", "distance_m"] == 23.9
    assert "illustrative" in sites.loc["R01", "result_remark"]
    assert "R_G, is 49,939" in app.click("Undo edits").text()


def test_edits_stay_and_f3_follows_the_personnel_page(app):
    app.open("road_rail").move_slider("Distance (m)", 1)
    app.go_to("Personnel risk").move_slider("Propane tonnes", -10)
    text = app.move_slider("Chlorine tonnes", -10).go_to("Road-rail").text()
    assert "The distance of 7.1 m" in text
    assert "Dangerous goods count as" in text
    assert "f3 = 51" not in text


def test_a_click_on_the_map_selects_a_site(app):
    text = app.open("road_rail").click_map(VERDICT_COLOURS["analysis_required"]).text()
    assert "R07 Bypass beside a freight yard: risk analysis required" in text
    assert "R_G is at least 99" in text


def test_a_new_site_asks_for_just_the_inputs_of_its_case(app):
    assert "Fill in these inputs" in app.open("road_rail").click("New").text()
    app.choose("Road type", "Footpath or cycle path").choose("Rail operation", "Railway")
    assert "Rail speed" in app.fill("Distance (m)", 1.5).text()
    text = app.fill("Rail speed (km/h)", 160).text()
    assert "New 1: measures required" in text
    assert "short of the minimum of 2 m" in text
    assert "Road above rail" in app.choose("Road type", "Motorway").text()
    assert "7 of 13 sites" in app.click("Discard the unfinished edits").text()


def test_the_table_edits_a_cell(app):
    app.open("road_rail").click("Edit all sites as a table")
    grid = app.page.get_by_test_id("stForm").get_by_test_id("stDataFrame")
    grid.click(position={"x": 200, "y": 53})
    app.type_cell("Renamed", leave_with="Enter")
    assert "R01 Renamed: measures required" in app.click("Apply the changes").text()


def test_a_bad_file_changes_nothing_and_names_in_a_good_one_stay_text(app, tmp_path):
    name = "![x](y.png) <b>bold</b>"
    table({"distance_m": 0}).to_csv(tmp_path / "bad.csv", index=False)
    table({"name": name}).to_csv(tmp_path / "good.csv", index=False)
    app.open("road_rail").click("Use your own sites")
    text = app.upload("Table of sites", tmp_path / "bad.csv").text()
    assert "bad.csv, row 2 (S1), column distance_m" in text
    assert "6 of 12 sites" in text
    text = app.upload("Table of sites", tmp_path / "good.csv").text()
    assert f"S1 {name}: passes" in text
    assert "no site has coordinates" in text
    assert "Illustrative example" not in text
