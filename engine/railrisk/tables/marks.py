"""The cells `assumed` and `incomplete`, in which a row names its own doubtful columns.

They travel with the row, so a lone CSV gives the same ranges as the study that it came from.
"""

from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools

Mark = Literal["assumed", "incomplete"]
ASSUMED: Mark = "assumed"
INCOMPLETE: Mark = "incomplete"
MARKS = (ASSUMED, INCOMPLETE)
# After a name in `assumed`: a measure has added to a quantity that was only assumed to be 0.
AT_LEAST = "+"


def names_in(cell: object) -> list[str]:
    """The column names in a cell that joins them by bars.

    >>> names_in("switch_class | speed_kmh"), names_in(float("nan"))
    (['switch_class', 'speed_kmh'], [])
    """
    parts = cell.split("|") if isinstance(cell, str) else []
    return [name for part in parts if (name := part.strip())]


def marked_columns(frame: pd.DataFrame, mark: Mark) -> dict[str, Bools]:
    """Each column that some row marks, with the rows that do."""
    if mark not in frame:
        return {}
    codes, cells = pd.factorize(frame[mark])
    named = [names_in(cell) for cell in cells]
    return {
        name: np.array([*(name in names for names in named), False])[codes]
        for name in dict.fromkeys(name for names in named for name in names)
    }


def marked(frame: pd.DataFrame, mark: Mark, column: str) -> Bools:
    """The rows that mark `column`."""
    return marked_columns(frame, mark).get(column, np.zeros(len(frame), dtype=np.bool_))


def in_doubt(frame: pd.DataFrame, column: str) -> Bools:
    """The rows that mark `column` in any way."""
    assumed = marked(frame, ASSUMED, column) | marked(frame, ASSUMED, column + AT_LEAST)
    return assumed | marked(frame, INCOMPLETE, column)


def with_mark(
    frame: pd.DataFrame, mark: Mark, columns: Iterable[str], rows: Bools | bool = True
) -> pd.DataFrame:
    """The frame with `columns` marked in `rows`.

    >>> frame = pd.DataFrame({"assumed": ["soil", None]})
    >>> with_mark(frame, ASSUMED, ["speed_kmh"])["assumed"].tolist()
    ['soil|speed_kmh', 'speed_kmh']
    """
    added = list(columns)
    return _rewritten(frame, mark, rows, lambda names: list(dict.fromkeys([*names, *added])))


def without_mark(
    frame: pd.DataFrame, mark: Mark, columns: Iterable[str], rows: Bools | bool = True
) -> pd.DataFrame:
    """The frame in which `rows` no longer mark `columns`."""
    if mark not in frame:
        return frame
    gone = set(columns)
    return _rewritten(frame, mark, rows, lambda names: [n for n in names if n not in gone])


def _rewritten(
    frame: pd.DataFrame, mark: Mark, rows: Bools | bool, change: Callable[[list[str]], list[str]]
) -> pd.DataFrame:
    chosen = np.broadcast_to(rows, len(frame))
    if not chosen.any():
        return frame
    before = frame[mark].astype("str") if mark in frame else pd.Series(None, frame.index, "str")
    codes, cells = pd.factorize(before)
    # An empty cell has the code -1, and so takes the last text.
    texts = ["|".join(change(names_in(cell))) or None for cell in [*cells, None]]
    after = pd.Series(pd.array(texts, dtype="str").take(codes % len(texts)), frame.index)
    return frame.assign(**{mark: after.where(chosen, before)})
