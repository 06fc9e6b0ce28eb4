"""Other spellings of headers and values, from `data/vocabulary/`."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from railrisk.core.resources import DATA_DIR, load_toml
from railrisk.tables.schema import Column

# Accents, invisible signs, and the e that stands for an umlaut.
_UNSPOKEN = re.compile("[\u0300-\u036f\u00ad\u200b-\u200f\ufeff]|(?<=[aou])e")
_SIGNS = str.maketrans({"%": "percent", "°": "deg", "–": "-", "—": "-", "−": "-", "‑": "-"})


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """The text without case, accents, spaces and punctuation.

    >>> fold("Anzahl Züge") == fold("anzahl_zuege")
    True
    """
    return "".join(words_of(text))


@lru_cache(maxsize=8192)
def words_of(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W\d_]+|\d+", _plain(text)))


def fold_value(text: str) -> str:
    """The text folded as by `fold`, but signs around digits count: 1-2 is not 12, >2 is not 2.

    >>> fold_value("1 – 2"), fold_value("Kies / Sand")
    ('1-2', 'kiessand')
    """
    return re.sub(r"(?<=[a-z])[-_/.'’,()]+", "", "".join(_plain(text).split()))


def other_headers(column: Column, table: str) -> list[str]:
    return [*column.aliases, *_entry(column.name, table).get("headers", ())]


def doubtful_headers(column: Column, table: str) -> list[str]:
    """Headers that point to the column, but could mean something else too."""
    return list(_entry(column.name, table).get("doubtful", ()))


def is_remark(header: str) -> bool:
    """Whether it names text about a column or something else, however like a column it looks.

    >>> is_remark("speed_source"), is_remark("Bemerkung Geschwindigkeit"), is_remark("speed_mph")
    (True, True, False)
    """
    words, remarks = words_of(header), load_toml("vocabulary/remarks.toml")["words"]
    return bool(words) and not {words[0], words[-1]}.isdisjoint(map(fold, remarks))


def value_spellings(column: Column, table: str) -> dict[str, str]:
    """The choice that each folded spelling stands for, which for a flag is yes or no."""
    choices = ("yes", "no") if column.kind == "flag" else column.choices
    general = load_toml("vocabulary/values.toml")
    own = _entry(column.name, table).get("values", {})
    spellings = {
        spelling: choice
        for choice in choices
        for spelling in (*general.get(choice, ()), *own.get(choice, ()))
    }
    spellings |= {**column.synonyms, **{choice: choice for choice in choices}}
    return {_folded_value(spelling): choice for spelling, choice in spellings.items()}


_folded_value = cache(fold_value)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.translate(_SIGNS).casefold())
    return _UNSPOKEN.sub("", letters)


@cache
def _entry(column: str, table: str) -> dict[str, Any]:
    for name in (table, "common"):
        path = f"vocabulary/{name}.toml"
        if (DATA_DIR / path).is_file() and column in load_toml(path):
            return dict(load_toml(path)[column])
    return {}
