import pandas as pd
import pytest

from railrisk import InputError, find_sites, prepare_network
from railrisk.prepare.people.sensitive import read_sensitive_places
from railrisk.tables.marks import ASSUMED, marked
from tests.osm.maps import Map
from tests.prepare.drawing import EAST, line, point, prepare, says, straight
from tests.support import codes, run_cli


def town():
    """2 km of line with a switch at 420 m and a tunnel from 1,500 m, and a yard 20 m beside it."""
    drawn = Map()
    drawn.way((0, 0), (420, 0), (1500, 0), railway="rail", maxspeed="100")
    drawn.way((1500, 0), (2000, 0), railway="rail", tunnel="yes")
    drawn.way((900, 20), (1000, 20), (1100, 20), railway="rail", service="yard", maxspeed="10")
    drawn.node(420, railway="switch")
    drawn.node(1000, 20, railway="switch")
    return drawn


def centres(network, rows):
    return sorted((network["x"][rows] - EAST).round().tolist())


@pytest.mark.parametrize("own_lines", [True, False])
def test_one_file_gives_switches_speeds_and_tunnels(own_lines):
    lines = pd.DataFrame([straight()]) if own_lines else None
    prepared = prepare_network(lines, osm=town().file())
    network = prepared.network
    assert centres(network, network["switch_class"] == "few") == [350, 450, 550]
    assert centres(network, network["track_type"] == "tunnel") == [1550, 1650, 1750, 1850, 1950]
    in_the_open = (network["track_type"] == "open").to_numpy()
    assert set(network["speed_kmh"][in_the_open]) == {80}
    assert marked(network, ASSUMED, "switch_class").all()
    assert marked(network, ASSUMED, "speed_kmh")[in_the_open].all()
    assert sum("© OpenStreetMap contributors" in notice for notice in prepared.notices) == 1
    assert [source.name for source in prepared.provenance.sources].count("map.json") == 1


def test_a_file_of_the_railway_wins_and_is_no_assumption():
    network = prepare(straight(), switches=[point(1020)], osm=town().file()).network
    assert centres(network, network["switch_class"] == "few") == [950, 1050, 1150]
    assert not marked(network, ASSUMED, "switch_class").any()


def test_a_switch_in_a_yard_does_not_count_when_the_map_is_given_as_switches():
    network = prepare(straight(), switches=town().file()).network
    assert centres(network, network["switch_class"] == "few") == [350, 450, 550]


@pytest.mark.parametrize(("fill", "assumed"), [({}, "few"), ({"switch_class": "many"}, "many")])
def test_a_station_without_mapped_switches_is_not_free_of_them(fill, assumed):
    stations = [point(1100, passengers_per_day=500)]
    network = prepare(straight(), stations=stations, osm=town().file(), fill=fill).network
    station = (network["track_type"] == "station").to_numpy()
    assert set(network["switch_class"][station]) == {assumed}
    assert marked(network, ASSUMED, "switch_class")[station].all()
    assert network["switch_class"][0] == "none"


def test_a_junction_without_a_mapped_switch_is_not_free_of_them():
    branch = line((1000, 0), (1300, 120), (1600, 900), line="200")
    network = prepare(straight(), branch, osm=town().file()).network
    main = network[network["line"] == "100"]
    assert {950, 1050} <= set(centres(main, main["switch_class"] == "few"))
    assert {50, 750} <= set(centres(main, main["switch_class"] == "none"))


def test_platforms_of_trains_mark_the_station():
    drawn = town()
    drawn.way((800, -3), (1000, -3), (1000, -8), (800, -8), (800, -3), railway="platform")
    drawn.way((1100, -9), (1300, -9), railway="platform", tram="yes")
    drawn.node(1200, -5, railway="platform")
    stations = [point(950, passengers_per_day=500)]
    network = prepare(straight(), stations=stations, osm=drawn.file()).network
    assert centres(network, network["track_type"] == "station") == [850, 950]


def test_schools_and_homes_beside_the_line_are_named():
    drawn = town()
    drawn.node(300, 60, amenity="social_facility", social_facility="nursing_home", name="Linde")
    drawn.node(300, 30, amenity="social_facility", social_facility="food_bank")
    drawn.node(300, 400, amenity="hospital", name="Spital")
    drawn.way((0, 20), (50, 20), (50, 200), (0, 20), amenity="school", name="Dorf")
    assert sorted(read_sensitive_places(drawn.file())["use"]) == ["home", "hospital", "school"]
    prepared = prepare(straight(), osm=drawn.file())
    assert says(prepared, "Dorf (school, 20 m)", "Linde (care home, 60 m)")
    assert not says(prepared, "Spital")


def test_roads_take_the_higher_of_two_speeds():
    drawn = town()
    drawn.way((100, 12), (600, 12), highway="primary", maxspeed="50,80")
    found = find_sites(drawn.file(), drawn.file())
    assert found.sites["road_speed_kmh"].tolist() == [80]
    assert "data_credit" in codes(found)


def test_an_answer_that_broke_off_gives_no_network():
    with pytest.raises(InputError, match="not complete"):
        prepare(straight(), osm=town().file(remark="runtime error: out of memory"))


def test_the_command_takes_an_extract(tmp_path):
    run = run_cli("prepare", "--osm", town().file("pbf", tmp_path), "--out", tmp_path / "n.csv")
    assert run.status == 0, run.stderr
    assert pd.read_csv(tmp_path / "n.csv")["length_m"].sum() == pytest.approx(2000, abs=1)
    assert set(pd.read_csv(tmp_path / "n.csv")["credit"]) == {"© OpenStreetMap contributors (ODbL)"}
    assert "OpenStreetMap contributors" in (tmp_path / "n.run.json").read_text()
