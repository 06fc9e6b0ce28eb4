"""Puts the parts of one feature in the order in which they lie on the ground."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from railrisk.core.arrays import Floats
from railrisk.prepare.lines.tracks import vertex_measures

# A part carries a line on if it starts near the line's end, and leads away from it.
_NEAR_END_M = 20.0


def measured_parts(line: BaseGeometry, has_km: bool) -> list[tuple[Floats, float, float]]:
    """Each part's vertices, and the metres along the feature at its first and last one.

    The feature runs the way that most of its length was drawn. Gaps are measured too, and a second
    track or a branch has the metres of the place beside it.
    """
    if isinstance(line, shapely.LineString):
        return [(shapely.get_coordinates(line), 0.0, line.length)]
    merged = shapely.line_merge(line, directed=True)
    parts = [shapely.get_coordinates(part) for part in shapely.get_parts(merged) if part.length > 0]
    if len(parts) == 1 or not has_km:
        return [(part, 0.0, line.length) for part in parts]
    chain, beside = _chained(parts)
    xy = np.concatenate(chain)
    measures, stops = vertex_measures(xy), np.cumsum([len(part) for part in chain])
    measured = [
        (part, float(measures[stop - len(part)]), float(measures[stop - 1]))
        for part, stop in zip(chain, stops, strict=True)
    ]
    for part in beside:
        first, last = np.ravel(
            shapely.line_locate_point(shapely.LineString(xy), shapely.points(part[[0, -1]]))
        ).tolist()
        measured.append((part, first, last))
    return measured


def _chained(parts: list[Floats]) -> tuple[list[Floats], list[Floats]]:
    lengths = [float(vertex_measures(part)[-1]) for part in parts]
    ends = np.array([part[[0, -1]] for part in parts])
    # Rounded, so that of equal parts the first decides the direction.
    longest = int(np.argmax(np.round(lengths)))
    chain, beside, forwards = [parts[longest]], [], lengths[longest] + 0.5
    free = np.arange(len(parts)) != longest
    while free.any():
        tips = np.array([chain[0][0], chain[-1][-1]])
        gaps = np.linalg.norm(ends[:, :, None] - tips, axis=3)
        gaps[~free] = np.inf
        index, end, at_tail = map(int, np.unravel_index(gaps.argmin(), gaps.shape))
        free[index] = False
        outward = parts[index][::-1] if end else parts[index]
        if not _carries_on(chain[-1] if at_tail else chain[0][::-1], outward, chain):
            beside.append(parts[index])
            continue
        chain = [*chain, outward] if at_tail else [outward[::-1], *chain]
        forwards += lengths[index] * (1 if end != at_tail else -1)
    return (chain if forwards >= 0 else [part[::-1] for part in chain[::-1]]), beside


def _carries_on(last: Floats, part: Floats, chain: list[Floats]) -> bool:
    """Whether a part carries on from the last one, both running outwards.

    A second track doubles back, and a branch starts in the middle.
    """
    line, drawn = shapely.LineString(part), shapely.LineString(np.concatenate(chain))
    start, tip = shapely.Point(part[0]), shapely.Point(last[-1])
    if start.distance(tip) > start.distance(drawn) + _NEAR_END_M:
        return False
    middle = line.interpolate(0.5, normalized=True)
    return bool(middle.distance(drawn) > min(middle.distance(tip) / 4, 100.0))
