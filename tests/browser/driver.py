"""Starts the dashboard and drives it in Chromium, for tests and benchmarks."""

import contextlib
import io
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from railrisk.charts.style import rgb
from railrisk.core.launch import DRAFTS_VARIABLE

TIMEOUT_MS = 90_000
INSTALLED = os.environ.get("RAILRISK_COMMAND")
RAILRISK = [INSTALLED] if INSTALLED else [sys.executable, "-m", "railrisk"]
# Software rendering for the map, and none of Chromium's own calls to the internet.
CHROMIUM_FLAGS = [
    "--enable-unsafe-swiftshader",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
# A test's page is gone before optimised code or a tidy heap would pay. Not for benchmarks.
THRIFTY_FLAGS = [
    "--js-flags=--max-optimized-bytecode-size=0 --no-maglev --single-threaded-gc "
    "--min-semi-space-size=64"
]
# The headless shell draws the same pages, without the cost of a window around each.
_CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_EXPECT_A_RUN = """() => {
    window.ran = false;
    new MutationObserver(() => { window.ran = true; }).observe(
        document.querySelector("[data-test-script-state]"),
        {attributeFilter: ["data-test-script-state"]},
    );
}"""
# Without a graphics card, each map takes seconds to compile its shaders. Without WebGL it is blank.
_WITHOUT_WEBGL = """{
    const getContext = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, ...options) {
        return kind.startsWith("webgl") ? null : getContext.call(this, kind, ...options);
    };
}"""
_CONTROLS = """() => {
    const shown = {};
    for (const box of document.querySelectorAll(".stElementContainer[class*=st-key-]")) {
        if (!box.checkVisibility()) continue;
        const key = box.className.match(/st-key-(\\S+)/)[1];
        const find = (selector) => box.querySelector(selector);
        if (find(".stSlider")) shown[key] = find("[data-testid=stSliderThumbValue]").innerText;
        else if (find(".stButtonGroup"))
            shown[key] = find("[aria-checked=true], [aria-pressed=true]")?.innerText ?? null;
        else if (find(".stCheckbox")) shown[key] = find("input").checked;
        else if (find(".stNumberInput, .stTextInput, .stTextArea, .stSelectbox"))
            shown[key] = find("input, textarea").value;
    }
    return shown;
}"""
expect.set_options(timeout=TIMEOUT_MS)


def chromium_path():
    found = map(shutil.which, _CHROMIUMS)
    return os.environ.get("CHROMIUM") or next(filter(None, found), None)


def launch_chromium(playwright, flags=()):
    arguments = [*CHROMIUM_FLAGS, *flags]
    return playwright.chromium.launch(executable_path=chromium_path(), args=arguments)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def running(command, port, drafts=None, environment=()):
    """Yields the server's URL and process once it answers.

    Its drafts go into the folder `drafts`, or else into one that ends with the server.
    """
    url = f"http://127.0.0.1:{port}"
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        variables = {**os.environ, **dict(environment)}
        variables[DRAFTS_VARIABLE] = str(drafts or Path(folder, "drafts"))
        process = subprocess.Popen(
            command, cwd=folder, env=variables, stdout=log, stderr=subprocess.STDOUT
        )
        try:
            for _ in range(600):
                with contextlib.suppress(OSError):
                    opener.open(f"{url}/_stcore/health", timeout=1).close()
                    break
                if process.poll() is not None:
                    log.seek(0)
                    raise RuntimeError(log.read().decode())
                time.sleep(0.1)
            yield url, process
        finally:
            process.kill()
            process.wait()


@contextlib.contextmanager
def serve(*arguments, port=None, **surroundings):
    """`railrisk ARGUMENTS`, by default on a free port; yields its URL, and is killed at the end."""
    port = port or free_port()
    options = [f"--port={port}", "--no-browser", "--no-basemap"]
    with running([*RAILRISK, *map(str, arguments), *options], port, **surroundings) as (url, _):
        yield url


class Dashboard:
    """One visitor. `page` is Playwright's; each action waits until the page has settled."""

    def __init__(
        self, browser, url, width=1440, height=900, color_scheme="light", maps=True, locale="en-GB"
    ):
        self.url, self._paints_maps = url, maps
        self.context = browser.new_context(
            viewport={"width": width, "height": height}, color_scheme=color_scheme, locale=locale
        )
        self.context.set_default_timeout(TIMEOUT_MS)
        if not maps:
            self.context.add_init_script(_WITHOUT_WEBGL)
        self.page = self.context.new_page()
        self.outside_requests = []
        self.page.on("request", self._note_request)

    def _note_request(self, request):
        if request.url.startswith("http") and not request.url.startswith(self.url):
            self.outside_requests.append(request.url)

    def close(self):
        self.context.close()

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.page.locator("h1").wait_for()
        return self.settle()

    def reload(self):
        self.page.reload()
        self.page.locator("h1").wait_for()
        return self.settle()

    def go_to(self, menu_title):
        """Changes the page within the session."""
        self.page.get_by_test_id("stTopNavLink").filter(has_text=menu_title).last.click()
        return self.settle()

    def settle(self):
        """Waits until no run has been under way for a moment, and fails on an exception."""
        # Counted in polls and not in time, which also passes while a busy browser stands still.
        self.page.evaluate("window.idlePolls = 0")
        self.page.wait_for_function(
            """() => {
                const idle = document.querySelector('[data-test-script-state="notRunning"]')
                    && !document.querySelector(
                        '[data-testid=stSkeleton], [aria-busy=true]:is(.chart, .map)'
                    );
                window.idlePolls = idle ? window.idlePolls + 1 : 0;
                return window.idlePolls > 22;
            }""",
            polling=25,
        )
        errors = self.page.get_by_test_id("stException").all_inner_texts()
        assert not errors, errors
        return self

    def text(self):
        return self.page.get_by_test_id("stMain").inner_text().replace("\u2060", "")

    def controls(self):
        """What each visible slider, field, switch and row of options shows, by its key."""
        return self.page.evaluate(_CONTROLS)

    def slider(self, label):
        return (
            self.page.get_by_test_id("stSlider")
            .filter(has=self.page.get_by_text(label, exact=True))
            .locator("input, [role=slider]")
            .first
        )

    def move_slider(self, label, steps):
        slider = self.slider(label)
        for _ in range(abs(steps)):
            slider.press("ArrowRight" if steps > 0 else "ArrowLeft")
        return self.settle()

    def click(self, text):
        """A button, tab, fold, toggle or option with this exact text."""
        self.page.get_by_text(text, exact=True).filter(visible=True).first.click()
        return self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        # A scroll closes an open list, so it must be over before the click.
        box.evaluate("box => box.scrollIntoView({block: 'center', behavior: 'instant'})")
        self.settle()
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def fill(self, label, value):
        typed_into = self.page.locator("input:not([type=range]), textarea")
        field = self.page.get_by_label(label, exact=True).and_(typed_into)
        field.fill(str(value))
        field.blur()
        return self.settle()

    def type_cell(self, value, leave_with="Tab"):
        """Into the selected cell of a table."""
        editor = self.settle().page.locator("#portal .gdg-input")
        # A new row may have opened its editor already, and Enter would close it.
        if not editor.count():
            self.page.keyboard.press("Enter")
        editor.fill(str(value))
        self.settle().page.keyboard.press(leave_with)
        return self.settle()

    def upload(self, label, path):
        box = self.page.get_by_test_id("stFileUploader").filter(has_text=label).first
        with self.page.expect_response(re.compile("upload_file")):
            box.locator("input[type=file]").set_input_files(path)
        return self.settle()

    def download(self, label):
        """The downloaded file's bytes."""
        button = self.page.get_by_test_id("stDownloadButton").get_by_text(label, exact=True)
        with self.page.expect_download() as download:
            button.filter(visible=True).first.click()
        return download.value.path().read_bytes()

    def download_table(self, label):
        """A CSV download, which is written for Swiss Excel."""
        return pd.read_csv(io.BytesIO(self.download(label)), sep=";", encoding="utf-8-sig")

    def map_pixels(self, colour):
        """The x and y of the map's pixels that have this colour."""
        picture = Image.open(io.BytesIO(self._map().screenshot())).convert("RGB")
        alike = np.abs(np.asarray(picture, dtype=int) - rgb(colour)[:3]).max(axis=2) < 10
        return np.argwhere(alike)[:, ::-1]

    def click_map(self, colour, press_ms=0):
        """Clicks where the map is most solidly drawn in this colour."""
        for _ in range(40):
            if len(pixels := self.map_pixels(colour)):
                break
            self.page.wait_for_timeout(250)
        sample = pixels[:: 1 + len(pixels) // 500]
        neighbours = (np.abs(sample[:, None] - pixels).max(axis=2) <= 2).sum(axis=1)
        x, y = sample[neighbours.argmax()].tolist()
        self.page.evaluate(_EXPECT_A_RUN)
        self._map().click(position={"x": x, "y": y}, delay=press_ms)
        with contextlib.suppress(PlaywrightTimeout):
            self.page.wait_for_function("window.ran", polling=50, timeout=15_000)
        return self.settle()

    def screenshot(self, path, whole_page=True):
        size = self.page.viewport_size
        if whole_page:
            height = self.page.get_by_test_id("stMain").evaluate("main => main.scrollHeight")
            self.page.set_viewport_size({"width": size["width"], "height": height})
        self.page.wait_for_timeout(1500)
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)

    def _map(self):
        assert self._paints_maps, "open the dashboard with maps=True"
        box = self.page.locator(".map").first
        box.scroll_into_view_if_needed()
        expect(box.locator(".map-stage canvas").last).to_be_visible()
        expect(box).to_have_attribute("aria-busy", "false")
        return box
