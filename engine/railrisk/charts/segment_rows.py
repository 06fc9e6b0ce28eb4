"""The rows of the layers that draw a network's segments, made only when someone reads them.

A slider changes a segment's colour and tooltip, but not its line. Kept apart like this, the
dashboard can send each on its own (`dashboard/map/packing.py`).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from railrisk.charts.geometry import NetworkGeometry
from railrisk.core.arrays import Ints

HIDDEN = -1


@dataclass(frozen=True, eq=False)
class DrawnSegments:
    """The segments as a map draws them.

    `kinds` and each of `tooltip_lines` have an entry per segment. An empty line is left out.
    """

    geometry: NetworkGeometry
    kinds: Ints
    tooltip_lines: Sequence[Sequence[str]]

    def tooltip(self, segment: int) -> str:
        return "\n".join(filter(None, (line[segment] for line in self.tooltip_lines)))


@dataclass(frozen=True, eq=False)
class SegmentRows:
    """The straight pieces, or the corners, of the segments of one kind."""

    segments: DrawnSegments
    kind: int
    shape: Literal["pieces", "corners"]

    def __len__(self) -> int:
        segment, corners = self.segments.geometry.corner_counts
        rows = corners - 1 if self.shape == "pieces" else corners
        return int(rows[self.segments.kinds[segment] == self.kind].sum())

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for segment, path in self.segments.geometry.paths:
            if self.segments.kinds[segment] != self.kind:
                continue
            row = {"i": segment, "t": self.segments.tooltip(segment)}
            if self.shape == "pieces":
                yield from (row | {"p": start, "e": end} for start, end in pairwise(path))
            else:
                yield from (row | {"p": corner} for corner in path)
