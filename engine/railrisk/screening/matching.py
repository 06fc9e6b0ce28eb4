"""Which track two networks have in common: by position, or else by line and kilometre.

Ids and the order of the rows play no part. A sub-element counts as a straight piece around its
middle, and two of them have in common what overlaps along the track.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say

# Two drawings of one track lie no further apart than this, or than this share of a sub-element,
# since a long one is not straight.
BESIDE_M, _BESIDE_SHARE = 50.0, 0.15
# The same line and kilometre, further apart than this, are different places.
REDRAWN_M = 250.0
# Lines that meet at more than 45° cross.
_LEAST_COSINE = np.sqrt(0.5)
# Tracks whose distances differ by less than this are equally near.
_EQUALLY_NEAR_M = 10.0
_CANDIDATES = 8
# Sets the lines apart on an axis of their own, further than any sub-element is long.
_LINES_APART_M = 1e7
_ROUNDING_M = 1e-6


@dataclass(frozen=True, eq=False)
class Match:
    """Pieces of common track, each with its row in the `old` and in the `new` network.

    No row gives more `metres` than it has. `by_km` marks the pieces found by line and kilometre.
    """

    old: Ints
    new: Ints
    metres: Floats
    by_km: Bools
    old_alone_m: Floats
    new_alone_m: Floats


@dataclass(frozen=True, eq=False)
class _Pieces:
    """Middles, lengths and unit directions; a direction that is not known is 0."""

    middle: Floats
    length_m: Floats
    direction: Floats

    @property
    def placed(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.middle).any(axis=1))


def match_track(old: pd.DataFrame, new: pd.DataFrame, files: tuple[str, str]) -> Match:
    """The track that two networks have in common.

    Both tables have x, y, line, km, length_m and bearing_deg, which may be empty but for the
    lengths. Raises `InputError` where they have no track in common.
    """
    names = pd.concat([old["line"], new["line"]]).astype("str").str.strip().str.casefold()
    old_line, new_line = np.split(pd.factorize(names.str.removesuffix(".0"))[0], [len(old)])
    on_map = _on_map(old, old_line), _on_map(new, new_line)
    along_lines = _along_lines(old, old_line), _along_lines(new, new_line)

    def apart_m(pieces: tuple[_Pieces, _Pieces], first: Ints, second: Ints) -> Floats:
        return np.asarray(np.hypot(*(pieces[0].middle[first] - pieces[1].middle[second]).T))

    candidates = _candidates([on_map, along_lines])
    # The nearest track comes first. Among equally near ones, the same line and kilometre do.
    first, second, metres, beside_m = _overlaps(*on_map, *candidates)
    keys = (
        np.nan_to_num(apart_m(along_lines, first, second)),
        apart_m(on_map, first, second).round(),
        old_line[first] != new_line[second],
        beside_m // _EQUALLY_NEAR_M,
    )
    by_position: list[Any] = [own[np.lexsort(keys)] for own in (first, second, metres)]

    first, second, metres, _ = _overlaps(*along_lines, *candidates)
    reach_m = REDRAWN_M + abs(on_map[0].length_m[first] - on_map[1].length_m[second]) / 2
    near = np.flatnonzero(~(apart_m(on_map, first, second) > reach_m))
    by_km: list[Any] = [
        own[near[np.argsort(-metres[near], kind="stable")]] for own in (first, second, metres)
    ]

    first, second, metres = map(np.concatenate, zip(by_position, by_km, strict=True))
    metres, *alone = _shared_out(first, second, metres, *(own.length_m for own in on_map))
    if not (kept := np.flatnonzero(metres)).size:
        raise InputError(_nothing_in_common(on_map, along_lines, files))
    return Match(first[kept], second[kept], metres[kept], kept >= len(by_position[0]), *alone)


def _on_map(rows: pd.DataFrame, line: Ints) -> _Pieces:
    middle, length_m = rows[["x", "y"]].to_numpy(np.float64), rows["length_m"].to_numpy(np.float64)
    bearing = np.radians(rows["bearing_deg"].to_numpy(np.float64))
    pieces = _Pieces(middle, length_m, np.column_stack([np.sin(bearing), np.cos(bearing)]))
    if (unknown := np.isnan(bearing)).any():
        pieces.direction[unknown] = _towards_neighbours(pieces, line)[unknown]
    return pieces


def _towards_neighbours(pieces: _Pieces, line: Ints) -> Floats:
    """The axis through the two nearest sub-elements of the same line, as far as they adjoin."""
    from scipy.spatial import KDTree

    direction, placed = np.zeros_like(pieces.middle), pieces.placed
    if len(placed) < 2:
        return direction
    points = np.column_stack([pieces.middle, line * _LINES_APART_M])[placed]
    distance, nearest = KDTree(points).query(points, k=min(3, len(placed)))
    length_m = pieces.length_m[placed]
    adjoins = (distance > 0) & (distance < 0.75 * (length_m[:, None] + length_m[nearest]))
    east, north, _ = np.moveaxis(points[nearest] - points[:, None], 2, 0)
    # With the angles doubled, opposite directions add up instead of cancelling.
    doubled = (np.exp(2j * np.arctan2(north, east)) * adjoins).sum(axis=1)
    axis = np.exp(0.5j * np.angle(doubled)) * (abs(doubled) > 0.1)
    direction[placed] = np.column_stack([axis.real, axis.imag])
    return direction


def _along_lines(rows: pd.DataFrame, line: Ints) -> _Pieces:
    """The rows as pieces of straight lines, each line at a distance from the next."""
    offset = np.where(line >= 0, line * _LINES_APART_M, np.nan)
    middle = np.column_stack([rows["km"].to_numpy(np.float64) * 1000, offset])
    return _Pieces(middle, rows["length_m"].to_numpy(np.float64), np.tile([1.0, 0], (len(rows), 1)))


def _candidates(ways: list[tuple[_Pieces, _Pieces]]) -> tuple[Ints, Ints]:
    """The pairs of an old and a new row that are near each other in any of the ways."""
    rows, pairs = len(ways[0][1].middle), []
    for old, new in ways:
        forth, back = _nearest(old, new), _nearest(new, old)
        pairs += [forth[0] * rows + forth[1], back[1] * rows + back[0]]
    first, second = np.divmod(pd.unique(np.concatenate(pairs)), rows)
    return first, second


def _overlaps(
    old: _Pieces, new: _Pieces, first: Ints, second: Ints
) -> tuple[Ints, Ints, Floats, Floats]:
    """The pairs of rows that run along each other, for how many metres, and how far apart."""
    cosine = (old.direction[first] * new.direction[second]).sum(axis=1)
    both_known = old.direction[first].any(axis=1) & new.direction[second].any(axis=1)
    direction = old.direction[first] + np.where(cosine < 0, -1, 1)[:, None] * new.direction[second]
    direction /= np.maximum(np.hypot(*direction.T), 1)[:, None]
    offset = new.middle[second] - old.middle[first]
    along = (offset * direction).sum(axis=1)
    beside_m = np.hypot(*(offset - along[:, None] * direction).T)
    shorter, longer = np.sort([old.length_m[first], new.length_m[second]], axis=0)
    metres = np.minimum((shorter + longer) / 2 - abs(along), shorter)
    fits = (metres > 0) & (beside_m <= np.maximum(BESIDE_M, _BESIDE_SHARE * longer))
    fits &= ~both_known | (abs(cosine) >= _LEAST_COSINE)
    return first[fits], second[fits], metres[fits], beside_m[fits]


def _nearest(own: _Pieces, other: _Pieces) -> tuple[Ints, Ints]:
    """The pairs of each row of `own` with each of the few nearest rows of `other`."""
    from scipy.spatial import KDTree

    asking, asked = own.placed, other.placed
    if not (len(asking) and len(asked)):
        return asking[:0], asked[:0]
    reach_m = max(own.length_m.max(), other.length_m.max()) + BESIDE_M
    tree = KDTree(other.middle[asked])
    distance, found = tree.query(own.middle[asking], _CANDIDATES, distance_upper_bound=reach_m)
    row, rank = np.nonzero(np.isfinite(distance))
    return asking[row], asked[np.asarray(found)[row, rank]]


def _shared_out(
    first: Ints, second: Ints, overlap_m: Floats, old_m: Floats, new_m: Floats
) -> tuple[Floats, Floats, Floats]:
    """The metres that each pair takes, and those that each old and new row has left.

    In turn, each pair takes what is still free of both its rows.
    """
    old_free, new_free, taken = old_m.tolist(), new_m.tolist(), []
    for one, other, most in zip(first.tolist(), second.tolist(), overlap_m.tolist(), strict=True):
        metres = min(most, old_free[one], new_free[other])
        if metres < _ROUNDING_M:
            metres = 0.0
        old_free[one] -= metres
        new_free[other] -= metres
        taken.append(metres)
    old_left, new_left = (np.array(free) for free in (old_free, new_free))
    return np.array(taken), old_left * (old_left > _ROUNDING_M), new_left * (new_left > _ROUNDING_M)


def _nothing_in_common(
    on_map: tuple[_Pieces, _Pieces], along_lines: tuple[_Pieces, _Pieces], files: tuple[str, str]
) -> Problem:
    message = say("{old} and {new} have no track in common.", old=files[0], new=files[1])
    remedy = say("Choose two networks of the same area, with the same names for their lines.")
    if not any(all(len(own.placed) for own in way) for way in (on_map, along_lines)):
        remedy = say(
            "Give both networks coordinates, or both a line and a kilometre in each row. Ids are "
            "never compared, since the same id may name another place."
        )
    return Problem(message, remedy, code="nothing_in_common")
