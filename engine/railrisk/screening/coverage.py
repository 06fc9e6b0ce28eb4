"""Unknown is not zero: which inputs each sub-element lacks, in the columns `coverage` and `lacks`.

A ratio made without an input is a lower bound. `ranges` has the upper one.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Ints
from railrisk.core.text import Text, joined, say, say_in
from railrisk.screening.segments import Segments
from railrisk.tables.doubts import Doubt

COMPLETE, PARTIAL, NONE = COVERAGES = ("complete", "partial", "none")
INPUT_LABELS = {
    "tonnes": say_in("lacking input", "tonnes"),
    "people": say_in("lacking input", "people"),
    "jobs": say_in("lacking input", "jobs"),
    "platforms": say_in("lacking input", "people on platforms"),
    "trains": say_in("lacking input", "passenger trains"),
    "paths": say_in("lacking input", "spill paths"),
    "terrain": say_in("lacking input", "terrain"),
    "wells": say_in("lacking input", "wells"),
}
_TO_SUPPLY = {
    "tonnes": say("Give the tonnes a year, or 0 where none are carried."),
    "people": say("Give the people up to 2,500 m from the line, or 0 where there are none."),
    "jobs": say("Give the jobs up to 2,500 m from the line, or 0 where there are none."),
    "platforms": say("Give the people on the platforms by day and by night, or 0."),
    "trains": say("Give the passenger trains a day, or 0 where none run."),
    "paths": say(
        "Trace the spill paths on a terrain model, or give a path for each place of release, with "
        "slope 0 on flat ground."
    ),
    "terrain": say("Trace the paths on a terrain model that reaches further and has no voids."),
    "wells": say("Give the wells with their pumping rates, or 0 l/min where no well is in reach."),
}
# Each set of inputs is a number, with a bit for each input, and is spelt as in "tonnes|people".
_BITS = {name: 1 << at for at, name in enumerate(INPUT_LABELS)}
_SPELLINGS = pd.Index(
    ["|".join(n for n, bit in _BITS.items() if bits & bit) for bits in range(1 << len(_BITS))]
)


class Coverage:
    """What the sub-elements lack, marked by input in `lacking`.

    Those outside the method lack nothing.
    """

    def __init__(self, segments: Segments, lacking: Mapping[str, Bools]) -> None:
        self._segments = segments
        self.lacking = {name: rows & segments.assessed for name, rows in lacking.items()}
        self.lacking.setdefault("tonnes", np.zeros_like(segments.assessed))

    @cached_property
    def of_subelements(self) -> dict[str, "pd.Categorical[str]"]:
        """The columns `coverage` and `lacks`."""
        bits = _bits(self.lacking)
        return _columns(bits, everywhere=bits > 0)

    @cached_property
    def of_segments(self) -> dict[str, "pd.Categorical[str]"]:
        count = self._segments.sum
        bits = _bits({name: count(rows) > 0 for name, rows in self.lacking.items()})
        known = self._segments.assessed & (_bits(self.lacking) == 0)
        return _columns(bits, everywhere=count(known) == 0)

    def lacks(self, rows: Ints | slice = slice(None)) -> tuple[str, ...]:
        """The inputs that any of these sub-elements lacks."""
        return tuple(n for n in _BITS if n in self.lacking and self.lacking[n][rows].any())


def lacking_by_word(doubts: Iterable[Doubt]) -> dict[str, Bools]:
    """The rows in which an input is unknown, for each word of `lacks`."""
    lacking: dict[str, Bools] = {}
    for doubt in doubts:
        if word := doubt.input.lacks:
            lacking[word] = lacking.get(word, False) | doubt.unknown
    # Where the residents are unknown too, "people" says it all.
    for word in {"jobs", "platforms"} & lacking.keys() if "people" in lacking else ():
        lacking[word] = lacking[word] & ~lacking["people"]
    return lacking


def inputs_in(lacks: str) -> list[str]:
    """The inputs that a cell of the column `lacks` names.

    >>> inputs_in("tonnes|people"), inputs_in("")
    (['tonnes', 'people'], [])
    """
    return lacks.split("|") if lacks else []


def input_labels(inputs: Iterable[str]) -> Text:
    return joined((INPUT_LABELS[name] for name in inputs), ", ")


def to_supply(inputs: Iterable[str]) -> Text:
    return joined(_TO_SUPPLY[name] for name in inputs)


def _bits(lacking: Mapping[str, Bools]) -> Ints:
    bits: Ints = np.sum([marked * _BITS[name] for name, marked in lacking.items()], axis=0)
    return bits


def _columns(bits: Ints, everywhere: Bools) -> dict[str, "pd.Categorical[str]"]:
    coverage = np.where(bits == 0, 0, np.where(everywhere, 2, 1))
    return {
        "coverage": pd.Categorical.from_codes(coverage, pd.Index(COVERAGES)),
        "lacks": pd.Categorical.from_codes(bits, _SPELLINGS),
    }
