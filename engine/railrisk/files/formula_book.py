"""A workbook of live formulas. Only a `Formula` is one: all other text stays text."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

_CELL_LENGTH = 32_767


class Formula(str):
    """A formula in Excel's English notation, without its leading =."""


@dataclass(frozen=True)
class Shaded:
    """A cell with a background, given as six hexadecimal digits."""

    value: object
    colour: str


@dataclass
class Sheet:
    """A table under a row of `headers`, with a `note` above them if it has one.

    Rows are counted from 0, as they are appended.
    """

    name: str
    headers: Sequence[str]
    note: str = ""
    widths: Mapping[str, int] = field(default_factory=dict)
    formats: Mapping[str, str] = field(default_factory=dict)
    rows: list[list[object]] = field(default_factory=list)

    def __post_init__(self) -> None:
        from openpyxl.utils import get_column_letter

        self._letters = {name: get_column_letter(at) for at, name in enumerate(self.headers, 1)}
        self.first_row = 3 if self.note else 2

    def own(self, header: str) -> str:
        """The cell of the row that is appended next, as a formula of this sheet names it."""
        return f"{self._letters[header]}{self.first_row + len(self.rows)}"

    def cell(self, header: str, row: int) -> str:
        """The cell's address, as a formula of any sheet names it."""
        return f"{self.name}!${self._letters[header]}${self.first_row + row}"

    def span(self, first: str, last: str, row: int) -> str:
        return f"{self.cell(first, row)}:${self._letters[last]}${self.first_row + row}"

    def column(self, header: str, first: int = 0, count: int | None = None) -> str:
        """`count` cells from the row `first` on; by default all rows so far."""
        last = self.first_row + first + (len(self.rows) if count is None else count) - 1
        return f"{self.cell(header, first)}:${self._letters[header]}${last}"

    def append(self, **cells: object) -> None:
        self.rows.append([cells[header] for header in self.headers])


def formula_book_bytes(sheets: Sequence[Sheet], names: Mapping[str, str]) -> bytes:
    """The sheets as a workbook with formulas.

    `names` are the workbook's defined names, each with its cell or range.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter
    from openpyxl.workbook.defined_name import DefinedName

    book, bold = Workbook(write_only=True), Font(bold=True)

    def cell(page: Any, value: object, number_format: str = "", font: Font | None = None) -> Any:
        colour = ""
        if isinstance(value, Shaded):
            colour, value = value.colour, value.value
        is_text = isinstance(value, str) and not isinstance(value, Formula)
        content: Any = f"={value}" if isinstance(value, Formula) else value
        if not (is_text or colour or number_format):
            return content
        made = WriteOnlyCell(page)
        made.value = (
            ILLEGAL_CHARACTERS_RE.sub(" ", str(value))[:_CELL_LENGTH] if is_text else content
        )
        if is_text:
            made.data_type = "s"
        if colour:
            made.fill = PatternFill("solid", start_color=colour)
        if number_format:
            made.number_format = number_format
        if font is not None:
            made.font = font
        return made

    for sheet in sheets:
        page = book.create_sheet(sheet.name)
        page.freeze_panes = f"B{sheet.first_row}"
        for at, header in enumerate(sheet.headers, 1):
            width = sheet.widths.get(header, max(len(header), 10) + 3)
            page.column_dimensions[get_column_letter(at)].width = width
        if sheet.note:
            page.append([cell(page, sheet.note)])
        page.append([cell(page, header, font=bold) for header in sheet.headers])
        formats = [sheet.formats.get(header, "") for header in sheet.headers]
        for row in sheet.rows:
            page.append([cell(page, *own) for own in zip(row, formats, strict=True)])
    for name, place in names.items():
        book.defined_names[name] = DefinedName(name, attr_text=place)
    # The file holds no results, so that none can be out of date.
    book.calculation.fullCalcOnLoad = True
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
