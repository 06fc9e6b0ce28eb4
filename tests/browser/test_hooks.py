"""The contract with Streamlit's page: each hook finds its element, and none is vital."""

import re

from playwright.sync_api import expect

from railrisk.dashboard.hooks import HOOKS
from railrisk.study.opening import open_study
from railrisk.study.storage import study_bytes
from tests.browser.link import Link
from tests.browser.test_walkthrough import open_panel
from tests.study.studies import network_frame, plain_study
from tests.test_hooks import STREAMLITS_SCRIPTS

WARNING = "does not fully work with version"
_NOTE_HOOKS = """hooks => {
    window.unseen = new Map(Object.entries(hooks));
    const look = () => unseen.forEach((hook, name) => {
        if (document.querySelector(hook)) unseen.delete(name);
    });
    new MutationObserver(look).observe(document.body, {subtree: true, childList: true});
    setInterval(look, 20);
}"""


def test_each_hook_finds_its_element(visitor, server, served_file):
    link = Link(app := visitor(server, width=900))
    # A table without people makes the page warn.
    served_file.write_bytes(study_bytes(open_study(network_frame().assign(residents_50=None))))
    page = app.open().page
    page.evaluate(_NOTE_HOOKS, HOOKS)

    def wait_for(name):
        page.wait_for_function("name => !unseen.has(name)", arg=name, polling=50)

    assert WARNING not in app.text()
    table = page.get_by_test_id("stDataFrame").first
    table.click(position={"x": 200, "y": 90})
    app.settle().page.keyboard.press("Control+f")
    page.keyboard.type("S")
    wait_for("tableSearch")
    table.hover()
    page.get_by_role("button", name="Show/hide columns").first.click()
    wait_for("columnMenu")
    page.keyboard.press("Escape")

    page.get_by_test_id("stTooltipIcon").first.hover()
    wait_for("tooltip")
    page.get_by_label("Find a place").press_sequentially("Lie")
    wait_for("inputHint")
    open_panel(app).page.keyboard.press("Escape")
    app.go_to("Personnel risk")
    app.move_slider("Petrol tonnes", 1)
    page.evaluate("() => { WebSocket.prototype.send = () => { throw new Error('No link'); }; }")
    page.get_by_test_id("stDownloadButton").get_by_text("Segments", exact=True).first.click()
    wait_for("downloadError")
    page.route("**/_stcore/health", lambda route: route.abort())
    link.cut()
    wait_for("connectionStatus")
    assert page.evaluate("[...unseen.keys()]") == []


def test_the_dashboard_goes_on_without_any_hook_and_says_so(visitor, server, served_file):
    def renamed(route):
        code = (STREAMLITS_SCRIPTS / route.request.url.rpartition("/")[2]).read_text("utf-8")
        code = re.sub(r"data-test(id|-\w+-state)", r"data-other\1", code)
        route.fulfill(body=code, content_type="text/javascript")

    served_file.write_bytes(study_bytes(plain_study()))
    page = visitor(server).page
    page.route("**/static/js/*.js", renamed)
    page.goto(f"{server}/personnel")
    expect(page.get_by_text(WARNING)).to_be_visible()
    expect(page.locator(".chart .main-svg").first).to_be_visible()
    assert page.locator("[data-testid], [data-test-connection-state]").count() == 0

    page.get_by_text("2014", exact=True).click()
    undo = page.locator(".st-key-history-undo button").filter(visible=True)
    expect(undo).to_contain_text("edition 2014")
    undo.click()
    expect(undo).to_be_disabled()
