"""The sub-elements that a row could belong to, although it found no place on them."""

import re

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats
from railrisk.prepare.lines.job import Job
from railrisk.prepare.raw.located import Located

# How far a short section may lie from its end, and any other from the straight way.
_LONGEST_SECTION_M = 20_000.0
_DETOUR_FACTOR, _DETOUR_M = 1.2, 500.0
# Kilometres this near to each other follow on without a gap.
_SLACK_KM = 0.1


def could_belong_to(
    job: Job, table: Located, rows: Bools, *, between_neighbours: bool = False
) -> Bools:
    """The sub-elements that the unplaced `rows` could belong to, by the best clue of each.

    A row without any clue could belong anywhere. So could the rows that a file lacks because it was
    cut short. Sections `between_neighbours` run only from one operating point to the next, so that
    one known end is a clue.
    """
    found = np.full(len(job.railway), table.cut_short)
    places = table.frame.reindex(
        columns=["line", "km", "km_from", "km_to", "from_point", "to_point"]
    )
    repeated = places.assign(shape=shapely.to_wkb(table.geometries))[rows].duplicated()
    is_section, ranges = table.has_two_ends(), _km_range(table)
    for row in repeated.index[~repeated]:
        line, ends = table.texts("line")[row], _known_ends(job, table, row)
        if len(ends) > 1 or (len(ends) and (between_neighbours or not is_section[row])):
            found |= _between(job, ends if is_section[row] else np.repeat(ends, 2, axis=0))
        elif line:
            found |= _on_line(job, line, ranges[row])
            for meant in _misspelt_for(job, table, line):
                found |= _on_line(job, meant, ranges[row])
        else:
            found[:] = True
    return found


def beyond_the_drawing(job: Job, table: Located) -> Bools:
    """Rows whose kilometres carry on from the drawn part of their line, as in a wider file.

    A range that hangs on to nothing is likelier a slip, or metres.
    """
    beyond, ranges = np.zeros(len(table.rows), dtype=bool), _km_range(table)
    ranged = ~np.isnan(table.numbers("km_from"))
    for line in set(table.texts("line")[ranged]) & set(job.railway.marks_by_line):
        kms = job.railway.marks_by_line[line][0]
        rows = np.flatnonzero(ranged & (table.texts("line") == line))
        low, high = np.vstack([ranges[rows], [kms[0], kms[-1]]]).T
        order = np.argsort(low)
        breaks = low[order][1:] > np.maximum.accumulate(high[order])[:-1] + _SLACK_KM
        chain = np.empty(len(low), dtype=np.intp)
        chain[order] = np.append(0, np.cumsum(breaks))
        outside = ((high < kms[0]) | (low > kms[-1])) & (high - low > _SLACK_KM)
        beyond[rows] = ((chain == chain[-1]) & outside)[:-1]
    return beyond


def _km_range(table: Located) -> Floats:
    kms = np.column_stack([table.numbers(name) for name in ("km_from", "km_to", "km")])
    return np.column_stack([np.fmin.reduce(kms, axis=1), np.fmax.reduce(kms, axis=1)])


def _known_ends(job: Job, table: Located, row: int) -> Floats:
    if (geometry := table.geometries[row]) is not None:
        return shapely.get_coordinates(geometry)
    names = (table.texts(column)[row] for column in ("from_point", "to_point"))
    ends = [end for name in names if name and (end := job.places.find(name)) is not None]
    return np.array(ends).reshape(-1, 2)


def _between(job: Job, vertices: Floats) -> Bools:
    """The sub-elements that could lie on a way between the first and the last vertex.

    They are within the ellipse around the two ends that holds every way of a fitting length.
    """
    first, last = (np.hypot(*(job.railway.xy - end).T) for end in vertices[[0, -1]])
    if len(vertices) == 1:
        return np.asarray(first <= _LONGEST_SECTION_M)
    length = np.hypot(*np.diff(vertices, axis=0).T).sum()
    return np.asarray(first + last <= _DETOUR_FACTOR * length + 2 * _DETOUR_M)


def _on_line(job: Job, line: str, km_range: Floats) -> Bools:
    """The sub-elements that a row with this line and range of km could mean.

    0650 and "Linie 650" may be line 650, and a line without a number may be any.
    """
    railway = job.railway
    marks, number = railway.marks, _number_in(line)
    alike = [name for name in marks["line"].unique() if name == line or _number_in(name) == number]
    own = marks[marks["line"].isin(alike if number else [line]) & marks["numbered"]]
    if own.empty:
        return ~railway.own_marks["numbered"].to_numpy() | (not number)
    within = own["km"].between(km_range[0] - _SLACK_KM, km_range[1] + _SLACK_KM) & own["km_given"]
    elements: pd.Series[int] = own["element"][within] if within.any() else own["element"]
    return np.isin(np.arange(len(railway)), elements)


def _misspelt_for(job: Job, table: Located, line: str) -> list[str]:
    """The lines of which this line's number could be a misspelling.

    Goods on the only line of their file that the network lacks may be a slip of one key. A file
    that names several such lines is one of a wider area.
    """
    if "un_number" not in table.frame:
        return []
    numbers = {name: _number_in(name) for name in job.railway.marks_by_line}
    lacking = {_number_in(name) for name in set(table.texts("line"))} - {"", *numbers.values()}
    if lacking != {_number_in(line)}:
        return []
    return [name for name, number in numbers.items() if _one_slip_apart(number, _number_in(line))]


def _one_slip_apart(one: str, other: str) -> bool:
    """Whether two numbers differ by a digit that is wrong, lacking, too many or out of place.

    >>> [_one_slip_apart("650", other) for other in ("605", "660", "65", "6500", "710")]
    [True, True, True, True, False]
    """
    first, second = ({n, *(n[:at] + n[at + 1 :] for at in range(len(n)))} for n in (one, other))
    return bool(first & second)


def _number_in(line: str) -> str:
    return "".join(re.findall(r"\d+", line)).lstrip("0")
