"""A preparation that keeps the segments and ids of an earlier network."""

import pytest

from railrisk.core.errors import InputError
from tests.periods.networks import track
from tests.prepare.drawing import prepare, straight
from tests.support import codes

PLACES = ["id", "segment", "line", "km", "x", "y", "length_m"]


@pytest.mark.parametrize("lacking", [[], ["x", "y"]])
def test_an_authoritys_own_segments_are_kept_and_new_track_gets_its_own(lacking):
    own = track(14, per_segment=7, start=20, name="100")[PLACES].drop(columns=lacking)
    prepared = prepare(straight(3000), segments_from=own.iloc[::-1])
    network = prepared.network
    assert network["id"].tolist()[:14] == own["id"].tolist()
    expected = ["100-0"] * 7 + ["100-1"] * 7 + ["100-S002"] * 6 + ["100-S003"] * 10
    assert network["segment"].tolist() == expected
    assert {"segments_kept", "segments_new"} <= codes(prepared)


def test_renumbered_kilometres_move_no_id_to_another_place():
    earlier = prepare(straight(2000)).network
    network = prepare(straight(3000, km_from=-1), segments_from=earlier).network
    assert network[["id", "segment"]].iloc[:20].equals(earlier[["id", "segment"]])
    assert set(network["segment"].iloc[20:]) == {"100-S002n"}
    assert network["id"].is_unique


def test_a_segment_that_is_no_longer_whole_is_named():
    prepared = prepare(straight(1500), segments_from=track(20)[PLACES])
    assert "segments_shortened" in codes(prepared, "warning")


def test_a_network_from_elsewhere_is_refused():
    with pytest.raises(InputError, match="no track in common"):
        prepare(straight(), segments_from=track(north=9000)[PLACES])
