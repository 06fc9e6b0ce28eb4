import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from railrisk.charts.style import RATING_COLOURS, STATUS_COLOURS
from railrisk.study.example import example_frame
from tests.browser.driver import serve
from tests.reference.personnel import rate_network
from tests.support import WORKED_EXAMPLE

NETWORK = WORKED_EXAMPLE / "network.csv"


def selected(app):
    return re.search(r"F/N curve of (.*)", app.text())[1].strip()


def test_a_slider_a_click_on_the_map_and_a_download(visit):
    app = visit("personnel", maps=True)
    assert "Illustrative example" in app.text()
    worst = selected(app)
    assert (
        app.download_table("Segments")
        .sort_values("ratio")
        .dropna(subset="ratio")["segment"]
        .iloc[-1]
        in worst
    )

    app.move_slider("Chlorine tonnes", 10).page.locator(".chart").first.scroll_into_view_if_needed()
    app.settle()
    assert re.search(r"\+[\d.]+ km", app.text()) and "Unchanged" in app.text()

    app.click_map(RATING_COLOURS["acceptable"])
    assert selected(app) != worst and f"{selected(app)} is acceptable" in app.text()
    segment = re.search(r"\((.*)\)", selected(app))[1]
    assert f"segment={segment}" in app.page.url

    rows = example_frame("network").query(f"segment == '{segment}'")
    expected = rate_network(rows.assign(chlorine_t=rows["chlorine_t"] * 2).to_dict("records"))[1]
    row = app.download_table("Segments").set_index("segment").loc[segment]
    np.testing.assert_allclose(row["ratio"], expected[segment]["ratio"], rtol=1e-6)
    assert "illustrative" in row["result_remark"]

    assert "Tonnes: chlorine 2 ×" in app.go_to("Overview").text()
    app.go_to("Personnel risk").click("Reset 1 change")
    assert "Unchanged" not in app.text()


def test_a_slow_click_selects_and_so_do_the_table_and_the_same_spot_again(visit):
    app = visit("personnel?segment=L05-S020&edition=2014", maps=True)
    assert "L05-S020" in selected(app) and "edition=2014" in app.page.url
    app.click("2023").click_map(RATING_COLOURS["acceptable"], press_ms=800)
    from_map = selected(app)
    assert "is acceptable" in app.text().split("Why ")[1][:90]
    app.page.get_by_test_id("stDataFrame").first.click(position={"x": 200, "y": 90})
    app.settle()
    # The table has scrolled to the map's segment, so this is the row above it.
    from_table = selected(app)
    assert from_table != from_map and "is acceptable" in app.text().split("Why ")[1][:90]
    app.click("Zoom to the segment").click_map(RATING_COLOURS["acceptable"])
    assert selected(app) != from_table


def test_users_text_stays_text_on_a_first_visit_by_deep_link(visitor, tmp_path):
    name = "@@=1 ![a](/a.png) <b>bold</b> **x** :red[y] www.example.invalid"
    pd.read_csv(NETWORK).assign(name=name).to_csv(tmp_path / "named.csv", index=False)
    with serve(tmp_path / "named.csv") as url:
        app = visitor(url, maps=True).open("personnel")
        assert selected(app) == f"{name} (S000003)"
        expect(app.page.locator("h2 img, h3 img, h3 b, h3 a[href*=invalid]")).to_have_count(0)
        expect(
            app.page.get_by_test_id("stTopNavLink").filter(has_text="Overview").last
        ).to_be_visible()
        assert len(app.map_pixels(STATUS_COLOURS["acceptable_if"]))
