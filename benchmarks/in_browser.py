"""The clock and the yardstick of the benchmarks that run in Chromium."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from railrisk.core.launch import streamlit_arguments
from tests.browser.driver import Dashboard, free_port, running

# Resolves once a run has come and gone, and the browser has nothing left to draw. The bare
# page's map has been drawn when deck.gl has sized its canvas.
_WATCH = """() => {
    const app = document.querySelector("[data-test-script-state]");
    const frame = () => new Promise(requestAnimationFrame);
    const blank = (map) => map.getBoundingClientRect().top < innerHeight
        && !(map.querySelector("canvas#deckgl-overlay")?.height > 150);
    const busy = () => document.querySelector("[aria-busy=true], [data-testid=stSkeleton]")
        || [...document.querySelectorAll(".stDeckGlJsonChart")].some(blank);
    window.drawn = new Promise((resolve, reject) => {
        setTimeout(() => reject("Nothing was drawn."), 90000);
        const watcher = new MutationObserver(async () => {
            if (app.dataset.testScriptState !== "notRunning") return;
            watcher.disconnect();
            do await frame(); while (busy());
            await frame();
            requestIdleCallback(resolve);
        });
        watcher.observe(app, {attributeFilter: ["data-test-script-state"]});
    });
}"""


@contextmanager
def serve_bare_page() -> Iterator[str]:
    port = free_port()
    _, _, *options = streamlit_arguments("127.0.0.1", port, False, None)
    script = str(Path(__file__).with_name("bare_page.py"))
    with running([sys.executable, "-m", "streamlit", "run", script, *options], port) as (url, _):
        yield url


def seconds_to_pixels(app: Dashboard, act: Callable[[], object]) -> float:
    devtools = app.context.new_cdp_session(app.page)
    app.page.evaluate(_WATCH)
    start = time.perf_counter()
    act()
    app.page.evaluate("() => window.drawn")
    # A screenshot waits for the frame to be rasterised.
    corner = {"x": 0, "y": 0, "width": 1, "height": 1, "scale": 1}
    devtools.send("Page.captureScreenshot", {"clip": corner})
    elapsed = time.perf_counter() - start
    app.settle()
    return elapsed
