"""The network's columns on where a sub-element lies, in law and on the map. No rating uses them."""

from dataclasses import replace

import pandas as pd

from railrisk.core.messages import assumption
from railrisk.core.text import Text, day, joined, plural, say, some_of
from railrisk.tables import Column, Findings

UNDER_ORDINANCE = "under_ordinance"
FREIGHT = "freight_gross_t"
NOT_LISTED = "not_under_ordinance"

_COLUMNS = (
    Column(
        UNDER_ORDINANCE,
        "word",
        say("Under the Ordinance"),
        help=say(
            "Whether Annex 1.2a of the Major Accidents Ordinance lists the place. Empty where "
            "that is not known."
        ),
        choices=("yes", "no"),
        synonyms={  # not for people
            **dict.fromkeys(("true", "1", "ja", "oui", "sì"), "yes"),
            **dict.fromkeys(("false", "0", "nein", "non"), "no"),
        },
    ),
    Column("ordinance_date", "text", say("Date of the Ordinance's list")),
    Column(
        "ordinance_section",
        "text",
        say("Section of the Ordinance's list"),
        help=say("Its line and its two ends. Those of parallel lines are joined by |."),
    ),
    Column("ordinance_yard", "text", say("Yard of the Ordinance's list")),
    Column(
        "other_lines",
        "text",
        say("Other lines"),
        help=say("The lines here that lie in no section of the list, joined by |."),
    ),
    Column("canton", "text", say("Canton"), help=say("Its two letters.")),
    Column("municipality", "text", say("Municipality")),
    Column(
        FREIGHT,
        "number",
        say("Freight trains, gross"),
        "t/year",
        say("The weight of all freight trains, with wagons and engines."),
        maximum=1e12,
    ),
)
PLACE_COLUMNS = tuple(replace(column, only_describes=True) for column in _COLUMNS)


def not_listed(rows: pd.DataFrame) -> Text | None:
    """Says which of the rows the Ordinance does not list, if there are any."""
    cells = rows.reindex(columns=[UNDER_ORDINANCE, "line", "ordinance_date"])
    others = cells[cells[UNDER_ORDINANCE].eq("no").fillna(False)]
    if others.empty:
        return None
    lines = others["line"].dropna().unique().tolist()
    text = say("Some of this track is not under the Major Accidents Ordinance.")
    if len(others) == len(cells):
        text = say("This place is not under the Major Accidents Ordinance.")
    if lines and others["ordinance_date"].notna().any():
        which = plural(
            "Its list of {date} does not name line {lines} here.",
            "Its list of {date} does not name the lines {lines} here.",
            len(lines),
            date=day(others["ordinance_date"].dropna().iloc[0]),
            lines=some_of(lines),
        )
        text = joined([text, which])
    return joined(
        [text, say("It can still be assessed, and an authority can place it under the Ordinance.")]
    )


def note_not_listed(frame: pd.DataFrame, findings: Findings) -> None:
    if text := not_listed(frame):
        findings.note(assumption(NOT_LISTED, text))
