"""The deaths of a cloud are a lower bound beyond the people who are known."""

import pytest

from railrisk.study.results.gas_people import known_reach_m
from railrisk.tables.schemas.network import RING_RADII_M
from tests.gas.test_deaths import EVEN, study


@pytest.mark.parametrize(
    ("change", "reach_m"),
    [
        ({}, 2500),
        ({"residents_250": None}, 50),
        ({"incomplete": "jobs_500"}, 250),
        ({"incomplete": "residents_2500", "population_reach_m": 1800}, 1800),
    ],
)
def test_the_people_are_known_only_up_to_the_first_ring_with_a_gap(change, reach_m):
    jobs = {f"jobs_{ring}": 10 for ring in RING_RADII_M}
    assert known_reach_m(study(EVEN | jobs | change)).tolist() == [reach_m]
