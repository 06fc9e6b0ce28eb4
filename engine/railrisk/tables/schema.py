"""How a table is declared: its columns, and rules that span columns or rows."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import pandas as pd

from railrisk.core.text import say
from railrisk.tables.findings import Findings

PER_DAY = "per day"  # not for people
# The units that are words. All others are symbols, the same in every language.
_UNIT_WORDS = {
    unit.english: unit
    for unit in (say("t/year"), say("persons"), say("persons/km²"), say("per day"))
}


@dataclass(frozen=True)
class Column:
    """One input column. Without `required` or a `default`, an empty cell stays empty.

    A `number` becomes float, a `flag` bool, a `word` one of `choices`, and `text` stays text.
    `aliases` are other headers; `synonyms` maps other spellings of a value to its choice.
    German and French ones stand in `data/vocabulary/`. `instead_of` names the column that this
    one can replace, as a density replaces a number of persons. In a table that has the column
    `required_unless`, the schema's rules say which cells of a required column may be empty.
    An empty cell of a `quantity` is unknown, so its default only gives a lower bound.
    No rating uses a column that `only_describes`, so a header that resembles it is not refused.
    """

    name: str
    kind: Literal["text", "number", "word", "flag"]
    label: str
    unit: str = ""
    help: str = ""
    required: bool = False
    default: float | bool | str | None = None
    quiet_default: bool = False
    minimum: float = 0.0
    maximum: float = math.inf
    above_minimum: bool = False
    unique: bool = False
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    synonyms: Mapping[str, str] = field(default_factory=dict, hash=False)
    instead_of: str = ""
    required_unless: str = ""
    quantity: bool = False
    only_describes: bool = False

    @property
    def shown_unit(self) -> str:
        return _UNIT_WORDS.get(self.unit, self.unit)

    @property
    def label_with_unit(self) -> str:
        return with_detail(self.label, self.shown_unit)


def with_detail(name: str, detail: str) -> str:
    return say("{name} ({detail})", name=name, detail=detail) if detail else name


Rule = Callable[[pd.DataFrame, Findings], None]


@dataclass(frozen=True)
class Schema:
    """The columns and rules of one kind of table.

    `rules` run on the typed cells before the defaults are filled in, and may add columns.

    They run even where cells were refused (these are then empty) or columns are missing, so that
    one message has all the problems. `neighbours` are columns that other schemas read from the
    same file: they pass through without complaint and are not mistaken for misspellings.
    """

    name: str
    columns: tuple[Column, ...]
    rules: tuple[Rule, ...] = ()
    neighbours: tuple[Column, ...] = ()
    # Headers that start so belong to a rule of this schema or of a neighbour.
    prefixes: tuple[str, ...] = ()
    may_be_empty: bool = False

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """A schema is a cache key for each header, so its columns are hashed only once."""
        return hash((self.name, self.columns))
