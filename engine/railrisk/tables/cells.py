"""Turns the cells of one column into typed values."""

import math
import re
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import warning
from railrisk.core.text import joined, say
from railrisk.tables.findings import Findings, shortened
from railrisk.tables.numbers import Spelling, scan
from railrisk.tables.schema import Column
from railrisk.tables.table import RawTable
from railrisk.tables.vocabulary import fold_value, value_spellings

_SPREADSHEET_ERROR = (
    r"^(#(WERT|VALUE|VALEUR|VALORE|BEZUG|REF|RIF|DIV/0|ZAHL|NUM|NOMBRE|NULL|NUL|SPILL|ÜBERLAUF|CALC)!"
    r"|#(NAME|NOM|NOME)\?|#N/A|#NV|#N/D|#{3,}|Err:[0-9]+)$"
)
_MONTH = r"(jan|f[eé][bv]|m[aä]r|mrz|a[pv]r|ma[iy]|ju[nli]|aug|ao[uû]|sep|o[ck]t|nov|d[eé][cz])\w*"
_DATE = re.compile(
    rf"\d{{1,2}}[-./ ]+{_MONTH}\.?([-./ ]+\d+)?|{_MONTH}[-./ ]+\d+"
    r"|(\d{1,2}[-./]\d{1,2}[-./]\d{2,4}|\d{4}-\d\d-\d\d)([ T].*)?",
    re.IGNORECASE,
)
_DATE_SERIAL = re.compile(r"[345]\d{4}")
_ROUNDED_ID = r"^[0-9](?:[.,][0-9]+)?E\+[0-9]{2}$"
_NEEDS_A_LOOK = r"^$|^[\s\pZ#]|[\s\pZ]$|[\x{300}-\x{36f}\x{a0}\x{200b}\x{feff}]|E\+"
KEY_COLUMNS = ("id", "segment")
_SHORT_MONTH = (
    "(janv?|f[eé][bv]r?|m[aä]rs?|mrz|a[pv]r|ma[iy]|ju[nl]|juin|juil|aug|ao[uû]t|sept?|o[ck]t|nov"
    "|d[eé][cz]|gen|mag|giu|lug|ago|set|ott|dic)"
)
_DATE_AS_ID = (
    rf"(?i)^(\d\d?[-. ]+{_SHORT_MONTH}\.?([-. ]+\d+)?|{_SHORT_MONTH}\.?[-. ]\d\d"
    r"|\d\d?[./]\d\d?[./](19|20)\d\d|(19|20)\d\d-\d\d-\d\d)$"
)


def parse_column(
    cells: "pd.Series[Any]", column: Column, findings: Findings, table: str = ""
) -> "pd.Series[Any]":
    """The column's typed values, in which refused cells are empty. `table` is the schema's name."""
    if column.kind == "number":
        values, empty = _parse_numbers(cells, column, findings)
    elif column.kind == "text":
        values, empty = _parse_text(cells, column, findings)
    else:
        values, empty = _parse_words(cells, column, findings, table)
    if column.required:
        findings.refuse_rows(empty, column.name, say("The cell is empty."), say("Fill it in."))
    if column.unique and _has_repeats(values):

        def repeat(at: int) -> str:
            first = findings.rows[values.isin([values.iloc[at]]).argmax()]
            return say("{cell} is repeated from row {row}.", cell=_quote(values, at), row=first)

        repeated = values.duplicated() & values.notna()
        findings.refuse_rows(
            repeated, column.name, repeat, say("Give each row a value of its own.")
        )
    return values


def read_numbers(table: RawTable, header: str) -> Floats:
    """One column of a table without a schema, empty cells as NaN, or an InputError by row."""
    frame = table.frame
    findings = Findings(table.source.name, frame.index.to_numpy())
    findings.spelling = Spelling([cells for _, cells in frame.items()], table.point_is_decimal)
    column = Column(header, "number", header, minimum=-math.inf)
    values = parse_column(frame[header], column, findings)
    findings.raise_problems()
    return values.to_numpy(dtype=np.float64, copy=True)


def as_text(cells: "pd.Series[Any]") -> "pd.Series[str]":
    """A whole number has no `.0`, since a spreadsheet stores the id 12 as a float."""
    if isinstance(cells.dtype, pd.StringDtype) or cells.dtype.kind in "iu":
        return cells.astype("str")
    return cells.astype(object).map(_cell_text, na_action="ignore").astype("str")


def as_objects(cells: "pd.Series[Any]") -> NDArray[np.object_]:
    """A new array of Python's own types, with None for an empty cell."""
    objects = np.array(cells.astype(object), dtype=object)
    objects[cells.isna().to_numpy()] = None
    return objects


def _has_repeats(values: "pd.Series[Any]") -> bool:
    """Whether a value is repeated. Sorting takes a fraction of the memory of a hash table."""
    ordered = pa.array(values).sort()
    return len(ordered) > 1 and bool(pc.any(pc.equal(ordered[1:], ordered[:-1])).as_py())


def _cell_text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    return str(cell)


def _parse_text(
    cells: "pd.Series[Any]", column: Column, findings: Findings
) -> tuple["pd.Series[Any]", Bools]:
    cells = as_text(cells)
    text = pa.array(cells)
    distinct = text if column.unique else pc.unique(text)
    if column.name in KEY_COLUMNS:
        _doubt_keys(cells, distinct, column, findings)
    if not pc.any(pc.match_substring_regex(distinct, _NEEDS_A_LOOK)).as_py():
        return cells, cells.isna().to_numpy()
    if pc.any(pc.match_substring_regex(text, r"\p{Mn}")).as_py():
        text = pa.array(cells.str.normalize("NFC"))
    text = pc.replace_substring_regex(text, "[\u200b\ufeff]", "")
    text = pc.utf8_trim_whitespace(pc.replace_substring(text, "\u00a0", " "))
    cells = pd.Series(pd.array(text, dtype="str"), cells.index)
    cells = cells.mask(cells == "")
    empty = cells.isna().to_numpy()
    refused = _refuse_spreadsheet_errors(cells, ~empty, column, findings)
    if column.name in KEY_COLUMNS:
        rounded = cells.str.contains(_ROUNDED_ID).to_numpy(dtype=bool)
        findings.refuse_rows(
            rounded,
            column.name,
            lambda at: say(
                "{cell} is a long number that a spreadsheet has rounded.", cell=_quote(cells, at)
            ),
            say("Format the column as text and enter it again."),
        )
        refused |= rounded
    return cells.mask(refused), empty


def _doubt_keys(cells: "pd.Series[str]", distinct: Any, column: Column, findings: Findings) -> None:
    """Warns of names that a spreadsheet has changed.

    They may no longer match, or may have become one.
    """
    dates = distinct.filter(pc.match_substring_regex(distinct, _DATE_AS_ID))
    if len(dates):
        at = int(cells.isin([dates[0].as_py()]).argmax())
        text = say(
            "Row {row}, column {column}: {cell} looks like a date, which Excel makes of an entry "
            "such as 1-2. If so, format the column as text and enter it again.",
            row=findings.rows[at],
            column=column.name,
            cell=_quote(cells, at),
        )
        findings.note(warning("key_like_date", text))


def _parse_words(
    cells: "pd.Series[Any]", column: Column, findings: Findings, table: str
) -> tuple["pd.Series[Any]", Bools]:
    if column.kind == "flag" and pd.api.types.is_bool_dtype(cells):
        return cells.astype("boolean"), cells.isna().to_numpy()
    cells = as_text(cells)
    codes, found = pd.factorize(cells)
    words = found.tolist()
    if column.kind == "word" and set(words) <= set(column.choices):
        return cells, codes < 0
    spellings = value_spellings(column, table)
    meanings = [spellings.get(fold_value(re.sub(r"^'|(?<=\d)[.,]0+$", "", w))) for w in words]
    empty = np.array([*(not word.strip() for word in words), True])[codes]
    values: pd.Series[Any]
    if column.kind == "flag":
        flags = pd.array([None if m is None else m == "yes" for m in meanings], dtype="boolean")
        values = pd.Series(flags.take(codes, allow_fill=True), cells.index)
        remedy = say("Use yes or no.")
    else:
        meant = pd.array(meanings, dtype="str").take(codes, allow_fill=True)
        values = pd.Series(meant, cells.index)
        remedy = say("Use one of {choices}.", choices=", ".join(column.choices))
    unknown = values.isna().to_numpy() & ~empty
    if unknown.any():
        _refuse_spreadsheet_errors(cells, unknown, column, findings)
        ranges = any(re.fullmatch(r"\d-\d", choice) for choice in column.choices)
        _refuse_dates(cells, unknown, column, findings, serials=ranges)
        findings.refuse_rows(
            unknown,
            column.name,
            lambda at: say("{cell} is not a known word.", cell=_quote(cells, at)),
            remedy,
        )
    return values, empty


def _parse_numbers(
    cells: "pd.Series[Any]", column: Column, findings: Findings
) -> tuple["pd.Series[Any]", Bools]:
    found, name = scan(cells), column.name
    values = found.values
    ambiguous = findings.spelling.settle(found, column.maximum <= 1000 or column.unit == "km")
    if ambiguous.any():
        findings.refuse_rows(
            ambiguous,
            name,
            lambda at: say(
                "{cell} is ambiguous: the sign may mark thousands or decimals.",
                cell=_quote(cells, at),
            ),
            say("Write thousands as 1234 or 1'234, and decimals as 1.2340."),
        )
    refused = ambiguous
    if found.percent is not None and found.percent.any() and column.unit != "%":
        if column.unit:
            refused = refused | found.percent
            remedy = say("Give it in {unit}.", unit=column.shown_unit)
            findings.refuse_rows(
                found.percent,
                name,
                lambda at: say("{cell} is a percentage.", cell=_quote(cells, at)),
                remedy,
            )
        shares = found.percent & np.isfinite(values)
        values[shares] = [float(Decimal(repr(v)) / 100) for v in values[shares].tolist()]
    low = values > column.minimum if column.above_minimum else values >= column.minimum
    faulty = ~(np.isfinite(values) & low & (values <= column.maximum)) & ~found.empty
    if faulty.any():
        _refuse_numbers(cells, values, faulty, column, findings)
    if (refused := refused | faulty).any():
        values = np.where(refused, np.nan, values)
    elif cells.dtype == np.float64:
        return cells, found.empty
    elif not values.flags.writeable:
        values = values.copy()
    return pd.Series(values, cells.index, copy=False), found.empty


def _refuse_numbers(
    cells: "pd.Series[Any]", values: Floats, faulty: Bools, column: Column, findings: Findings
) -> None:
    unread = faulty & ~np.isfinite(values)
    if unread.any():
        text = as_text(cells)
        _refuse_spreadsheet_errors(text, unread, column, findings)
        _refuse_dates(text, unread, column, findings)
        remedy = (
            say("Write a number without a unit.")
            if column.required
            else say("Write a number without a unit, or leave the cell empty.")
        )
        findings.refuse_rows(
            unread,
            column.name,
            lambda at: say("{cell} is not a finite number.", cell=_quote(cells, at)),
            remedy,
        )
    least = joined([say("{number:,g}", number=column.minimum), column.shown_unit])
    findings.refuse_rows(
        faulty & (values <= column.minimum),
        column.name,
        lambda at: (
            say("{cell} is negative.", cell=_quote(cells, at))
            if values[at] < 0
            else say("{cell} is too small.", cell=_quote(cells, at))
        ),
        say("Use a number above {least}.", least=least)
        if column.above_minimum
        else say("Use a number of at least {least}.", least=least),
    )
    most = say("{number:,.15g}", number=column.maximum)
    findings.refuse_rows(
        faulty,
        column.name,
        lambda at: say("{cell} is above {most}.", cell=_quote(cells, at), most=most),
        say("A share runs from 0 to 1: write 0.5 or 50%.")
        if column.maximum == 1 and not column.unit
        else say("Use a number up to {most}.", most=joined([most, column.shown_unit])),
    )


def _refuse_spreadsheet_errors(
    text: "pd.Series[str]", among: Bools, column: Column, findings: Findings
) -> Bools:
    errors: Bools = among & text.str.strip().str.match(_SPREADSHEET_ERROR).to_numpy(dtype=bool)
    findings.refuse_rows(
        errors,
        column.name,
        lambda at: say(
            "{cell} is the error value of a spreadsheet formula.", cell=_quote(text, at)
        ),
        say("Correct the formula, or enter the value."),
    )
    return errors


def _refuse_dates(
    text: "pd.Series[str]", among: Bools, column: Column, findings: Findings, serials: bool = False
) -> None:
    dates = [
        cell
        for cell in text[among].unique()[:10_000]
        if _DATE.fullmatch(cell.strip()) or (serials and _DATE_SERIAL.fullmatch(cell))
    ]
    example = "1-2" if serials else "1.5"
    remedy = say("Format the column as text and enter the value again.")
    if serials:
        remedy = say(
            "Format the column as text and enter the value again, or write {choices}.",
            choices=", ".join(column.choices[:3]),
        )
    findings.refuse_rows(
        among & text.isin(dates).to_numpy(),
        column.name,
        lambda at: say(
            "{cell} is a date: Excel makes one of an entry such as {example}.",
            cell=_quote(text, at),
            example=example,
        ),
        remedy,
    )


def _quote(cells: "pd.Series[Any]", at: int) -> str:
    return f"'{shortened(_cell_text(cells.iloc[at]).strip())}'"
