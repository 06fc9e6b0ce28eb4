"""Completes the lines and the operating points from the federal network."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools
from railrisk.core.messages import Message, info
from railrisk.core.text import say
from railrisk.prepare.lines.pieces import in_kilometres, is_stand_in
from railrisk.prepare.lines.tracks import Piece, Track, vertex_measures
from railrisk.prepare.raw.located import Located, listing

# A feature is there already if other features have all but this much of its kilometres.
_LACKING_KM = 0.1
_RANGE = ["line", "km_from", "km_to"]


def with_federal_network(
    tables: Mapping[str, Located], messages: list[Message]
) -> dict[str, Located]:
    """The tables, in which the federal ones have joined the lines and the operating points."""
    joined = dict(tables)
    lines = joined["lines"] = in_kilometres(tables["lines"], messages)
    if (federal := joined.pop("federal_lines", None)) is not None:
        lines = lines.take(~(is_stand_in(lines) & _covered(_ranges(lines), _ranges(federal))))
        lacking = ~_covered(_ranges(federal), _ranges(lines.take(~is_stand_in(lines))))
        added = federal.take(lacking & (federal.texts("line") != ""))
        joined["lines"] = _one_table(lines, replace(added, frame=added.frame.assign(federal=1.0)))
    if (points := joined.pop("federal_points", None)) is not None:
        if (own := joined.get("operating_points")) is not None:
            points = _one_table(own, points.take(~_names(points).isin(_names(own))))
        joined["operating_points"] = points
    return joined


def _names(points: Located) -> pd.MultiIndex:
    return pd.MultiIndex.from_arrays([points.texts("line"), points.texts("code")])


def is_federal(lines: Located) -> Bools:
    """The features that the federal network has added."""
    return np.asarray(lines.numbers("federal") == 1)


def still_lacking(pieces: list[Piece], tracks: list[Track], messages: list[Message]) -> list[Piece]:
    """The federal pieces whose kilometres no bare track has got from operating points."""
    found = [(track.line, *km) for track in tracks if track.interpolated for km in track.piece_km]
    own = [(piece.line, piece.km_from, piece.km_to) for piece in pieces]
    covered = _covered(*(pd.DataFrame(rows, columns=_RANGE) for rows in (own, found)))
    lacking = list(compress(pieces, ~covered))
    if lacking:
        text = say(
            "{km:,.1f} km that the other lines lack come from the federal network: lines {lines}.",
            km=sum(vertex_measures(piece.xy)[-1] for piece in lacking) / 1000,
            lines=listing(sorted(piece.line for piece in lacking)),
        )
        messages.append(info("federal_lines_added", text))
    return lacking


def _ranges(table: Located) -> pd.DataFrame:
    return table.frame.reindex(columns=_RANGE)


def _covered(features: pd.DataFrame, others: pd.DataFrame) -> Bools:
    """Whether the other features of its line have the kilometres of each feature."""
    own, theirs = (np.sort(t[_RANGE[1:]].to_numpy(np.float64), axis=1) for t in (features, others))
    covered, of_line = np.zeros(len(own), dtype=bool), others.groupby("line").indices
    for line, rows in features.groupby("line").indices.items():
        if line not in of_line:
            continue
        ranges = theirs[of_line[line]]
        ranges = ranges[~np.isnan(ranges).any(axis=1)]
        if not len(ranges):
            # The line is drawn, but does not say which of its kilometres.
            covered[rows] = True
            continue
        starts, stops = ranges[np.argsort(ranges[:, 0])].T
        starts = np.maximum(starts, np.append(-np.inf, np.maximum.accumulate(stops)[:-1]))
        first, last = own[rows, :1], own[rows, 1:]
        shared = (np.minimum(last, stops) - np.maximum(first, starts)).clip(min=0).sum(axis=1)
        length = (last - first).ravel()
        covered[rows] = length - shared <= np.minimum(_LACKING_KM, length / 2)
    return covered


def _one_table(first: Located, second: Located) -> Located:
    return replace(
        first,
        frame=pd.concat([first.frame, second.frame], ignore_index=True),
        geometries=np.concatenate([first.geometries, second.geometries]),
        rows=np.concatenate([first.rows, second.rows]),
        unused=first.unused.reindex(range(len(first.rows) + len(second.rows))),
        _texts={},
    )
