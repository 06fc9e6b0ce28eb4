"""Opens a raw table or layer, and picks from its many columns those that a schema means."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from railrisk.core.arrays import Bools
from railrisk.core.messages import Message
from railrisk.files import TableSource, read_table
from railrisk.files.formats import DataFile, identify
from railrisk.files.inputs import FileSource
from railrisk.files.layers import Geometries
from railrisk.prepare.raw.bundles import usual_layer, usual_name
from railrisk.prepare.raw.keeping import kept
from railrisk.prepare.raw.shapes import is_position_header, shape_columns
from railrisk.tables import Column, RawTable, Schema, Table, fold
from railrisk.tables.cells import as_text
from railrisk.tables.headers import distinct_headers, match_headers, recognise

SHAPEFILE_HEADER_LENGTH = 10
# A year that was stored as a date.
_NEW_YEARS_DAY = r"^(\d{4})-01-01([ T]00:00.*)?$"


@dataclass(frozen=True, eq=False)
class Opened:
    """Unchecked cells, and the geometries of a GIS layer.

    `ignored` are a publisher's own headers, which mean no column however like one they look.
    `used` are those that were read before the schema's columns are picked.
    """

    raw: RawTable
    geometries: Geometries | None = None
    cut_headers: bool = False
    ignored: frozenset[str] = frozenset()
    used: frozenset[str] = frozenset()

    @property
    def name(self) -> str:
        return self.raw.source.name

    @property
    def headers(self) -> list[str]:
        return list(self.raw.frame.columns)

    @cached_property
    def position_headers(self) -> list[str]:
        return [*filter(is_position_header, self.headers), *shape_columns(self.raw)]

    def take(self, chosen: Bools) -> "Opened":
        geometries = None if self.geometries is None else self.geometries[chosen]
        raw = replace(self.raw, frame=self.raw.frame[chosen])
        return replace(self, raw=raw, geometries=geometries)

    def telling(self, *messages: Message) -> "Opened":
        told = (*self.raw.messages, *(message.about(self.name) for message in messages))
        return replace(self, raw=replace(self.raw, messages=told))


def open_input(
    source: TableSource | DataFile | Opened,
    kind: str,
    schema: Schema,
    also: Callable[[str], bool] | None = None,
) -> Opened:
    """Opens an input without checking its cells.

    With `also`, a table is read only as far as the schema, positions and `also` need it.
    """
    if isinstance(source, Opened):
        return source
    if isinstance(source, Table):
        source = RawTable(source.given.set_axis(source.rows), source.source)
    if isinstance(source, pd.DataFrame):
        frame = pd.DataFrame(source).set_axis(distinct_headers(list(source.columns)), axis=1)
        source = RawTable.from_frame(frame, kind)
    if isinstance(source, RawTable):
        return Opened(source)
    file = source.given.content if isinstance(source, DataFile) else source
    # An archive may hold several files.
    step = ("cells", kind, source.file.name if isinstance(source, DataFile) else "")
    return kept(file, step, lambda: _open_file(source, kind, schema, also))


def _open_file(
    source: FileSource | DataFile, kind: str, schema: Schema, also: Callable[[str], bool] | None
) -> Opened:
    data = identify(source, usual_name(kind))
    if layer := usual_layer(data, kind):
        return Opened(layer.attributes, layer.geometries, data.format == "shapefile")

    def wanted(header: str) -> bool:
        return (
            not also
            or also(header)
            or is_position_header(header)
            or bool(recognise(header, schema))
        )

    return Opened(read_table(data, schema, wanted))


def pick_columns(
    opened: Opened, schema: Schema, spellings: Mapping[str, str]
) -> tuple[RawTable, dict[str, str]]:
    """The cells to check, and the file's header for each column of the schema.

    Public files say the same thing in several columns, so the schema's first alias wins. Headers
    that nearly match an absent column stay in, for the check to refuse. `spellings` gives the
    alias that a header stands for.
    """
    ranked: dict[str, list[tuple[int, str]]] = {}
    candidates = [header for header in opened.headers if header not in opened.ignored]
    for header in candidates:
        if found := _column_of(spellings.get(header, header), schema, opened.cut_headers):
            ranked.setdefault(found[0].name, []).append((found[1], header))
    headers = {name: min(fitting)[1] for name, fitting in ranked.items()}
    names = {
        header: header if (column := recognise(header, schema)) and column.name == name else name
        for name, header in headers.items()
    }
    frame = opened.raw.frame
    used = {*names, *opened.position_headers}
    others = [header for header in candidates if header not in used]
    found_headers = match_headers([*names.values(), *others], schema)
    doubtful = [
        *(
            header
            for header, columns in found_headers.near_misses.items()
            if header in others and _could_hold(frame[header], columns[0])
        ),
        *(
            header
            for header, first in found_headers.repeats.items()
            if header.startswith(f"{first} (") and found_headers.columns[first].kind != "text"
        ),
    ]
    picked = frame[[*names, *doubtful]].rename(columns=names)
    if "year" in headers and frame[headers["year"]].dtype.kind not in "fiu":
        header = names[headers["year"]]
        picked[header] = as_text(picked[header]).str.replace(_NEW_YEARS_DAY, r"\1", regex=True)
    if not names:
        # A layer may consist of its geometry alone.
        optional = next(c for c in schema.columns if c.kind == "text" and not c.required)
        picked[optional.name] = pd.Series(None, frame.index, "str")
    return replace(opened.raw, frame=picked), headers


def _could_hold(cells: "pd.Series[Any]", column: Column) -> bool:
    """Whether a column with a like header could be meant: numbers are no track types."""
    if column.kind != "word" or any(choice[-1].isdigit() for choice in column.choices):
        return column.kind != "text"
    given = as_text(cells).dropna()
    return not (len(given) and given.str.fullmatch(r"\s*[\d.]+\s*").all())


def _column_of(header: str, schema: Schema, cut: bool) -> tuple[Column, int] | None:
    """The column, and the header's rank among its spellings."""
    for column in schema.columns:
        spellings = [fold(spelling) for spelling in (column.name, *column.aliases)]
        if fold(header) in spellings and not header.endswith("_"):
            return column, spellings.index(fold(header))
    fitting = [c for c in schema.columns if c.name[:SHAPEFILE_HEADER_LENGTH] == header.lower()]
    known = fitting[0] if cut and len(fitting) == 1 else recognise(header, schema)
    return None if known is None else (known, len(known.aliases) + 1)
