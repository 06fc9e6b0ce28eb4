"""One walk through all pages in Firefox."""

import pytest

from railrisk.dashboard.hooks import HOOKS
from railrisk.dashboard.navigation import PAGES
from railrisk.study.storage import study_bytes
from tests.browser.firefox import firefox_path, running_firefox
from tests.browser.test_keeping import BACK, PETROL
from tests.small_example import small_study
from tests.support import missing

ARROW_RIGHT = "\ue014"
BUSY = f"{HOOKS['running']}, [data-stale=true], [data-testid=stSkeleton], [aria-busy=true]"


@pytest.fixture
def firefox(tmp_path):
    if firefox_path() is None:
        missing("Firefox on the PATH, or its path in FIREFOX")
    with running_firefox(tmp_path) as browser:
        yield browser


def text_with(firefox, words):
    firefox.wait_for(f"document.body.innerText.replaceAll('\\u2060', '').includes({words!r})")
    firefox.wait_for(f"!document.querySelector({BUSY!r})")
    return firefox.value(f"document.querySelector({HOOKS['main']!r}).innerText")


def go_to(firefox, title):
    heading = "document.querySelector('h1')?.innerText"
    left = firefox.value(heading)
    links = "[...document.querySelectorAll('[data-testid=stTopNavLink]')]"
    firefox.value(f"{links}.findLast(link => link.textContent.includes({title!r})).click()")
    firefox.wait_for(f"![undefined, {left!r}].includes({heading})")
    return text_with(firefox, title)


def test_every_page_works_in_firefox(firefox, server, served_file):
    served_file.write_bytes(study_bytes(small_study()))
    firefox.open(server)
    text_with(firefox, "Illustrative example")
    first, *others = map(str, PAGES.values())
    for title in [*others, first]:
        text = go_to(firefox, title)
        assert len(text) > 300 and "Traceback" not in text, title
        for fault in ("could not be loaded", "does not fully work", "BidiComponent"):
            assert fault not in text, title

    go_to(firefox, "Personnel risk")
    firefox.wait_for("document.querySelector('.chart .trace path')")
    # A machine without a graphics card may give Firefox no WebGL, and the map must then say so.
    draws = firefox.value("Boolean(document.createElement('canvas').getContext('webgl2'))")
    shown = ".map-deck canvas" if draws else ".map-notice:not(:empty)"
    firefox.wait_for(f"document.querySelector({shown!r})")
    firefox.value(f"document.querySelector('.st-key-{PETROL} input').focus()")
    firefox.press(ARROW_RIGHT)
    text_with(firefox, "Tonnes: petrol 1.1 ×")
    firefox.open(f"{server}/personnel")
    assert "Tonnes: petrol 1.1 ×" in text_with(firefox, BACK).replace("\u2060", "")
    assert firefox.faults == []
