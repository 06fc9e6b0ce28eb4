"""CSV with any usual separator."""

from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from railrisk.core.text import plural, say
from railrisk.files.delimited_survey import CsvStructure, Survey, csv_rows, survey_of
from railrisk.files.formulas import restored
from railrisk.files.inputs import InputFile
from railrisk.files.table_search import FoundTable, text_columns, without_blanks
from railrisk.tables import Findings, Schema

_QUOTE_REMEDY = say('Close the quotation mark ("), or remove it.')


class IrregularError(Exception):
    """Rows differ in length, or a cell of a number column needs a look."""


def read_delimited(
    file: InputFile, schema: Schema | None, keep: Callable[[str], bool] | None
) -> FoundTable:
    """Reads a delimited text file.

    Cells as text, but for the schema's number columns if all of them hold plain numbers.
    """
    survey = survey_of(file, schema, keep)
    frame = _read_regular(survey) if survey.suits_arrow else None
    if frame is None:
        frame = _read_irregular(survey.file, survey.structure)
    pa.default_memory_pool().release_unused()
    return FoundTable(without_blanks(frame), survey.messages, survey.point_is_decimal)


def regular_batches(survey: Survey, numbers: list[str]) -> Generator[Any]:
    """Arrow's batches of rows, with the columns `numbers` as floats. May raise IrregularError."""
    structure = survey.structure
    types = {h: pa.float64() if h in numbers else pa.large_string() for h in structure.headers}
    content = survey.file.content
    with (
        pa.BufferReader(content)
        if isinstance(content, bytes)
        else pa.OSFile(str(content)) as stream
    ):
        try:
            for batch in arrow_csv.open_csv(
                stream,
                arrow_csv.ReadOptions(
                    column_names=structure.headers, skip_rows=structure.first_row - 1
                ),
                arrow_csv.ParseOptions(
                    delimiter=structure.separator, newlines_in_values=True, ignore_empty_lines=False
                ),
                arrow_csv.ConvertOptions(
                    column_types=types,
                    null_values=[""],
                    strings_can_be_null=True,
                    include_columns=structure.kept,
                ),
            ):
                if not all(pc.all(pc.is_finite(batch[h]), min_count=0).as_py() for h in numbers):
                    raise IrregularError
                yield batch
        except pa.ArrowInvalid as error:
            raise IrregularError from error


def frame_of_batches(
    survey: Survey, batches: Iterable[Any], numbers: list[str], most_rows: int, first_row: int
) -> pd.DataFrame:
    """The batches as one table. To save memory, each is copied to its place and dropped."""
    structure = survey.structure
    floats = {name: np.empty(most_rows) for name in numbers}
    texts: dict[str, list[Any]] = {name: [] for name in structure.kept if name not in floats}
    count = 0
    for batch in batches:
        for name, values in floats.items():
            values[count : count + len(batch)] = batch[name].to_numpy(zero_copy_only=False)
        for name, chunks in texts.items():
            chunks.append(batch[name])
        count += len(batch)
    columns = {name: values[:count] for name, values in floats.items()}
    columns |= {name: _text(chunks) for name, chunks in texts.items()}
    frame = _frame(columns, structure, first_row)
    if survey.quotes:
        _refuse_swallowed_rows(survey.file, frame, structure)
    return frame


def _read_regular(survey: Survey) -> pd.DataFrame | None:
    as_floats = [survey.numbers] if survey.numbers and survey.point_is_decimal else []
    for numbers in (*as_floats, []):
        with suppress(IrregularError):
            batches = regular_batches(survey, numbers)
            return frame_of_batches(
                survey, batches, numbers, survey.lines, survey.structure.first_row
            )
    return None


def _read_irregular(file: InputFile, structure: CsvStructure) -> pd.DataFrame:
    """Reads the file row by row, to name the rows that do not fit the header."""
    width = len(structure.headers)
    rows = islice(csv_rows(file, structure.separator), structure.first_row - 1, None)
    chunks: dict[str, list[Any]] = {name: [] for name in structure.kept}
    lengths, ends = [], []
    while batch := list(islice(rows, 1 + 200_000 // width)):
        for row in batch:
            end = len(row)
            while end and not row[end - 1].strip():
                end -= 1
            lengths.append(len(row))
            ends.append(end)
            row.extend([""] * (width - len(row)))
        for name, cells in zip(structure.headers, zip(*batch, strict=False), strict=False):
            if name in chunks:
                chunks[name].append(pa.array([cell or None for cell in cells], pa.large_string()))
    frame = _frame(
        {name: _text(parts) for name, parts in chunks.items()}, structure, structure.first_row
    )
    _refuse_swallowed_rows(file, frame, structure)
    _refuse_misfits(file, structure, np.array(lengths), np.array(ends))
    return frame


def _refuse_misfits(file: InputFile, structure: CsvStructure, lengths: Any, ends: Any) -> None:
    """A cell too many or too few shifts the others, so such rows are never padded or cut."""
    filled = ends > 0
    if not filled.any():
        return
    width = len(structure.headers)
    named = without_blanks(pd.DataFrame(columns=structure.headers)).shape[1]
    # A separator at the end of every row, or of the header alone, shifts nothing.
    usual = int(np.bincount(lengths[filled]).argmax())
    expected = usual if usual >= named and ends.max() <= width else width
    findings = Findings(file.name, np.arange(len(lengths)) + structure.first_row)
    for faulty, remedy in (
        (lengths > expected, say("Put quotation marks around cells that hold the separator.")),
        (
            lengths < expected,
            say("Complete the row, or delete it if it is a note. Is the file cut off?"),
        ),
    ):
        findings.refuse_rows(
            faulty & filled,
            "",
            lambda at: plural(
                "The row should have {count} cell, but has {found}.",
                "The row should have {count} cells, but has {found}.",
                expected,
                found=lengths[at],
            ),
            remedy,
        )
    findings.raise_problems()


def _refuse_swallowed_rows(file: InputFile, frame: pd.DataFrame, structure: CsvStructure) -> None:
    """A stray quotation mark turns the rows after it into one cell."""
    for cells in map(pa.array, text_columns(frame).values()):
        broken = pc.fill_null(pc.match_substring_regex(cells, r"[\r\n]"), False)
        for position in np.flatnonzero(broken).tolist():
            if cells[position].as_py().count(structure.separator) >= max(
                len(structure.headers) - 1, 1
            ):
                message = say("A quotation mark opens a cell that runs on over the next rows.")
                raise file.error(message, _QUOTE_REMEDY, int(frame.index[position]))


def _text(chunks: list[Any]) -> Any:
    return pd.array(restored(pa.chunked_array(chunks, pa.large_string())), dtype="str")


def _frame(columns: dict[str, Any], structure: CsvStructure, first_row: int) -> pd.DataFrame:
    frame = pd.DataFrame({name: columns[name] for name in structure.kept}, copy=False)
    return frame.set_axis(pd.RangeIndex(first_row, first_row + len(frame)))
