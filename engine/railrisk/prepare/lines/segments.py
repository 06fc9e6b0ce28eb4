"""Order, segments, ids and names of the sub-elements."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.parameters.settings import Settings
from railrisk.prepare.lines.job import Columns, Job
from railrisk.prepare.lines.railway import Railway
from railrisk.prepare.lines.walking import SLACK_M, Position, walk

# A segment runs on across a break between tracks that is no wider than this.
_BREAK_M = 50.0
_NAMING_REACH_M = 20_000.0


def lay_out(railway: Railway, listed: Bools, wanted: Bools, settings: Settings) -> Columns:
    """The id and the segment of each sub-element in the segments that have a `wanted` one.

    Both follow from line and kilometre: 650-S032-04 is the fourth sub-element of the 32nd kilometre
    of line 650. A segment ends where `listed` changes, so it is wholly on the list or not at all.
    """
    order, unbroken = _order(railway, listed)
    marks = railway.own_marks.loc[order]
    rows = pd.DataFrame({"line": marks["line"], "length": railway.length[order]})
    segment_m = settings.number("segment_length_m")
    metres = (marks["km"] * 1000).round(3)
    rows["cell"] = (metres // segment_m).astype(int) + 1
    rows["step"] = (metres % segment_m // settings.number("subelement_length_m")).astype(int) + 1
    new_km = (rows["cell"].diff().ne(0) | (metres.diff() < 0)).to_numpy()
    rows["segment"] = _segments(unbroken, new_km, railway.length[order], segment_m)
    rows["repeat"] = _repeats(rows, ["line", "cell", "step"])
    # A segment is called after the kilometre that has most of it.
    cells = rows.groupby(["segment", "line", "cell"], as_index=False)[["length"]].sum()
    main = cells.loc[cells["length"].round().groupby(cells["segment"]).idxmax()].set_index(
        "segment"
    )
    names = _cell_names(main) + _suffixes(_repeats(main, ["line", "cell"]))
    rows = rows[rows["segment"].isin(rows["segment"][wanted[order]])]
    ids = _cell_names(rows) + "-" + rows["step"].astype("str").str.zfill(2)
    return pd.DataFrame(
        {"id": ids + _suffixes(rows["repeat"]), "segment": rows["segment"].map(names)}
    )


def _segments(unbroken: Ints, new_km: Bools, length: Floats, segment_m: float) -> Ints:
    """The number of each sub-element's segment. A remainder under half a segment joins the next."""
    firsts = np.flatnonzero((np.diff(unbroken, prepend=-1) != 0) | new_km)
    left_m = pd.Series(length[::-1]).groupby(unbroken[::-1]).cumsum().to_numpy()[::-1].round(1)
    starts, last = np.zeros(len(length), dtype=bool), 0
    for first in firsts.tolist():
        shorter_m = min(left_m[last] - left_m[first], left_m[first])
        if first == 0 or unbroken[first] != unbroken[last] or shorter_m >= segment_m / 2:
            starts[first], last = True, first
    # Kilometres that hardly rise would give one long segment, which averages its worst place down.
    grouped = pd.Series(length).groupby(np.cumsum(starts))
    whole, centre = grouped.transform("sum").to_numpy(), grouped.cumsum().to_numpy() - length / 2
    parts = np.where(whole > 2 * segment_m, np.round(whole / segment_m), 1)
    return np.cumsum(starts | (np.diff(np.floor(centre / whole * parts), prepend=0) != 0))


def _repeats(rows: pd.DataFrame, columns: list[str]) -> "pd.Series[int]":
    """How many longer rows have the same values, as where a line's kilometres occur twice."""
    longest_first = rows.iloc[np.argsort(-rows["length"].round().to_numpy(), kind="stable")]
    return longest_first.groupby(columns).cumcount().reindex(rows.index)


def _cell_names(rows: pd.DataFrame) -> "pd.Series[str]":
    return rows["line"] + "-S" + rows["cell"].astype("str").str.zfill(3)


def _suffixes(repeats: "pd.Series[int]") -> "pd.Series[str]":
    return ("." + (repeats + 1).astype("str")).where(repeats > 0, "")


def into_segments(job: Job, named: Sequence[tuple[str, Position]]) -> Columns:
    """The sub-elements asked for, line by line and by rising km."""
    railway, segment = job.railway, job.layout["segment"]
    order = job.layout.index.to_numpy()
    marks, length = railway.own_marks.loc[order], railway.length[order]
    east, north = (railway.tangent[order] * marks[["rising"]].to_numpy()).T
    frame = pd.DataFrame(
        {
            "id": job.layout["id"],
            "segment": segment,
            "name": pd.Series(None, index=order, dtype="str"),
            "line": marks["line"],
            "km": marks["km"].round(4),
            "x": railway.xy[order, 0].round(2),
            "y": railway.xy[order, 1].round(2),
            "length_m": length.round(2).clip(min=0.01),
            "bearing_deg": np.degrees(np.arctan2(east, north)).round(1) % 360,
        },
        index=order,
    )
    if named:
        frame["name"] = segment.map(_segment_names(railway, frame, named)).astype("str")
    return frame


def _order(railway: Railway, listed: Bools) -> tuple[Ints, Ints]:
    """The sub-elements in order, and for each the number of its unbroken section."""
    marks = railway.own_marks
    lines, kms, rising = (marks[name].to_numpy() for name in ("line", "km", "rising"))
    breaks = np.zeros(len(railway) - 1, dtype=bool)
    for values in (railway.run, lines, rising, marks["km_given"].to_numpy()):
        breaks |= values[1:] != values[:-1]
    pieces = np.split(np.arange(len(railway)), np.flatnonzero(breaks) + 1)
    pieces = [piece[:: rising[piece[0]]] for piece in pieces]
    pieces.sort(key=lambda piece: (_natural(lines[piece[0]]), kms[piece[0]]))
    order = np.concatenate(pieces)
    apart = np.linalg.norm(np.diff(railway.xy[order], axis=0), axis=1)
    touching = (railway.length[order][1:] + railway.length[order][:-1]) / 2 + _BREAK_M
    new = (apart > touching) | (lines[order][1:] != lines[order][:-1])
    return order, np.append(0, np.cumsum(new | np.diff(listed[order])))


def _natural(line: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), line), line


def _last_passed(railway: Railway, named: Sequence[tuple[str, Position]]) -> dict[int, str]:
    """For each state in the area, the station that a train comes from."""
    xy = railway.xy[[position.element for _, position in named]]
    named = list(compress(named, railway.concerns(xy, _NAMING_REACH_M + SLACK_M)))
    inside, found = set(np.flatnonzero(railway.inside).tolist()), {}
    for passage in walk(railway.links, [position for _, position in named], _NAMING_REACH_M):
        if passage.state // 2 in inside:
            found[passage.state] = named[passage.origin][0]
            if len(found) == 2 * len(inside):
                break
    return found


def _segment_names(
    railway: Railway, frame: pd.DataFrame, named: Sequence[tuple[str, Position]]
) -> dict[str, str | None]:
    """Names each segment after the station in it, or else the stations on either side."""
    last_passed = _last_passed(railway, named)
    at_element: dict[int, str] = {}
    for name, position in named:
        if not position.beyond_end:
            at_element.setdefault(position.element, name)
    rising = railway.own_marks["rising"].to_numpy()
    names: dict[str, str | None] = {}
    for segment, rows in frame.groupby("segment").indices.items():
        elements = frame.index.to_numpy()[rows].tolist()
        middle = elements[len(elements) // 2]
        upwards = 2 * middle + int(rising[middle] < 0)
        within = [at_element[element] for element in elements if element in at_element]
        around = [last_passed[state] for state in (upwards, upwards ^ 1) if state in last_passed]
        label = " – ".join(dict.fromkeys(within[:1] + within[-1:] or around))
        # A cell is not translated, so the side without a station gets no word.
        one_sided = not within and len(set(around)) == 1
        names[str(segment)] = f"{label} – …" if one_sided else label or None
    return names
