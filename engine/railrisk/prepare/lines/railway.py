"""The lines, cut into sub-elements, with all that is needed to place things on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.prepare.lines.parallel import Samples
from railrisk.prepare.lines.tracks import dot
from railrisk.prepare.lines.walking import Links, Position

# A point exactly abreast of a centre would belong to neither side of it.
_NUDGE_M = 1e-6


@dataclass(frozen=True, eq=False)
class Railway:
    """The tracks, cut into sub-elements.

    Arrays have one entry per sub-element, also for those outside the area asked for. A run is an
    unbroken row of sub-elements on one track. `marks` has a row for every track or line that a
    sub-element stands for, the one that names it first: element, line, km, rising (1 where the km
    rise along the tangent, else -1), numbered, km_given, interpolated, and km_usable (whether
    another file's km mean the same). `drawn` has a row for every track, first those that were cut:
    element, line, the layer's row, and offset_m, the track's distance from the centre.
    """

    xy: Floats
    tangent: Floats
    length: Floats
    run: Ints
    inside: Bools
    marks: pd.DataFrame
    drawn: pd.DataFrame
    links: Links
    samples: Samples
    element_of_sample: Ints

    def __len__(self) -> int:
        return len(self.length)

    @cached_property
    def own_marks(self) -> pd.DataFrame:
        return self.marks.drop_duplicates("element").set_index("element").sort_index()

    @cached_property
    def merged(self) -> Bools:
        return np.bincount(self.drawn["element"], minlength=len(self)) > 1

    @cached_property
    def buffer_stops(self) -> Floats:
        """The points at which the lines end."""
        states = self.links.dead_ends()
        elements = states // 2
        ahead = np.where(states % 2, -0.5, 0.5) * self.length[elements]
        return np.asarray(self.xy[elements] + ahead[:, None] * self.tangent[elements])

    @cached_property
    def _inside_tree(self) -> KDTree:
        return KDTree(self.xy[self.inside])

    def concerns(self, xy: Floats, within_m: Floats | float) -> Bools:
        """Whether each point is this near to the part of the network that is asked for."""
        return self.away(xy) <= within_m

    def away(self, xy: Floats) -> Floats:
        """The metres from each point to the part of the network that is asked for."""
        return distances(self._inside_tree, xy)[0]

    def snap(self, xy: Floats, within_m: float) -> list[Position | None]:
        """The place on the nearest track, merged ones included, if it is near enough."""
        distance, sample = distances(self.samples.tree, xy)
        along = np.abs(dot(xy - self.samples.xy[sample], self.samples.tangent[sample]))
        slack = np.minimum(along, self.samples.step[sample] / 2)
        near = distance**2 - along**2 + (along - slack) ** 2 <= within_m**2
        elements = self.element_of_sample[sample]
        offsets = dot(xy - self.xy[elements], self.tangent[elements]) + _NUDGE_M
        return [
            Position(element, offset) if found else None
            for element, offset, found in zip(
                elements.tolist(), offsets.tolist(), near, strict=True
            )
        ]

    def at_km(self, line: str, km: float) -> Position | None:
        """The position of a line's kilometre, or None where either is unknown.

        A km beyond the drawn part of its line is reached from the nearest sub-element.
        """
        marks = self.marks_by_line.get(line)
        if marks is None or np.isnan(km):
            return None
        kms, elements, rising = marks
        nearest = int(np.abs(kms - km).argmin())
        offset = (km - kms[nearest]) * 1000 * rising[nearest] + _NUDGE_M
        element = int(elements[nearest])
        return Position(element, float(offset), bool(abs(offset) > self.length[element] / 2 + 50))

    def point_at(self, position: Position) -> Floats:
        element = position.element
        return np.asarray(self.xy[element] + position.offset * self.tangent[element])

    @cached_property
    def marks_by_line(self) -> dict[str, tuple[Floats, Ints, Ints]]:
        """The marks of each line that another file can refer to.

        They are km, element and rising, ordered by rising km.
        """
        usable = self.marks[self.marks["km_usable"]].sort_values("km")
        return {
            str(line): (m["km"].to_numpy(), m["element"].to_numpy(), m["rising"].to_numpy())
            for line, m in usable.groupby("line")
        }


def distances(tree: KDTree, xy: Floats) -> tuple[Floats, Ints]:
    """The distance from each position to the tree's nearest point, and that point's index.

    An empty position is infinitely far.
    """
    known = np.isfinite(xy).all(axis=1)
    distance, index = np.full(len(xy), np.inf), np.zeros(len(xy), dtype=np.intp)
    distance[known], index[known] = tree.query(xy[known])
    return distance, index
