"""The sheet of tonnes by section, and a capacity beside the freight."""

import numpy as np
import pandas as pd
import pytest

from railrisk.analysis.capacity import capacity_without_tonnes
from railrisk.analysis.headroom import capacity_sentence
from railrisk.core.errors import InputError
from railrisk.files import load_table
from railrisk.study.opening import open_study
from railrisk.study.tonnes_sheet import tonnes_sheet, with_tonnes_sheet
from railrisk.tables.marks import marked
from railrisk.tables.schemas.network import NETWORK
from tests.prepare.drawing import EAST, line, prepare
from tests.support import run_cli

MAIN, BESIDE = "650 KLWW-DKO", "653 GEXO-IMW"


def places(**columns):
    rows = {
        "id": list("abcd"),
        "name": ["Aach – Bach", "Bach", "Bach – Cham", "Dorf"],
        "line": ["650", "650", "650", "645"],
        "under_ordinance": ["yes", "yes", "yes", "no"],
        "ordinance_date": "2025-10-01",
        "ordinance_section": [MAIN, f"{MAIN}|{BESIDE}", MAIN, None],
        "other_lines": [None, None, "645", "645"],
        "freight_gross_t": [2e7, 3e7, 2e7, 0],
        "petrol_t": np.nan,
    }
    about = {"track_type": "open", "switch_class": "many", "residents_50": 200}
    return pd.DataFrame(rows | about | columns).assign(segment=list("ABCD"))


def filled(*rows, **columns):
    return with_tonnes_sheet(load_table(places(**columns), NETWORK), pd.DataFrame(rows))


def test_the_sheet_has_a_row_for_each_section_and_other_line():
    sheet = tonnes_sheet(load_table(places(), NETWORK)).set_index("section")
    assert sheet["length_km"].to_dict() == {MAIN: 0.3, BESIDE: 0.1, "645": 0.2}
    assert sheet.loc[MAIN, ["name", "freight_gross_t"]].tolist() == ["Aach – Cham", 2e7]
    assert sheet[["petrol_t", "mineral_oil_t", "un1017_share"]].isna().all(axis=None)


def test_sections_add_up_and_a_line_without_tonnes_leaves_the_sum_incomplete():
    given = filled(
        {"section": MAIN, "petrol_t": 100, "chlorine_t": 30, "un1017_share": 1},
        {"section": BESIDE, "petrol_t": 20, "chlorine_t": 10, "un1017_share": 0},
    ).given
    assert given["petrol_t"].fillna(-1).tolist() == [100, 120, 100, -1]
    assert given["un1017_share"].tolist()[:3] == [1, 0.75, 1]
    assert given["incomplete"].fillna("").tolist() == ["", "", "petrol_t|chlorine_t", ""]
    assert given["propane_t"].isna().all()


def test_a_part_does_not_lower_a_known_sum_and_a_whole_completes_it():
    before = {"petrol_t": 500, "propane_t": 5, "tonnes_incomplete": [True, False, False, False]}
    given = filled({"section": MAIN, "petrol_t": 100}, **before).given
    assert given["petrol_t"].tolist() == [100, 500, 500, 500]
    assert given["incomplete"].fillna("").tolist() == ["propane_t", "", "", ""]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([{"section": "650 KLW-DKO", "petrol_t": 1}], "row 2, column section: '650 KLW-DKO' is no"),
        ([{"section": MAIN, "petrol_t": 1}] * 2, "row 3, column section"),
        ([{"section": MAIN, "petrol_t": -1}], "row 2, column petrol_t"),
        ([{"section": "100 LS-STDG", "petrol_t": 1}], "no tonnes for any section"),
    ],
)
def test_a_faulty_sheet_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        filled(*rows)


def test_a_row_for_the_whole_of_a_listed_line_is_warned_of():
    network = filled({"section": "650", "petrol_t": 9}, {"section": "645", "petrol_t": 1})
    assert any(m.level == "warning" and "not used" in str(m) for m in network.messages)


def test_the_command_gives_the_sheet_and_takes_it_back(tmp_path):
    network, sheet, out = (tmp_path / name for name in ("net.csv", "sheet.xlsx", "full.railrisk"))
    places().to_csv(network, index=False)
    assert run_cli("tonnes", network, "--out", sheet).status == 0
    pd.read_excel(sheet).assign(petrol_t=[100, 20, 3], section=[MAIN, BESIDE, 645]).to_excel(
        sheet, index=False
    )
    run = run_cli("tonnes", network, "--sheet", sheet, "--out", out)
    assert "The tonnes of 3 of the network's 3 sections" in run.stderr
    assert open_study(out).network.given["petrol_t"].tolist() == [100, 120, 103, 3]


def test_a_capacity_is_told_as_a_share_of_the_freight():
    network = places(
        freight_gross_t=[2e7, np.nan, 0, 0], incomplete=[*[None] * 3, "freight_gross_t"]
    )
    rows = capacity_without_tonnes(open_study(network)).segments.to_dict("records")
    assert rows[0]["mix_share_of_freight"] == pytest.approx(rows[0]["mix_t_acceptable"] / 2e7)
    first, unknown, none, partly = (str(capacity_sentence(row)) for row in rows)
    assert "% of the freight" in first and "20 million gross tonnes" in first
    assert "no freight" in none and "freight" not in unknown + partly
    assert rows[2]["lacks_tonnes"]


@pytest.mark.parametrize(
    ("first", "second", "shared", "incomplete"),
    [
        ({MAIN: 10, BESIDE: 400}, {MAIN: 400}, 410, True),
        ({MAIN: 10, BESIDE: 400}, {MAIN: 10}, 410, False),
        ({MAIN: 20_000}, {BESIDE: 5}, 20_000, True),
        ({MAIN: 20_000}, {MAIN: 200}, 200, True),
    ],
)
def test_a_second_sheet_leaves_a_lower_bound_on_shared_track(first, second, shared, incomplete):
    network = load_table(places(), NETWORK)
    for sheet in (first, second):
        rows = pd.DataFrame({"section": list(sheet), "petrol_t": list(sheet.values())})
        network = with_tonnes_sheet(network, rows)
    assert network.given["petrol_t"].iloc[1] == shared
    assert marked(network.given, "incomplete", "petrol_t")[1] == incomplete


def test_lines_without_a_number_add_up_where_they_share_track():
    beside = line((1000, 1500), (2000, 30), (4000, 30), (5000, 1000))
    drawn = prepare(line((0, 0), (9000, 0)), beside, fill={"switch_class": "many"})
    sheet = pd.DataFrame({"section": ["U1", "U2"], "petrol_t": [100, 5000]})
    frame = with_tonnes_sheet(load_table(drawn.network, NETWORK), sheet).frame
    shared = frame["x"].between(EAST + 2200, EAST + 3800)
    assert set(frame["petrol_t"][shared]) == {5100}
    assert set(frame["petrol_t"]) == {100, 5000, 5100}
