"""Collects the problems and messages of one table, so that all are told at once."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from railrisk.core.arrays import Bools, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message
from railrisk.core.text import listed, plural
from railrisk.tables.numbers import Spelling

COLUMN_MISSING = "column_missing"
LISTED_ROWS = 50
_MORE_ROWS = "more_rows"
_LISTED_RUNS = 20
_LONGEST_QUOTE = 60

# One column, a pair that is judged together such as ("x", "y"), or "" for the whole row or table.
ColumnNames = str | tuple[str, ...]


class TableError(InputError):
    """An error in a table.

    `faulty_rows` has every row with a problem, also those that the message only counts.
    """

    def __init__(self, problems: Iterable[Problem], faulty_rows: Ints | None = None) -> None:
        super().__init__(problems)
        self.faulty_rows = np.array([], np.intp) if faulty_rows is None else faulty_rows


@dataclass
class Findings:
    """A cell is refused once: what follows from its being empty afterwards is not reported."""

    file: str
    rows: Ints
    ids: "pd.Series[str] | None" = None
    problems: list[Problem] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    spelling: Spelling = field(default_factory=Spelling)
    headers: Mapping[str, str] = field(default_factory=dict)
    stand_ins: Mapping[str, str] = field(default_factory=dict)
    unused_numbers: list[str] = field(default_factory=list)
    _refused_cells: dict[str, Bools] = field(default_factory=dict)
    _refused_columns: set[str] = field(default_factory=set)

    def refuse(
        self,
        column: ColumnNames,
        message: str,
        remedy: str,
        meant: Iterable[str] = (),
        code: str = "",
    ) -> None:
        """A problem of a whole column, or of the table where `column` is empty.

        `meant` are the columns that are missing because of it.
        """
        self._refused_columns.update((*_names(column), *meant))
        self.problems.append(
            Problem(message, remedy, self.file, column=self._header(column), code=code)
        )

    def refuse_rows(
        self,
        faulty: ArrayLike,
        column: ColumnNames,
        message: str | Callable[[int], str],
        remedy: str,
    ) -> None:
        """A problem in each row where `faulty` is true. `message` may take the row's position."""
        new = np.asarray(faulty, dtype=bool)
        if not new.any():
            return
        names = _names(column)
        new = new & ~self.refused(*filter(None, names))
        for name in names:
            self._refused_cells[name] = self._refused_cells.get(name, False) | new
        positions, header = np.flatnonzero(new), self._header(column)
        for position in positions[:LISTED_ROWS].tolist():
            text = message if isinstance(message, str) else message(position)
            row_id = None if self.ids is None else self.ids.iloc[position]
            named = shortened(row_id) if isinstance(row_id, str) else ""
            row = int(self.rows[position])
            self.problems.append(Problem(text, remedy, self.file, row, header, named))
        if len(more := self.rows[positions[LISTED_ROWS:]]):
            text = plural(
                "{count} more row has this problem: {rows}.",
                "{count:,} more rows have this problem: {rows}.",
                len(more),
                rows=_runs(more),
            )
            self.problems.append(Problem(text, remedy, self.file, column=header, code=_MORE_ROWS))

    def refused(self, *columns: str) -> Bools:
        """The rows in which one of these columns (or its stand-in) has a problem already."""
        columns = (*columns, *(self.stand_ins[name] for name in columns if name in self.stand_ins))
        found = np.full(len(self.rows), not self._refused_columns.isdisjoint(columns))
        for column in columns:
            if column in self._refused_cells:
                found |= self._refused_cells[column]
        return found

    def note(self, message: Message) -> None:
        self.messages.append(message.about(self.file))

    def raise_problems(self) -> None:
        if self.problems:
            faulty = np.zeros(len(self.rows), dtype=bool)
            for cells in self._refused_cells.values():
                faulty |= cells
            in_order = sorted(self.problems, key=lambda p: (p.code == _MORE_ROWS, p.row or 0))
            raise TableError(in_order, self.rows[faulty])

    def _header(self, column: ColumnNames) -> str:
        if isinstance(column, str):
            return column_title(self.headers.get(column, column), column)
        return listed(column)


def column_title(header: str, column: str) -> str:
    """How a problem names a column: as the file does, and as the manual does."""
    return column if header == column else f"{header} ({column})"


def shortened(text: str) -> str:
    """Users' text for a message: on one line, without control characters, and not too long."""
    shown = "".join(sign if sign.isprintable() else " " for sign in text[:_LONGEST_QUOTE])
    return shown + "…" * (len(text) > _LONGEST_QUOTE)


def _names(column: ColumnNames) -> tuple[str, ...]:
    return (column,) if isinstance(column, str) else column


def _runs(rows: Ints) -> str:
    starts = np.flatnonzero(np.diff(rows, prepend=rows[0] - 2) != 1)
    ends = np.append(starts[1:], len(rows)) - 1
    runs = [
        f"{rows[start]}" if start == end else f"{rows[start]}–{rows[end]}"
        for start, end in zip(starts[:_LISTED_RUNS], ends, strict=False)
    ]
    return ", ".join(runs) + ", …" * (len(starts) > _LISTED_RUNS)
