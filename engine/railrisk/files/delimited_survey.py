"""What a look over a CSV file tells before its cells are read."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

from railrisk.core.messages import Message
from railrisk.core.text import say
from railrisk.files.encodings import as_utf8
from railrisk.files.formulas import restored_headers
from railrisk.files.inputs import InputFile
from railrisk.files.table_search import (
    HEADER_SEARCH_ROWS,
    find_header,
    known_headers,
    title_messages,
)
from railrisk.tables import Schema
from railrisk.tables.headers import distinct_headers, recognise
from railrisk.tables.numbers import shows_decimal_point

SEPARATORS = (",", ";", "\t", "|")
_DECLARED_SEPARATOR = re.compile(rb'(?:\xef\xbb\xbf)?"?sep=([\t -~])"?[,;]*(?:\r\n?|\n)', re.I)
# A cell may hold the geometry of a whole line.
csv.field_size_limit(1 << 27)


@dataclass(frozen=True)
class CsvStructure:
    separator: str
    above: list[list[str]]
    headers: list[str]
    sample: list[list[str]]
    kept: list[str]

    @property
    def first_row(self) -> int:
        return len(self.above) + 2


@dataclass(frozen=True)
class Survey:
    """What a first look at a delimited file found.

    `file` is in UTF-8, `lines` is an upper bound, and `numbers` are headers of numbers.
    """

    file: InputFile
    structure: CsvStructure
    lines: int
    quotes: int
    numbers: list[str]
    point_is_decimal: bool
    messages: list[Message]

    @property
    def suits_arrow(self) -> bool:
        structure = self.structure
        return not (
            self.quotes % 2
            or any("\n" in "".join(row) for row in structure.above)
            or any(cell.startswith('"') for cell in structure.headers)
            # Arrow takes a quotation mark after `, ` as part of the cell.
            or f'{structure.separator} "'.encode() in self.file.read(1 << 20)
        )


def survey_of(
    file: InputFile, schema: Schema | None, keep: Callable[[str], bool] | None = None
) -> Survey:
    file, messages = as_utf8(file)
    separators: tuple[str, ...] = SEPARATORS
    if declared := _DECLARED_SEPARATOR.match(file.read(4096)):
        separators = (declared[1].decode(),)
        file = replace(file, content=file.read()[declared.end() :])
    lines, quotes = _count_lines_and_quotes(file)
    structure = _find_structure(file, separators, schema)
    file.check_shape(0, len(structure.headers))
    if keep:
        structure = replace(
            structure, kept=list(filter(keep, structure.headers)) or structure.headers[:1]
        )
    file.check_shape(lines - structure.first_row, len(structure.kept))
    numbers = [
        position
        for position, header in enumerate(structure.headers)
        if schema and (column := recognise(header, schema)) and column.kind == "number"
    ]
    sampled = (row[at] for row in structure.sample for at in numbers if at < len(row))
    point_is_decimal = structure.separator == "," or any(map(shows_decimal_point, sampled))
    kept_numbers = [
        structure.headers[at] for at in numbers if structure.headers[at] in structure.kept
    ]
    messages += title_messages(structure.above)
    return Survey(file, structure, lines, quotes, kept_numbers, point_is_decimal, messages)


def _count_lines_and_quotes(file: InputFile) -> tuple[int, int]:
    lines, quotes = 1, 0
    for block in file.blocks():
        lines += block.count(b"\n")
        if b"\r" in block:
            lines += block.count(b"\r") - block.count(b"\r\n")
        if b'"' in block:
            quotes += block.count(b'"')
    return lines, quotes


def csv_rows(file: InputFile, separator: str) -> Iterator[list[str]]:
    with io.TextIOWrapper(file.open(), encoding="utf-8-sig", newline="") as text:
        try:
            yield from csv.reader(text, delimiter=separator, skipinitialspace=separator != " ")
        except (csv.Error, ValueError) as error:
            raise file.damaged("CSV") from error


def _find_structure(
    file: InputFile, separators: tuple[str, ...], schema: Schema | None
) -> CsvStructure:
    head = file.read(1 << 20)
    start = replace(file, content=head.decode(errors="ignore").encode())
    candidates = []
    for separator in separators:
        rows = list(islice(csv_rows(start, separator), HEADER_SEARCH_ROWS))
        widths = Counter(len(row) for row in rows if "".join(row).strip())
        if not widths:
            raise file.error(
                say("The file has no header."), say("Put the column names in the first row.")
            )
        rows = [row[: file.limits.columns + 1] for row in rows]
        width, agreeing = widths.most_common(1)[0]
        at = find_header(rows, schema)
        score = (known_headers(rows[at], schema), agreeing if width > 1 else 0, len(rows[at]))
        headers = distinct_headers(restored_headers(rows[at]))
        structure = CsvStructure(separator, rows[:at], headers, rows[at + 1 :], headers)
        candidates.append((score, structure))
    return max(candidates, key=lambda candidate: candidate[0])[1]
