"""A building project in Lenzburg, from the first click to the printed report."""

import re

import numpy as np
import pytest

from railrisk import open_study, prepare_network
from railrisk.core.languages import LANGUAGES
from railrisk.study.prepared import prepared_study
from tests.prepare.lenzburg import LENZBURG, lenzburg_files

# Pixels from the middle of the map.
SITE = [(-40, 30), (40, 30), (40, 90), (-40, 90)]


def click_on_map(app, tool, pixels):
    box = app.click(tool).page.locator(".map")
    app.page.locator("svg.sketch").wait_for()
    box.scroll_into_view_if_needed()
    frame = box.bounding_box()
    for x, y in pixels:
        app.page.mouse.click(
            frame["x"] + frame["width"] / 2 + x, frame["y"] + frame["height"] / 2 + y
        )
    app.page.locator("svg.sketch").wait_for(state="detached")
    return app.settle()


def pages_before_the_annex(page, html):
    """Nothing may stick out of the 180 mm between the margins, in the annex either."""
    page.set_viewport_size({"width": 680, "height": 1000})
    page.emulate_media(media="print")
    page.set_content(html)
    assert page.evaluate("document.documentElement.scrollWidth") <= 680
    page.evaluate("document.querySelector('.annex').remove()")
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))


def test_a_project_is_drawn_in_lenzburg_and_its_report_has_four_pages_at_most(visit, tmp_path):
    files = lenzburg_files(tmp_path)
    study = prepared_study(prepare_network(**files, bbox=LENZBURG, fill={"switch_class": "few"}))
    app = visit("measures", study, maps=True).click("Building project")
    segment = app.page.get_by_role("combobox", name="Segment").first.input_value()
    click_on_map(app, "Draw its outline", [*SITE, SITE[0]]).fill("Residents", 2000)
    # Typed, and then a click without Enter.
    app.click("Conclusion and title block").page.get_by_label("Client").fill("The town")
    html = app.download("Report to print").decode()
    assert "The town" in html
    found = re.search(r"2,000 residents on ([\d,]+) m² around ([\d,]+) east, ([\d,]+) north", html)
    area, *middle = (float(number.replace(",", "")) for number in found.groups())
    # The map opened on the segment, and the site is 80 × 60 pixels, 60 pixels south of its middle.
    own = study.network.frame.loc[lambda rows: [name in segment for name in rows["segment"]]]
    expected = (own[["x", "y"]].min() + own[["x", "y"]].max()) / 2
    expected["y"] -= 60 * np.sqrt(area / 4800)
    assert middle == pytest.approx(expected.tolist(), abs=8)
    # Only one of the lines has goods.
    assert "lack data (tonnes" in html
    assert "stays acceptable" not in html
    x, y = middle
    home = {"kind": "building_project", "name": "Home", "x": x, "y": y, "residents": 400}
    home |= {"use": "care_home", "notes": {"future": {"year": 2040, "tonnes_percent": 20}}}
    planned, paper = open_study(study).with_measure(home), app.context.new_page()
    for language in LANGUAGES:
        assert pages_before_the_annex(paper, planned.report(project="Home", language=language)) <= 4
    paper.close()

    click_on_map(app, "Place a point", [(0, 0)]).click("Measures")
    point = re.search(r"residents at ([\d,]+) east, ([\d,]+) north", app.text()).groups()
    assert [float(number.replace(",", "")) for number in point] == pytest.approx(middle, abs=8)
