import io
import re

import numpy as np
from PIL import Image
from playwright.sync_api import expect

import railrisk
from railrisk.charts.geometry import network_geometry
from railrisk.charts.maps import BASEMAP_STYLE
from railrisk.charts.style import RATING_COLOURS, rgb
from railrisk.screening.verdicts import ratio_text
from tests.small_example import small_study


def test_a_narrow_map_fits_names_its_towns_and_zooms_to_a_found_place(visit):
    app = visit("personnel", maps=True)
    names, scale = app.page.locator(".backdrop"), app.page.locator(".map-foot .scale")
    expect(names).to_have_attribute("aria-label", re.compile("Liestal"))
    expect(scale).to_have_text(re.compile(r"\d km"))

    app.page.set_viewport_size({"width": 380, "height": 900})
    app.settle()
    width = names.bounding_box()["width"]
    x = app.map_pixels(RATING_COLOURS["acceptable"])[:, 0]
    assert x.min() > 10 and 0.6 * width < x.max() < width - 10

    app.page.set_viewport_size({"width": 1440, "height": 900})
    faults = []
    app.page.on("pageerror", lambda error: faults.append(error.message))
    app.page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    app.settle().click("Zoom to the segment")
    expect(scale).to_have_text(re.compile(r"00 m"))
    app.click("Zoom to the segment")
    expect(scale).to_have_text(re.compile(r"\d km"))

    def top_of_the_line():
        return app.map_pixels(RATING_COLOURS["acceptable"])[:, 1].min()

    top, place = top_of_the_line(), names.bounding_box()
    app.page.mouse.move(place["x"] + 50, place["y"] + 100)
    app.page.mouse.down()
    app.page.mouse.move(place["x"] + 50, place["y"] + 160, steps=12)
    app.page.mouse.up()
    # The user's view outlasts a change of the ratings.
    app.click("2018")
    assert 40 < top_of_the_line() - top < 70
    assert faults == []

    search = app.page.get_by_label("Find a place")
    search.fill("L05-S020")
    search.press("Enter")
    expect(scale).to_have_text(re.compile(r"00 m"))


def test_a_map_that_is_partly_under_the_top_bar_keeps_its_lines(visit):
    app = visit("personnel", maps=True)
    box = app.page.locator(".map").first

    def lines_in_lower_half():
        x, y, width, height = (box.bounding_box()[key] for key in ("x", "y", "width", "height"))
        # Of the whole window: a screenshot of a part is drawn afresh, without the bar.
        window = Image.open(io.BytesIO(app.page.screenshot())).convert("RGB")
        picture = window.crop((x, y + height / 2, x + width, y + height))
        apart = np.abs(np.asarray(picture, dtype=int) - rgb(RATING_COLOURS["acceptable"])[:3])
        return np.count_nonzero(apart.max(axis=2) < 10)

    assert len(app.map_pixels(RATING_COLOURS["acceptable"]))
    whole, place = lines_in_lower_half(), box.bounding_box()
    scroll = place["y"] + place["height"] / 2 - 70
    app.page.get_by_test_id("stMain").evaluate("(main, by) => main.scrollBy(0, by)", scroll)
    app.settle()
    assert box.bounding_box()["y"] < 0 and lines_in_lower_half() > 0.9 * whole > 0


def test_a_slider_sends_no_line_again_and_each_tooltip_is_new_and_inside_the_map(visit):
    app = visit("method", maps=True)
    received = []
    app.page.on("websocket", lambda socket: socket.on("framereceived", received.append))
    app.reload().go_to("Personnel risk")
    geometry = network_geometry(small_study().network)
    corner = str(geometry.paths[0][1][0][0]).encode()
    assert sum(corner in frame for frame in received) == 1
    box, tooltip = app.page.locator(".map"), app.page.locator(".map-tooltip")

    def tooltip_at_the_right_end():
        pixels = app.map_pixels(RATING_COLOURS["acceptable"])
        x, y = pixels[pixels[:, 0].argmax()].tolist()
        box.hover(position={"x": x, "y": y})
        expect(tooltip).to_be_visible()
        inner, outer = tooltip.bounding_box(), box.bounding_box()
        assert outer["x"] + x + inner["width"] > outer["x"] + outer["width"]
        assert outer["x"] <= inner["x"] <= outer["x"] + outer["width"] - inner["width"]
        segment, ratio = re.search(r"(L05-S\d+).*ratio (.*)", tooltip.inner_text(), re.S).groups()
        app.page.mouse.move(0, 0)
        return segment, ratio

    before = tooltip_at_the_right_end()
    app.click("2014").go_to("Workshop").go_to("Personnel risk").click("2018")
    assert sum(corner in frame for frame in received) == 1
    segment, ratio = tooltip_at_the_right_end()
    rated = railrisk.assess_personnel(small_study().network, edition=2018).people
    assert ratio == ratio_text(rated.row(segment)["ratio"], rated.criteria)
    assert (segment, ratio) != before


def test_a_browser_that_lacks_the_lines_asks_for_them(visit):
    app = visit("method", maps=True)
    app.page.route("**/parts.js", forgetful)
    app.go_to("Personnel risk").click("2014")
    assert len(app.map_pixels(RATING_COLOURS["acceptable"]))
    assert app.page.evaluate("window.lacked")


def forgetful(route):
    code = route.fetch().text().replace("KEPT = 150", "KEPT = 1")
    code = code.replace("if (!part) return null", "if (!part) return !(window.lacked = true)")
    route.fulfill(body=code, content_type="text/javascript")


def test_the_basemap_is_fetched_only_while_it_is_on_and_lies_below_the_lines(visit):
    app = visit("personnel", maps=True)
    green = {"id": "land", "type": "background", "paint": {"background-color": "#00C800"}}
    style = {"version": 8, "sources": {}, "layers": [green]}
    app.page.route(BASEMAP_STYLE, lambda route: route.fulfill(json=style))
    assert app.outside_requests == []
    app.click("Basemap")
    expect(app.page.get_by_text("© swisstopo")).to_be_visible()
    assert any(len(app.map_pixels("#00C800")) > 10_000 for _ in range(10))
    assert len(app.map_pixels(RATING_COLOURS["acceptable"]))
    assert len(app.click("Basemap").map_pixels("#00C800")) == 0
    assert app.outside_requests.pop() == BASEMAP_STYLE
