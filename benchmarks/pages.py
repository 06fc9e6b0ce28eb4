"""From starting the server to the first verdict, and the return to a page that was seen."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from benchmarks.harness import Measurement, best_of_three, language
from benchmarks.in_browser import seconds_to_pixels, serve_bare_page
from railrisk.core.languages import language_of, speaking
from railrisk.dashboard.navigation import PAGES
from tests.browser.driver import Dashboard, launch_chromium, serve

START_AT_MOST, RETURN_AT_MOST = 2, 1.5
WITH_A_MAP = ("overview", "personnel", "environment", "road_rail", "gas", "measures")


def run() -> Iterator[Measurement]:
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        yield from _starts(browser)
        yield from _returns(browser)


def title_of(page: str) -> str:
    with speaking(language_of(language())):
        return str(PAGES[page])


def opened(browser: Browser, url: str, page: str, script: str = "") -> Dashboard:
    """Runs `script` before the page's own. Fails if the menu is not in the language asked for."""
    app = Dashboard(browser, url)
    if script:
        app.context.add_init_script(script)
    app.open(f"{'' if page == 'overview' else page}?lang={language()}")
    menu = app.page.get_by_test_id("stTopNavLink").all_text_contents()
    assert any(title_of("overview") in entry for entry in menu), menu
    return app


def _starts(browser: Browser) -> Iterator[Measurement]:
    every_bare = []

    def turn() -> float:
        own = _seconds_to_show(browser, serve(), ".verdict")
        every_bare.append(_seconds_to_show(browser, serve_bare_page(), "canvas#deckgl-overlay"))
        return own / every_bare[-1]

    ratio = best_of_three(turn, START_AT_MOST)
    yield Measurement("Start to the first verdict ÷ bare page", ratio, "×", at_most=START_AT_MOST)
    yield Measurement("Start of the bare page, up to its map", float(np.median(every_bare)), "s")


def _seconds_to_show(browser: Browser, server: AbstractContextManager[Any], what: str) -> float:
    start = time.perf_counter()
    with server as url:
        app = Dashboard(browser, url)
        app.page.goto(f"{url}/?lang={language()}")
        app.page.locator(what).first.wait_for()
        elapsed = time.perf_counter() - start
        app.close()
    return elapsed


def _returns(browser: Browser) -> Iterator[Measurement]:
    """Each time from a page that has only text and tables."""
    every_bare = []
    with serve() as url, serve_bare_page() as bare_url:
        app, bare = opened(browser, url, "overview"), Dashboard(browser, bare_url).open()

        def turn(page: str) -> float:
            # In turns, so that both meet the machine in the same mood.
            own = _return(app, title_of("method"), title_of(page))
            every_bare.append(_return(bare, "Text", "Map"))
            return own / every_bare[-1]

        for page in WITH_A_MAP:
            app.go_to(title_of(page))
            ratio = best_of_three(partial(turn, page), RETURN_AT_MOST)
            yield Measurement(f"Return to {page} ÷ bare page", ratio, "×", at_most=RETURN_AT_MOST)
    yield Measurement("Return to the bare page", float(np.median(every_bare)), "s")


def _return(app: Dashboard, away: str, back: str) -> float:
    link = app.go_to(away).page.get_by_test_id("stTopNavLink").filter(has_text=back).last
    return seconds_to_pixels(app, lambda: link.dispatch_event("click"))
