"""The inputs of one segment for the annex, each marked as given, assumed or unknown."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from railrisk.core.arrays import Ints
from railrisk.core.formatting import EMPTY, rounded, spelt, value_words
from railrisk.core.text import Text, joined, say, say_in
from railrisk.environment.result import SpillAccidents
from railrisk.report.sources import source_of
from railrisk.screening.indicator import IndicatorResult
from railrisk.study.entering import SOIL_LABELS
from railrisk.study.model import Study
from railrisk.tables.doubts import Cells
from railrisk.tables.schema import with_detail
from railrisk.tables.schemas.worst_ends import INPUTS, Input

GIVEN, ASSUMED, UNKNOWN = "given", "assumed", "unknown"
STATE_LABELS = {
    GIVEN: say_in("state of an input", "given"),
    ASSUMED: say_in("state of an input", "assumed"),
    UNKNOWN: say_in("state of an input", "unknown"),
}
_WORDS = {
    "switch_class": {
        "none": say_in("switches", "none"),
        "few": say_in("switches", "few"),
        "many": say_in("switches", "many"),
    },
    "access": {
        "poor": say_in("access", "poor"),
        "medium": say_in("access", "medium"),
        "good": say_in("access", "good"),
        "very_good": say_in("access", "very good"),
    },
    "track_type": {
        "open": say_in("track type", "open line"),
        "station": say_in("track type", "station"),
    },
    "release_sides": {
        "both": say_in("sides", "both"),
        "left": say_in("sides", "left"),
        "right": say_in("sides", "right"),
        "none": say_in("sides", "none"),
    },
    "drainage": {
        "none": say_in("drainage", "none"),
        "outfall": say_in("drainage", "outfall"),
        "retention": say_in("drainage", "retention"),
        "infiltration": say_in("drainage", "infiltration"),
    },
    "soil": SOIL_LABELS,
}


@dataclass(frozen=True)
class InputRow:
    """`cells` has a value and its state for each sub-element."""

    label: str
    topic: Text
    cells: tuple[tuple[str, str], ...]
    source: Text

    @property
    def is_uniform(self) -> bool:
        return len(set(self.cells)) == 1

    @property
    def states(self) -> Text:
        found = {state for _, state in self.cells}
        return joined((label for state, label in STATE_LABELS.items() if state in found), ", ")


def in_brief(rows: list[InputRow]) -> list[InputRow]:
    """The rows in brief.

    Rings whose values stand in the table by sub-element share a row, under their topic.
    """
    brief = []
    for (is_uniform, *_), alike in groupby(
        rows, lambda r: (r.is_uniform, r.topic, r.states, r.source)
    ):
        own = list(alike)
        brief += own if is_uniform or len(own) == 1 else [replace(own[0], label=own[0].topic)]
    return brief


def input_rows(
    result: IndicatorResult, rows: Ints, study: Study, own_data: str
) -> Iterator[InputRow]:
    """The rows of the table of inputs.

    An input that stands in another table has a row only where it is in doubt.
    """
    network = result.segmentation.network
    cells = Cells(network)
    for wanted in INPUTS[result.indicator]:
        name, states = wanted.name, np.full(len(rows), GIVEN, dtype=object)
        if (doubt := result.ranges.doubts.get(name)) is not None:
            states[doubt.assumed[rows]], states[doubt.unknown[rows]] = ASSUMED, UNKNOWN
        values = _values(result, wanted, rows)
        if values is None and (states == GIVEN).all():
            continue
        is_default = (states == ASSUMED) & cells.empty(name)[rows]
        sources = {
            source_of(name, study, own_data): (states == GIVEN).any()
            or any(value for value, s in zip(values or (), states, strict=False) if s == UNKNOWN),
            say("no data, so 0 is assumed") if wanted.lacks else say("default of the method"): (
                is_default.any()
            ),
            say("filled in, or from a source that may be incomplete"): (
                (states == ASSUMED) & ~is_default
            ).any(),
        }
        if wanted.lacks == "tonnes" and ((states == ASSUMED) & ~is_default).any():
            sources[joined([own_data.strip()])] = True
        shown = map(_cell, values or [None] * len(rows), states)
        yield InputRow(
            with_detail(wanted.label, wanted.unit),
            wanted.topic,
            tuple(zip(shown, states, strict=True)),
            joined((source for source, applies in sources.items() if applies), "; "),
        )


def _values(result: IndicatorResult, wanted: Input, rows: Ints) -> list[object] | None:
    if wanted.name == "well_l_min" and isinstance(result.accidents, SpillAccidents):
        return list(result.accidents.tables.damage.pumping.l_min[rows].tolist())
    network = result.segmentation.network
    if wanted.name not in network.frame or wanted.name in network.passed_through:
        return None
    words = _WORDS.get(wanted.name, {})
    return [words.get(cell, cell) for cell in network.frame[wanted.name].iloc[rows].tolist()]


def _cell(value: object, state: str) -> str:
    """A value as the table shows it. Of an unknown quantity, the part that is known counts."""
    if value is None:
        return "?" if state == UNKNOWN else EMPTY
    if not isinstance(value, float):
        return str(value_words(value))  # type: ignore[arg-type]
    shown = spelt(value, ",.0f") if value >= 1000 else rounded(round(value, 3), 4)
    if state == UNKNOWN:
        return f"≥ {shown}" if value > 0 else "?"
    return str(shown)
