"""Completes the lines and the operating points from the federal network."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools
from railrisk.core.messages import Message, info
from railrisk.core.text import say
from railrisk.prepare.lines.pieces import in_kilometres, is_stand_in
from railrisk.prepare.raw.located import Located, listing

# A feature is there already if other features have all but this much of its kilometres.
_LACKING_KM = 0.1


def with_federal_network(
    tables: Mapping[str, Located], messages: list[Message]
) -> dict[str, Located]:
    """The tables, in which the federal ones have joined the lines and the operating points."""
    joined = dict(tables)
    lines = joined["lines"] = in_kilometres(tables["lines"], messages)
    if (federal := joined.pop("federal_lines", None)) is not None:
        lines = lines.take(~(is_stand_in(lines) & _covered(lines, federal)))
        added = federal.take(~_covered(federal, lines.take(~is_stand_in(lines))))
        joined["lines"] = _one_table(lines, added)
        if len(added.rows):
            text = say(
                "{km:,.1f} km that the other lines lack are taken from this file: lines {lines}.",
                km=np.nansum(shapely.length(added.geometries)) / 1000,
                lines=listing(sorted(filter(None, added.texts("line")))),
            )
            messages.append(info("federal_lines_added", text).about(federal.name))
    if (points := joined.pop("federal_points", None)) is not None:
        if (own := joined.get("operating_points")) is not None:
            points = _one_table(own, points.take(~_names(points).isin(_names(own))))
        joined["operating_points"] = points
    return joined


def _names(points: Located) -> pd.MultiIndex:
    return pd.MultiIndex.from_arrays([points.texts("line"), points.texts("code")])


def _covered(features: Located, others: Located) -> Bools:
    """Whether the other features of its line have the kilometres of each feature."""
    own, theirs = (
        np.sort(np.column_stack([table.numbers("km_from"), table.numbers("km_to")]), axis=1)
        for table in (features, others)
    )
    covered = np.zeros(len(own), dtype=bool)
    for line in set(features.texts("line")) & set(others.texts("line")) - {""}:
        rows = features.texts("line") == line
        ranges = theirs[(others.texts("line") == line) & ~np.isnan(theirs).any(axis=1)]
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
