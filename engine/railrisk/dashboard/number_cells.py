"""Numbers in an editable table. Its own number cells drop a decimal comma, so they are text."""

from collections.abc import Mapping

import pandas as pd

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import joined, say
from railrisk.dashboard.number_reading import AmbiguousNumberError, Limits, number_text, read_number


def as_typed(frame: pd.DataFrame, limits: Mapping[str, Limits]) -> pd.DataFrame:
    """The table with text in place of numbers in the columns that have `limits`."""

    def texts(name: str) -> "pd.Series[str]":
        spelt = {number: number_text(number, limits[name]) for number in frame[name].dropna()}
        return frame[name].map(spelt).astype("str")

    return frame.assign(**{name: texts(name) for name in limits})


def read_cells(
    edited: pd.DataFrame,
    frame: pd.DataFrame,
    limits: Mapping[str, Limits],
    names: Mapping[str, str],
) -> pd.DataFrame:
    """The `edited` table of `as_typed(frame)` with numbers again. Raises `InputError`.

    A cell that was left alone keeps all its digits. `names` are the columns' titles.
    """
    shown = as_typed(frame, limits).reindex(edited.index)
    numbers, problems = frame[list(limits)].reindex(edited.index).astype("float64"), []
    for name, own in limits.items():
        typed = edited[name].fillna("").astype("str")
        for at in (typed != shown[name].fillna("")).to_numpy().nonzero()[0].tolist():
            try:
                numbers.iloc[at, list(limits).index(name)] = read_cell(typed.iloc[at], own)
            except InputError as error:
                told = error.problems[0].message
                problems.append(Problem(told, row=at + 1, column=names.get(name, name)))
    if problems:
        raise InputError(problems)
    return edited.assign(**{name: numbers[name] for name in limits})


def read_cell(text: str, limits: Limits) -> float | None:
    """Reads a cell's number as `read_number` does.

    A refusal quotes the cell, since there is no field to stand beside.
    """
    try:
        return read_number(text, limits)
    except AmbiguousNumberError as error:
        remedy = say("Write thousands as 1234 or 1'234, and decimals as 1.2340.")
        doubt = say("{cell} is ambiguous: the sign may mark thousands or decimals.", cell=text)
        raise InputError(joined([doubt, remedy])) from error
    except InputError as error:
        refused = say("“{text}” cannot be used.", text=text)
        raise InputError(joined([refused, error.problems[0].message])) from error
