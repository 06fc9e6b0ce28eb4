"""Values that the user gives for the places that no file covers."""

import difflib
from collections.abc import Mapping

import pandas as pd

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import listed, say
from railrisk.parameters.declarations import show_value
from railrisk.prepare.doubts import with_doubt
from railrisk.prepare.lines.job import Columns, Job
from railrisk.tables import RawTable, Schema, check
from railrisk.tables.marks import ASSUMED
from railrisk.tables.schemas.network import (
    LINE_COLUMNS,
)
from railrisk.tables.schemas.prepare_columns import GIVEN_COLUMNS

LABELS = ("segment", "name", "line")
_DENSITY = "_per_km2"


def checked_fill(fill: Mapping[str, object]) -> dict[str, object]:
    """The typed value of each column to fill."""
    of_line = {column.name: column for column in LINE_COLUMNS}
    known = {column.name: column for column in GIVEN_COLUMNS} | {n: of_line[n] for n in LABELS}
    problems, values = [], {}
    for name, value in fill.items():
        if name in of_line.keys() - known.keys():
            message = say("{column} cannot be filled: the preparation works it out.", column=name)
            problems.append(Problem(message, say("Leave it out.")))
            continue
        if name not in known:
            near = difflib.get_close_matches(name.lower(), known)
            remedy = (
                say("Did you mean {columns}?", columns=listed(near, either=True))
                if near
                else say("Name a network column.")
            )
            problems.append(
                Problem(say("There is no column '{column}' to fill.", column=name), remedy)
            )
            continue
        try:
            cell = RawTable.from_frame(pd.DataFrame({name: [value]}), "fill")
            values[name] = check(cell, Schema("network", (known[name],))).frame[name].tolist()[0]
        except InputError as error:
            problems += [Problem(p.message, p.remedy, "fill", column=name) for p in error.problems]
        else:
            if pd.isna(values[name]):
                problems.append(
                    Problem(
                        say("The fill for {column} is empty.", column=name), say("Give it a value.")
                    )
                )
    if problems:
        raise InputError(problems)
    return values


def with_fill(job: Job, columns: Columns, fill: Mapping[str, object]) -> Columns:
    """Fills the empty cells with the given values, and marks them as assumed.

    It runs after parallel lines are merged, so the value is that of the whole corridor.
    """
    for name, value in fill.items():
        given = columns[name] if name in columns else job.columns(empty=None)["empty"]
        # A ring's people are given as persons or as a density, and either counts.
        twin = name.removesuffix(_DENSITY) if name.endswith(_DENSITY) else name + _DENSITY
        empty = columns.reindex(columns=[name, twin]).isna().all(axis=1)
        _note_fill(job, name, value, empty)
        columns = columns.assign(**{name: given.astype(object).mask(empty, value).infer_objects()})
        columns = with_doubt(columns, ASSUMED, [name], empty)
    return columns


def with_labels(job: Job, rows: Columns, labels: Mapping[str, object]) -> Columns:
    """Fills in the labels that the user gave.

    A label replaces what the preparation made up, and leaves what a file gives.
    """
    made_up = job.columns(segment=True, name=rows["name"].isna())
    made_up["line"] = ~job.railway.own_marks["numbered"]
    for name, value in labels.items():
        empty = made_up[name].eq(True)
        _note_fill(job, name, value, empty)
        rows = rows.assign(**{name: rows[name].mask(empty[rows.index], str(value))})
    return rows


def _note_fill(job: Job, name: str, value: object, empty: "pd.Series[bool]") -> None:
    shown = show_value(value) if isinstance(value, float | bool) else value
    if extent := job.extent(empty):
        job.assume(
            "filled",
            say(
                "{column} = {value} is filled in on {extent}; it is from no file.",
                column=name,
                value=shown,
                extent=extent,
            ),
        )
    else:
        job.warn(
            "fill_not_used",
            say(
                "{column} = {value} is not filled in: the files give it everywhere.",
                column=name,
                value=shown,
            ),
        )
