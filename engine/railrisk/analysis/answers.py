"""Takes the filled-in request back. What is answered is given from then on."""

from dataclasses import replace
from typing import Any

import pandas as pd

from railrisk.analysis.request import ASKED_COLUMNS
from railrisk.analysis.well_limits import RATE
from railrisk.core.errors import InputError, Problem
from railrisk.core.formatting import value_words
from railrisk.core.messages import assumption
from railrisk.core.text import plural, say
from railrisk.files import FileSource
from railrisk.files.request_book import read_answers
from railrisk.study.entering import assumed_soil_rows, with_diluted_share
from railrisk.study.model import Study
from railrisk.study.tonnes_sheet import flag_as_marks
from railrisk.tables import RawTable, Schema, Table, check
from railrisk.tables.doubts import as_given, with_other_tonnes_unknown
from railrisk.tables.marks import INCOMPLETE, in_doubt, marked
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.tonnes_sheet import SHARE
from railrisk.tables.schemas.wells import WELLS, split_ids

ANSWERED = "answers_taken"


def with_answers(study: Study, file: FileSource) -> Study:
    """Takes all answers or, raising `InputError` with every fault, none."""
    sheets, problems = read_answers(file), []
    source = next(iter(sheets.values())).source
    network = flag_as_marks(study.network.given)
    wells = None if study.wells is None else study.wells.given
    answers = [(title, *each) for title, sheet in sheets.items() for each in sheet.frame.iterrows()]
    # An answer on the share of UN 1017 comes last, to replace what the chlorine makes of it.
    for title, number, row in sorted(answers, key=lambda answer: answer[2]["input"] == SHARE):
        try:
            value = _value(sheets[title], row)
            if row["input"] == RATE:
                wells = _with_answer(study.wells, wells, row, value)
            else:
                network = _with_answer(study.network, network, row, value)
            if row["input"] == "chlorine_t":
                network = with_diluted_share(study.network, network)
        except InputError as error:
            place = f"{source.name}/{title}", int(str(number)), say("Answer")
            problems += [Problem(p.message, p.remedy, *place) for p in error.problems]
    if not (count := len(answers)):
        remedy = say("Fill in the yellow cells, and save the workbook.")
        problems.append(Problem(say("No question is answered."), remedy, source.name))
    if problems:
        raise InputError(problems)
    text = plural(
        "{count} answer is taken from this file.",
        "{count:,} answers are taken from this file.",
        count,
    )
    table = check(replace(study.network, given=network), NETWORK)
    outdated = () if assumed_soil_rows(table).any() else ("soil_assumed",)
    told = [m for m in table.reading_messages if m.code not in outdated]
    told.append(assumption(ANSWERED, text).about(source.name))
    study = replace(study, network=replace(table, reading_messages=tuple(dict.fromkeys(told))))
    if study.wells is None or wells is None or wells is study.wells.given:
        return study
    return replace(study, wells=check(replace(study.wells, given=wells), WELLS))


def _value(sheet: RawTable, row: "pd.Series[Any]") -> Any:
    """The row's answer, read by the rules of the column that it goes into."""
    if (column := ASKED_COLUMNS.get(row["input"])) is None:
        remedy = say("Enter it on the Data page, and empty the cell.")
        raise InputError(Problem(say("This row has no question that a cell can answer."), remedy))
    cell = replace(sheet, frame=pd.DataFrame({column.name: [row["answer"]]}))
    table = check(cell, Schema("request", (replace(column, required=True, default=None),)))
    return table.frame[column.name].tolist()[0]


def _with_answer(
    table: Table | None, given: Any, row: "pd.Series[Any]", value: Any
) -> pd.DataFrame:
    name, ids = row["input"], split_ids(str(row["ids"]))
    if table is None or not set(ids) <= set(table.frame["id"]):
        message = say("The study does not have the place of this question.")
        raise InputError(Problem(message, say("Open the study that the request was made for.")))
    rows = table.frame["id"].isin(ids).to_numpy()
    given = with_other_tonnes_unknown(given, name)
    cells = given.reindex(columns=[name])[name].astype(object)
    settled = rows & cells.notna().to_numpy() & ~in_doubt(given, name)
    if len(others := cells[settled & (cells != value).to_numpy()]):
        message = say(
            "The study has got another value there since the request was made: {value}.",
            value=value_words(others.tolist()[0]),
        )
        remedy = say("Empty this answer, or correct the value on the Data page.")
        raise InputError(Problem(message, remedy))
    short = cells[rows & marked(given, INCOMPLETE, name)]
    if isinstance(value, float) and (least := short.astype(float).max()) > value:
        message = say("The files already give at least {least:,.0f} there.", least=least)
        raise InputError(Problem(message, say("Give the whole amount, of all lines together.")))
    return as_given(given, [name], rows).assign(**{name: cells.mask(rows, value).infer_objects()})
