from datetime import date

import pandas as pd
import pytest

from railrisk.core.errors import InputError
from tests.prepare.drawing import EAST, NORTH, line, point, prepare, says, straight


def by_km(prepared, column, number="100"):
    network = prepared.network[prepared.network["line"] == number]
    return dict(zip(network["km"], network[column], strict=True))


def kms_with(prepared, column, value):
    return [km for km, found in by_km(prepared, column).items() if found == value]


def section(west, east, count, **more):
    return line((west, 0), (east, 0), Anzahl_Zuege=365 * count, **more)


def test_passenger_trains_add_over_directions_and_average_over_five_years():
    rows = [
        section(0, 2000, count, Jahr=year, In_Richtung=way, Geschaeftscode=kind)
        for year, count in ((2017, 999), (2018, 10), (2022, 30))
        for way in (True, False)
        for kind in ("PERSONENVERKEHR", "Gueterverkehr")
    ]
    prepared = prepare(straight(), straight(y=5), trains=[*rows, rows[-2]])
    assert set(prepared.network["passenger_trains_per_day"]) == {40}
    assert says(prepared, "1 repeated row left out") and says(prepared, "2018, 2022")


def test_a_section_that_was_split_between_two_years_counts_once():
    rows = [section(0, 2000, 10, year=2021), section(1050, 0, 20, year=2022)]
    rows.append(section(1050, 2000, 20, year=2022))
    assert set(prepare(straight(), trains=rows).network["passenger_trains_per_day"]) == {15}


def test_trains_follow_the_track_and_not_the_straight_line_between_their_ends():
    bend = line((0, 0), (0, 1000), (2000, 1000), (2000, 0), line="100")
    other = line((900, -500), (1100, 500), line="200")
    prepared = prepare(bend, other, trains=[section(0, 2000, 50)])
    trains = prepared.network.groupby("line")["passenger_trains_per_day"].agg(["min", "count"])
    assert trains.loc["100"].tolist() == [50, 40]
    assert trains.loc["200", "count"] == 0
    assert says(prepared, "trains are not known", "1.0 of 5.0 km")


def test_a_section_that_reaches_beyond_the_box_or_the_lines_still_counts():
    box = (EAST + 500, NORTH - 9, EAST + 700, NORTH + 9)
    prepared = prepare(straight(), trains=[section(0, 4000, 12)], bbox=box)
    assert prepared.network["passenger_trains_per_day"].tolist() == [12] * 10


def test_goods_are_weighted_by_edition_and_the_unassigned_are_listed():
    amounts = {"1203": 1000, "UN 1202": 2000, "1017": 30, "1005": 100, "9999": 7}
    rows = [
        {"UN-Nummer": un, "Tonnen": t, "Linie": 100, "km von": 0.5, "km bis": 1}
        for un, t in amounts.items()
    ]
    new, old = (prepare(straight(), goods=rows, edition=edition) for edition in (2023, 2014))
    assert kms_with(new, "petrol_t", 1000) == [0.55, 0.65, 0.75, 0.85, 0.95]
    assert by_km(old, "petrol_t")[0.55] == 1000 + 0.25 * 2000
    assert by_km(new, "chlorine_t")[0.55] == pytest.approx(30 + 0.1 * 100)
    assert by_km(new, "un1017_share")[0.55] == pytest.approx(30 / 40)
    for_people = new.unassigned[new.unassigned["risk"] == "people"]
    assert dict(zip(for_people["un_number"], for_people["tonnes"], strict=True)) == {
        "9999": 7,
        "1202": 2000,
    }
    assert set(old.network["prepared_edition"]) == {2014}
    assert new.findings["kind"].value_counts().to_dict() == {"no_tonnes": 15}


def test_a_un_number_that_is_missing_in_a_year_counts_as_zero_and_light_wagons_not_at_all():
    rows = [
        {"un_number": un, "tonnes": t, "year": year, "wagon_load_t": load}
        for un, t, year, load in ((1203, 100, 2021, 60), (1978, 40, 2022, 10), (1203, 9, 2022, 9))
    ]
    network = prepare(straight(), goods=rows).network
    assert (set(network["petrol_t"]), set(network["propane_t"])) == ({50}, {20})


def test_goods_of_parallel_lines_add_and_those_of_two_tracks_do_not():
    lines = straight(), straight(y=5), straight(y=60, number="200", km_from=40)
    rows = [
        {"un_number": 1203, "tonnes": 100, "line": "100"},
        {"un_number": 1203, "tonnes": 10, "line": "200", "km_from": 41, "km_to": 42},
    ]
    assert prepare(*lines, goods=rows).network["petrol_t"].tolist() == [100] * 10 + [110] * 10


def test_goods_between_named_stations():
    stations = [point(500, name="Zürich", dtv=1), point(800, name="Baden", dtv=1)]
    rows = [
        {"un_number": 1203, "tonnes": 5, "from": "ZUERICH", "to": to} for to in ("Baden", "Nowhere")
    ]
    prepared = prepare(straight(), stations=stations, goods=rows)
    assert kms_with(prepared, "petrol_t", 5) == [0.55, 0.65, 0.75]
    assert says(prepared, "not found", "ZUERICH – Nowhere")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"un_number": "petrol"}, "row 2, column un_number: 'petrol' is not a UN number"),
        ({"tonnes": -1}, "negative"),
        ({"line": 100, "km_from": 1}, "Only one is given"),
        ({"line": 100, "km_form": 1, "km_too": 2}, "looks like km_from"),
        ({"Abschnitt": "A"}, "No row names a section"),
    ],
)
def test_faulty_goods_are_refused(row, message):
    with pytest.raises(InputError, match=message):
        prepare(straight(), goods=[{"un_number": 1203, "tonnes": 1} | row])


@pytest.mark.parametrize(("edition", "three"), [(2014, "few"), (2018, "many"), (2023, "many")])
def test_switches_count_within_150_m_along_the_line(edition, three):
    switches = [point(1010), point(1020, 4), {"line": 100, "km": 1.21}]
    switches.append(point(400, main_track="nein"))
    prepared = prepare(straight(), straight(y=120, number="2"), switches=switches, edition=edition)
    classes = by_km(prepared, "switch_class")
    near = {km: found for km, found in classes.items() if found != "none"}
    assert near == {0.95: "few", 1.05: "few", 1.15: three, 1.25: "few", 1.35: "few"}
    assert pd.isna(list(by_km(prepared, "switch_class", "2").values())).all()
    assert says(prepared, "no switch at all", "2.0 of 4.0 km")


def test_switches_of_another_region_do_not_make_the_class_none():
    assert "switch_class" not in prepare(straight(), switches=[point(0, 9000)]).network


def test_one_track_is_single_only_500_m_from_a_switch():
    prepared = prepare(straight(tracks=1), switches=[point(650)])
    assert kms_with(prepared, "single_track", False) == [km / 100 for km in range(25, 106, 10)]
    assert "single_track" not in prepare(straight(tracks=1)).network


def test_detector_factors_follow_the_table_in_both_directions():
    detectors = [{"line": 100, "km": km} for km in (10, 30)]
    factors = by_km(prepare(straight(100_000), detectors=detectors), "hfo_factor")
    expected = {
        5.05: (1.4, 0.8),
        11.05: (1.8, 0.8),
        28.05: (0.8, 1.8),
        31.05: (0.9, 1.4),  # the detector 1 km back is too near, the one before it counts
        45.05: (0.8, 1.4),
        55.05: (0.9, 1.4),
        75.05: (1.1, 1.4),
        95.05: (1.4, 1.4),
    }
    assert {km: factors[km] for km in expected} == pytest.approx(
        {km: sum(pair) / 2 for km, pair in expected.items()}
    )


def test_a_detector_beyond_the_drawn_line_counts_by_its_km():
    prepared = prepare(straight(km_from=30), detectors=[{"line": 100, "km": 20}])
    assert prepared.network["hfo_factor"].tolist() == pytest.approx([(0.8 + 1.4) / 2] * 20)


def test_a_detector_covers_a_branch_only_for_trains_that_need_not_reverse():
    branch = line((10_000, 0), (16_000, 4000), line="2", km_from=0)

    def on_branch(detector_m):
        prepared = prepare(straight(20_000), branch, detectors=[point(detector_m)])
        return by_km(prepared, "hfo_factor", "2")[3.05]

    assert on_branch(5000) == pytest.approx((0.8 + 1.4) / 2)
    assert on_branch(15_000) == 1.4


@pytest.mark.parametrize(
    ("tunnel", "kms"),
    [
        ({"line": 100, "km_from": 0.6, "km_to": 0.3}, [0.35, 0.45, 0.55]),
        (line((300, 5), (600, 5)), [0.35, 0.45, 0.55]),
        (point(450, length_m=300), [0.35, 0.45, 0.55]),
        (point(430), [0.45]),
        ({"koordinate_e": NORTH, "koordinate_n": EAST + 430}, [0.45]),
    ],
)
def test_tunnels(tunnel, kms):
    assert kms_with(prepare(straight(), tunnels=[tunnel]), "track_type", "tunnel") == kms


@pytest.mark.parametrize(
    "tunnel", [{"line": 100, "km_from": 0, "km_to": 1}, line((0, 0), (1000, 0)), point(450)]
)
def test_an_open_line_beside_a_tunnel_is_assessed(tunnel):
    prepared = prepare(straight(), straight(y=70, number="200"), tunnels=[tunnel])
    assert set(prepared.network["track_type"]) == {"open"}
    assert says(prepared, "beside the tunnel")


def test_a_tunnel_attribute_holds_only_where_no_open_line_runs_beside_it():
    network = prepare(straight(track_type="tunnel"), straight(1000, 70, "200")).network
    assert network["track_type"].tolist() == ["open"] * 10 + ["tunnel"] * 10


@pytest.mark.parametrize(("edition", "share"), [(2018, 1), (2023, 0.8)])
def test_the_highest_permitted_speed_counts(edition, share):
    speeds = [
        {"DfA": 100, "kmVon": first, "kmBis": last, "geschwindigkeit": speed}
        for first, last, speed in ((0, 2, 80), (2, 1, 100))
    ]
    network = prepare(straight(), speeds=speeds, edition=edition).network
    assert network["speed_kmh"].tolist() == [80 * share] * 10 + [100 * share] * 10


def test_a_speed_at_a_point_holds_up_to_the_next():
    speeds = [{"line": 100, "km": 0.1, "vmax": 50}, point(300, vmax=100)]
    speeds = prepare(straight(500), speeds=speeds).network["speed_kmh"].fillna(0)
    assert speeds.tolist() == [0, 40, 40, 80, 80]


def test_other_columns_by_section_win_and_later_rows_win():
    rows = [
        {"line": 100, "Boden": "Kies/Sand", "speed_kmh": 60},
        {"line": 100, "km_from": 0.2, "km_to": 0.3, "Boden": "Ton"},
    ]
    network = prepare(straight(400, speed_kmh=100), attributes=rows).network
    assert network["soil"].tolist() == ["gravel", "gravel", "clay", "gravel"]
    assert set(network["speed_kmh"]) == {60}


def test_the_problems_of_all_files_come_in_one_message():
    with pytest.raises(InputError) as refusal:
        prepare(straight(), stations=[point(0, dtv="many")], switches=[{"x": 5, "y": 6}])
    assert {problem.file for problem in refusal.value.problems} == {"stations", "switches"}


def test_a_tunnel_without_a_place_does_not_swallow_its_line():
    prepared = prepare(straight(), tunnels=[point(450), {"line": 100}, {"name": "Lost"}])
    assert kms_with(prepared, "track_type", "tunnel") == [0.45]
    assert says(prepared, "not found", "row 3 on line 100, Lost")
    with pytest.raises(InputError, match="not metres"):
        prepare(straight(), tunnels=[{"line": 100, "km_from": 0, "km_to": 600}])


def test_a_station_beside_the_line_has_passengers_but_is_no_station_of_it():
    network = prepare(straight(), stations=[point(1050, 200, dtv=720)]).network
    assert set(network["track_type"]) == {"open"}
    assert network["extra_day_250"].max() == pytest.approx(4 * 0.735)


def test_codes_that_differ_by_an_e_are_different_places():
    places = [("RU", "Rupperswil", 0), ("LB", "Lenzburg", 500), ("RUE", "Rüti", 1000)]
    stations = [point(x, code=code, name=name, dtv=1) for code, name, x in places]
    stations.append(point(2000, code="RUEF", name="Rue", dtv=1))
    for start, west, east in (("RU", 0, 5), ("rue", 5, 20), ("RUE", 5, 10), ("Rueti", 5, 10)):
        trains = [{"from_point": start, "to_point": "LB", "trains_per_day": 40}]
        network = prepare(straight(), stations=stations, trains=trains).network
        served = network.index[network["passenger_trains_per_day"] == 40]
        assert served.tolist() == list(range(west, east)), start


def test_a_station_keeps_its_own_latest_year_beside_one_with_a_like_code():
    stations = [point(50, code="RU", Jahr=2022, dtv=720), point(1950, code="RUE", Jahr=2023, dtv=9)]
    first = prepare(straight(), stations=stations).network.iloc[0]
    assert first["extra_day_50"] + first["extra_day_250"] == pytest.approx(4 * 0.735)


@pytest.mark.parametrize("stored", [str, pd.Timestamp, date.fromisoformat])
def test_a_year_may_be_stored_as_its_first_day(stored):
    years = (("2018-01-01", 720), ("2023-01-01", 9))
    stations = [point(1050, 200, Jahr=stored(day), dtv=count) for day, count in years]
    network = prepare(straight(), stations=stations, year=2018).network
    assert network["extra_day_250"].max() == pytest.approx(4 * 0.735)


def test_a_fill_replaces_made_up_labels_only():
    fill = {"line": "7", "segment": "007", "name": "Siding"}
    network = prepare(straight(name="Main"), line((0, 900), (300, 900)), fill=fill).network
    labels = network[["line", "segment", "name"]].drop_duplicates().to_numpy().tolist()
    assert labels == [["100", "007", "Main"], ["7", "007", "Siding"]]
    with pytest.raises(InputError, match="length_m cannot be filled"):
        prepare(straight(), fill={"length_m": 50})


def test_a_filled_density_yields_to_counted_people():
    prepared = prepare(
        straight(100), residents=[point(50, 30, residents=7)], fill={"residents_50_per_km2": 900}
    )
    assert prepared.network["residents_50"].tolist() == [7]
    assert says(prepared, "residents_50_per_km2 = 900 is not filled in")
