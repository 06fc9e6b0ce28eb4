"""Two screenings against each other: the map, both curves, and the layer for a GIS."""

import numpy as np
import pandas as pd
import pydeck as pdk

from railrisk.analysis.comparison import BETTER, SAME, UNDECIDED, WORSE, Change
from railrisk.analysis.periods.outcomes import BETTER_IF, DROPPED, NEW
from railrisk.analysis.periods.result import NetworkComparison, RiskChange
from railrisk.analysis.periods.words import NOTICEABLE
from railrisk.charts import maps, style
from railrisk.charts.geometry import NetworkGeometry, network_geometry
from railrisk.charts.gis import refuse_without_lines, segment_geometries
from railrisk.charts.workshop import change_figure, total_figure
from railrisk.charts.workshop_map import CHANGE_KINDS, change_looks
from railrisk.core.text import say
from railrisk.files.exporting import line_layer_bytes
from railrisk.files.qgis_style import LineRule, LineStyle
from railrisk.screening.criteria import INDICATOR_LABELS, NO_DATA, OUTSIDE

# From the bottom of the map to its top: label, colour and pixels.
KINDS = {
    **{kind: CHANGE_KINDS[kind] for kind in (OUTSIDE, SAME, NO_DATA, "lower", "higher")},
    DROPPED: (say("Only in the earlier network"), "#5B4636", 2),
    NEW: (say("New track"), "#5B5BD6", 5),
    UNDECIDED: (say("Not comparable"), *CHANGE_KINDS[UNDECIDED][1:]),
    BETTER_IF: (say("Better rating, if assumptions hold"), "#8AA800", 8),
    BETTER: CHANGE_KINDS[BETTER],
    WORSE: CHANGE_KINDS[WORSE],
}
LOOKS = change_looks(KINDS)
_MM_PER_PIXEL = 0.22


def kinds_of(risk: RiskChange) -> list[str]:
    """The kind of change of each segment.

    A ratio that lacks data is never shown as lower or higher.
    """
    table = risk.segments
    old, new = table["old_ratio"], table["new_ratio"]
    bounds = (table["old_lacks"] != "") | (table["new_lacks"] != "")
    moved = abs(new - old) > NOTICEABLE * old
    cases = {
        NO_DATA: (table["old_status"] == NO_DATA) & (table["new_status"] == NO_DATA),
        OUTSIDE: (table["change"] == SAME) & (table["new_status"] == OUTSIDE),
        **{kind: table["change"] == kind for kind in (NEW, BETTER_IF, BETTER, WORSE)},
        UNDECIDED: (table["change"] == UNDECIDED) | (bounds & moved),
        "higher": moved & (new > old),
        "lower": moved,
    }
    kinds: list[str] = np.select(list(cases.values()), list(cases), SAME).tolist()
    return kinds


def legend_of(risk: RiskChange, *, with_dropped: bool = True) -> dict[str, str]:
    shown = {
        *kinds_of(risk),
        BETTER,
        WORSE,
        *([DROPPED] if with_dropped and len(risk.dropped) else []),
    }
    return {label: colour for kind, (label, colour, _) in KINDS.items() if kind in shown}


def period_layers(geometry: NetworkGeometry, risk: RiskChange) -> list[pdk.Layer]:
    """The new segments by the way in which they have changed, over those that are gone."""
    lines = [maps.title_line(risk.segments)]
    for side, name, criteria in zip(("old", "new"), risk.names, risk.criteria, strict=True):
        rated = risk.segments.filter(like=f"{side}_").rename(columns=lambda column: column[4:])
        known, side_name = (risk.segments["change"] != NEW) | (side == "new"), str(name)
        ratings = iter(maps.rating_line(rated[known], criteria))
        lines.append([f"{side_name}: {next(ratings)}" if told else "" for told in known])
    layers = maps.segment_layers(geometry, kinds_of(risk), lines, looks=LOOKS)
    if risk.dropped.empty:
        return layers
    earlier = network_geometry(risk.old.segmentation.network)
    gone = [{"p": path} for segment, path in earlier.paths if segment in risk.dropped.index]
    return [maps.thin_line_layer(DROPPED, gone, *KINDS[DROPPED][1:]), *layers]


def period_figure(risk: RiskChange, segment: str, height: int) -> style.Figure:
    """The total curves of a segment's ground, then and now."""
    if not risk.had(segment):
        return total_figure(risk.new, segment, names=risk.names, height=height)
    return change_figure(Change(risk.ground, risk.new, risk.names), segment, height)


def change_layer_bytes(found: NetworkComparison, file_format: str) -> bytes:
    """The rows of `changes` and `dropped` as lines, with a style for each risk."""
    risks = list(found.risks.values())
    now, then = (
        segment_geometries(NetworkGeometry(side.segmentation.network))
        for side in (risks[0].new, risks[0].old)
    )
    refuse_without_lines(now)
    kinds = [kind for risk in risks for kind in kinds_of(risk)]
    gone = np.concatenate([then[risk.dropped.index] for risk in risks])
    parts = [
        found.changes.assign(shown_as=kinds, geometry=np.tile(now, len(risks))),
        found.dropped.assign(change=DROPPED, shown_as=DROPPED, geometry=gone),
    ]
    lines = found.provenance.stamp(pd.concat(parts, ignore_index=True))
    styles = [
        LineStyle(
            str(INDICATOR_LABELS[name]),
            [
                LineRule(
                    f"\"indicator\" = '{name}' AND \"shown_as\" = '{kind}'",  # not for people
                    str(label),
                    colour,
                    round(pixels * _MM_PER_PIXEL, 2),
                    dashed=kind in (NO_DATA, DROPPED),
                )
                for kind, (label, colour, pixels) in KINDS.items()
            ],
        )
        for name in found.risks
    ]
    return line_layer_bytes(lines, file_format, "changes", styles)
