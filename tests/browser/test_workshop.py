import pytest

from tests.workshop.studies import line, rated, study_of

NETWORK = line(residents_250=[400] * 3 + [500] * 3 + [400] * 3)
MARKUP = "![x](/x.png) <b>Slow</b>"


def test_a_name_stays_text_and_a_comment_stays_with_its_segment(visit):
    app = visit("measures", study_of(NETWORK)).click("Add a measure").fill("Name", MARKUP)
    assert MARKUP in app.click("Add").text()

    comment = app.fill("Comment on B", "Agreed: look again.").page.locator("textarea")
    app.choose("Segment", "A")
    assert comment.input_value() == ""
    app.choose("Segment", "B")
    assert comment.input_value() == "Agreed: look again."


def test_an_edited_range_is_used_and_labelled(visit):
    app = visit("measures", study_of(NETWORK))
    app.click("How sure is this?").click("Ranges: see and edit the assumptions")
    app.page.get_by_test_id("stDataFrame").click(position={"x": 40, "y": 52})
    app.settle().page.keyboard.press("ArrowRight")
    app.type_cell("0,25", leave_with="Enter")
    row = app.download_table("Drivers").set_index("driver").loc["release_rate"]
    assert (row["low"], row["basis"]) == (0.25, "Assumption (edited)")
    assert row["ratio_at_low"] == pytest.approx(rated(NETWORK, "B")["ratio"] / 4)
