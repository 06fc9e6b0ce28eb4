"""The population cells of a study."""

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.tables import RawTable, Table, check
from railrisk.tables.schemas.network import RING_RADII_M
from railrisk.tables.schemas.population_cells import CELL_GROUPS, POPULATION_CELLS

_NAME = "population cells"  # not for people
_COUNTED = [f"{group}_{radius}" for group in CELL_GROUPS for radius in RING_RADII_M]


def cell_table(frame: pd.DataFrame | None) -> Table | None:
    """The table for `Study.cells`, from the population cells of a prepared network."""
    return None if frame is None else check(RawTable.from_frame(frame, _NAME), POPULATION_CELLS)


def cells_carried_over(cells: Table | None, old: Table, new: Table) -> Table | None:
    """The population cells, if they still fit the new network.

    Cells were cut to the old network, so they say nothing of a sub-element at another place.

    They outlast an edit of some rings, but not a network whose people were counted anew.
    """

    def as_before(columns: list[str]) -> Bools:
        now, then = (t.frame.dropna(subset="x").reindex(columns=columns) for t in (new, old))
        keys = [pd.MultiIndex.from_frame(frame.fillna(0).round()) for frame in (now, then)]
        return keys[0].isin(keys[1])

    if cells is None or not as_before(["x", "y"]).all():
        return None
    same_people = as_before(["x", "y", *_COUNTED])
    return cells if 2 * same_people.sum() >= len(same_people) else None


def cells_around(cells: Table, points: Floats, reach_m: float) -> pd.DataFrame:
    """The cells that touch the box around these LV95 points, widened by `reach_m`."""
    centres = np.column_stack([cells.numbers("x"), cells.numbers("y")])
    margin = reach_m + cells.numbers("side_m")[:, None] / 2
    inside = (centres >= points.min(axis=0) - margin) & (centres <= points.max(axis=0) + margin)
    near: pd.DataFrame = cells.frame[inside.all(axis=1)]
    return near
