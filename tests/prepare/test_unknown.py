"""What no file says stays empty, and yards stay outside the method."""

import numpy as np
import pandas as pd
import pytest

from railrisk import assess_personnel
from tests.prepare.drawing import EAST, NORTH, line, point, prepare, says, straight
from tests.support import codes

MAIN, BESIDE, FAR = straight(), straight(1000, 30, "200"), straight(1000, 900, "300")


def petrol(tonnes=100, **place):
    return {"un_number": 1203, "tonnes": tonnes} | place


def warnings(prepared):
    return codes(prepared, "warning")


def incomplete(prepared):
    return prepared.network.get("tonnes_incomplete", pd.Series()).sum()


def hectares(west, south, east, north):
    return [
        point(x, y, residents=1) for x in range(west, east, 100) for y in range(south, north, 100)
    ]


def test_a_line_without_goods_is_empty_and_an_absent_substance_is_zero():
    prepared = prepare(MAIN, FAR, goods=[petrol(line="100")])
    tonnes = prepared.network.set_index("line")[["petrol_t", "chlorine_t"]]
    assert (tonnes.loc["100"] == [100, 0]).all(axis=None)
    assert tonnes.loc["300"].isna().all(axis=None)
    assert "no_tonnes" in warnings(prepared) and says(prepared, "No tonnes", "1.0 of 3.0 km")


@pytest.mark.parametrize(
    ("main", "given"),
    [
        (MAIN, {"goods": [petrol(line="100")]}),
        (
            MAIN,
            {
                "goods": [
                    petrol(50, **line(*ends)) for ends in ([(0, 0), (2000, 0)], [(2000, 0), (0, 0)])
                ]
            },
        ),
        (MAIN, {"goods": [petrol(line="100")], "attributes": [{"chlorine_t": 5}]}),
        (MAIN, {"attributes": [{"line": "100", "petrol_t": 100}]}),
        (MAIN | {"petrol_t": 100}, {}),
    ],
)
def test_tonnes_of_one_of_two_merged_lines_are_a_lower_bound(main, given):
    prepared = prepare(main, BESIDE, **given)
    assert set(prepared.network["petrol_t"]) == {100}
    assert prepared.network["tonnes_incomplete"].tolist() == [True] * 10 + [False] * 10
    assert "tonnes_incomplete" in warnings(prepared)


@pytest.mark.parametrize("goods", [[petrol(line="100"), petrol(0, line="200")], [petrol()]])
def test_goods_for_all_merged_lines_are_complete(goods):
    assert not incomplete(prepare(MAIN | {"petrol_t": 7}, BESIDE, goods=goods))


def test_a_branch_without_goods_makes_its_junction_incomplete_and_a_second_track_does_not():
    main, goods = line((0, 0), (3000, 0)), [petrol(**line((0, 0), (3000, 0)))]
    assert not incomplete(prepare(main, line((0, 5), (1000, 5)), goods=goods))
    assert incomplete(prepare(main, line((0, 30), (1000, 30), (1000, 900)), goods=goods)) == 10


def test_trains_of_one_of_two_merged_lines_give_a_warning():
    trains = [{"line": number, "trains_per_day": 50} for number in ("100", "200")]
    assert "trains_missing" in warnings(prepare(MAIN, BESIDE, trains=trains[:1]))
    assert "trains_missing" not in warnings(prepare(MAIN, BESIDE, trains=trains))


def test_the_land_between_two_extracts_is_unknown():
    grid = hectares(-1000, -1000, 1000, 1000) + hectares(11_000, -1000, 13_000, 1000)
    network = prepare(straight(12_000), residents=grid).network
    assert network["population_reach_m"][[0, 119]].tolist() == pytest.approx([950, 950], abs=1)
    between = network.iloc[40:80]
    assert set(between["population_reach_m"]) == {0}
    assert between.filter(like="residents_").isna().all(axis=None)


def test_uninhabited_land_that_the_data_enclose_is_known():
    # Round, since a rectangle with people right up to its sides is a missing tile.
    square = hectares(-4000, -4000, 4000, 4000)
    shore = [c for c in square if 3700 < np.hypot(c["x"] - EAST, c["y"] - NORTH) < 4000]
    network = prepare(straight(500), residents=shore).network
    assert set(network["population_reach_m"]) == {2500} and set(network["residents_500"]) == {0}


def test_platform_users_alone_are_not_all_the_people():
    stations = [point(1000, passengers_per_day=5000)]
    alone = prepare(MAIN, stations=stations)
    assert set(alone.network["population_reach_m"]) == {0} and "no_people" in warnings(alone)
    assert "no_people" not in warnings(prepare(MAIN, stations=stations, fill={"residents_250": 9}))


@pytest.mark.parametrize("yards", [("200", "300"), ("100", "300")])
@pytest.mark.parametrize("from_attributes", [True, False])
def test_a_line_beside_a_yard_stays_assessed(yards, from_attributes):
    lines, given = [MAIN, BESIDE, FAR], {}
    if from_attributes:
        given["attributes"] = [{"line": number, "track_type": "yard"} for number in yards]
    else:
        lines = [row | {"track_type": "yard"} if row["line"] in yards else row for row in lines]
    goods = [petrol(line="200" if "100" in yards else "100")]
    prepared = prepare(
        *lines, goods=goods, stations=[point(500, 900, passengers_per_day=9)], **given
    )
    alone = "yard" if "100" in yards else "open"
    assert prepared.network["track_type"].tolist() == ["open"] * 10 + [alone] * 10 + ["yard"] * 10
    assert not incomplete(prepared) and "no_tonnes" not in warnings(prepared)


def test_a_yard_placed_by_geometry_or_filled_in():
    yard = [line((0, 0), (2000, 0), track_type="yard")]
    kinds = prepare(MAIN, BESIDE, attributes=yard).network["track_type"]
    assert kinds.tolist() == ["open"] * 10 + ["yard"] * 10
    assert set(prepare(MAIN, fill={"track_type": "yard"}).network["track_type"]) == {"yard"}


@pytest.mark.parametrize(
    ("given", "fill", "lacks"),
    [
        ({"goods": [petrol(line="999")]}, {"residents_50": 1}, "tonnes"),
        ({"goods": [petrol(line="100")]}, {"residents_50": 1}, "tonnes"),
        ({"residents": [point(9000, 9000, residents=5)]}, {"petrol_t": 1}, "people"),
        ({"stations": [point(900, passengers_per_day=9)]}, {"petrol_t": 1}, "people"),
    ],
)
def test_what_the_files_leave_unknown_is_not_rated_acceptable(given, fill, lacks):
    prepared = prepare(
        straight(1001), straight(1000, 30, "200"), fill=fill | {"switch_class": "few"}, **given
    )
    segments = assess_personnel(prepared.network).segments
    assert set(segments["rating"]) == {"not_assessed"}
    assert segments["lacks"].str.contains(lacks).all()
