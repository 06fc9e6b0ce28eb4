"""Every rating is a range, and the truth lies within it whichever cell is emptied."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from railrisk import InputError, assess_environment, assess_personnel
from railrisk.core.messages import assumption
from railrisk.core.text import say
from railrisk.dashboard.data.draft import Draft
from railrisk.files import Upload, export_bytes, load_table
from railrisk.screening.verdicts import range_sentences
from railrisk.study.example import example_study
from railrisk.study.measures import BuildingProject, SpeedLimit, Tonnage
from railrisk.study.opening import open_study
from railrisk.study.results.personnel import assess_once, personnel_result
from railrisk.study.storage import study_bytes
from railrisk.tables.schemas.network import NETWORK, PERSONNEL_NETWORK, RATINGS
from railrisk.tables.schemas.paths import PATHS
from railrisk.tables.schemas.wells import WELLS
from railrisk.tables.schemas.worst_ends import INPUTS, WITHOUT_RANGE
from tests.environment import places
from tests.personnel.networks import PEOPLE, TONNES
from tests.support import CASES, codes, run_cli

ROWS = 36
SCHEMAS = {"network": NETWORK, "paths": PATHS, "wells": WELLS}
DECLARED = {own.name for inputs in INPUTS.values() for own in inputs}
WITHOUT = {name for names in WITHOUT_RANGE.values() for name in names}
# The names under which `depends_on` tells a column of the paths.
TOLD_AS = {("paths", "soil"): "path_soil"}
# Emptying these moves a row to another place or segment, of which the truth says nothing.
PLACING = {"segment"}
PLAIN = {
    **{"id": "a", "track_type": "open", "switch_class": "few", "speed_kmh": 80, "hfo_factor": 1},
    **{"length_m": 100, "un1017_share": 0, "single_track": "no", "access": "poor"},
    **{"passengers_per_train": 120, "extra_indoor_share": 0.1, "passenger_trains_per_day": 0},
    **dict.fromkeys([*TONNES, *PEOPLE], 0.0),
}


def place(*changes, without=()):
    return pd.DataFrame([PLAIN | change for change in changes]).drop(columns=list(without))


def rated(*changes, without=()):
    return assess_personnel(place(*changes, without=without)).people


@cache
def complete_tables():
    """Spread over all ratings, so that any input can tip some place."""
    rng = np.random.default_rng(22)

    def amounts(most, count=ROWS):
        return (most * 10 ** rng.uniform(-3, 0, count) * (rng.random(count) < 0.8)).round(1)

    def one_of(*words, count=ROWS):
        return rng.choice(words, count)

    network = pd.DataFrame(
        {
            "id": [f"e{row}" for row in range(ROWS)],
            "segment": [f"s{row // 3}" for row in range(ROWS)],
            "x": 2_600_000.0 + 300 * np.arange(ROWS),
            "y": 1_200_000.0,
            "length_m": rng.uniform(10, 200, ROWS),
            "track_type": one_of("open", "open", "station"),
            "switch_class": one_of("none", "few", "many"),
            "speed_kmh": rng.uniform(10, 120, ROWS),
            "hfo_factor": one_of(0.8, 1.1, 1.8),
            "un1017_share": rng.random(ROWS),
            "single_track": one_of("yes", "no"),
            "access": one_of("poor", "medium", "good", "very_good"),
            "passenger_trains_per_day": amounts(2000),
            "passengers_per_train": rng.uniform(20, 450, ROWS),
            "extra_indoor_share": rng.random(ROWS),
            **{name: amounts(2e6) for name in TONNES},
            **{name: amounts(1500) for name in PEOPLE},
            **{f"{s}_t": amounts(1e5) for s in ("mineral_oil", "epichlorohydrin")},
            "perchloroethylene_t": amounts(1e3),
            "release_sides": one_of("both", "left", "right", "none"),
            "drainage": one_of("none", "none", "outfall", "retention", "infiltration"),
            "soil": one_of("karst", "gravel", "silt", "clay"),
            "water_table_m": amounts(30),
            **{f"{water}_m": amounts(2e4) for water in ("brook", "stream", "river")},
            "lake": one_of("yes", "no"),
        }
    )
    count = 6 * ROWS
    paths = pd.DataFrame(
        {
            "id": network["id"].repeat(6).to_numpy(),
            "position": np.tile(np.repeat(["centre", "left", "right"], 2), ROWS),
            "order": np.tile([1, 2], 3 * ROWS),
            "length_m": rng.uniform(1, 40, count),
            "slope_deg": one_of(0, 5, 20, 40, count=count),
            "soil": one_of("gravel", "silt", "clay", count=count),
            "crosses_track": one_of("yes", "no", count=count),
            "ends_in_water": np.where(np.arange(count) % 2, one_of("yes", "no", count=count), "no"),
            "direct_share": one_of(0, 0, 0, 0.3, 1, count=count) * (np.arange(count) % 2 == 0),
            **{f"{water}_m": amounts(2e4, count) for water in ("brook", "stream", "river")},
            "lake": one_of("yes", "no", count=count),
        }
    )
    wells = pd.DataFrame(
        {
            "id": [f"w{row}" for row in range(12)],
            "x": 2_600_000 + 900 * np.arange(12),
            "y": 1_200_000 + rng.uniform(-120, 120, 12),
            "rate_l_min": rng.uniform(300, 90_000, 12),
            "flow": one_of("to_well", "parallel", "to_rail", count=12),
            "above_rail_m": one_of(-5, 10, 40, count=12),
        }
    )
    return {"network": network, "paths": paths, "wells": wells}


def indicators(tables, edition):
    people = assess_personnel(tables["network"], edition=edition)
    return people.indicators | assess_environment(*tables.values(), edition=edition).indicators


@cache
def truth(edition):
    return indicators(complete_tables(), edition)


def assert_within_range(true, found, name):
    for indicator, own in found.items():
        for level in ("segments", "subelements"):
            real, told = getattr(true[indicator], level), getattr(own, level)
            assert (real["ratio"] <= told["ratio_high"] * (1 + 1e-8)).all(), (indicator, level)
            assert (told["ratio"] <= told["ratio_high"]).all()
            worse = own.criteria.rating_codes(real["ratio"]) > own.criteria.rating_codes(
                told["ratio"]
            )
            assert not (worse & (told["status"] == "acceptable")).any()
            assert all(name in cell.split("|") for cell in told["depends_on"][worse])
            assert (told["lacks"][told["rating"] == "not_assessed"] != "").all()


def test_every_column_declares_its_worst_end_or_that_it_needs_none():
    for schema in SCHEMAS.values():
        names = {column.instead_of or column.name for column in schema.columns}
        assert names - DECLARED - WITHOUT == set()
    assert all(own.source for inputs in INPUTS.values() for own in inputs)


@pytest.mark.parametrize("edition", [2014, 2023])
def test_on_complete_data_the_range_is_a_point(edition):
    for own in truth(edition).values():
        assert own.segments["ratio"].max() > 0
        for table in (own.segments, own.subelements):
            assert table["ratio_high"].equals(table["ratio"])
            assert table["rating_high"].equals(table["rating"])
            assert set(table["depends_on"]) == set(table["lacks"]) == {""}


def filled_columns():
    tables = complete_tables()
    return [
        (table, column.name)
        for table, schema in SCHEMAS.items()
        for column in schema.columns
        if column.name in tables[table] and column.name not in PLACING
    ]


def test_the_complete_tables_hold_every_input_that_is_a_column():
    columns = {column.name for schema in SCHEMAS.values() for column in schema.columns}
    # These have tests of their own, as a filled one replaces or weakens other inputs.
    apart = {"well_l_min", "terrain_cell_m", "beyond_river_from"}
    assert DECLARED & columns - {n for _, n in filled_columns()} == apart


@pytest.mark.parametrize(("table", "column"), filled_columns())
def test_the_truth_is_in_range_whatever_is_emptied(table, column):
    rng = np.random.default_rng([len(column), ord(column[-1]), ord(column[0])])
    edition, tables = int(rng.choice([2014, 2023])), dict(complete_tables())
    emptied = rng.random(len(tables[table])) < 0.5
    tables[table] = tables[table].assign(**{column: tables[table][column].mask(emptied)})
    try:
        found = indicators(tables, edition)
    except InputError as error:
        assert any(column in problem.column for problem in error.problems)
        return
    assert_within_range(truth(edition), found, TOLD_AS.get((table, column), column))


@pytest.mark.parametrize(
    ("column", "guess"),
    [("switch_class", "none"), ("track_type", "open"), ("soil", "silt"), ("speed_kmh", 30)],
)
@pytest.mark.parametrize("edition", [2014, 2023])
def test_the_truth_is_in_range_whatever_is_assumed(column, guess, edition):
    tables = dict(complete_tables())
    tables["network"] = tables["network"].assign(**{column: guess}, assumed=column)
    assert_within_range(truth(edition), indicators(tables, edition), column)


@pytest.mark.parametrize("seed", range(4))
def test_the_truth_is_in_range_with_many_cells_empty_at_once(seed):
    rng, tables = np.random.default_rng(seed), dict(complete_tables())
    for table, column in filled_columns():
        declared = next(c for c in SCHEMAS[table].columns if c.name == column)
        if column in DECLARED and not declared.required and column != "soil":
            emptied = rng.random(len(tables[table])) < 0.03
            tables[table] = tables[table].assign(**{column: tables[table][column].mask(emptied)})
    for name, own in indicators(tables, 2023).items():
        for level in ("segments", "subelements"):
            real, told = getattr(truth(2023)[name], level), getattr(own, level)
            assert (real["ratio"] <= told["ratio_high"] * (1 + 1e-8)).all()
            assert (real["rating"][told["status"] == "acceptable"] == "acceptable").all()
            assert ((told["depends_on"] != "") == (told["rating"] != told["rating_high"])).all()


TOWN = {"residents_250": 2000, "residents_500": 4000}


def test_one_empty_substance_is_unknown_and_tips_at_its_share_of_the_edge():
    per_tonne = rated(TOWN | {"chlorine_t": 1}).segments["ratio"].item()
    people = rated(TOWN | {"chlorine_t": None})
    row = people.row("a")
    assert row[["rating", "ratio", "lacks", "depends_on"]].tolist() == [
        *("not_assessed", 0, "tonnes", "chlorine_t")
    ]
    assert (row["rating_high"], row["ratio_high"]) == ("unacceptable", math.inf)
    (tipping,) = people.tipping_values("a")
    assert 0.9 * 0.01 / per_tonne < tipping.value <= 0.01 / per_tonne
    assert tipping.sentence == (
        f"Acceptable as long as the tonnes of chlorine stay under {tipping.value:,.0f} t a year."
    )


def test_an_unknown_that_is_harmless_at_its_worst_leaves_the_place_acceptable():
    # Only chlorine kills beyond 250 m.
    row = rated({"petrol_t": 1e5, "residents_2500": None}).row("a")
    assert row[["status", "lacks", "depends_on"]].tolist() == ["acceptable", "people", ""]


def test_assumed_switches_make_a_place_acceptable_if():
    # The rates of 2023 with none, few and many switches are as 1 : 10 : 20.
    per_tonne = rated(TOWN | {"propane_t": 1, "switch_class": "none"}).segments["ratio"].item()
    cells = TOWN | {"propane_t": 0.0007 / per_tonne, "switch_class": "none"}
    people = rated(cells | {"assumed": "switch_class"})
    row = people.row("a")
    assert row[["rating", "status", "rating_high", "depends_on", "coverage"]].tolist() == [
        *("acceptable", "acceptable_if", "lower_transition", "switch_class", "complete")
    ]
    assert row["ratio_high"] == pytest.approx(0.014)
    assert people.tipping_values("a")[0].value == "few"
    assert people.km_per_status["acceptable_if"] == people.km_per_rating["acceptable"] == 0.1
    assert "rests_on_assumptions" in codes(people, "warning")
    # An unknown that does no harm does not take that away.
    assert rated(cells | {"assumed": "switch_class", "jobs_2500": None}).row("a")["status"] == (
        "acceptable_if"
    )


def test_the_strongest_input_comes_first():
    # Switches can raise the ratio 20 times, and detectors 1.8 times. At 100 km/h, 1.25 times
    # as many tanks leak, and 1.6 times as many of those burst.
    cells = TOWN | {"propane_t": 2e5, "switch_class": "none", "assumed": "switch_class"}
    row = rated(cells, without=["speed_kmh", "hfo_factor"]).row("a")
    assert row["depends_on"] == "switch_class|speed_kmh|hfo_factor"


@pytest.mark.parametrize(
    ("cells", "without", "status"),
    [
        ({"chlorine_t": 1, "incomplete": "chlorine_t"}, [], "no_data"),
        ({"chlorine_t": 1, "tonnes_incomplete": "yes"}, [], "no_data"),
        ({"chlorine_t": 1, "population_reach_m": 2499}, [], "no_data"),
        ({"chlorine_t": 1, "assumed": "chlorine_t"}, [], "acceptable"),
        ({"chlorine_t": None, "assumed": "chlorine_t"}, [], "acceptable_if"),
        ({}, ["chlorine_t"], "acceptable_if"),
        ({"prepared_edition": 2023}, ["chlorine_t"], "no_data"),
        ({"propane_t": 10, "extra_day_50": None}, [], "acceptable_if"),
        ({"propane_t": 10, "extra_day_50": None, "track_type": "station"}, [], "no_data"),
    ],
)
def test_the_state_of_a_cell(cells, without, status):
    assert rated(TOWN | cells, without=without).row("a")["status"] == status


def test_a_tunnel_has_no_range():
    tunnel = rated({"chlorine_t": None}, {"id": "b", "track_type": "tunnel"}).row("b")
    assert math.isnan(tunnel["ratio_high"]) and tunnel["rating_high"] == "not_assessed"


def test_a_misspelt_mark_is_refused():
    with pytest.raises(InputError) as caught:
        rated({"incomplete": "clorine_t"})
    (problem,) = caught.value.problems
    assert (problem.row, problem.column) == (2, "incomplete")


def test_blanks_that_mean_zero_are_an_assumption(tmp_path):
    place(TOWN | {"chlorine_t": None}).to_csv(tmp_path / "line.csv", index=False)
    run_cli("personnel", tmp_path / "line.csv", "--blanks-are-zero", "--out", tmp_path / "out")
    (row,) = pd.read_csv(tmp_path / "out" / "segments.csv").to_dict("records")
    assert [row[n] for n in ("rating", "rating_high", "depends_on", "edition")] == [
        *("acceptable", "unacceptable", "chlorine_t", 2023)
    ]


@pytest.mark.parametrize(
    ("cells", "without", "measure", "status"),
    [
        ({"chlorine_t": None}, [], {"change": "add", "amount": 1}, "no_data"),
        ({"chlorine_t": None}, [], {"change": "set", "amount": 0}, "acceptable"),
        ({}, ["chlorine_t"], {"change": "add", "amount": 1}, "acceptable_if"),
    ],
)
def test_a_measure_on_tonnes_keeps_their_doubt_unless_it_sets_them(cells, without, measure, status):
    study = open_study(place(TOWN | cells, TOWN | cells | {"id": "b"}, without=without))
    own = Tonnage(name="T", segments=("a",), substances=("chlorine",), **measure)
    before = personnel_result(study).people.segments["status"]
    after = personnel_result(replace(study, measures=(own,))).people.segments["status"]
    assert after.tolist() == [status, before[1]]


def test_a_project_does_not_pass_for_the_residents_that_are_unknown():
    cells = {"propane_t": 100, "residents_50": None, "x": 2_600_000, "y": 1_200_000}
    project = BuildingProject(name="P", x=2_600_000, y=1_200_020, residents=5)
    study = replace(open_study(place(cells)), measures=(project,))
    assert personnel_result(study).people.row("a")["status"] == "no_data"


def test_sliders_and_local_measures_give_the_range_of_a_fresh_run():
    network = complete_tables()["network"].assign(assumed="switch_class|passengers_per_train")
    plain = open_study(network.assign(jobs_2500=network["jobs_2500"].mask(network.index % 4 == 0)))
    sliders = {"tonnes_factor.chlorine": 0.01, "passenger_trains_factor": 2, "speed_limit_kmh": 40}
    for study in (
        plain,
        *(replace(plain, settings=plain.settings.with_values({k: v})) for k, v in sliders.items()),
        replace(plain, measures=(SpeedLimit(name="Slow", segments=("s1",), speed_kmh=10),)),
    ):
        fresh = assess_once(study.network_for(PERSONNEL_NETWORK), study.settings)
        for level in ("segments", "subelements"):
            quick, slow = (getattr(r, level) for r in (personnel_result(study), fresh))
            pd.testing.assert_frame_equal(quick, slow, check_categorical=False, rtol=1e-9)


def test_a_group_has_the_range_of_its_rows_as_one_segment():
    network = complete_tables()["network"].assign(assumed="switch_class")
    network = network.assign(
        town=network.index // 6, petrol_t=network["petrol_t"].mask(network.index == 7)
    )
    groups = assess_personnel(network, group_by="town").groups
    expected = assess_personnel(network.assign(segment=network["town"])).segments
    np.testing.assert_allclose(groups["ratio_high"], expected["ratio_high"], rtol=1e-8)
    for name in ("rating", "rating_high", "depends_on"):
        assert groups[name].tolist() == expected[name].tolist()


def test_no_residents_at_all_is_not_acceptable():
    segments = assess_personnel(CASES / "no-residents" / "bad.csv").segments
    assert set(segments["rating"]) == {"not_assessed"}
    assert all("people" in cell for cell in segments["lacks"])


@pytest.mark.parametrize(
    ("wells", "column"), [("litres_per_second", "rate_l_min"), ("altitude", "above_rail_m")]
)
def test_wells_that_are_all_ruled_out_are_doubted(wells, column):
    case = CASES / "wells-implausible"
    result = assess_environment(case / "network.csv", wells=case / f"{wells}.csv")
    assert f"implausible_{column}" in codes(result, "warning")
    worst = result.indicators["ground"].segments.sort_values("ratio_high").iloc[-1]
    assert (worst["status"], worst["rating_high"]) == ("acceptable_if", RATINGS[-1])
    assert column in worst["depends_on"]


def ground(**well):
    wells = pd.DataFrame([{"id": "w", "x": 2_600_100, "y": 1_200_000, "rate_l_min": 600} | well])
    return places.assess(wells=load_table(wells, WELLS).given, edition=2018).indicators["ground"]


@pytest.mark.parametrize("well", [{"rate_l_min": None}, {"more_wells": "yes"}, {"x": 2_660_000}])
def test_wells_without_a_rate_cut_short_or_from_elsewhere_are_unknown(well):
    assert ground().row("s")["status"] == "acceptable"
    assert ground(**well).row("s")[["status", "lacks"]].tolist() == ["no_data", "wells"]


def test_a_well_matters_from_the_rate_at_which_damage_is_severe():
    # Until 2018, 2,500 l/min are index 0.3.
    assert ground(rate_l_min=None).tipping_values("s")[0].value == 2400


@pytest.mark.parametrize(
    ("cells", "status", "name"),
    [
        ({"direct_share": None}, "no_data", "direct_share"),
        ({"terrain_cell_m": 90}, "acceptable_if", "terrain_cell_m"),
        ({"end": "assumed_flat"}, "acceptable_if", "slope_deg"),
    ],
)
def test_a_path_is_no_surer_than_its_cells(cells, status, name):
    flat = {"slope_deg": 0, "ends_in_water": "no"} | cells
    way = places.paths(*(flat | {"position": p} for p in ("centre", "left", "right")))
    row = places.assess(way=way).indicators["surface"].row("s")
    assert row[["status", "depends_on"]].tolist() == [status, name]


def test_a_doubt_travels_through_excel_a_frame_and_a_study():
    network = complete_tables()["network"].assign(assumed="switch_class|speed_kmh")
    network["incomplete"] = np.where(network.index % 5 == 0, "residents_50", None)
    study = open_study(network.assign(chlorine_t=network["chlorine_t"].mask(network.index == 4)))
    expected = assess_personnel(study.network.given).segments
    assert expected["depends_on"].ne("").any()
    as_excel_saves = study.network.given.to_csv(sep=";", decimal=",", index=False).encode("cp1252")
    for source in (
        Upload("network.csv", as_excel_saves),
        Upload("network.xlsx", export_bytes(study.network.given, "xlsx")),
        Upload("study.railrisk", study_bytes(study)),
    ):
        pd.testing.assert_frame_equal(assess_personnel(source).segments, expected, rtol=1e-9)


def test_a_typed_cell_is_given():
    doubtful = {"assumed": "speed_kmh|switch_class", "incomplete": "chlorine_t"}
    table = open_study(place(doubtful, doubtful | {"id": "b"})).network
    typed = Draft.of("network", table).with_cells({(2, "speed_kmh"): 60, (2, "chlorine_t"): 5})
    # The share of UN 1017 was that of the chlorine which was known.
    marks = typed.table.given[["assumed", "incomplete"]].fillna("")
    assert marks.to_numpy().tolist() == [["switch_class|un1017_share", ""], list(doubtful.values())]


def test_what_an_earlier_study_filled_in_is_assumed():
    filled = assumption("filled", say("Filled.", column="switch_class", value="few"))
    study = open_study(place({}, {"id": "b", "switch_class": "none"}))
    told = replace(study, network=replace(study.network, reading_messages=(filled,)))
    opened = open_study(Upload("study.railrisk", study_bytes(told)))
    assert opened.network.given["assumed"].fillna("").tolist() == ["switch_class", ""]


def test_the_example_without_its_chlorine_is_not_acceptable():
    study = example_study()
    frame = study.network.given
    line = frame[frame["segment"] == "L01-S006"]
    assert assess_personnel(line).segments["rating"].item() == "lower_transition"
    assert (
        assess_personnel(line.assign(chlorine_t=None)).segments["rating"].item() == "not_assessed"
    )


def test_blanks_of_paths_and_liquids_can_mean_zero_too():
    flat = {"slope_deg": 0, "ends_in_water": "no", "direct_share": None}
    way = places.paths(*(flat | {"position": p} for p in ("centre", "left", "right")))
    result = assess_environment(places.network({"mineral_oil_t": None}), way, blanks_are_zero=True)
    assert result.indicators["surface"].row("s")[["status", "lacks"]].tolist() == [
        "acceptable_if",
        "",
    ]


def test_no_limit_on_an_assumed_input_is_offered_while_another_is_unknown():
    per_tonne = rated(TOWN | {"propane_t": 1, "switch_class": "none"}).segments["ratio"].item()
    cells = {"propane_t": 0.0007 / per_tonne, "switch_class": "none", "assumed": "switch_class"}
    told = " ".join(range_sentences(rated(TOWN | cells | {"chlorine_t": None}), "a"))
    assert "tonnes of chlorine stay under" in told and "few switches" not in told
