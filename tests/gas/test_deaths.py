"""The deaths at a place, against sums made point by point and by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from railrisk.gas.band import ACCURACY
from railrisk.gas.dose_response import lethality_by_concentration
from railrisk.gas.effects import Exposure
from railrisk.gas.field import Field
from railrisk.gas.scenario import Scenario
from railrisk.study.building_project import BuildingProject
from railrisk.study.cells import cell_table
from railrisk.study.model import Study
from railrisk.study.release import GasRelease
from railrisk.study.results.gas_deaths import expected_deaths
from railrisk.tables import RawTable, check
from railrisk.tables.schemas.network import NETWORK, RING_AREAS_KM2, RING_RADII_M
from tests.gas.validation_page import PAGE

X, Y = 2_600_000, 1_200_000
# Residents by day, outdoors and indoors: (5 × 30 % + 60 %) / 6 are there, a tenth of them outdoors.
BY_DAY = np.array([0.035, 0.315])
NOBODY = {f"residents_{ring}": 0 for ring in RING_RADII_M}
EVEN = {f"residents_{ring}": 5000 * km2 for ring, km2 in RING_AREAS_KM2.items()}


def study(columns, cells=None, **release):
    row = {"id": "A", "x": X, "y": Y, "track_type": "open", "switch_class": "none"} | columns
    network = check(RawTable.from_frame(pd.DataFrame([row]), "network"), NETWORK)
    if cells is not None:
        cells = pd.DataFrame(cells, columns=["x", "y", "side_m", "residents"])
        cells = cell_table(cells.assign(x=cells["x"] + X, y=cells["y"] + Y))
    return Study(network, cells=cells, release=GasRelease(**release))


def by_wind(deaths):
    return deaths.directions.set_index("wind_from_deg")["deaths"]


def point_by_point(preset, downwind, aside):
    """Deaths per resident by day, from the full cloud with no grid between."""
    scenario = Scenario.of(GasRelease(preset).values())
    exposure = Exposure.at(Field.of(scenario), scenario, downwind, aside)
    return BY_DAY @ [exposure.lethality(scenario.probit_set, i).mean() for i in (False, True)]


@pytest.mark.parametrize(
    ("preset", "east", "north"), [("large_leak", 150, 0), ("graniteville", 800, 150)]
)
def test_one_hectare_as_summed_point_by_point(preset, east, north):
    ring = next(r for r in RING_RADII_M if r > east)
    one = study(NOBODY | {f"residents_{ring}": 1000}, [(east, north, 100, 1000)], preset=preset)
    deaths = by_wind(expected_deaths(one, 0))
    dx, dy = (axis.ravel() for axis in np.meshgrid(*[np.arange(-47.5, 50, 5)] * 2))
    x, y = east + dx, north + dy
    assert deaths[270] == pytest.approx(1000 * point_by_point(preset, x, y), rel=0.02)
    # From 255°, the cloud drifts 15° north of east.
    cos, sin = np.cos(np.radians(15)), np.sin(np.radians(15))
    turned = point_by_point(preset, x * cos + y * sin, y * cos - x * sin)
    assert deaths[255] == pytest.approx(1000 * turned, rel=0.03)
    assert deaths[90] < 0.01 * deaths[270]


@pytest.mark.parametrize(
    "preset", ["small_leak", "large_leak", "spontaneous", "festus", "alberton"]
)
def test_cells_and_rings_agree_for_an_even_population(preset):
    steps = np.arange(-2550, 2600, 100)
    hectares = [(x + 13, y - 31, 100, 50) for x in steps for y in steps]
    # The cloud of a whole wagon leaves the rings.
    outer = [(5200 * x + 13, 5200 * y - 31) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]
    squares = [(x, y, 5200, 50 * 52**2) for x, y in outer]
    cells = expected_deaths(study(EVEN, hectares + squares, preset=preset), 0)
    rings = expected_deaths(study(EVEN, preset=preset), 0)
    assert rings.directions is None
    assert cells.mean - cells.beyond == pytest.approx(rings.mean, rel=0.03)
    assert by_wind(cells).to_numpy() == pytest.approx(cells.mean, rel=0.03)
    assert "gas_cells_differ" not in [message.code for message in cells.messages]


def test_the_official_figure_by_hand():
    people = NOBODY | {
        "residents_50": 100,
        "jobs_250": 600,
        "extra_day_50": 40,
        "extra_night_50": 7,
    }
    deaths = expected_deaths(study(people), 0)
    # Jobs by day: (5 × 80 % + 5 %) / 6. A tenth of those on platforms are indoors.
    present = [3.5 + 36, 31.5 + 4, 40.5, 364.5]
    assert deaths.official == pytest.approx(np.dot(present, [0.25, 0.06, 0.12, 0.024]))
    assert expected_deaths(study(people, changes=(("gas", "ammonia"),)), 0).branch is None


def test_unknown_people_are_not_zero_deaths():
    assert set(expected_deaths(study({}), 0).figures.values()) == {"unknown"}
    assert set(expected_deaths(study({}, []), 0).figures.values()) == {"unknown"}
    assert set(expected_deaths(study(NOBODY), 0).figures.values()) == {"under 1"}
    for short in ({"residents_2500": None}, {"population_reach_m": 600}):
        deaths = expected_deaths(study(EVEN | short, preset="spontaneous"), 0)
        assert all(text.startswith("at least") for text in deaths.figures.values())
        assert "gas_beyond_people" in [message.code for message in deaths.messages]


def test_a_cloud_stays_over_the_cells_only_along_the_line():
    one = study(NOBODY, [], preset="graniteville")
    eastwards = pd.concat([one.network.given] * 80).assign(
        id=[f"A{n}" for n in range(80)], x=X + 100 * np.arange(80)
    )
    line = check(RawTable.from_frame(eastwards.reset_index(drop=True), "network"), NETWORK)
    winds = expected_deaths(replace(one, network=line), 0).directions.set_index("wind_from_deg")
    assert winds["at_least"][[270, 0, 90, 180]].tolist() == [False, True, True, True]


def test_a_building_project_counts_where_it_stands():
    project = BuildingProject(name="School", x=X, y=Y + 200, residents=1000)
    deaths = by_wind(expected_deaths(replace(study(NOBODY, []), measures=(project,)), 0))
    assert deaths[180] == pytest.approx(1000 * point_by_point("large_leak", 200, 0), rel=0.05)
    assert deaths[0] < 0.01


def test_people_whom_the_cells_lack_are_spread_evenly():
    deaths = expected_deaths(study(EVEN, []), 0)
    assert by_wind(deaths).to_numpy() == pytest.approx(expected_deaths(study(EVEN), 0).mean)
    assert "gas_cells_differ" in [message.code for message in deaths.messages]


def test_half_die_at_the_concentration_that_withers_and_lees_publish():
    scenario = Scenario.of(GasRelease().values() | {"temperature_c": 25})
    curve = lethality_by_concentration(scenario, 30).query("probit == 'withers_lees_corrected'")
    half = np.interp(0.5, curve["lethality"], curve["concentration_ppm"])
    assert half == pytest.approx(250, rel=0.03)


def test_the_stated_accuracy_is_that_of_the_validation():
    page = PAGE.read_text("utf-8")
    blind = page.partition("table: blind scores")[2].partition("end table")[0]
    assert "| dense gas | {hits} of {points} |".format(**ACCURACY.values) in blind
    misses = page.partition("table: blind dense")[2].partition("end table")[0].split("**")[1::2]
    assert round(max(map(float, misses))) == ACCURACY.values["high"]
    assert round(1 / min(map(float, misses))) == ACCURACY.values["low"]
