"""The paths table: one row per reach of the way that a spill takes over the ground."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import joined, plural, say
from railrisk.tables import Column, Findings, Schema
from railrisk.tables.schemas.common import ILLUSTRATIVE, MARK_COLUMNS
from railrisk.tables.schemas.network import SOILS

POSITIONS = ("centre", "left", "right")
WATERCOURSES = ("brook", "stream", "river")
DOWNSTREAM_COLUMNS = (*(f"{water}_m" for water in WATERCOURSES), "lake")
PATH_ENDS = {
    "water": say("Reaches water"),
    "flat": say("Stops on flat ground"),
    "pit": say("Stops in a hollow"),
    "void": say("Cut short by a void in the terrain"),
    "edge": say("Cut short by the edge of the terrain"),
    "limit": say("Longer than any spill runs"),
    "assumed_flat": say("Stays on ground that is assumed flat"),
    "assumed_water": say("Assumed to enter a water nearby"),
}

_LONGEST_M = 1e7
_DOWNSTREAM = say("Read on the last reach. The network's downstream waters take precedence.")


def _map_point(name: str, label: str) -> Column:
    return Column(name, "number", label, "m", say("LV95, for the map only."), minimum=-math.inf)


def first_reach(order: "pd.Series[float]") -> int:
    """The number of each path's first reach, 0 or 1.

    Scripts often count from 0. Then all paths must, or a lost first reach would go unseen.
    """
    return 0 if (order == 0).any() else 1


def flat_ground_notices(ends: "pd.Series[str]") -> Iterator[Message]:
    """The notices on paths that were assumed without a terrain model.

    They travel with the table, so that every result made from it tells them again.
    """
    if count := int(ends.isin(["assumed_flat"]).sum()):
        text = plural(
            "{count} path assumes flat ground without a terrain model, so nothing runs off. An "
            "acceptable rating of surface water holds only if the ground falls by less than 2°.",
            "{count:,} paths assume flat ground without a terrain model, so nothing runs off. An "
            "acceptable rating of surface water holds only if the ground falls by less than 2°.",
            count,
        )
        yield warning("flat_ground_assumed", text)
    if count := int(ends.isin(["assumed_water"]).sum()):
        text = plural(
            "At {count} place of release the whole spill is assumed to enter a water nearby (U "
            "4.3.3). How much soaks in there is unknown without a terrain model.",
            "At {count:,} places of release the whole spill is assumed to enter a water nearby (U "
            "4.3.3). How much soaks in there is unknown without a terrain model.",
            count,
        )
        yield assumption("inflow_assumed", text)


def _note_assumed_ends(frame: pd.DataFrame, findings: Findings) -> None:
    if "end" in frame:
        for notice in flat_ground_notices(frame["end"]):
            findings.note(notice)


def _reaches_form_paths(frame: pd.DataFrame, findings: Findings) -> None:
    key = ["id", "position", "order"]
    if any(name not in frame for name in key):
        return
    path = frame.groupby(key[:2], sort=False, dropna=False).ngroup()
    # A path with a refused cell would show a gap that is none.
    whole = frame[key].notna().all(axis=1).groupby(path).transform("all")
    whole &= ~frame["id"].isin(frame["id"][frame["position"].isna()])
    order = frame["order"]
    first = first_reach(order)
    rank = order.groupby(path).rank(method="first") - 1 + first
    first_fault = rank.where(whole & (order != rank)).groupby(path).transform("min")

    def fault(row: int) -> str:
        given, due = order.iloc[row], rank.iloc[row]
        position = frame["position"].iloc[row]
        if given == due - 1:
            return say(
                "The {position} path has reach {order:g} twice.", position=position, order=given
            )
        return say("The {position} path has no reach {order:g}.", position=position, order=due)

    remedy = say(
        "Number the reaches of each path 1, 2, 3 … without a gap, or start all paths at 0."
    )
    findings.refuse_rows(rank == first_fault, "order", fault, remedy)
    is_last = rank == rank.groupby(path).transform("max")
    _note_use(frame, findings, rank == first, is_last)


def _note_use(
    frame: pd.DataFrame, findings: Findings, is_first: "pd.Series[bool]", is_last: "pd.Series[bool]"
) -> None:
    """Notes unused cells of the two columns that are read on one reach of each path only."""
    for name, read, default, rule in (
        (
            "direct_share",
            is_first,
            "0",
            say("The column direct_share is read on the first reach of a path only."),
        ),
        (
            "ends_in_water",
            is_last,
            "no",
            say("The column ends_in_water is read on the last reach of a path only."),
        ),
    ):
        values = frame[name].astype("float64") if name in frame else pd.Series(np.nan, frame.index)
        if empty := int((read & values.isna()).sum()):
            text = plural(
                "{column} is not given for {count} path; {default} is used.",
                "{column} is not given for {count:,} paths; {default} is used.",
                empty,
                column=name,
                default=default,
            )
            findings.note(assumption("path_default", text))
        if ignored := int((~read & (values > 0)).sum()):
            text = plural(
                "It is ignored in {count} other row.",
                "It is ignored in {count:,} other rows.",
                ignored,
            )
            findings.note(warning("path_cells_ignored", joined([rule, text])))
    if empty := len(frame) - (int(frame["soil"].count()) if "soil" in frame else 0):
        text = plural(
            "The soil is not given in {count} reach; the sub-element's soil is used.",
            "The soil is not given in {count:,} reaches; the sub-element's soil is used.",
            empty,
        )
        findings.note(assumption("path_soil_default", text))


PATHS = Schema(
    "paths",
    (
        Column("id", "text", say("Sub-element"), help=say("An id of the network."), required=True),
        Column(
            "position",
            "word",
            say("Place of release"),
            help=say("Left and right are seen in the direction of rising kilometres."),
            required=True,
            choices=POSITIONS,
            synonyms={"center": "centre"},
        ),
        Column(
            "order",
            "number",
            say("Reach of the path"),
            help=say("1, 2, 3 … downhill, or all from 0."),
            required=True,
        ),
        Column("length_m", "number", say("Length"), "m", required=True, maximum=_LONGEST_M),
        Column("slope_deg", "number", say("Downhill slope"), "°", required=True, maximum=90),
        Column(
            "soil",
            "word",
            say("Soil"),
            help=say("Where it is empty, the sub-element's soil is used."),
            choices=SOILS,
        ),
        Column("crosses_track", "flag", say("Crosses the track"), default=False),
        Column(
            "ends_in_water",
            "flag",
            say("Ends in water"),
            help=say("Read on the last reach."),
            default=False,
            quiet_default=True,
        ),
        Column(
            "direct_share",
            "number",
            say("Share that enters the water at once"),
            help=say("Read on the first reach; 1 on a bridge or in the water."),
            default=0.0,
            quiet_default=True,
            maximum=1,
        ),
        *(
            Column(f"{water}_m", "number", label, "m", _DOWNSTREAM, maximum=1e12)
            for water, label in zip(
                WATERCOURSES,
                (
                    say("Small brook (unnamed) downstream"),
                    say("Named brook downstream"),
                    say("River downstream"),
                ),
                strict=True,
            )
        ),
        Column("lake", "flag", say("Lake downstream"), help=_DOWNSTREAM),
        Column(
            "end",
            "word",
            say("Why the path ends"),
            help=say("Set on the last reach when the path is traced."),
            choices=tuple(PATH_ENDS),
        ),
        Column(
            "terrain_cell_m",
            "number",
            say("Cell of the terrain model"),
            "m",
            say("Set when the path is traced."),
        ),
        _map_point("x_from", say("Start, east")),
        _map_point("y_from", say("Start, north")),
        _map_point("x_to", say("End, east")),
        _map_point("y_to", say("End, north")),
        MARK_COLUMNS[0],
        ILLUSTRATIVE,
    ),
    (_reaches_form_paths, _note_assumed_ends),
    may_be_empty=True,
)
