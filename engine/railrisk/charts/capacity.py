"""The map of the capacity. Its colours are none of the ratings', since it rates nothing."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from typing import Any

import pandas as pd
import pydeck as pdk

from railrisk.analysis.capacity import is_known
from railrisk.analysis.headroom import rounded_down
from railrisk.charts import maps, style
from railrisk.charts.geometry import NetworkGeometry
from railrisk.core.text import say, tr
from railrisk.screening.criteria import NO_DATA, OUTSIDE, STATUS_LABELS

# The less a segment takes, the darker and wider it is.
_EDGES_T = (1e4, 1e5, 1e6)
COLOURS = ("#00443C", "#0B8577", "#4DBFA8", "#A5DDC4")
_PIXELS = (9, 7, 5, 4)
_LOOKS = {status: maps.STATUS_LOOKS[status] for status in (OUTSIDE, NO_DATA)} | {
    f"capacity-{at}": maps.Look(COLOURS[at], _PIXELS[at]) for at in reversed(range(len(COLOURS)))
}
_UNKNOWN, _WITH_TONNES = say("Unknown"), say("Tonnes are known")


def capacity_layers(geometry: NetworkGeometry, segments: pd.DataFrame) -> list[pdk.Layer]:
    """The map layers for the `segments` of a `CapacityResult`."""
    records = segments.to_dict("records")
    lines = [maps.title_line(segments), [_words(row) for row in records]]
    return maps.segment_layers(geometry, list(map(_kind, records)), lines, looks=_LOOKS)


def capacity_legend(segments: pd.DataFrame) -> dict[str, str]:
    labels = [tr("under {tonnes:,.0f} t", tonnes=edge) for edge in _EDGES_T]
    legend = dict(zip([*labels, tr("more")], COLOURS, strict=True))
    lacking = segments[segments["lacks_tonnes"]]
    if not all(map(is_known, lacking.to_dict("records"))):
        legend[_UNKNOWN] = style.STATUS_COLOURS[NO_DATA]
    if len(rest := segments[~segments["lacks_tonnes"]]):
        mixed = say("Not shown: known tonnes, tunnel or yard")
        label = mixed if rest["length_m"].any() else STATUS_LABELS[OUTSIDE]
        legend[label] = style.STATUS_COLOURS[OUTSIDE]
    return legend


def tonnes_text(row: Mapping[Any, Any], column: str) -> str:
    tonnes, bound = row[column], row["mix_t_is_upper_bound"]
    if not is_known(row, column):
        return tr("unknown")
    if math.isinf(tonnes):
        return rounded_down(tonnes)
    return f"{'≤ ' if bound else ''}{rounded_down(tonnes)} t"


def _kind(row: Mapping[Any, Any]) -> str:
    if is_known(row):
        return f"capacity-{bisect_right(_EDGES_T, row['mix_t_acceptable'])}"
    return NO_DATA if row["lacks_tonnes"] else OUTSIDE


def _words(row: Mapping[Any, Any]) -> str:
    if not row["lacks_tonnes"]:
        return str(_WITH_TONNES if row["length_m"] else STATUS_LABELS[OUTSIDE])
    return tr("Acceptable a year: {tonnes}", tonnes=tonnes_text(row, "mix_t_acceptable"))
