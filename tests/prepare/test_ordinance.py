"""The lines and yards of Annex 1.2a. Line 650 is listed from KLWW to DKO, and 645 not at all."""

import sqlite3
from contextlib import closing

import pandas as pd
import pytest

from railrisk.api.prepare import prepare_network
from railrisk.core.errors import InputError
from railrisk.prepare.ordinance import annex
from railrisk.tables.marks import marked
from tests.prepare.drawing import EAST, NORTH, line, point, prepare, says, straight
from tests.prepare.test_boundaries import AREAS, area
from tests.prepare.test_publishers import write_layer
from tests.support import run_cli, shared_file

MAIN = straight(5000, number="650", km_from=15)
ENDS = [point(1400, line="650", km=16.4, code="KLWW"), point(4000, line="650", km=19, code="DKO")]


def km_by(network, column):
    return (network.groupby(network[column].fillna(""))["length_m"].sum() / 1000).to_dict()


def message(prepared, code):
    return next(str(told) for told in prepared.messages if told.code == code)


def test_the_list_is_that_of_the_ordinance():
    given = pd.read_csv(shared_file("method/annex-1.2a-sections.csv"), dtype=str)
    own = [[s.line, s.from_point, s.to_point] for s in annex.sections()]
    assert own == given.to_numpy().tolist() and len({s.name for s in annex.sections()}) == 117


def test_a_row_is_listed_between_the_ends_of_its_section():
    others = straight(1000, y=900, number="645"), line((0, 2000), (700, 2000))
    network = prepare(MAIN, *others, operating_points=ENDS).network
    assert km_by(network, "under_ordinance") == {"yes": 2.6, "no": 3.4, "": 0.7}
    assert km_by(network, "ordinance_section")["650 KLWW-DKO"] == 2.6
    assert set(network["ordinance_date"]) == {"2025-10-01"}
    assert network.groupby("segment")["under_ordinance"].nunique().max() == 1


@pytest.mark.parametrize("points", [None, ENDS[:1]])
def test_without_both_ends_a_listed_line_is_unknown(points):
    assert prepare(MAIN, operating_points=points).network["under_ordinance"].isna().all()
    with pytest.raises(InputError, match="is known to be under"):
        prepare(MAIN, operating_points=points, ordinance_only=True)


def test_a_listed_line_names_the_track_that_it_shares_with_a_longer_one():
    network = prepare(MAIN, straight(9000, y=30, number="645"), operating_points=ENDS).network
    listed = network[network["under_ordinance"] == "yes"]
    assert set(zip(listed["line"], listed["other_lines"], strict=True)) == {("650", "645")}


def test_the_listed_network_has_the_same_segments_and_names_what_it_lacks():
    whole = prepare(MAIN, operating_points=ENDS).network.query("under_ordinance == 'yes'")
    prepared = prepare(MAIN, operating_points=ENDS, ordinance_only=True)
    assert prepared.network["segment"].tolist() == whole["segment"].tolist()
    told = message(prepared, "sections_not_built")
    assert [s.name for s in annex.sections() if s.name not in told] == ["650 KLWW-DKO"]
    assert "Chiasso Smistamento" in message(prepared, "yards_not_built")


def test_a_gap_in_a_section_is_named_and_a_jump_of_its_kilometres_is_not():
    def told(start):
        rest = line((start, 0), (start + 2000, 0), line="650", km_from=18, km_to=20)
        first = straight(2000, number="650", km_from=15)
        ends = [ENDS[0], ENDS[1] | point(start + 1000)]
        prepared = prepare(first, rest, operating_points=ends, ordinance_only=True)
        return message(prepared, "sections_not_built")

    assert "650 KLWW-DKO (1.0 km of it)" in told(3000)
    assert "650 KLWW" not in told(2000)


def test_a_region_takes_the_whole_segments_that_reach_into_it():
    network = prepare(straight(5000), boundaries=AREAS, region="Buchs (ZH)").network
    assert network["segment"].unique().tolist() == ["100-S001", "100-S002"]


def test_track_abroad_is_not_listed():
    far = [area(9000 + 10 * n, 9010 + 10 * n, f"M{n}", None, n) for n in range(1, 27)]
    areas = [area(0, 3000, "Here", None, 1), *far]
    network = prepare(MAIN, operating_points=ENDS, boundaries=areas).network
    assert km_by(network, "under_ordinance")["yes"] == 1.6
    shore = [area(0, 2000, "West", None, 1), area(2800, 5000, "East", None, 1), *far]
    network = prepare(MAIN, operating_points=ENDS, boundaries=shore).network
    assert km_by(network, "under_ordinance")["yes"] == 2.6


def test_a_yard_is_marked_and_only_its_own_tracks_go_unassessed():
    corners = [(1000, 0, "RBLD"), (2000, 0, "RBLK"), (1500, 400, "RBLR")]
    points = [point(x, y, line="696", km=x / 1000, code=code) for x, y, code in corners]
    own = line((1300, 300), (1700, 300), line="695", km_from=1, km_to=1.4)
    network = prepare(MAIN, own, operating_points=ENDS + points).network
    yard = network[network["ordinance_yard"] == "Zürich RB Limmattal"]
    assert yard.groupby("line")["track_type"].unique().map(set).to_dict() == {
        "650": {"open"},
        "695": {"yard"},
    }
    assert set(yard["under_ordinance"][yard["line"] == "695"]) == {"yes"}


def test_a_place_on_another_line_says_so_first(tmp_path):
    lines, out = tmp_path / "lines.csv", tmp_path / "network.csv"
    pd.DataFrame([straight(number="645", petrol_t=5, residents_50=9)]).to_csv(lines, index=False)
    for command in (
        ("prepare", "--lines", lines, "--fill", "switch_class=few", "--out", out),
        ("personnel", out, "--out", tmp_path / "results"),
    ):
        run = run_cli(*command)
        first = next(said for said in run.stderr.splitlines() if said.startswith("Notice"))
        assert run.status == 0 and "not under the Major Accidents Ordinance" in first
        assert "list of 2025-10-01 does not name line 645" in first


def trains(start, stop, kind, gross_t):
    return line((start, 0), (stop, 0), trains_per_year=3650, traffic=kind, gross_t=gross_t)


def test_freight_is_weighed_and_known_to_be_absent_where_only_passengers_run():
    rows = [trains(0, 1000, "freight", 4e6), trains(1000, 0, "freight", 1e6)]
    rows += [trains(0, 2000, "passenger", 9e6), trains(2000, 3000, "freight", None)]
    network = prepare(straight(4000), trains=rows).network
    assert network["freight_gross_t"].fillna(-1).tolist()[5::10] == [5e6, 0, -1, -1]
    assert network["petrol_t"].isna().all()
    assert "freight_gross_t" not in prepare(straight(4000), trains=rows[2:3]).network


@pytest.fixture
def federal(tmp_path):
    """Line 650 with a bend, and the BLS's line 331, which is listed from FERD on."""
    places = {"KLWW": (0, 0), "DKO": (2000, 0), "MH": (0, 5000), "FERD": (1000, 5000)}
    places["STGE(331)"] = (4000, 5000)

    def segment(of, start, stop, km_from, km_to, *bends):
        about = {"rKmLinie": of, "rAnfangsknoten": start, "rEndknoten": stop}
        about |= {"KmAnfang": km_from, "KmEnde": km_to, "AnzahlStreckengleise": 2}
        return line(places[start], *bends, places[stop], **about)

    segments = [
        segment("a", "KLWW", "DKO", 16.0, 18.5, (1000, 750)),
        segment("b", "MH", "FERD", 20.0, 21.0),
        segment("b", "FERD", "STGE(331)", 21.0, 24.0),
    ]
    nodes = [
        {"geometry": line(xy, (9, 9))["geometry"].interpolate(0), "xtf_id": code}
        | {"Betriebspunkt_Abkuerzung": code}
        for code, xy in places.items()
    ]
    file = write_layer(tmp_path / "schienennetz.gpkg", segments, "Netzsegment")
    write_layer(file, nodes, "Netzknoten")
    with closing(sqlite3.connect(file)) as database:
        database.executescript(
            "CREATE TABLE KmLinie (id INTEGER PRIMARY KEY, xtf_id TEXT, Nummer TEXT, Name TEXT);"
            "INSERT INTO KmLinie VALUES (1, 'a', '650', 'SBB'), (2, 'b', '331', 'BLS');"
        )
    return file


LISTED = {"331 FERD-STGE(331)": 3.0, "650 KLWW-DKO": 2.5}


def test_the_federal_network_alone_has_the_ends_of_the_sections(federal):
    network = prepare_network(federal, ordinance_only=True).network
    assert km_by(network, "ordinance_section") == pytest.approx(LISTED, abs=0.01)


@pytest.mark.parametrize(
    ("own", "north"),
    [
        # In metres, as SBB has them. Its own track is kept, and a straight stand-in is replaced.
        (line((0, 0), (1000, -750), (2000, 0), line="650", km_from=16e3, km_to=18.5e3), False),
        (line((0, 0), (2000, 0), line="650", km_from=16e3, km_to=18.5e3), True),
        (line((0, 0), (1000, -750), (2000, 0)), False),
    ],
)
def test_the_federal_network_adds_what_the_lines_lack(federal, own, north):
    prepared = prepare(own, federal_lines=federal, ordinance_only=True)
    network = prepared.network
    assert km_by(network, "ordinance_section") == pytest.approx(LISTED, abs=0.01)
    assert set(network["y"][network["line"] == "650"] > NORTH) == {north}
    assert network["x"].min() > EAST and not says(prepared, "straight lines")


def test_a_straight_stand_in_among_surveyed_tracks_is_warned_of():
    surveyed = line(*((x, 900) for x in range(0, 3001, 10)), line="1", km_from=0, km_to=3)
    people = [
        point(x, y, residents=5) for x in range(-3000, 6000, 500) for y in range(-3000, 4000, 500)
    ]
    prepared = prepare(surveyed, straight(400), residents=people)
    assert says(prepared, "0.4 km are straight lines")
    astray = marked(prepared.network, "incomplete", "residents_50")
    assert astray.tolist() == (prepared.network["line"] == "100").tolist()
