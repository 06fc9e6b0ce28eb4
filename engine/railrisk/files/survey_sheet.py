"""A workbook to be filled in: cells that are asked for are marked, and offer their choices."""

import io
from collections.abc import Collection, Iterable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from railrisk.core.text import say
from railrisk.tables import Column

_ASKED_COLOUR, _FIXED_COLOUR = "FFF2CC", "666666"
# Excel's limits for a prompt's title and text, and for a cell.
_TITLE_LENGTH, _PROMPT_LENGTH, _CELL_LENGTH = 32, 255, 32_767


def form_bytes(
    frame: pd.DataFrame,
    title: str,
    inputs: Iterable[Column],
    asked: pd.DataFrame,
    hidden: Collection[str],
    labels: Mapping[str, str],
) -> bytes:
    """The table as a workbook to fill in.

    `asked` marks cells of the `inputs`. The columns up to `id` stay in view.
    """
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet, headers = book.create_sheet(title), [str(name) for name in frame.columns]
    letters = {name: get_column_letter(at) for at, name in enumerate(headers, 1)}
    columns = {column.name: column for column in inputs}
    sheet.freeze_panes = f"{get_column_letter(headers.index('id') + 2)}2"
    sheet.auto_filter.ref = f"A1:{letters[headers[-1]]}{len(frame) + 1}"
    for name, letter in letters.items():
        sheet.column_dimensions[letter].width = min(max(len(labels.get(name, name)), 14), 40) + 4
        sheet.column_dimensions[letter].hidden = name in hidden
        if name in columns:
            cells = f"{letter}2:{letter}{len(frame) + 1}"
            sheet.data_validations.append(validation(columns[name], cells))
    cell, bold = partial(form_cell, sheet), Font(bold=True)
    grey = Font(bold=True, color=_FIXED_COLOUR)
    sheet.append(
        [cell(labels.get(name, name), font=bold if name in columns else grey) for name in headers]
    )
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    marks = asked.reindex(columns=headers, fill_value=False).to_numpy().tolist()
    for row, marked in zip(values, marks, strict=True):
        sheet.append(list(map(cell, row, marked)))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def form_cell(sheet: Any, value: Any, marked: bool = False, font: Any = None) -> Any:
    """A cell for a sheet that is only written. Text stays text, and a `marked` cell is yellow."""
    is_text = isinstance(value, str)
    if not (is_text or marked):
        return value
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import PatternFill

    made = WriteOnlyCell(sheet)
    made.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)[:_CELL_LENGTH] if is_text else value
    if is_text:
        # Or =A1 would become a formula.
        made.data_type = "s"
    if marked:
        made.fill = PatternFill("solid", start_color=_ASKED_COLOUR)
    if font is not None:
        made.font = font
    return made


def validation(column: Column, cells: str) -> Any:
    """What a spreadsheet lets be typed into these cells."""
    from openpyxl.worksheet.datavalidation import DataValidation

    choices = ("yes", "no") if column.kind == "flag" else column.choices
    rule: dict[str, Any] = {"type": "list", "formula1": f'"{",".join(choices)}"'}
    error = say("Choose from the list.")
    if column.kind == "number":
        highest = min(column.maximum, 1e9)
        rule = {"type": "decimal", "formula1": f"{column.minimum:g}", "formula2": f"{highest:.0f}"}
        error = say(
            "Enter a number from {low:,g} to {high:,.0f}.", low=column.minimum, high=highest
        )
    return DataValidation(
        sqref=cells,
        allow_blank=True,
        showErrorMessage=True,
        showInputMessage=True,
        error=str(error),
        promptTitle=str(column.label_with_unit)[:_TITLE_LENGTH],
        prompt=str(column.help or column.label)[:_PROMPT_LENGTH],
        **rule,
    )
