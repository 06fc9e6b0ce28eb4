"""Doubts that lie beside the cell that is marked: tunnels, shares, long rows and typed people."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from railrisk import assess_personnel, open_study
from railrisk.analysis.project import assess_project, project_named
from railrisk.analysis.project_zone import ProjectZone
from railrisk.dashboard.data.draft import Draft
from railrisk.study.cells import cell_table
from railrisk.tables.doubts import doubt_about
from railrisk.tables.schemas.network import NETWORK
from tests.periods.networks import EAST, NORTH, track

PART_OF_THE_CHLORINE = {"chlorine_t": 5, "un1017_share": 1, "incomplete": "chlorine_t"}


def with_project(network, **fields):
    place = {"x": EAST + 1550, "y": NORTH + 40, "residents": 1}
    return open_study(network).with_measure(
        {"kind": "building_project", "name": "P"} | place | fields
    )


def assessed(study):
    return assess_project(study, project_named(study, "P"))


def test_a_place_that_is_only_assumed_to_be_a_tunnel_is_assessed():
    network = track(2, track_type="tunnel", assumed=["track_type", None])
    assert assess_personnel(network).segments[["length_m", "tunnel_m"]].values.tolist() == [
        [100, 100]
    ]


def test_the_share_of_a_part_of_the_chlorine_stays_an_assumption_when_that_is_completed():
    study = open_study(track(1, **PART_OF_THE_CHLORINE))
    measure = {"kind": "tonnage", "name": "M", "segments": ["A-0"], "substances": ["chlorine"]}
    networks = (
        study.network,
        Draft.of("network", study.network).with_cells({(2, "chlorine_t"): "3000"}).table,
        study.with_measure(measure | {"change": "set", "amount": 3000}).network_for(NETWORK),
    )
    assert [doubt_about(own, "un1017_share").open.tolist() for own in networks] == [[True]] * 3


@pytest.mark.parametrize(("step", "judged"), [(100.0, True), (1000.0, False)])
def test_a_project_beside_long_sub_elements_cannot_be_judged(step, judged):
    nothing = {"petrol_t": 1.0, "propane_t": 0.0, "chlorine_t": 0.0}
    found = assessed(with_project(track(int(3000 / step), step, **nothing)))
    assert (found.is_complete, found.status == "acceptable") == (judged, judged)


@pytest.mark.parametrize(("typed", "known"), [(0, True), (200, False)])
def test_people_who_were_typed_into_a_ring_leave_the_reference_value_open(typed, known):
    x, y = np.meshgrid(EAST + np.arange(-950, 4000, 100), NORTH + np.arange(-950, 1000, 100))
    cells = pd.DataFrame({"x": x.ravel(), "y": y.ravel(), "side_m": 100, "residents": 10.0})
    # Ten people a hectare, in rings of 0.785 and 18.85 hectares.
    rings = {"residents_50": 7.85 + typed, "residents_250": 188.5, "jobs_50": 0, "jobs_250": 0}
    study = replace(with_project(track(30, **rings)), cells=cell_table(cells))
    assert ProjectZone(study, assessed(study)).cell.is_complete == known
