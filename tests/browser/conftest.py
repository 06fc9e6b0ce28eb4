import pytest
from playwright.sync_api import sync_playwright

from railrisk.study.storage import study_bytes
from tests.browser.driver import THRIFTY_FLAGS, chromium_path, launch_chromium, serve
from tests.browser.tabs import Tabs
from tests.small_example import small_study
from tests.support import missing


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        missing("Chromium on the PATH, or its path in CHROMIUM")
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright, THRIFTY_FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def served_file(tmp_path_factory):
    """The server reads it at each visit, so one server does for all studies."""
    file = tmp_path_factory.mktemp("served") / "study.railrisk"
    file.write_bytes(study_bytes(small_study()))
    return file


@pytest.fixture(scope="session")
def server(browser, served_file):
    with serve(served_file) as url:
        yield url


@pytest.fixture(scope="session")
def tabs(browser):
    return Tabs(browser)


@pytest.fixture
def visitor(tabs):
    """`visitor(url)` is a new visitor, who must not have been sent to any other host."""
    visitors = []

    def arrive(url, **options):
        visitors.append(tabs.lend(url, **options))
        return visitors[-1]

    yield arrive
    for app in visitors:
        tabs.take_back(app)
    assert [request for app in visitors for request in app.outside_requests] == []


@pytest.fixture
def visit(visitor, server, served_file):
    """`visit("personnel?edition=2014", study, maps=True)` opens a page in a new session.

    The default is the small example, with blank maps. `study` may be the bytes of a saved one.
    """

    def open_page(path="", study=None, **options):
        saved = study if isinstance(study, bytes) else study_bytes(study or small_study())
        served_file.write_bytes(saved)
        return visitor(server, **options).open(path)

    return open_page
