"""Lausanne from the public files, against the official finding of 2014.

docs/validation/lausanne.md has the sources, and says how little this proves.
"""

from functools import cache

import pandas as pd
import pytest

from railrisk import assess_personnel, prepare_network
from tests.prepare.lenzburg import public_paths
from tests.support import ROOT, shared_file

LAUSANNE = (2_535_000, 1_150_500, 2_541_000, 1_154_000)
LAKE_LINES = ["100", "150"]
CHLORINE_T = 21_000
SWITCHES = ("none", "few", "many")


@cache
def network(edition):
    prepared = prepare_network(
        **public_paths("lines", "operating_points", "stations", "platforms", "trains"),
        residents=shared_file("open-data/population/lausanne.csv"),
        goods=pd.DataFrame({"line": LAKE_LINES, "un_number": 1017, "tonnes": CHLORINE_T}),
        bbox=LAUSANNE,
        edition=edition,
        fill={"switch_class": "few"},
    )
    return prepared.network[prepared.network["line"].isin(LAKE_LINES)]


def worst_segment(edition, switches):
    result = assess_personnel(network(edition).assign(switch_class=switches), edition=edition)
    return result.segments.sort_values("ratio").iloc[-1]


@pytest.mark.parametrize("switches", ["few", "many"])
def test_the_worst_segment_lies_in_the_upper_transition_area_as_found_in_2014(switches):
    assert worst_segment(2014, switches)["rating"] == "upper_transition"


def test_without_switches_it_misses_the_finding_and_names_what_it_rests_on():
    worst = worst_segment(2014, "none")
    assert worst["rating"] == "lower_transition"
    assert "switch_class" in worst["depends_on"].split("|")


@pytest.mark.parametrize("edition", [2014, 2018])
def test_the_page_has_todays_figures(edition):
    ratios = " | ".join(f"{worst_segment(edition, own)['ratio']:.2g}" for own in SWITCHES)
    assert f"| {edition} | {ratios} |" in (ROOT / "docs/validation/lausanne.md").read_text("utf-8")
