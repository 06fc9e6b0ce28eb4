"""Figures against the worked example, a separate loop and closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from railrisk import InputError, assess_personnel
from railrisk.personnel.explanation import _share
from railrisk.study.example import example_frame
from railrisk.study.opening import open_study
from railrisk.study.results.personnel import personnel_result
from tests.personnel.networks import networks, one_place, worked_example
from tests.reference.personnel import rate_network
from tests.support import WORKED_EXAMPLE

FIGURES = [
    "ratio",
    "ratio_petrol",
    "ratio_propane",
    "ratio_chlorine",
    "expected_deaths",
    "max_deaths",
]


@pytest.mark.parametrize("edition", [2014, 2018, 2023])
def test_worked_example_to_1e_6(edition):
    expected = pd.read_csv(WORKED_EXAMPLE / "expected.csv").query(f"edition == {edition}")
    segments = assess_personnel(WORKED_EXAMPLE / "network.csv", edition=edition).segments
    assert segments["segment"].tolist() == expected["segment"].tolist()
    np.testing.assert_allclose(segments[FIGURES], expected[FIGURES], rtol=1e-6)


def assert_agrees_with_the_loop(network):
    subelements, segments = rate_network(network.to_dict("records"))
    result = assess_personnel(network)
    assert result.subelements.set_index("id")["ratio"].dropna().to_dict() == pytest.approx(
        subelements, rel=1e-9, abs=0
    )
    figures = result.segments.set_index("segment")[FIGURES].dropna().to_dict("index")
    assert figures == {name: pytest.approx(row, rel=1e-9, abs=0) for name, row in segments.items()}


@given(networks)
def test_any_network_agrees_with_the_plain_loop(network):
    assert_agrees_with_the_loop(network)


def test_a_network_of_several_blocks_agrees_with_the_plain_loop():
    assert_agrees_with_the_loop(example_frame("network").iloc[1000:2300])


def test_one_wagon_of_petrol_beside_a_crowd_in_closed_form():
    # Only the larger spontaneous fire by day kills 10 or more: 0.12 × 100 people outdoors.
    crowd = one_place(petrol_t=62.1, extra_day_50=100, extra_indoor_share=0)
    frequency = 3.2e-10 * 0.2 * 0.5 * 0.7 * 0.66
    result = assess_personnel(crowd)
    assert result.segments["ratio"].item() == pytest.approx(frequency / (1e-5 * (10 / 12) ** 2))
    why = result.explain("a")
    assert (why.point.damage, why.point.frequency / frequency) == pytest.approx((12, 1))
    assert why.victims == pytest.approx(
        {"residents": 0, "workers": 0, "platforms": 12, "passengers": 0}
    )
    assert why.causes["scenarios"].tolist() == ["B-21, B-29"]


@pytest.mark.parametrize(("deaths", "counts"), [(10 - 1e-10, True), (10 - 1e-7, False)])
def test_the_threshold_has_a_tolerance_of_1e_9(deaths, counts):
    crowd = one_place(petrol_t=1e6, extra_day_50=deaths / 0.12, extra_indoor_share=0)
    assert (assess_personnel(crowd).segments["ratio"].item() > 0) == counts


@pytest.mark.parametrize(("speed", "factor"), [(3, 0.13), (64.9, 0.75), (65, 0.88), (160, 1.25)])
def test_speed_goes_to_the_nearest_class_and_is_held_with_a_notice(speed, factor):
    result = assess_personnel(one_place(petrol_t=1, speed_kmh=speed))
    assert result.explain("a").factors("a")["speed_factor"][0] == factor
    assert any("nearest end" in notice for notice in result.notices) == (speed in (3, 160))


def test_alpha_of_2014_is_p_formula():
    chlorine = one_place(chlorine_t=53, residents_250=5000)
    none, some = (
        assess_personnel(chlorine, edition=2014, parameters={"improved_wagon_share": alpha})
        .segments["ratio"]
        .item()
        for alpha in (0, 0.6)
    )
    assert some / none == pytest.approx(0.2 * 0.6 + 1 - 0.6)


def test_a_segment_in_tunnels_is_not_assessed():
    result = assess_personnel(one_place(track_type="tunnel", petrol_t=1e6, residents_50=1e4))
    assert result.segments["rating"].item() == result.subelements["rating"].item() == "not_assessed"
    assert result.segments[FIGURES].isna().all(axis=None)
    assert result.segments["length_m"].item() == 0
    assert result.km_per_rating["not_assessed"] == 0.1
    assert result.curves().empty and result.scenarios().empty
    assert "tunnels" in result.explain("a").cause


def test_a_density_counts_for_the_area_of_its_ring():
    persons = one_place(propane_t=1e5, residents_250=5000 * np.pi * (0.25**2 - 0.05**2))
    density = one_place(propane_t=1e5, residents_250_per_km2=5000)
    np.testing.assert_allclose(*(assess_personnel(n).segments[FIGURES] for n in (persons, density)))


@pytest.mark.parametrize(
    ("parameter", "value", "edit"),
    [
        ("tonnes_factor.propane", 3, lambda n: {"propane_t": n["propane_t"] * 3}),
        ("tonnes_factor.chlorine", 0, lambda n: {"chlorine_t": 0}),
        ("speed_limit_kmh", 30, lambda n: {"speed_kmh": n["speed_kmh"].clip(upper=30)}),
        ("population_factor", 2, lambda n: dict(n.filter(regex="^(residents|jobs)_") * 2)),
        ("passenger_trains_factor", 2, lambda n: dict(n.filter(like="trains_per_day") * 2)),
        ("occupancy_factor", 2, lambda n: dict(n.filter(like="passengers_per") * 2)),
        ("un1017_share", 0.5, lambda n: {"un1017_share": 0.5}),
    ],
)
def test_a_slider_equals_editing_the_table(parameter, value, edit):
    network = worked_example()
    study = open_study(network)
    personnel_result(study)  # so that the slider meets a warm cache
    slid = personnel_result(replace(study, settings=study.settings.with_values({parameter: value})))
    edited = assess_personnel(network.assign(**edit(network)))
    np.testing.assert_allclose(slid.segments[FIGURES], edited.segments[FIGURES], rtol=1e-12)
    assert slid.provenance.remark == "what-if values"


def test_edited_criteria_lines_move_the_ratio_and_mark_the_result():
    plain = assess_personnel(worked_example())
    strict = assess_personnel(worked_example(), parameters={"deaths_limit_frequency": 1e-7})
    np.testing.assert_allclose(strict.segments["ratio"], plain.segments["ratio"] * 100)
    assert strict.segments["rating"][3] == "upper_transition"
    assert strict.provenance.remark == "departs from the official method"


def test_the_explanation_multiplies_out_to_the_scenarios():
    why = assess_personnel(worked_example()).explain("S000004")
    factors, tree = why.factors("E0000013"), why.tree("E0000013")
    releases = factors.groupby(factors["stream"].str.split(",").str[0].str.lower())[
        "releases"
    ].sum()
    chances = tree["steps"].map(lambda steps: np.prod([chance for _, chance in steps]))
    product = tree["substance"].map(releases) * chances * tree["domino_factor"]
    np.testing.assert_allclose(product, tree["frequency"], rtol=1e-12)


def test_another_editions_switch_classes_give_a_notice():
    counted = assess_personnel(one_place(switch_class=">4", petrol_t=1e6, residents_50=900))
    named = assess_personnel(one_place(switch_class="many", petrol_t=1e6, residents_50=900))
    assert counted.segments["ratio"].item() == named.segments["ratio"].item() > 0
    assert any("another edition" in notice for notice in counted.notices)
    own = assess_personnel(one_place(switch_class=">4"), edition=2014)
    assert not any("another edition" in notice for notice in own.notices)


def test_an_unknown_segment_is_refused():
    with pytest.raises(InputError, match="no segment 'Z'"):
        assess_personnel(worked_example()).curves("Z")


def test_the_cause_is_told_in_whole_sentences():
    why = assess_personnel(
        one_place(petrol_t=62.1, extra_day_50=100, extra_indoor_share=0)
    ).explain("a")
    assert why.cause == (
        "Petrol accounts for all of this risk. Governing scenario: a tank bursts and a larger pool "
        "burns. Platform users and visitors are the largest group of victims."
    )
    assert why.accident_labels == why.causes["accident"].tolist()


def test_the_cause_gives_the_share_of_the_leading_substance():
    # Petrol does not reach beyond 50 m (P 2.5.1).
    crowd = one_place(petrol_t=1e6, propane_t=1e3, extra_day_250=1e4)
    assert assess_personnel(crowd).explain("a").cause.startswith("Propane accounts for all of")
    assert _share("chlorine", 0.624) == "Chlorine accounts for 62 % of this risk."
    assert _share("petrol", 0.997) == "Petrol accounts for nearly all of this risk."
