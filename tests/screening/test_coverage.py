"""Unknown is not zero."""

import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railrisk import assess_environment, assess_personnel, solve_headroom
from railrisk.study.opening import open_study
from railrisk.study.results.screening import screening_result
from tests.environment import places
from tests.personnel.networks import PEOPLE, TONNES, networks, one_place
from tests.support import CASES, WORKED_EXAMPLE, run_cli

CASE = CASES / "unknown-is-not-zero"
LIQUIDS = ["mineral_oil_t", "epichlorohydrin_t", "perchloroethylene_t"]
FLAT = [{"position": p, "slope_deg": 0, "ends_in_water": "no"} for p in ("centre", "left", "right")]


def told(table, prefix=""):
    return table[[prefix + name for name in ("rating", "coverage", "lacks")]].to_numpy().tolist()


def test_rows_without_people_or_tonnes_are_not_assessed(tmp_path):
    run = run_cli("personnel", CASE / "network.csv", "--out", tmp_path)
    for name in ("segments.csv", "subelements.csv"):
        table = pd.read_csv(tmp_path / name, keep_default_na=False)
        assert told(table) == [
            ["not_assessed", "none", "people|trains"],
            ["not_assessed", "none", "tonnes"],
            ["upper_transition", "complete", ""],
        ]
        assert table["ratio"].tolist() == pytest.approx([0, 0, 0.72], abs=0.005)
    record = json.loads((tmp_path / "run.json").read_text("utf-8"))
    warnings = [message for message in record["messages"] if message["level"] == "warning"]
    assert [message["code"] for message in warnings][-4:-1] == [
        "lacks_tonnes",
        "lacks_people",
        "lacks_trains",
    ]
    assert record["notices"] == [message["text"] for message in record["messages"]]
    assert run.stderr.splitlines()[-1] == f"Warning: {warnings[-1]['text']}"


def test_water_without_paths_or_wells_is_not_assessed():
    segments = assess_environment(CASE / "water.csv").segments
    for water, lacks in (("surface", "paths"), ("ground", "wells")):
        expected = [["not_assessed", "none", n] for n in (lacks, f"tonnes|{lacks}", lacks)]
        assert told(segments, f"{water}_") == expected


def test_a_bad_rating_on_partial_data_stands_and_has_no_headroom():
    network = pd.read_csv(CASE / "network.csv").assign(segment="S")
    result = assess_personnel(network)
    assert told(result.segments) == [["upper_transition", "partial", "tonnes|people|trains"]]
    assert "Data are lacking here (tonnes, people, passenger trains)" in result.explain("S").cause
    headroom = solve_headroom(network).segments
    assert told(headroom) == told(result.segments)
    assert headroom[["tonnes_factor", "more_petrol_t", "highest_speed_kmh"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("cells", "lacks"),
    [
        ({}, ""),
        ({"propane_t": None, "jobs_50": None}, "tonnes|jobs"),
        ({"petrol_t": None}, "tonnes"),
        ({"tonnes_incomplete": "yes"}, "tonnes"),
        ({"residents_50": None}, "people"),
        ({"residents_50": None, "residents_50_per_km2": 0}, ""),
        ({"passenger_trains_per_day": None, "chlorine_t": 1e6}, "trains"),
        ({"population_reach_m": 499, "chlorine_t": 1}, "people"),
        ({"population_reach_m": 2500, "chlorine_t": 1}, ""),
    ],
)
def test_zero_is_data_and_an_empty_cell_is_not(cells, lacks):
    rating, coverage = ("not_assessed", "none") if lacks else ("acceptable", "complete")
    inhabited = {"petrol_t": 1, "residents_50": 0 if "chlorine_t" in cells else 1000}
    assert told(assess_personnel(one_place(**inhabited | cells)).segments) == [
        [rating, coverage, lacks]
    ]


def test_tunnels_and_yards_lack_nothing_and_are_told_from_no_data():
    kinds = ["open", "tunnel", "yard", "yard", "open"]
    network = pd.concat([one_place(id=str(n), track_type=kind) for n, kind in enumerate(kinds)])
    network["segment"], network["petrol_t"] = list("AAABC"), [0, None, 1e12, None, None]
    result = assess_personnel(network.assign(residents_50=1000, propane_t=0, chlorine_t=0))
    people = result.indicators["deaths"]
    assert people.segments["status"].tolist() == ["acceptable", "outside", "no_data"]
    assert result.segments["lacks"].tolist() == ["", "", "tonnes"]
    assert result.segments["yard_m"].tolist() == [100, 100, 0]
    km = {status: km for status, km in people.km_per_status.items() if km}
    assert km == pytest.approx({"acceptable": 0.1, "no_data": 0.1, "outside": 0.3})
    assert result.km_per_rating["not_assessed"] == pytest.approx(0.4)
    assert "yards" in [message.code for message in result.messages]


@pytest.mark.parametrize(
    ("place", "way", "surface", "ground"),
    [
        ({}, FLAT, "", "wells"),
        ({"well_l_min": 0}, FLAT[:2], "paths", ""),
        ({"release_sides": "left"}, FLAT[:2], "", "wells"),
        ({"release_sides": "none", "drainage": "retention"}, None, "", ""),
        ({"release_sides": "none", "inflow_centre_share": 0}, None, "", "wells"),
        (dict.fromkeys(LIQUIDS, 0), None, "", ""),
        # Even wet gravel holds 1 l a metre under each m², so 1,000 m hold any spill.
        ({"water_table_m": 1000}, FLAT, "", ""),
    ],
)
def test_an_input_is_lacking_only_where_it_could_change_the_result(place, way, surface, ground):
    row = places.assess(place, way and places.paths(*way)).segments.iloc[0]
    assert (row["surface_lacks"], row["ground_lacks"]) == (surface, ground)


@pytest.mark.parametrize(("soil", "lacks"), [("clay", "terrain"), ("karst", "")])
def test_the_edge_of_the_terrain_matters_only_to_a_spill_that_gets_there(soil, lacks):
    # Karst takes 1 l/s on each m², which is the largest spill's 133 l/s within 6 m.
    cut = {"position": "right", "soil": soil, "ends_in_water": "no", "end": "edge"}
    result = places.assess(way=places.paths(*FLAT[:2], cut))
    assert result.segments["surface_lacks"].tolist() == [lacks]


def test_a_table_of_wells_without_rows_is_no_data():
    wells = pd.DataFrame(columns=["id", "x", "y", "rate_l_min"])
    assert places.assess(wells=wells).segments["ground_lacks"].tolist() == ["wells"]


def test_an_empty_cell_and_a_zero_are_not_mixed_up_in_the_cache():
    ratings = []
    for tonnes in ([0, None], [None, 0]):
        network = pd.concat([one_place(id="a"), one_place(id="b")])
        network = network.assign(petrol_t=tonnes, residents_50=1000)
        ratings.append(screening_result(open_study(network)).worst["rating"].tolist())
    assert ratings == [["acceptable", "not_assessed"], ["not_assessed", "acceptable"]]


def test_the_worst_of_three_is_acceptable_only_if_each_is():
    result = screening_result(open_study(pd.read_csv(CASE / "network.csv").assign(petrol_t=0)))
    assert set(result.indicators["ground"].segments["rating"]) == {"acceptable"}
    assert result.worst["status"].tolist() == ["no_data", "no_data", "upper_transition"]
    assert result.worst["at_least"].all()


def assert_nothing_became_acceptable(before, after, column):
    for table in ("segments", "subelements"):
        was, now = getattr(before, table)[column], getattr(after, table)[column]
        assert not ((was != "acceptable") & (now == "acceptable")).any()


@given(networks, st.data())
def test_emptying_tonnes_or_people_never_makes_a_place_acceptable(network, data):
    emptied = network.copy()
    for columns in (TONNES, PEOPLE):
        emptied.loc[sorted(data.draw(st.sets(st.sampled_from(list(network.index))))), columns] = (
            None
        )
    assert_nothing_became_acceptable(assess_personnel(network), assess_personnel(emptied), "rating")


@given(st.data(), st.sampled_from([2014, 2023]))
def test_removing_tonnes_paths_or_wells_never_makes_a_place_acceptable(data, edition):
    network, paths = (pd.read_csv(WORKED_EXAMPLE / f"{name}.csv") for name in ("network", "paths"))
    emptied = network.astype({"well_l_min": float})
    for columns in (LIQUIDS, ["well_l_min"]):
        emptied.loc[sorted(data.draw(st.sets(st.sampled_from(list(network.index))))), columns] = (
            None
        )
    path = paths["id"] + paths["position"]
    kept = paths[~path.isin(data.draw(st.sets(st.sampled_from(sorted(set(path))))))]
    before = assess_environment(network, paths, edition=edition)
    after = assess_environment(emptied, kept, edition=edition)
    for water in ("surface", "ground"):
        assert_nothing_became_acceptable(before, after, f"{water}_rating")
