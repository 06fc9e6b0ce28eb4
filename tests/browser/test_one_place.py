"""All parts of a page speak of one study and one segment, whatever the user has done."""

import random
import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from railrisk import assess_personnel
from railrisk.screening.verdicts import segment_titles
from tests.browser.test_keeping import false_controls, history_button, nudge
from tests.small_example import small_study

OFFER = "Go to the worst segment"
SUBSTANCES = ("petrol", "propane", "chlorine")
OTHER_PAGES = ("Overview", "Environmental risk", "Road-rail", "Workshop", "Method")
SEED, ROUNDS = 23, 2
_TOTAL = """chart => chart.data.find(trace => trace.name === "Total").y"""


def in_view(app):
    return re.search(r"segment=([\w-]+)", app.page.url)[1]


def test_the_segment_stays_when_it_is_no_longer_the_worst(visit):
    app = visit("measures")
    first = in_view(app)
    app.click("Add a measure").choose("Kind of measure", "Other tonnages")
    app.choose("Substances", "Petrol").page.keyboard.press("Tab")
    app.fill("Factor", "0,01").click("Add").go_to("Personnel risk")
    assert re.search(rf"You are looking at .*\({first}\)\. The worst segment is", app.text())
    assert re.search(rf"F/N curve of .*\({first}\)", app.text())

    app.go_to("Environmental risk").go_to("Overview").go_to("Workshop")
    assert f"40 km/h on segment {first}." in app.click("Add a measure").click("Add").text()

    app.go_to("Personnel risk").click(OFFER)
    verdict = app.page.locator(".verdict").first.inner_text()
    assert in_view(app) != first and in_view(app) in verdict and OFFER not in app.text()
    app.page.go_back()
    assert app.settle().page.locator("h1").inner_text() == "Workshop"


class Walk:
    """Does a step in the browser, and the same to its own record of what must hold."""

    def __init__(self, app):
        self.app, self.random = app, random.Random(SEED)
        self.done, self.undone = [small_study().settings], []
        self.segment = self.worst(self.result())

    def result(self):
        return assess_personnel(replace(small_study(), settings=self.done[-1])).people

    @staticmethod
    def worst(result):
        return result.segments.nlargest(1, "ratio")["segment"].item()

    def changed(self, settings):
        self.done, self.undone = [*self.done, settings], []

    def slide(self):
        name, step = f"tonnes_factor.{self.random.choice(SUBSTANCES)}", self.random.choice((-1, 1))
        nudge(self.app, f"slider-{name.replace('.', '-')}", step)
        self.changed(self.done[-1].with_values({name: round(self.done[-1][name] + step / 10, 1)}))

    def change_edition(self):
        edition = self.random.choice([e for e in (2014, 2018, 2023) if e != self.done[-1].edition])
        self.app.click(str(edition))
        self.changed(self.done[-1].with_edition(edition))

    def choose_segment(self):
        rated = self.result().segments.query("ratio > 0")
        self.segment = self.random.choice(rated["segment"].tolist())
        self.app.fill("Find a place", self.segment)

    def take_the_worst(self):
        if self.segment != (worst := self.worst(self.result())):
            self.app.click(OFFER)
            self.segment = worst

    def leave_and_return(self):
        shown = self.app.go_to(self.random.choice(OTHER_PAGES)).controls()
        assert false_controls(shown, self.done[-1]) == {} and in_view(self.app) == self.segment
        self.app.go_to("Personnel risk")

    def undo(self):
        if len(self.done) > 1:
            self.travel("undo", self.done, self.undone)

    def redo(self):
        if self.undone:
            self.travel("redo", self.undone, self.done)

    def travel(self, which, source, target):
        button = history_button(self.app, which)
        button.click()
        target.append(source.pop())
        # The page holds such a click back until it has caught up.
        self.app.page.wait_for_timeout(700)
        self.app.settle()

    def reload(self):
        self.app.reload()
        self.done, self.undone = self.done[-1:], []

    def check(self):
        app, result = self.app, self.result()
        titles = segment_titles(result.segments).set_axis(result.segments["segment"])
        worst, text = self.worst(result), app.text()
        assert false_controls(app.controls(), self.done[-1]) == {}
        assert titles[worst] in app.page.locator(".verdict").first.inner_text()
        assert f"F/N curve of {titles[self.segment]}" in text and in_view(app) == self.segment
        assert (OFFER in text) == (self.segment != worst)

        chart = app.page.locator(".st-key-chart-curve .js-plotly-plot")
        total = result.curves(self.segment).query("substance == 'all' and deaths >= 1")["frequency"]
        assert max(chart.evaluate(_TOTAL)) == pytest.approx(total.max(), rel=1e-3)

        table = app.page.get_by_test_id("stDataFrame").first
        table.scroll_into_view_if_needed()
        own = table.locator("tbody tr").filter(has_text=self.segment)
        expect(own).to_have_attribute("aria-selected", "true")
        cells = own.locator("td").all_text_contents()
        numbers = [float(cell) for cell in cells if re.fullmatch(r"[\d.e-]+", cell)]
        assert numbers[0] == pytest.approx(result.row(self.segment)["ratio"], rel=5e-3)
        chart.scroll_into_view_if_needed()


def test_a_random_walk_never_parts_the_page_from_the_study(visit):
    walk = Walk(visit("personnel", height=1100))
    steps = [walk.slide, walk.slide, walk.change_edition, walk.choose_segment, walk.take_the_worst]
    steps += [walk.leave_and_return, walk.undo, walk.undo, walk.redo, walk.reload]
    for step in walk.random.sample(steps * ROUNDS, len(steps) * ROUNDS):
        print(step.__name__)
        step()
        walk.check()
