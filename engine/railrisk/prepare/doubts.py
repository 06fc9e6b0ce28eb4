"""Which values of a preparation are assumed or too small, until they become cells of the network.

A doubt is a column of flags beside its value, so that it goes wherever the value goes.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from railrisk.prepare.traffic.coverage import TONNES
from railrisk.tables.marks import INCOMPLETE, MARKS, Mark, marked, with_mark
from railrisk.tables.schemas.network import (
    ENVIRONMENT_SUBSTANCES,
    PEOPLE_COLUMNS,
    PERSONNEL_SUBSTANCES,
)

TONNES_INCOMPLETE = "tonnes_incomplete"
PLATFORM_COLUMNS = [name for name in PEOPLE_COLUMNS if name.startswith("extra_")]
QUANTITIES = (*TONNES, "passenger_trains_per_day", *PEOPLE_COLUMNS)
_SUBSTANCES = (PERSONNEL_SUBSTANCES, ENVIRONMENT_SUBSTANCES)


def flag_of(mark: Mark, name: str) -> str:
    """The name of the flag that puts a mark on a column. A density has the flag of its ring."""
    return f"{mark}:{name.removesuffix('_per_km2')}"


def doubted(columns: pd.DataFrame, mark: Mark, name: str) -> "pd.Series[bool]":
    flag = flag_of(mark, name)
    return columns[flag].eq(True) if flag in columns else pd.Series(False, columns.index)


def with_doubt(
    columns: pd.DataFrame, mark: Mark, names: Iterable[str], rows: Any = True
) -> pd.DataFrame:
    chosen = np.broadcast_to(np.asarray(rows, dtype=bool), len(columns))
    if not chosen.any():
        return columns
    flags = {flag_of(mark, name): doubted(columns, mark, name) | chosen for name in names}
    return columns.assign(**flags)


def over(upper: pd.DataFrame, lower: pd.DataFrame) -> pd.DataFrame:
    """The upper values, and the lower ones where those are empty, each with its doubts."""
    both = {str(name): values for name, values in lower.items()}
    for name, values in upper.items():
        if not _parts(name):
            below = both.get(str(name))
            both[str(name)] = values if below is None else values.where(values.notna(), below)
    for mark, name in filter(None, map(_parts, [*lower, *upper])):
        kept = doubted(lower, mark, name) & upper.reindex(columns=[name])[name].isna()
        both[flag_of(mark, name)] = doubted(upper, mark, name) | kept
    return pd.DataFrame(both, lower.index)


def with_unknown_quantities(frame: pd.DataFrame) -> pd.DataFrame:
    """Adds empty cells for the quantities that no file gave.

    A column that is left out would pass for an assumed 0.
    """
    absent = [n for n in QUANTITIES if n not in frame and f"{n}_per_km2" not in frame]
    return frame.assign(**dict.fromkeys(absent, np.nan))


def as_cells(frame: pd.DataFrame) -> pd.DataFrame:
    """Turns the flags into the cells `assumed` and `incomplete`, and `tonnes_incomplete`."""
    flags = {str(flag): parts for flag in frame if (parts := _parts(flag))}
    cells = frame.drop(columns=list(flags))
    for mark, name in flags.values():
        rows = doubted(frame, mark, name)
        # An empty cell is in doubt already, but for platforms: away from a station it means none.
        if name not in PLATFORM_COLUMNS:
            rows &= frame.reindex(columns=[name, f"{name}_per_km2"]).notna().any(axis=1)
        cells = with_mark(cells, mark, [name], rows.to_numpy())
    # This flag holds for both screenings, so it is set only where neither has complete tonnes.
    groups = [[f"{name}_t" for name in group] for group in _SUBSTANCES]
    short = [np.any([marked(cells, INCOMPLETE, name) for name in names], 0) for names in groups]
    empty = [cells.reindex(columns=names).isna().all(axis=1).to_numpy() for names in groups]
    flag = np.any(short, axis=0) & np.logical_or(short, empty).all(axis=0)
    return cells.assign(**{TONNES_INCOMPLETE: flag}) if flag.any() else cells


def _parts(flag: object) -> tuple[Mark, str] | None:
    prefix, _, name = str(flag).partition(":")
    return next(((mark, name) for mark in MARKS if mark == prefix and name), None)
