"""The zone, the sliding cell and the risk right beside a project, on a line that runs east."""

from dataclasses import replace

import pandas as pd
import pytest

from railrisk import InputError, assess_measures, assess_personnel
from railrisk.analysis.project import assess_project
from railrisk.analysis.project_limits import project_limits
from railrisk.analysis.project_risk import local_risk
from railrisk.analysis.project_zone import ProjectZone
from railrisk.study.cells import cell_table
from railrisk.study.measures import parse_measure
from tests.workshop.studies import line, study_of
from tests.workshop.test_outline import box
from tests.workshop.test_project import NETWORK, PROJECT, QUIET

NO_JOBS = {"jobs_50": 0.0, "jobs_250": 0.0}
# South of the line, opposite the project.
CELLS = pd.DataFrame({"x": [2_600_400.0], "y": 1_199_950.0, "side_m": 100, "residents": 300})


def zone_of(network=NETWORK, cells=None, parameters=None, **fields):
    study = study_of(network, PROJECT | fields, parameters=parameters)
    study = replace(study, cells=cell_table(cells))
    return ProjectZone(study, assess_project(study, study.measures[0]))


@pytest.mark.parametrize(("metres", "share"), [(100, 0.8), (50, 0.3), (10, 0), (200, 1)])
def test_the_share_of_a_plot_from_20_to_120_m(metres, share):
    zone = zone_of(parameters={"consultation_zone_m": metres})
    assert (zone.share, zone.people) == pytest.approx((share, 900 * share))


@pytest.mark.parametrize(
    ("reference", "said"),
    [(299, "even without"), (1000, "With the project, the ref"), (1021, "is not exceeded")],
)
def test_the_cell_holds_todays_people_and_the_projects(reference, said):
    zone = zone_of(line(**QUIET, **NO_JOBS), CELLS, notes={"reference_people": reference})
    assert (zone.cell.without, zone.cell.including) == pytest.approx((300, 300 + 720))
    assert said in zone.against_reference


@pytest.mark.parametrize(
    ("network", "cells"),
    [
        (line(**QUIET, **NO_JOBS), None),
        (line(**QUIET, jobs_50=float("nan"), jobs_250=0.0), CELLS),
        (line(**QUIET, jobs_50=80.0, jobs_250=0.0), CELLS),
    ],
)
def test_unknown_people_never_pass_a_reference_value(network, cells):
    assert "remains open" in zone_of(network, cells, notes={"reference_people": 5000}).relevance


def test_the_cell_slides_and_takes_200_m_of_a_longer_plot():
    assert zone_of(area=box(100, 20, 700, 70).wkt).cell.including == pytest.approx(900 / 3)
    assert zone_of(area=box(100, 120, 700, 170).wkt).cell is None


@pytest.mark.parametrize(
    ("listed", "said"),
    [("yes", "line is under"), ("no", "is not under"), (None, "do not say")],
)
def test_the_ordinance(listed, said):
    assert said in zone_of(line(under_ordinance=listed)).ordinance


def test_a_care_home_at_20_m_is_named_whatever_the_ratio():
    found = zone_of(line(**QUIET, switch_class="none"), residents=1, use="Care home").found
    assert not found.worsened.any()
    assert "sensitive use" in found.verdict.text
    assert project_limits(found).answers[1].value == "To be examined"
    with pytest.raises(InputError, match="care_home"):
        parse_measure(PROJECT | {"use": "castle"})


def test_stretch_and_peak_are_those_of_a_plain_rating():
    zone = zone_of(parameters={"project_stretch_m": 500})
    local = local_risk(zone.found, zone.study.settings)
    assert local.profile["along_m"].tolist() == pytest.approx([-200, -100, 0, 100, 200])
    table = local.table.set_index("extent")
    for extent, rows in {"stretch": NETWORK[2:7], "subelement": NETWORK[4:5]}.items():
        plain = assess_measures(rows.assign(segment="S"), [PROJECT]).segments.iloc[0]
        for side in ("ratio_before", "ratio_after"):
            assert table.loc[extent, side] == pytest.approx(plain[side])
    rise = 100 * (plain["ratio_after"] / plain["ratio_before"] - 1)
    assert table.loc["subelement", "rise_percent"] == pytest.approx(rise)


def test_the_future_grows_everything_but_the_project():
    future = {"tonnes_percent": 50, "trains_percent": 100, "population_percent": 20}
    zone = zone_of(notes={"future": future})
    row = local_risk(zone.found, zone.study.settings).table.iloc[3]
    grown = NETWORK.assign(passenger_trains_per_day=20.0, residents_250=60.0)
    grown[["petrol_t", "propane_t", "chlorine_t"]] *= 1.5
    assert (row["state"], row["extent"]) == ("future", "segment")
    assert row["ratio_before"] == pytest.approx(assess_personnel(grown).segments["ratio"][1])
    after = assess_measures(grown, [PROJECT]).segments["ratio_after"][1]
    assert row["ratio_after"] == pytest.approx(after)


def test_the_line_with_the_goods_is_shown_though_another_is_nearer():
    idle = line("ZZZZZZ", id=list("uvwxyz"), y=1_200_130.0, line="2", petrol_t=0, propane_t=0)
    network = pd.concat([line(**QUIET, line="1"), idle.assign(chlorine_t=0)], ignore_index=True)
    zone = zone_of(network)
    local = local_risk(zone.found, zone.study.settings)
    assert (local.segment, local.is_on_nearest_line) == ("B", False)
    assert zone.share == pytest.approx(1)
