"""One walk through all pages in the system's Firefox, which Playwright drives by WebDriver BiDi."""

import os
import shutil

import pytest
from playwright.sync_api import expect

from railrisk.dashboard.navigation import PAGES
from railrisk.study.storage import study_bytes
from tests.browser.driver import Dashboard
from tests.browser.test_keeping import BACK, PETROL, nudge
from tests.small_example import small_study
from tests.support import missing

# No name is looked up, so none of Firefox's own calls leaves the machine.
PREFERENCES = {"network.dns.disabled": True, "network.proxy.type": 0, "webgl.force-enabled": True}


@pytest.fixture
def firefox(playwright):
    path = os.environ.get("FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")
    if path is None:
        missing("Firefox on the PATH, or its path in FIREFOX")
    browser = playwright.firefox.launch(
        channel="moz-firefox", executable_path=path, firefox_user_prefs=PREFERENCES
    )
    yield browser
    browser.close()


def test_every_page_works_in_firefox(firefox, server, served_file):
    served_file.write_bytes(study_bytes(small_study()))
    app, faults = Dashboard(firefox, server), []
    app.page.on("pageerror", lambda error: faults.append(error.message))
    app.open()
    for title in PAGES.values():
        text = app.go_to(str(title)).text()
        expect(app.page.locator("h1")).to_have_text(str(title))
        assert len(text) > 300 and "could not be loaded" not in text, title
        assert "does not fully work" not in text and "BidiComponent" not in text, title

    nudge(app.go_to("Personnel risk"), PETROL, 2)
    expect(app.page.locator(".chart .trace path").first).to_be_attached()
    assert "Tonnes: petrol 1.2 ×" in app.text()
    assert BACK in app.reload().text() and app.controls()[PETROL] == "1.2 ×"
    assert faults == [] and app.outside_requests == []
