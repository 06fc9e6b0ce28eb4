"""What a page says when drafts fail, and undo across pages."""

import errno
import os

import pytest

from railrisk.core.launch import DRAFTS_VARIABLE
from railrisk.dashboard import keeping
from railrisk.dashboard.tab import Tab
from tests.pages.visitor import visit


@pytest.fixture
def drafts(tmp_path, monkeypatch):
    """Each visit is then a new session of one and the same tab."""
    monkeypatch.setenv(DRAFTS_VARIABLE, str(tmp_path))
    monkeypatch.setattr(keeping, "in_a_browser", lambda: True)
    monkeypatch.setattr(keeping, "this_tab", lambda: Tab("b", "t", "", True, False, False))
    return tmp_path


def test_undo_reaches_a_change_made_on_another_page():
    app = visit("personnel").fill("Speed limit", 40.0).go_to("Method")
    assert app.click("Undo: Speed limit 40 km/h").study.settings.changes == ()
    app.click("Redo: Speed limit 40 km/h").go_to("Personnel risk")
    assert app.widget("Speed limit").value == app.study.settings["speed_limit_kmh"] == 40


def test_looking_writes_no_draft(drafts):
    visit("personnel").go_to("Method")
    assert list(drafts.iterdir()) == []


def test_a_full_disk_is_told_and_the_work_goes_on(drafts, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    app = visit("personnel")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert "No space left on device" in app.fill("Speed limit", 40.0).text()
    assert app.study.settings["speed_limit_kmh"] == 40
    assert "No space" not in app.fill("Speed limit", 50.0).text()
    assert visit("personnel").study.settings["speed_limit_kmh"] == 50


def test_a_damaged_draft_is_told(drafts):
    visit("personnel").fill("Speed limit", 40.0)
    next(drafts.glob("*/*.draft")).write_text("{")
    app = visit("personnel")
    assert "The draft of this tab is damaged" in app.text() and app.study.settings.changes == ()


def test_the_segment_that_a_page_opened_on_comes_back_though_another_is_now_the_worst(drafts):
    app = visit("personnel").fill("Speed limit", 40.0)
    app.test.session_state["segment"] = "L05-S002"
    app.run()
    assert visit("personnel").test.session_state["segment"] == "L05-S002"
