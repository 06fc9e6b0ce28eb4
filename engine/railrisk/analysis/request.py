"""The request to the railway and the canton, as a workbook."""

import numpy as np
import pandas as pd

from railrisk.analysis.questions import OF_CANTON, OF_RAILWAY, QUESTIONS, Question, questions
from railrisk.analysis.well_limits import RATE
from railrisk.core.formatting import spelt, value_words
from railrisk.core.text import Text, joined, listed, say, some_of, tr
from railrisk.files.request_book import request_book_bytes
from railrisk.study.entering import line_label
from railrisk.study.model import Study
from railrisk.study.results.screening import screening_result
from railrisk.study.tonnes_sheet import from_first_to_last
from railrisk.tables import Table
from railrisk.tables.doubts import doubt_about
from railrisk.tables.provenance import ILLUSTRATIVE_NOTICE
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.request import REQUEST
from railrisk.tables.schemas.wells import WELLS, join_ids

ASKED_COLUMNS = {c.name: c for c in (*NETWORK.columns, *WELLS.columns) if c.name in QUESTIONS}
_ADDRESSEES = {say("Railway"): OF_RAILWAY, say("Canton"): OF_CANTON}
_NOTES = (
    say("Please fill in the yellow cells, and leave empty what you do not know."),
    say(
        "Where a value changes along a section, give the least favourable one, unless the "
        "question says otherwise."
    ),
    say(
        "Each threshold assumes that the other inputs are unchanged, so please answer even if you "
        "are within it."
    ),
)
_ZONES = say("Please send the groundwater protection zones along the line, as a GIS file.")
# What is worst for one risk is best for another, so one answer must not stand for a mixture.
_WITHOUT_ONE_WORST = ("soil", "drainage", "release_sides", "track_type")
_ONLY_IF_UNIFORM = say(
    "None of these is the least favourable for every risk. If it changes here, leave the cell "
    "empty and send a table by kilometre."
)
_NAMED_SECTIONS = 6


def request_bytes(study: Study) -> bytes:
    """The workbook of the request for data, in the language that is spoken."""
    title = tr("Questions on the risk screening: {name}", name=study.network.source.name)
    mark = [ILLUSTRATIVE_NOTICE] if study.network.illustrative else []
    return request_book_bytes(request_sheets(study), [title, *mark, *_NOTES], ASKED_COLUMNS)


def request_sheets(study: Study) -> dict[str, pd.DataFrame]:
    """The sheets of the request, by addressee. A row without an `input` takes no answer."""
    asked, sheets = questions(study), dict[str, pd.DataFrame]()
    for addressee, own in _ADDRESSEES.items():
        rows = [_row(study, question) for question in asked if question.input in own]
        if own is OF_CANTON and _lacks_wells(study):
            rows.append({"question": _ZONES})
        rows = rows or [
            {"question": say("No rating depends on data that you hold, so we have no questions.")}
        ]
        names = [column.name for column in REQUEST.columns]
        sheets[addressee] = pd.DataFrame(
            [[row.get(n, "") for n in names] for row in rows], columns=names, dtype=object
        )
    return sheets


def _lacks_wells(study: Study) -> bool:
    ground = screening_result(study).indicators["ground"]
    if ground.refusal is not None:
        return study.wells is None
    return bool(ground.segments["depends_on"].str.contains("well_l_min").any())


def _row(study: Study, question: Question) -> dict[str, str]:
    name, column = question.input, ASKED_COLUMNS[question.input]
    table = study.wells if name == RATE else study.network
    assert table is not None
    chosen = table.frame["id"].isin(question.ids).to_numpy()
    rows, text = table.frame[chosen], QUESTIONS[name]
    if name == "switch_class":
        most = study.settings.number("few_switches_up_to")
        text = joined([text, say("Up to {most:g} switches count as few.", most=most)])
    if column.kind == "word":
        choices = [word for word in column.choices if word[0].isalpha()]
        text = joined([text, say("Answer {choices}.", choices=listed(choices, either=True))])
    if name in _WITHOUT_ONE_WORST:
        text = joined([text, _ONLY_IF_UNIFORM])
    if len(question.lines) > 1:
        together = say(
            "The lines {lines} run side by side here. Add up their tonnes and their trains; of "
            "anything else, give the least favourable value.",
            lines=listed(question.lines),
        )
        text = joined([text, together])
    return {
        "place": _well(rows.iloc[0]) if name == RATE else _section(rows),
        "question": text,
        "taken_as": say("unknown") if _is_unknown(table, name, chosen) else _values(rows[name]),
        "limit": _why(question),
        "input": name,
        "ids": join_ids(question.ids),
    }


def _is_unknown(table: Table, name: str, chosen: np.ndarray) -> bool:
    if name == RATE or table.frame[name][chosen].isna().all():
        return True
    return (doubt := doubt_about(table, name)) is not None and bool(doubt.unknown[chosen].any())


def _values(cells: "pd.Series[float]") -> Text:
    return some_of(map(value_words, cells.dropna().drop_duplicates().tolist()))


def _why(question: Question) -> Text:
    if question.limit is None:
        return say("Without it there is no rating.")
    why = say("The rating could be worse if this and other inputs are unfavourable together.")
    return joined(
        [question.risk, question.limit.sentence if question.limit.tips_alone else why], ": "
    )


def _well(row: "pd.Series[float]") -> Text:
    position = say("E {east:.0f}, N {north:.0f}", east=row["x"], north=row["y"])
    return joined([row["id"] if pd.isna(row["name"]) else row["name"], position], ", ")


def _section(rows: pd.DataFrame) -> Text:
    """The line with its kilometres, or else the segments."""
    if rows["km"].isna().any() or rows["line"].isna().any():
        return some_of(rows["segment"].unique(), _NAMED_SECTIONS)
    rows = rows.sort_values("km")
    half_km = rows["length_m"] / 2000
    starts, ends = rows["km"] - half_km, rows["km"] + half_km
    run = (starts - ends.shift() > half_km).cumsum()
    spans = zip(starts.groupby(run).min(), ends.groupby(run).max(), strict=True)
    kms = (joined([spelt(start, ".1f"), spelt(end, ".1f")], "–") for start, end in spans)
    line = line_label(rows["line"].iloc[0])
    place = say("{line}, km {kilometres}", line=line, kilometres=joined(kms, "; "))
    return joined([place, from_first_to_last(rows["name"])], "\n")
