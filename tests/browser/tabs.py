"""Lends one visitor's tab to the next, wiped, since a new tab compiles all scripts again."""

from unittest import mock

from tests.browser.driver import Dashboard


class Tabs:
    """A tab that a test has given a script of its own, or has closed, is not lent again."""

    def __init__(self, browser):
        self._browser, self._spare, self._lent = browser, {}, {}

    def lend(self, url, width=1440, height=900, color_scheme="light", maps=False, locale="en-GB"):
        kind = (maps, locale)
        if (app := self._spare.pop(kind, None)) is None:
            app = Dashboard(self._browser, url, maps=maps, locale=locale)
            # The server would compress plotly and deck.gl again for each visit.
            app.context.set_extra_http_headers({"Accept-Encoding": "identity"})
            for owner in (app.context, app.page):
                owner.add_init_script = mock.Mock(wraps=owner.add_init_script)
        app.url, app.outside_requests = url, []
        app.page.set_viewport_size({"width": width, "height": height})
        app.page.emulate_media(color_scheme=color_scheme, media="null")
        self._lent[app] = kind, app.page
        return app

    def take_back(self, app):
        kind, page = self._lent.pop(app)
        scripted = app.context.add_init_script.called or page.add_init_script.called
        if scripted or app.context.pages != [page] or kind in self._spare or kind[1] != "en-GB":
            app.close()
            return
        _wipe(app)
        self._spare[kind] = app


def _wipe(app):
    page, empty = app.page, f"{app.url}/empty"
    for owner in (app.context, page):
        owner.unroute_all()
    # A page of the same site keeps the process, and with it the compiled scripts.
    page.route(empty, lambda route: route.fulfill(content_type="text/html", body=""))
    page.evaluate("window.onbeforeunload = null")
    page.goto(empty)
    page.unroute_all()
    page.evaluate("localStorage.clear(); sessionStorage.clear()")
    page.mouse.move(0, 0)
    app.context.clear_cookies()
    app.context.set_offline(False)
    devtools = app.context.new_cdp_session(page)
    devtools.send("Page.resetNavigationHistory")
    devtools.detach()
