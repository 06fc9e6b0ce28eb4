"""What is assumed, not placed or not understood becomes a cell of the rows that it concerns."""

import json

import pandas as pd
import pytest

from railrisk import InputError, assess_environment, assess_personnel, prepare_network
from railrisk.tables.marks import marked
from tests.prepare.drawing import EAST, NORTH, line, point, prepare, straight
from tests.prepare.test_unknown import hectares
from tests.support import CASES, codes

MAIN, OTHER = straight(), straight(1000, 900, "300")
PETROL = [{"line": number, "un_number": 1203, "tonnes": 1000} for number in ("100", "300")]
ALL, NONE = list(range(30)), []
MAIN_ROWS = list(range(20))


def rows(prepared, mark, column):
    return marked(prepared.network, mark, column).nonzero()[0].tolist()


def case(name, **files):
    paths = {kind: CASES / name / file for kind, file in files.items() if kind != "fill"}
    return prepare_network(CASES / name / "lines.csv", fill=files.get("fill"), **paths)


def test_a_fill_is_assumed_only_where_it_was_used():
    lines = (MAIN | {"speed_kmh": 60}, OTHER)
    prepared = prepare(*lines, fill={"speed_kmh": 100, "switch_class": "none"})
    assert rows(prepared, "assumed", "speed_kmh") == list(range(20, 30))
    assert rows(prepared, "assumed", "switch_class") == ALL


def test_what_a_map_gives_is_assumed_until_a_file_of_the_railway_replaces_it():
    mapped = line((0, 0), (2000, 0), railway="rail", maxspeed="100", passenger_lines="1")
    switches = [point(50, railway="switch", osm_id=1)]
    prepared = prepare(mapped, switches=switches)
    assert rows(prepared, "assumed", "speed_kmh") == MAIN_ROWS
    assert rows(prepared, "assumed", "switch_class") == MAIN_ROWS
    single = prepared.network["single_track"].to_numpy(bool).nonzero()[0].tolist()
    assert rows(prepared, "assumed", "single_track") == single != []
    speeds = [line((0, 0), (1000, 0), permitted_speed_kmh=60)]
    prepared = prepare(mapped, speeds=speeds, switches=[point(50)])
    assert rows(prepared, "assumed", "speed_kmh") == list(range(10, 20))
    assert rows(prepared, "assumed", "switch_class") == NONE


def test_the_doubts_that_a_file_names_stay_with_its_values():
    doubtful = {"speed_kmh": 40, "assumed": "speed_kmh"}
    jobs = [{"line": "300", "jobs_50": 4, "incomplete": "jobs_50"}]
    prepared = prepare(MAIN | doubtful, OTHER, attributes=jobs)
    assert rows(prepared, "assumed", "speed_kmh") == MAIN_ROWS
    assert rows(prepared, "incomplete", "jobs_50") == list(range(20, 30))


def test_a_quantity_that_no_file_gives_is_empty():
    network = prepare(MAIN | {"petrol_t": 5, "residents_50_per_km2": 900}).network
    empty = set(network.columns[network.isna().all()])
    assert {"chlorine_t", "mineral_oil_t", "passenger_trains_per_day", "residents_250"} <= empty
    assert {"jobs_50", "jobs_2500", "extra_day_50"} <= empty and "residents_50" not in network


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ({"line": "0100"}, MAIN_ROWS),
        ({"line": "Linie 100"}, MAIN_ROWS),
        ({"line": "100", "km_from": 1.0, "km_to": 1.0}, [9, 10]),
        ({"line": "100", "km_from": 500, "km_to": 900}, MAIN_ROWS),
        ({"line": "Talbahn"}, ALL),
        ({"from_point": "Here", "to_point": "There"}, ALL),
        ({"line": "100", "km_from": 2, "km_to": 9}, NONE),
        ({"line": "780"}, NONE),
        ({"line": "190"}, MAIN_ROWS),
        ({"line": "1000", "km_from": 1.0, "km_to": 1.0}, [9, 10]),
    ],
)
def test_goods_without_a_place_make_their_substance_incomplete_where_they_could_run(
    place, expected
):
    prepared = prepare(MAIN, OTHER, goods=[*PETROL, {"un_number": 1017, "tonnes": 31} | place])
    assert rows(prepared, "incomplete", "chlorine_t") == expected
    assert rows(prepared, "incomplete", "petrol_t") == NONE


def test_goods_on_several_lines_that_the_network_lacks_lie_elsewhere():
    others = [{"line": number, "un_number": 1017, "tonnes": 31} for number in ("190", "780")]
    assert rows(prepare(MAIN, OTHER, goods=[*PETROL, *others]), "incomplete", "chlorine_t") == NONE


def test_goods_with_one_known_end_could_run_anywhere():
    stations = [point(-90_000, name="Far", passengers_per_day=1)]
    lost = {"un_number": 1017, "tonnes": 31, "from_point": "Far", "to_point": "Misspelt"}
    prepared = prepare(MAIN, OTHER, goods=[*PETROL, lost], stations=stations)
    assert rows(prepared, "incomplete", "chlorine_t") == ALL


def test_trains_speeds_switches_and_attributes_without_a_place():
    lost = {"line": "0100"}
    trains = [{"line": number, "trains_per_day": 50} for number in ("100", "300", "0100")]
    prepared = prepare(
        MAIN | {"jobs_50": 1},
        OTHER | {"jobs_50": 1},
        trains=trains,
        speeds=[{"line": n, "permitted_speed_kmh": 40} for n in ("100", "300", "0100")],
        switches=[{"line": "100", "km": 0}, {"line": "300", "km": 0}, lost | {"km": 1}],
        attributes=[lost | {"jobs_50": 400}],
    )
    assert rows(prepared, "incomplete", "passenger_trains_per_day") == MAIN_ROWS
    assert rows(prepared, "incomplete", "jobs_50") == MAIN_ROWS
    assert rows(prepared, "assumed", "speed_kmh") == MAIN_ROWS
    assert rows(prepared, "assumed", "switch_class") == [9, 10]


def test_a_row_without_any_section_among_others_is_refused():
    with pytest.raises(InputError, match=r"row 3.*names no section"):
        case("goods-row-left-out", goods="bad.csv")
    assert "incomplete" not in case("goods-row-left-out", goods="good.csv").network


def test_goods_of_unknown_kind_are_no_known_zero():
    fill = {"drainage": "outfall", "well_l_min": 30000, "water_table_m": 1}
    prepared = case("unknown-un-number-water", goods="goods.csv", fill=fill)
    assert len(rows(prepared, "incomplete", "mineral_oil_t")) == 40
    assert rows(prepared, "incomplete", "petrol_t") == NONE
    segments = assess_environment(prepared).segments
    assert "acceptable" not in {*segments["surface_rating"], *segments["ground_rating"]}


def test_jobs_alone_are_not_all_the_people():
    prepared = case("no-residents", jobs="jobs.csv")
    assert prepared.network.filter(like="residents_").isna().all(axis=None)
    assert "acceptable" not in set(assess_personnel(prepared).segments["rating"])


def test_a_year_to_come_among_past_ones_is_refused():
    with pytest.raises(InputError, match=r"row 4.*2032 lies in the future"):
        case("goods-stray-year", goods="bad.csv")
    forecast = [PETROL[0] | {"year": 2100}]
    assert set(prepare(MAIN, goods=forecast).network["petrol_t"]) == {1000}


@pytest.mark.parametrize("stray", [2016, 2024], ids=["halves the mean", "moves the window"])
def test_a_stray_year_makes_the_mean_incomplete(stray):
    goods = [{"line": "100", "un_number": 1017, "tonnes": 31_000, "year": 2015}]
    goods += [row | {"year": stray} for row in PETROL]
    prepared = prepare(MAIN, OTHER, goods=goods)
    assert rows(prepared, "incomplete", "chlorine_t") == MAIN_ROWS
    assert "thin_year" in codes(prepared, "warning")


def test_a_stray_year_does_not_replace_the_residents():
    people = [point(50, residents=900, year=2022), point(90, residents=2, year=2023)]
    with pytest.raises(InputError, match="2023, has only 2 people"):
        prepare(MAIN, residents=people)


def test_spelt_out_headers_of_kilometres_and_years_are_read():
    name = "km-headers-ignored"
    speeds = case(name, attributes="attributes_bad.csv").network["speed_kmh"]
    assert speeds.notna().tolist() == [True] * 10 + [False] * 30
    assert case(name, goods="bad.csv").network["petrol_t"].count() == 10
    assert set(case(name, goods="years.csv").network["petrol_t"]) == {1050}


@pytest.mark.parametrize(
    "unknown",
    [
        {"Beginn": 0, "Ende": 1},
        {"km1": 0, "km2": 1},
        {"a1": 0, "a2": 1},
        {"Lage": "0 - 1"},
        {"Startbahnhof": "Here", "Zielbahnhof": "There"},
    ],
)
@pytest.mark.parametrize("kind", ["goods", "attributes", "trains"])
def test_a_header_that_is_not_understood_never_widens_a_row(kind, unknown):
    values = {"goods": PETROL[0], "attributes": {"speed_kmh": 10}, "trains": {"trains_per_day": 5}}
    row = values[kind] | {"line": "100"}
    with pytest.raises(InputError, match=next(iter(unknown))):
        prepare(MAIN, **{kind: [row | unknown]})
    kept = {f"note_{header}": cell for header, cell in unknown.items()}
    assert len(prepare(MAIN, **{kind: [row | kept | {"Kunde": "A"}]}).network) == 20


def test_years_under_an_unknown_header_are_not_added_up():
    with pytest.raises(InputError, match=r"Periode.*look like years"):
        prepare(MAIN, goods=[PETROL[0] | {"Periode": year} for year in (2021, 2022)])


@pytest.mark.parametrize("gap", [600, 4000])
def test_a_gap_between_two_extracts_makes_the_rings_that_reach_it_incomplete(gap):
    grid = hectares(-3000, -3000, 3000, 3000) + hectares(3000 + gap, -3000, 9000 + gap, 3000)
    prepared = prepare(straight(6000 + gap), residents=grid)
    network = prepared.network
    # The centres lie at 50, 150 and so on, and the western cells end at 3,000 m.
    assert rows(prepared, "incomplete", "residents_2500")[0] == 5
    assert rows(prepared, "incomplete", "residents_250")[0] == 28
    assert network["residents_50"][30 : 30 + gap // 100].isna().all()
    assert network["population_reach_m"].iloc[[0, -1]].tolist() == [2500, 2500]


def test_people_without_a_position_could_live_in_any_ring():
    grid = [*hectares(-3000, -3000, 5000, 3000), {"residents": 700}]
    assert rows(prepare(MAIN, residents=grid), "incomplete", "residents_50") == MAIN_ROWS


def test_a_station_without_its_figure_and_a_file_of_another_region():
    stations = [point(1000, name="A"), point(90_000, name="B", passengers_per_day=900)]
    near = rows(prepare(MAIN, stations=stations), "incomplete", "extra_day_50")
    assert {9, 10} <= set(near) and not {0, 19} & set(near)
    elsewhere = prepare(MAIN, stations=stations[1:])
    assert rows(elsewhere, "incomplete", "extra_day_50") == MAIN_ROWS
    assert rows(elsewhere, "assumed", "track_type") == MAIN_ROWS


def test_a_station_that_the_file_of_passengers_lacks_has_unknown_platforms():
    other = [{"line": "100", "km_from": 1.8, "km_to": 2, "track_type": "station"}]
    network = prepare(MAIN, stations=[point(0, passengers_per_day=90)], attributes=other).network
    assert network["extra_day_50"].isna().tolist() == [False] * 18 + [True] * 2


def test_a_file_that_says_it_was_cut_short(tmp_path):
    path = tmp_path / "goods.json"
    for total, expected in ((2, NONE), (90, ALL)):
        path.write_text(json.dumps({"total_count": total, "results": PETROL}))
        assert rows(prepare(MAIN, OTHER, goods=path), "incomplete", "chlorine_t") == expected


def test_points_far_apart_in_one_feature_are_refused():
    two = {"geometry": "MULTIPOINT (2600100 1200000, 2601900 1200000)"}
    with pytest.raises(InputError, match="several parts"):
        prepare(MAIN, switches=[two])


def test_a_lone_table_is_rated_like_the_preparation(tmp_path):
    goods = [*PETROL, {"line": "0100", "un_number": 1017, "tonnes": 31}]
    people = dict.fromkeys(prepare(MAIN).network.filter(regex="^(res|jobs|passenger_t)"), 1)
    prepared = prepare(MAIN, OTHER, goods=goods, fill=people | {"switch_class": "none"})
    prepared.network.to_csv(tmp_path / "network.csv", index=False)
    direct = assess_personnel(prepared).segments
    pd.testing.assert_frame_equal(assess_personnel(tmp_path / "network.csv").segments, direct)
    assert direct["rating"].tolist() == ["not_assessed", "not_assessed", "acceptable"]


def test_a_tile_that_is_missing_inside_the_population_data_is_unknown():
    def kept(cell):
        return not (1000 <= cell["x"] - EAST < 2000 and 100 <= cell["y"] - NORTH < 1100)

    whole = hectares(-3000, -3000, 5000, 3100)
    assert rows(prepare(MAIN, residents=whole), "incomplete", "residents_2500") == NONE
    cut = prepare(MAIN, residents=[cell for cell in whole if kept(cell)])
    # The tile begins 100 m north of km 1 to 2. A centre 229 m west of it is 250 m away.
    assert rows(cut, "incomplete", "residents_50") == NONE
    assert rows(cut, "incomplete", "residents_250") == list(range(8, 20))
    assert rows(cut, "incomplete", "residents_2500") == MAIN_ROWS


SIDE_BY_SIDE = (straight(300), straight(300, 40, "200"))


@pytest.mark.parametrize("source", ["lines", "attributes"])
@pytest.mark.parametrize(
    ("column", "value", "beside", "mark"),
    [
        ("chlorine_t", 0, None, "incomplete"),
        ("passenger_trains_per_day", 0, None, "incomplete"),
        ("speed_kmh", 90, None, "assumed"),
        ("switch_class", "none", None, "assumed"),
        ("hfo_factor", 0.8, None, "assumed"),
        ("drainage", "retention", "outfall", "assumed"),
        ("drainage", "retention", None, "assumed"),
        ("release_sides", "none", None, "assumed"),
        ("residents_50", 0, 500, "incomplete"),
    ],
)
def test_a_value_of_one_merged_line_is_not_given_for_both(source, column, value, beside, mark):
    def prepared(second):
        cells = [{"petrol_t": 1, column: value}, {"petrol_t": 1, column: second}]
        if source == "lines":
            return prepare(*(line | own for line, own in zip(SIDE_BY_SIDE, cells, strict=True)))
        named = [{"line": "100"} | cells[0], {"line": "200"} | cells[1]]
        return prepare(*SIDE_BY_SIDE, attributes=named)

    assert rows(prepared(beside), mark, column) == [0, 1, 2]
    assert rows(prepared(value), mark, column) == NONE


@pytest.mark.parametrize("place", [{}, {"km": 0}])
def test_a_speed_of_one_merged_line_is_assumed_for_both(place):
    speeds = [{"line": line, "permitted_speed_kmh": 50} | place for line in ("100", "200")]
    assert rows(prepare(*SIDE_BY_SIDE, speeds=speeds[:1]), "assumed", "speed_kmh") == [0, 1, 2]
    assert rows(prepare(*SIDE_BY_SIDE, speeds=speeds), "assumed", "speed_kmh") == NONE


def test_a_switch_at_a_junction_does_not_say_that_the_branch_has_none():
    branch = line((2000, 0), (2200, 200), (5000, 3000), line="200")
    switches = [point(2000), point(500)]
    network = prepare(straight(4000), branch, switches=switches, fill={"switch_class": "many"})
    classes = network.network.groupby("line")["switch_class"].agg(set)
    assert classes.to_dict() == {"100": {"none", "few"}, "200": {"few", "many"}}


def test_a_file_of_switches_does_not_speak_for_a_merged_line_that_it_lacks():
    beside = straight(1000, 40, "200", switch_class="many")
    network = prepare(straight(4000), beside, switches=[point(3000)]).network
    assert network["switch_class"][[5, 15]].tolist() == ["many", "none"]


def test_a_permitted_speed_does_not_replace_that_of_another_line_or_a_later_row():
    fast, slow = SIDE_BY_SIDE[0] | {"speed_kmh": 100}, SIDE_BY_SIDE[1] | {"permitted_speed_kmh": 40}
    assert set(prepare(fast, slow).network["speed_kmh"]) == {100}
    later = [
        {"line": "100", "km_from": 0, "km_to": 2, "permitted_speed_kmh": 50},
        {"line": "100", "km_from": 0, "km_to": 1, "speed_kmh": 100},
    ]
    assert prepare(MAIN, attributes=later).network["speed_kmh"].tolist() == [100] * 10 + [40] * 10


def test_stations_do_not_erase_the_crowd_that_the_lines_give():
    station = [point(1900, name="Aach", passengers_per_day=100)]
    prepared = prepare(MAIN | {"extra_day_50": 3000}, stations=station)
    assert set(prepared.network["extra_day_50"]) == {3000}
    both = rows(prepared, "incomplete", "extra_day_50")
    assert 19 in both and 0 not in both


def test_more_chlorine_does_not_inherit_the_share_of_the_goods():
    goods = [{"line": "100", "un_number": 1017, "tonnes": 100}]
    more = [{"line": "100", "km_from": 0, "km_to": 1, "chlorine_t": 3000}]
    shares = prepare(MAIN, goods=goods, attributes=more).network["un1017_share"]
    assert shares.fillna(-1).tolist() == [-1] * 10 + [1] * 10


def test_each_line_is_averaged_over_its_own_years_also_when_placed_by_its_ends():
    ends = [point(0, line="100", km=0, code="A"), point(300, line="100", km=0.3, code="B")]
    way = {"from_point": "A", "to_point": "B", "tonnes": 600}
    goods = [way | {"line": "100", "un_number": 1203, "year": year} for year in range(2018, 2023)]
    new = [way | {"line": "200", "un_number": 1978, "year": 2022}]
    network = prepare(*SIDE_BY_SIDE, goods=goods + new, operating_points=ends).network
    assert set(network["propane_t"]) == {600}
    by_km = {"line": "100", "un_number": 1203, "year": 2017, "tonnes": 600}
    network = prepare(SIDE_BY_SIDE[0], goods=[by_km, goods[0]], operating_points=ends).network
    assert set(network["petrol_t"]) == {600}


def test_two_stations_of_one_name_both_count():
    stations = [
        point(50, name="Buchs", year=2024, passengers_per_day=1000),
        point(4050, name="Buchs", year=2023, passengers_per_day=1000),
    ]
    network = prepare(straight(5000), stations=stations).network
    assert network["track_type"][[0, 20, 40]].tolist() == ["station", "open", "station"]


def test_two_values_for_one_section_leave_it_in_doubt_and_an_exception_does_not():
    both_ways = [{"line": "100", "chlorine_t": tonnes} for tonnes in (3000, 10)]
    assert rows(prepare(MAIN, attributes=both_ways), "incomplete", "chlorine_t") == MAIN_ROWS
    exception = [both_ways[0], both_ways[1] | {"km_from": 0, "km_to": 1}]
    assert rows(prepare(MAIN, attributes=exception), "incomplete", "chlorine_t") == NONE


def test_a_new_line_that_no_row_names_leaves_the_mean_incomplete():
    old, new = line((0, 0), (300, 0)), line((0, 40), (300, 40))
    goods = [old | {"un_number": 1203, "tonnes": 600, "year": year} for year in (2021, 2022)]
    prepared = prepare(*SIDE_BY_SIDE, goods=[*goods, goods[1] | new])
    assert rows(prepared, "incomplete", "petrol_t") == [0, 1, 2]


def test_one_open_side_of_merged_lines_is_assumed():
    prepared = prepare(*(own | {"release_sides": "left"} for own in SIDE_BY_SIDE))
    assert rows(prepared, "assumed", "release_sides") == [0, 1, 2]


@pytest.mark.parametrize("order", [1, -1])
def test_the_order_of_the_tracks_of_one_line_decides_nothing(order):
    cells = {"switch_class": "none", "drainage": "retention", "residents_50": 0, "soil": "clay"}
    worse = {"switch_class": "many", "drainage": "outfall", "residents_50": 90}
    tracks = [straight(300, release_sides="none", **cells), straight(300, 4.5, **worse)]
    prepared = prepare(*tracks[::order])
    assert set(prepared.network["switch_class"]) == {"many"}
    assert set(prepared.network["residents_50"]) == {90}
    assumed = {name for name in ("release_sides", *cells) if rows(prepared, "assumed", name)}
    assert assumed == {"drainage", "release_sides"}


def test_tonnes_in_wagons_without_a_load_are_not_dropped():
    goods = [{"line": "100", "un_number": 1203, "tonnes": 3000, "wagon_load_t": 0}]
    assert set(prepare(MAIN, goods=goods).network["petrol_t"]) == {3000}
