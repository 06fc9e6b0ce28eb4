"""What a comparison changes, on the map."""

from collections.abc import Mapping

import numpy as np
import pydeck as pdk

from railrisk.analysis.comparison import BETTER, SAME, UNDECIDED, WORSE, Change
from railrisk.charts import maps
from railrisk.charts.geometry import NetworkGeometry
from railrisk.charts.style import STATUS_COLOURS
from railrisk.core.text import say
from railrisk.screening.criteria import NO_DATA, OUTSIDE, STATUS_LABELS

# From the bottom of the map to its top: label, colour and pixels.
CHANGE_KINDS = {
    OUTSIDE: (STATUS_LABELS[OUTSIDE], STATUS_COLOURS[OUTSIDE], 2),
    SAME: (say("No change"), "#B9CBE3", 3),
    NO_DATA: (STATUS_LABELS[NO_DATA], STATUS_COLOURS[NO_DATA], 5),
    "lower": (say("Lower ratio"), "#7CCDB5", 5),
    "higher": (say("Higher ratio"), "#E8A9C9", 5),
    BETTER: (say("Better rating"), "#007A59", 8),
    UNDECIDED: (say("Other rating, with data lacking"), "#C77700", 8),
    WORSE: (say("Worse rating"), "#B3134F", 8),
}


def change_legend(change: Change) -> dict[str, str]:
    """The legend of the map of changes.

    What speaks of lacking data is named only where the map has it.
    """
    absent = {NO_DATA, UNDECIDED} - set(_kinds(change))
    return {
        label: colour for kind, (label, colour, _) in CHANGE_KINDS.items() if kind not in absent
    }


def change_layers(geometry: NetworkGeometry, change: Change) -> list[pdk.Layer]:
    """The segments by the way in which they change."""
    kinds = _kinds(change)
    told = change.segments.index.isin(change.changed.index) | (np.array(kinds) == NO_DATA)
    lines = [maps.title_line(change.segments)]
    for name, side in zip(change.names, change.sides.values(), strict=True):
        ratings, side_name = iter(maps.rating_line(side.segments[told], side.criteria)), str(name)
        lines.append([f"{side_name}: {next(ratings)}" if is_told else "" for is_told in told])
    return maps.segment_layers(geometry, kinds, lines, looks=change_looks(CHANGE_KINDS))


def change_looks(kinds: Mapping[str, tuple[str, str, int]]) -> dict[str, maps.Look]:
    return {
        kind: maps.Look(colour, pixels, thin=kind in (OUTSIDE, SAME), hollow=kind == NO_DATA)
        for kind, (_, colour, pixels) in kinds.items()
    }


def _kinds(change: Change) -> list[str]:
    table, status = change.segments, change.after.segments["status"].astype(str)
    moved = table.index.isin(change.changed.index)
    rises = table["ratio_after"] > table["ratio_before"]
    kinds: list[str] = np.select(
        [change.outcomes != SAME, status.isin([OUTSIDE, NO_DATA]), moved & rises, moved],
        [change.outcomes, status, "higher", "lower"],
        SAME,
    ).tolist()
    return kinds
