"""Ten browsers at once on one server, each moving its own sliders."""

import re
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.harness import Measurement
from railrisk import assess_personnel
from railrisk.study.example import example_frame
from tests.browser.driver import RAILRISK, Dashboard, free_port, launch_chromium, running

VISITORS = 10
ROUNDS = 30
CHECKED_EVERY = 10
SLIDERS = {"Petrol tonnes": "tonnes_factor.petrol", "Population": "population_factor"}
# The server is under test, and ten maps drawn in software would starve it.
_NO_DRAWING = ".map, .chart {display: none}"


def run() -> list[Measurement]:
    port = free_port()
    command = [*RAILRISK, f"--port={port}", "--no-browser", "--no-basemap"]
    memory, wrong = {}, 0
    with sync_playwright() as playwright, running(command, port) as (url, server):
        browser = launch_chromium(playwright)
        visitors = [_arrive(Dashboard(browser, url), number) for number in range(VISITORS)]
        steps = dict.fromkeys(SLIDERS, 0)
        for turn in range(1, ROUNDS + 1):
            label = list(SLIDERS)[turn % len(SLIDERS)]
            steps[label] += 1
            for visitor in visitors:
                visitor.slider(label).press("ArrowRight")
            for visitor in visitors:
                visitor.settle()  # raises if the page shows an exception
            if turn % CHECKED_EVERY == 0:
                memory[turn * VISITORS] = _peak_mb(server.pid)
                wrong += sum(not _shows_own(v, number, steps) for number, v in enumerate(visitors))
    first, *_, last = memory.values()
    return [
        Measurement("Pages that show other figures than their sliders give", wrong, "", at_most=0),
        *(Measurement(f"Peak memory after {n} moves", mb, "MB") for n, mb in memory.items()),
        Measurement("Peak at the last check ÷ the first", last / first, "×", at_most=1.15),
    ]


def _arrive(visitor: Dashboard, number: int) -> Dashboard:
    visitor.open("personnel").page.add_style_tag(content=_NO_DRAWING)
    return visitor.move_slider("Passengers per train", number)


def _shows_own(visitor: Dashboard, number: int, steps: dict[str, int]) -> bool:
    parameters = {SLIDERS[label]: 1 + moved / 10 for label, moved in steps.items()}
    parameters["occupancy_factor"] = 1 + number / 10
    km = assess_personnel(example_frame("network"), parameters=parameters).km_per_rating
    shown = " ".join(visitor.page.locator(".figures .value").all_inner_texts())
    return re.findall(r"(?<![+−\d,.])([\d,.]+) km", shown) == [f"{k:,.1f}" for k in km.values()]


def _peak_mb(process: int) -> float:
    """What the server holds at one moment swings by 500 MB between rounds, which hides a trend."""
    status = Path(f"/proc/{process}/status").read_text(encoding="ascii")
    return int(status.split("VmHWM:")[1].split()[0]) / 1024
