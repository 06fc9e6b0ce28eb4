"""The earlier network on the segments of the new one, so that both rate the same ground."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats, Ints
from railrisk.screening.matching import Match
from railrisk.screening.segments import Segments
from railrisk.study.model import Study
from railrisk.tables import Table, check
from railrisk.tables.doubts import Cells
from railrisk.tables.marks import ASSUMED, with_mark
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.wells import join_ids, split_ids

# A sub-element with this much in common is wholly the same track, only drawn a little longer.
_WHOLE_SHARE = 0.9
# A segment with less in common is new.
LEAST_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Ground:
    """The new segments that are not wholly new, in pieces that each lie in one row of each network.

    `old` is -1 where the earlier network lacks the piece.
    """

    old: Ints
    new: Ints
    metres: Floats

    @classmethod
    def of(cls, match: Match, new: Segments) -> "Ground":
        length_m = new.network.numbers("length_m")
        common_m = length_m - match.new_alone_m
        whole = common_m >= _WHOLE_SHARE * length_m
        scale = np.divide(length_m, common_m, out=np.ones_like(length_m), where=whole)
        rest = np.flatnonzero(~whole)
        old = np.concatenate([match.old, np.full(len(rest), -1)])
        rows = np.concatenate([match.new, rest])
        metres = np.concatenate([match.metres * scale[match.new], match.new_alone_m[rest]])
        compared = new.sum(common_m) >= LEAST_SHARE * new.sum(length_m)
        order = np.argsort(rows, kind="stable")
        order = order[compared[new.of_row[rows[order]]]]
        return cls(old[order], rows[order], metres[order])


def earlier_on(ground: Ground, earlier: Study, new: Table) -> Study:
    """A row for each piece that the earlier network has, in the segment that it now belongs to."""
    known = ground.old >= 0
    rows, network = ground.old[known], earlier.network
    ids = pd.DataFrame({"id": network.frame["id"].array.take(rows)})
    ids["piece"] = ids["id"] + "/" + ids.groupby("id").cumcount().astype("str")
    pieces = _taken(network, rows)
    given = pieces.given.assign(
        id=ids["piece"],
        segment=new.frame["segment"].array.take(ground.new[known]),
        length_m=ground.metres[known],
    )
    given = with_mark(given, ASSUMED, ["length_m"], Cells(pieces).empty("length_m"))
    return Study(
        check(replace(pieces, given=given), NETWORK),
        None if earlier.paths is None else _paths_of(earlier.paths, ids),
        None if earlier.wells is None else _wells_of(earlier.wells, ids),
        settings=earlier.settings,
    )


def _taken(table: Table, rows: Ints) -> Table:
    frame, given = (own.take(rows).reset_index(drop=True) for own in (table.frame, table.given))
    return replace(table, frame=frame, given=given, rows=table.rows[rows])


def _with_column(table: Table, name: str, cells: "pd.Series[str]") -> Table:
    frame, given = (own.assign(**{name: cells}) for own in (table.frame, table.given))
    return replace(table, frame=frame, given=given)


def _paths_of(paths: Table, ids: pd.DataFrame) -> Table:
    """The paths of the pieces, each of which has those of its sub-element."""
    found = paths.frame[["id"]].assign(row=np.arange(len(paths))).merge(ids, on="id")
    return _with_column(_taken(paths, found["row"].to_numpy()), "id", found["piece"])


def _wells_of(wells: Table, ids: pd.DataFrame) -> Table:
    """A river that parts a well from a sub-element parts it from all its pieces."""
    parted = wells.frame["beyond_river_from"].dropna()
    if parted.empty:
        return wells
    named = parted.map(split_ids).explode().astype("str").rename("id").rename_axis("well")
    cells = named.reset_index().merge(ids, on="id").groupby("well")["piece"].agg(join_ids)
    return _with_column(wells, "beyond_river_from", cells.reindex(wells.frame.index).astype("str"))
