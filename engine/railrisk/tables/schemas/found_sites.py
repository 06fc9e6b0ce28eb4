"""What a site that was found on a map has beside its inputs.

The search fills input cells with estimates and lists them in `from_map`. A cell that is not listed
there, or differs from its entry, is the user's own and is taken as exact. Any other input lies
between `min_…` and `max_…`, or among `possible_…`; without those it is not known at all.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from railrisk.core.arrays import Bools
from railrisk.core.text import say
from railrisk.tables import Column, Findings
from railrisk.tables.cells import as_objects

FROM_MAP = "from_map"
OWN_INPUTS = "own_inputs"
# In `own_inputs`: every filled cell is the user's, as on a survey sheet.
ALL = "all"
SEPARATOR = "|"
NOTE = "note_survey"
_FOUND_ID = r"S\d+-\d+(-\d+)?\+*"
_FAR = 1e12


def _number(name: str, label: str, unit: str = "") -> Column:
    return Column(name, "number", label, unit, minimum=-_FAR)


PLACE_COLUMNS = (
    Column("road_name", "text", say("Road")),
    Column("road_class", "text", say("Class on the map")),
    Column("side", "text", say("Side")),
    Column("track_line", "text", say("Line")),
    _number("track_km", say("Kilometre"), "km"),
    _number("section_x", say("East"), "m"),
    _number("section_y", say("North"), "m"),
    _number("axis_distance_m", say("Between the centre lines"), "m"),
    _number("road_width_m", say("Road width"), "m"),
    _number("line_accuracy_m", say("Accuracy of the line"), "m"),
    _number("farthest_distance_m", say("Greatest distance"), "m"),
)
RECORD_COLUMNS = (
    Column(FROM_MAP, "text", say("Estimates from the map")),
    Column(OWN_INPUTS, "text", say("Own inputs")),
    Column("geometry", "text", say("Road")),
    Column("track_geometry", "text", say("Track")),
)
# Results that travel with found sites, and are replaced when these are assessed again.
RESULT_COLUMNS = (
    _number("rank", say("Rank")),
    Column("verdict", "text", say("Verdict")),
    Column("verdict_best", "text", say("Best case")),
    Column("verdict_worst", "text", say("Worst case")),
    Column("main_unknown", "text", say("Clarify first")),
    Column("unknowns", "text", say("Not known")),
    _number("r_g_best", say("R_G at best")),
    _number("r_g_worst", say("R_G at worst")),
)


def range_columns(column: Column) -> tuple[Column, ...]:
    if column.kind == "word":
        return (Column(f"possible_{column.name}", "text", column.label),)
    return tuple(_number(f"{end}_{column.name}", column.label) for end in ("min", "max"))


def is_found(frame: pd.DataFrame) -> Bools:
    return frame[FROM_MAP].notna().to_numpy() if FROM_MAP in frame else np.zeros(len(frame), bool)


def cells_of(frame: pd.DataFrame, column: Column) -> "pd.Series[Any]":
    """The cells of a column, which are empty where the table lacks it."""
    if column.name in frame:
        return frame[column.name]
    return pd.Series(None, frame.index, "float64" if column.kind == "number" else "str")


def site_lines(frame: pd.DataFrame, column: str) -> NDArray[np.object_]:
    """The found sites' `geometry` or `track_geometry`; None for a row that has no line there."""
    lines = np.full(len(frame), None)
    if column in frame and (found := is_found(frame)).any():
        import shapely

        texts = as_objects(frame[column].astype("str").where(found))
        shapes = np.asarray(shapely.from_wkt(texts, on_invalid="ignore"))
        is_line = shapely.get_type_id(shapes) == shapely.GeometryType.LINESTRING
        lines[is_line] = shapes[is_line]
    return lines


def estimates(frame: pd.DataFrame, inputs: Iterable[Column]) -> pd.DataFrame:
    """`from_map` as a table. An entry that its column would not take is left out."""
    texts, found = pa.array(frame[FROM_MAP].astype("str"), pa.large_string()), {}
    for column in inputs:
        entry = pc.extract_regex(texts, rf"(?:^|\|){column.name}=(?P<value>[^|]*)")
        cells = pd.Series(pd.array(pc.struct_field(entry, 0), dtype="str"), frame.index)
        if column.kind == "word":
            found[column.name] = cells.where(cells.isin(column.choices))
        else:
            numbers = pd.to_numeric(cells, errors="coerce").astype("float64")
            found[column.name] = numbers.where(numbers.between(least(column), column.maximum))
    return pd.DataFrame(found)


def as_from_map(estimated: pd.DataFrame) -> list[str]:
    """
    >>> as_from_map(pd.DataFrame({"road_type": ["road"], "distance_m": [4.2], "barrier": [None]}))
    ['road_type=road|distance_m=4.2']
    """
    filled = estimated.dropna(axis=1, how="all")
    rows = filled.astype(object).where(filled.notna(), None).to_numpy().tolist()
    names = list(filled.columns)
    return [
        SEPARATOR.join([f"{n}={v}" for n, v in zip(names, row, strict=True) if v is not None])
        for row in rows
    ]


def own_cells(given: pd.DataFrame, inputs: Iterable[Column]) -> pd.DataFrame:
    """The inputs with only the user's own values. In a typed row, all are."""
    columns = list(inputs)
    if FROM_MAP not in given:
        return pd.DataFrame({column.name: cells_of(given, column) for column in columns})
    estimated = estimates(given, columns)
    codes, lists = pd.factorize(given.get(OWN_INPUTS, pd.Series("", given.index)).fillna(""))
    named = [set(names.split(SEPARATOR)) for names in lists]
    own = {}
    for column in columns:
        cells = cells_of(given, column)
        claimed = np.array([bool({ALL, column.name} & names) for names in named], bool)[codes]
        own[column.name] = cells.where(claimed | (cells != estimated[column.name]))
    return pd.DataFrame(own)


def names_where(marks: pd.DataFrame) -> "pd.Series[str]":
    """The names of each row's true columns in one cell, which is empty where there is none."""
    keys = marks.to_numpy(dtype=np.int64) @ (1 << np.arange(marks.shape[1]))
    found, codes = np.unique(keys, return_inverse=True)
    texts = [
        SEPARATOR.join(name for bit, name in enumerate(marks.columns) if key >> bit & 1) or None
        for key in found.tolist()
    ]
    return pd.Series(pd.array(texts, dtype="str").take(codes), marks.index)


def least(column: Column) -> float:
    """The least number that a column takes."""
    return column.minimum + 1e-12 * column.above_minimum


def refuse_lost_references(frame: pd.DataFrame, findings: Findings) -> Bools:
    """Marks the found sites without `from_map`, where estimates would pass for measured values.

    They are told by their ranges, or by the search's id on a row that no typed site could be.
    """
    named = frame.get("id", pd.Series("", frame.index)).astype("str").str.fullmatch(_FOUND_ID)
    gaps = frame.reindex(columns=["road_type", "rail_operation", "distance_m"]).isna().any(axis=1)
    lost = (named & gaps).to_numpy(dtype=bool) & ~is_found(frame)
    if FROM_MAP in frame:
        findings.refuse_rows(
            lost,
            FROM_MAP,
            say("The row has lost what the search found for this site."),
            say("Copy its values into a new survey sheet, or delete the row."),
        )
    elif lost.any() or frame.filter(["unknowns", "min_distance_m"]).notna().any(axis=None):
        # The empty cells that were refused so far only follow from this.
        findings.problems.clear()
        findings.refuse(
            FROM_MAP,
            say("These sites were found on a map, but their reference columns have been deleted."),
            say("Search for the sites first, and then read this file in as their survey sheet."),
        )
        return np.ones(len(frame), dtype=bool)
    return lost


def check_found(frame: pd.DataFrame, findings: Findings, inputs: tuple[Column, ...]) -> None:
    """Refuses damaged ranges, and fills the found sites' empty cells with their estimates."""
    found = is_found(frame)
    again = say("Undo the change, or search for the sites again.")
    if not found.any():
        return
    bounds = [bound for column in inputs for bound in range_columns(column)]
    for column in (*PLACE_COLUMNS, *bounds):
        if column.kind == "number" and cells_of(frame, column).dtype.kind != "f":
            findings.refuse(column.name, say("The column holds more than numbers."), again)
    estimated = estimates(frame, inputs)
    for column in inputs:
        first, *others = (cells_of(frame, bound) for bound in range_columns(column))
        if column.kind == "word":
            wrong = [
                t for t in first.dropna().unique() if {*t.split(SEPARATOR)} - {*column.choices}
            ]
            message = say("It names a value that {column} cannot have.", column=column.name)
            findings.refuse_rows(
                found & first.isin(wrong), f"possible_{column.name}", message, again
            )
        elif first.dtype.kind == others[0].dtype.kind == "f":
            message = say("It is above {column}.", column=f"max_{column.name}")
            findings.refuse_rows(found & (first > others[0]), f"min_{column.name}", message, again)
        frame[column.name] = cells_of(frame, column).fillna(estimated[column.name])
