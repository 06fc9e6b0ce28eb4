import re

import pandas as pd
import pytest

from railrisk.charts.data import PROBLEM_COLOUR
from tests.support import WORKED_EXAMPLE

UPLOAD = "Upload your own network"


@pytest.fixture
def network():
    return pd.read_csv(WORKED_EXAMPLE / "network.csv", dtype="str")


def with_notices(app):
    """The page's text, with what lies folded."""
    return app.settle().page.get_by_test_id("stMain").text_content().replace("\u2060", "")


def type_into(app, editor, column, text):
    """Into the first row of an editable table, which is a canvas and is walked with the keys."""
    table = app.page.get_by_test_id("stDataFrame").nth(editor)
    table.scroll_into_view_if_needed()
    table.click(position={"x": 70, "y": 55})
    wanted = table.locator(f"#glide-cell-{column}-0[aria-selected=true]")
    for _ in range(12):
        app.settle()
        if wanted.count():
            break
        app.page.keyboard.press("ArrowRight")
    app.type_cell(text, leave_with="Enter")


def test_a_refused_file_is_fixed_in_place_and_then_used_on_all_pages(visit, network, tmp_path):
    broken = network.rename(columns={"residents_50": "resident_50", "track_type": "Streckentyp"})
    broken.loc[0, "petrol_t"] = "1,234"
    broken.loc[5, ["x", "y"]] = broken.loc[5, ["y", "x"]].to_numpy()
    broken.to_csv(tmp_path / "own.csv", sep=";", index=False)

    app = visit("data", maps=True).upload(UPLOAD, tmp_path / "own.csv")
    assert "own.csv cannot be used yet. All pages keep using example network" in app.text()
    assert "looks like residents_50" in app.text()
    app.click_map(PROBLEM_COLOUR)
    assert app.page.get_by_label("Find rows").input_value() == network["id"][0]
    assert "Illustrative example" in app.go_to("Personnel risk").text()

    app.go_to("Data").choose(re.compile("resident.*50"), "Residents, 0–50 m (persons)")
    app.click("Swap the coordinates back in 1 row")
    app.click("Prepare from GIS files").upload("Railway lines", tmp_path / "own.csv")
    assert "Your work is back as you left it" in app.reload().text() and "✓ own.csv" in app.text()
    app.click("Check and fix a table")
    type_into(app, editor=0, column=3, text="220'523")
    assert "In use on all pages: own.csv" in app.text()
    assert "Read 'Streckentyp' as track_type" in with_notices(app)
    fixed = app.download_table("Network")
    for name in ("petrol_t", "residents_50", "x", "y"):
        assert fixed[name].tolist() == network[name].astype(float).tolist()

    assert "Illustrative example" not in app.go_to("Personnel risk").text()
    expected = pd.read_csv(WORKED_EXAMPLE / "expected.csv").query("edition == 2023")
    ratios = app.download_table("Segments").set_index("segment")["ratio"][expected["segment"]]
    assert ratios.tolist() == pytest.approx(expected["ratio"].tolist(), rel=1e-6, nan_ok=True)


def test_a_bad_edit_keeps_the_last_good_state_and_can_be_undone(visit, network, tmp_path):
    network.drop(columns="switch_class").assign(**{"![a](a.png)": "1"}).to_csv(
        tmp_path / "own.csv", index=False
    )
    app = visit("data").upload(UPLOAD, tmp_path / "own.csv")
    assert "The column switch_class is missing" in app.text()
    app.click("Fill or add a column").fill("Value for its empty cells", "few").click("Fill")
    assert "In use on all pages: own.csv" in app.text()
    assert "![a](a.png)" in app.text()
    assert "Tonnage jump" in app.text()

    app.page.keyboard.press("Escape")
    scroller = app.page.locator(".dvn-scroller").last
    scroller.evaluate("box => { box.editedHere = true; }")
    type_into(app, editor=-1, column=4, text="east")
    assert "All pages keep using its last good state" in app.text()
    # It is still the same table, and so is scrolled to where it was.
    assert scroller.evaluate("box => box.editedHere")
    app.click("Undo")
    table = app.download_table("Network")
    assert set(table["switch_class"]) == {"few"}
    assert table["x"].tolist() == network["x"].astype(float).tolist()

    rows = app.page.get_by_test_id("stDataFrame").last
    rows.hover(position={"x": 16, "y": 55})
    rows.click(position={"x": 16, "y": 55})
    rows.get_by_role("button", name="Delete row").click()
    assert "1 row removed" in with_notices(app)
    assert app.download_table("Network")["id"].tolist() == network["id"][1:].tolist()
