"""The deaths among some of the people. Deaths are a sum over people, so such parts add up."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.parameters.settings import Settings
from railrisk.personnel.scenarios import ExposedPeople, Scenarios
from railrisk.personnel.trees import Leaf
from railrisk.tables import Table
from railrisk.tables.schemas.network import PEOPLE_GROUPS, RING_RADII_M


def deaths_by_ring(
    network: Table,
    settings: Settings,
    leaves: Sequence[Leaf],
    rows: Ints,
    people: Mapping[str, float],
) -> Floats:
    """The deaths among `people`, given by group of columns, if all stood in one ring.

    Axes: row, ring and leaf.
    """
    rings = len(RING_RADII_M)
    ring = np.tile(RING_RADII_M, len(rows))
    alone = {
        f"{group}_{radius}": people.get(group, 0.0) * (ring == radius)
        for group in PEOPLE_GROUPS
        for radius in RING_RADII_M
    }
    frame = network.frame.iloc[rows.repeat(rings)].assign(passengers_per_train=0.0, **alone)
    scenarios = Scenarios(
        ExposedPeople(replace(network, frame=frame), settings), leaves, np.empty(0)
    )
    return scenarios.deaths(np.arange(len(frame))).reshape(len(rows), rings, len(leaves))
