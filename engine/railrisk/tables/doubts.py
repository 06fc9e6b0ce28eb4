"""Which cells of a table are given, assumed or unknown.

An empty cell of a quantity is unknown, and so is all above a figure that `incomplete` names. A
default of the method, a value that `assumed` names, and a column that a hand-made table does not
have at all are assumed. A quantity that was filled in is taken as it stands.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools
from railrisk.tables.marks import (
    ASSUMED,
    AT_LEAST,
    INCOMPLETE,
    marked,
    marked_columns,
    with_mark,
    without_mark,
)
from railrisk.tables.schemas.network import (
    ENVIRONMENT_SUBSTANCES,
    PERSONNEL_SUBSTANCES,
    RING_RADII_M,
    SWITCH_COUNTS,
)
from railrisk.tables.schemas.worst_ends import ANY, INPUTS, Input
from railrisk.tables.table import Table

# Stands in for an end without a bound, as infinity would turn each 0 that it meets into NaN.
UNBOUNDED = 1e40
_SHARE = "un1017_share"


@dataclass(frozen=True, eq=False)
class Doubt:
    """The rows in which one input is `unknown` or `assumed`.

    Of those, `open` are the ones whose value could be worse than the one in use.
    """

    input: Input
    unknown: Bools
    assumed: Bools
    open: Bools

    @classmethod
    def of(cls, wanted: Input, unknown: Bools, assumed: Bools | None = None) -> "Doubt":
        """A doubt that is open wherever the input is not given."""
        assumed = np.zeros_like(unknown) if assumed is None else assumed & ~unknown
        return cls(wanted, unknown, assumed, unknown | assumed)

    def within(self, rows: Bools) -> "Doubt":
        return Doubt(self.input, self.unknown & rows, self.assumed & rows, self.open & rows)


@dataclass(frozen=True)
class Variation:
    """Other values for the open cells of some inputs, or for their unknown cells alone."""

    values: tuple[tuple[str, float | str | bool], ...]
    unknown_only: bool = False

    @classmethod
    def at_worst(cls, doubts: Iterable[Doubt], *, unknown_only: bool = False) -> "Variation":
        return cls(tuple((d.input.name, d.input.worst) for d in doubts), unknown_only)

    def cells(
        self, doubts: Mapping[str, Doubt]
    ) -> Iterator[tuple[Input, Bools, float | str | bool]]:
        """Each input that it changes among these doubts, with the rows and the value."""
        for name, value in self.values:
            if (doubt := doubts.get(name)) is not None:
                rows = doubt.open & doubt.unknown if self.unknown_only else doubt.open
                yield doubt.input, rows, UNBOUNDED if value == np.inf else value


def worsened(
    cells: "pd.Series[Any]", wanted: Input, rows: Bools, value: float | str | bool
) -> "pd.Series[Any]":
    """The cells with `value` in `rows`. A number only moves towards its worst end."""
    if not wanted.is_number:
        return cells.mask(rows, value)
    now = cells.to_numpy()
    moved = (np.maximum if wanted.worst else np.minimum)(now, float(value))
    return pd.Series(np.where(rows, moved, now), cells.index)


def varied(frame: pd.DataFrame, variation: Variation, doubts: Mapping[str, Doubt]) -> pd.DataFrame:
    """A table's `frame` with the variation's values in the doubtful cells."""
    return frame.assign(
        **{
            wanted.name: worsened(frame[wanted.name], wanted, rows, value)
            for wanted, rows, value in variation.cells(doubts)
        }
    )


class Cells:
    """The state of the cells of one table."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._marks = {mark: marked_columns(table.given, mark) for mark in (ASSUMED, INCOMPLETE)}
        self._nowhere = np.zeros(len(table), dtype=np.bool_)

    def has_column(self, name: str) -> bool:
        return any(spelling in self._table.given for spelling in _spellings(name))

    def empty(self, name: str) -> Bools:
        empty = ~self._nowhere
        for spelling in _spellings(name):
            if spelling in self._table.given:
                empty = empty & np.asarray(pd.isna(self._table.given[spelling].array))
        return empty

    def assumed(self, name: str) -> Bools:
        """The rows that say so themselves."""
        return self._marked(self._marks[ASSUMED], name)

    def incomplete(self, name: str) -> Bools:
        return self._marked(self._marks[INCOMPLETE], name)

    def doubt(self, wanted: Input) -> Doubt:
        """The doubt about one input, as its cells and the rows' marks state it."""
        name = wanted.name
        empty, said, short = self.empty(name), self.assumed(name), self.incomplete(name)
        if not wanted.lacks:
            assumed = empty | said | short
            return Doubt(wanted, self._nowhere, assumed, self._not_at_worst(wanted, assumed))
        unknown = short | (empty & ~said)
        added_to = self._marks[ASSUMED].get(name + AT_LEAST, self._nowhere)
        doubtful = unknown | empty | added_to
        assumed = (said | added_to) & ~unknown
        return Doubt(wanted, unknown, assumed, self._not_at_worst(wanted, doubtful))

    def _marked(self, marks: Mapping[str, Bools], name: str) -> Bools:
        first, second = (marks.get(spelling, self._nowhere) for spelling in _spellings(name))
        return first | second

    def _not_at_worst(self, wanted: Input, rows: Bools) -> Bools:
        if wanted.worst == ANY or wanted.name == "soil" or not rows.any():
            return rows
        cells = self._table.frame[wanted.name]
        if wanted.is_number:
            better = cells < wanted.worst if wanted.worst else cells > 0
            return rows & (better | cells.isna()).to_numpy()
        alike = [span for span, word in SWITCH_COUNTS.items() if word == wanted.worst]
        return rows & ~cells.isin([wanted.worst, *alike]).to_numpy()


def network_doubts(network: Table, inputs: Iterable[Input]) -> dict[str, Doubt]:
    """The doubt about each input that is a column of the network and is not given in every row."""
    cells, frame = Cells(network), network.frame
    wanted = [own for own in inputs if own.name in frame and own.name not in _OF_OTHER_TABLES]
    prepared = ~np.isnan(network.numbers("prepared_edition"))
    reach_m = network.numbers("population_reach_m")
    has_tonnes = any(cells.has_column(own.name) for own in wanted if own.lacks == "tonnes")
    doubts: dict[str, Doubt] = {}
    for own in wanted:
        doubt = cells.doubt(own)
        if own.lacks and doubt.unknown.any():
            # Where a blank stands for nobody or nothing, that is an assumption.
            blank_is_zero = np.zeros(len(network), dtype=np.bool_)
            if not cells.has_column(own.name) and (has_tonnes or own.lacks != "tonnes"):
                blank_is_zero = ~prepared
            if own.lacks == "platforms":
                blank_is_zero = blank_is_zero | (frame["track_type"] != "station").to_numpy()
            zero = doubt.unknown & blank_is_zero & ~cells.incomplete(own.name)
            doubt = replace(doubt, unknown=doubt.unknown & ~zero, assumed=doubt.assumed | zero)
        if own.lacks == "tonnes":
            doubt = _also_unknown(doubt, network.flags("tonnes_incomplete"))
        elif own.name == _SHARE and "chlorine_t" in doubts:
            # The share of the chlorine that is known need not hold for the rest.
            of_a_part = doubts["chlorine_t"].unknown & (network.numbers("chlorine_t") > 0)
            could_fall = of_a_part & (network.numbers(_SHARE) > 0)
            doubt = replace(doubt, assumed=doubt.assumed | could_fall, open=doubt.open | could_fall)
        elif own.lacks in ("people", "jobs"):
            doubt = _also_unknown(doubt, reach_m < int(own.name.rsplit("_", 1)[1]))
        if doubt.unknown.any() or doubt.assumed.any():
            doubts[own.name] = doubt
    return doubts


def lacks_tonnes(network: Table, substances: Iterable[str]) -> Bools:
    """The rows in which the tonnes of one of a screening's substances are unknown."""
    columns = [f"{name}_t" for name in substances]
    inputs = {own.name: own for of in INPUTS.values() for own in of if own.name in columns}
    unknown = [doubt.unknown for doubt in network_doubts(network, inputs.values()).values()]
    rows: Bools = np.any([np.zeros(len(network), dtype=np.bool_), *unknown], axis=0)
    return rows


def doubt_about(network: Table, column: str) -> Doubt | None:
    """The doubt about one column, or None where every row gives it or no rating reads it."""
    inputs = {own.name: own for of in INPUTS.values() for own in of}
    if column not in inputs:
        return None
    # Whether a column of tonnes that is absent counts as 0 depends on those beside it.
    beside = next(of for of in INPUTS.values() if inputs[column] in of)
    wanted = [own for own in beside if own.lacks == "tonnes" == inputs[column].lacks]
    if column == _SHARE:
        wanted = [inputs["chlorine_t"], inputs[column]]
    return network_doubts(network, wanted or [inputs[column]]).get(column)


def as_given(given: pd.DataFrame, columns: Iterable[str], rows: Bools) -> pd.DataFrame:
    """A table's `given` in which these cells are no longer marked as assumed or incomplete.

    Where that completes the chlorine, the share of UN 1017 in its known part becomes an assumption.
    """
    names = [s for c in columns for name in _spellings(c) for s in (name, name + AT_LEAST)]
    if "chlorine_t" in names and _SHARE in given:
        given = with_mark(given, ASSUMED, [_SHARE], rows & marked(given, INCOMPLETE, "chlorine_t"))
    return without_mark(without_mark(given, ASSUMED, names, rows), INCOMPLETE, names, rows)


def with_other_tonnes_unknown(given: pd.DataFrame, column: str) -> pd.DataFrame:
    """A table's `given` with empty columns of tonnes, if `column` is to be a screening's first.

    Beside the first column of tonnes, those that are absent would pass for an assumed 0.
    """
    for substances in (PERSONNEL_SUBSTANCES, ENVIRONMENT_SUBSTANCES):
        names = [f"{name}_t" for name in substances]
        if column in names and given.columns.intersection(names).empty:
            return given.assign(**dict.fromkeys(names, np.nan))
    return given


# A network may carry columns of these names, but no rating reads them there.
_OF_OTHER_TABLES = {
    *("paths", "ends_in_water", "direct_share", "terrain", "slope_deg", "terrain_cell_m"),
    *("path_soil", "rate_l_min", "flow", "above_rail_m", "beyond_river_from"),
}
_RINGS = tuple(f"_{radius}" for radius in RING_RADII_M)


def _spellings(name: str) -> tuple[str, str]:
    """The names of an input's column: people may be given as a density instead."""
    return name, f"{name}_per_km2" if name.endswith(_RINGS) else name


def _also_unknown(doubt: Doubt, rows: Bools) -> Doubt:
    if not rows.any():
        return doubt
    return Doubt(doubt.input, doubt.unknown | rows, doubt.assumed & ~rows, doubt.open | rows)
