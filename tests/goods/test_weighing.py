import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railrisk.core.errors import InputError
from railrisk.goods import names, parse_un_numbers, weigh

# Petrol, diesel, LPG, chlorine, ammonia, sulphur dioxide, epichlorohydrin, perchloroethylene.
NUMBERS = [1203, 1202, 1965, 1017, 1005, 1079, 2023, 1897]
TONNES = [1000, 2000, 300, 40, 500, 60, 80, 7]
WATER = {"mineral_oil_t": 1000 + 2000 / 4, "epichlorohydrin_t": 80, "perchloroethylene_t": 7}


@pytest.mark.parametrize("edition", [2014, 2018])
def test_older_editions_weigh_diesel_a_quarter_and_sulphur_dioxide_fully(edition):
    people = {"petrol_t": 1000 + 2000 / 4 + 80 / 4, "propane_t": 300, "chlorine_t": 40 + 50 + 60}
    row = weigh(NUMBERS, TONNES, edition).tonnes.iloc[0].to_dict()
    assert row == pytest.approx(people | WATER | {"un1017_share": 40 / 150})


def test_2023_drops_diesel_and_weighs_all_toxic_gases_but_chlorine_a_tenth():
    people = {"petrol_t": 1000, "propane_t": 300, "chlorine_t": 40 + 50 + 6}
    row = weigh(NUMBERS, TONNES, 2023).tonnes.iloc[0].to_dict()
    assert row == pytest.approx(people | WATER | {"un1017_share": 40 / 96})


def test_sections_add_up_apart_in_order_of_appearance():
    tonnes = weigh([1203, 1017, 1203, 1203], [1, 2, 4, 8], 2023, ["b", "a", "a", "b"]).tonnes
    assert list(tonnes.index) == ["b", "a"]
    assert tonnes["petrol_t"].tolist() == [9, 4]
    assert tonnes["un1017_share"].tolist() == [0, 1]


def test_unassigned_numbers_are_listed_with_tonnes_and_excluded_differs_from_unknown():
    result = weigh([1202, 9999, 1202, 1017, 335], [5, 7, 11, 13, 0], 2023, [0, 0, 1, 1, 1])
    assert result.unassigned.drop(columns="name").to_numpy().tolist() == [
        ["people", "unknown", "9999", 7, 7],
        ["people", "excluded", "1202", 16, 11],
        ["water", "unknown", "9999", 7, 7],
        ["water", "excluded", "1017", 13, 13],
    ]
    assert "UN 9999 (7 t)" in result.notices[0]
    assert "UN 1202 (16 t)" in result.notices[1]
    assert [(message.code, message.level) for message in result.messages] == [
        ("goods_unknown_for_people", "warning"),
        ("goods_excluded_for_people", "assumption"),
        ("goods_unknown_for_water", "warning"),
        ("goods_excluded_for_water", "assumption"),
    ]


def test_a_gas_that_only_2023_lists_is_unknown_and_not_harmless_in_2014():
    vinyl_chloride = weigh([1086], [1], 2014).unassigned.set_index("risk")["status"]
    assert vinyl_chloride.to_dict() == {"people": "unknown", "water": "excluded"}


def test_entries_from_damaged_pages_give_a_notice():
    assert "recovered" in weigh([1965], [1], 2023).notices[-1]
    assert not any("recovered" in notice for notice in weigh([1965], [1], 2014).notices)


def test_no_goods_give_empty_tables():
    result = weigh([], [], 2023)
    assert (len(result.tonnes), len(result.unassigned), result.notices) == (0, 0, ())


@pytest.mark.parametrize(
    ("number", "tonnes", "edition"),
    [
        (-1, 1, 2023),
        (12030, 1, 2023),
        (1203.5, 1, 2023),
        (np.nan, 1, 2023),
        (1203, -1, 2023),
        (1203, np.nan, 2023),
        (1203, 1, 2020),
    ],
)
def test_impossible_input_is_refused(number, tonnes, edition):
    with pytest.raises(InputError):
        weigh([number], [tonnes], edition)


def test_empty_and_ambiguous_cells_are_no_un_numbers():
    cells = pd.Series([None, "", "1.203", "1202/1203", "12030", "Benzin"])
    assert np.isnan(parse_un_numbers(cells)).all()


@given(st.sampled_from(list(names().index)) | st.integers(1, 9999), st.sampled_from([2014, 2023]))
def test_every_number_is_either_counted_or_reported(number, edition):
    result = weigh([number], [16], edition)
    row, reported = result.tonnes.iloc[0], set(result.unassigned["risk"])
    assert (row[["petrol_t", "propane_t", "chlorine_t"]].sum() > 0) != ("people" in reported)
    assert (row[list(WATER)].sum() > 0) != ("water" in reported)
