"""Measures as edits of the network's cells, made as a person would make them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Protocol

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, warning
from railrisk.core.text import Text, plural, say, some_of
from railrisk.tables import Table
from railrisk.tables.doubts import Cells, as_given, doubt_about, with_other_tonnes_unknown
from railrisk.tables.marks import ASSUMED, AT_LEAST, INCOMPLETE, MARKS, with_mark


@dataclass(frozen=True, eq=False)
class Edited:
    """A network after its measures.

    `network` is still to be checked. `touched` marks the rows in which a cell has changed.
    """

    network: Table
    touched: Bools


class NetworkEditor:
    """Reads cells with their defaults filled in, and writes only those that change.

    So an empty cell that a measure leaves alone stays empty, and is still reported as a default.
    """

    def __init__(self, network: Table) -> None:
        self._network = network
        self.frame, self.given = network.frame.copy(deep=False), network.given.copy(deep=False)
        self.touched: Bools = np.zeros(len(network), dtype=np.bool_)
        self.cells_written = 0
        self.messages: list[Message] = []

    @property
    def table(self) -> Table:
        """The network as it stands."""
        messages = (*self._network.reading_messages, *self.messages)
        return replace(self._network, frame=self.frame, given=self.given, reading_messages=messages)

    def numbers(self, column: str) -> Floats:
        return self.frame[column].to_numpy(dtype=np.float64)

    def rows_of(self, segments: Sequence[str]) -> Bools:
        return self.frame["segment"].isin(segments).to_numpy()

    def write(self, column: str, rows: Bools, values: Floats | float | str) -> None:
        """Writes where the value differs, or was not given and could have been worse."""
        doubt = doubt_about(self.table, column)
        differs = (self.frame[column] != values).to_numpy(dtype=np.bool_)
        self.state(column, rows & (differs if doubt is None else differs | doubt.open), values)

    def state(self, column: str, rows: Bools, values: Floats | float | str) -> None:
        """Writes even what equals the default, which is given from then on."""
        if not rows.any():
            return
        self.given = with_other_tonnes_unknown(self.given, column)
        marked = as_given(self.given, [column], rows)
        if not Cells(self.table).has_column(column) and (doubt := doubt_about(self.table, column)):
            # The other rows must not turn from assumed to unknown because the column now exists.
            marked = with_mark(marked, ASSUMED, [column], doubt.assumed & ~rows)
        self._mark(marked)
        now = self.frame[column]
        given: pd.Series[Any] = self.given.get(column, pd.Series(None, now.index, now.dtype))
        self.frame[column], self.given[column] = now.mask(rows, values), given.mask(rows, values)
        # The persons written include those of a density, and a row may not give both.
        if (density := f"{column}_per_km2") in self.given:
            self.given[density] = self.given[density].mask(rows)
        self.touched |= rows
        self.cells_written += int(rows.sum())

    def adjust(self, column: str, rows: Bools, values: Floats) -> None:
        """Writes what was worked out from a quantity, and so is no surer than that was."""
        doubt = doubt_about(self.table, column)
        rows = rows & (self.numbers(column) != values)
        self.state(column, rows, values)
        if doubt is not None:
            marked = with_mark(self.given, INCOMPLETE, [column], rows & doubt.unknown)
            assumed = rows & doubt.assumed
            marked = with_mark(marked, ASSUMED, [column], assumed & ~doubt.open)
            self._mark(with_mark(marked, ASSUMED, [column + AT_LEAST], assumed & doubt.open))

    def _mark(self, marked: pd.DataFrame) -> None:
        for mark in marked.columns.intersection([*MARKS]):
            self.given[mark] = self.frame[mark] = marked[mark]


class Edit(Protocol):
    """What a measure must be. `IDLE` says why it may find nothing to change."""

    IDLE: ClassVar[Text]

    @property
    def name(self) -> str: ...

    @property
    def segments(self) -> tuple[str, ...]: ...

    def edit(self, editor: NetworkEditor) -> None: ...


def apply_measures(network: Table, measures: Sequence[Edit]) -> Edited:
    """Applies the measures in the order given, to a network that was checked against `NETWORK`."""
    if problems := [p for measure in measures if (p := misfit(measure, network))]:
        raise InputError(problems)
    editor = NetworkEditor(network)
    for measure in measures:
        written = editor.cells_written
        measure.edit(editor)
        if editor.cells_written == written:
            text = say(
                "Measure '{name}' changes nothing. {why}", name=measure.name, why=measure.IDLE
            )
            editor.messages.append(warning("measure_idle", text))
    names = tuple(measure.name for measure in measures)
    return Edited(replace(editor.table, measures=names), editor.touched)


def misfit(measure: Edit, network: Table) -> Problem | None:
    """Why a measure cannot be applied to this network, if it cannot."""
    if not measure.segments and network.frame["x"].isna().all():
        message = say(
            "Measure '{name}' stands at a point, but the network has no coordinates.",
            name=measure.name,
        )
    elif lacking := _unknown_segments(measure.segments, network):
        message = plural(
            "Measure '{name}' names {count} segment that the network lacks: {segments}.",
            "Measure '{name}' names {count:,} segments that the network lacks: {segments}.",
            len(lacking),
            name=measure.name,
            segments=some_of(lacking),
        )
    else:
        return None
    remedy = say("Change it, switch it off or remove it on the Workshop page.")
    return Problem(message, remedy, network.source.name)


def _unknown_segments(names: Sequence[str], network: Table) -> list[str]:
    known = set(network.frame["segment"].unique().tolist())
    return [name for name in names if name not in known]
