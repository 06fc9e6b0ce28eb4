"""Finds the table in a sheet: below its titles, between its empty rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from railrisk.core.messages import Message, assumption
from railrisk.core.text import plural, say
from railrisk.tables import Schema
from railrisk.tables.headers import UNNAMED, recognise

HEADER_SEARCH_ROWS = 60
_NUMBER = re.compile(r"[-+]?[\d.,'’ ]+")


@dataclass
class FoundTable:
    """What a reader found. The frame's index is the row number in the file."""

    frame: pd.DataFrame
    messages: list[Message] = field(default_factory=list)
    point_is_decimal: bool = True
    # The columns of geometry that the reader has already brought into LV95.
    in_lv95: Sequence[str] = ()


def text_columns(frame: pd.DataFrame) -> dict[str, "pd.Series[str]"]:
    return {str(name): c for name, c in frame.items() if isinstance(c.dtype, pd.StringDtype)}


def known_headers(row: Sequence[str], schema: Schema | None) -> int:
    if schema is None:
        return 0
    words = (cell for cell in row if cell and not cell[0].isdigit())
    return len({column.name for cell in words if (column := recognise(cell, schema))})


def find_header(rows: Sequence[Sequence[str]], schema: Schema | None) -> int:
    """The position of the header among a sheet's first rows, of which one is not empty."""
    known = [known_headers(row, schema) for row in rows]
    if max(known) >= 2:
        # The first that comes close: a second header row, in another language, is no title.
        return next(position for position, count in enumerate(known) if count > max(known) / 2)
    filled = [[cell.strip() for cell in row if cell.strip()] for row in rows]
    widest = max(len(cells) for cells in filled)
    wide = [position for position, cells in enumerate(filled) if len(cells) > widest / 2]
    for position in wide:
        cells = filled[position]
        if any(_NUMBER.fullmatch(cell) for cell in cells) and position > wide[0]:
            break
        if len(cells) == widest:
            return position
    return wide[0]


def title_messages(rows_above: Sequence[Sequence[str]]) -> list[Message]:
    titles = [text for row in rows_above if (text := " ".join(" ".join(row).split()))]
    if not titles:
        return []
    first = titles[0][:60]
    told = say("Skipped above the header: '{first}'.", first=first)
    if more := len(titles) - 1:
        told = plural(
            "Skipped above the header: '{first}' and {count} more row.",
            "Skipped above the header: '{first}' and {count} more rows.",
            more,
            first=first,
        )
    return [assumption("titles_skipped", told)]


def without_blanks(frame: pd.DataFrame) -> pd.DataFrame:
    """The table without empty rows, and without columns that have neither header nor value."""
    blank_rows = np.ones(len(frame), dtype=bool)
    for position, name in enumerate(list(frame.columns), start=1):
        unnamed = name == UNNAMED % position
        if not (unnamed or blank_rows.any()):
            continue
        cells = frame[name]
        blank = cells.isna().to_numpy()
        if isinstance(cells.dtype, pd.StringDtype):
            blank = blank | cells.str.isspace().to_numpy(dtype=bool)
        blank_rows &= blank
        if unnamed and blank.all():
            frame = frame.drop(columns=name)
    return frame[~blank_rows] if blank_rows.any() else frame
