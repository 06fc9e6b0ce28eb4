"""Columns and rules that several tables have."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from railrisk.core import coordinates
from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import assumption, info, warning
from railrisk.core.text import Text, plural, say
from railrisk.tables import Column, Findings
from railrisk.tables.findings import COLUMN_MISSING, shortened
from railrisk.tables.marks import ASSUMED, AT_LEAST, INCOMPLETE, MARKS, marked_columns
from railrisk.tables.schema import Rule

ILLUSTRATIVE = Column(
    "illustrative",
    "flag",
    say("Illustrative"),
    help=say("Marks invented data; every result made from it says so."),
    default=False,
    quiet_default=True,
)

MARK_COLUMNS = (
    Column(
        ASSUMED,
        "text",
        say("Assumed"),
        help=say("The columns of this row whose values are assumed, joined by |."),
    ),
    Column(
        INCOMPLETE,
        "text",
        say("Incomplete"),
        help=say("The columns of this row whose values are known to be too small, joined by |."),
    ),
)

POSITION_COLUMNS = (
    Column("x", "number", say("East"), "m", say("LV95; LV03 is recognised."), minimum=-math.inf),
    Column("y", "number", say("North"), "m", say("LV95; LV03 is recognised."), minimum=-math.inf),
    Column(
        "lon",
        "number",
        say("Longitude"),
        "°",
        say("WGS84, in place of x."),
        minimum=-180,
        maximum=180,
        instead_of="x",
    ),
    Column(
        "lat",
        "number",
        say("Latitude"),
        "°",
        say("WGS84, in place of y."),
        minimum=-90,
        maximum=90,
        instead_of="y",
    ),
)


SAME_PLACE_M = 100.0


def position_in_lv95(frame: pd.DataFrame, findings: Findings) -> None:
    """Leaves `x` and `y` in LV95, taken from `lon` and `lat` where they are empty."""
    x, y = _pair(frame, "x", "y", findings)
    old = coordinates.looks_like_lv03(x, y)
    if old.any():
        x, y = x + old * coordinates.LV03_TO_LV95[0], y + old * coordinates.LV03_TO_LV95[1]
        text = plural(
            "x and y of {count} row are read as LV03 and shifted to LV95.",
            "x and y of {count:,} rows are read as LV03 and shifted to LV95.",
            old.sum(),
        )
        findings.note(info("read_as_lv03", text))
    if (outside := ~np.isnan(x + y) & ~coordinates.looks_like_lv95(x, y)).any():
        findings.refuse_rows(
            outside & metres_swapped(x, y),
            ("x", "y"),
            say("They are swapped."),
            say(
                "x is east (about 2,600,000 or 600,000) and y is north (about 1,200,000 or "
                "200,000)."
            ),
        )
        findings.refuse_rows(
            outside,
            ("x", "y"),
            say("The point is not in or near Switzerland in LV95 or LV03."),
            say(
                "x is east (about 2,600,000) and y is north (about 1,200,000). Degrees belong in "
                "lon and lat; leave both cells empty where the place is unknown."
            ),
        )
    if "lon" in frame or "lat" in frame:
        _add_degrees(x, y, *_pair(frame, "lon", "lat", findings), findings)
    unplaced = int(np.isnan(x).sum())
    if 0 < unplaced < len(frame):
        text = plural(
            "No position is given in {count} row, which no map shows.",
            "No position is given in {count:,} rows, which no map shows.",
            unplaced,
        )
        findings.note(assumption("rows_without_position", text))
    for name, values in (("x", x), ("y", y)):
        # Left alone where nothing changed, so that the column is held only once.
        if name not in frame or not np.array_equal(frame[name], values, equal_nan=True):
            frame[name] = values


def metres_swapped(x: Floats, y: Floats) -> Bools:
    return coordinates.looks_like_lv95(y, x) | coordinates.looks_like_lv03(y, x)


def degrees_swapped(lon: Floats, lat: Floats) -> Bools:
    return (lon > 44) & (lon < 49) & (lat > 4) & (lat < 12)


def _pair(frame: pd.DataFrame, east: str, north: str, findings: Findings) -> tuple[Floats, Floats]:
    first, second = numbers_or_empty(frame, east), numbers_or_empty(frame, north)
    half = np.isnan(first) != np.isnan(second)
    for there, lacking in ((east, north), (north, east)):
        if lacking not in frame and (half & ~findings.refused(lacking)).any():
            message = say(
                "The column {column} is missing, but {other} is given.", column=lacking, other=there
            )
            findings.refuse(lacking, message, say("Add it."))
    message, remedy = say("Only one of the two is given."), say("Give both or neither.")
    findings.refuse_rows(half, (east, north), message, remedy)
    return first, second


def _add_degrees(x: Floats, y: Floats, lon: Floats, lat: Floats, findings: Findings) -> None:
    given = ~np.isnan(lon + lat)
    if not given.any():
        return
    east, north = coordinates.to_lv95(lon, lat)
    if apart := int((np.hypot(east - x, north - y) > SAME_PLACE_M).sum()):
        text = plural(
            "In {count} row, lon and lat lie more than {metres:g} m from x and y. "
            "x and y are used.",
            "In {count:,} rows, lon and lat lie more than {metres:g} m from x and y. "
            "x and y are used.",
            apart,
            metres=SAME_PLACE_M,
        )
        findings.note(warning("positions_differ", text))
    used = given & np.isnan(x)
    x[used], y[used] = east[used], north[used]
    for faulty, message in (
        (degrees_swapped(lon, lat), say("They are swapped.")),
        (np.isnan(east) | ((lon == 0) & (lat == 0)), say("They are not a place on a Swiss map.")),
    ):
        remedy = say("In Switzerland lon is about 8 and lat about 47.")
        findings.refuse_rows(used & faulty, ("lon", "lat"), message, remedy)
    if abroad := int((used & ~coordinates.looks_like_lv95(x, y)).sum()):
        text = plural(
            "The position of {count} row is far from Switzerland. Distances between "
            "places are measured in the Swiss projection and are distorted there.",
            "The position of {count:,} rows is far from Switzerland. Distances between "
            "places are measured in the Swiss projection and are distorted there.",
            abroad,
        )
        findings.note(warning("far_from_switzerland", text))


def at_least_one(names: Sequence[str], message: Text) -> Rule:
    """Refuses a table in which all these columns are missing. Empty cells are unknown values."""

    def rule(frame: pd.DataFrame, findings: Findings) -> None:
        given = any(name in frame for name in names)
        refused = findings.refused(*names)
        if len(frame) and not given and not refused.any():
            remedy = say("Add and fill at least one of {columns}.", columns=", ".join(names))
            findings.refuse("", message, remedy, code=COLUMN_MISSING)

    return rule


def marks_name_columns(columns: Sequence[Column]) -> Rule:
    """Refuses a misspelt name in `assumed` or `incomplete`, which would lose its doubt."""
    declared = {column.name for column in columns}

    def rule(frame: pd.DataFrame, findings: Findings) -> None:
        for mark in MARKS:
            for name, rows in marked_columns(frame, mark).items():
                if name.removesuffix(AT_LEAST) not in declared and name not in frame:
                    findings.refuse_rows(
                        rows,
                        mark,
                        say("'{name}' is not a column of this table.", name=shortened(name)),
                        say("Give the English names of columns, joined by |."),
                    )

    return rule


def numbers_or_empty(frame: pd.DataFrame, name: str) -> Floats:
    """A copy of a number column, all empty where the table lacks it."""
    if name not in frame:
        return np.full(len(frame), np.nan)
    return frame[name].to_numpy(dtype=np.float64, copy=True)
