"""A road that a file holds more than once, as a directed graph does, counts once."""

import numpy as np
import pandas as pd
import shapely

from railrisk.files.layers import Geometries

_SAME_CORNER_M = 0.1


def without_copies(lines: Geometries, facts: pd.DataFrame) -> tuple[Geometries, int]:
    """The lines without the pieces that another has, and the number of lines that lost any.

    Of copies, the fastest and then the widest stays, since it is the worst case. Roads of different
    types, or on and under a bridge, are no copies. A line may come back empty.
    """
    parts, line_of_part = shapely.get_parts(lines, return_index=True)
    xy, part = shapely.get_coordinates(parts, return_index=True)
    start = np.flatnonzero(part[:-1] == part[1:])
    line = line_of_part[part[start]]
    # As complex numbers, so that sorting makes both directions alike.
    corners = np.round(xy / _SAME_CORNER_M) @ (1, 1j)
    ends = np.sort(np.column_stack([corners[start], corners[start + 1]]), axis=1)
    pieces = pd.DataFrame(ends.view(np.float64)).assign(
        types=pd.factorize(facts["types"])[0][line], bridge=facts["bridge"].to_numpy()[line]
    )
    order = np.lexsort([-facts[name].to_numpy()[line] for name in ("max_width", "max_speed")])
    is_copy = pieces.iloc[order].duplicated().sort_index().to_numpy() & (ends[:, 0] != ends[:, 1])
    if not is_copy.any():
        return lines, 0
    changed, lines = np.unique(line[is_copy]), lines.copy()
    lines[changed] = shapely.MultiLineString()
    if len(rest := np.flatnonzero(np.isin(line, changed) & ~is_copy)):
        chords = shapely.linestrings(np.stack([xy[start[rest]], xy[start[rest] + 1]], axis=1))
        owners, number = np.unique(line[rest], return_inverse=True)
        joined = shapely.multilinestrings(np.asarray(chords), indices=number)
        lines[owners] = shapely.line_merge(joined, directed=True)
    return lines, len(changed)
