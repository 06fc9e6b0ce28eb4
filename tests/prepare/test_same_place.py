"""Cuts and ids follow from line and kilometre, whatever the area and the year of the files."""

import numpy as np
import pandas as pd
import pytest

from railrisk.api.prepare import prepare_network
from tests.prepare.drawing import EAST, NORTH, line, point, prepare, straight
from tests.prepare.lenzburg import LENZBURG, public_paths
from tests.support import shared_file


def lengths(network):
    return network.groupby("segment", sort=False)["length_m"].sum().round().to_dict()


def test_lines_are_cut_at_their_hectometres_and_kilometres():
    network = prepare(straight(3160, number="7", km_from=4.24)).network
    assert lengths(network) == {"7-S005": 760, "7-S006": 1000, "7-S007": 1400}
    assert network["length_m"].tolist() == pytest.approx([60, *[100] * 31])
    ids = network.set_index("km")["id"]
    assert [ids[km] for km in (4.27, 5.05, 7.35)] == ["7-S005-03", "7-S006-01", "7-S008-04"]


def test_a_short_start_joins_the_next_kilometre():
    assert lengths(prepare(straight(1200, number="7", km_from=0.8)).network) == {"7-S002": 1200}


def test_a_box_takes_whole_segments():
    whole = prepare(straight(5000)).network
    box = (EAST + 1930, NORTH - 10, EAST + 2020, NORTH + 10)
    part = prepare(straight(5000), bbox=box).network
    columns = ["id", "segment", "km", "x", "length_m"]
    assert part[columns].to_numpy().tolist() == whole[columns][10:30].to_numpy().tolist()


@pytest.mark.parametrize("km_to", [0, 0.1, 60])
def test_wrong_kilometres_give_neither_crumbs_nor_one_long_segment(km_to):
    network = prepare(line((0, 0), (6000, 0), line="7", km_from=0, km_to=km_to)).network
    assert set(network["length_m"]) == {100} and network["id"].is_unique
    assert all(500 <= metres <= 1000 for metres in lengths(network).values())


def test_kilometres_that_occur_twice_give_distinct_ids():
    again = line((2000, 0), (4000, 0), line="7", km_from=1, km_to=3)
    network = prepare(straight(number="7"), again).network
    assert lengths(network) == dict.fromkeys(["7-S001", "7-S002", "7-S002.2", "7-S003"], 1000)
    assert network["id"].is_unique


def stops(number, *places):
    return [point(x, y, line=number, km=km) for x, y, km in places]


def test_lines_that_share_a_bare_track_add_their_traffic():
    """The branch is drawn in one piece with the western half, and its point lies on the branch."""
    tracks = line((0, 0), (2000, 0), (6000, 800)), line((2000, 0), (2300, -200), (4000, -1500))
    points = stops("2", (0, 0, 10), (2100, 20, 12.05), (4000, -1500, 14.5))
    points += stops("1", (1000, 0, 0), (4000, 400, 3.04))
    goods = [{"line": n, "un_number": 1203, "tonnes": t} for n, t in (("1", 100), ("2", 5000))]
    network = prepare(*tracks, operating_points=points, goods=goods).network
    main = network[network["line"] == "2"]
    assert main["km"].tolist() == pytest.approx(np.arange(10.05, 14.5, 0.1), abs=0.02)
    assert set(main["petrol_t"][main["km"] < 10.9]) == {5000}
    assert set(main["petrol_t"][main["km"].between(11.1, 12)]) == {5100}


def test_the_tonnes_of_a_shared_feature_count_once():
    points = stops("1", (0, 0, 0), (2000, 0, 2)) + stops("2", (0, 0, 7), (2000, 0, 9))
    network = prepare(line((0, 0), (2000, 0), petrol_t=70), operating_points=points).network
    assert set(network["petrol_t"]) == {70}


def test_a_line_is_followed_past_a_point_that_misses_the_track():
    points = stops("1", (0, 0, 0), (1500, 600, 1.5), (3000, 0, 3))
    network = prepare(line((0, 0), (3000, 0)), operating_points=points).network
    assert set(network["line"]) == {"1"} and len(network) == 30


def test_a_planned_line_takes_no_track():
    points = stops("9722", (0, 0, 0), (3000, 0, 3))
    assert set(prepare(line((0, 0), (3000, 0)), operating_points=points).network["line"]) == {"U1"}


@pytest.fixture(scope="module")
def lenzburg():
    files = public_paths("lines", "operating_points", "residents")
    return files, prepare_network(**files, bbox=LENZBURG).network.set_index("id")


def test_line_650_runs_through_lenzburg_station(lenzburg):
    _, network = lenzburg
    kms = network["km"][network["line"] == "650"]
    assert kms[kms.between(31, 33)].tolist() == pytest.approx(np.arange(31.05, 33, 0.1), abs=0.01)


@pytest.mark.parametrize("shift", [(-170, 40), (330, -90)])
def test_another_box_gives_the_same_segments(lenzburg, shift):
    files, first = lenzburg
    box = np.array([2654700, 1249000, 2655500, 1249600]) + np.tile(shift, 2)
    other = prepare_network(**files, bbox=box).network.set_index("id")
    same = first[first["segment"].isin(other["segment"])]
    columns = ["segment", "km", "x", "y", "length_m", "residents_50", "residents_2500"]
    pd.testing.assert_frame_equal(other[columns], same[columns])


def test_another_years_operating_points_give_the_same_segments(lenzburg):
    files, first = lenzburg
    older = shared_file("open-data/more/linie-mit-betriebspunkten-2020.csv")
    other = prepare_network(files["lines"], operating_points=older, bbox=LENZBURG).network
    both = other[other["line"] == "650"].join(first.add_suffix("_now"), on="id")
    assert len(both) > 30 and (both["segment"] == both["segment_now"]).all()
    assert np.hypot(both["x"] - both["x_now"], both["y"] - both["y_now"]).max() < 50
