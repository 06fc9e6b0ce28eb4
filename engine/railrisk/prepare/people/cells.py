"""The population cells that a study keeps: those within the rings of its lines."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from railrisk.core.arrays import Floats
from railrisk.prepare.people.rings import Patches
from railrisk.tables.schemas.network import RING_RADII_M

# Finer data are summed into squares, so that a study stays small: within the three inner rings,
# and beyond them. Both sides are multiples of the 10 m grid.
NEAR_SIDE_M, FAR_SIDE_M = 20.0, 100.0
_PLACE = ["x", "y", "side_m"]


def cells_near(centres: Floats, people: Mapping[str, Patches]) -> pd.DataFrame | None:
    """A table of `POPULATION_CELLS` with a column for each group given; None without any."""
    if not people:
        return None
    lines = KDTree(centres)
    parts = [_squares(lines, patches, group) for group, patches in people.items()]
    return pd.concat(parts).groupby(_PLACE, as_index=False).sum()


def _squares(lines: KDTree, patches: Patches, group: str) -> pd.DataFrame:
    """The people near the lines as squares. A rectangle becomes the square of the same area."""
    side = np.sqrt(patches.size.prod(axis=1)).round(1)
    reach = RING_RADII_M[-1] + np.hypot(*patches.size.T) / 2
    distance, _ = lines.query(patches.xy, distance_upper_bound=reach.max(initial=0.0) + 1)
    least_side = np.where(distance <= RING_RADII_M[-2] + FAR_SIDE_M, NEAR_SIDE_M, FAR_SIDE_M)
    step = least_side[:, None]
    xy = np.where(side[:, None] < step, (patches.xy // step + 0.5) * step, patches.xy).round(1)
    table = pd.DataFrame(
        {"x": xy[:, 0], "y": xy[:, 1], "side_m": np.maximum(side, least_side)}
    ).assign(**{group: patches.people})
    kept: pd.DataFrame = table[(distance <= reach) & (patches.people > 0)]
    return kept
