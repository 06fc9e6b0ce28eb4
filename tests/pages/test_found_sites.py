import io

import pandas as pd

from tests.pages.visitor import visit
from tests.roadrail.drawn import TRACK
from tests.roadrail.test_survey import FAR, PATH, ROAD, fill_in


def searched(tmp_path, roads):
    pd.DataFrame(TRACK).to_csv(tmp_path / "lines.csv", index=False)
    pd.DataFrame(roads).to_csv(tmp_path / "roads.csv", index=False)
    app = visit("road_rail").click("Find sites on a map")
    app.upload("Railway lines", tmp_path / "lines.csv")
    app.upload("Roads", tmp_path / "roads.csv")
    return app.click("Find the sites")


def test_sites_are_found_filtered_surveyed_and_found_again(tmp_path):
    app = searched(tmp_path, [PATH, ROAD, FAR])
    text = app.text()
    assert "2 of 3 sites need a survey." in text
    assert "accurate only to about 6 m" in text
    assert "Illustrative example" not in text

    app.choose("Road type", "Footpath or cycle path")
    sheet = io.BytesIO(app.download("Survey sheet of 2 sites"))
    (tmp_path / "survey.xlsx").write_bytes(
        fill_in(sheet, "=1+1", distance_m=2.5, note_survey="Fence")
    )
    app.click("Read a survey sheet back in")
    text = app.upload("Filled-in survey sheet", tmp_path / "survey.xlsx").text()
    assert "1 of 3 sites needs a survey." in text
    assert "It has values for 1 site." in text
    assert "1 of 3 sites needs a survey." in app.click("Find the sites").text()
    assert "1 of 3 sites needs a survey." in app.go_to("Overview").text()


def test_the_form_narrows_a_range_until_the_site_is_settled(tmp_path):
    app = searched(tmp_path, [PATH])
    # 1.5 m is the map's estimate too.
    assert "The distance is 1.5 m." in app.fill("Distance (m)", 1.5).text()
    text = app.choose("Barrier", "None").fill("Rail speed (km/h)", 160).text()
    assert "Measures required" in text
    assert "Widen the distance to 2 m." in text
    assert "road_accuracy" in [message.code for message in app.study.sites.messages]
    assert "The site needs a survey." in app.click("Undo edits").text()


def test_the_shared_use_of_space_can_be_looked_up():
    app = visit("road_rail").click("Look-up: which uses may share the space")
    assert "The draft does not list these two" in app.text()
    text = (
        app.choose("One use", "Road signs")
        .choose("The other use", "Railway signals and masts")
        .text()
    )
    assert "on one condition. They must not be mistaken for each other" in text
