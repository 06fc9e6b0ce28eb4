"""Projects, measures, headroom and groups keep the doubts of the rating that they start from."""

import numpy as np
import pandas as pd
import pytest

from railrisk import assess_personnel, open_study
from railrisk.analysis.comparison import compare_measures
from railrisk.analysis.headroom import segment_headroom
from railrisk.analysis.project import assess_project
from railrisk.analysis.project_limits import project_limits
from railrisk.analysis.project_risk import local_risk
from railrisk.analysis.project_variants import variant_table
from railrisk.analysis.project_zone import ProjectZone
from railrisk.study.blanks import with_blanks_assumed_zero
from railrisk.tables.schemas.network import PEOPLE_COLUMNS

EAST, NORTH = 2_600_000, 1_200_000
NO_TONNES = dict.fromkeys(("petrol_t", "propane_t", "chlorine_t"), np.nan)


def given(count=10, step=100, **cells):
    """A straight line on which every input is given."""
    at = np.arange(count)
    return pd.DataFrame(
        {"id": [f"e{n}" for n in at], "segment": [f"s{n // 10}" for n in at], "line": "1"}
        | {"x": EAST + at * step, "y": NORTH, "length_m": step, "track_type": "open"}
        | {"switch_class": "none", "speed_kmh": 80, "hfo_factor": 1, "single_track": "no"}
        | {"petrol_t": 3e5, "propane_t": 3e4, "chlorine_t": 0, "un1017_share": 0, "access": "poor"}
        | {"passenger_trains_per_day": 0, "passengers_per_train": 120, "extra_indoor_share": 0.1}
        | dict.fromkeys(PEOPLE_COLUMNS, 0.0)
        | cells
    )


def with_project(network, east=450, residents=800, **fields):
    place = {"x": EAST + east, "y": NORTH + 30, "residents": residents}
    study = open_study(network).with_measure(
        {"kind": "building_project", "name": "P"} | place | fields
    )
    return study, assess_project(study, study.measures[-1])


def on_s0(network, kind, **fields):
    return open_study(network).with_measure(
        {"kind": kind, "name": "m", "segments": ["s0"]} | fields
    )


LONG_ROW = given(1, id=["long"], segment="long", x=EAST + 4000, length_m=6000)


@pytest.mark.parametrize(
    ("network", "east"),
    [
        (given(6, 1000).drop(columns="length_m"), 2500),
        (given(20, 300).drop(columns="length_m"), 2550),
        (pd.concat([given(), LONG_ROW], ignore_index=True), 1450),
    ],
)
def test_a_project_between_distant_centres_cannot_be_judged(network, east):
    study, found = with_project(network, east)
    assert found.status == "no_data" and "too far apart" in ProjectZone(study, found).location


def test_rows_of_100_m_need_no_length_beside_a_project():
    assert with_project(given().drop(columns="length_m"))[1].is_complete


def test_a_project_does_not_stand_in_for_all_columns_of_people():
    project = {"kind": "building_project", "name": "P", "x": EAST, "y": NORTH, "residents": 5}
    study = open_study(given(80).drop(columns=list(PEOPLE_COLUMNS))).with_measure(project)
    assert set(assess_personnel(study).segments["rating"]) == {"not_assessed"}


def test_blanks_that_mean_zero_still_do_beside_a_project():
    network = given(20, residents_50=60.0)
    network.loc[10:, list(PEOPLE_COLUMNS)] = np.nan
    study = with_blanks_assumed_zero(with_project(network, residents=5)[0])
    assert assess_project(study, study.measures[0]).status == "acceptable_if"


def test_a_worse_rating_in_the_future_stands_beside_todays():
    network = given(switch_class="many", petrol_t=4e4, propane_t=4e3)
    for percent, told in ((50, True), (1, False)):
        study, found = with_project(network, 500, notes={"future": {"tonnes_percent": percent}})
        assert found.status == "acceptable"
        assert ("future state" in local_risk(found, study.settings).sentence) == told


@pytest.mark.parametrize("assumed", ["switch_class", None])
def test_room_on_an_empty_plot_names_its_condition(assumed):
    study, found = with_project(given(assumed=assumed), residents=10)
    headroom = segment_headroom(study.without_measures(), "s0")
    assert headroom.row["ratio_high"] == 0
    assert ("only if" in headroom.sentences()[0]) == bool(assumed)
    assert bool(project_limits(found).condition) == bool(assumed)
    assert ("Open points" in variant_table(study, found.project).index) == bool(assumed)


def test_a_group_with_any_assumed_length_may_be_as_bad_as_its_worst_row():
    network = given(residents_50=[300] + [0] * 9, length_m=[100] + [None] * 9, switch_class="few")
    group = assess_personnel(network, group_by="line").groups.iloc[0]
    alone = assess_personnel(network.head(1)).segments.iloc[0]
    assert (
        group["ratio_high"] == pytest.approx(alone["ratio"]) and group["depends_on"] == "length_m"
    )


def test_a_capacity_at_worst_is_that_of_the_worst_row_where_lengths_are_assumed():
    network = given(residents_50=[300] + [0] * 9, **NO_TONNES)
    taken, alone = (
        segment_headroom(open_study(rows), "s0").row
        for rows in (network.drop(columns="length_m"), network.head(1))
    )
    assert taken["mix_t_acceptable_at_worst"] == pytest.approx(alone["mix_t_acceptable"])
    assert taken["mix_t_acceptable"] == pytest.approx(10 * alone["mix_t_acceptable"])


def test_a_comparison_of_measures_claims_no_more_than_the_data_show():
    gases = {"substances": ["petrol", "propane"]}
    lacking = given(residents_50=150, incomplete="residents_50", switch_class="many")
    change = compare_measures(on_s0(lacking, "tonnage", amount=3, **gases)).changes["deaths"]
    assert "leave open whether a rating changes" in change.sentence
    busy = given(residents_50=150, switch_class="many", petrol_t=3e6, propane_t=3e5)
    for assumed in ("speed_kmh|hfo_factor", None):
        study = on_s0(busy.assign(assumed=assumed), "tonnage", amount=0.3, **gases)
        change = compare_measures(study).changes["deaths"]
        assert "gets better" in change.sentence
        for sentence in (change.sentence, change.sentence_for("s0")):
            assert ("holds only if" in sentence) == bool(assumed)


@pytest.mark.parametrize(
    ("kind", "column", "value"),
    [
        ("fewer_switches", "switch_class", "none"),
        ("speed_limit", "speed_kmh", 80),
        ("detector", "hfo_factor", 1),
        ("better_access", "access", "good"),
    ],
)
def test_a_measure_settles_a_value_that_was_only_assumed(kind, column, value):
    network = given(residents_50=150, residents_500=9000, chlorine_t=5e3, **{column: value})
    result = assess_personnel(on_s0(network.assign(assumed=column), kind, **{column: value}))
    assert result.segments["ratio_high"][0] == assess_personnel(network).segments["ratio"][0]
    assert "measure_idle" not in {message.code for message in result.messages}
