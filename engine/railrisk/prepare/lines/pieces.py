"""From the line layer's features to pieces that can be joined."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from railrisk.core import coordinates
from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, info, warning
from railrisk.core.text import joined, plural, say
from railrisk.prepare.inputs import Box
from railrisk.prepare.lines.cutting import LEAST_LENGTH_M
from railrisk.prepare.lines.parts import measured_parts
from railrisk.prepare.lines.tracks import Piece, vertex_measures
from railrisk.prepare.raw.located import Located, listing
from railrisk.tables import fold

# Not "disabled": the transit map marks so the lines that its timetable does not use.
_OUT_OF_SERVICE = (
    *("abandoned", "disused", "razed", "dismantled", "proposed", "construction"),
    *("stillgelegt", "ausserbetrieb", "horsservice", "fuoriservizio"),
)
# A chainage this many times the drawn length is in metres.
_METRES_FROM = 30.0
_MISFIT_SHARE, _MISFIT_M = 0.1, 50.0
# A shorter straight line stays near its track. SBB's real tracks have a point about every 10 m.
_STAND_IN_FROM_M, _SURVEYED_STEP_M = 200.0, 30.0
# A track that is 1 % longer than its chord strays from it by 6 % of its length.
_STRAIGHT_SHARE, _STRAIGHT_M = 0.01, 10.0
# Several times the Swiss network. More comes from wrong coordinates, and would fill the memory.
MOST_KM = 50_000


def pieces_of(table: Located, messages: list[Message], box: Box | None = None) -> list[Piece]:
    linear = np.isin(shapely.get_type_id(table.geometries), (1, 5))
    lengths = np.where(linear, shapely.length(table.geometries), 0.0)
    usable = lengths >= LEAST_LENGTH_M
    closed = usable & np.array([fold(word) in _OUT_OF_SERVICE for word in table.texts("status")])
    shapes = shapely.to_wkb(shapely.normalize(table.geometries))
    about = table.frame.drop(columns=["name", "status"], errors="ignore").assign(shape=shapes)
    repeated = usable & ~closed & about.assign(closed=closed).duplicated().to_numpy()
    for rows, tell, code, reason in (
        (
            ~usable & ~shapely.is_missing(table.geometries),
            info,
            "no_line",
            say("Features that are not lines of 1 m or more are left out."),
        ),
        (closed, assumption, "out_of_service", say("Lines that are out of service are left out.")),
        (repeated, info, "copied_lines", say("Features that are copies of others are left out.")),
    ):
        if rows.any():
            which = plural(
                "This concerns feature {numbers}.",
                "This concerns {count:,} features: {numbers}.",
                rows.sum(),
                numbers=listing(table.rows[rows]),
            )
            messages.append(tell(code, joined([reason, which])).about(table.name))
    kept = usable & ~closed & ~repeated
    if lengths[kept].sum() > MOST_KM * 1000:
        message = say(
            "The lines are {km:,.0f} km long, beyond {most:,} km.",
            km=lengths[kept].sum() / 1000,
            most=MOST_KM,
        )
        raise InputError(
            Problem(message, say("Check the coordinates, or split the file."), table.name)
        )
    if (abroad := kept & ~coordinates.looks_like_lv95(*table.xy.T)).any():
        message = say(
            "Not in or near Switzerland: feature {numbers}.", numbers=listing(table.rows[abroad])
        )
        raise InputError(
            Problem(message, say("Check the coordinates and their system."), table.name)
        )
    has_km = ~np.isnan(table.numbers("km_from"))
    parts = {
        row: measured_parts(table.geometries[row], has_km[row])
        for row in np.flatnonzero(kept).tolist()
    }
    spans = np.full(len(kept), np.nan)
    for row, measured in parts.items():
        spans[row] = max(max(metres) for _, *metres in measured)
    km_from, km_to = _kilometres(table, spans, in_box(table, box), messages)
    pieces = []
    for row, measured in parts.items():
        line = table.texts("line")[row]
        minor = not line and table.texts("track_type")[row] == "yard"
        for xy, *metres in measured:
            first, last = km_from[row] + np.array(metres) / spans[row] * (km_to[row] - km_from[row])
            if vertex_measures(xy)[-1] >= LEAST_LENGTH_M:
                if first > last:
                    xy, first, last = xy[::-1], last, first
                pieces.append(Piece(xy, row, line, first, last, minor))
    if not pieces:
        remedy = say("Give a layer of lines, or a table with a GeoJSON or WKT column.")
        raise InputError(Problem(say("The file holds no line geometry."), remedy, table.name))
    return pieces


def in_box(table: Located, box: Box | None) -> Bools:
    """The features whose faults are worth a warning."""
    if box is None:
        return np.ones(len(table.rows), dtype=bool)
    return np.asarray(shapely.intersects(table.geometries, shapely.box(*box)))


def in_kilometres(table: Located, messages: list[Message]) -> Located:
    """The lines with km_from and km_to in kilometres, where the file has them in metres."""
    first, last = table.numbers("km_from"), table.numbers("km_to")
    lengths = shapely.length(table.geometries)
    ratios = pd.Series(np.abs(last - first) * 1000 / np.where(lengths > 0, lengths, np.nan))
    if not (ratios.notna().any() and ratios.median() > _METRES_FROM):
        return table
    text = say("The kilometre columns hold metres, and are read so.")
    messages.append(info("km_in_metres", text).about(table.name))
    if not (first < last).any():
        first, last = last, first
        text = say(
            "Every start lies above its end, as in SBB's export with swapped labels. "
            "The lines are taken to be drawn by rising km."
        )
        messages.append(assumption("km_swapped", text).about(table.name))
    return replace(table, frame=table.frame.assign(km_from=first / 1000, km_to=last / 1000))


def is_stand_in(table: Located) -> Bools:
    """The features that are a straight line between their ends in place of the track.

    Two points may also draw a track that is straight. So they count only where their kilometres
    show a longer way, or where a layer with kilometres draws most of its tracks point by point.
    """
    lengths, points = (
        shapely.length(table.geometries),
        shapely.get_num_coordinates(table.geometries),
    )
    by_km = np.abs(table.numbers("km_to") - table.numbers("km_from")) * 1000
    surveyed = (points > 2) & (lengths < _SURVEYED_STEP_M * points)
    detailed_layer = lengths[surveyed].sum() > np.nansum(lengths) / 2
    bends = by_km - lengths > _STRAIGHT_SHARE * lengths + _STRAIGHT_M
    return np.asarray(
        (points == 2) & (lengths > _STAND_IN_FROM_M) & (bends | detailed_layer) & (by_km > 0)
    )


def _kilometres(
    table: Located, lengths: Floats, of_concern: Bools, messages: list[Message]
) -> tuple[Floats, Floats]:
    """Each feature's kilometres at its first and at its last vertex."""
    first, last = table.numbers("km_from"), table.numbers("km_to")
    last = np.where(np.isnan(last), first + lengths / 1000, last)
    misfit = np.abs(np.abs(last - first) * 1000 - lengths) > _MISFIT_SHARE * lengths + _MISFIT_M
    misfit &= of_concern
    if misfit.any():
        text = plural(
            "The drawn length does not fit the kilometres of {count} feature: {rows}.",
            "The drawn length does not fit the kilometres of {count:,} features: {rows}.",
            misfit.sum(),
            rows=listing(table.labels[misfit]),
        )
        cause = say("Is a part of the line missing, or a kilometre wrong?")
        messages.append(warning("km_misfit", joined([text, cause])).about(table.name))
    straight = is_stand_in(table) & of_concern & ~np.isnan(lengths)
    if straight.any():
        text = say(
            "{km:,.1f} km are straight lines between their ends and not the track, so "
            "people are counted around the wrong places there.",
            km=lengths[straight].sum() / 1000,
        )
        messages.append(warning("straight_lines", text).about(table.name))
    return first, last
