"""From the first page to a report. The expected words come from the catalogues."""

from urllib.parse import parse_qs, urlparse

import pytest

from railrisk.core.languages import language_of, speaking
from railrisk.core.text import translation_note
from scripts.catalogues import CODES
from tests.browser.test_keeping import PETROL, nudge


def switch_to(app, code):
    app.page.locator(".st-key-language_switch").get_by_text(code.upper()).click()
    return app.settle()


@pytest.mark.parametrize("code", CODES)
def test_from_the_first_page_to_a_report(visit, code):
    own = language_of(code).gettext
    app = visit(locale=f"{code}-CH")
    assert app.page.locator("h1").inner_text() == own("Overview") != "Overview"
    assert app.page.locator("html").get_attribute("lang") == f"{code}-CH"

    app.click(own("Study: save, open, report"))
    upload = language_of(code).pgettext("button for a file", "Upload")
    assert upload in app.page.get_by_test_id("stFileUploaderDropzone").inner_text()
    report = app.download(own("Report")).decode()
    assert f'<html lang="{code}">' in report and own("Unacceptable") in report
    with speaking(language_of(code)):
        assert str(translation_note())[-20:].split("'")[-1] in report


def test_a_first_change_moves_no_slider_and_wraps_no_key_figure(visit):
    def slider_top():
        return app.page.locator(f".st-key-{PETROL}").bounding_box()["y"]

    def in_each_language(measure):
        return {code: switch_to(app, code) and measure() for code in CODES}

    def rows_of_figures():
        figures = app.page.locator(".figures").first.locator("> div").all()
        return len({figure.bounding_box()["y"] for figure in figures})

    app = visit("personnel", width=1280, height=720)
    before = in_each_language(slider_top)
    nudge(app, "slider-tonnes_factor-chlorine", 10)
    after = in_each_language(lambda: (slider_top(), rows_of_figures()))
    assert after == {code: (top, 1) for code, top in before.items()}


def test_another_language_loses_nothing_and_outlives_a_reload(visit):
    german = language_of("de").gettext
    app = visit("measures").click("Headroom").move_slider("Speed limit", -2)
    before = app.controls()

    switch_to(app, "de")
    assert app.page.get_by_role("tab", selected=True).inner_text() == german("Headroom")
    # Only another language offers translated headers.
    assert app.controls().keys() == {*before, "headers-headroom"}
    assert all(shown not in (None, "") for key, shown in app.controls().items() if before.get(key))
    assert switch_to(app, "en").controls() == before

    switch_to(app, "de").go_to(german("Overview"))
    assert parse_qs(urlparse(app.page.url).query)["lang"] == ["de"]
    assert app.reload().page.locator("h1").inner_text() == german("Overview")
