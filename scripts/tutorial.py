"""Takes the tutorial's pictures in Chromium: `python -m scripts.tutorial`.

The data are made up and served on this machine; nothing is requested from a publisher.
"""

import io
import json
import math
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from PIL import Image, ImageDraw
from playwright.sync_api import sync_playwright

from railrisk.core.coordinates import to_lon_lat
from tests.browser.driver import Dashboard, launch_chromium, serve
from tests.download.offers import (
    EAST,
    NORTH,
    ORIGIN,
    hectare_file,
    made_up_files,
    sloping_tiles,
    town_map,
)
from tests.download.publisher import Publisher

FOLDER = Path(__file__).parents[1] / "docs" / "tutorial"
WIDTH, HEIGHT = 1300, 1200
TONNES = {"Petrol": 400_000, "Propane": 40_000, "Chlorine": 2_000}
LIQUIDS = {"Mineral oil": 1_000_000, "Epichlorohydrin": 5_000, "Perchloroethylene": 2_000}
_STAMP = "Illustrative: made-up data"


def made_up_town() -> dict[str, bytes]:
    """The tests' railway with a branch, and people who thin out from the station."""
    files: dict[str, bytes] = made_up_files()
    along = np.linspace(0, 1, 30)
    x, y = EAST - 1100 - 1200 * np.sin(along * 1.3), NORTH - 2600 * along**1.8
    lines = json.loads(files["lines"])
    lines["features"].append(
        {
            "type": "Feature",
            "geometry": {
                "type": "LineString",
                "coordinates": np.column_stack(to_lon_lat(x, y)).tolist(),
            },
            "properties": {
                "linienr": 651,
                "km_agm_von": 0,
                "km_agm_bis": round(np.hypot(np.diff(x), np.diff(y)).sum()),
            },
        }
    )
    drawn = town_map()
    drawn.way(*map(tuple, np.column_stack([x, y]) - ORIGIN), railway="rail")
    steps = range(-5500, 5500, 100)

    def people(in_the_middle: float) -> bytes:
        cells: bytes = hectare_file(
            (EAST + x, NORTH - 50 + y, round(3 + in_the_middle * math.exp(-(x * x + y * y) / 7e5)))
            for x in steps
            for y in steps
        )
        return cells

    return files | {
        "lines": json.dumps(lines).encode(),
        "osm": drawn.file().content,
        "residents": people(70),
        "jobs": people(40),
    }


def zones_file(folder: Path) -> Path:
    """Protection zones S1 around the town, of which one lies beside the track."""
    places = [(300, 150), *((x, y) for x in (-4000, 4000) for y in (-4000, 4000))]
    features = [
        {
            "type": "Feature",
            "geometry": shapely.Point(EAST + x, NORTH + y).buffer(20).__geo_interface__,
            "properties": {"typ": "S1", "kanton": "AG", "name": f"Matte {number}"},
        }
        for number, (x, y) in enumerate(places, 1)
    ]
    file = folder / "zones.geojson"
    file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return file


def take_picture(app: Any, name: str, height: int = HEIGHT) -> None:
    app.page.mouse.move(0, 0)
    app.page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")
    app.settle().page.wait_for_timeout(3000)
    shot = app.page.screenshot(clip={"x": 0, "y": 0, "width": WIDTH, "height": height})
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    # In the picture itself, which may travel without its caption.
    ImageDraw.Draw(picture).text((WIDTH - 40, 82), _STAMP, "#B34700", anchor="rm", font_size=22)
    picture.save(FOLDER / f"{name}.webp", quality=60, method=6)


def enter(app: Any, tonnes: dict[str, int]) -> Any:
    for substance, amount in tonnes.items():
        app.fill(f"{substance} (t/year)", amount)
    return app.click("Use these tonnes")


def walk(app: Any, folder: Path) -> None:
    app.open().fill("Town or station", "Lenzburg")
    app.click("Assume many switches where they are unknown")
    take_picture(app, "place", 860)
    app.click("Download and assess")
    take_picture(app, "capacity")
    enter(app, TONNES)
    take_picture(app, "ratings")
    enter(app.go_to("Environmental risk"), LIQUIDS)
    app.click("Assume gravel")
    take_picture(app, "water")
    app.upload("The canton's protection zones, or a table of wells", zones_file(folder))
    take_picture(app, "wells")


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        Publisher(made_up_town(), sloping_tiles()) as publisher,
        sync_playwright() as playwright,
    ):
        os.environ.update(RAILRISK_HOSTS="127.0.0.1", RAILRISK_CACHE=folder, no_proxy="127.0.0.1")
        with serve("--catalogue", publisher.write_catalogue(Path(folder, "sets.toml"))) as url:
            walk(Dashboard(launch_chromium(playwright), url, WIDTH, HEIGHT), Path(folder))


if __name__ == "__main__":
    main()
