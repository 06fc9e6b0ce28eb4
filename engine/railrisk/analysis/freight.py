"""A capacity beside the freight that runs on its line. No tonnes are guessed from the freight."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.core.text import Text, say
from railrisk.screening.segments import Segments
from railrisk.tables.marks import INCOMPLETE, marked
from railrisk.tables.schemas.network_place import FREIGHT

SHARE = "mix_share_of_freight"
IS_INCOMPLETE = "freight_is_incomplete"
FREIGHT_HELP = say(
    "The acceptable tonnes as a share of the weight of all freight trains, with wagons and "
    "engines. It does not say how much of the freight is dangerous."
)


def freight_columns(segments: Segments, acceptable_t: Floats) -> dict[str, np.ndarray]:
    """Each segment's highest freight, and its capacity as a share of that. None without freight."""
    network, assessed = segments.network, segments.assessed
    gross = np.where(assessed, network.numbers(FREIGHT), np.nan)
    if np.isnan(gross).all():
        return {}
    lacking = np.isnan(gross) | marked(network.frame, INCOMPLETE, FREIGHT)
    incomplete = segments.sum(lacking & assessed) > 0
    highest = pd.Series(gross).groupby(segments.of_row).max().to_numpy()
    # That no freight runs is known only where it is known of every line and sub-element.
    highest = np.where(incomplete & (highest == 0), np.nan, highest)
    share = acceptable_t / np.where(highest > 0, highest, np.nan)
    return {FREIGHT: highest, IS_INCOMPLETE: incomplete, SHARE: share}


def freight_sentence(row: Mapping[Any, Any]) -> Text | str:
    """The sentence on the freight, from a row with `freight_columns`.

    Empty where the freight is unknown.
    """
    gross, share = row.get(FREIGHT, math.nan), row.get(SHARE, math.nan)
    if gross == 0:
        return say("The train counts show no freight there.")
    if not math.isfinite(share):
        return ""
    values = {"percent": _percent(share), "gross": gross / 1e6}
    if row[IS_INCOMPLETE] or row["mix_t_is_upper_bound"]:
        return say(
            "The acceptable amount is at most {percent:,.10g} % of the freight counted there, "
            "which is {gross:.3g} million gross tonnes a year.",
            **values,
        )
    return say(
        "The acceptable amount is {percent:,.10g} % of the freight there, which is {gross:.3g} "
        "million gross tonnes a year.",
        **values,
    )


def freight_cell(row: Mapping[Any, Any]) -> Text | str:
    """The same for a table."""
    if row[FREIGHT] == 0:
        return say("no freight")
    if not math.isfinite(row[SHARE]):
        return ""
    if row[IS_INCOMPLETE] or row["mix_t_is_upper_bound"]:
        return say("at most {percent:,.10g} %", percent=_percent(row[SHARE]))
    return say("{percent:,.10g} %", percent=_percent(row[SHARE]))


def _percent(share: float) -> float:
    """The share in per cent, to two digits."""
    return float(f"{100 * share:.2g}")
