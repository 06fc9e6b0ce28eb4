import math

import numpy as np
import pandas as pd
import pytest

from railrisk.analysis.uncertainty import segment_individual_risk
from railrisk.api.personnel import assess_personnel
from tests.workshop.studies import line, study_of

LONG = "A" * 40 + "B" * 3 + "C" * 40


def risk_at(network, distance_m, segment="B", place="outdoors"):
    table = segment_individual_risk(study_of(network), segment).table
    return table.set_index("distance_m").loc[distance_m, place]


def risk_of_one_subelement(ring, indoors):
    """The deaths to expect among one person, who is there by day and by night."""
    person = {f"extra_{period}_{ring}": 1 for period in ("day", "night")}
    alone = line("A", residents_50=0, residents_250=0, passenger_trains_per_day=0, **person)
    result = assess_personnel(alone.assign(extra_indoor_share=float(indoors)))
    return result.segments["expected_deaths"].iloc[0]


@pytest.mark.parametrize("place", ["outdoors", "indoors"])
@pytest.mark.parametrize("distance_m", [5, 45, 55, 245, 255, 495, 1505, 2495, 2505])
def test_a_straight_line_sums_the_subelements_of_each_ring(distance_m, place):
    def within(radius):
        return (
            2 * math.floor(math.sqrt(radius**2 - distance_m**2) / 100) + 1
            if radius > distance_m
            else 0
        )

    rings = {50: 0, 250: 50, 500: 250, 2500: 500}
    expected = sum(
        (within(outer) - within(inner)) * risk_of_one_subelement(outer, place == "indoors")
        for outer, inner in rings.items()
    )
    assert risk_at(line(LONG), distance_m, place=place) == pytest.approx(expected, rel=1e-9, abs=0)


def test_it_counts_length_and_not_tunnels_or_residents():
    usual = risk_at(line("B"), 5)
    assert risk_at(line("B", length_m=40), 5) == pytest.approx(0.4 * usual, rel=1e-9, abs=0)
    assert risk_at(line("B", residents_50=5000), 5) == pytest.approx(usual, rel=1e-9, abs=0)
    between_tunnels = line("ABC", track_type=["tunnel", "open", "tunnel"])
    assert risk_at(between_tunnels, 5) == pytest.approx(usual, rel=1e-9, abs=0)
    assert segment_individual_risk(study_of(between_tunnels), "A") is None


@pytest.mark.parametrize("side", [1, -1])
def test_another_line_adds_to_it_on_either_side(side):
    other = line("Z" * len(LONG), y=1_200_000 + side * 1000).assign(id=lambda t: "z" + t["id"])
    both = pd.concat([line(LONG), other])
    expected = risk_at(line(LONG), 995) + risk_at(line(LONG), 5)
    assert risk_at(both, 995) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("bearing", [None, 30])
def test_the_direction_of_the_line_does_not_matter(bearing):
    along = 100 * np.arange(len(LONG))
    turned = line(LONG, x=2.6e6 + along / 2, y=1.2e6 + along * math.sqrt(0.75), bearing_deg=bearing)
    assert risk_at(turned, 205) == pytest.approx(risk_at(line(LONG), 205), rel=1e-9, abs=0)


def test_without_coordinates_the_line_is_laid_out_straight_and_says_so():
    by_km = line(LONG, x=None, y=None, line="1", km=np.arange(len(LONG)) / 10)
    assert risk_at(by_km, 205) == pytest.approx(risk_at(line(LONG), 205), rel=1e-9, abs=0)
    assert "laid out by kilometre" in segment_individual_risk(study_of(by_km), "B").notices[0]
    bare = line(LONG, x=None, y=None)
    assert risk_at(bare, 205) == pytest.approx(risk_at(line("BBB"), 205), rel=1e-9, abs=0)
    assert "underestimated" in segment_individual_risk(study_of(bare), "B").notices[0]
