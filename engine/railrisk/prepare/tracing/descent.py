"""The steepest descent over the eight neighbours, for many spills at once (E 4.3.3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.core.resources import load_toml
from railrisk.prepare.tracing.terrain import Terrain
from railrisk.tables.schemas.paths import PATH_ENDS

END = {name: code for code, name in enumerate(PATH_ENDS)}

# (column, row). Read backwards, the list gives each neighbour's opposite.
_NEIGHBOURS = np.array([(c, r) for r in (-1, 0, 1) for c in (-1, 0, 1) if c or r])
_MOST_CROSSINGS = 50


@dataclass(frozen=True)
class Descent:
    """Steps in LV95, ordered by spill and then downhill, with the cell that each was found on.

    Per spill, `end` is its code in `END`, and `height_m` that of the ground where it starts.
    """

    spill: Ints
    start: Floats
    stop: Floats
    slope_deg: Floats
    cell_m: Floats
    end: Ints
    height_m: Floats


@dataclass(frozen=True)
class _Leg:
    """The way over one terrain. Where the slope leads off it, `beyond` is the next point."""

    spill: Ints
    stop: Floats
    gradient: Floats
    end: Ints
    height_m: Floats
    run_m: Floats
    last: Floats
    beyond: Floats
    onward_gradient: Floats


def descend(terrains: Sequence[Terrain], first: int, origins: Floats, longest_m: float) -> Descent:
    """Follows the spills downhill, starting on terrain number `first`.

    Where one has no more heights, a spill goes on in another. Heights of two terrains are never
    compared: their offset would make a pit or a drop.
    """
    count = len(origins)
    on, at, left_m = np.full(count, first), origins.copy(), np.full(count, float(longest_m))
    end, height_m = np.full(count, END["edge"]), np.full(count, np.nan)
    steps = [(on[:0], at[:0], np.empty(0), np.empty(0))]
    for _ in range(_MOST_CROSSINGS):
        for number in np.unique(on[on >= 0]).tolist():
            terrain, own = terrains[number], np.flatnonzero(on == number)
            leg = _leg(terrain, at[own], left_m[own])
            end[own], left_m[own] = leg.end, left_m[own] - leg.run_m
            height_m[own] = np.where(np.isnan(height_m[own]), leg.height_m, height_m[own])
            on[own] = _taking_over(terrains, number, leg)
            crosses = (on[own] >= 0) & (leg.onward_gradient > 0)
            at[own] = np.where(crosses[:, None], leg.beyond, leg.last)
            for spill, stop, gradient in (
                (own[leg.spill], leg.stop, leg.gradient),
                (own[crosses], leg.beyond[crosses], leg.onward_gradient[crosses]),
            ):
                steps.append((spill, stop, gradient, np.full(len(spill), terrain.cell_m)))
    joined = [np.concatenate(part) for part in zip(*steps, strict=True)]
    order = np.argsort(joined[0], kind="stable")
    spill, stop, gradient, cell_m = (part[order] for part in joined)
    is_first = np.diff(spill, prepend=-1) > 0
    start = np.where(is_first[:, None], origins[spill], np.roll(stop, 1, axis=0))
    return Descent(spill, start, stop, np.degrees(np.arctan(gradient)), cell_m, end, height_m)


def _taking_over(terrains: Sequence[Terrain], current: int, leg: _Leg) -> Ints:
    """For each spill, the first other terrain with a height where it is heading; -1 for none."""
    taking = np.full(len(leg.end), -1)
    cut = np.isin(leg.end, [END["void"], END["edge"]])
    moves = leg.onward_gradient > 0
    points = np.where(moves[:, None], leg.beyond, leg.last)
    for number, terrain in enumerate(terrains):
        # A spill that does not move is only handed on, never back.
        may = moves | (number > current) | np.isnan(leg.height_m)
        if number != current and len(asking := np.flatnonzero(cut & may & (taking < 0))):
            taking[asking[~np.isnan(terrain.heights(points[asking]))]] = number
    return taking


def _leg(terrain: Terrain, origins: Floats, longest_m: Floats) -> _Leg:
    """Follows the spills over one terrain.

    A spill moves from cell to cell and keeps its place within the cell. No pit is filled.
    """
    count, first = len(origins), terrain.places(origins)
    places, heading = first.copy(), np.zeros_like(first)
    end, height_m = np.full(count, END["edge"]), np.full(count, np.nan)
    moving = np.flatnonzero(terrain.covers(places))
    distance_m = np.ones((count, len(_NEIGHBOURS)))
    distance_m[moving] = np.linalg.norm(_NEIGHBOURS @ terrain.cell_vectors(places[moving]), axis=2)
    height_m[moving] = terrain.surroundings(places[moving].astype(np.intp))[:, 1, 1]
    run_m, onward_gradient = np.zeros(count), np.zeros(count)
    steps = [(moving[:0], places[:0], np.empty(0))]
    while len(moving):
        towards, gradient, ending = _steepest(terrain, places[moving], distance_m[moving])
        ending[(ending < 0) & (run_m[moving] >= longest_m[moving])] = END["limit"]
        end[moving], onward_gradient[moving] = ending, gradient
        heading[moving] = _NEIGHBOURS[towards]
        onward = ending < 0
        moving, towards = moving[onward], towards[onward]
        places[moving] += _NEIGHBOURS[towards]
        run_m[moving] += distance_m[moving, towards]
        steps.append((moving, places[moving], gradient[onward]))
    spill, reached, gradients = (np.concatenate(part) for part in zip(*steps, strict=True))
    # From the origin itself, which a transformation there and back misses by a little.
    missed = np.nan_to_num(origins - terrain.points(first))
    stop = terrain.points(reached) + missed[spill]
    last, beyond = (terrain.points(places + step) + missed for step in (0, heading))
    return _Leg(spill, stop, gradients, end, height_m, run_m, last, beyond, onward_gradient)


def _steepest(terrain: Terrain, places: Floats, distance_m: Floats) -> tuple[Ints, Floats, Ints]:
    """The neighbour, the gradient towards it, and the code of the end or -1.

    The slope is taken to go on into an unknown neighbour. If the way leads there, or could only
    lead there, the path is cut short: it must not swerve along a void, nor pass as flat.
    """
    heights = terrain.surroundings(places.astype(np.intp))
    drop = heights[:, 1, 1, None] - heights[:, _NEIGHBOURS[:, 1] + 1, _NEIGHBOURS[:, 0] + 1]
    # Such a step is the rim of a fill value that looks like a height.
    steepest_deg = load_toml("environment/tracing.toml")["possible"]["slope_deg"]
    drop[np.abs(drop) > np.tan(np.radians(steepest_deg)) * distance_m.min(axis=1)[:, None]] = np.nan
    unknown = np.isnan(drop)
    gradients = np.nan_to_num(np.where(unknown, -drop[:, ::-1], drop) / distance_m, nan=-1.0)
    towards = gradients.argmax(axis=1)
    each = np.arange(len(places))
    gradient = gradients[each, towards]
    outside = np.zeros_like(unknown)
    if unknown.any():
        spill, neighbour = np.nonzero(unknown)
        outside[spill, neighbour] = ~terrain.covers(places[spill] + _NEIGHBOURS[neighbour])
    blind = np.where(gradient > 0, unknown[each, towards], unknown.any(axis=1))
    at_edge = np.where(gradient > 0, outside[each, towards], outside.any(axis=1))
    ending = np.select(
        [np.isnan(heights[:, 1, 1]), blind & at_edge, blind, gradient == 0, gradient < 0],
        [END["void"], END["edge"], END["void"], END["flat"], END["pit"]],
        -1,
    )
    return towards, gradient, ending
