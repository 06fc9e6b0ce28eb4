"""The ratio of `curves.governing_point`, for a whole network at once. All here serves speed.

- Blocks. Segments with equally many sub-elements form a rectangle of pairs, which is sorted and
  summed in one call and stays in the processor's cache.
- Kept order. Sorting is the costly step and depends on damage alone, so a `Ranking` is made once
  and rates any frequencies: a tonnage or speed slider sorts nothing.
- Merged columns. Scenarios that do the same damage everywhere are sorted as one (`alike_columns`).
- Sort keys. numpy sorts values several times as fast as it sorts positions (`_SortKeys`).

The tests hold the result to the plain staircase, and to the loops in `tests/reference`.
"""

from collections.abc import Iterable
from copy import deepcopy
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from railrisk.core.arrays import Floats, Ints
from railrisk.screening.criteria import Criteria
from railrisk.screening.curves import ALL_SUBSTANCES, SubstanceColumns
from railrisk.screening.segments import Block, Segments


def alike_columns(*traits: ArrayLike) -> tuple[Ints, Ints]:
    """One column of each group that agrees in all traits, sorted by them, and each one's group.

    >>> alike_columns([7, 5, 7], [1, 1, 1])
    (array([1, 0]), array([1, 0, 1]))
    """
    _, first, group = np.unique(np.vstack(traits), axis=1, return_index=True, return_inverse=True)
    return first, group.ravel()


class Ranking:
    """The pairs of each curve in a row, from the greatest damage down to the threshold."""

    def __init__(self, cells: Ints, inverse_limit: Floats) -> None:
        self._inverse_limit = inverse_limit.take(cells)
        self._cells = cells.astype(np.min_scalar_type(inverse_limit.size))

    @classmethod
    def of(cls, damage: Floats, curves: int, criteria: Criteria) -> "Ranking":
        """Where equally many rows of `damage` in a run make up each curve."""
        keys = _SortKeys(damage, criteria)
        return keys.ranking(keys.sorted(keys.unsorted, curves))

    def corners(self, frequency: Floats) -> Floats:
        """The ratio F(x) / limit(x) after each pair.

        Among equal damages the last has the whole sum.
        """
        corners = frequency.take(self._cells)
        corners.cumsum(axis=1, out=corners)
        corners *= self._inverse_limit
        return corners

    def ratio(self, frequency: Floats) -> Floats:
        ratio: Floats = self.corners(frequency).max(axis=1, initial=0.0)
        return ratio


class BlockRanking:
    """The rankings of one block: per sub-element, per segment, and per segment and substance."""

    def __init__(
        self, block: Block, damage: Floats, substances: SubstanceColumns, criteria: Criteria
    ) -> None:
        self.block = block
        keys, rows, curves = _SortKeys(damage, criteria), len(block.rows), len(block.segments)
        if not substances:
            self.subelements = keys.ranking(ordered := keys.sorted(keys.unsorted, rows))
            self.segments = {ALL_SUBSTANCES: keys.ranking(keys.sorted(ordered, curves))}
            return
        # Short rows sort fastest, and each sort leaves less for the next.
        by_row = [keys.sorted(keys.unsorted[:, columns], rows) for columns in substances.values()]
        by_segment = [keys.sorted(part, curves) for part in by_row]
        # The stable sort merges runs that are in order already.
        together = keys.sorted(np.hstack(by_segment), curves, "stable")
        self.subelements = keys.ranking(keys.sorted(np.hstack(by_row), rows))
        self.segments = {
            name: keys.ranking(part)
            for name, part in zip(
                (ALL_SUBSTANCES, *substances), (together, *by_segment), strict=True
            )
        }


class _SortKeys:
    """A pair as one integer: 1 / limit, with the pair's position in place of its last bits.

    Only damages that agree to about ten digits can change places, which moves a ratio by no more
    than they differ.
    """

    def __init__(self, damage: Floats, criteria: Criteria) -> None:
        self._inverse_limit = np.ascontiguousarray(criteria.inverse_limit(damage))
        self._position_bits = (1 << damage.size.bit_length()) - 1
        # Inverted, so that the greatest damage comes first.
        self.unsorted = self._inverse_limit.view(np.int64) & ~self._position_bits
        self.unsorted |= np.arange(damage.size).reshape(damage.shape)
        np.invert(self.unsorted, out=self.unsorted)

    def sorted(self, keys: Ints, curves: int, kind: Literal["stable"] | None = None) -> Ints:
        """A row for each curve, without the columns in which no curve reaches the threshold."""
        ordered = np.sort(keys.reshape(curves, -1), axis=1, kind=kind)
        return ordered[:, : np.searchsorted(ordered.min(axis=0), ~self._position_bits)]

    def ranking(self, ordered: Ints) -> Ranking:
        return Ranking(~ordered & self._position_bits, self._inverse_limit)


class Ratios:
    """The ratios of a network, gathered block by block. What is not assessed stays empty."""

    def __init__(self, segments: Segments, substances: Iterable[str]) -> None:
        self.subelements = np.full(len(segments.of_row), np.nan)
        self.segments = {
            name: np.full(len(segments), np.nan) for name in (ALL_SUBSTANCES, *substances)
        }

    def copy(self) -> "Ratios":
        return deepcopy(self)

    def add(self, ranking: BlockRanking, frequency: Floats) -> Floats:
        """Rates a block and returns its frequencies weighted by length."""
        block = ranking.block
        frequency = np.ascontiguousarray(frequency)
        self.subelements[block.rows] = ranking.subelements.ratio(frequency)
        weighted = frequency * block.weights[:, None]
        for name, ratios in self.segments.items():
            ratios[block.segments] = ranking.segments[name].ratio(weighted)
        return weighted
