"""Individual risk: the yearly chance of death of someone who never leaves one spot."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats, Ints
from railrisk.core.text import Text, plural, say
from railrisk.personnel.assessment import Consequences
from railrisk.tables import Table
from railrisk.tables.schemas.network import RING_RADII_M

REACH_M = RING_RADII_M[-1]
STEP_M = 10
# The middles of the steps, so that no spot lies just on the edge of a ring.
DISTANCES_M = np.arange(STEP_M / 2, REACH_M + STEP_M, STEP_M)
NORM_M = 100
_NEIGHBOURS_FOR_DIRECTION = 3


@dataclass(frozen=True, eq=False)
class IndividualRisk:
    """The individual risk along a cut at right angles to the line, through `subelement`'s centre.

    `table` has distance_m, outdoors and indoors, each for the side on which it is higher.
    `in_reach` counts the sub-elements that add to it. Where some of them lack tonnes, which
    `lacking_tonnes` counts, the risk is a lower bound.
    """

    subelement: str
    table: pd.DataFrame
    in_reach: int
    lacking_tonnes: int
    notices: tuple[Text, ...]


def individual_risk(
    network: Table, consequences: Consequences, releases: Floats, segment: str
) -> IndividualRisk | None:
    """The individual risk beside the segment's most dangerous sub-element.

    It is None if the segment lies wholly outside the method.

    risk = Σ sub-elements Σ scenarios frequency × length / 100 m × lethality of the spot's ring
    """
    own = consequences.segments.block_of(segment).rows
    if not len(own):
        return None
    points, notices = _points(network, consequences, own)
    own = own[~np.isnan(points[own, 0])]
    danger = risk_per_100_m(consequences, releases, own)[:, 0, 0]
    worst = own[np.isclose(danger, danger.max(), rtol=1e-9, atol=0)]
    origin = int(worst[len(worst) // 2])

    offset = points - points[origin]
    near = np.flatnonzero(np.hypot(*offset.T) <= DISTANCES_M[-1] + REACH_M)
    east, north = _direction(network, offset, near, own, origin)
    near = near[consequences.segments.assessed[near]]
    by_ring = risk_per_100_m(consequences, releases, near)
    by_ring *= (network.numbers("length_m")[near] / NORM_M)[:, None, None]
    by_ring = np.pad(by_ring, ((0, 0), (0, 1), (0, 0)))

    spots = np.multiply.outer(np.outer((1, -1), DISTANCES_M), (north, -east))
    ring = np.searchsorted(RING_RADII_M, np.linalg.norm(spots[:, :, None] - offset[near], axis=3))
    outdoors, indoors = by_ring[np.arange(len(near)), ring].sum(axis=2).max(axis=0).T
    in_reach = near[(ring < len(RING_RADII_M)).any(axis=(0, 1))]
    return IndividualRisk(
        str(network.frame["id"].iloc[origin]),
        pd.DataFrame({"distance_m": DISTANCES_M, "outdoors": outdoors, "indoors": indoors}),
        len(in_reach),
        int(consequences.may_carry_more[in_reach].sum()),
        notices,
    )


def risk_per_100_m(consequences: Consequences, releases: Floats, rows: Ints) -> Floats:
    """The individual risk from 100 m of track, by sub-element, ring, and outdoors or indoors."""
    scenarios = consequences.scenarios
    frequency = scenarios.frequency(scenarios.probability(rows), releases[rows])
    risk: Floats = frequency @ np.array([leaf.lethality for leaf in scenarios.leaves])
    return risk.reshape(len(rows), len(RING_RADII_M), 2)


def _points(
    network: Table, consequences: Consequences, own: Ints
) -> tuple[Floats, tuple[Text, ...]]:
    """Where each row lies; empty for those that cannot be counted."""
    frame = network.frame
    points = frame[["x", "y"]].to_numpy(dtype=np.float64, copy=True)
    if not np.isnan(points[own, 0]).all():
        unplaced = np.count_nonzero(np.isnan(points[:, 0]) & consequences.segments.assessed)
        notice = plural(
            "{count} sub-element has no coordinates and does not add to the risk.",
            "{count:,} sub-elements have no coordinates and do not add to the risk.",
            unplaced,
        )
        return points, (notice,) if unplaced else ()
    points[:] = np.nan
    line, km = frame["line"].iloc[own], network.numbers("km")
    if line.nunique(dropna=False) == 1 and line.notna().all() and not np.isnan(km[own]).any():
        rows = np.flatnonzero((frame["line"] == line.iloc[0]).to_numpy() & ~np.isnan(km))
        points[rows, 0], points[rows, 1] = km[rows] * 1000, 0.0
        notice = say(
            "The segment has no coordinates, so its line is taken as straight and laid out by "
            "kilometre. Other lines nearby do not add to the risk."
        )
        return points, (notice,)
    rows = np.flatnonzero(consequences.segments.of_row == consequences.segments.of_row[own[0]])
    length = network.numbers("length_m")[rows]
    points[rows, 0], points[rows, 1] = np.cumsum(length) - length / 2, 0.0
    notice = say(
        "The segment has neither coordinates nor line and kilometre, so it is taken as straight "
        "and alone. Its neighbours do not add to the risk, which is therefore underestimated."
    )
    return points, (notice,)


def _direction(network: Table, offset: Floats, near: Ints, own: Ints, origin: int) -> Floats:
    """The line's unit direction: from its bearing, or else from the nearest sub-elements."""
    bearing = np.radians(network.numbers("bearing_deg")[origin])
    if not np.isnan(bearing + network.numbers("x")[origin]):
        return np.array([np.sin(bearing), np.cos(bearing)])
    around = offset[own if len(own) > 1 else near]
    nearest = around[np.argsort(np.hypot(*around.T), kind="stable")[:_NEIGHBOURS_FOR_DIRECTION]]
    axis: Floats = np.linalg.svd(nearest - nearest.mean(axis=0))[2][0]
    return axis
