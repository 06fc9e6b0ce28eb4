"""Numbers as people and spreadsheets spell them: 1'234.5, 1 234,5, 12 %."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from railrisk.core.arrays import Bools, Floats

_SPACES = " \u00a0\u202f\u2009"
_GROUPERS = f"'’‘´`ʼ{_SPACES}"
_ROWS_FOR_PROOF = 20_000
PLAIN = r"^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$"
_EXPONENT = r"([eE][-+]?[0-9]+)?"
# Each spelling, what must go from it, and what it proves to be the decimal sign.
_GROUPED = rf"^[-+]?[1-9][0-9]{{0,2}}([{_GROUPERS}][0-9]{{3}})+"
_SPELLINGS = (
    (rf"{_GROUPED}$", f"[{_GROUPERS}]", ""),
    (rf"{_GROUPED}\.[0-9]*$", f"[{_GROUPERS}]", "."),
    (rf"{_GROUPED},[0-9]+$", f"[{_GROUPERS}]", ","),
    (r"^[-+]?[1-9][0-9]{0,2}((,[0-9]{3}){2,}|(,[0-9]{3})+\.[0-9]+)$", ",", "grouped ,"),
    (r"^[-+]?[1-9][0-9]{0,2}((\.[0-9]{3}){2,}|(\.[0-9]{3})+,[0-9]+)$", r"\.", "grouped ."),
    (rf"^[-+]?[0-9]*,[0-9]+{_EXPONENT}$", "", ","),
)
_OPEN_COMMA = r"^[-+]?[1-9][0-9]{0,2},[0-9]{3}$"
OPEN_POINT = r"^[-+]?[1-9][0-9]{0,2}\.[0-9]{3}$"


@dataclass
class Numbers:
    """One column, read as far as it can be without knowing how the table writes decimals.

    `open_comma` and `open_point` mark cells such as 1,234 and 1.234. Their `values` take the sign
    as a decimal one until `Spelling.settle` decides. `proofs` counts the cells that show the
    decimal sign (. or ,) or the sign of thousands (grouped . or grouped ,).
    """

    values: Floats
    empty: Bools
    percent: Bools | None = None
    open_comma: Bools | None = None
    open_point: Bools | None = None
    proofs: Counter[str] = field(default_factory=Counter)


def shows_decimal_point(text: str) -> bool:
    text = text.strip()
    return "." in text and bool(re.match(PLAIN, text)) and not re.match(OPEN_POINT, text)


def scan(cells: "pd.Series[Any]") -> Numbers:
    """Reads a column as numbers; cells that are no number become NaN without being `empty`."""
    if pd.api.types.is_numeric_dtype(cells) and cells.dtype.kind in "fiu":
        if cells.dtype == np.float32:
            cells = cells.astype("str").astype("float64")
        values = cells.to_numpy(dtype=np.float64, na_value=np.nan)
        return Numbers(values, np.isnan(values))
    if isinstance(cells.dtype, pd.StringDtype):
        return _scan_text(pa.array(cells))
    cells = cells.astype(object)
    typed = np.array([_is_number(cell) for cell in cells], dtype=bool)
    found = _scan_text(pa.array(cells.mask(typed).astype("str"), pa.large_string()))
    found.values[typed] = [float(Decimal(str(cell))) for cell in cells[typed]]
    found.empty[typed] = np.isnan(found.values[typed])
    return found


@dataclass
class Spelling:
    """How a table writes its decimals, as its number `columns` show. Looked at only in doubt."""

    columns: Sequence["pd.Series[Any]"] = ()
    point_is_decimal: bool = True

    @cached_property
    def proofs(self) -> set[str]:
        proofs: set[str] = set()
        for cells in self.columns:
            found = scan(cells.iloc[:_ROWS_FOR_PROOF])
            known = found.values[np.isfinite(found.values)]
            if cells.dtype.kind == "f" and (known % 1).any():
                proofs.add(".")
            elif len(known) > (~found.empty).sum() / 2:
                proofs |= set(+found.proofs)
        return proofs

    def settle(self, found: Numbers, below_1000: bool = False) -> Bools:
        """Decides the open cells, and returns those that stay ambiguous.

        In a column that stays `below_1000`, such as kilometres, 28,125 can only be a decimal.
        """
        ambiguous = np.zeros(len(found.values), dtype=bool)
        for sign, cells in ((",", found.open_comma), (".", found.open_point)):
            if cells is None or not cells.any() or below_1000:
                continue
            own = set(+found.proofs)
            # A lone 1,5 in a table of points is a slip, and proves nothing about 2,500.
            enough = sign == "." or found.proofs[sign] > cells.sum()
            if enough and _decimal_signs(own) == {sign}:
                continue
            proofs = own | self.proofs
            signs = _decimal_signs(proofs)
            if signs == {sign} or (not signs and sign == "." and self.point_is_decimal):
                continue
            if sign not in signs and f"grouped {sign}" in proofs:
                found.values[cells] = np.round(found.values[cells] * 1000)
            else:
                ambiguous |= cells
        return ambiguous


def _decimal_signs(proofs: set[str]) -> set[str]:
    return {{"grouped ,": ".", "grouped .": ","}.get(proof, proof) for proof in proofs}


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float | np.integer | np.floating | Decimal) and not isinstance(
        cell, bool
    )


def _scan_text(text: Any) -> Numbers:
    text = pc.fill_null(pc.utf8_trim_whitespace(text), "")
    empty = _bools(pc.equal(text, ""))
    found = Numbers(np.full(len(text), np.nan), empty)
    plain = _matches(text, PLAIN)
    if not (plain | empty).all():
        text = pc.replace_substring_regex(text, "^'?[−–-]", "-")
        found.percent = _bools(pc.ends_with(text, "%"))
        text = pc.replace_substring_regex(text, f"[{_SPACES}]*%$|^'", "")
        plain = _matches(text, PLAIN)
    found.values[plain] = _floats(text.filter(plain))
    if (pointed := plain & _bools(pc.match_substring(text, "."))).any():
        found.open_point = _matches(text, OPEN_POINT)
        found.proofs["."] += int((pointed & ~found.open_point).sum())
    left = ~plain & ~empty
    if left.any():
        found.open_comma = _matches(text, _OPEN_COMMA)
    for pattern, dropped, proof in _SPELLINGS:
        if not left.any():
            break
        spelled = left & _matches(text, pattern)
        digits = text.filter(spelled)
        if dropped:
            digits = pc.replace_substring_regex(digits, dropped, "")
        found.values[spelled] = _floats(pc.replace_substring(digits, ",", "."))
        if proof:
            found.proofs[proof] += int((spelled & ~np.asarray(found.open_comma)).sum())
        left &= ~spelled
    return found


def _floats(text: Any) -> Floats:
    return np.asarray(pc.cast(text, pa.float64()), dtype=np.float64)


def _matches(text: Any, pattern: str) -> Bools:
    return _bools(pc.match_substring_regex(text, pattern))


def _bools(mask: Any) -> Bools:
    return np.array(mask, dtype=np.bool_)
