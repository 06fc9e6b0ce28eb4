"""The table in an Excel workbook (xlsx)."""

import re
from bisect import bisect
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import pandas as pd

from railrisk.core.errors import InputError
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import plural, say
from railrisk.files.archives import open_zip
from railrisk.files.inputs import InputFile
from railrisk.files.records import typed_column
from railrisk.files.table_search import (
    HEADER_SEARCH_ROWS,
    FoundTable,
    find_header,
    known_headers,
    title_messages,
    without_blanks,
)
from railrisk.files.xlsx_faults import check_cells
from railrisk.files.xlsx_parts import SheetReader, Workbook
from railrisk.tables import Schema
from railrisk.tables.headers import distinct_headers

_LAST_ROW = 2**31
_RANGE = re.compile(r"[A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7}")


def read_sheets(file: InputFile, schema: Schema) -> dict[str, FoundTable]:
    """Reads each visible sheet that has most headers of the schema, by title."""
    with _faults_as_damage(file), open_zip(file) as archive:
        _check_size(file)
        fits = _fits(Workbook(archive), schema)
    titles = [title for title, fit in fits.items() if 2 * fit > len(schema.columns)]
    return {title: read_workbook(file, schema, title) for title in titles}


@contextmanager
def _faults_as_damage(file: InputFile) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # faulty XML raises errors of many kinds
        raise file.damaged("xlsx") from error


def read_workbook(file: InputFile, schema: Schema | None, title: str | None = None) -> FoundTable:
    with _faults_as_damage(file):
        _check_size(file)
        with open_zip(file) as archive:
            reader, messages = _choose_sheet(file, Workbook(archive), schema, title)
            numbers, rows, widest = [], [], 0
            for number, row in reader.rows():
                numbers.append(number)
                rows.append(row)
                widest = max(widest, len(row))
                file.check_shape(len(rows) - HEADER_SEARCH_ROWS, widest)
    if numbers != sorted(set(numbers)) or numbers[-1] > _LAST_ROW:
        raise file.damaged("xlsx")
    at = find_header(_texts(rows[:HEADER_SEARCH_ROWS]), schema)
    for row in rows:
        row.extend([None] * (widest - len(row)))
    headers = distinct_headers(_texts([rows[at]])[0])
    messages += check_cells(file.name, reader, headers, numbers[at], schema)
    messages += title_messages(_texts(rows[:at]))
    if filled := _fill_merged(
        dict(zip(numbers[at + 1 :], rows[at + 1 :], strict=True)), reader.merged
    ):
        text = plural(
            "{count} merged cell takes the value of the cell at its top.",
            "{count:,} merged cells take the value of the cell at their top.",
            filled,
        )
        messages.append(assumption("merged_cells_filled", text))
    if reader.hidden_rows:
        text = plural(
            "{count} hidden or filtered row is read like the others.",
            "{count:,} hidden or filtered rows are read like the others.",
            reader.hidden_rows,
        )
        messages.append(assumption("hidden_rows_read", text))
    body = rows[at + 1 :]
    columns = {name: typed_column([row[i] for row in body]) for i, name in enumerate(headers)}
    frame = pd.DataFrame(columns, index=pd.Index(numbers[at + 1 :], dtype="int64"))
    return FoundTable(without_blanks(frame), messages)


def _fits(book: Workbook, schema: Schema | None) -> dict[str, int]:
    """The number of known headers in each visible sheet that has a table."""
    fits = {}
    for sheet, part in book.visible_sheets().items():
        start = _texts(
            [row for _, row in islice(SheetReader(book, part).rows(), HEADER_SEARCH_ROWS)]
        )
        if any(any(map(str.strip, row)) for row in start):
            header = start[find_header(start, schema)]
            fits[sheet] = known_headers(header, schema) if schema else min(len(header), 2)
    return fits


def _choose_sheet(
    file: InputFile, book: Workbook, schema: Schema | None, title: str | None
) -> tuple[SheetReader, list[Message]]:
    """The sheet of this title, or the one that fits best; without a schema, the first table."""
    parts = book.visible_sheets()
    if title is not None:
        return SheetReader(book, parts[title]), []
    if not (fits := _fits(book, schema)):
        raise file.error(
            say("The workbook has no sheet with a table."), say("Is it the right file?")
        )
    best = [sheet for sheet, fit in fits.items() if fit == max(fits.values())]
    tell = assumption
    if schema and len(best) > 1 and fits[best[0]]:
        named = [sheet for sheet in best if sheet.lower() == schema.name]
        if not named:
            titles = ", ".join(f"'{sheet}'" for sheet in best)
            raise file.error(
                say(
                    "Several sheets could be the {table} table: {titles}.",
                    table=schema.name,
                    titles=titles,
                ),
                say(
                    "Name the one that is meant '{table}', or save it as a file of its own.",
                    table=schema.name,
                ),
            )
        best = named
    # A sheet with nearly the same header is a copy, and the latest entries may stand there.
    if schema and sum(fit > max(fits.values()) / 2 for fit in fits.values()) > 1:
        tell = warning
    others = ", ".join(f"'{sheet}'" for sheet in fits if sheet != best[0])
    text = say("Sheet '{sheet}' is read, and not {others}.", sheet=best[0], others=others)
    return SheetReader(book, parts[best[0]]), [tell("sheet_chosen", text)] if others else []


def _texts(rows: list[list[Any]]) -> list[list[str]]:
    return [["" if cell is None else str(cell) for cell in row] for row in rows]


def _check_size(file: InputFile) -> None:
    """Refuses a workbook that is too large.

    It counts without parsing, and rather too few, since cells that are only formatted are free.
    """
    with open_zip(file) as archive:
        for name in archive.namelist():
            if not name.startswith("xl/worksheets/"):
                continue
            rows = cells = 0
            with archive.open(name) as stream:
                while block := stream.read(1 << 22):
                    rows, cells = rows + block.count(b"</c></row>"), cells + block.count(b"</c>")
                    file.check_shape(rows - HEADER_SEARCH_ROWS, 1)
                    file.check_cells(cells)


def _fill_merged(rows: dict[int, list[Any]], merged: list[str]) -> int:
    """A value merged over several rows holds for each of them. It is not spread sideways."""
    from openpyxl.utils.cell import range_boundaries

    filled, reached, numbers = 0, dict[int, int](), list(rows)
    bounds = [range_boundaries(text) for text in merged if _RANGE.fullmatch(text)]
    for left, top, bottom in sorted((a or 1, b or 0, d or 0) for a, b, _, d in bounds):
        if top in rows and top > reached.get(left, 0) and left <= len(rows[top]):
            reached[left] = bottom
            for number in numbers[bisect(numbers, top) : bisect(numbers, bottom)]:
                rows[number][left - 1] = rows[top][left - 1]
                filled += 1
    return filled
