"""Gives line numbers and kilometres to bare tracks, by following each line through its points.

A track that several lines share comes out once for each, and is merged again when it is cut.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.prepare.lines.cutting import LEAST_LENGTH_M
from railrisk.prepare.lines.tracks import BEND_TURN_DEG, Piece, Track, end_to_end, unit
from railrisk.prepare.lines.ways import Leg, Ways
from railrisk.prepare.raw.located import Located

# How far the way along the geometry may differ from the difference of the kilometres.
_MISFIT_SHARE, _MISFIT_M = 0.15, 300.0
# Between points this near, a way that is almost straight is the line's, even if its km jump.
_JUMP_WITHIN_M, _STRAIGHT_SHARE = 2000.0, 1.1
# A point that fits no way is passed over, but not one this far from every track: the line is not
# drawn there, and a way round would be another line's.
_ROUGH_DRAWING_M = 1500.0
_MOST_PASSED_OVER = 8
# What a choice of ways costs, in metres of misfit.
_PASSING_OVER_M, _BREAK_M = 400.0, 4000.0
# A station's throat has dozens of tracks, and the nearest few are enough to choose from.
_MOST_TRACKS_A_POINT = 6
# SBB numbers its projects from 9000. Their points lie beside today's tracks.
_PROJECT = re.compile(r"9\d{3}")


class _Section(NamedTuple):
    """A leg of a line, with the km at its start and at its stop."""

    leg: Leg
    km_from: float
    km_to: float


def numbered(tracks: list[Track], points: Located, within_m: float) -> list[Track]:
    """The tracks, with line and kilometres from the operating points.

    Kilometres that the tracks bring along are kept, and so is what no line passes.
    """
    open_lines = {track.line for track in tracks if track.numbered and not track.km_given}
    any_bare = not all(track.numbered for track in tracks)
    wanted = [
        line in open_lines or (any_bare and not _PROJECT.fullmatch(line))
        for line in points.texts("line")
    ]
    points = points.take(np.array(wanted, dtype=bool) & ~np.isnan(points.xy[:, 0]))
    if not len(points.rows):
        return tracks
    ways = Ways.along(tracks, points.xy, max(within_m, _ROUGH_DRAWING_M))
    found: list[Track] = []
    passed = defaultdict(list)
    for line, stops in _stops(ways, points, within_m).groupby("line"):
        for sections in _followed(ways, stops):
            own = [s for s in sections if _is_open_to(tracks[s.leg.track], str(line))]
            for run in _unbroken(_to_the_ends(own, tracks), tracks):
                pieces = [piece for section in run for piece in _pieces(section, tracks)]
                found.append(replace(end_to_end(pieces, str(line)), interpolated=True))
                for (track, *measures), _, _ in run:
                    passed[track].append(sorted(measures))
    return found + [rest for i, track in enumerate(tracks) for rest in _rest(track, passed[i])]


def _stops(ways: Ways, points: Located, within_m: float) -> pd.DataFrame:
    """The places at which each line may pass each of its points, by line and km.

    `rank` counts the line's points, and `lost` those before it that lie far from every track.
    """
    table = pd.DataFrame(
        {"line": points.texts("line"), "km": points.numbers("km")}
        | dict(zip("xy", points.xy.T, strict=True))
    ).sort_values(["line", "km", "x"])
    table["rank"] = np.arange(len(table))
    table["lost"] = np.cumsum(~table.index.isin(ways.stops["point"]))
    near = ways.stops[ways.stops["away_m"] <= within_m].groupby("point").head(_MOST_TRACKS_A_POINT)
    return near.join(table, on="point").sort_values(["rank", "away_m"])


def _followed(ways: Ways, stops: pd.DataFrame) -> list[list[_Section]]:
    """A line's unbroken parts, along the ways that together fit its kilometres best."""
    node, rank, lost, km, away = (
        stops[name].to_numpy() for name in ("node", "rank", "lost", "km", "away_m")
    )
    # From the stop of each row to that of each column.
    passed_over, by_km = rank - rank[:, None] - 1, (km - km[:, None]) * 1000
    may_follow = (passed_over >= 0) & (passed_over <= _MOST_PASSED_OVER) & (lost == lost[:, None])
    if not may_follow.any():
        return []
    allowed = _MISFIT_SHARE * by_km + _MISFIT_M
    limit_m = (by_km + allowed)[may_follow].max()
    way = ways.between(node, limit_m)
    xy = stops[["x", "y"]].to_numpy()
    straight = np.linalg.norm(xy - xy[:, None], axis=2)
    jumps = (way < np.minimum(_JUMP_WITHIN_M, _STRAIGHT_SHARE * straight)) & (passed_over == 0)
    fits = may_follow & ((np.abs(way - by_km) <= allowed) | (jumps & (way < by_km)))
    step = np.where(fits, np.maximum(way - by_km, 0), _BREAK_M + by_km * _MISFIT_SHARE)
    step = np.where(passed_over >= 0, step + passed_over * _PASSING_OVER_M, np.inf)
    firsts, seconds = np.array(_cheapest(step, away, rank)).T
    parts: list[list[_Section]] = [[]]
    routes = ways.routes(node[firsts], node[seconds], limit_m)
    for first, second, legs in zip(firsts, seconds, routes, strict=True):
        if fits[first, second]:
            parts[-1] += _with_km(legs, km[first], km[second])
        else:
            parts.append([])
    return parts


def _cheapest(step: Floats, away: Floats, rank: Floats) -> list[tuple[int, int]]:
    """The steps of the cheapest sequence of stops, from the line's first point to its last."""
    cost, before = np.where(rank == rank[0], away, np.inf), np.full(len(away), -1)
    for stop in np.flatnonzero(rank > rank[0]).tolist():
        before[stop] = best = np.argmin(cost + step[:, stop])
        cost[stop] = cost[best] + step[best, stop] + away[stop]
    steps, stop = [], int(np.argmin(np.where(rank == rank[-1], cost, np.inf)))
    while before[stop] >= 0:
        steps.append((int(before[stop]), stop))
        stop = steps[-1][0]
    return steps[::-1]


def _with_km(legs: list[Leg], km_from: float, km_to: float) -> list[_Section]:
    legs = [leg for leg in legs if abs(leg.stop - leg.start) >= LEAST_LENGTH_M]
    metres = np.cumsum([0.0, *(abs(leg.stop - leg.start) for leg in legs)])
    kms = (km_from + (km_to - km_from) * metres / max(metres[-1], 1.0)).tolist()
    return [_Section(leg, *kms[index : index + 2]) for index, leg in enumerate(legs)]


def _is_open_to(track: Track, line: str) -> bool:
    return not track.km_given and (track.line == line or not track.numbered)


def _to_the_ends(sections: list[_Section], tracks: list[Track]) -> list[_Section]:
    """Extends the sections from the outermost operating points to the ends of their tracks.

    Only a track that has its own line number is counted on in this way.
    """
    if sections and tracks[(first := sections[0]).leg.track].numbered:
        index, start, stop = first.leg
        end = 0.0 if start < stop else tracks[index].length
        before = _Section(
            Leg(index, end, start), first.km_from - abs(start - end) / 1000, first.km_from
        )
        sections = [before, *sections]
    if sections and tracks[(last := sections[-1]).leg.track].numbered:
        index, start, stop = last.leg
        end = tracks[index].length if start < stop else 0.0
        after = _Section(Leg(index, stop, end), last.km_to, last.km_to + abs(end - stop) / 1000)
        sections = [*sections, after]
    return [s for s in sections if abs(s.leg.stop - s.leg.start) >= LEAST_LENGTH_M]


def _unbroken(sections: list[_Section], tracks: list[Track]) -> Iterator[list[_Section]]:
    """The sections in unbroken runs.

    A run ends where the line turns back, or runs over track that has its own kilometres.
    """
    run: list[_Section] = []
    for section in sections:
        if run and not _runs_on(run[-1], section, tracks):
            yield run
            run = []
        run.append(section)
    if run:
        yield run


def _runs_on(before: _Section, after: _Section, tracks: list[Track]) -> bool:
    def heading(leg: Leg, measure: float) -> Floats:
        return unit(tracks[leg.track].tangents(np.array([measure]))[0] * (leg.stop - leg.start))

    if abs(after.km_from - before.km_to) > LEAST_LENGTH_M / 1000:
        return False
    if before.leg.track == after.leg.track:
        return (before.leg.stop > before.leg.start) == (after.leg.stop > after.leg.start)
    alignment = heading(before.leg, before.leg.stop) @ heading(after.leg, after.leg.start)
    return bool(alignment > np.cos(np.radians(BEND_TURN_DEG)))


def _pieces(section: _Section, tracks: list[Track]) -> Iterator[Piece]:
    (index, start, stop), km_from, km_to = section
    for piece, *measures in tracks[index].parts(start, stop):
        first, last = (km_from + (km_to - km_from) * (m - start) / (stop - start) for m in measures)
        yield replace(piece, km_from=first, km_to=last)


def _rest(track: Track, passed: list[list[float]]) -> list[Track]:
    """The parts of a track that no line passes. They keep their name and their counted km."""
    if not passed:
        return [track]
    rest, reached = [], 0.0
    for start, stop in [*sorted(passed), [track.length] * 2]:
        if start - reached >= LEAST_LENGTH_M:
            pieces = [piece for piece, _, _ in track.parts(reached, start)]
            part = end_to_end(pieces, track.line)
            rest.append(replace(part, numbered=track.numbered, km_given=False, minor=track.minor))
        reached = max(reached, stop)
    return rest
