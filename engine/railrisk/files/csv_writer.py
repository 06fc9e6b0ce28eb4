"""Tables as CSV: plain for scripts, or as Swiss Excel opens it with a double click."""

import codecs
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from railrisk.files.formulas import defused
from railrisk.tables.cells import as_text
from railrisk.tables.numbers import OPEN_POINT

_CELLS_AT_ONCE = 500_000


def csv_blocks(pieces: Iterable[pd.DataFrame], for_excel: bool = False) -> Iterator[bytes]:
    """The first piece gives the header."""
    separator, line_end = (";", "\r\n") if for_excel else (",", "\n")
    headers = None
    for piece in pieces:
        if headers is None:
            headers = list(piece.columns)
            names = _quoted(defused(pa.array(map(str, headers), pa.string()))).to_pylist()
            yield codecs.BOM_UTF8 * for_excel + (separator.join(names) + line_end).encode()
        elif list(piece.columns) != headers:
            raise ValueError("The pieces of a table must have the same columns.")
        step = max(_CELLS_AT_ONCE // max(len(headers), 1), 1)
        for start in range(0, len(piece) if headers else 0, step):
            rows = piece.iloc[start : start + step]
            cells = [_cells(column, for_excel) for _, column in rows.items()]
            lines = pc.binary_join_element_wise(*cells, separator, null_handling="replace")
            lines = pc.binary_join_element_wise(lines, "", line_end)
            yield lines.buffers()[2][: pc.sum(pc.binary_length(lines)).as_py()].to_pybytes()


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """UTF-8 with commas, as the commands write it."""
    return b"".join(csv_blocks([frame]))


def plain_cells(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """The column as numbers or text. Flags become yes and no, as in the input tables."""
    if column.dtype == object:
        column = column.infer_objects()
    if column.dtype.kind in "fiu":
        return column
    if isinstance(column.dtype, pd.CategoricalDtype):
        return plain_cells(pd.Series(column.cat.categories)).reindex(column.cat.codes.to_numpy())
    if pd.api.types.infer_dtype(column) == "boolean":
        words = pc.if_else(pa.array(column.astype("boolean")), "yes", "no")
        return pd.Series(pd.array(words, dtype="str"))
    return as_text(column)


def arrow_text(column: "pd.Series[Any]") -> Any:
    """The column as one piece of Arrow text.

    Floats get the shortest text that reads back exactly.
    """
    text = pa.array(column, from_pandas=True).cast(pa.string())
    return text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text


def _cells(column: "pd.Series[Any]", for_excel: bool) -> Any:
    column = plain_cells(column)
    text = arrow_text(column)
    if column.dtype.kind not in "fiu":
        return _quoted(defused(text))
    if for_excel and column.dtype.kind == "f":
        # Between semicolons, 1.234 could mean 1234. A fourth decimal removes the doubt.
        return pc.replace_substring_regex(text, OPEN_POINT, r"\00")
    return text


def _quoted(text: Any) -> Any:
    needed = pc.match_substring_regex(text, r'[",;\t\r\n]')
    if not pc.any(needed).as_py():
        return text
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(needed, quoted, text)
