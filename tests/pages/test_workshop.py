from typing import get_args

import pytest

from railrisk.study.measures import AnyMeasure
from tests.pages.visitor import visit
from tests.workshop.studies import line, plus, rated, study_of

NETWORK = line(residents_250=[400] * 3 + [500] * 3 + [400] * 3)
NAME = "Slow down"


def workshop():
    """On a small study, with a measure for a segment that it lacks."""
    stray = {"kind": "retention", "name": "Stray", "segments": ["Z"], "enabled": False}
    return visit("measures", study_of(NETWORK, stray))


def ratios_after(app):
    table = app.download_table("Before and after").query("indicator == 'deaths'")
    return table.set_index("segment")["ratio_after"]


def test_a_measure_is_added_changed_followed_by_other_pages_and_switched_off():
    app = workshop().click("Add a measure").fill("Name", NAME).click("Add")
    assert NAME in app.text()
    assert "At most 40 km/h on segment B." in app.text()
    assert "The ratio falls from" in app.text()
    assert ratios_after(app)["B"] == pytest.approx(
        rated(NETWORK.assign(speed_kmh=40), "B")["ratio"]
    )

    app.click("Change", nth=-1).move_slider("Highest speed", 1).click("Apply")
    assert "At most 50 km/h on segment B." in app.text()
    assert "With measures" in app.go_to("Personnel risk").text()
    app.go_to("Workshop").click(NAME)
    assert "With measures" not in app.text()


def test_a_ranked_measure_and_a_building_project_combine():
    app = workshop().click("Add this measure")
    app.click("Add a measure").choose("Kind of measure", "Building project")
    app.fill("Residents", 800).click("Add")
    # The project stands 100 m beside the middle of B.
    by_hand = plus(NETWORK.assign(switch_class="none"), "residents_250", 800)
    assert ratios_after(app)["B"] == pytest.approx(rated(by_hand, "B")["ratio"])
    assert "risk to groundwater" in app.click("Groundwater").text()


def test_every_other_kind_of_measure_can_be_made():
    app = workshop()
    for kind, described in {
        "Fewer switches": "At most a few switches",
        "Hot-box detector": "factor of at most 0.8",
        "Other tonnages": "0.5 times the tonnes of chlorine",
        "Better access": "Very good access for rescuers",
        "Drainage with retention": "retention basin",
    }.items():
        app.click("Add a measure").choose("Kind of measure", kind).click("The whole network")
        assert f"{described} on 3 segments: A, B, C." in app.click("Add").text()


def test_every_kind_of_measure_has_a_form():
    app = workshop().click("Add a measure")
    for kind in get_args(AnyMeasure):
        label = str(kind.LABEL)
        assert app.choose("Kind of measure", label).widget("Name").placeholder == label


def test_a_measure_that_does_not_fit_is_told_and_can_be_removed():
    app = workshop()
    assert "Does not fit this network" in app.text()
    assert "names 1 segment that the network lacks: Z" in app.click("Stray").text()
    assert "What would lower the risk to people" in app.click("Remove").text()


def test_headroom_uncertainty_editions_and_the_comment():
    app = workshop().fill("Comment on B", "Agreed: look again.")
    app.click("Headroom").click("0–50 m")
    row = app.download_table("Headroom").set_index("segment").loc["B"]
    assert f"up to {row['more_residents_50']:,.0f} more residents 0–50 m" in app.text()

    text = app.click("How sure is this?").text()
    assert "The ranges are assumptions" in text
    assert "Someone who is always outdoors" in text
    assert app.download_table("Drivers")["basis"].str.startswith("Poisson").sum() == 1

    app.click("Then and now").click("Another edition of the method")
    before = app.download_table("Before and after").set_index(["indicator", "segment"])
    expected = rated(NETWORK, "B", edition=2018)["ratio"]
    assert before.loc[("deaths", "B"), "ratio_before"] == pytest.approx(expected)

    assert app.choose("Segment", "A").widget("Comment on A").value == ""
    assert app.choose("Segment", "B").widget("Comment on B").value == "Agreed: look again."


def test_clicks_that_arrive_before_a_redraw_act_on_the_measures_clicked():
    measures = [{"kind": "retention", "name": name, "segments": ["B"]} for name in "XYZ"]
    app = visit("measures", study_of(NETWORK, *measures))
    app.widget("Remove").click()
    assert [(m.name, m.enabled) for m in app.click("Y").study.measures] == [
        ("Y", False),
        ("Z", True),
    ]
    app.widget("Y").set_value(True)
    assert [m.name for m in app.click("Remove").study.measures] == ["Z"]


def test_of_two_measures_with_one_name_the_clicked_one_is_removed():
    twins = [{"kind": "retention", "name": "Twin", "segments": [segment]} for segment in "AB"]
    app = visit("measures", study_of(NETWORK, *twins)).click("Remove", nth=1)
    assert [list(measure.segments) for measure in app.study.measures] == [["A"]]
