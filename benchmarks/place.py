"""From cached national files to a town and to the country, against only reading those files."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.harness import EDGES, Measurement, in_new_process
from benchmarks.national_files import cached_national_files
from tests.browser.driver import Dashboard, launch_chromium, serve
from tests.prepare.lenzburg import LENZBURG

_TURNS = 2
_TOWNS = ("Lenzburg", "Morges", "Olten")

READ_NATIONAL = """
import pathlib, pandas, pyogrio.raw, zipfile
folder = pathlib.Path({folder!r})
for path in folder.glob("*.csv"):
    pandas.read_csv(path, sep=";")
pyogrio.raw.read(folder / "lines.geojson")
pyogrio.raw.read(folder / "tunnels.zip")
member = zipfile.ZipFile(folder / "boundaries.zip").namelist()[0]
pyogrio.raw.read(zipfile.ZipFile(folder / "boundaries.zip").read(member), layer="tlm_hoheitsgebiet")
"""
_TOWN = """
import railrisk
data = railrisk.download_data({bbox}, {folder!r} + "-town", offline=True)
fill = {{"switch_class": "many", "petrol_t": 645e3, "propane_t": 88e3, "chlorine_t": 7e3}}
network = railrisk.prepare_network(folder=data, fill=fill).network
assert not data.lacking and railrisk.assess_personnel(network).segments["ratio"].max() > 0
"""
_COUNTRY = """
import railrisk
data = railrisk.download_data(None, {folder!r}, country=True, offline=True)
shares = []
report = lambda share, step: shares.append(share)
prepared = railrisk.prepare_network(folder=data, fill={{"switch_class": "many"}}, progress=report)
assert len(set(shares)) > 10 and prepared.network["length_m"].sum() > 1e6
assert railrisk.solve_headroom(prepared.network).segments["mix_t_acceptable"].min() > 0
"""


def run() -> Iterator[Measurement]:
    if not EDGES.exists():
        return
    with cached_national_files() as folder:
        codes = [
            c.format(folder=str(folder), bbox=LENZBURG) for c in (READ_NATIONAL, _TOWN, _COUNTRY)
        ]
        # By turn, by code: seconds and MB.
        turns = np.array([[in_new_process(code) for code in codes] for _ in range(_TURNS)])
        reading, town, country = turns[:, :, 0].min(axis=0).tolist()
        _, town_mb, country_mb = turns[:, :, 1].max(axis=0).tolist()
        yield Measurement("pandas and pyogrio read the national files", reading, "s")
        yield Measurement(
            "cached files to a town's result, over that", town / reading, "×", at_most=2
        )
        yield Measurement("the same, its peak memory", town_mb, "MB", at_most=1000)
        name = "cached files to the capacity of the legal network, over reading"
        yield Measurement(name, country / reading, "×", at_most=10)
        yield Measurement("the same, its peak memory", country_mb, "MB", at_most=1500)
        name = "a second town in the running dashboard, over reading"
        yield Measurement(name, _second_town(folder) / reading, "×", at_most=2)


def _second_town(folder: Path) -> float:
    """The seconds from the click to the verdict, as the least of the towns after the first."""
    times = []
    with sync_playwright() as playwright, serve(drafts=folder.with_name("drafts")) as url:
        app = Dashboard(launch_chromium(playwright), url).open()
        for town in _TOWNS:
            app.go_to("Data")
            if not app.page.get_by_label("Town or station").is_visible():
                app.click("Assess a real place")
            app.fill("Town or station", town).click("Assume many switches where they are unknown")
            app.click("Get OpenStreetMap and the terrain")
            start = time.perf_counter()
            app.page.locator(".st-key-place-start button").click()
            app.page.locator(".verdict").wait_for(timeout=300_000)
            times.append(time.perf_counter() - start)
            app.settle()
    return min(times[1:])
