import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railrisk.tables import RawTable, check, read_numbers
from railrisk.tables.findings import LISTED_ROWS, TableError
from railrisk.tables.schemas.network import NETWORK
from tests.tables.networks import TYPED, cells, checked, loaded, places, problems


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1'234", 1234),
        ("1’234’567.5", 1234567.5),
        ("1 234", 1234),
        ("1\u202f234,5", 1234.5),
        ("1\u00a0234", 1234),
        ("1,234,567", 1234567),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("12,5", 12.5),
        ("0,125", 0.125),
        ("1,5E+03", 1500),
        (" +12 ", 12),
        ("'12", 12),
    ],
)
def test_spellings_of_a_number(text, value):
    assert checked(cells(petrol_t=text)).frame["petrol_t"][0] == value


@pytest.mark.parametrize(("text", "value"), [("7%", 0.07), ("12,5 %", 0.125), ("100%", 1)])
def test_a_percentage_is_a_share(text, value):
    assert checked(cells(un1017_share=text)).frame["un1017_share"][0] == value


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        ("petrol_t", "1,234", "ambiguous"),
        ("petrol_t", "12'34", "not a finite number"),
        ("petrol_t", "1 2", "not a finite number"),
        ("petrol_t", "1_000", "not a finite number"),
        ("petrol_t", "nan", "not a finite number"),
        ("petrol_t", "inf", "not a finite number"),
        ("petrol_t", "1e999", "not a finite number"),
        ("petrol_t", "-", "not a finite number"),
        ("petrol_t", "−5", "negative"),
        ("petrol_t", "50%", "percentage"),
        ("petrol_t", "#WERT!", "error value"),
        ("residents_50", "01.Mai", "date"),
        ("length_m", "0", "too small"),
        ("un1017_share", "80", "above 1"),
        ("track_type", "bridge", "not a known word"),
        ("track_type", " ", "empty"),
        ("switch_class", "12", "not a known word"),
        ("switch_class", "2", "not a known word"),
        ("switch_class", "01. Feb", "date"),
        ("switch_class", "2-Jan", "date"),
        ("switch_class", "01.02.2024", "date"),
        ("switch_class", "45323", "date"),
        ("segment", "#NV", "error value"),
        ("segment", "1.23E+11", "rounded"),
        ("single_track", "maybe", "not a known word"),
    ],
)
def test_a_faulty_cell_is_one_problem_with_its_cause(column, text, cause):
    for read in (checked, lambda frame: loaded(frame.to_csv(index=False))):
        (problem,) = problems(read, cells(**{column: text}))
        assert (problem.file, problem.row, problem.column) == ("net.csv", 2, column)
        assert cause in problem.message
        assert problem.remedy


@pytest.mark.parametrize(
    ("tonnes", "people", "value"),
    [
        ("1,234", "12,5", 1.234),
        ("1.234", "12.5", 1.234),
        ("1,234", "1,000,000", 1234),
        ("1.234", "1.000,5", 1234),
        ("1.234", "12,5", None),
        ("1.234", "12", None),
        ("1,234", "12", None),
        ("1,234", "12.5", None),
    ],
)
def test_the_other_cells_decide_what_three_digits_after_a_sign_mean(tonnes, people, value):
    text = f"id;track_type;switch_class;petrol_t;jobs_50\nA;open;none;{tonnes};{people}\n"
    if value is None:
        assert ["ambiguous" in problem.message for problem in problems(loaded, text)] == [True]
    else:
        assert loaded(text).frame["petrol_t"][0] == value


@pytest.mark.parametrize("people", ["12", "12.5", "1,000,000"])
def test_a_kilometre_with_three_decimals_is_not_ambiguous(people):
    text = f"id;track_type;switch_class;petrol_t;km;jobs_50\nA;open;none;1;28,125;{people}\n"
    assert loaded(text).frame["km"][0] == 28.125


def test_one_slip_with_a_comma_does_not_decide_for_the_column():
    assert places(cells(petrol_t=["1,5", "2,500", "3"])) == [(3, "petrol_t")]


def test_a_point_is_decimal_between_commas_and_in_kilometres():
    header = "id,track_type,switch_class,petrol_t,jobs_50,km\n"
    assert loaded(header + "A,open,none,1.234,1,2").frame["petrol_t"][0] == 1.234
    assert loaded((header + "A,open,none,1,1,2.345").replace(",", ";")).frame["km"][0] == 2.345


@pytest.mark.parametrize(
    ("column", "texts", "words"),
    [
        ("track_type", ["Offene Strecke", "gare", "TUNNEL"], ["open", "station", "tunnel"]),
        ("switch_class", ["1 – 2", "> 2", "0.0"], ["1-2", ">2", "0"]),
        ("access", ["Sehr gut", "mauvaise", "very good"], ["very_good", "poor", "very_good"]),
        ("soil", ["Kies/Sand", "sable / limon", "Silt/Ton"], ["gravel", "silt", "clay"]),
        ("single_track", ["ja", "NON", "Mehrspurstrecke"], [True, False, False]),
        ("lake", ["oui", "FALSCH", "1"], [True, False, True]),
    ],
)
def test_words_in_german_and_french(column, texts, words):
    assert checked(cells(**{column: texts}), NETWORK).frame[column].tolist() == words


def test_all_problems_come_in_one_message_in_the_order_of_the_rows():
    frame = cells(id=["A", "B", "A"], petrol_t=["1", "-1", "1"], un1017_share="2", track_type=None)
    assert places(frame) == [(None, "track_type"), (2, "un1017_share"), (3, "petrol_t"), (4, "id")]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"x": "abc"}, [(2, "x")]),
        ({"y": None}, [(None, "y")]),
        ({"petrol_t": ["a", "", ""]}, [(2, "petrol_t")]),
        ({"residents_50": None, "jobs_50_per_km2": ["-1", "", ""]}, [(2, "jobs_50_per_km2")]),
        ({"residents_50": None, "resident_50": "1"}, [(None, "resident_50")]),
        ({"id": ["02", "", ""], "segment": "#NV"}, [(2, "segment"), (3, "id"), (4, "id")]),
    ],
)
def test_a_refused_cell_has_no_follow_on_problem(changes, expected):
    assert places(cells(**changes)) == expected


def test_many_faulty_rows_are_counted_and_all_kept():
    frame = pd.concat([cells()] * 40).assign(id=range(120), petrol_t=-1)
    with pytest.raises(TableError) as caught:
        checked(frame)
    assert len(caught.value.problems) == LISTED_ROWS + 1
    assert f"{LISTED_ROWS + 2}–121" in caught.value.problems[-1].message
    assert caught.value.faulty_rows.tolist() == list(range(2, 122))


def test_defaults_are_gathered_and_each_is_named():
    table = checked(cells(speed_kmh=["", "60", ""]))
    absent, gaps = table.notices
    assert "speed_kmh = 80 in 2 rows" in gaps
    for name in ("length_m = 100", "jobs_2500", "extra_night_50", "access = poor", "chlorine_t"):
        assert name in absent
    assert table.frame["speed_kmh"].tolist() == [80, 60, 80]
    assert table.given["speed_kmh"].isna().tolist() == [True, False, True]


def test_defaults_that_share_memory_change_apart():
    frame = checked(cells()).frame
    frame.loc[0, "jobs_50"] = 5
    assert frame.loc[0, "jobs_250"] == 0


def test_checking_again_changes_nothing():
    table = checked(cells(Kanton="AG").rename(columns={"petrol_t": "Benzin"}), NETWORK)
    again = check(table, NETWORK)
    pd.testing.assert_frame_equal(again.frame, table.frame)
    assert again.digest == table.digest


def test_the_digest_tells_cells_apart():
    digests = {
        checked(cells(name=names)).digest
        for names in (["ab", "c", "d"], ["a", "bc", "d"], ["a", "bc", None], ["bc", "a", "d"])
    }
    assert len(digests) == 4


def test_a_callers_frame_is_neither_changed_nor_shared():
    frame = TYPED.assign(id=[1.0, 2.0, 3.0]).set_index("id")
    table = checked(frame)
    frame.loc[1.0, "petrol_t"] = -1
    assert table.frame["id"].tolist() == ["1", "2", "3"]
    assert table.frame["petrol_t"][0] == 220523


def test_the_same_name_in_two_unicode_forms_is_one_segment():
    table = checked(cells(segment=["Zu\u0308rich", "Zürich\u00a0", " Zürich"]))
    assert table.frame["segment"].tolist() == ["Zürich"] * 3


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=20))
def test_text_gives_the_very_same_floats(values):
    raw = RawTable.from_frame(pd.DataFrame({"v": [repr(value) for value in values]}))
    assert np.array_equal(read_numbers(raw, "v"), values)
