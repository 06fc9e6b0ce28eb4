"""A table that is being fixed, whether or not it passes its checks yet."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from railrisk.core import coordinates
from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption
from railrisk.core.text import plural, say
from railrisk.files.csv_writer import plain_cells
from railrisk.study.model import TABLE_SCHEMAS
from railrisk.tables import RawTable, Schema, Table, check
from railrisk.tables.cells import as_objects, as_text
from railrisk.tables.doubts import as_given
from railrisk.tables.findings import TableError, column_title
from railrisk.tables.headers import Headers, header_pairs, match_headers
from railrisk.tables.marks import MARKS
from railrisk.tables.numbers import scan
from railrisk.tables.schemas.common import degrees_swapped, metres_swapped
from railrisk.tables.schemas.network_capacity import CAPACITY_NETWORK
from railrisk.tables.schemas.network_environment import SPILL_NETWORK

SCREENINGS = {"personnel": CAPACITY_NETWORK, "environment": SPILL_NETWORK}

# The row's number in the file, and the header in the file.
Cell = tuple[int, str]


@dataclass(frozen=True, eq=False)
class Draft:
    """A table that is being edited.

    It is immutable, so that undoing is going back to an earlier draft. `part` is the table's name
    in a study. `renames` are the headers that were matched by hand.
    """

    part: str
    raw: RawTable
    renames: Mapping[str, str] = field(default_factory=dict)
    changed_cells: int = 0
    removed_rows: int = 0
    origin: Table | None = None

    @classmethod
    def of(cls, part: str, table: Table) -> "Draft":
        raw = RawTable(table.given.set_axis(table.rows), table.source, table.reading_messages)
        return cls(part, raw, origin=table)

    @property
    def schema(self) -> Schema:
        return TABLE_SCHEMAS[self.part]

    @property
    def cells(self) -> pd.DataFrame:
        return self.raw.frame

    @property
    def renamed(self) -> pd.DataFrame:
        return self.cells.rename(columns=self.renames)

    @cached_property
    def headers(self) -> Headers:
        return match_headers([str(header) for header in self.renamed], self.schema)

    @cached_property
    def header_of(self) -> dict[str, str]:
        """Each column's header in the file, by the column's name."""
        original = {new: old for old, new in self.renames.items()}
        return {c.name: original.get(name, name) for name, c in self.headers.columns.items()}

    @cached_property
    def checked(self) -> Table | InputError:
        edits = [message.about(self.raw.source.name) for message in self._edits()]
        if self.origin is not None and not edits:
            return self.origin
        messages = (*self.raw.messages, *edits)
        return _outcome(replace(self.raw, frame=self.renamed, messages=messages), self.schema)

    @cached_property
    def screenings(self) -> dict[str, Table | InputError]:
        """A network as each screening reads it, or why that screening cannot."""
        if self.part != "network" or not isinstance(table := self.checked, Table):
            return {}
        return {name: _outcome(table, schema) for name, schema in SCREENINGS.items()}

    @cached_property
    def error(self) -> InputError | None:
        """Why the table cannot be used, or None. A network must serve at least one screening."""
        if isinstance(self.checked, InputError):
            return self.checked
        errors = [e for e in self.screenings.values() if isinstance(e, InputError)]
        if len(errors) < len(SCREENINGS):
            return None
        return min(errors, key=lambda error: len(error.problems))

    @property
    def table(self) -> Table | None:
        return self.checked if self.error is None and isinstance(self.checked, Table) else None

    @cached_property
    def faulty(self) -> Bools:
        """The rows that keep the table from being used, or from serving a screening."""
        errors = [self.checked, *self.screenings.values()]
        rows = [error.faulty_rows for error in errors if isinstance(error, TableError)]
        return self.cells.index.isin(np.concatenate(rows) if rows else [])

    @cached_property
    def ids(self) -> "pd.Series[str]":
        if "id" not in self.header_of:
            return pd.Series(None, self.cells.index, dtype="str")
        return as_text(self.cells[self.header_of["id"]])

    @cached_property
    def swapped(self) -> dict[tuple[str, str], Bools]:
        """For x and y, and for lon and lat, the rows in which they are the wrong way round."""
        tests = {("x", "y"): metres_swapped, ("lon", "lat"): degrees_swapped}
        found = {pair: test(*map(self._numbers, pair)) for pair, test in tests.items()}
        return {pair: rows for pair, rows in found.items() if rows.any()}

    @cached_property
    def positions(self) -> Floats:
        """Each row's position in LV95, as well as can be told, or NaN where it is unknown.

        Swapped pairs are turned round.
        """
        if isinstance(self.checked, Table) and "x" in self.checked.frame:
            return self.checked.frame[["x", "y"]].to_numpy(dtype=np.float64)
        pairs = []
        for pair in (("x", "y"), ("lon", "lat")):
            points = np.column_stack([self._numbers(name) for name in pair])
            if pair in self.swapped:
                points[self.swapped[pair]] = points[self.swapped[pair], ::-1]
            pairs.append(points)
        metres, degrees = pairs
        metres[coordinates.looks_like_lv03(*metres.T)] += coordinates.LV03_TO_LV95
        lacking = np.isnan(metres[:, 0])
        metres[lacking] = np.column_stack(coordinates.to_lv95(*degrees.T))[lacking]
        metres[~coordinates.looks_like_lv95(*metres.T)] = np.nan
        return metres

    def cell_of(self, problem: Problem) -> Cell | None:
        """The one cell that a problem is about, which may be in a column still to be added."""
        if problem.row is None:
            return None
        for header, column in self.headers.columns.items():
            if problem.column in (column.name, column_title(header, column.name)):
                return problem.row, self.header_of[column.name]
        known = any(column.name == problem.column for column in self.schema.columns)
        return (problem.row, problem.column) if known else None

    def text(self, rows: Iterable[int]) -> pd.DataFrame:
        """These rows as they would be typed."""
        chosen = self.cells.loc[list(rows)]
        texts = {name: as_text(plain_cells(cells)).array for name, cells in chosen.items()}
        return pd.DataFrame(texts, index=chosen.index)

    def with_cells(self, values: Mapping[Cell, object]) -> "Draft":
        frame = self.cells.copy(deep=False)
        by_header: dict[str, dict[int, object]] = {}
        for (row, header), value in values.items():
            by_header.setdefault(header, {})[row] = value
        for header, new in by_header.items():
            # Numbers stay numbers, so that the text beside them cannot make them ambiguous.
            cells = np.full(len(frame), None, dtype=object)
            if header in frame:
                cells = as_objects(plain_cells(frame[header]))
            cells[frame.index.get_indexer(pd.Index(list(new)))] = list(new.values())
            frame[header] = pd.Series(cells, frame.index).infer_objects()
        frame = self._as_given(frame, by_header)
        changed = self.changed_cells + len(values)
        return replace(self, raw=replace(self.raw, frame=frame), changed_cells=changed)

    def with_gaps_filled(self, name: str, value: str) -> "Draft":
        """Fills a column's empty cells, and adds the column if the table lacks it."""
        header = self.header_of.get(name, name)
        rows = self.cells.index
        if header in self.cells:
            rows = rows[as_text(self.cells[header]).fillna("").str.strip() == ""]
        return self.with_cells({(row, header): value for row in rows})

    def with_pairs_turned(self) -> "Draft":
        values: dict[Cell, object] = {}
        for pair, rows in self.swapped.items():
            first, second = (self.header_of[name] for name in pair)
            for header, other in ((first, second), (second, first)):
                cells = self.cells[other][rows]
                values |= {(row, header): v for row, v in zip(cells.index, cells, strict=True)}
        return self.with_cells(values)

    def without_rows(self, rows: list[int]) -> "Draft":
        raw = replace(self.raw, frame=self.cells.drop(index=rows))
        return replace(self, raw=raw, removed_rows=self.removed_rows + len(rows))

    def with_header(self, header: str, name: str | None) -> "Draft":
        """The draft with a header matched to the column `name`.

        None takes an earlier match back.
        """
        renames = {old: new for old, new in self.renames.items() if old != header}
        return replace(self, renames=renames | ({header: name} if name else {}))

    def _as_given(self, frame: pd.DataFrame, typed: Mapping[str, Iterable[int]]) -> pd.DataFrame:
        """Takes the marks off the cells that the user has typed.

        Such a cell is no longer assumed or incomplete.
        """
        names = {header: name for name, header in self.header_of.items()}
        marks = {self.header_of[mark]: mark for mark in MARKS if mark in self.header_of}
        cells = frame.rename(columns=names)
        for header, rows in typed.items():
            if header not in marks:
                cells = as_given(cells, [names.get(header, header)], frame.index.isin(list(rows)))
        return frame.assign(**{self.header_of.get(m, m): cells[m] for m in MARKS if m in cells})

    def _edits(self) -> Iterator[Message]:
        if self.renames:
            text = say("Matched by hand: {pairs}.", pairs=header_pairs(self.renames))
            yield assumption("matched_by_hand", text)
        if self.changed_cells:
            text = plural(
                "Differs from the file: {count} cell changed on the Data page.",
                "Differs from the file: {count:,} cells changed on the Data page.",
                self.changed_cells,
            )
            yield assumption("cells_changed", text)
        if self.removed_rows:
            text = plural(
                "Differs from the file: {count} row removed on the Data page.",
                "Differs from the file: {count:,} rows removed on the Data page.",
                self.removed_rows,
            )
            yield assumption("rows_removed", text)

    def _numbers(self, name: str) -> Floats:
        if name not in self.header_of:
            return np.full(len(self.cells), np.nan)
        return scan(self.cells[self.header_of[name]]).values


def _outcome(table: RawTable | Table, schema: Schema) -> Table | InputError:
    try:
        return check(table, schema)
    except InputError as error:
        return error.with_traceback(None)
