"""The kilometres of a line, canton or other group, each by the rating of its own segment."""

from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats, Ints
from railrisk.core.text import say
from railrisk.screening.criteria import (
    ACCEPTABLE_IF,
    NO_DATA,
    OUTSIDE,
    STATUSES,
    Indicator,
)
from railrisk.screening.indicator import km_per_rating
from railrisk.screening.result import ScreeningResult
from railrisk.screening.segments import Segments, segment_titles
from railrisk.screening.verdicts import WORST_FIRST, worst_first
from railrisk.study.stretch import shared_values
from railrisk.tables import Table

NO_VALUE = "(empty)"
GROUP_LABELS = {"line": say("Line"), "canton": say("Canton"), "municipality": say("Municipality")}


def usual_groups(network: Table) -> list[str]:
    """The columns among line, canton and municipality that the network fills anywhere."""
    return [column for column in GROUP_LABELS if network.frame[column].notna().any()]


def group_label(name: str) -> str:
    return say("Not named") if name == NO_VALUE else name


def row_statuses(segments: Segments, rated: pd.DataFrame) -> "pd.Series[str]":
    """The `status` of each sub-element's segment, unless it is a tunnel or yard itself."""
    of_segment = pd.Series(rated["status"].array.take(segments.of_row))
    return of_segment.where(segments.assessed, OUTSIDE)


def km_columns(statuses: "pd.Series[str]", km: Floats) -> dict[str, Floats]:
    """What each row adds to `km_acceptable` and its like.

    `km_acceptable_if` is a part of `km_acceptable`, and `km_no_data` of `km_not_assessed`.
    """
    return _by_rating({status: km * (statuses == status).to_numpy() for status in STATUSES})


def worst_segments(segments: Segments, rated: pd.DataFrame, group: Ints) -> pd.DataFrame:
    """Each group's worst segment with an assessed sub-element in it, the segment rated whole."""
    met = pd.DataFrame({"group": group, "at": segments.of_row})[segments.assessed].drop_duplicates()
    table = rated.iloc[met["at"].to_numpy()].assign(group=met["group"].to_numpy())
    return worst_first(table).drop_duplicates("group")


def km_by_group(
    result: ScreeningResult, column: str, indicator: Indicator | None = None
) -> pd.DataFrame:
    """A row for each `group`, the worst first: its km by status, and its worst segment.

    That has `segment`, `title`, `status`, `ratio` and `at_least`. Without an `indicator`, each
    segment counts by the worst of its ratings.
    """
    own = result.indicators[indicator or next(iter(result.indicators))]
    rated = result.worst.rename(columns={"highest_ratio": "ratio"})
    if indicator is not None:
        rated = own.segments.assign(at_least=own.segments["lacks"] != "")
    segments = own.segmentation
    group, names = pd.factorize(shared_values(segments.network, column).fillna(NO_VALUE))
    statuses, km = row_statuses(segments, rated), segments.network.numbers("length_m") / 1000
    table = pd.DataFrame(
        {"group": names}
        | {s: np.bincount(group, km * (statuses == s).to_numpy(), len(names)) for s in STATUSES}
    )
    worst = worst_segments(segments, rated, group).set_index("group")
    worst = worst.assign(title=segment_titles(worst), status=worst["status"].astype("str"))
    table = table.join(worst[["segment", "title", "status", "ratio", "at_least"]])
    table = table.assign(
        status=table["status"].fillna(OUTSIDE), at_least=table["at_least"].eq(True)
    )
    keys = [table[status] for status in WORST_FIRST[::-1]]
    return table.iloc[np.lexsort(-np.array(keys).round(6))].reset_index(drop=True)


def group_table(result: ScreeningResult, column: str) -> pd.DataFrame:
    """`km_by_group` for each indicator that is rated, with the names of `groups.csv`."""
    parts = {}
    for name in result.rated:
        table = km_by_group(result, column, name)
        worst = table[["segment", "ratio", "status", "at_least"]].add_prefix("worst_")
        parts[name] = table[["group"]].assign(**_by_rating(table)).join(worst)
    return pd.concat(parts, names=["indicator"]).reset_index(level=0).reset_index(drop=True)


def _by_rating(by_status: Any) -> dict[str, Any]:
    parts = {status: by_status[status] for status in (ACCEPTABLE_IF, NO_DATA)}
    return {f"km_{name}": own for name, own in (km_per_rating(by_status) | parts).items()}
