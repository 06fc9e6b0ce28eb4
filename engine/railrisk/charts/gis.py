"""Segments and contours as layers of lines for a GIS, in the colours of the maps."""

import numpy as np
import pandas as pd
import shapely

from railrisk.charts import style
from railrisk.charts.geometry import NetworkGeometry
from railrisk.core.errors import InputError, Problem
from railrisk.core.formatting import rounded
from railrisk.core.text import say, tr
from railrisk.files.exporting import line_layer_bytes
from railrisk.files.layers import Geometries
from railrisk.files.qgis_style import LineRule, LineStyle
from railrisk.personnel.contours import Contours
from railrisk.screening.coverage import COMPLETE
from railrisk.screening.criteria import (
    ACCEPTABLE_IF,
    INDICATOR_LABELS,
    NO_DATA,
    OUTSIDE,
    RATINGS,
    STATUS_LABELS,
)
from railrisk.screening.result import MethodResult, ScreeningResult
from railrisk.screening.verdicts import status_label

# By status, in the order of drawing.
_WIDTHS_MM = dict(
    zip(
        (OUTSIDE, RATINGS[0], ACCEPTABLE_IF, NO_DATA, *RATINGS[1:]),
        (0.4, 0.7, 0.9, 1, 1.1, 1.5, 2),
        strict=True,
    )
)
# From the lowest level up. They are none of the ratings' colours, as they are no criterion.
_LEVEL_COLOURS = ("#8FC9A8", "#4FA77F", "#1F7F62", "#0B5348", "#062B2A")


def segment_lines(result: MethodResult) -> pd.DataFrame:
    """`segments.csv` with each indicator's status, and the line through the sub-elements."""
    return with_lines(result.segments, result)


def with_lines(segments: pd.DataFrame, result: ScreeningResult) -> pd.DataFrame:
    """The same for another table that has a row for each of the result's segments."""
    table = segments.assign(
        status=result.worst["status"], at_least=result.worst["at_least"].astype(int)
    )
    if len(result.indicators) > 1:
        for name, own in result.indicators.items():
            table[f"{name}_status"] = own.segments["status"]
    network = next(iter(result.indicators.values())).segmentation.network
    return result.provenance.stamp(table).assign(
        geometry=segment_geometries(NetworkGeometry(network))
    )


def refuse_without_lines(lines: Geometries) -> None:
    if shapely.is_missing(lines).all():
        message = say("There are no lines, because the network has no coordinates.")
        raise InputError(Problem(message, say("Add x and y, or lon and lat.")))


def segment_layer_bytes(lines: pd.DataFrame, file_format: str) -> bytes:
    refuse_without_lines(lines["geometry"].to_numpy())
    styles = [_status_style(tr("Worst rating"), "status", '"at_least" = 1')]
    styles += [
        _status_style(str(label), f"{name}_status", f"\"{name}_coverage\" <> '{COMPLETE}'")
        for name, label in INDICATOR_LABELS.items()
        if f"{name}_status" in lines
    ]
    return line_layer_bytes(lines, file_format, "segments", styles)


def contour_layer_bytes(contours: Contours, file_format: str) -> bytes:
    rules = [
        LineRule(f'abs("level" / {level!r} - 1) < 1e-9 AND "coverage" {test} \'{COMPLETE}\'', *look)
        for level, colour in level_colours(contours).items()
        for test, look in (
            ("=", (level_label(level), colour, 0.5, False)),
            ("<>", (level_label(level, at_least=True), colour, 0.5, True)),
        )
        if test == "=" or (contours.lines["coverage"] != COMPLETE).any()
    ]
    unknown = (str(STATUS_LABELS[NO_DATA]), style.STATUS_COLOURS[NO_DATA], 0.8, True)
    rules.append(LineRule('"level" IS NULL', *unknown))  # not for people
    lines = contours.provenance.stamp(contours.lines)
    lines = lines.assign(edition=contours.provenance.settings.edition)
    styles = [LineStyle(tr("Individual risk"), rules)]
    return line_layer_bytes(lines, file_format, "contours", styles)


def level_colours(contours: Contours) -> dict[float, str]:
    levels = sorted(contours.lines["level"].dropna().unique().tolist())
    last = len(_LEVEL_COLOURS) - 1
    return {level: _LEVEL_COLOURS[min(at, last)] for at, level in enumerate(levels)}


def level_label(level: float, *, at_least: bool = False) -> str:
    if at_least:
        return tr("At least {level} a year", level=rounded(level, 3))
    return tr("{level} a year", level=rounded(level, 3))


def _status_style(name: str, column: str, lacking: str) -> LineStyle:
    rules = []
    for status, width in _WIDTHS_MM.items():
        where, look = f"\"{column}\" = '{status}'", (style.STATUS_COLOURS[status], width)
        if status in RATINGS[1:]:
            at_least = str(status_label(status, at_least=True))
            rules.append(LineRule(f"{where} AND {lacking}", at_least, *look, dashed=True))
            where += f" AND NOT ({lacking})"  # not for people
        rules.append(LineRule(where, str(STATUS_LABELS[status]), *look, dashed=status == NO_DATA))
    return LineStyle(name, rules)


def segment_geometries(geometry: NetworkGeometry) -> Geometries:
    """Each segment's lines, or None for a segment without coordinates.

    Unlike a map's, they pass through the middle of every sub-element.
    """
    lines: Geometries = np.full(len(geometry.segments), None)
    if not geometry:
        return lines
    segments, pieces = geometry.pieces()
    pieces = shapely.transform(pieces, lambda points: points.round(2))
    shapely.multilinestrings(pieces, indices=segments, out=lines)
    return lines
