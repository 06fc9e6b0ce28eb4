from railrisk.charts.style import MAIN
from tests.browser.driver import serve


def test_a_click_on_the_map_moves_the_area(visit):
    app = visit("data", maps=True).click("Assess a real place").fill("Town or station", "Lenzburg")
    assert "Lenzburg: the lines in a square of" in app.text()
    assert any(len(app.settle().map_pixels(MAIN)) for _ in range(40))
    app.click_map(MAIN)
    assert "Near " in app.text() and "To be requested from" in app.text()


def test_a_hanging_data_set_is_named_and_can_be_skipped(publisher, visitor):
    publisher.fail("platforms", "silent")
    with serve() as url:
        app = visitor(url).open().fill("Town or station", "Lenzburg")
        app.click("Assume many switches where they are unknown")
        app.page.get_by_role("button", name="Download and assess").click()
        app.page.get_by_text("Platforms: 127.0.0.1 has not answered for").wait_for()
        app.page.get_by_role("button", name="Skip: Platforms").click()
        app.page.get_by_text("Without tonnes there is no rating").wait_for()
    assert publisher.count("lines") == 1 and publisher.count("platforms 2") == 0
