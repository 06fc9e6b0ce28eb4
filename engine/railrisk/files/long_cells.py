"""The limit on one cell, which pages, messages and saved studies would otherwise carry along."""

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.tables import RawTable
from railrisk.tables.findings import shortened

# Room for the outline of a lake as text, and far beyond any name or remark.
LONGEST_CELL = 1_000_000


def refuse_long_cells(table: RawTable) -> RawTable:
    for header, cells in table.frame.items():
        row = None
        if len(str(header)) <= LONGEST_CELL:
            if cells.dtype.kind != "O":
                continue
            long = cells.astype("str").str.len() > LONGEST_CELL
            if not long.any():
                continue
            row = int(long.index[int(long.argmax())])
        message = say("The cell exceeds the limit of {most:,} characters.", most=LONGEST_CELL)
        remedy = say("Shorten it, or look for a quotation mark that is never closed.")
        raise InputError(Problem(message, remedy, table.source.name, row, shortened(str(header))))
    return table
