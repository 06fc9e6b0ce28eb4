import re

from playwright.sync_api import expect

from railrisk.charts.style import RATING_COLOURS


def selected(app):
    return re.search(r"Risk curve of (.*)", app.text())[1].strip()


def test_the_sankey_the_map_and_the_other_page(visit):
    app = visit("environment", maps=True)
    app.click("Surface water")
    assert "Polluted area (km²)" in app.text() and "Polluted volume (m³)" in app.text()
    app.choose("Track drainage", "Retention")
    app.choose("Place of release", "On the track")
    assert "Held by the drainage" in app.text()

    app.click("Groundwater")
    app.click("Go to the worst segment")
    worst = selected(app)
    assert (
        "Drinking water lost (person-months)" in app.text()
        and "puts wells out of use" in app.text()
    )
    app.click_map(RATING_COLOURS["lower_transition"])
    chosen = selected(app)
    assert chosen != worst
    assert f"F/N curve of {chosen}" in app.go_to("Personnel risk").text()


def test_a_projector_shows_both_verdicts_the_map_and_the_axes_of_the_curve(visit):
    page = visit("environment", width=1280, height=720).page
    expect(page.locator(".verdict")).to_have_count(2)
    for part in (".verdict", ".st-key-water_choice", ".map", ".chart .xtitle"):
        expect(page.locator(part).first).to_be_in_viewport(ratio=0.99)
