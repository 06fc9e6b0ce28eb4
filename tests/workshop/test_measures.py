import json
import math
from dataclasses import replace

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from railrisk.api.environment import assess_environment
from railrisk.api.personnel import assess_personnel
from railrisk.api.workshop import assess_measures
from railrisk.core.errors import InputError
from railrisk.personnel.scenarios import Scenarios
from railrisk.study.example import example_study
from railrisk.study.measures import parse_measure, with_changed, with_measure
from railrisk.study.results.environment import environment_result
from railrisk.study.results.personnel import personnel_result
from railrisk.study.results.roadrail import road_rail_result
from railrisk.tables.schemas.network import NETWORK, PERSONNEL_NETWORK, PERSONNEL_SUBSTANCES
from tests.workshop.studies import example_piece, line, study_of

NAN = math.nan
ON_B = {"segments": ["B"]}
PROJECT = {"kind": "building_project", "x": 2_600_000, "y": 1_200_040, "residents": 800}
SLOW = {"kind": "speed_limit", "speed_kmh": 40, **ON_B}
NOBODY_ELSE = dict.fromkeys(["residents_500", "residents_2500", "jobs_50", "jobs_250"], 0)
NOBODY_ELSE |= {"jobs_500": 0, "jobs_2500": 0}
RING_250_KM2 = math.pi * (0.25**2 - 0.05**2)


def b(before, during):
    """A column of `line` whose three cells in segment B differ from the rest."""
    return [before] * 3 + during + [before] * 3


# The measure, the columns of the table before, and those after an edit by hand.
BY_HAND = {
    "speed limit spares slower stretches": (
        SLOW,
        {"speed_kmh": b(90, [100, 30, NAN])},
        {"speed_kmh": b(90, [40, 30, 40])},
    ),
    "speed limit without a column": (SLOW, {"speed_kmh": None}, {"speed_kmh": b(NAN, [40] * 3)}),
    "speed limit above the default leaves the cell empty": (
        SLOW | {"speed_kmh": 90},
        {"speed_kmh": b(100, [100, NAN, 60])},
        {"speed_kmh": b(100, [90, NAN, 60])},
    ),
    "few switches": (
        {"kind": "fewer_switches", "switch_class": "few", **ON_B},
        {"switch_class": b("many", [">2", "0", "many"])},
        {"switch_class": b("many", ["few", "0", "few"])},
    ),
    "no switches": (
        {"kind": "fewer_switches", "switch_class": "none", **ON_B},
        {"switch_class": b("many", ["1-2", "few", "many"])},
        {"switch_class": b("many", ["none"] * 3)},
    ),
    "detector": (
        {"kind": "detector", "hfo_factor": 0.9, **ON_B},
        {"hfo_factor": b(1.4, [1.4, NAN, 0.8])},
        {"hfo_factor": b(1.4, [0.9, 0.9, 0.8])},
    ),
    "tonnes multiplied": (
        {"kind": "tonnage", "substances": ["petrol", "mineral_oil"], "amount": 0.5, **ON_B},
        {"petrol_t": b(8e5, [8e5, NAN, 2e5])},
        {"petrol_t": b(8e5, [4e5, NAN, 1e5]), "mineral_oil_t": b(4e5, [2e5] * 3)},
    ),
    "tonnes added": (
        {"kind": "tonnage", "substances": ["chlorine"], "change": "add", "amount": 700, **ON_B},
        {"chlorine_t": b(100, [100, NAN, 0])},
        {"chlorine_t": b(100, [800, 700, 700]), "incomplete": b(None, [None, "chlorine_t", None])},
    ),
    "tonnes set": (
        {"kind": "tonnage", "substances": ["propane"], "change": "set", "amount": 0, **ON_B},
        {},
        {"propane_t": b(3e4, [0] * 3)},
    ),
    "access": (
        {"kind": "better_access", "access": "good", **ON_B},
        {"access": b("poor", [None, "medium", "very_good"])},
        {"access": b("poor", ["good", "good", "very_good"])},
    ),
    "access without a column": (
        {"kind": "better_access", "access": "good", **ON_B},
        {},
        {"access": b(None, ["good"] * 3)},
    ),
    "retention": (
        {"kind": "retention", **ON_B},
        {},
        {"drainage": b("outfall", ["retention"] * 3)},
    ),
    # The sub-elements lie 40, 108, 204, 303, 402, 502, 601, 701 and 801 m from it.
    "project": (
        PROJECT | {"jobs": 60},
        NOBODY_ELSE,
        {
            "residents_50": [820] + [20] * 8,
            "residents_250": [400, 1200, 1200] + [400] * 6,
            "residents_500": [0] * 3 + [800] * 2 + [0] * 4,
            "residents_2500": [0] * 5 + [800] * 4,
            "jobs_50": [60] + [0] * 8,
            "jobs_250": [0, 60, 60] + [0] * 6,
            "jobs_500": [0] * 3 + [60] * 2 + [0] * 4,
            "jobs_2500": [0] * 5 + [60] * 4,
        },
    ),
    "project among densities": (
        PROJECT,
        NOBODY_ELSE | {"residents_250": None, "residents_250_per_km2": 2000.0},
        {
            "residents_50": [820] + [20] * 8,
            "residents_250_per_km2": [2000] + [2000 + 800 / RING_250_KM2] * 2 + [2000] * 6,
            "residents_500": [0] * 3 + [800] * 2 + [0] * 4,
            "residents_2500": [0] * 5 + [800] * 4,
        },
    ),
}


def assert_same(found, expected):
    assert_frame_equal(found.segments, expected.segments, rtol=1e-12, atol=0)
    figures = (r.subelements.filter(regex="^id$|rating|ratio|outage") for r in (found, expected))
    assert_frame_equal(*figures, rtol=1e-12, atol=0)
    assert_frame_equal(found.curves(), expected.curves(), rtol=1e-12, atol=0)
    # Only the API adds the balance of the wells.
    assert list(found.notices) == [text for text in expected.notices if "Wells: " not in text]


@pytest.mark.parametrize("parameters", [{}, {"population_factor": 2, "speed_limit_kmh": 70}])
@pytest.mark.parametrize(("measure", "before", "after"), BY_HAND.values(), ids=BY_HAND)
def test_a_measure_gives_the_result_of_editing_the_table_by_hand(
    measure, before, after, parameters
):
    study = study_of(line(**before), measure, parameters=parameters)
    by_hand = line(**before | after)
    assert_same(personnel_result(study), assess_personnel(by_hand, parameters=parameters))
    assert_same(environment_result(study), assess_environment(by_hand, parameters=parameters))


def test_measures_combine_on_a_network_with_paths_and_wells():
    network, paths, wells = example_piece()
    names = network["segment"].unique()[::3].tolist()
    study = study_of(
        network,
        {"kind": "speed_limit", "speed_kmh": 30, "segments": names},
        {"kind": "retention", "segments": names},
        {
            "kind": "tonnage",
            "substances": ["mineral_oil"],
            "change": "add",
            "amount": 9,
            "segments": names,
        },
        {"kind": "tonnage", "substances": ["mineral_oil"], "amount": 3, "segments": names},
        {"kind": "fewer_switches", "switch_class": "none", "segments": names, "enabled": False},
        paths=paths,
        wells=wells,
    )
    by_hand, rows = network.copy(), network["segment"].isin(names)
    by_hand.loc[rows, "speed_kmh"] = network["speed_kmh"].clip(upper=30)
    by_hand.loc[rows, "drainage"] = "retention"
    by_hand.loc[rows, "mineral_oil_t"] = (network["mineral_oil_t"] + 9) * 3
    assert_same(personnel_result(study), assess_personnel(by_hand))
    assert_same(environment_result(study), assess_environment(by_hand, paths, wells))


def test_the_data_stay_as_given_and_results_are_marked():
    study = study_of(
        line(), SLOW | {"name": "Slow"}, {"kind": "retention", "enabled": False, **ON_B}
    )
    provenance = personnel_result(study).provenance
    assert (provenance.measures, provenance.remark) == (("Slow",), "with measures")
    assert environment_result(study).provenance.measures == ("Slow",)
    assert (study.network.given["speed_kmh"] == 80).all()
    assert (study.network.frame["speed_kmh"] == 80).all()
    assert_same(personnel_result(study.unchanged()), assess_personnel(line()))


def test_a_local_measure_rates_only_the_segments_that_it_touches(monkeypatch):
    study = study_of(line(residents_50=21), SLOW)
    personnel_result(study.without_measures())
    rows, deaths = [], Scenarios.deaths

    def counted(scenarios, of):
        # The trials of the range number their rows on their own.
        if len(scenarios.surroundings.track) == len(study.network):
            rows.extend(of)
        return deaths(scenarios, of)

    monkeypatch.setattr(Scenarios, "deaths", counted)
    personnel_result(study)
    assert set(rows) == {3, 4, 5}


def test_a_project_reaches_2500_m_and_an_edge_belongs_to_the_inner_ring():
    network = line("ABC", x=[2_600_000, 2_602_450, 2_602_451], residents_50=0, residents_250=0)
    study = study_of(network, PROJECT | {"x": 2_599_950, "y": 1_200_000})
    rings = [f"residents_{ring}" for ring in (50, 250, 500, 2500)]
    residents = study.network_for(PERSONNEL_NETWORK).frame[rings]
    assert residents.to_numpy().tolist() == [[800, 0, 0, 0], [0, 0, 0, 800], [0, 0, 0, 0]]
    assert study.touched_segments() == ["A", "B"]


@pytest.mark.parametrize(
    ("network", "measure", "notice"),
    [
        (line(speed_kmh=30), SLOW, "changes nothing. No train runs faster"),
        (line(), PROJECT | {"y": 1_210_000}, "No sub-element lies within 2,500 m"),
        (line("AB", x=[2.6e6, NAN], y=[1.2e6, NAN]), PROJECT, "not counted at 1 sub-element"),
    ],
)
def test_a_measure_that_misses_says_so(network, measure, notice):
    assert any(notice in told for told in personnel_result(study_of(network, measure)).notices)


@pytest.mark.parametrize(
    ("network", "measure", "message"),
    [
        (line(), SLOW | {"segments": ["B", "Z"]}, "names 1 segment that the network lacks: Z"),
        (line(x=None, y=None), PROJECT, "the network has no coordinates"),
    ],
)
def test_a_measure_that_does_not_fit_is_refused_until_it_is_switched_off(network, measure, message):
    with pytest.raises(InputError, match=message):
        personnel_result(study_of(network, measure))
    off = study_of(network, measure | {"enabled": False})
    assert_same(personnel_result(off), assess_personnel(network))


@pytest.mark.parametrize("fields", [case[0] for case in BY_HAND.values()], ids=BY_HAND)
def test_a_measure_survives_json(fields):
    measure = parse_measure({"name": "Zürich «Süd»", "enabled": False, **fields})
    assert parse_measure(json.loads(measure.model_dump_json())) == measure


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (SLOW | {"speed_kmh": 5}, "speed_kmh: .* 10"),
        (SLOW | {"speed_kmh": NAN}, "speed_kmh"),
        (SLOW | {"segments": []}, "segments"),
        (SLOW | {"segments": "B"}, "segments"),
        (SLOW | {"sped": 40}, "sped"),
        (SLOW | {"name": " "}, "name"),
        ({"kind": "tunnel"}, "speed_limit"),
        (PROJECT | {"residents": 0}, "needs residents or jobs"),
        (PROJECT | {"x": 8.5, "y": 47.4}, "must be LV95"),
    ],
)
def test_a_faulty_measure_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        parse_measure({"name": "Mine", **fields})


def test_names_stay_distinct():
    slow = parse_measure(SLOW | {"name": "Slow"})
    measures = with_measure(with_measure((slow,), slow), slow)
    assert [measure.name for measure in measures] == ["Slow", "Slow (2)", "Slow (3)"]
    assert with_changed(measures, measures[1]) == measures


def test_the_api_compares_all_three_indicators():
    halved = {"kind": "tonnage", "name": "Half", "amount": 0.5, **ON_B}
    substances = ["petrol", "propane", "chlorine", "mineral_oil"]
    result = assess_measures(line(), [halved | {"substances": substances}])
    table = result.segments
    assert table["indicator"].tolist() == ["deaths"] * 3 + ["surface"] * 3 + ["ground"] * 3
    assert (table["ratio_before"] > 0).all()
    np.testing.assert_allclose(table["ratio_after"] / table["ratio_before"], [1, 0.5, 1] * 3)
    km = result.km_per_rating.groupby("indicator")[["km_before", "km_after"]].sum()
    np.testing.assert_allclose(km, 0.9)
    assert result.provenance.measures == ("Half",)


def test_road_rail_sites_follow_the_measures():
    example = example_study()
    sites = road_rail_result(example).sites
    linked = sites[sites["rated_segment"].notna() & (sites["dangerous_goods"] != "acceptable")]
    none = {"name": "None", "kind": "tonnage", "amount": 0, "substances": PERSONNEL_SUBSTANCES}
    measure = parse_measure(none | {"segments": linked["rated_segment"].tolist()})
    after = road_rail_result(replace(example, measures=(measure,))).sites.loc[linked.index]
    assert set(after["dangerous_goods"]) == {"acceptable"}


def without(columns):
    return line().astype(dict.fromkeys(columns, float)).assign(**dict.fromkeys(columns))


@pytest.mark.parametrize(
    ("measure", "lacks"),
    [
        ({"substances": ["petrol"], "change": "add", "amount": 1}, "tonnes"),
        ({"substances": ["petrol"], "change": "set", "amount": 0}, "tonnes"),
        ({"substances": ["petrol", "propane", "chlorine"], "amount": 0.5}, "tonnes"),
        ({"substances": ["petrol", "propane", "chlorine"], "change": "set", "amount": 0}, ""),
    ],
)
def test_only_setting_all_tonnes_makes_unknown_ones_known(measure, lacks):
    network = without(["petrol_t", "propane_t", "chlorine_t"])
    result = personnel_result(study_of(network, {"kind": "tonnage", "segments": ["B"], **measure}))
    assert result.segments.set_index("segment").loc["B", "lacks"] == lacks


def test_tonnes_added_to_unknown_ones_give_a_lower_bound():
    added = {"kind": "tonnage", "segments": ["B"], "substances": ["petrol"], "change": "add"}
    network = without(["petrol_t", "propane_t", "chlorine_t"])
    found = personnel_result(study_of(network, added | {"amount": 1e7})).segments.iloc[1]
    typed = personnel_result(study_of(network.assign(petrol_t=1e7))).segments.iloc[1]
    assert (found["ratio"], found["rating"]) == (typed["ratio"], typed["rating"])
    assert (found["segment"], found["lacks"]) == ("B", "tonnes")


def test_a_project_does_not_make_unknown_people_known():
    network = without(list(line().filter(regex="^(residents|jobs|extra_day|extra_night)_")))
    place = network.loc[0, ["x", "y"]].to_dict()
    result = personnel_result(study_of(network, {"kind": "building_project", "jobs": 1, **place}))
    assert set(result.segments["lacks"]) == {"people"}
    assert "acceptable" not in set(result.segments["rating"])


def test_networks_with_measures_share_no_cache_key_where_anything_differs():
    studies = [
        study_of(line(), PROJECT),
        study_of(line(residents_50=1), PROJECT),
        study_of(line(), PROJECT | {"residents": math.nextafter(800, 900)}),
        study_of(line(), PROJECT | {"name": "Another"}),
        study_of(line(), PROJECT, SLOW),
        study_of(line(), SLOW),
        study_of(line(), SLOW | {"segments": ["A"]}),
        study_of(line()),
    ]
    digests = {study.network_for(PERSONNEL_NETWORK).digest for study in studies}
    digests |= {study.network_for(NETWORK).digest for study in studies[:-1]}
    assert len(digests) == 2 * len(studies) - 1
