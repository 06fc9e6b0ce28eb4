from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from railrisk.core.errors import InputError
from tests.prepare.drawing import EAST, NORTH, line, point, prepare, says, straight


def test_a_line_is_cut_every_100_m_with_a_remainder_at_the_end():
    network = prepare(line((0, 0), (0, 350))).network
    assert network["length_m"].tolist() == [100, 100, 100, 50]
    assert (network["y"] - NORTH).tolist() == [50, 150, 250, 325]
    assert network["km"].tolist() == [0.05, 0.15, 0.25, 0.325]
    assert set(network["bearing_deg"]) == {0}


def test_only_what_is_known_is_written():
    prepared = prepare(straight())
    assert set(prepared.network.dropna(axis=1)) == {
        *("id", "segment", "line", "km", "x", "y", "length_m", "bearing_deg"),
        *("track_type", "prepared_edition", "assumed", "ordinance_date", "other_lines"),
    }
    assert {"no_switch_class", "no_tonnes", "no_people"} <= {m.code for m in prepared.messages}
    assert set(prepared.network["assumed"]) == {"track_type"}


@given(st.lists(st.integers(1, 29), unique=True, max_size=6), st.randoms())
def test_how_a_line_is_split_into_features_does_not_matter(cuts, random):
    stops = [0, *sorted(cut * 37 for cut in cuts), 1250]
    parts = [
        line((a, 0), (b, 0), line="1", km_from=a / 1000, km_to=b / 1000)
        if random.random() < 0.5
        else line((b, 0), (a, 0), line="1", km_from=b / 1000, km_to=a / 1000)
        for a, b in pairwise(stops)
    ]
    random.shuffle(parts)
    network = prepare(*parts).network
    assert (network["x"] - EAST).tolist() == [*range(50, 1200, 100), 1225]
    assert network["km"].to_numpy() == pytest.approx((network["x"] - EAST) / 1000)


def test_a_track_runs_straight_through_a_junction():
    network = prepare(line((0, 0), (550, 0)), line((550, 0), (550, 400)), line((1000, 0), (550, 0)))
    assert network.network.groupby("line")["length_m"].sum().to_dict() == {"U1": 1000, "U2": 400}


def test_rows_and_bearing_follow_rising_km():
    network = prepare(line((0, 0), (300, 0), line="7", km_from=5.3, km_to=5.0)).network
    assert network["km"].tolist() == [5.05, 5.15, 5.25]
    assert (network["x"] - EAST).tolist() == [250, 150, 50]
    assert set(network["bearing_deg"]) == {270}


def test_a_ring_keeps_its_length():
    ring = line((0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0))
    assert prepare(ring).network["length_m"].sum() == 4000


@pytest.mark.parametrize(
    "box", ["1,2,3", "8.1,47.3,8.2,47.4", "a,b,c,d", "2700000,1e6,2700100,1.1e6"]
)
def test_a_box_without_lines_is_refused(box):
    with pytest.raises(InputError, match="rectangle"):
        prepare(straight(), bbox=box)


def test_parallel_lines_count_as_one():
    main = straight(2000, petrol_t=1000, speed_kmh=60, passenger_trains_per_day=10, tracks=1)
    beside = line((1500, 90), (500, 90), line="200", km_from=7, km_to=8)
    beside |= {"petrol_t": 500, "speed_kmh": 90, "passenger_trains_per_day": 5, "tracks": 1}
    network = prepare(main, beside, switches=[point(0)]).network
    shared = network["km"].between(0.5, 1.5)
    assert set(network["line"]) == {"100"}
    assert network["petrol_t"].tolist() == np.where(shared, 1500, 1000).tolist()
    assert network["passenger_trains_per_day"].tolist() == np.where(shared, 15, 10).tolist()
    assert network["speed_kmh"].tolist() == np.where(shared, 90, 60).tolist()
    assert network["single_track"].tolist() == (network["km"] > 1.5).tolist()


def test_the_un1017_share_of_merged_lines_is_weighted():
    first = straight(chlorine_t=300, un1017_share=1)
    second = straight(y=20, number="200", chlorine_t=100, un1017_share=0)
    assert set(prepare(first, second).network["un1017_share"]) == {0.75}


@pytest.mark.parametrize(
    ("other", "total_m"),
    [
        (line((0, 99), (1000, 99)), 2000),
        (line((0, 101), (1000, 101)), 3000),
        (line((1000, -500), (1000, 500)), 3000),
        (line((2000, 0), (2500, 0), line="2"), 2500),
        (line((1500, 30), (2500, 30)), 2500),
    ],
)
def test_only_what_runs_beside_another_line_is_merged(other, total_m):
    assert prepare(straight(), other).network["length_m"].sum() == pytest.approx(total_m)


def test_copies_and_second_tracks_do_not_double_the_tonnes():
    one = straight(petrol_t=1000)
    prepared = prepare(one, one, straight(y=4, petrol_t=1000))
    assert set(prepared.network["petrol_t"]) == {1000}
    assert says(prepared, "copies") and says(prepared, "several tracks")


def test_a_fill_is_not_added_up_over_parallel_lines_and_yields_to_files():
    lines = straight(), straight(y=50, number="200"), straight(y=900, number="3", petrol_t=7)
    prepared = prepare(*lines, fill={"petrol_t": "500'000", "access": "gut"})
    by_line = prepared.network.groupby("line")["petrol_t"].max().to_dict()
    assert by_line == {"100": 500_000, "3": 7}
    assert set(prepared.network["access"]) == {"good"}
    assert says(prepared, "petrol_t = 500000 is filled in on 2.0 of 4.0 km")


def test_every_faulty_fill_is_named():
    with pytest.raises(InputError) as refusal:
        prepare(straight(), fill={"petrol": 1, "speed_kmh": -3, "switch_class": "some", "x": 1})
    assert len(refusal.value.problems) == 4
    assert "Did you mean petrol_t" in str(refusal.value)


def test_operating_points_number_bare_lines_and_name_the_segments():
    points = [
        point(3000, 20, line="650", km=10, name="Aach"),
        point(0, -20, line="650", km=13, name="Bach"),
        point(0, 0, line="999", km=1, name="Bach"),
        point(3000, 0, line="999", km=50, name="Aach"),
    ]
    network = prepare(line((0, 0), (3000, 0)), operating_points=points).network
    assert set(network["line"]) == {"650"}
    assert network["km"].to_numpy() == pytest.approx(13 - (network["x"] - EAST) / 1000, abs=1e-4)
    assert network["km"].is_monotonic_increasing
    assert set(network["bearing_deg"]) == {270}
    assert network["name"].unique().tolist() == ["Aach", "Aach – Bach", "Bach"]


def test_a_layer_without_lines_is_refused():
    with pytest.raises(InputError, match="line geometry"):
        prepare(point(0, line="1"))


def test_without_stations_a_segment_has_its_lines_name():
    assert set(prepare(straight(name="Aach – Bach")).network["name"]) == {"Aach – Bach"}


corners = st.tuples(st.integers(0, 8), st.integers(0, 8)).map(lambda c: (c[0] * 70, c[1] * 70))


@given(st.lists(st.lists(corners, min_size=2, max_size=4, unique=True), min_size=1, max_size=5))
def test_any_tangle_gives_a_network_that_covers_it(drawn):
    lines = [line(*corners, petrol_t=1) for corners in drawn]
    network = prepare(*lines, switches=[point(*drawn[0][0])]).network
    shapes = shapely.MultiLineString([row["geometry"] for row in lines])
    centres = shapely.points(network[["x", "y"]].to_numpy())
    assert network["length_m"].sum() <= shapes.length + 1
    assert shapely.distance(centres, shapes).max() < 0.02
    assert shapes.difference(shapely.MultiPoint(centres).buffer(200)).is_empty
    assert network["petrol_t"].min() >= 1


def test_a_geometry_that_was_cut_short_is_refused():
    with pytest.raises(InputError, match="row 3, column geometry: The cell holds no valid"):
        prepare(straight(), {"geometry": "LINESTRING (2600000 1200000, 26"})
