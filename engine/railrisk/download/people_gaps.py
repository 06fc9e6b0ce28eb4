"""Where downloaded data leave people out: abroad, and at stations that did not arrive."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from railrisk.download.folder import DownloadedData
from railrisk.prepare.doubts import PLATFORM_COLUMNS
from railrisk.prepare.people.border import inland_m
from railrisk.prepare.result import GAP_CODES, PreparedNetwork, gaps
from railrisk.tables.marks import INCOMPLETE, with_mark
from railrisk.tables.schemas.network import RING_RADII_M

_REACH = "population_reach_m"


def with_people_gaps(
    prepared: PreparedNetwork, data: DownloadedData, own: Collection[str]
) -> PreparedNetwork:
    """Marks as incomplete the rings whose people the download does not cover.

    A missing set of people has left them empty.
    """
    network = prepared.network
    if "stations" in data.failed and "stations" not in own:
        network = with_mark(network, INCOMPLETE, PLATFORM_COLUMNS)
    if federal := [g for g in ("residents", "jobs") if g in data.files and g not in own]:
        inland = np.floor(inland_m(network[["x", "y"]].to_numpy()))
        network = network.assign(**{_REACH: np.minimum(network[_REACH], inland)})
        for radius in RING_RADII_M:
            names = [f"{group}_{radius}" for group in federal]
            network = with_mark(network, INCOMPLETE, names, inland < radius)
    messages = (*(m for m in prepared.messages if m.code not in GAP_CODES), *gaps(network))
    provenance = replace(prepared.provenance, messages=messages)
    return replace(prepared, network=network, provenance=provenance)
