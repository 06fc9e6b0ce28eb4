"""The paths table: one row per stretch of the way that a spill takes over the ground."""

import math

import numpy as np
import pandas as pd

from railrisk.schemas.common import ILLUSTRATIVE
from railrisk.schemas.network import SOILS
from railrisk.tables import Column, Findings, Schema

POSITIONS = ("centre", "left", "right")
WATERCOURSES = ("brook", "stream", "river")
DOWNSTREAM_COLUMNS = (*(f"{water}_m" for water in WATERCOURSES), "lake")
PATH_ENDS = {
    "water": "Reaches water",
    "flat": "Stops on flat ground",
    "pit": "Stops in a hollow",
    "void": "Cut short by a void in the terrain",
    "edge": "Cut short by the edge of the terrain",
    "limit": "Longer than any spill runs",
}

_LONGEST_M = 1e7
_DOWNSTREAM = "Read on the last stretch; the network's downstream waters win over these."


def _map_point(name: str, label: str) -> Column:
    return Column(name, "number", label, "m", "LV95, for the map only.", minimum=-math.inf)


def first_stretch(order: "pd.Series[float]") -> int:
    """Scripts often count from 0. Then all paths must, or a lost first stretch would go unseen."""
    return 0 if (order == 0).any() else 1


def _stretches_form_paths(frame: pd.DataFrame, findings: Findings) -> None:
    key = ["id", "position", "order"]
    if any(name not in frame for name in key):
        return
    path = frame.groupby(key[:2], sort=False, dropna=False).ngroup()
    # A path with a refused cell would show a gap that is none.
    whole = frame[key].notna().all(axis=1).groupby(path).transform("all")
    whole &= ~frame["id"].isin(frame["id"][frame["position"].isna()])
    order = frame["order"]
    first = first_stretch(order)
    rank = order.groupby(path).rank(method="first") - 1 + first
    first_fault = rank.where(whole & (order != rank)).groupby(path).transform("min")

    def fault(row: int) -> str:
        given, due = order.iloc[row], rank.iloc[row]
        what = f"stretch {given:g} twice" if given == due - 1 else f"no stretch {due:g}"
        return f"The {frame['position'].iloc[row]} path has {what}."

    remedy = "Number the stretches of each path 1, 2, 3 … without a gap, or start all paths at 0."
    findings.refuse_rows(rank == first_fault, "order", fault, remedy)
    is_last = rank == rank.groupby(path).transform("max")
    _note_use(frame, findings, "direct_share", rank == first, "first", "0")
    _note_use(frame, findings, "ends_in_water", is_last, "last", "no")
    if empty := len(frame) - (int(frame["soil"].count()) if "soil" in frame else 0):
        findings.note(f"soil is not given in {empty:,} stretches; the sub-element's soil is used.")


def _note_use(
    frame: pd.DataFrame,
    findings: Findings,
    name: str,
    read: "pd.Series[bool]",
    which: str,
    default: str,
) -> None:
    """Notices for a column that is read on one stretch of each path only."""
    values = frame[name].astype("float64") if name in frame else pd.Series(np.nan, frame.index)
    if empty := int((read & values.isna()).sum()):
        findings.note(f"{name} is not given for {empty:,} paths; {default} is used.")
    if ignored := int((~read & (values > 0)).sum()):
        findings.note(
            f"{name} is read on the {which} stretch of a path only; it is ignored in "
            f"{ignored:,} other rows."
        )


PATHS = Schema(
    "paths",
    (
        Column("id", "text", "Sub-element", help="An id of the network.", required=True),
        Column(
            "position",
            "word",
            "Place of release",
            help="Left and right are seen in the direction of rising kilometres.",
            required=True,
            choices=POSITIONS,
            synonyms={"center": "centre"},
        ),
        Column(
            "order", "number", "Stretch", help="1, 2, 3 … downhill, or all from 0.", required=True
        ),
        Column("length_m", "number", "Length", "m", required=True, maximum=_LONGEST_M),
        Column("slope_deg", "number", "Downhill slope", "°", required=True, maximum=90),
        Column("soil", "word", "Soil", help="The sub-element's where empty.", choices=SOILS),
        Column("crosses_track", "flag", "Crosses the track", default=False),
        Column(
            "ends_in_water",
            "flag",
            "Ends in water",
            help="Read on the last stretch.",
            default=False,
            quiet_default=True,
        ),
        Column(
            "direct_share",
            "number",
            "Share that enters the water at once",
            help="Read on the first stretch; 1 on a bridge or in the water.",
            default=0.0,
            quiet_default=True,
            maximum=1,
        ),
        *(
            Column(f"{w}_m", "number", f"{w.title()} downstream", "m", _DOWNSTREAM, maximum=1e12)
            for w in WATERCOURSES
        ),
        Column("lake", "flag", "Lake downstream", help=_DOWNSTREAM),
        Column(
            "end",
            "word",
            "Why the path ends",
            help="Set by `trace` on the last stretch.",
            choices=tuple(PATH_ENDS),
        ),
        Column("terrain_cell_m", "number", "Cell of the terrain model", "m", "Set by `trace`."),
        _map_point("x_from", "Start, east"),
        _map_point("y_from", "Start, north"),
        _map_point("x_to", "End, east"),
        _map_point("y_to", "End, north"),
        ILLUSTRATIVE,
    ),
    (_stretches_form_paths,),
    may_be_empty=True,
)
