"""Turns round the pieces that were drawn against their kilometres."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import plural
from railrisk.prepare.lines.tracks import Piece, interpolate, vertex_measures
from railrisk.prepare.raw.located import Located, listing

# How far an operating point, and the end of the next piece, may lie from where their km put them.
_POINT_SLACK_M, _END_SLACK_M = 300.0, 50.0
# What lies more km than this beyond a piece says nothing of its direction.
_REACH_KM = 3.0
_OVERLAP_KM = 0.005


def oriented(
    pieces: list[Piece],
    lines: Located,
    of_concern: Bools,
    points: Located | None,
    messages: list[Message],
) -> list[Piece]:
    """The pieces, turned where they are drawn against their kilometres.

    The operating points of a piece's line decide, and else the pieces before and after it.
    """
    of_line = defaultdict(list)
    for index, piece in enumerate(pieces):
        if piece.has_km:
            of_line[piece.line].append(index)
    result, turned, misplaced = list(pieces), [], []
    for line, indices in of_line.items():
        ranges = np.array([(pieces[i].km_from, pieces[i].km_to) for i in indices])
        ends = np.array([pieces[i].xy[[0, -1]] for i in indices])
        kms, places = _points_of(line, points)
        for index in indices:
            piece = pieces[index]
            by_points = _misfits(piece, kms, places[:, None])
            votes = _votes(by_points, _POINT_SLACK_M, _POINT_SLACK_M / 3)
            if not votes:
                before = ranges[:, 1] <= piece.km_from + _OVERLAP_KM
                after = ranges[:, 0] >= piece.km_to - _OVERLAP_KM
                nearest_km = np.where(before, ranges[:, 1], ranges[:, 0])[before != after]
                by_ends = _misfits(piece, nearest_km, ends[before != after])
                votes = _votes(by_ends, _END_SLACK_M, 1.0)
            if votes < 0:
                result[index] = replace(piece, xy=piece.xy[::-1])
                turned.append(piece.row)
            if _contradicted(result[index], kms, places):
                misplaced.append(piece.row)
    turned, misplaced = ([row for row in rows if of_concern[row]] for rows in (turned, misplaced))
    messages += [message.about(lines.name) for message in _told(lines, turned, misplaced)]
    return result


def _points_of(line: str, points: Located | None) -> tuple[Floats, Floats]:
    if points is None:
        return np.empty(0), np.empty((0, 2))
    own = (points.texts("line") == line) & ~np.isnan(points.xy[:, 0])
    return points.numbers("km")[own], points.xy[own]


def _misfits(piece: Piece, kms: Floats, places: Floats) -> Floats:
    """How much further each mark lies than its km allow: as the piece is drawn, and turned.

    A mark may have several places, of which the best counts.
    """
    within = kms.clip(piece.km_from, piece.km_to)
    near = np.abs(kms - within) <= _REACH_KM
    if not near.any() or piece.km_to == piece.km_from:
        return np.empty((0, 2))
    share = (within[near] - piece.km_from) / (piece.km_to - piece.km_from)
    measures, allowed = vertex_measures(piece.xy), np.abs(kms - within)[near] * 1000
    apart = [
        np.linalg.norm(places[near] - interpolate(piece.xy, measures, at)[:, None], axis=2)
        for at in (share * measures[-1], (1 - share) * measures[-1])
    ]
    return np.asarray((np.min(apart, axis=2) - allowed).clip(min=0).T)


def _votes(misfits: Floats, slack_m: float, margin_m: float) -> int:
    """The number of marks that speak for the direction as drawn, less those against it."""
    drawn, turned = misfits.T
    keep = (drawn <= slack_m) & (turned > drawn + margin_m)
    turn = (turned <= slack_m) & (drawn > turned + margin_m)
    return int(keep.sum() - turn.sum())


def _contradicted(piece: Piece, kms: Floats, places: Floats) -> bool:
    """Whether all the operating points on it have other km. At its ends the km may jump."""
    if not len(kms):
        return False
    line, points = shapely.LineString(piece.xy), shapely.points(places)
    along = shapely.line_locate_point(line, points)
    on_it = shapely.dwithin(line, points, _END_SLACK_M) & (
        np.minimum(along, line.length - along) > _END_SLACK_M
    )
    own_kms = piece.km_from + along / line.length * (piece.km_to - piece.km_from)
    return bool(on_it.any() and (np.abs(own_kms - kms)[on_it] * 1000 > _POINT_SLACK_M).all())


def _told(lines: Located, turned: list[int], misplaced: list[int]) -> list[Message]:
    messages = []
    if turned:
        text = plural(
            "{count} feature is drawn against its kilometres, and is turned round: {rows}.",
            "{count:,} features are drawn against their kilometres, and are turned round: {rows}.",
            len(set(turned)),
            rows=listing(lines.labels[turned]),
        )
        messages.append(assumption("lines_turned", text))
    if misplaced:
        text = plural(
            "The kilometres of {count} feature do not fit the operating points of its line: "
            "{rows}. Are the line number and the kilometres right?",
            "The kilometres of {count:,} features do not fit the operating points of their "
            "lines: {rows}. Are the line numbers and the kilometres right?",
            len(set(misplaced)),
            rows=listing(lines.labels[misplaced]),
        )
        messages.append(warning("km_against_points", text))
    return messages
