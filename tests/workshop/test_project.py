"""Each answer is held against the plain rating of a network with that answer carried out."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from shapely.affinity import translate

from railrisk import assess_measures
from railrisk.analysis.project import assess_project, variants_of
from railrisk.analysis.project_limits import project_limits
from railrisk.study.measures import with_changed
from railrisk.study.opening import open_study
from railrisk.study.storage import study_bytes
from railrisk.tables.schemas.network import PERSONNEL_NETWORK
from tests.workshop.studies import line, study_of
from tests.workshop.test_outline import box

NAN = float("nan")
QUIET = {"residents_50": 0.0, "residents_250": 50.0, "passenger_trains_per_day": 10.0}
NETWORK = line(**QUIET)
SITE = box(350, 20, 450, 120)
PROJECT = {"kind": "building_project", "name": "Quarter", "area": SITE.wkt, "residents": 900}


def assessed(network=NETWORK, *others, parameters=None, **fields):
    study = study_of(network, *others, PROJECT | fields, parameters=parameters)
    return assess_project(study, study.measures[-1])


def people_rows(*measures, network=NETWORK, **options):
    return assess_measures(network, measures, **options).segments.query("indicator == 'deaths'")


def holds(*measures, **options):
    rows = people_rows(*measures, **options)
    return bool((rows["rating_after"] <= rows["rating_before"]).all())


def test_people_and_visitors_count_in_each_ring_by_their_share():
    people = {"residents": 100, "jobs": 200, "visitors_day": 300, "visitors_night": 400}
    study = study_of(NETWORK, PROJECT | people | {"area": box(0, 0, 100, 100).wkt})
    row = study.network_for(PERSONNEL_NETWORK).frame.iloc[0]
    inner = math.pi * 50**2 / 4 / 100**2
    groups = ["residents", "jobs", "extra_day", "extra_night"]
    assert [row[f"{g}_50"] for g in groups] == pytest.approx([n * inner for n in people.values()])
    assert row["residents_250"] == pytest.approx(50 + 100 * (1 - inner))
    assert "up to 10 % are indoors" in " ".join(study.network_for(PERSONNEL_NETWORK).notices)


def test_before_and_after_are_those_of_the_whole_network():
    far = line("ZZ", id=["z1", "z2"], y=1_210_000.0)
    network = pd.concat([NETWORK, far], ignore_index=True)
    found, expected = assessed(network), people_rows(PROJECT, network=network).head(3)
    for column in ("ratio_before", "ratio_after"):
        assert found.change.segments[column].tolist() == pytest.approx(expected[column].tolist())
    assert found.leading_segment == "B"
    assert found.distance_m == pytest.approx(20)
    assert found.verdict.text.startswith("The project worsens the rating")


@pytest.mark.parametrize(
    ("mix", "parameters"),
    [
        ({"residents": 1}, {}),
        ({"residents": 0, "visitors_night": 1}, {}),
        ({"residents": 0.5, "jobs": 0.3, "visitors_day": 0.2}, {"population_factor": 1.5}),
    ],
)
def test_at_the_most_people_the_rating_holds_and_with_one_more_it_changes(mix, parameters):
    def of(count):
        return {field: share * count for field, share in mix.items()}

    most = project_limits(assessed(parameters=parameters, **of(900))).most_people
    assert 1 < most < 1e6
    assert holds(PROJECT | of(most), parameters=parameters)
    assert not holds(PROJECT | of(most + 1), parameters=parameters)


def test_at_the_setback_the_rating_holds_and_a_step_nearer_it_does_not():
    setback = project_limits(assessed()).setback
    assert setback.distance_m == pytest.approx(20 + setback.move_m)
    assert holds(PROJECT | {"area": translate(SITE, 0, setback.move_m).wkt})
    assert not holds(PROJECT | {"area": translate(SITE, 0, setback.move_m - 5).wkt})


def test_the_mildest_measure_makes_up_for_it_and_a_milder_one_does_not():
    most = project_limits(assessed()).most_people
    project = PROJECT | {"residents": round(most * 1.6)}
    measure = project_limits(assessed(**project)).measure.model_dump()
    assert measure["kind"] == "speed_limit"
    assert holds(project, measure)
    assert not holds(project, measure | {"speed_kmh": measure["speed_kmh"] + 10})


def test_a_small_project_needs_nothing():
    found = assessed(line(**QUIET, chlorine_t=0.0, propane_t=100.0), residents=1)
    assert found.verdict.status == "acceptable_if"
    assert "holds only if the assumptions" in found.verdict.text
    assert "assumed inputs" in project_limits(found).condition
    assert {a.value for a in project_limits(found).answers[1:]} == {
        "Not needed to keep the ratings"
    }


@pytest.mark.parametrize(
    "gap",
    [
        {f"{name}_t": [1.0] * 8 + [NAN] for name in ("petrol", "propane", "chlorine")},
        {"residents_50": NAN, "residents_250": NAN},
        {"population_reach_m": 100.0},
        {"x": [2.6e6] * 8 + [NAN], "y": [1.2e6] * 8 + [NAN]},
        {"x": [2.6e6] * 6 + [NAN] * 3, "y": [1.2e6] * 6 + [NAN] * 3},
    ],
)
def test_beside_lacking_data_a_project_never_reads_as_tolerable(gap):
    few = {"petrol_t": 1.0, "propane_t": 1.0, "chlorine_t": 1.0}
    found = assessed(line(**(QUIET | few | gap)), residents=1)
    assert found.verdict.status == "no_data"
    assert found.verdict.text.startswith("The project cannot be judged")
    assert {answer.value for answer in project_limits(found).answers} == {"Not known"}


def test_beside_lacking_data_only_a_demand_gets_a_figure():
    network = line(**QUIET, tonnes_incomplete=[False] * 8 + [True])
    assert not any(a.detail for a in project_limits(assessed(network, residents=1)).answers)
    most = project_limits(assessed(network)).answers[0]
    assert (most.value, "a rating worsens above" in most.detail) == ("Not known", True)


def test_out_of_reach_and_beside_a_yard_nothing_is_assessed():
    assert assessed(area=box(0, 2600, 50, 2700).wkt) is None
    found = assessed(line(track_type="yard"))
    assert "not assessed" in found.verdict.text
    assert {answer.value for answer in project_limits(found).answers} == {"Not known"}
    beside = assessed(line(track_type=["open"] * 8 + ["yard"]))
    assert "A tunnel or yard lies within 500 m" in beside.verdict.text


def test_an_unacceptable_risk_leaves_no_room():
    found = assessed(line(residents_250=20_000.0))
    assert "adds to a risk that is unacceptable" in found.verdict.text
    assert project_limits(found).most_people == 0


def test_variants_are_alternatives_and_other_measures_count_on_both_sides():
    slow = {"kind": "speed_limit", "segments": ["B"], "speed_kmh": 40}
    first = PROJECT | {"variant_of": "Quarter"}
    study = study_of(NETWORK, slow, first, first | {"name": "Small", "residents": 100})
    study = replace(study, measures=with_changed(study.measures, study.measures[2]))
    assert [measure.enabled for measure in study.measures] == [True, False, True]
    assert len(variants_of(study, study.measures[1])) == 2
    found = assess_project(study, study.measures[1]).change.segments
    slow["name"] = "Slow"
    assert np.allclose(found["ratio_before"], people_rows(slow)["ratio_after"])
    assert np.allclose(found["ratio_after"], people_rows(slow, PROJECT)["ratio_after"])


def test_a_saved_study_keeps_outline_visitors_and_variant(tmp_path):
    study = study_of(NETWORK, PROJECT | {"visitors_day": 30, "variant_of": "Quarter"})
    (file := tmp_path / "study.railrisk").write_bytes(study_bytes(study))
    assert open_study(file).measures == study.measures


def test_kilometres_without_data_are_told_from_tunnels():
    network = line(track_type=["tunnel"] * 2 + ["open"] * 7)
    network.loc[6:, ["petrol_t", "propane_t", "chlorine_t"]] = NAN
    km = assess_measures(network).km_per_rating.set_index(["indicator", "rating"])
    assert km.loc[("deaths", "not_assessed")].to_dict() == pytest.approx(
        {"km_before": 0.5, "km_after": 0.5, "km_no_data_before": 0.3, "km_no_data_after": 0.3}
        | {"edition": 2023}
    )
