"""The lists side by side, in words."""

import re
from functools import cache

import numpy as np
import pandas as pd

from railrisk.core.formatting import spelt
from railrisk.core.text import Text, say, tr
from railrisk.goods.lists import Risk, all_names, assignments, names, show_un_number
from railrisk.tables.schemas.network import SUBSTANCE_LABELS

_LISTS: dict[tuple[Risk, int], Text] = {
    ("people", 2014): say("People, 2014 and 2018"),
    ("people", 2023): say("People, 2023"),
    ("water", 2023): say("Water, all editions"),
}
_STATUSES = {"excluded": say("Excluded"), "unknown": say("Unknown")}
_NUMBERS_ONLY = re.compile(r"(?i)(?:UN|ONU|[0-9]{1,4}(?![0-9])|[\s,;-])+")


def look_up(wanted: str) -> pd.DataFrame:
    """The UN numbers in `wanted`, listed or not, or else those whose names have all its words.

    >>> look_up("UN 1202").iloc[0].tolist()
    ['1202', 'DIESELKRAFTSTOFF', 'Petrol × 0.25', 'Excluded', 'Mineral oil × 0.25']
    """
    given = [int(number) for number in re.findall(r"[0-9]{1,4}", wanted)]
    if given and _NUMBERS_ONLY.fullmatch(wanted):
        numbers = pd.Index(given).unique()
    else:
        matching = _searchable_names()
        for part in _plain(pd.Series(wanted.split(), dtype="str")):
            matching = matching[matching.str.contains(part, regex=False)]
        numbers = matching.index.unique()
        # Goods that count come before the many explosives, which have the lowest numbers.
        numbers = numbers[np.lexsort((numbers, numbers < 1000))]
    columns = {
        tr("UN number"): [show_un_number(number) for number in numbers],
        tr("Name"): names().reindex(numbers).fillna(tr("In no list of the reports")),
        **{str(head): _in_words(assignments(*key).loc[numbers]) for key, head in _LISTS.items()},
    }
    return pd.DataFrame(columns, index=numbers).reset_index(drop=True)


def _in_words(listed: pd.DataFrame) -> list[str]:
    def cell(substance: str, weight: float, status: str, recovered: bool) -> str:
        if not substance:
            return str(_STATUSES[status])
        counted = f"{SUBSTANCE_LABELS[substance]} × {spelt(weight)}"
        return tr("{entry} (recovered)", entry=counted) if recovered else counted

    return [cell(*row) for row in listed.to_numpy().tolist()]


@cache
def _searchable_names() -> "pd.Series[str]":
    """The names to search, with those of the lead substances, which are the only English ones."""
    substances = (assignments(*key)["substance"] for key in _LISTS)
    return _plain(pd.concat([all_names(), *(s[s != ""].str.replace("_", " ") for s in substances)]))


def _plain(text: "pd.Series[str]") -> "pd.Series[str]":
    """The text in lower case and without accents."""
    return text.str.normalize("NFKD").str.replace("[\u0300-\u036f]", "", regex=True).str.lower()
