"""Unknown is not zero, on both screening pages."""

import pandas as pd
import pytest

from railrisk.charts.style import RATING_COLOURS
from railrisk.report.document import report_html
from railrisk.study.opening import open_study
from tests.environment.places import network
from tests.pages.visitor import visit
from tests.prepare.lenzburg import LINE_WITH_GOODS, prepare_lenzburg, public_paths
from tests.report.test_report import Report
from tests.screening.test_ranges import place
from tests.support import CASES

CASE = CASES / "unknown-is-not-zero"


def case():
    return pd.read_csv(CASE / "network.csv")


def verdicts(app):
    return [node.proto.body for node in app.test.get("html") if '"verdict"' in node.proto.body]


def ranking(app):
    return app.tables()[0].set_index("segment")


def tooltips(app):
    """Of the network's map, by status."""
    return {
        name.removeprefix("segments-"): {row["t"] for row in rows}
        for name, rows in app.maps()[0].items()
        if name.startswith("segments-")
    }


def notes_on_the_curve(app):
    return " ".join(note["text"] for note in app.charts()[0]["layout"]["annotations"])


def test_segments_without_people_or_tonnes_say_so_everywhere():
    app = visit("personnel", open_study(case()), segment="NO_TONNES_DATA")
    text = app.text()
    assert "worst at FULL. 2 segments lack data" in text
    assert text.index("Give the tonnes") < text.index("No data\n0.2 km") < text.index("F/N curve")
    assert "Why NO_TONNES_DATA cannot be rated" in text
    assert "no curve without data" in notes_on_the_curve(app)
    table = ranking(app).drop("FULL")
    assert table["rating"].to_dict() == {
        "NO_PEOPLE_DATA": "No data: people, passenger trains",
        "NO_TONNES_DATA": "No data: tonnes",
    }
    assert table[["ratio", "max_deaths"]].isna().all(axis=None)
    assert {tuple(tip.splitlines()[:2]) for tip in tooltips(app)["no_data"]} == {
        *table["rating"].items()
    }


def test_a_tunnel_is_not_a_lack_of_data():
    rows = case().assign(track_type=["station", "tunnel", "yard"])
    app = visit("personnel", open_study(rows), segment="FULL")
    assert "No data\n0.1 km\nTunnel or yard\n0.2 km" in app.text()
    assert "Why FULL is not assessed" in app.text()
    assert "tunnels and yards are not assessed" in notes_on_the_curve(app)
    assert list(ranking(app)["rating"]) == [
        "No data: people, passenger trains",
        "Tunnel or yard",
        "Tunnel or yard",
    ]
    assert len(tooltips(app)["outside"]) == 2


def test_a_bad_rating_on_partial_data_is_a_lower_bound():
    app = visit("personnel", open_study(case().assign(segment="S")))
    (row,) = ranking(app).to_dict("records")
    assert row["rating"].startswith("At least") and row["bound"] == "≥"
    assert row["lacks"] == "tonnes, people, passenger trains"
    assert "at least" in verdicts(app)[0] and "which is ≥ " in app.text()
    assert "lower bound" in notes_on_the_curve(app)
    (tooltip,) = set().union(*tooltips(app).values())
    assert "ratio ≥ " in tooltip and "Data to supply: tonnes, people" in tooltip


def test_the_verdict_is_acceptable_only_once_nothing_is_lacking():
    rows = case().assign(petrol_t=[0, None, 0], propane_t=0, chlorine_t=0)
    app = visit("personnel", open_study(rows))
    (verdict,) = verdicts(app)
    assert "not assessed on 0.1 km of 0.3 km, as 1 segment lacks data" in verdict
    assert "Why NO_TONNES_DATA cannot be rated" in app.text()
    assert "acceptable" not in verdict and RATING_COLOURS["acceptable"] not in verdict

    app = visit("personnel", open_study(rows.assign(petrol_t=0).fillna(0)))
    assert "acceptable on all 0.3 km" in app.text() and "No data" not in app.text()
    assert "no accident here does damage" in notes_on_the_curve(app)


@pytest.mark.parametrize(
    ("water", "lacks"), [("Surface water", "spill paths"), ("Groundwater", "wells")]
)
def test_water_without_paths_or_wells_is_not_assessed(water, lacks):
    app = visit("environment", open_study(CASE / "water.csv"), segment="FULL").click(water)
    assert all("not assessed, as data are lacking on all 0.3 km" in v for v in verdicts(app))
    assert ranking(app)["rating"]["FULL"] == f"No data: {lacks}"
    assert f"{water}: Why FULL cannot be rated" in app.text()
    assert f"{water}: Not known, as data are lacking ({lacks})." in app.text()


def test_a_spill_without_tonnes_is_unknown_and_not_impossible():
    app = visit("environment", open_study(case().assign(well_l_min=9000)), segment="NO_TONNES_DATA")
    assert ranking(app)["rating"]["NO_TONNES_DATA"].startswith("No data: tonnes")
    assert "How often this spill happens is not known" in app.text()
    for fold in (
        "Release frequency, factor by factor",
        "The 54 scenarios",
        "The points of the curve",
    ):
        app.click(fold)
    assert "count as 0 below" in app.text() and len(app.tables()[1]) == 54


def test_karst_beside_a_well_shows_the_rating_of_2018():
    study = open_study(network({"soil": "karst", "well_l_min": 20_000}))
    app = visit("environment", study).click("Groundwater")
    (shown,) = ranking(app).to_dict("records")
    (earlier,) = ranking(app.click("2018")).to_dict("records")
    assert shown["rating_2018"] == earlier["rating"] != shown["rating"]
    assert shown["ratio_2018"] == pytest.approx(earlier["ratio"]) and "ratio_2018" not in earlier


def test_lenzburg_shows_the_lines_without_goods_as_lacking_tonnes(tmp_path):
    study = open_study(prepare_lenzburg(tmp_path, **public_paths("trains")))
    app = visit("personnel", study)
    rows = study.network.given.query("track_type != 'tunnel'")
    has_goods = rows["petrol_t"].notna().groupby(rows["segment"]).any()
    table = ranking(app)
    others = table.loc[has_goods.index[~has_goods]]
    assert len(others) >= 2 and others["rating"].str.startswith("No data: tonnes").all()
    assert LINE_WITH_GOODS not in set(others["line"])
    # Where it shares its track with lines without goods, its tonnes are only a lower bound.
    own = table.loc[table["line"] == LINE_WITH_GOODS, "rating"]
    assert set(own) == {"Acceptable if …", "No data: tonnes"}
    assert "data on tonnes are lacking" in app.text() and "acceptable" not in verdicts(app)[0]


def test_one_click_makes_blanks_an_assumption_and_the_page_gives_the_tipping_value():
    town = place({"residents_250": 2000, "chlorine_t": None, "x": 2_600_000, "y": 1_200_000})
    app = visit("personnel", open_study(town))
    assert "Acceptable as long as the tonnes of chlorine stay under" in app.text()
    assert "not assessed" in verdicts(app)[0]
    app.click("In my table, an empty cell means 0")
    assert "acceptable if the assumptions about tonnes of chlorine hold" in verdicts(app)[0]
    assert "Acceptable if …\n0.1 km" in app.text()
    (tooltip,) = tooltips(app)["acceptable_if"]
    assert "tonnes of chlorine" in tooltip
    assert app.study.network.given["assumed"].tolist() == ["chlorine_t"]
    assert "acceptable if the assumptions" in Report(report_html(app.study))["summary"]
