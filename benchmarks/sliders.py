"""From releasing a slider to new pixels in Chromium, against a bare Streamlit page.

Every slider that a page shows when it opens is moved, on the example and on a network of the whole
country's size. In both, every switch class is an assumption, so that each rating has its range.
"""

import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Locator, sync_playwright

from benchmarks.harness import WHOLE_COUNTRY, Measurement, best_of_three, study_of
from benchmarks.in_browser import seconds_to_pixels, serve_bare_page
from benchmarks.pages import opened
from railrisk.environment import assessment as environment
from railrisk.parameters.declarations import catalogue
from railrisk.personnel import assessment as personnel
from railrisk.personnel.consequences import TRAINS_FACTOR
from railrisk.study.example import example_study
from railrisk.study.model import TABLE_SCHEMAS, Study
from railrisk.study.storage import study_bytes
from railrisk.tables import RawTable, check
from railrisk.tables.marks import ASSUMED, with_mark
from tests.browser.driver import Dashboard, launch_chromium, serve

PAGES = ("personnel", "environment", "road_rail", "gas", "measures")
# Each is a new value, so that no cache holds the answer.
PLACES_ON_THE_TRACK = (0.62, 0.38, 0.7)
WARM_UP_PLACE = 0.3
_COUNT_BYTES = """window.received = 0;
window.WebSocket = class extends WebSocket {
    constructor(...given) {
        super(...given);
        this.addEventListener("message", ({ data }) => (received += data.byteLength));
    }
};"""


@dataclass(frozen=True)
class Targets:
    """`times` the bare page, or `times_sorting` where the curves must be sorted again."""

    times: float
    times_sorting: float
    kilobytes: float | None


TARGETS = {"example": Targets(1.5, 1.5, 250), "country": Targets(2, 3, None)}


def run(
    pages: tuple[str, ...] = PAGES, sizes: tuple[str, ...] = tuple(TARGETS)
) -> Iterator[Measurement]:
    with sync_playwright() as playwright, serve_bare_page() as bare_url:
        browser = launch_chromium(playwright)
        bare = _BarePage(browser, bare_url)
        for size in sizes:
            study = example_study() if size == "example" else study_of(WHOLE_COUNTRY)
            with tempfile.TemporaryDirectory() as folder:
                (file := Path(folder, "study.railrisk")).write_bytes(study_bytes(_ranged(study)))
                with serve(file) as url:
                    for page in pages:
                        app = opened(browser, url, page, _COUNT_BYTES)
                        yield from _of_page(app, bare, f"{size}, {page}", TARGETS[size])
                        app.close()
    yield Measurement("Bare page", float(np.median(bare.seconds)), "s")


class _BarePage:
    def __init__(self, browser: Browser, url: str) -> None:
        self._app, self._places = Dashboard(browser, url).open(), cycle(PLACES_ON_THE_TRACK)
        self.seconds: list[float] = []
        _move(self._app, _sliders(self._app), WARM_UP_PLACE)

    def seconds_now(self) -> float:
        """Moved before each slider, so that both meet the machine in the same mood."""
        self.seconds.append(_move(self._app, _sliders(self._app), next(self._places)))
        return float(np.median(self.seconds[-3:]))


def _of_page(app: Dashboard, bare: _BarePage, name: str, targets: Targets) -> Iterator[Measurement]:
    kilobytes = []

    def ratio_of(slider: Locator, at_most: float) -> float:
        yardstick, places = bare.seconds_now(), iter(PLACES_ON_THE_TRACK)

        def turn() -> float:
            app.page.evaluate("received = 0")
            seconds = _move(app, slider, next(places))
            kilobytes.append(app.page.evaluate("received") / 1000)
            return seconds / yardstick

        return best_of_three(turn, at_most)

    _move(app, _sliders(app).first, WARM_UP_PLACE)
    for slider in _sliders(app).all():
        label = slider.get_by_test_id("stWidgetLabel").inner_text().strip()
        most = targets.times_sorting if _changes_damage(slider) else targets.times
        yield Measurement(f"{name}, {label} ÷ bare page", ratio_of(slider, most), "×", at_most=most)
    yield Measurement(f"{name}, most sent a move", max(kilobytes), "kB", at_most=targets.kilobytes)


def _ranged(study: Study) -> Study:
    marked = with_mark(study.network.given, ASSUMED, ["switch_class"])
    network = check(RawTable.from_frame(marked, "network"), TABLE_SCHEMAS["network"])
    return replace(study, network=network)


def _changes_damage(slider: Locator) -> bool:
    """Whether it changes the damage, since only then are the curves sorted again."""
    classes = slider.evaluate("slider => slider.closest('[class*=st-key-]')?.className ?? ''")
    key = re.search(r"st-key-slider-(\w+)(?:\s|$)", classes)
    unsorted = (*environment.FREQUENCY_ONLY, TRAINS_FACTOR)
    if key is None or key[1] not in catalogue() or key[1] in unsorted:
        return False
    groups = (*personnel.CONSEQUENCE_GROUPS, *environment.CONSEQUENCE_GROUPS)
    return catalogue()[key[1]].group in groups


def _sliders(app: Dashboard) -> Locator:
    sliders: Locator = app.page.get_by_test_id("stSlider").filter(visible=True)
    return sliders


def _move(app: Dashboard, slider: Locator, place: float) -> float:
    slider.scroll_into_view_if_needed()
    # The input itself is hidden, and reaches beyond the thumb that holds it.
    track, thumb = slider.bounding_box(), slider.locator("input").locator("../..").bounding_box()
    assert track and thumb
    start, middle = thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2
    end = track["x"] + place * track["width"]
    if abs(end - start) < track["width"] / 10:
        end += track["width"] / 5
    app.page.mouse.move(start, middle)
    app.page.mouse.down()
    app.page.mouse.move(end, middle)
    app.page.wait_for_timeout(400)
    return seconds_to_pixels(app, app.page.mouse.up)
