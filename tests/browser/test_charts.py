"""Charts are updated in place, and must never show an earlier state."""

from playwright.sync_api import expect

from tests.browser.driver import Dashboard

_DRAWN = """charts => charts.map(chart => ({
    paths: [...chart.querySelectorAll(".trace path")].map(path => path.getAttribute("d")).sort(),
    texts: [...chart.querySelectorAll(".main-svg text")].map(text => text.textContent).sort(),
}))"""


def drawn(app):
    return app.page.locator(".chart").evaluate_all(_DRAWN)


def widths(app):
    chart = app.page.locator(".chart").first
    return chart.bounding_box()["width"], chart.locator(".main-svg").first.bounding_box()["width"]


def test_an_updated_chart_is_the_same_as_one_drawn_afresh(app):
    at_first = drawn(app.open("personnel"))
    updated = drawn(app.move_slider("Population", 12))
    assert len(updated) == 3
    assert all(new != old for new, old in zip(updated, at_first, strict=True))
    assert drawn(app.go_to("Method").go_to("Personnel risk")) == updated
    assert drawn(app.click("Reset 1 change")) == at_first


def test_a_chart_follows_the_window_and_fills_the_screen(app):
    wide, _ = widths(app.open("personnel"))
    app.page.set_viewport_size({"width": 1100, "height": 800})
    frame, picture = widths(app.settle())
    assert frame < wide - 100 and abs(picture - frame) <= 1
    chart = app.page.locator(".chart").first
    chart.hover()
    chart.locator("[data-title='Full screen']").click()
    frame, picture = widths(app.settle())
    assert frame > wide and abs(picture - frame) <= 1


def test_labels_take_the_colour_of_a_dark_pages_text(browser, server):
    app = Dashboard(browser, server, color_scheme="dark").open("personnel")
    ink = app.page.locator("h1").evaluate("title => getComputedStyle(title).color")
    expect(app.page.locator(".chart .xtick text").first).to_have_css("fill", ink)
    app.close()


def test_a_chart_that_cannot_be_drawn_says_so(app):
    app.page.route("**/plotly.min.js*", lambda route: route.abort())
    app.page.goto(f"{app.url}/personnel")
    expect(app.page.get_by_text("The charts could not be loaded").first).to_be_visible()
