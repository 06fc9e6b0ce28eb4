"""The wells table: one row per public drinking-water well or spring in a protection zone."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from railrisk.core.text import say
from railrisk.tables import Column, Findings, Schema
from railrisk.tables.schemas.common import (
    ILLUSTRATIVE,
    MARK_COLUMNS,
    POSITION_COLUMNS,
    at_least_one,
    marks_name_columns,
    numbers_or_empty,
    position_in_lv95,
)

ZONES_OF, SOME_CANTON = "zones_of", "?"
BEYOND_RIVER = "beyond_river_from"
FLOWS = ("to_well", "parallel", "to_rail", "unknown")


def join_ids(ids: Iterable[str]) -> str:
    """A cell of `beyond_river_from`. A bar within an id gets a backslash."""
    return "|".join(re.sub(r"[\\|]", r"\\\g<0>", name) for name in ids)


def split_ids(cell: str) -> list[str]:
    names = re.findall(r"(?:\\.|[^|])+", cell)
    return [re.sub(r"\\([\\|])", r"\1", name).strip() for name in names]


def _every_well_has_a_place(frame: pd.DataFrame, findings: Findings) -> None:
    cells = np.array([numbers_or_empty(frame, column.name) for column in POSITION_COLUMNS])
    findings.refuse_rows(
        np.isnan(cells).all(axis=0),
        ("x", "y"),
        say("The well has no position."),
        say("Give x and y, or lon and lat."),
    )


_COLUMNS = (
    Column("id", "text", say("Well"), required=True, unique=True),
    Column("name", "text", say("Name")),
    *POSITION_COLUMNS,
    Column(
        "rate_l_min",
        "number",
        say("Licensed pumping rate"),
        "l/min",
        say("Empty where it is unknown."),
        default=0.0,
        quantity=True,
        maximum=1e9,
    ),
    Column("flow", "word", say("Flow of the groundwater"), default="unknown", choices=FLOWS),
    Column(
        "above_rail_m",
        "number",
        say("Height above the line"),
        "m",
        say("Negative where the well lies lower."),
        default=0.0,
        minimum=-5000,
        maximum=5000,
    ),
    Column(
        BEYOND_RIVER,
        "text",
        say("Beyond a river from"),
        help=say(
            "Ids of the sub-elements that a river separates from the well, joined by |. A layer of"
            " rivers fills it in."
        ),
    ),
    Column(
        "more_wells",
        "flag",
        say("More wells exist"),
        help=say("The source was cut short, so the table lacks wells. One row is enough."),
        default=False,
        quiet_default=True,
    ),
    Column(
        ZONES_OF,
        "text",
        say("From the protection zones of"),
        help=say(
            "The two letters of the canton whose zones the well stands for, or ? if that is not "
            "known. Such a table says nothing of the wells in other cantons."
        ),
    ),
    *MARK_COLUMNS,
    ILLUSTRATIVE,
)

WELLS = Schema(
    "wells",
    _COLUMNS,
    (
        _every_well_has_a_place,
        position_in_lv95,
        at_least_one(["rate_l_min"], say("No column gives the pumping rate.")),
        marks_name_columns(_COLUMNS),
    ),
    may_be_empty=True,
)
