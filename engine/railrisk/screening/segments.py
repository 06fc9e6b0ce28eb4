"""Which sub-elements make up which segment."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.tables import Table
from railrisk.tables.schemas.network import OUTSIDE_METHOD, within_method

# Small enough for a block's pairs to stay in the processor's cache.
BLOCK_ROWS = 320


@dataclass(frozen=True)
class Block:
    """Segments with equally many sub-elements to rate, so that they form a rectangle.

    `rows` are the network's rows, segment after segment; `weights` is each row's share of its
    segment's assessed length.
    """

    segments: Ints
    rows: Ints
    weights: Floats

    @property
    def rows_per_segment(self) -> int:
        return len(self.rows) // max(len(self.segments), 1)

    def by_segment(self, values: Floats) -> Floats:
        """Reshapes one row per sub-element into one row per segment."""
        return values.reshape(len(self.segments), -1)


def segment_titles(segments: pd.DataFrame) -> "pd.Series[str]":
    """The name with the segment's id, or the id alone. This is users' text."""
    named = segments["name"].notna() & (segments["name"] != segments["segment"])
    return (segments["name"] + " (" + segments["segment"] + ")").where(named, segments["segment"])


class Segments:
    """The segments of a network, in the order in which they first appear."""

    def __init__(self, network: Table) -> None:
        self.network = network
        self.of_row, self.names = pd.factorize(network.frame["segment"])
        self.assessed: Bools = within_method(network.frame)
        assessed_m = network.numbers("length_m") * self.assessed
        self.length_m = self.sum(assessed_m)
        self.weights: Floats = assessed_m / np.where(self.assessed, self.length_m[self.of_row], 1)

    def __len__(self) -> int:
        return len(self.names)

    def sum(self, values: Floats | Bools) -> Floats:
        return np.bincount(self.of_row, values, len(self)).astype(np.float64)

    def position(self, segment: str) -> int:
        if segment not in self.names:
            remedy = say("Use a name from the network's segment column.")
            raise InputError(Problem(say("There is no segment '{name}'.", name=segment), remedy))
        return int(self.names.get_indexer(pd.Index([segment]))[0])

    def rows_of(self, segment: str) -> Ints:
        """All rows of a segment, tunnels and yards too."""
        return np.flatnonzero(self.of_row == self.position(segment))

    def block_of(self, segment: str) -> Block:
        """One segment as a block, which has no rows if it lies wholly outside the method."""
        rows = self.rows_of(segment)
        rows = rows[self.assessed[rows]]
        return Block(np.array([self.position(segment)]), rows, self.weights[rows])

    def assessed_rows(self, only: str | Iterable[str] | None = None) -> Bools:
        """Which rows are assessed, in all segments or in those named."""
        if only is None:
            return self.assessed
        names = [only] if isinstance(only, str) else only
        return self.assessed & np.isin(self.of_row, [self.position(name) for name in names])

    def blocks_or_none(self, only: str | Iterable[str] | None = None) -> Iterator[Block]:
        """`blocks` after an empty one, so that a table made from them always has its columns."""
        none = np.empty(0, dtype=np.intp)
        yield Block(none, none, np.empty(0))
        yield from self.blocks(only)

    def blocks(self, only: str | Iterable[str] | None = None) -> Iterator[Block]:
        """Every assessed segment, or those named, in blocks of bounded size."""
        return self.blocks_of(self.assessed_rows(only))

    def blocks_of(self, chosen: Bools, order: Floats | None = None) -> Iterator[Block]:
        """The blocks of the `chosen` rows alone.

        Segments that are close in `order` come to share a block.
        """
        rows = np.flatnonzero(chosen)
        rows = rows[np.argsort(self.of_row[rows], kind="stable")]
        sizes = np.bincount(self.of_row[rows], minlength=len(self))
        starts = np.cumsum(sizes) - sizes
        for size in np.unique(sizes[sizes > 0]).tolist():
            alike = np.flatnonzero(sizes == size)
            if order is not None:
                alike = alike[np.argsort(order[alike], kind="stable")]
            per_block = max(1, BLOCK_ROWS // size)
            for first in range(0, len(alike), per_block):
                segments = alike[first : first + per_block]
                block_rows = rows[(starts[segments, None] + np.arange(size)).ravel()]
                yield Block(segments, block_rows, self.weights[block_rows])

    @cached_property
    def table(self) -> pd.DataFrame:
        """segment, name, line, km_from, km_to, length_m (assessed), tunnel_m and yard_m."""
        length_m, track_type = self.network.numbers("length_m"), self.network.frame["track_type"]
        grouped = self.network.frame[["name", "line", "km"]].groupby(self.of_row)
        return pd.DataFrame(
            {
                "segment": self.names,
                "name": grouped["name"].first(),
                "line": grouped["line"].first(),
                "km_from": grouped["km"].min(),
                "km_to": grouped["km"].max(),
                "length_m": self.length_m,
                **{
                    f"{kind}_m": self.sum(length_m * (track_type == kind).to_numpy())
                    for kind in OUTSIDE_METHOD
                },
            }
        )

    @property
    def places(self) -> pd.DataFrame:
        """Where each sub-element lies."""
        return self.network.frame[["id", "segment", "name", "line", "km", "x", "y", "length_m"]]

    def subelement_table(self, results: Mapping[str, Any]) -> pd.DataFrame:
        """Results per sub-element, after its place and before the columns that pass through.

        A column of the input that has a result's name is kept with the prefix `input_`.
        """
        frame = self.network.frame
        columns = {str(name): cells for name, cells in self.places.items()} | dict(results)
        for name in self.network.passed_through:
            kept_as = name
            while kept_as in (*columns, "result_remark") or (kept_as != name and kept_as in frame):
                kept_as = f"input_{kept_as}"
            columns[kept_as] = frame[name]
        return pd.DataFrame(columns, copy=False)
