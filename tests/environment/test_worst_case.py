"""An acceptable rating that rests on an assumed drainage or water table says so."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from railrisk.api.environment import assess_environment
from railrisk.files import load_table
from railrisk.study.measures import Retention
from railrisk.study.opening import open_study
from railrisk.study.results.environment import assess_once, environment_result
from railrisk.tables.schemas.paths import PATHS
from tests.environment.places import assess, network, paths

IF_OUTFALL, IF_SHALLOW = COLUMNS = ["surface_ratio_if_outfall", "ground_ratio_if_shallow"]
CODES = ["acceptable_by_assumed_drainage", "acceptable_by_assumed_water_table"]
OIL_ONLY = {"epichlorohydrin_t": 0, "perchloroethylene_t": 0}
SIDES = ("centre", "left", "right")
# At most 180 kg stay on land, and three metres of wet soil under that pool hold 1,125 kg.
ON_A_SHORE = OIL_ONLY | {f"inflow_{side}_share": 0.999 for side in SIDES}
ON_A_SHORE |= {"water_table_m": None, "well_l_min": 12_500}


def flat(frame):
    level = {"slope_deg": 0, "ends_in_water": "no"}
    return paths(*(level | {"id": id, "position": p} for id in frame["id"] for p in SIDES))


def told(result):
    return [message for message in result.messages if message.code in CODES]


def mixed_line():
    rng = np.random.default_rng(5)
    places = [
        {
            **(ON_A_SHORE if row < 48 else OIL_ONLY),
            "id": f"e{row}",
            "segment": f"s{row // 2}",
            "canton": f"c{row // 6}",
            "track_type": rng.choice(["open", "tunnel"], p=[0.9, 0.1]),
            "mineral_oil_t": rng.choice([np.nan, 50, 6e4, 6e5], p=[0.04, 0.3, 0.33, 0.33]),
            "drainage": rng.choice([None, "none", "retention"]),
            "soil": rng.choice(["clay", "gravel"], p=[0.9, 0.1]),
            "water_table_m": rng.choice([np.nan, 30]),
            "well_l_min": rng.choice([0, 12_500]),
        }
        for row in range(90)
    ]
    return network(*places)


def test_an_unknown_water_table_is_named_with_what_a_shallow_one_gives():
    # With no soil above it, the half of the releases beside the track shuts the wells, at index
    # 0.6, where the limit is 1e-7. On the track the bed keeps what is left.
    releases = 2.9e-10 * 621_000 / 60 / 2
    result = assess(ON_A_SHORE, edition=2018)
    for table in (result.segments, result.subelements):
        assert table.loc[0, ["ground_rating", "ground_ratio"]].tolist() == ["acceptable", 0]
        assert table.loc[0, IF_SHALLOW] == pytest.approx(releases / 1e-7)
    (message,) = told(result.indicators["ground"])
    assert message.level == "warning" and "s could be rated “Unacceptable”" in message.text
    assert result.segments.loc[0, "ground_depends_on"] == "water_table_m"
    assert not told(result.indicators["surface"])


def test_an_unknown_drainage_is_named_with_what_an_outfall_gives():
    way = flat(network())
    result = assess({"drainage": None}, way)
    expected = assess({"drainage": "outfall"}, way).segments.loc[0, "surface_ratio"]
    assert result.segments.loc[0, "surface_rating"] == "acceptable"
    assert result.segments.loc[0, IF_OUTFALL] == pytest.approx(expected) and expected > 0.01
    assert [message.code for message in told(result)] == CODES[:1]
    assert result.indicators["surface"].row("s")["status"] == "acceptable_if"


@pytest.mark.parametrize(
    ("place", "parameters"),
    [
        (ON_A_SHORE | {"water_table_m": 3}, {}),
        (ON_A_SHORE | {"well_l_min": 0}, {}),
        (ON_A_SHORE | {"drainage": None, "mineral_oil_t": 0}, {}),
        ({"drainage": None}, {"drainage_everywhere": "retention"}),
    ],
)
def test_nothing_is_said_where_it_is_given_or_makes_no_difference(place, parameters):
    result = assess(place, flat(network()), **parameters)
    assert not told(result) and result.segments[COLUMNS].isna().all(axis=None)


def test_an_assumed_water_table_does_not_make_the_wells_needless():
    without_wells = ON_A_SHORE | {"well_l_min": None}
    assumed, given = (assess(without_wells | {"water_table_m": m}).segments for m in (None, 3))
    assert assumed.loc[0, ["ground_rating", "ground_lacks"]].tolist() == ["not_assessed", "wells"]
    assert given.loc[0, ["ground_rating", "ground_lacks"]].tolist() == ["acceptable", ""]


@pytest.mark.parametrize("edition", [2014, 2023])
def test_no_filling_of_the_empty_cells_overturns_an_unmarked_acceptable_rating(edition):
    line, rng = mixed_line(), np.random.default_rng(1)
    result = assess_environment(line, flat(line), edition=edition)
    assert result.segments[COLUMNS].notna().any().all()
    for _ in range(6):
        drainage = rng.choice(["none", "outfall", "retention", "infiltration"], len(line))
        depth = rng.choice([0, 0.2, 1, 10], len(line))
        filled = line.fillna({"drainage": pd.Series(drainage), "water_table_m": pd.Series(depth)})
        other = assess_environment(filled, flat(line), edition=edition)
        for name in ("segments", "subelements"):
            before, after = getattr(result, name), getattr(other, name)
            for water, column in zip(("surface", "ground"), COLUMNS, strict=True):
                acceptable = before[f"{water}_rating"] == "acceptable"
                bound = before[column].fillna(0.01) * (1 + 1e-9)
                assert (after[f"{water}_ratio"] <= bound)[acceptable].all()


def test_a_group_equals_its_rows_relabelled():
    line = mixed_line()
    groups = assess_environment(line, flat(line), group_by="canton").groups
    expected = assess_environment(line.assign(segment=line["canton"]), flat(line)).segments
    assert expected[COLUMNS].notna().any().all()
    np.testing.assert_allclose(groups[COLUMNS], expected[COLUMNS], rtol=1e-8)


def test_sliders_and_local_measures_give_what_a_fresh_run_gives():
    line = mixed_line()
    plain = replace(open_study(line), paths=load_table(flat(line), PATHS))
    before = environment_result(plain).segments
    marked = before.loc[before[IF_OUTFALL].notna(), "segment"].iloc[0]
    sliders = {"water_table_shift_m": -3, "intervention_factor": 0, "tonnes_factor.mineral_oil": 2}
    for study in (
        *(replace(plain, settings=plain.settings.with_values({k: v})) for k, v in sliders.items()),
        replace(plain, measures=(Retention(name="Basin", segments=(marked,)),)),
    ):
        quick = environment_result(study).segments
        pd.testing.assert_frame_equal(quick, assess_once(study).segments, rtol=1e-12, atol=0)
    assert quick.set_index("segment")[IF_OUTFALL].isna()[marked]
