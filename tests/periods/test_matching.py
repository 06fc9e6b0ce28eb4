"""Which track two networks have in common."""

import numpy as np
import pandas as pd
import pytest

from railrisk import InputError, assess_personnel, compare_networks
from tests.periods.networks import EAST, FACTORS, NORTH, people, track
from tests.support import codes

RISING = np.linspace(50, 3000, 20)


def test_renamed_shuffled_and_renumbered_rows_give_no_change():
    old = pd.concat([track(residents_250=RISING), track(name="B", north=30, petrol_t=9e5)])
    new = old.assign(
        id=old["id"].to_numpy()[::-1], segment="x" + old["segment"], km=old["km"] + 7, line=None
    )
    found = compare_networks(old, new.sample(frac=1, random_state=1))
    assert found.matched_km == pytest.approx(4)
    assert people(found)[FACTORS].to_numpy() == pytest.approx(1)
    assert found.changes["old_ratio"].tolist() == pytest.approx(found.changes["new_ratio"].tolist())
    assert (found.km["old_rating"] == found.km["new_rating"]).all()
    assert set(people(found)["why"]) == {"No change."}


@pytest.mark.parametrize("lacking", [{}, {"x": None, "y": None}])
def test_the_old_ratio_is_that_of_the_same_ground(lacking):
    old = track(residents_250=RISING, **lacking)
    # One segment of 1,200 m from 450 m on, in sub-elements of 150 m.
    found = compare_networks(old, track(8, step=150, start=450))
    ground = old.iloc[4:17].assign(segment="one", length_m=[50, *[100] * 11, 50])
    expected = assess_personnel(ground).segments["ratio"].item()
    assert people(found)["old_ratio"].item() == pytest.approx(expected)
    assert found.matched_km == pytest.approx(1.2)
    assert ("matched_by_km" in codes(found)) == bool(lacking)
    assert people(found, "dropped")["dropped_m"].tolist() == [400, 300]


def test_the_matrix_adds_up_to_both_networks():
    tunnels = ["tunnel"] * 3 + ["open"] * 17
    old = pd.concat([track(residents_250=RISING, track_type=tunnels), track(name="B", north=900)])
    new = pd.concat(
        [
            track(27, step=90, per_segment=7, start=130, north=4, residents_250=2500.0),
            track(5, name="C", north=-900, petrol_t=np.nan, propane_t=0.0, chlorine_t=0.0),
        ]
    )
    km = people(compare_networks(old, new), "km")
    for side, network in (("old", old), ("new", new)):
        summed = km.groupby(f"{side}_rating")["km"].sum().drop("absent").to_dict()
        rated = assess_personnel(network).people.km_per_rating
        assert summed == pytest.approx({name: own for name, own in rated.items() if own})
    assert km.query("old_rating == 'absent'")["km"].sum() == pytest.approx(0.56 + 0.5)
    assert km.query("new_rating == 'absent'")["km"].sum() == pytest.approx(0.13 + 2)


def test_a_line_that_crosses_or_runs_beside_is_new():
    crossing = track(10, name="B", x=EAST + 550, y=NORTH + np.arange(-5, 5) * 100.0)
    new = pd.concat([track(5), crossing, track(5, name="C", north=20)])
    changes = people(compare_networks(track(), new)).set_index("segment")
    assert changes["matched_m"].to_dict() == {"A-0": 500, "B-0": 0, "C-0": 0}
    assert changes.loc[["B-0", "C-0"], "change"].tolist() == ["new", "new"]
    assert changes.loc[["B-0", "C-0"], ["old_ratio", *FACTORS]].isna().all(axis=None)


def test_rows_that_share_one_position_are_told_apart_by_their_kilometres():
    old = track(x=EAST, residents_250=RISING)
    assert people(compare_networks(old, old.iloc[::-1]))[FACTORS].to_numpy() == pytest.approx(1)


def test_a_line_that_is_redrawn_is_found_by_its_kilometres():
    assert compare_networks(track(), track(north=120)).matched_km == pytest.approx(2)


@pytest.mark.parametrize(
    ("other", "remedy"),
    [
        (track(north=5000), "same area"),
        (track(x=None, y=None, km=None), "Ids are never compared"),
    ],
)
def test_networks_with_the_same_ids_and_nothing_in_common_are_refused(other, remedy):
    with pytest.raises(InputError, match=f"no track in common.*{remedy}"):
        compare_networks(track(), other)
