"""CSV with any usual separator."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from railrisk.files.delimited_survey import Layout, Survey, csv_rows, survey_of
from railrisk.files.formulas import restored
from railrisk.files.inputs import InputFile
from railrisk.files.layout import Cells, text_columns, without_blanks
from railrisk.tables import Findings, Schema

_QUOTE_REMEDY = 'Close the quotation mark ("), or remove it.'


class IrregularError(Exception):
    """Rows differ in length, or a cell of a number column needs a look."""


def read_delimited(
    file: InputFile, schema: Schema | None, keep: Callable[[str], bool] | None
) -> Cells:
    """Cells as text, but for the schema's number columns if all of them hold plain numbers."""
    survey = survey_of(file, schema, keep)
    frame = _read_regular(survey) if survey.suits_arrow else None
    if frame is None:
        frame = _read_irregular(survey.file, survey.layout)
    pa.default_memory_pool().release_unused()
    return Cells(without_blanks(frame), survey.notices, survey.point_is_decimal)


def regular_batches(survey: Survey, numbers: list[str]) -> Generator[Any]:
    """Arrow's batches of rows, with the columns `numbers` as floats. May raise IrregularError."""
    layout = survey.layout
    types = {h: pa.float64() if h in numbers else pa.large_string() for h in layout.headers}
    with closing(_arrow_stream(survey.file)) as stream:
        try:
            for batch in arrow_csv.open_csv(
                stream,
                arrow_csv.ReadOptions(column_names=layout.headers, skip_rows=layout.first_row - 1),
                arrow_csv.ParseOptions(
                    delimiter=layout.separator, newlines_in_values=True, ignore_empty_lines=False
                ),
                arrow_csv.ConvertOptions(
                    column_types=types,
                    null_values=[""],
                    strings_can_be_null=True,
                    include_columns=layout.kept,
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
    """Lean: each batch is copied to its place and dropped."""
    layout = survey.layout
    floats = {name: np.empty(most_rows) for name in numbers}
    texts: dict[str, list[Any]] = {name: [] for name in layout.kept if name not in floats}
    count = 0
    for batch in batches:
        for name, values in floats.items():
            values[count : count + len(batch)] = batch[name].to_numpy(zero_copy_only=False)
        for name, chunks in texts.items():
            chunks.append(batch[name])
        count += len(batch)
    columns = {name: values[:count] for name, values in floats.items()}
    columns |= {name: _text(chunks) for name, chunks in texts.items()}
    frame = _frame(columns, layout, first_row)
    if survey.quotes:
        _refuse_swallowed_rows(survey.file, frame, layout)
    return frame


def _read_regular(survey: Survey) -> pd.DataFrame | None:
    as_floats = [survey.numbers] if survey.numbers and survey.point_is_decimal else []
    for numbers in (*as_floats, []):
        with suppress(IrregularError):
            batches = regular_batches(survey, numbers)
            return frame_of_batches(survey, batches, numbers, survey.lines, survey.layout.first_row)
    return None


def _arrow_stream(file: InputFile) -> Any:
    content = file.content
    return pa.BufferReader(content) if isinstance(content, bytes) else pa.OSFile(str(content))


def _read_irregular(file: InputFile, layout: Layout) -> pd.DataFrame:
    """Row by row, to name those that do not fit the header."""
    width = len(layout.headers)
    rows = islice(csv_rows(file, layout.separator), layout.first_row - 1, None)
    chunks: dict[str, list[Any]] = {name: [] for name in layout.kept}
    lengths, ends = [], []
    while batch := list(islice(rows, 1 + 200_000 // width)):
        for row in batch:
            end = len(row)
            while end and not row[end - 1].strip():
                end -= 1
            lengths.append(len(row))
            ends.append(end)
            row.extend([""] * (width - len(row)))
        for name, cells in zip(layout.headers, zip(*batch, strict=False), strict=False):
            if name in chunks:
                chunks[name].append(pa.array([cell or None for cell in cells], pa.large_string()))
    frame = _frame({name: _text(parts) for name, parts in chunks.items()}, layout, layout.first_row)
    _refuse_swallowed_rows(file, frame, layout)
    _refuse_misfits(file, layout, np.array(lengths), np.array(ends))
    return frame


def _refuse_misfits(file: InputFile, layout: Layout, lengths: Any, ends: Any) -> None:
    """A cell too many or too few shifts the others, so such rows are never padded or cut."""
    filled = ends > 0
    if not filled.any():
        return
    width = len(layout.headers)
    named = without_blanks(pd.DataFrame(columns=layout.headers)).shape[1]
    # A separator at the end of every row, or of the header alone, shifts nothing.
    usual = int(np.bincount(lengths[filled]).argmax())
    expected = usual if usual >= named and ends.max() <= width else width
    findings = Findings(file.name, np.arange(len(lengths)) + layout.first_row)
    for faulty, remedy in (
        (lengths > expected, "Put quotation marks around cells that hold the separator."),
        (
            lengths < expected,
            "Complete the row, or delete it if it is a note. Is the file cut off?",
        ),
    ):
        findings.refuse_rows(
            faulty & filled,
            "",
            lambda at: f"The row should have {expected} cells, but has {lengths[at]}.",
            remedy,
        )
    findings.raise_problems()


def _refuse_swallowed_rows(file: InputFile, frame: pd.DataFrame, layout: Layout) -> None:
    """A stray quotation mark turns the rows after it into one cell."""
    for cells in map(pa.array, text_columns(frame).values()):
        broken = pc.fill_null(pc.match_substring_regex(cells, r"[\r\n]"), False)
        for position in np.flatnonzero(broken).tolist():
            if cells[position].as_py().count(layout.separator) >= max(len(layout.headers) - 1, 1):
                message = "A quotation mark opens a cell that runs on over the next rows."
                raise file.error(message, _QUOTE_REMEDY, int(frame.index[position]))


def _text(chunks: list[Any]) -> Any:
    return pd.array(restored(pa.chunked_array(chunks, pa.large_string())), dtype="str")


def _frame(columns: dict[str, Any], layout: Layout, first_row: int) -> pd.DataFrame:
    frame = pd.DataFrame({name: columns[name] for name in layout.kept}, copy=False)
    return frame.set_axis(pd.RangeIndex(first_row, first_row + len(frame)))
