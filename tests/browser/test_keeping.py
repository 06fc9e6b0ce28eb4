"""Controls show the study, and work outlives a reload, the connection and the server."""

import re

from playwright.sync_api import expect

from railrisk.dashboard.navigation import PAGES
from railrisk.parameters.declarations import catalogue
from railrisk.study.storage import read_study, study_bytes
from tests.browser.driver import free_port, serve
from tests.browser.link import Link
from tests.browser.test_walkthrough import SEGMENT, close_panel, open_panel, panel, sidebar
from tests.study.studies import plain_study

PETROL = "slider-tonnes_factor-petrol"
BACK = "Your work is back as you left it"
OFFER = re.compile("Go on with earlier work")


def nudge(app, key, steps):
    slider = app.page.locator(f".st-key-{key}").locator("input, [role=slider]").first
    for _ in range(abs(steps)):
        slider.press("ArrowRight" if steps > 0 else "ArrowLeft")
    return app.settle()


def study_of(app, tmp_path):
    (tmp_path / "now.railrisk").write_bytes(open_panel(app).download("Save study"))
    close_panel(app)
    return read_study(tmp_path / "now.railrisk")


def history_button(app, which):
    return app.page.locator(f".st-key-history-{which} button").filter(visible=True)


def false_controls(shown, settings):
    """Of the edition and of every parameter that has a control."""
    faults = {} if shown["edition"] == str(settings.edition) else {"edition": shown["edition"]}
    names = {re.sub(r"[^\w-]", "-", name): name for name in catalogue()}
    for key, text in shown.items():
        kind, _, rest = key.partition("-")
        if kind not in ("slider", "field") or rest not in names:
            continue
        value, number = settings[names[rest]], re.match(r"-?[\d.]+(e-?\d+)?", str(text))
        if isinstance(value, bool):
            right = text is value
        elif isinstance(value, str):
            right = text.lower().replace(" ", "_") == value
        else:
            right = (number and float(number[0])) == value
        if not right:
            faults[key] = text
    return faults


def test_controls_show_the_study_on_every_way_between_pages(visit, tmp_path):
    app = visit().go_to("Personnel risk")
    assert app.controls()[PETROL] == "1 ×"
    nudge(nudge(app, PETROL, 3), "slider-speed_limit_kmh", -2).click("2014")
    nudge(app.go_to("Environmental risk"), "slider-water_table_shift_m", 1).click("Groundwater")
    settings = study_of(app, tmp_path).settings
    assert settings.edition == 2014 and settings["tonnes_factor.petrol"] == 1.3
    assert len(settings.changes) == 3

    first_seen = {}
    for title in [*PAGES.values(), "Road-rail", "Workshop", "Personnel risk", "Toxic gas"]:
        shown = app.go_to(str(title)).controls()
        assert false_controls(shown, settings) == {}, title
        # Also the controls that stand for no parameter, such as those of a site or a release.
        assert first_seen.setdefault(title, shown) == shown, title
    assert first_seen["Personnel risk"][PETROL] == first_seen["Workshop"][PETROL] == "1.3 ×"
    assert first_seen["Environmental risk"]["water_choice"] == "Groundwater"
    assert study_of(app, tmp_path).settings == settings


def test_undo_and_redo_are_named_and_survive_quick_clicks(visit):
    app = visit("personnel")
    for _ in range(3):
        nudge(app, PETROL, 1)
    expect(history_button(app.click("2014"), "undo")).to_contain_text("Undo: edition 2014")
    history_button(app, "undo").click(click_count=3)
    expect(history_button(app, "undo")).to_contain_text("1.1 ×")
    assert [app.settle().controls()[key] for key in ("edition", PETROL)] == ["2023", "1.1 ×"]
    history_button(app, "redo").click()
    expect(history_button(app, "redo")).to_contain_text("1.3 ×")
    assert app.settle().controls()[PETROL] == "1.2 ×"


def test_a_download_straight_after_typing_holds_what_was_typed(visit):
    app = visit(f"measures?segment={SEGMENT}", plain_study())
    app.page.get_by_role("textbox", name=f"Comment on {SEGMENT}").fill("Agreed.")
    panel(app).click()
    assert b"Agreed." in app.download("Report")

    close_panel(app).go_to("Personnel risk")
    before = app.download_table("Segments")["ratio"]
    app.page.get_by_text("2014", exact=True).click()
    at_once = app.download_table("Segments")["ratio"]
    assert at_once.equals(app.settle().download_table("Segments")["ratio"])
    assert not at_once.equals(before)


def test_work_comes_back_to_its_tab_and_to_no_other_visitor(visit):
    app = visit(f"measures?segment={SEGMENT}", plain_study())
    nudge(app, PETROL, 3).fill(f"Comment on {SEGMENT}", "Alpha's secret").click("2014")
    shown = app.controls()
    assert BACK in app.reload().text() and app.controls() == shown
    expect(panel(app)).to_contain_text("unsaved")
    tokens = app.page.evaluate("[localStorage['railrisk.browser'], sessionStorage['railrisk.tab']]")
    assert not any(token in app.page.url for token in tokens)

    # Not by the URL, and not even with the token of the tab.
    other = visit(app.page.url.rpartition("/")[2], plain_study())
    other.page.evaluate("token => sessionStorage['railrisk.tab'] = token", tokens[1])
    assert other.reload().controls()[f"comment-{SEGMENT}"] == ""
    assert not OFFER.search(other.text())
    assert open_panel(other).page.get_by_text("Drafts of this browser").count() == 0

    first_tab, app.page = app.page, app.context.new_page()
    assert app.open("personnel").controls()[PETROL] == "1 ×"
    app.page.get_by_text(OFFER).click()
    expect(app.settle().click("Open").page.locator("h1")).to_have_text("Workshop")
    assert app.settle().controls() == shown
    nudge(app, PETROL, 1)
    second_tab, app.page = app.page, first_tab
    assert app.reload().controls() == shown

    open_panel(app).click("Delete").click("Keep it")
    assert app.page.get_by_text("Delete", exact=True).count() == 2
    app.click("Delete").click("Delete it").click("Delete").click("Delete it")
    assert app.page.get_by_text("Drafts of this browser").count() == 0
    app.page = second_tab
    assert "there is no draft of its earlier work" in app.reload().text()


def test_work_outlives_the_connection_and_the_server(visitor, tmp_path):
    (file := tmp_path / "valley.railrisk").write_bytes(study_bytes(plain_study()))
    same = {"port": free_port(), "drafts": tmp_path / "drafts"}
    # Streamlit forgets a session as soon as its connection is cut, in place of two minutes later.
    with serve(file, **same, environment={"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "0"}) as url:
        link = Link(app := visitor(url))
        nudge(app.open(f"personnel?segment={SEGMENT}"), PETROL, 3)
        shown = app.controls()
        link.cut()
        expect(app.page.get_by_text(BACK)).to_be_visible()
        assert app.settle().controls() == shown
        shown, table = app.click("2014").controls(), app.download("Segments")
        assert BACK not in app.text()

    with serve(**same):
        expect(app.page.get_by_text(BACK)).to_be_visible()
        assert app.settle().controls() == shown and app.download("Segments") == table
        assert "unsaved" in sidebar(app) and f"segment={SEGMENT}" in app.page.url
        assert nudge(app, PETROL, 1).controls()[PETROL] == "1.4 ×"

    kept = {path: path.read_bytes() for path in same["drafts"].glob("*/*")}
    with serve(file, "--no-drafts", **same):
        expect(app.page.get_by_text("This tab has started afresh")).to_be_visible()
        assert nudge(app.settle(), PETROL, 1).controls()[PETROL] == "1.1 ×"
        with app.page.expect_event("dialog") as asked:
            app.page.once("dialog", lambda dialog: dialog.dismiss())
            app.page.evaluate("setTimeout(() => location.reload())")
        assert asked.value.type == "beforeunload"
    assert kept and kept == {path: path.read_bytes() for path in same["drafts"].glob("*/*")}
