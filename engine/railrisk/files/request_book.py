"""The workbook of questions, with a sheet for each addressee, and its way back."""

import io
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from railrisk.core.text import say
from railrisk.files.formats import identify
from railrisk.files.inputs import FileSource
from railrisk.files.survey_sheet import form_cell, validation
from railrisk.files.workbooks import read_sheets
from railrisk.tables import Column, RawTable
from railrisk.tables.headers import labelled_headers, recognise
from railrisk.tables.schemas.request import KEYS, REQUEST

_HIGHEST_ROW = 409
_WIDTHS = {"place": 34, "question": 50, "answer": 18, "taken_as": 20, "limit": 60}


def request_book_bytes(
    sheets: Mapping[str, pd.DataFrame], notes: Sequence[str], columns: Mapping[str, Column]
) -> bytes:
    """The workbook of a request for data.

    `notes` stand above each table. An answer is checked as the column that its row names.
    """
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Border, Font, Side
    from openpyxl.utils import get_column_letter

    book, headers = Workbook(write_only=True), labelled_headers(REQUEST)
    letters = {name: get_column_letter(at) for at, name in enumerate(headers, 1)}
    for title, rows in sheets.items():
        sheet = book.create_sheet(str(title))
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.freeze_panes = f"A{len(notes) + 2}"
        for name, letter in letters.items():
            sheet.column_dimensions[letter].width = _WIDTHS.get(name, 10)
            sheet.column_dimensions[letter].hidden = name in KEYS
        for note in notes:
            sheet.append([form_cell(sheet, str(note))])
        sheet.append(
            [
                form_cell(sheet, text, font=Font("Calibri", 11, bold=True))  # not for people
                for text in headers.values()
            ]
        )
        for number, row in enumerate(rows.to_dict("records"), len(notes) + 2):
            asked = row["input"] in columns
            cells = [form_cell(sheet, str(row[n]), asked and n == "answer") for n in headers]
            for name, cell in zip(headers, cells, strict=True):
                cell.alignment = Alignment(vertical="top", wrap_text=name not in KEYS)
                cell.border = Border(bottom=Side("hair"))
            sheet.row_dimensions[number].height = _height(row)
            sheet.append(cells)
            if asked:
                cell = f"{letters['answer']}{number}"
                sheet.data_validations.append(validation(columns[row["input"]], cell))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _height(row: Mapping[Any, object]) -> float:
    """The row's height in points.

    A spreadsheet does not fit a row to its wrapped text when it opens the file.
    """
    lines = (
        sum(len(textwrap.wrap(part, width - 2)) for part in str(row[name]).splitlines())
        for name, width in _WIDTHS.items()
    )
    return min(15 * max(lines) + 6, _HIGHEST_ROW)


def read_answers(source: FileSource) -> dict[str, RawTable]:
    """The rows that have an answer, by the title of each sheet of questions."""
    data, answered = identify(source), {}
    for title, found in (read_sheets(data.file, REQUEST) if data.format == "xlsx" else {}).items():
        names = {h: c.name for h in found.frame if (c := recognise(str(h), REQUEST))}
        if {"answer", *KEYS} <= set(names.values()):
            frame = found.frame.rename(columns=names)
            has_answer = frame["answer"].astype("str").fillna("").str.strip() != ""
            answered[title] = RawTable(frame[has_answer], data.source, (), found.point_is_decimal)
    if not answered:
        remedy = say("Give the workbook of the request, with its headers and hidden columns.")
        raise data.file.error(say("The file has no sheet of questions."), remedy)
    return answered
