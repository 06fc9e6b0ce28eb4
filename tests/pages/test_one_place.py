"""The segment in view changes only when the user changes it."""

import pytest

from railrisk.dashboard.study_panel import file_stem
from tests.pages.visitor import visit
from tests.small_example import small_study
from tests.workshop.studies import study_of

OFFER = "Go to the worst segment"


def in_view(app):
    return app.test.session_state["segment"]


def test_the_first_segment_stays_on_all_pages_and_the_worst_is_offered():
    app = visit("personnel")
    first = in_view(app)
    assert OFFER not in app.text()
    app.test.session_state["study"] = study_of(
        small_study().network.given,
        {
            "kind": "tonnage",
            "name": "None",
            "segments": [first],
            "substances": ["petrol", "propane", "chlorine"],
            "amount": 0,
        },
    )
    for page in ("Overview", "Workshop", "Personnel risk"):
        assert f"({first}). The worst segment is" in app.go_to(page).text(), page
    worst = app.download_table("Segments").nlargest(1, "ratio")["segment"].item()
    assert in_view(app.click(OFFER)) == worst != first and OFFER not in app.text()


def test_the_filters_neither_move_nor_hide_the_chosen_segment():
    app = visit()
    first = in_view(app)
    assert "The worst segment within the filters" in app.choose("Ratings", "Acceptable").text()
    assert in_view(app) == first
    assert in_view(app.click(OFFER)) != first
    app.fill("Find a place", first)
    assert first in app.tables()[-1]["segment"].tolist()


def test_a_warning_on_one_site_stands_with_the_sites():
    text = visit().text()
    assert text.index("Road-rail: Site R05") > text.index("Road-rail sites\n")


@pytest.mark.parametrize(
    ("name", "stem"),
    [("St. Gallen", "St-Gallen"), ("St.Gallen", "St-Gallen"), ("netz v1.2.CSV", "netz-v1-2")],
)
def test_a_file_is_named_after_the_whole_name_of_the_network(name, stem):
    assert file_stem(name) == stem
