"""Columns that were not understood, and that may say where or when a row holds."""

import numpy as np
import pandas as pd
import shapely

from railrisk.core.errors import Problem
from railrisk.core.text import listed, say
from railrisk.prepare.raw.located import Located
from railrisk.tables import Findings, Schema
from railrisk.tables.cells import as_text
from railrisk.tables.findings import TableError, shortened
from railrisk.tables.headers import KEEP_PREFIX
from railrisk.tables.numbers import scan
from railrisk.tables.schemas.prepare_columns import YEAR
from railrisk.tables.vocabulary import is_remark, words_of

_END_WORDS = {"von", "bis", "from", "to", "ab", "nach", "end", "ende", "fin", "fine", "pk"}
_END_STEMS = (  # not for people
    *("km", "kilom", "chilom", "start", "begin", "anfang", "ziel", "endp", "endb", "debut"),
    *("inizio", "abschnitt", "section", "troncon", "tratta"),
)
_RANGE = r"(?i)\s*(km)?\s*\d+([.,]\d+)?\s*(-|–|bis|to|à)\s*\d+([.,]\d+)?\s*"


def refuse_widened_rows(table: Located, schema: Schema) -> None:
    """Refuses unknown headers that may limit a row to a section or a year.

    A row must not come to hold for its whole line, or for every year, by a header's spelling.
    """
    unused = {
        str(header): as_text(cells)
        for header, cells in table.unused.items()
        if not (str(header).lower().startswith(KEEP_PREFIX) or is_remark(str(header)))
    }
    whole_line = ~(table.has_two_ends() | table.is_point()) & (table.texts("line") != "")
    problems = []
    if YEAR in schema.columns and "year" not in table.frame:
        text = say("The header is unknown, but the cells look like years, which would be added up.")
        problems += [
            Problem(text, _remedy("year", header), table.name, column=shortened(header))
            for header, cells in unused.items()
            if _holds_years(cells)
        ]
    if ends := _possible_ends({header: cells[whole_line] for header, cells in unused.items()}):
        text = say(
            "These headers are unknown, and may name a section: {headers}. Without one, a row "
            "holds for its whole line.",
            headers=listed(map(shortened, ends)),
        )
        problems.append(Problem(text, _remedy("km_from, km_to", ends[0]), table.name))
    if problems:
        raise TableError(problems)


def refuse_rows_without_place(table: Located) -> None:
    """Refuses rows that name no section where others do.

    People leave the cells of a section empty to mean "as above", which cannot be relied on.
    """
    named = table.frame.reindex(columns=["line", "km", "km_from", "from_point"]).notna().any(axis=1)
    findings = Findings(table.name, table.rows)
    findings.refuse_rows(
        ~named & shapely.is_missing(table.geometries) & (not table.holds_everywhere),
        "",
        say("The row names no section, and other rows do."),
        say("Give the section in every row."),
    )
    findings.raise_problems()


def _remedy(columns: str, header: str) -> str:
    return say(
        "Use the names {columns}. A column that means something else is passed over if it is "
        "named like {header}.",
        columns=columns,
        header=KEEP_PREFIX + shortened(header),
    )


def _holds_years(cells: "pd.Series[str]") -> bool:
    values = scan(cells.dropna()).values
    fits = (values >= 1990) & (values <= YEAR.maximum) & (values % 1 == 0)
    return bool(fits.all()) and len(np.unique(values)) > 1


def _possible_ends(unused: dict[str, "pd.Series[str]"]) -> list[str]:
    """The headers of unused columns that may give the ends of a section.

    They are told by the header's words, by cells such as 28-29, or as two columns of numbers.
    """
    filled = {header: given for header, cells in unused.items() if len(given := cells.dropna())}
    named = [
        header
        for header, cells in filled.items()
        if any(word in _END_WORDS or word.startswith(_END_STEMS) for word in words_of(header))
        or cells.str.fullmatch(_RANGE).all()
    ]
    numbers = [header for header, cells in filled.items() if np.isfinite(scan(cells).values).all()]
    return named or (numbers if len(numbers) > 1 else [])
