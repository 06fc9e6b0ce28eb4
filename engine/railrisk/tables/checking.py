"""Checks a table against its schema and fills in the defaults."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from railrisk.core.messages import Message, assumption
from railrisk.core.text import joined, plural, say
from railrisk.parameters.declarations import show_value
from railrisk.tables.cells import as_text, parse_column
from railrisk.tables.findings import COLUMN_MISSING, Findings
from railrisk.tables.headers import (
    distinct_headers,
    match_headers,
    report_headers,
    report_unused,
    translation_messages,
)
from railrisk.tables.numbers import Spelling, scan
from railrisk.tables.schema import Column, Schema, with_detail
from railrisk.tables.table import RawTable, Table

_SAMPLED_CELLS = 200


def check(table: RawTable | Table, schema: Schema) -> Table:
    """The checked table, or an `InputError` with every problem.

    A `Table` can be checked again, against the same schema after an edit or against another.
    """
    if isinstance(table, Table):
        frame, rows, read = table.given, table.rows, table.reading_messages
    else:
        frame, rows, read = table.frame, table.frame.index.to_numpy(dtype=np.intp), table.messages
    frame = frame.reset_index(drop=True).set_axis(distinct_headers(list(frame.columns)), axis=1)
    findings = Findings(table.source.name, rows)
    given, translated = _typed(frame, schema, findings, getattr(table, "point_is_decimal", True))
    pa.default_memory_pool().release_unused()
    frame = given.copy(deep=False)
    for rule in schema.rules:
        rule(frame, findings)
    findings.raise_problems()
    declared = {column.name for column in schema.columns}
    checked = Table(
        frame=_with_defaults(frame, schema, findings),
        given=given,
        rows=rows,
        source=table.source,
        reading_messages=(*read, *(message.about(table.source.name) for message in translated)),
        default_messages=tuple(findings.messages),
        passed_through=tuple(str(name) for name in given if name not in declared),
        measures=table.measures if isinstance(table, Table) else (),
    )
    object.__setattr__(checked, "passed_schema", schema)
    return checked


def _typed(
    frame: pd.DataFrame, schema: Schema, findings: Findings, point_is_decimal: bool
) -> tuple[pd.DataFrame, list[Message]]:
    """The cells under the schema's names, and messages on the headers that were translated."""
    cells = {str(header): column for header, column in frame.items()}
    headers = match_headers(list(cells), schema)
    findings.headers = {column.name: header for header, column in headers.columns.items()}
    findings.stand_ins = {c.instead_of: c.name for c in schema.columns if c.instead_of}
    if not headers.columns:
        needed = ", ".join(column.name for column in schema.columns if column.required)
        findings.refuse(
            "",
            say(
                "No header of a {table} table is found in: {headers}.",
                table=schema.name,
                headers=", ".join(cells)[:120],
            ),
            say(
                "Is it the right file? Its first row must name the columns, at least {columns}.",
                columns=needed,
            ),
        )
        findings.raise_problems()
    report_headers(headers, findings)
    findings.unused_numbers = [name for name in headers.unknown if _holds_numbers(cells[name])]
    report_unused(headers, findings)
    if frame.empty and not schema.may_be_empty:
        findings.refuse(
            "", say("The table has no rows."), say("Add at least one row below the header.")
        )
    if "id" in findings.headers:
        findings.ids = as_text(cells[findings.headers["id"]])
    known = headers.columns | headers.neighbours
    numbers = [cells[header] for header, column in known.items() if column.kind == "number"]
    findings.spelling = Spelling(numbers, point_is_decimal)
    typed = {}
    for header, values in cells.items():
        if column := headers.columns.get(header):
            if any(other.name == column.required_unless for other in known.values()):
                column = replace(column, required=False)
            typed[column.name] = parse_column(values, column, findings, schema.name)
        elif column := headers.neighbours.get(header):
            # Tidied where that works; its faults are for the schema that needs it to tell.
            aside = Findings(findings.file, findings.rows, spelling=findings.spelling)
            tidy = parse_column(values, replace(column, required=False), aside, schema.name)
            typed[column.name] = as_text(values) if aside.problems else tidy
        else:
            # Cells of mixed types could be neither saved nor shown.
            typed[header] = as_text(values) if values.dtype == object else values
    missed = {column.name for columns in headers.near_misses.values() for column in columns}
    for column in schema.columns:
        if column.required and column.name not in typed and column.name not in missed:
            wanted = with_detail(column.label, ", ".join(column.choices) or column.shown_unit)
            findings.refuse(
                column.name,
                say("The column {column} is missing.", column=column.name),
                say("Add it: {column}.", column=wanted),
                code=COLUMN_MISSING,
            )
    return pd.DataFrame(typed, copy=False), translation_messages(headers)


def _holds_numbers(cells: "pd.Series[Any]") -> bool:
    sample = cells.dropna().iloc[:_SAMPLED_CELLS]
    return cells.dtype.kind != "b" and np.isfinite(scan(sample).values).sum() > len(sample) / 2


def _with_defaults(frame: pd.DataFrame, schema: Schema, findings: Findings) -> pd.DataFrame:
    """The table with defaults and every column of the schema, even those that the file lacks."""
    filled = {str(name): values for name, values in frame.items()}
    # Absent columns with the same default share their memory.
    constants: dict[tuple[str, object], pd.Series[Any]] = {}
    everywhere: dict[str, list[str]] = defaultdict(list)
    in_places = []
    for column in schema.columns:
        name, default, empty = column.name, column.default, len(frame)
        if name not in filled:
            if (column.kind, default) not in constants:
                constants[column.kind, default] = _constant(column, frame.index)
            filled[name] = constants[column.kind, default]
        elif default is not None:
            if empty := int(np.count_nonzero(pd.isna(filled[name].array))):
                filled[name] = filled[name].fillna(default)
            if column.kind == "flag":
                filled[name] = filled[name].astype(bool)
        unknown = column.quantity and name in frame
        if default is None or column.quiet_default or unknown or not empty:
            continue
        if empty == len(frame):
            everywhere[show_value(default)].append(name)
        else:
            in_places.append(
                plural(
                    "{column} = {value} in {count} row",
                    "{column} = {value} in {count:,} rows",
                    empty,
                    column=name,
                    value=show_value(default),
                )
            )
    if everywhere:
        groups = [f"{', '.join(names)} = {value}" for value, names in everywhere.items()]
        text = say("Not given, so the default is used: {defaults}.", defaults="; ".join(groups))
        findings.note(assumption("default_columns", text))
    if in_places:
        text = say("Empty cells take the default: {defaults}.", defaults=joined(in_places, "; "))
        findings.note(assumption("default_cells", text))
    return pd.DataFrame(filled, copy=False)


def _constant(column: Column, index: "pd.Index[Any]") -> "pd.Series[Any]":
    flag = "boolean" if column.default is None else "bool"
    dtype = {"number": "float64", "flag": flag}.get(column.kind, "str")
    one = pd.Series([column.default], dtype=dtype)
    return pd.Series(one.array.take(np.zeros(len(index), np.intp)), index, dtype, copy=False)
