"""API, CSV, page, workshop and report give one rating for one input."""

from dataclasses import replace

import pandas as pd
import pytest

import railrisk
from railrisk.analysis.uncertainty import (
    individual_risk_sentence,
    segment_individual_risk,
    segment_uncertainty,
)
from railrisk.report.document import report_html
from railrisk.study.opening import open_study
from tests.pages.visitor import visit
from tests.report.test_report import Report
from tests.support import CASES, run_cli

CASE = CASES / "unknown-is-not-zero" / "network.csv"
# The rating for people, its coverage, and how it reads. The case gives FULL a ratio of 0.72, and
# PARTIAL has half of that.
EXPECTED = {
    "NO_PEOPLE_DATA": ("not_assessed", "none", "No data: people, passenger trains"),
    "NO_TONNES_DATA": ("not_assessed", "none", "No data: tonnes"),
    "FULL": ("upper_transition", "complete", "Upper transition"),
    "PARTIAL": ("upper_transition", "partial", "At least upper transition"),
}
RATINGS = [rating for rating, _, _ in EXPECTED.values()]


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    """The case, and a segment made of its full sub-element and the one without tonnes."""
    case = pd.read_csv(CASE)
    partial = case.iloc[[2, 1]].assign(id=["d", "e"], segment="PARTIAL", x=[2600300, 2600400])
    file = tmp_path_factory.mktemp("case") / "network.csv"
    pd.concat([case, partial]).to_csv(file, index=False)
    return file


def test_the_api_and_the_files(network, tmp_path):
    for command in ("personnel", "headroom"):
        assert run_cli(command, network, "--out", tmp_path / command).status == 0
    compared = railrisk.assess_measures(network).segments.query("indicator == 'deaths'")
    headroom = pd.read_csv(tmp_path / "headroom/headroom.csv")
    for table in (
        railrisk.assess_personnel(network).segments,
        railrisk.solve_headroom(network).segments,
        compared.rename(columns=lambda name: name.removesuffix("_before")),
        compared.rename(columns=lambda name: name.removesuffix("_after")),
        pd.read_csv(tmp_path / "personnel/segments.csv"),
        headroom,
    ):
        assert table["rating"].tolist() == RATINGS
        assert table["coverage"].tolist() == [coverage for _, coverage, _ in EXPECTED.values()]
    assert headroom["tonnes_factor_for_wanted"].notna().tolist() == [False, False, True, False]


@pytest.mark.parametrize(
    ("page", "column"), [("personnel", "rating"), ("overview", "deaths_rating")]
)
def test_the_pages_downloads(network, page, column):
    assert visit(page, open_study(network)).download_table("Segments")[column].tolist() == RATINGS


@pytest.mark.parametrize("segment", EXPECTED)
def test_the_overview_and_the_workshop(network, segment):
    _, coverage, label = EXPECTED[segment]
    app = visit("overview", open_study(network), segment=segment)
    assert f"People · {label}" in app.text()
    assert app.go_to("Workshop").text().split("\nPeople")[1].splitlines()[1] == label
    lacking = coverage != "complete"
    assert ("No headroom can be given" in app.click("Headroom").text()) == lacking
    assert ("simulation runs" not in app.click("How sure is this?").text()) == lacking


def test_the_report(network):
    study = replace(open_study(network), comments=dict.fromkeys(EXPECTED, "Seen."))
    report = Report(report_html(study))
    assert "People – – – 0.3 – 0.2 –" in report["summary"]
    assert "Give the tonnes" in report["summary"] and "Give the people" in report["summary"]
    for segment in ("FULL", "PARTIAL"):
        assert f"People: {EXPECTED[segment][2]}, ratio" in report["hot-spots"].split(segment, 1)[1]
    assert "NO_TONNES_DATA Worst of the three: No data" in report["comments"]


def test_draws_and_individual_risk_do_not_take_unknown_for_zero(network):
    study = open_study(network)
    assert [name for name in EXPECTED if segment_uncertainty(study, name)] == ["FULL"]
    beside = individual_risk_sentence(segment_individual_risk(study, "FULL"))
    assert "at least" in beside and "2 sub-elements in reach lack data on tonnes" in beside
    alone = open_study(pd.read_csv(CASE).iloc[[1]])
    assert "not known" in individual_risk_sentence(segment_individual_risk(alone, "NO_TONNES_DATA"))


def test_measures_never_make_a_partial_segment_acceptable(network):
    app = visit("measures", open_study(network), segment="PARTIAL")
    assert "only the known part of the risk" in app.text()
    text = app.click("Add this measure").click("Add this measure").text()
    assert "was “At least upper transition” and is now “No data: tonnes”" in text
    assert "No measure can be ranked" in text and "gets better" not in text
    notes = " ".join(note["text"] for note in app.charts()[0]["layout"]["annotations"])
    assert "lower bound" in notes.lower()
    assert "No headroom can be given" in app.click("Headroom").text()
    assert "ratio ≥ 0.36 No data: tonnes" in Report(report_html(app.study))["measures"]


def test_a_yard_is_told_from_lacking_data():
    case = pd.read_csv(CASE.with_name("water.csv")).assign(track_type=["yard", "open", "open"])
    app = visit("overview", open_study(case), segment="NO_PEOPLE_DATA")
    assert "Groundwater · Tunnel or yard" in app.text() and "100 m in yards" in app.text()
    assert app.tables()[0]["status"].tolist() == ["No data", "No data", "Tunnel or yard"]
    assert "No data\n0.2 km\nTunnel or yard\n0.1 km" in app.go_to("Workshop").text()
    assert "wholly in tunnels or yards" in (
        app.click("Then and now").click("Another edition of the method").text()
    )
