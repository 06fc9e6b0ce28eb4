import re

import pytest
from playwright.sync_api import expect

from railrisk.charts.capacity import COLOURS
from scripts.tutorial import zones_file
from tests.browser.driver import serve
from tests.download.offers import sloping_tiles

COUNT_CLICKS = """window.clicks = 0;
    addEventListener("pointerdown", () => window.clicks++, true);"""


def type_in(app, label, *values):
    """Clicks into a field, as a person must, and goes on to the next ones with Tab."""
    app.page.get_by_label(label, exact=True).click()
    for value in values:
        app.page.keyboard.type(str(value))
        app.page.keyboard.press("Tab")
    return app.settle()


def test_from_the_name_of_a_town_to_its_report_in_under_ten_clicks(browser, publisher, visitor):
    with serve("--catalogue", publisher.catalogue) as url:
        app = visitor(url, maps=True)
        app.context.add_init_script(COUNT_CLICKS)
        type_in(app.open(), "Town or station", "Lenzburg")
        assert publisher.requests == []
        app.click("Assume many switches where they are unknown").click("Download and assess")
        assert "Lowest capacity" in app.text()
        assert any(len(app.settle().map_pixels(c)) > 50 for _ in range(10) for c in COLOURS)
        lowest = re.search(r"([\d,]+) t a year", app.text())[1]

        # Five times the capacity, in the national mix.
        total = 5 * float(lowest.replace(",", ""))
        type_in(app, "Petrol (t/year)", *(round(total * part / 740, 2) for part in (645, 88, 7)))
        app.click("Use these tonnes")
        assert "Risk to people: in the lower transition area" in app.text()
        expect(app.page.locator(".verdict").first).to_be_in_viewport()
        app.page.get_by_test_id("stSidebar").get_by_test_id("stPopoverButton").first.click()
        report = app.settle().download("Report").decode()
        assert app.page.evaluate("window.clicks") == 7
        assert "lower transition area" in report and "were typed in" in report
        assert "agreed as a cautious assumption" in report and "Illustrative" not in report

        app.page.keyboard.press("Escape")
        assert app.settle().download_table("Segments")["ratio"].max() == pytest.approx(0.05, 0.011)


def test_a_name_and_its_tonnes_give_all_three_methods_in_ten_clicks(publisher, visitor, tmp_path):
    publisher.tiles = sloping_tiles()
    with serve() as url:
        app = visitor(url)
        app.context.add_init_script(COUNT_CLICKS)
        type_in(app.open(), "Town or station", "Lenzburg")
        app.click("Assume many switches where they are unknown").click("Download and assess")
        type_in(app, "Petrol (t/year)", "400'000", "40000", "2000")
        assert "Risk to people: " in app.click("Use these tonnes").text()
        app.go_to("Environmental risk")
        type_in(app, "Mineral oil (t/year)", "1 000 000", "5000", "2000,5")
        text = app.click("Use these tonnes").click("Assume gravel").text()
        assert re.search("Risk to surface water: (?!not assessed)", text)
        assert "Risk to groundwater: not assessed" in text
        app.upload("The canton's protection zones", zones_file(tmp_path))
        assert "m away, matters above" in app.text()
        assert "Bahnstrasse" in app.go_to("Overview").text()
        assert app.page.evaluate("window.clicks") <= 10
