"""f8, the factor for distance and slope: table 25."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.resources import DATA_DIR
from railrisk.roadrail.factors import TOLERANCE
from railrisk.tables.schemas.sites import MAX_DISTANCE_M


@dataclass(frozen=True)
class PositionTable:
    """The table of f8 as `values[slope, distance]`, with both axes rising."""

    slopes: Floats
    distances_m: Floats
    values: Floats


@cache
def position_table() -> PositionTable:
    cells = np.genfromtxt(DATA_DIR / "roadrail" / "f8.csv", delimiter=",")
    return PositionTable(cells[:0:-1, 0], cells[0, 1:], cells[:0:-1, 1:])


def slope_of(road_above_rail_m: Floats, distance_m: Floats) -> Floats:
    """The slope n, negative where the road is higher. The report's formula has the other sign."""
    return 0.0 - road_above_rail_m / distance_m


def position_factor(slope: Floats, free_distance_m: Floats, linear: bool) -> Floats:
    """f8; the table's edges hold beyond it.

    >>> position_factor(np.array([0.0, -0.01]), np.array([5.9, 6.0]), linear=False).tolist()
    [0.00068, 7.6e-05]
    """
    if not linear:
        return _next_lower(slope, free_distance_m)
    constant, per_m, per_slope, per_both = _bilinear(slope, free_distance_m)
    return constant + per_m * free_distance_m + (per_slope + per_both * free_distance_m) * slope


def cell_edges(road_above_rail_m: Floats, working_width_m: Floats) -> Floats:
    """One rising row per site: 0, each distance at which f8 enters another cell, and the end."""
    table = position_table()
    steepness = np.maximum(np.unique(np.abs(table.slopes)), TOLERANCE)
    edges = (
        np.broadcast_to([0.0, MAX_DISTANCE_M], (len(working_width_m), 2)),
        working_width_m[:, None] + table.distances_m,
        np.abs(road_above_rail_m)[:, None] / steepness,
    )
    return np.sort(np.minimum(np.hstack(edges), MAX_DISTANCE_M), axis=1)


@dataclass(frozen=True)
class Profile:
    """f8 over the distance d at a fixed height, exactly: one row of pieces per site.

    f8 need not fall as d grows, because the slope flattens too, so bisection would miss
    failures. Within one cell of the table, though, f8 = a + b d + c / d.
    """

    start: Floats
    end: Floats
    a: Floats
    b: Floats | None = None
    c: Floats | None = None

    @classmethod
    def of(cls, road_above_rail_m: Floats, working_width_m: Floats, linear: bool) -> "Profile":
        edges = cell_edges(road_above_rail_m, working_width_m)
        start, end = edges[:, :-1], edges[:, 1:]
        height, width = road_above_rail_m[:, None], working_width_m[:, None]
        middle = np.maximum((start + end) / 2, TOLERANCE)
        slope = slope_of(height, middle)
        if not linear:
            return cls(start, end, _next_lower(slope, middle - width))
        constant, per_m, per_slope, per_both = _bilinear(slope, middle - width)
        a = constant - per_m * width - per_both * height
        return cls(start, end, a, per_m, (per_both * width - per_slope) * height)

    def last_reaching(self, f8: Floats, below_m: Floats | float = MAX_DISTANCE_M) -> Floats:
        """The end of the last interval below `below_m` on which the factor is `f8` or more."""
        end = np.minimum(self.end, np.reshape(below_m, (-1, 1)))
        excess = self.a - f8[:, None]
        if self.b is None or self.c is None:
            last = end * (excess >= 0)
        else:
            last = _last_not_negative(self.b, excess, self.c, self.start, end)
        furthest: Floats = (last * (end > self.start)).max(axis=1)
        return furthest


def position_factor_range(
    road_above_rail_m: Floats, width_m: Floats, near_m: Floats, far_m: Floats, linear: bool
) -> tuple[Floats, Floats]:
    """The least and the greatest f8 at any distance from `near_m` to `far_m`."""

    def at(distance_m: Floats, rows: Bools | slice = slice(None)) -> Floats:
        slope = slope_of(road_above_rail_m[rows, None], distance_m)
        return position_factor(slope, distance_m - width_m[rows, None], linear)

    least, greatest = at(far_m[:, None])[:, 0], at(near_m[:, None])[:, 0]
    # f8 falls with distance, unless the rail is higher and the slope to it is within the table.
    flattening = (road_above_rail_m < 0) & (-road_above_rail_m < far_m) & (near_m < far_m)
    if flattening.any():
        pieces = Profile.of(road_above_rail_m[flattening], width_m[flattening], linear)
        places = [pieces.start, (pieces.start + pieces.end) / 2, pieces.end]
        if pieces.b is not None and pieces.c is not None:
            # Where a + b d + c / d turns.
            with np.errstate(invalid="ignore", divide="ignore"):
                places.append(np.nan_to_num(np.sqrt(pieces.c / pieces.b)))
        within = np.clip(np.hstack(places), near_m[flattening, None], far_m[flattening, None])
        values = at(within, flattening)
        least[flattening], greatest[flattening] = values.min(axis=1), values.max(axis=1)
    return least, greatest


def _last_not_negative(p: Floats, q: Floats, r: Floats, start: Floats, end: Floats) -> Floats:
    """The greatest x from start to end with p x² + q x + r ≥ 0, or 0 where there is none."""
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        root = np.sqrt(q * q - 4 * p * r)
        # The zero at which the parabola falls, each time in the form that does not cancel.
        falling = np.where(q < 0, 2 * r / (root - q), -(q + root) / (2 * p))
    inside = (falling >= start - TOLERANCE) & (falling <= end + TOLERANCE)
    return np.where((p * end + q) * end + r >= 0, end, np.where(inside, falling, 0.0))


def _at_or_below(axis: Floats, values: Floats) -> Ints:
    return np.searchsorted(axis[1:], values + TOLERANCE, side="right")


def _next_lower(slope: Floats, free_distance_m: Floats) -> Floats:
    table = position_table()
    row = _at_or_below(table.slopes, slope)
    return table.values[row, _at_or_below(table.distances_m, free_distance_m)]


def _bilinear(slope: Floats, free_distance_m: Floats) -> tuple[Floats, ...]:
    """The coefficients of 1, distance, slope and slope × distance in each value's cell."""
    table = position_table()
    row = np.searchsorted(table.slopes, slope, side="right")
    column = np.searchsorted(table.distances_m, free_distance_m, side="right")
    cell = row * (len(table.distances_m) + 1) + column
    return tuple(coefficient.take(cell) for coefficient in _cell_coefficients())


@cache
def _cell_coefficients() -> tuple[Floats, ...]:
    """The coefficients of f8 in each cell of its table.

    A ring of flat cells around the table holds its edges.
    """
    table = position_table()
    values = np.pad(table.values, 1, mode="edge")
    slopes = np.pad(table.slopes, 1, mode="reflect", reflect_type="odd")[:, None]
    distances = np.pad(table.distances_m, 1, mode="reflect", reflect_type="odd")
    per_m = np.diff(values, axis=1) / np.diff(distances)
    at_no_distance = values[:, :-1] - per_m * distances[:-1]
    per_slope = np.diff(at_no_distance, axis=0) / np.diff(slopes, axis=0)
    per_both = np.diff(per_m, axis=0) / np.diff(slopes, axis=0)
    return (
        at_no_distance[:-1] - per_slope * slopes[:-1],
        per_m[:-1] - per_both * slopes[:-1],
        per_slope,
        per_both,
    )
