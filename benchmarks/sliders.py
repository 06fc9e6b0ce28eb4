"""From releasing a slider to new pixels in Chromium, against a bare Streamlit page."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.harness import Measurement
from railrisk.launch import streamlit_arguments
from tests.browser.driver import Dashboard, free_port, launch_chromium, running, serve

SLIDERS = (
    ("personnel", "Petrol tonnes"),
    ("personnel", "Population"),
    ("environment", "Mineral oil tonnes"),
    ("environment", "Water table"),
    ("road_rail", "Distance"),
    ("gas", "Wind speed"),
    ("measures", "Petrol tonnes"),
)
# Each is a new value, so that no cache holds the answer. The first only warms up.
PLACES_ON_THE_TRACK = (0.3, 0.5, 0.35, 0.55, 0.4, 0.6, 0.45, 0.65)

# Resolves once a run has come and gone, and the browser has nothing left to draw.
_WATCH = """() => {
    const app = document.querySelector("[data-test-script-state]");
    const frame = () => new Promise(requestAnimationFrame);
    window.drawn = new Promise((resolve, reject) => {
        setTimeout(() => reject("The slider started no run."), 30000);
        const watcher = new MutationObserver(async () => {
            if (app.dataset.testScriptState !== "notRunning") return;
            watcher.disconnect();
            do await frame(); while (document.querySelector(".chart[aria-busy=true]"));
            await frame();
            requestIdleCallback(resolve);
        });
        watcher.observe(app, {attributeFilter: ["data-test-script-state"]});
    });
}"""


def run() -> Iterator[Measurement]:
    port = free_port()
    _, _, *options = streamlit_arguments("127.0.0.1", port, False, None)
    bare_page = str(Path(__file__).with_name("bare_page.py"))
    command = [sys.executable, "-m", "streamlit", "run", bare_page, *options]
    every_bare = []
    with sync_playwright() as playwright, running(command, port) as (bare_url, _), serve() as url:
        browser = launch_chromium(playwright)
        bare = Dashboard(browser, bare_url).open()
        for page, label in SLIDERS:
            app = Dashboard(browser, url).open(page)
            if label == "Water table":
                # It changes nothing on the map of surface water.
                app.click("Groundwater")
            # In turns, so that both meet the machine in the same mood.
            turns = [
                (_slider_to_pixels(app, label, place), _slider_to_pixels(bare, "Level", place))
                for place in PLACES_ON_THE_TRACK
            ][1:]
            app.close()
            every_bare += [seconds for _, seconds in turns]
            ratio = float(np.median([own / yardstick for own, yardstick in turns]))
            yield Measurement(f"{page}, {label} ÷ bare page", ratio, "×", at_most=2)
    yield Measurement("Bare page", float(np.median(every_bare)), "s")


def _slider_to_pixels(app: Dashboard, label: str, place: float) -> float:
    page = app.page
    devtools = app.context.new_cdp_session(page)
    slider = page.get_by_test_id("stSlider").filter(has_text=label).first
    # The input itself is hidden, and reaches beyond the thumb that holds it.
    track, thumb = slider.bounding_box(), slider.locator("input").locator("../..").bounding_box()
    middle = thumb["y"] + thumb["height"] / 2
    page.mouse.move(thumb["x"] + thumb["width"] / 2, middle)
    page.mouse.down()
    page.mouse.move(track["x"] + place * track["width"], middle)
    page.wait_for_timeout(400)
    page.evaluate(_WATCH)
    start = time.perf_counter()
    page.mouse.up()
    page.evaluate("() => window.drawn")
    # A screenshot waits for the frame to be rasterised.
    corner = {"x": 0, "y": 0, "width": 1, "height": 1, "scale": 1}
    devtools.send("Page.captureScreenshot", {"clip": corner})
    elapsed = time.perf_counter() - start
    app.settle()
    return elapsed
