"""The segments and ids of an earlier screening, kept where the track is the same."""

import numpy as np
import pandas as pd

from railrisk.core.text import plural, say, some_of
from railrisk.prepare.lines.job import Columns, Job
from railrisk.screening.matching import Match, match_track
from railrisk.tables import Table

# A sub-element is the same as an earlier one where they have this much of each in common.
_SAME_SHARE = 0.499
# A segment with less than this much of its earlier length is no longer whole.
_WHOLE_SHARE = 0.9


def with_earlier_segments(job: Job, rows: Columns, earlier: Table) -> Columns:
    """Each sub-element joins the earlier segment that has most of it, and takes that one's name.

    Other track keeps its new names, with a mark where the earlier network used them: no name may
    come to mean another place. Raises `InputError` where no track is the same.
    """
    old, file = earlier.frame, earlier.source.name
    match = match_track(old, rows, (file, say("the prepared network")))
    length_m = rows["length_m"].to_numpy()
    shared = pd.DataFrame(
        {"row": match.new, "segment": old["segment"].array.take(match.old), "metres": match.metres}
    )
    by_segment = shared.groupby(["row", "segment"], as_index=False)[["metres"]].sum()
    most = by_segment.sort_values("metres", kind="stable").drop_duplicates("row", keep="last")
    segment = most.set_index("row")["segment"].reindex(range(len(rows))).set_axis(rows.index)
    segment = segment.where(match.new_alone_m <= (1 - _SAME_SHARE) * length_m)
    ids = old["id"].reindex(_same_rows(match, old["length_m"].to_numpy(), length_m))
    _tell(job, earlier, segment, length_m)
    return rows.assign(
        id=ids.set_axis(rows.index).fillna(_unused(rows["id"], old["id"])),
        segment=segment.fillna(_unused(rows["segment"], old["segment"])),
        name=segment.map(old.groupby("segment")["name"].first()).fillna(rows["name"]).astype("str"),
    )


def _same_rows(match: Match, old_m: np.ndarray, new_m: np.ndarray) -> np.ndarray:
    """For each new row the earlier one that is the same, or -1. None is taken twice."""
    pairs = pd.DataFrame({"old": match.old, "new": match.new, "metres": match.metres})
    pairs = pairs[match.metres >= _SAME_SHARE * np.maximum(old_m[match.old], new_m[match.new])]
    pairs = pairs.sort_values(["metres", "old"]).drop_duplicates("new", keep="last")
    pairs = pairs.drop_duplicates("old", keep="last")
    same = np.full(len(new_m), -1)
    same[pairs["new"]] = pairs["old"]
    return same


def _unused(names: "pd.Series[str]", taken: "pd.Series[str]") -> "pd.Series[str]":
    while (clash := names.isin(taken)).any():
        names = names.mask(clash, names + "n")
    return names


def _tell(job: Job, earlier: Table, segment: "pd.Series[str]", length_m: np.ndarray) -> None:
    kept = np.isin(np.arange(len(job.railway)), segment.dropna().index)
    file = earlier.source.name
    if extent := job.extent(kept):
        text = say("The earlier segments are kept on {extent}.", extent=extent)
        job.inform("segments_kept", text, file)
    if extent := job.extent(~kept):
        text = say("The earlier network lacks {extent}, which gets new segments.", extent=extent)
        job.assume("segments_new", text, file)
    now_m = pd.Series(length_m, segment.index).groupby(segment).sum()
    then_m = earlier.frame.groupby("segment")["length_m"].sum().reindex(now_m.index)
    if short := now_m.index[now_m < _WHOLE_SHARE * then_m].tolist():
        text = plural(
            "{count} earlier segment is only partly in this network, and is rated by that part: "
            "{names}.",
            "{count:,} earlier segments are only partly in this network, and are rated by those "
            "parts: {names}.",
            len(short),
            names=some_of(short),
        )
        job.warn("segments_shortened", text, file)
