"""A project near the place where a preparation cut the line off cannot be judged."""

from dataclasses import replace

import pytest

from railrisk import prepare_network
from railrisk.analysis.project import assess_project
from railrisk.analysis.project_limits import project_limits
from railrisk.study.measures import parse_measure
from railrisk.study.opening import open_study
from railrisk.tables.schemas.network import PEOPLE_COLUMNS
from tests.support import CASES

FILL = dict.fromkeys([*PEOPLE_COLUMNS, "passenger_trains_per_day"], 0) | {"track_type": "open"}


def assessed(east_end, project_east, residents):
    box = (2_650_000, 1_239_000, east_end, 1_241_000)
    prepared = prepare_network(CASES / "project-beyond-box/lines.csv", bbox=box, fill=FILL)
    place = {"x": project_east, "y": 1_240_030, "residents": residents}
    project = parse_measure({"kind": "building_project", "name": "P"} | place)
    # From the table alone, as it would be passed on.
    return assess_project(replace(open_study(prepared.network), measures=(project,)), project)


def test_with_the_whole_line_the_project_worsens_a_rating():
    assert assessed(2_657_000, 2_652_600, 2000).status == "upper_transition"


@pytest.mark.parametrize("project_east", [2_652_600, 2_650_500])
def test_near_the_cut_it_cannot_be_judged(project_east):
    found = assessed(2_651_990, project_east, 1)
    assert "cannot be judged" in found.finding and "larger area" in found.verdict.text
    assert {answer.value for answer in project_limits(found).answers} == {"Not known"}


def test_far_from_the_cut_it_can():
    assert assessed(2_653_990, 2_650_500, 1).is_complete
