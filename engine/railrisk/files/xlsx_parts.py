"""The XML parts of an xlsx workbook, Transitional or Strict (ECMA-376).

openpyxl and python-calamine both hide what matters here: formulas that were never calculated,
hidden rows and, in calamine, error values. The two dialects differ in their namespaces, so tags
are matched without them.
"""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from railrisk.files.records import EXACT_INTEGERS

_WORKBOOK = "xl/workbook.xml"
_ESCAPED_SIGN = re.compile(r"_x(00[01][0-9A-Fa-f]|005F)_")
_TRUE, _FALSE = ("1", "true"), ("0", "false")

# Row and column, both counted from 1.
Place = tuple[int, int]


class Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._root = fromstring(archive.read(_WORKBOOK))
        self._links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        calculation = self._settings("calcPr")
        # A program that cannot calculate stores 0, and asks Excel to calculate on opening.
        self.awaits_calculation = (
            calculation.get("fullCalcOnLoad") in _TRUE or calculation.get("calcCompleted") in _FALSE
        )
        self.calculated_by_hand = calculation.get("calcMode") == "manual"
        self.counts_from_1904 = self._settings("workbookPr").get("date1904") in _TRUE

    def titles(self) -> list[str]:
        """The titles of all sheets, also the hidden ones."""
        return [sheet.get("name", "") for sheet in self._root.iterfind("{*}sheets/{*}sheet")]

    def visible_sheets(self) -> dict[str, str]:
        """The name of each visible sheet's part, by the sheet's title."""
        parts = self._parts("worksheet")
        return {
            sheet.get("name", ""): parts[link]
            for sheet in self._root.iterfind("{*}sheets/{*}sheet")
            for name, link in sheet.items()
            if name.endswith("}id") and link in parts and sheet.get("state", "visible") == "visible"
        }

    @cached_property
    def shared_texts(self) -> list[str]:
        texts = []
        for part in self._parts("sharedStrings").values():
            with self.archive.open(part) as stream:
                for _, element in iterparse(stream):
                    if element.tag.endswith("}si"):
                        texts.append(_text_of(element))
                        element.clear()
        return texts

    @cached_property
    def number_formats(self) -> dict[str, tuple[bool, int]]:
        """Whether each style shows a date, and to how many digits it fills with zeros."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

        formats = {}
        for part in self._parts("styles").values():
            styles = fromstring(self.archive.read(part))
            codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
            for own in styles.iterfind("{*}numFmts/{*}numFmt"):
                codes[own.get("numFmtId", "")] = own.get("formatCode", "")
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
                shown = codes.get(style.get("numFmtId", "0"), "")
                formats[str(number)] = is_date_format(shown), 0 if shown.strip("0") else len(shown)
        return formats

    def _settings(self, tag: str) -> dict[str, str]:
        element = self._root.find("{*}" + tag)
        return {} if element is None else element.attrib

    def _parts(self, kind: str) -> dict[str, str]:
        return {
            link.get("Id", ""): _part_name(link.get("Target", ""))  # not for people
            for link in self._links
            if link.get("Type", "").endswith("/" + kind)  # not for people
        }


@dataclass
class SheetReader:
    """The fields after `part` are known once all rows have been read.

    Those by column hold the first row with: a formula that has no result, one whose result is 0
    or an empty text, a date, a decimal, and a number of more digits than a spreadsheet keeps.
    """

    book: Workbook
    part: str
    merged: list[str] = field(default_factory=list)
    hidden_rows: int = 0
    awaits_calculation: bool = False
    has_results: bool = False
    without_result: dict[int, int] = field(default_factory=dict)
    zero_result: dict[int, int] = field(default_factory=dict)
    dates: dict[int, int] = field(default_factory=dict)
    decimals: dict[int, int] = field(default_factory=dict)
    rounded: dict[int, int] = field(default_factory=dict)

    def rows(self) -> Iterator[tuple[int, list[Any]]]:
        """The number and the values of each row that is not empty."""
        number = 0
        with self.book.archive.open(self.part) as stream:
            for _, element in iterparse(stream):
                if (tag := element.tag).endswith("}row"):
                    number = int(element.get("r") or number + 1)
                    if row := self._row(element, number, tag.removesuffix("row")):
                        self.hidden_rows += element.get("hidden") in _TRUE
                        yield number, row
                    element.clear()
                elif tag.endswith("}mergeCell"):
                    self.merged.append(element.get("ref", ""))
                elif tag.endswith("}sheetCalcPr"):
                    self.awaits_calculation = element.get("fullCalcOnLoad") in _TRUE

    def _row(self, element: Element, number: int, space: str) -> list[Any]:
        value_tag, formula_tag = space + "v", space + "f"
        row, column, formats = list[Any](), 0, self.book.number_formats
        for cell in element:
            letters = cell.get("r")
            column = _column_of(letters.rstrip("0123456789")) if letters else column + 1
            text, kind = cell.findtext(value_tag), cell.get("t", "n")
            value: Any
            if text and kind == "n":
                shown = formats.get(cell.get("s", "0"), (False, 0))
                value = self._number(text, *shown, (number, column))
            else:
                value = self._other(cell, text, kind, (number, column))
            if cell.find(formula_tag) is not None:
                if value is None and kind != "str":
                    self.without_result.setdefault(column, number)
                elif not value or (kind == "n" and not float(text or 0)):
                    self.zero_result.setdefault(column, number)
                else:
                    self.has_results = True
            if value is None:
                continue
            if column > len(row) + 1:
                row.extend([None] * (column - 1 - len(row)))
            elif column <= len(row):
                raise ValueError("The cells of a row are out of order.")
            row.append(value)
        return row

    def _number(self, text: str, is_date: bool, digits: int, place: Place) -> int | float | str:
        if is_date:
            self.dates.setdefault(place[1], place[0])
            return _date(float(text), self.book.counts_from_1904)
        if text.lower() == "nan":
            return text
        value = int(text) if text.isdigit() else float(text)
        if value % 1:
            self.decimals.setdefault(place[1], place[0])
        # Excel keeps 15 digits and fills the rest with zeros.
        if abs(value) >= 1e15 and (isinstance(value, float) or not text[15:].strip("0")):
            self.rounded.setdefault(place[1], place[0])
        # An id such as 007 is often the number 7 in the format 000.
        if isinstance(value, int) and (digits > len(text) or value >= EXACT_INTEGERS):
            return text.zfill(digits)
        return value

    def _other(self, cell: Element, text: str | None, kind: str, place: Place) -> str | bool | None:
        if kind == "inlineStr":
            text = "".join(map(_text_of, cell.iterfind("{*}is")))
        elif text and kind == "s":
            text = self.book.shared_texts[int(text)]
        elif text and kind == "b":
            return text in _TRUE
        elif text and kind == "d":
            self.dates.setdefault(place[1], place[0])
        if text and "_x" in text:
            return _ESCAPED_SIGN.sub(lambda code: chr(int(code[1], 16)), text)
        return text or None


def _text_of(item: Element) -> str:
    """The item's runs of text joined, without the phonetic ones."""
    runs = (run for run in item if not run.tag.endswith("}rPh"))
    return "".join(t.text or "" for run in runs for t in run.iter() if t.tag.endswith("}t"))


def _part_name(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


@cache
def _column_of(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters)


def _date(serial: float, counts_from_1904: bool) -> str:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        date = from_excel(serial, MAC_EPOCH if counts_from_1904 else WINDOWS_EPOCH)
    except (OverflowError, ValueError):
        return "#####"
    return str(date).removesuffix(" 00:00:00")
