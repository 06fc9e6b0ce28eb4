"""Takes the manual's pictures in Chromium: `python -m scripts.pictures [WALK...]`.

The walks are `network`, `project` and `road`, all on the illustrative example. The tutorial's
pictures come from `scripts.tutorial`.
"""

import io
import json
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import shapely
from PIL import Image, ImageDraw
from playwright.sync_api import sync_playwright

from railrisk.core.coordinates import to_lon_lat
from railrisk.study.example import example_study
from tests.browser.driver import Dashboard, launch_chromium, serve

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"
# Tall enough that no page needs scrolling.
WIDTH, HEIGHT = 1480, 2300
PROJECT_SEGMENT, PROJECT_RESIDENTS = "L06-S023", 3000
_MARGIN, _STAMP_HEIGHT = 12, 26
_STAMP = "Illustrative: made-up data"


def save(png: bytes, name: str) -> None:
    shot = Image.open(io.BytesIO(png))
    picture = Image.new("RGB", (shot.width, shot.height + _STAMP_HEIGHT), "white")
    picture.paste(shot)
    # In the picture itself, which may travel without its caption.
    corner = (picture.width - _MARGIN, picture.height - _STAMP_HEIGHT / 2)
    ImageDraw.Draw(picture).text(corner, _STAMP, "#B34700", anchor="rm", font_size=15)
    picture.save(FOLDER / f"{name}.webp", quality=75, method=6)


def take(app: Any, name: str, down_to: Any, start: Any = None) -> None:
    """Takes a picture that ends above `down_to`. One from `start` leaves out the sidebar."""
    app.page.mouse.move(0, 0)
    app.page.evaluate("document.activeElement.blur()")
    app.page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")
    # Maps are drawn in software, and do not tell when they are done.
    app.settle().page.wait_for_timeout(4000)
    left = top = 0
    if start is not None:
        box = start.bounding_box()
        left, top = box["x"] - _MARGIN, box["y"] - _MARGIN
    bottom = down_to.bounding_box()["y"] - _MARGIN / 2
    clip = {"x": left, "y": top, "width": WIDTH - left, "height": bottom - top}
    save(app.page.screenshot(clip=clip), name)


def heading(app: Any, start: str) -> Any:
    return app.page.get_by_role("heading", name=start).first


def notices(app: Any) -> Any:
    return app.page.get_by_test_id("stExpander").filter(has_text="on assumptions and data").first


def review_a_network(app: Any) -> None:
    take(app.open(), "overview", heading(app, "Kilometres per rating"))
    # docs/fn-chart.md reads its figures off the curve of this segment.
    app.go_to("Personnel risk").click("Go to the worst segment")
    take(app, "personnel", notices(app))
    take(app, "why", heading(app, "all segments"), heading(app, "Why "))
    chart = app.page.locator(".js-plotly-plot").first
    save(chart.screenshot(), "fn-chart")
    app.go_to("Workshop")
    take(app, "measures", heading(app, "Reviewer's comment"), heading(app, "What would lower"))


def project_outline() -> bytes:
    """A plot of 200 × 100 m beside the middle of the segment, as GeoJSON."""
    rows = example_study().network.frame.query("segment == @PROJECT_SEGMENT")
    track = shapely.LineString(rows[["x", "y"]].to_numpy()[4:6])
    plot = track.offset_curve(80).buffer(50, cap_style="square")
    corners = zip(*to_lon_lat(*shapely.get_coordinates(plot).T), strict=True)
    area = {"type": "Polygon", "coordinates": [list(corners)]}
    feature = {"type": "Feature", "properties": {}, "geometry": area}
    return json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()


def assess_a_project(app: Any) -> None:
    app.open(f"measures?segment={PROJECT_SEGMENT}").click("Building project").click("From GIS")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "plot.geojson")
        file.write_bytes(project_outline())
        app.upload("Outline of the project", file)
    app.page.keyboard.press("Escape")
    app.fill("Name", "New quarter").fill("Residents", PROJECT_RESIDENTS)
    reach = heading(app, "Segments in reach")
    take(app, "project", reach)
    take(app, "project-curves", heading(app, "Report on the project"), reach)


def check_a_road(app: Any) -> None:
    take(app.open("road_rail"), "road", notices(app))
    why = heading(app, "The risk from vehicles")
    take(app, "road-remedies", why, heading(app, "Ways to meet the requirements"))
    take(app, "road-factors", heading(app, "All sites"), why)


WALKS = {"network": review_a_network, "project": assess_a_project, "road": check_a_road}


def main(names: Sequence[str]) -> None:
    with sync_playwright() as playwright, serve() as url:
        browser = launch_chromium(playwright)
        for name in names or WALKS:
            app = Dashboard(browser, url, WIDTH, HEIGHT)
            WALKS[name](app)
            app.close()


if __name__ == "__main__":
    main(sys.argv[1:])
