"""A checked raw table whose rows have a place."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.coordinates import LINE, POINT
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, info
from railrisk.core.text import Text, joined, say, some_of
from railrisk.files.cut_short import is_cut_short
from railrisk.files.layers import Geometries
from railrisk.files.scattered import refuse_scattered
from railrisk.prepare.raw.opening import Opened, pick_columns
from railrisk.prepare.raw.shapes import POSITION_REMEDY, geometries_of
from railrisk.tables import Schema, Source, check
from railrisk.tables.findings import TableError
from railrisk.tables.schemas.common import numbers_or_empty

Texts = NDArray[np.object_]

_PLACE_COLUMNS = ("line", "km", "km_from", "from_point")


@dataclass(frozen=True, eq=False)
class Located:
    """A checked table whose rows have their places.

    `frame` has only the columns that the file has; `geometries` are in LV95, or None. `rows` are
    the row numbers in the file, `headers` its names for the columns, and `unused` its other
    columns.
    """

    frame: pd.DataFrame
    geometries: Geometries
    rows: Ints
    source: Source
    headers: Mapping[str, str]
    unused: pd.DataFrame
    messages: tuple[Message, ...]
    holds_everywhere: bool
    _texts: dict[str, Texts] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def cut_short(self) -> bool:
        """Whether the file says that it lacks rows, which could then belong anywhere."""
        return is_cut_short(self.messages)

    @cached_property
    def xy(self) -> Floats:
        centres = self.geometries.copy()
        shaped = shapely.get_type_id(centres) > shapely.GeometryType.POINT
        centres[shaped] = shapely.centroid(centres[shaped])
        return np.asarray(shapely.bounds(centres)[:, :2])

    @cached_property
    def labels(self) -> Texts:
        """What a notice calls each row."""
        columns = (self.texts(name) for name in ("name", "from_point", "to_point", "line"))
        return np.array(list(map(_label, self.rows, *columns)), dtype=object)

    def numbers(self, column: str) -> Floats:
        return numbers_or_empty(self.frame, column)

    def texts(self, column: str) -> Texts:
        """A column's cells as text, with empty text for an empty cell."""
        if column not in self._texts:
            cells = self.frame.get(column, pd.Series(None, self.frame.index, "str"))
            self._texts[column] = cells.to_numpy(dtype=object, na_value="")
        return self._texts[column]

    def take(self, chosen: Any) -> "Located":
        return replace(
            self,
            frame=self.frame[chosen].reset_index(drop=True),
            geometries=self.geometries[chosen],
            rows=self.rows[chosen],
            unused=self.unused[chosen].reset_index(drop=True),
            _texts={},
        )

    def has_two_ends(self) -> Bools:
        section = ~np.isnan(self.numbers("km_from")) | (self.texts("from_point") != "")
        return np.asarray(section | (shapely.get_dimensions(self.geometries) == LINE))

    def is_point(self) -> Bools:
        point = (shapely.get_dimensions(self.geometries) == POINT) | ~np.isnan(self.numbers("km"))
        return np.asarray(point & ~self.has_two_ends())

    def repeated_rows(self, used_only: bool = False) -> Bools:
        """Rows that equal an earlier one in every cell of the file, or in those that are used."""
        parts = [self.frame] if used_only else [self.frame, self.unused]
        cells = pd.concat(parts, axis=1, ignore_index=True)
        return cells.assign(shape=shapely.to_wkb(self.geometries)).duplicated().to_numpy()


def _label(row: int, name: str, start: str, end: str, line: str) -> str:
    if name or start:
        return name or f"{start} – {end}"
    if line:
        return say("row {row} on line {line}", row=row, line=line)
    return say("row {row}", row=row)


def listing(names: Iterable[object]) -> Text:
    """The first few of many, each once.

    >>> listing("abcdefgha")
    'a, b, c, d, e, f and 2 more'
    """
    return some_of(dict.fromkeys(names), 6)


def locate(
    opened: Opened,
    schema: Schema,
    dimensions: Collection[int],
    spellings: Mapping[str, str] | None = None,
    may_hold_everywhere: bool = False,
) -> Located:
    """Checks a table against its schema and finds the geometry of each row.

    `dimensions` are the kinds of geometry that can place a row.
    """
    picked, headers = pick_columns(opened, schema, spellings or {})
    used = {*headers.values(), *opened.position_headers}
    unused = [header for header in opened.headers if header not in used]
    problems: list[Problem] = []
    messages = list(opened.raw.messages)
    faulty_rows = None
    try:
        table = check(picked, schema)
    except InputError as error:
        faulty_rows = error.faulty_rows if isinstance(error, TableError) else None
        found = _headers_found(opened)
        problems += [
            replace(p, remedy=joined([p.remedy, found])) if p.row is None else p
            for p in error.problems
        ]
    try:
        geometries = geometries_of(opened.raw, opened.geometries, dimensions, messages)
    except InputError as error:
        problems += error.problems
    if problems:
        raise TableError(problems, faulty_rows)
    refuse_scattered(geometries, opened.name, table.rows, areas_too=False)
    frame = table.given
    for column in frame.columns.intersection(["line", "uic"]):
        frame = frame.assign(
            **{column: frame[column].str.replace(r"^(\d+)\.0$", r"\1", regex=True)}
        )
    by_columns = frame.reindex(columns=_PLACE_COLUMNS).notna().any(axis=None)
    if everywhere := bool(shapely.is_missing(geometries).all() and not by_columns):
        # A column that is not understood may be the one that names the section.
        unclear = unused or opened.position_headers or opened.geometries is not None
        if unclear or not may_hold_everywhere:
            raise InputError(_no_place(opened, schema, dimensions))
        messages.append(
            assumption(
                "holds_everywhere",
                say("The file names no section, so it holds for the whole network."),
            ).about(opened.name)
        )
    if renamed := [
        say("'{header}' as {column}", header=header, column=name)
        for name, header in headers.items()
        if header != name
    ]:
        messages.append(
            info(
                "headers_read",
                say("Columns are read so: {columns}.", columns=joined(renamed, ", ")),
            ).about(opened.name)
        )
    if unread := [header for header in unused if header not in opened.used]:
        messages.append(
            info(
                "columns_not_used",
                say("These columns are not used: {columns}.", columns=listing(unread)),
            ).about(opened.name)
        )
    others = opened.raw.frame[unused].reset_index(drop=True)
    return Located(
        frame, geometries, table.rows, table.source, headers, others, tuple(messages), everywhere
    )


def _headers_found(opened: Opened) -> Text:
    return say("The file has: {columns}.", columns=listing(opened.headers))


def _no_place(opened: Opened, schema: Schema, dimensions: Collection[int]) -> Problem:
    names = {column.name for column in schema.columns}
    if "from_point" in names:
        message = say("No row names a section.")
        remedy = say(
            "Give the columns line, km_from and km_to, or from_point and to_point, or line "
            "geometry."
        )
    elif POINT in dimensions:
        message, remedy = say("No row has a position."), POSITION_REMEDY
        if {"line", "km"} <= names:
            remedy = joined([remedy, say("Line and km will do too.")])
    else:
        message = say("No row has line geometry.")
        remedy = say("Give a layer, or a GeoJSON or WKT column.")
    return Problem(joined([message, _headers_found(opened)]), remedy, opened.name)
