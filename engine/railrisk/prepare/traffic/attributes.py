"""Network columns that the lines or a table of attributes give outright."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools
from railrisk.core.text import say
from railrisk.prepare.doubts import QUANTITIES, TONNES_INCOMPLETE, with_doubt
from railrisk.prepare.lines.job import Columns, Job
from railrisk.prepare.lines.placing import place_sections
from railrisk.prepare.lines.unplaced import could_belong_to
from railrisk.prepare.raw.located import Located
from railrisk.prepare.traffic.coverage import TONNES, partly_covered
from railrisk.tables.marks import ASSUMED, INCOMPLETE, MARKS, Mark, marked_columns
from railrisk.tables.schemas.network import (
    LINE_COLUMNS,
    OUTSIDE_METHOD,
)
from railrisk.tables.schemas.prepare_columns import GIVEN_COLUMNS, TRACK_COLUMNS
from railrisk.tables.schemas.worst_ends import INPUTS

_NAMES = [column.name for column in (*GIVEN_COLUMNS, *TRACK_COLUMNS)]
_ADDED = [
    *TONNES,
    "passenger_trains_per_day",
    "tracks",
]
_HIGHEST = ["speed_kmh", "permitted_speed_kmh", "passengers_per_train", "hfo_factor"]
_SPEEDS = ["speed_kmh", "permitted_speed_kmh"]
_OF_EACH_LINE = [*TONNES, "passenger_trains_per_day", *_HIGHEST, "switch_class"]
# The other inputs of a rating, which are taken from the first line that gives them.
_OF_FIRST_LINE = [
    name
    for name in _NAMES
    if any(own.name == name.removesuffix("_per_km2") for of in INPUTS.values() for own in of)
    and name not in (*_OF_EACH_LINE, "un1017_share")
]
# Of those, the ones that each track has for itself. The others are of the place.
_OF_A_TRACK = ["drainage", "release_sides"]
_DEFAULT_SPEED_KMH = next(c.default for c in LINE_COLUMNS if c.name == "speed_kmh")
_MOST_SWITCHES_FIRST = ("many", ">4", ">2", "few", "1-4", "1-2", "none", "0")


@dataclass(frozen=True, eq=False)
class ByLine:
    """A file's attributes for each line, before parallel lines are merged.

    `values` are by element and line. `rows` has each row of the file with each element that it
    covers. `doubts` are a mark, a column and the sub-elements that it holds for.
    """

    values: pd.DataFrame
    yards: pd.Index
    rows: pd.DataFrame
    doubts: list[tuple[Mark, str, Bools]]


def of_features(job: Job, lines: Located) -> ByLine:
    """The attributes that the features of the lines carry.

    Several tracks of one line carry the line's value, so it counts once.
    """
    names = [name for name in _NAMES if name in lines.frame]
    drawn = job.railway.drawn
    values = drawn.join(lines.frame[names], on="row")
    kinds = values.reindex(columns=["track_type"])["track_type"]
    if "track_type" in names:
        outside = kinds.isin(OUTSIDE_METHOD)
        values["track_type"] = kinds.mask(
            outside & ~outside.groupby(values["element"]).transform("all")
        )
    grouped = values.groupby(["element", "line"], sort=False)
    by_line = grouped.first()[names]
    for name in names:
        if name in (*_ADDED, *_HIGHEST) or name.removesuffix("_per_km2") in QUANTITIES:
            by_line[name] = grouped[name].max()
    if "switch_class" in names:
        by_line["switch_class"] = _most_switches(
            values.set_index(["element", "line"])["switch_class"]
        )
    twice = drawn["element"][drawn.duplicated(["element", "line"])]
    extent = job.extent(np.isin(np.arange(len(job.railway)), twice))
    if extent and set(names) & set(_ADDED) - {"tracks"}:
        job.assume(
            "tracks_of_one_line",
            say(
                "On {extent} one line is drawn with several tracks. Their tonnes and trains "
                "are taken to be those of the whole line, and are not added.",
                extent=extent,
            ),
            lines.name,
        )
    _drop_partial_speeds(job, by_line, values[kinds != "yard"])
    is_yard = (kinds == "yard").groupby([values["element"], values["line"]]).all()
    doubts = [*_stated(job, lines, drawn), *_between_tracks(job, values[kinds != "yard"])]
    return ByLine(by_line, is_yard.index[is_yard], values, doubts)


def _most_switches(classes: "pd.Series[str]") -> "pd.Series[str]":
    """The highest of the classes that have the same index."""
    rank = classes.map(_MOST_SWITCHES_FIRST.index, na_action="ignore").astype(float)
    return rank.groupby(level=classes.index.names).min().map(dict(enumerate(_MOST_SWITCHES_FIRST)))


def _between_tracks(job: Job, tracks: pd.DataFrame) -> Iterator[tuple[Mark, str, Bools]]:
    """The doubts where the tracks of one line differ, or only some give what each has."""
    for name in tracks.columns.intersection([*_OF_FIRST_LINE, "switch_class"]):
        if name.removesuffix("_per_km2") in QUANTITIES:
            continue
        cells = tracks.groupby(["element", "line"])[name]
        doubtful = (cells.nunique() > 1) & (name != "switch_class")
        if name in (*_OF_A_TRACK, "switch_class"):
            doubtful |= cells.count().between(1, cells.size() - 1)
        elements = doubtful.index[doubtful].get_level_values("element")
        yield ASSUMED, name, np.isin(np.arange(len(job.railway)), elements)


def _drop_partial_speeds(job: Job, by_line: pd.DataFrame, tracks: pd.DataFrame) -> None:
    """Drops low speeds that only some tracks of a sub-element have.

    A slow track must not lower the default speed of the track beside it that has none.
    """
    shares = {"speed_kmh": 1.0, "permitted_speed_kmh": job.settings.number("permitted_speed_share")}
    names = [name for name in shares if name in by_line]
    lacking = tracks["element"][tracks[names].isna().all(axis=1)]
    partial = by_line.index.get_level_values("element").isin(lacking)
    for name in names:
        slow = by_line[name] * shares[name] < _DEFAULT_SPEED_KMH
        by_line[name] = by_line[name].mask(partial & slow)


def of_sections(job: Job, table: Located) -> ByLine:
    """The attributes that a table of sections gives.

    Where the sections of a line overlap, the later row wins.
    """
    railway, names = job.railway, [name for name in _NAMES if name in table.frame]
    placed = place_sections(job, table)
    rows = table.frame[names].assign(section=placed.section_of_row, row=np.arange(len(table.rows)))
    values = placed.cover.merge(rows, on="section").sort_values("row", kind="stable")
    # A row that names no line holds for the place, and so replaces the rows of its own line.
    for_place = values["line"] == ""
    covering = values.copy()
    own = railway.own_marks["line"].to_numpy()[values["element"]]
    values["line"] = values["line"].mask(for_place, own)
    grouped = values.groupby(["element", "line"])[names]
    overlapping = (grouped.nunique() > 1).any(axis=1).groupby("element").any()
    if extent := job.extent(overlapping.reindex(job.columns().index, fill_value=False)):
        job.assume(
            "rows_overlap",
            say("Rows overlap on {extent}; the later row counts.", extent=extent),
            table.name,
        )
    by_line = grouped.last()
    if set(_SPEEDS) <= set(names):
        # The later row counts, in whichever of the two columns it gives the speed.
        with_speed = values.dropna(subset=_SPEEDS, how="all").groupby(["element", "line"])
        by_line[_SPEEDS] = with_speed[_SPEEDS].last(skipna=False)
    kinds = by_line.reindex(columns=["track_type"])["track_type"]
    elements = by_line.index.get_level_values("element")
    typed = values.reindex(columns=["track_type"])["track_type"].notna()
    of_place = elements.isin(values["element"][for_place & typed])
    # Geometry does not say which of the merged tracks is the yard, and a main line must stay in.
    unclear = (kinds == "yard") & of_place & railway.merged[elements] & (not table.holds_everywhere)
    if extent := job.extent(np.isin(np.arange(len(railway)), elements[unclear])):
        job.assume(
            "yard_beside_line",
            say(
                "On {extent} a yard is placed where tracks run side by side, so they stay "
                "assessed. Name the lines of the yard to leave them out.",
                extent=extent,
            ),
            table.name,
        )
    if "track_type" in names:
        outside = kinds.isin(OUTSIDE_METHOD)
        lines = np.bincount(railway.marks["element"])[elements]
        beside = (outside.groupby("element").transform("sum") < lines) & ~of_place
        by_line["track_type"] = kinds.mask((outside & beside) | unclear)
    doubts = _stated(job, table, values)
    for name in names:
        # A row without a place could add to a quantity, and could replace any other value.
        mark = INCOMPLETE if name.removesuffix("_per_km2") in QUANTITIES else ASSUMED
        missed = placed.missed & table.frame[name].notna().to_numpy()
        doubts.append((mark, name, could_belong_to(job, table, missed)))
        # Two values for the very same section are no exception to a rule, but directions or years.
        twice = values["section"].map(rows.groupby("section")[name].nunique() > 1)
        doubts.append((mark, name, np.isin(np.arange(len(railway)), values["element"][twice])))
    return ByLine(by_line, by_line.index[(kinds == "yard") & ~unclear], covering, doubts)


def _stated(job: Job, table: Located, cover: pd.DataFrame) -> list[tuple[Mark, str, Bools]]:
    """The doubts that the file's own cells name. `cover` has each element with its rows."""
    elements = np.arange(len(job.railway))
    return [
        (mark, name, np.isin(elements, cover["element"][rows[cover["row"]]]))
        for mark in MARKS
        for name, rows in marked_columns(table.frame, mark).items()
    ]


def _only_some_lines_give(job: Job, given: ByLine, names: list[str], yards: pd.Index) -> Bools:
    """The sub-elements where only some of the merged lines give one of these columns."""
    cover = given.rows[given.rows.reindex(columns=names).notna().any(axis=1)]
    cover = cover[~cover["element"].isin(cover["element"][cover["line"] == ""])]
    return partly_covered(job, cover, yards)


def _with_doubts_of_merging(job: Job, columns: Columns, given: ByLine, yards: pd.Index) -> Columns:
    """Marks the values that do not hold for all the lines of a sub-element.

    A line without a value could add to a sum, and could be worse than the line beside it.
    """
    if not job.railway.merged.any():
        return columns
    by_line = given.values
    for name in by_line.columns.intersection([*_OF_EACH_LINE, *_OF_A_TRACK]):
        names = _SPEEDS if name in _SPEEDS else [name]
        mark = INCOMPLETE if name in QUANTITIES else ASSUMED
        columns = with_doubt(columns, mark, [name], _only_some_lines_give(job, given, names, yards))
    for name in by_line.columns.intersection(_OF_FIRST_LINE):
        differing = by_line[name].groupby("element").nunique() > 1
        mark = INCOMPLETE if name.removesuffix("_per_km2") in QUANTITIES else ASSUMED
        columns = with_doubt(columns, mark, [name], columns.index.isin(differing.index[differing]))
    if "release_sides" in by_line:
        # The kilometres of the lines may run against each other, which swaps the sides.
        one_side = columns["release_sides"].isin(["left", "right"]) & job.railway.merged
        columns = with_doubt(columns, ASSUMED, ["release_sides"], one_side)
    if "single_track" in by_line:
        # Two single tracks side by side are not one.
        single = columns["single_track"].eq(True).fillna(False) & job.railway.merged
        columns = with_doubt(columns, ASSUMED, ["single_track"], single)
    return columns


def across_lines(job: Job, given: ByLine, yards: pd.Index) -> Columns:
    """Tonnes and trains add, speed and occupancy take the maximum (U 4.1)."""
    by_line = given.values
    grouped = by_line.groupby("element")
    columns = grouped.first()
    for name in by_line.columns.intersection(_ADDED):
        columns[name] = grouped[name].sum(min_count=1)
    for name in by_line.columns.intersection(_HIGHEST):
        columns[name] = grouped[name].max()
    if set(_SPEEDS) <= set(by_line):
        # A permitted speed replaces the speed of its own line, and not that of a faster one.
        permitted = columns["permitted_speed_kmh"]
        others = by_line["speed_kmh"].where(by_line["permitted_speed_kmh"].isna())
        fastest = others.groupby("element").max()
        faster = fastest > permitted * job.settings.number("permitted_speed_share")
        columns["permitted_speed_kmh"] = permitted.mask(faster)
        columns["speed_kmh"] = columns["speed_kmh"].mask(faster, fastest)
    if "un1017_share" in by_line and "chlorine_t" in by_line:
        pure = (by_line["un1017_share"] * by_line["chlorine_t"]).groupby("element").sum(min_count=1)
        weighted = (pure / columns["chlorine_t"]).clip(upper=1)
        columns["un1017_share"] = weighted.fillna(columns["un1017_share"])
    if "switch_class" in by_line:
        columns["switch_class"] = _most_switches(by_line["switch_class"].droplevel("line"))
    columns = columns.reindex(job.columns().index)
    columns = _with_doubts_of_merging(job, columns, given, yards)
    short = _only_some_lines_give(job, given, TONNES, yards)
    if TONNES_INCOMPLETE in by_line:
        stated = by_line[TONNES_INCOMPLETE].eq(True).fillna(False)
        short |= columns.index.isin(by_line[stated].index.get_level_values("element"))
        columns = columns.drop(columns=TONNES_INCOMPLETE)
    columns = with_doubt(columns, INCOMPLETE, TONNES, short)
    for mark, name, rows in given.doubts:
        columns = with_doubt(columns, mark, [name], rows)
    return columns
