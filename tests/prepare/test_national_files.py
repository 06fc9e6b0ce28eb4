"""What the national files hold beside the track and the people: projects, tunnels, no address."""

import math

import pandas as pd
import pytest

from railrisk.api.prepare import prepare_network
from railrisk.core.errors import InputError
from tests.prepare.drawing import EAST, NORTH, line, point, prepare, says, straight
from tests.support import codes, shared_file


def sbb_line(number, y, gauge="N"):
    about = {"linienr": number, "km_agm_von": 0, "km_agm_bis": 1000, "spurweite": gauge}
    return line((0, y), (500, y), (1000, y), **about)


def tunnel_metres(*tracks, lines=None):
    """Where the sub-elements in a tunnel have their centres."""
    rows = [line(*points, kunstbaute=kind, objektart="Normalspur") for kind, *points in tracks]
    network = prepare(*(lines or [straight()]), tunnels=rows).network
    return sorted(network.query("track_type == 'tunnel'")["x"].round() - EAST)


def test_sbbs_projects_are_left_out_and_named_but_a_users_own_number_is_kept():
    prepared = prepare(sbb_line(650, 0), sbb_line(9780, 900), sbb_line(9210, 1800))
    assert set(prepared.network["line"]) == {"650"} and "narrow_gauge" not in codes(prepared)
    assert says(prepared, "are projects", "9780") and says(prepared, "or in use: 9210")
    assert set(prepare(straight(number="9780")).network["line"]) == {"9780"}


@pytest.mark.parametrize("name", ["rail/linie.csv", "more/linie.json"])
def test_the_bruetten_tunnel_is_no_open_track(name):
    box = (2_688_000, 1_252_000, 2_697_000, 1_262_000)
    prepared = prepare_network(shared_file(f"open-data/{name}"), bbox=box)
    assert prepared.network["line"].astype(int).max() < 9000 and says(prepared, "42 features")


def test_sbbs_metre_gauge_has_its_notice():
    assert "narrow_gauge" in codes(prepare(sbb_line(650, 0), sbb_line(470, 900, "M")))


def test_people_without_an_address_are_not_counted():
    steps = range(-3000, 3100, 100)
    rows = [(EAST + x, NORTH + y, 0, 10) for x in steps for y in steps] + [(EAST, NORTH, 1, 900)]
    grid = pd.DataFrame(rows, columns=["E_KOORD", "N_KOORD", "NOLOC", "BBTOT"])
    prepared = prepare(straight(100), residents=grid)
    assert prepared.network["residents_50"].tolist() == [pytest.approx(10 * math.pi / 4, rel=0.01)]
    assert says(prepared, "900 people without an exact address are left out")
    assert "collective_hectares" not in codes(prepared)
    with pytest.raises(InputError, match="only those who have no exact location"):
        prepare(straight(100), residents=grid.tail(1))


def test_a_tunnel_reaches_from_portal_to_portal_and_a_part_in_the_open_is_assessed():
    before, after = ("Keine", (0, 2), (330, 2)), ("Keine", (900, 2), (2000, 2))
    tunnel = [("Tunnel", (330, 2), (610, 2)), ("Tunnel", (900, 2), (610, 2))]
    assert tunnel_metres(before, *tunnel, after) == [450, 550, 650, 750, 850]


@pytest.mark.parametrize(
    "tunnel",
    [[(0, 10), (2000, 10)], [(0, 120), (2000, 120)], [(450, -200), (450, 200)]],
    ids=["below", "beside", "across"],
)
def test_another_railways_tunnel_leaves_the_open_line_assessed(tunnel):
    assert tunnel_metres(("Keine", (0, 0), (2000, 0)), ("Tunnel", *tunnel)) == []


def test_a_line_that_crosses_above_does_not_open_the_tunnel():
    crossing = ("Keine", (150, -200), (150, 200))
    assert tunnel_metres(("Tunnel", (0, 0), (300, 0)), crossing) == [50, 150, 250]


def test_a_merged_open_line_keeps_the_tunnel_beside_it_assessed():
    lines = [straight(), straight(1000, 70, "200")]
    assert tunnel_metres(("Tunnel", (0, 0), (1300, 0)), lines=lines) == [1050, 1150, 1250]


@pytest.mark.parametrize("place", [{"km_go": 2.0}, point(2000, km_go=2.0)])
def test_sbbs_point_may_be_either_portal_so_the_tunnel_is_assessed(place):
    tunnel = {"name": "Berg", "linie": 100, "lange_bahntunnel": 2000} | place
    prepared = prepare(straight(4000), tunnels=[tunnel])
    assert set(prepared.network["track_type"]) == {"open"}
    assert says(prepared, "assessed as open line: Berg")
