"""From the layer of lines to the numbered and cut railway that the other steps work on."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from railrisk.core.arrays import Bools
from railrisk.core.cache import BoundedCache
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, info
from railrisk.core.text import say
from railrisk.parameters.settings import Settings
from railrisk.prepare.area import Area
from railrisk.prepare.lines.cutting import cut
from railrisk.prepare.lines.federal import is_federal, still_lacking
from railrisk.prepare.lines.job import Job
from railrisk.prepare.lines.numbering import numbered
from railrisk.prepare.lines.orienting import oriented
from railrisk.prepare.lines.pieces import in_box, pieces_of
from railrisk.prepare.lines.railway import Railway
from railrisk.prepare.lines.segments import lay_out
from railrisk.prepare.lines.tracks import Piece, join_pieces, ranked
from railrisk.prepare.ordinance import annex
from railrisk.prepare.ordinance.marking import ordinance_columns
from railrisk.prepare.ordinance.missing import not_built
from railrisk.prepare.raw.located import Located
from railrisk.tables.schemas.network_place import UNDER_ORDINANCE
from railrisk.tables.table import frame_digest

_railways: BoundedCache[tuple[Railway, list[Message]]] = BoundedCache(size=1)


def start_job(
    tables: Mapping[str, Located], area: Area, settings: Settings, messages: list[Message]
) -> Job:
    """Builds the railway and starts the job for an area.

    All the lines are numbered, cut and divided into segments. Only then does the area choose.
    """
    lines, points = tables["lines"], tables.get("operating_points")
    railway = _railway(lines, points, area, settings, messages)
    spans, yards = annex.spans(points), annex.yards(points)
    listing = ordinance_columns(railway, spans, yards, area.abroad(railway.xy))
    listed = (listing[UNDER_ORDINANCE] == "yes").to_numpy()
    wanted = _in_area(railway, area, lines.name)
    if area.wanted.ordinance_only:
        if not (wanted & listed).any():
            raise InputError(_none_listed(listing[UNDER_ORDINANCE][wanted].hasnans, lines.name))
        wanted &= listed
        messages += not_built(railway, spans, yards, area.reach)
    layout = lay_out(railway, listed, wanted, settings)
    inside = np.isin(np.arange(len(railway)), layout.index)
    job = Job(replace(railway, inside=inside), layout, listing, settings, messages)
    for kind in ("stations", "operating_points"):
        if kind in tables:
            job.places.add(tables[kind])
    if points is not None:
        _tell_interpolated(job, points)
    _tell_merged_and_counted(job)
    return job


def _railway(
    lines: Located, points: Located | None, area: Area, settings: Settings, messages: list[Message]
) -> Railway:
    """The lines, joined into tracks and cut into sub-elements.

    The result is cached, since it is the same for every area. Listed lines stand for those beside
    them.
    """
    pieces = pieces_of(lines, messages, area.box)
    pieces = oriented(pieces, lines, in_box(lines, area.box), points, messages)
    federal = is_federal(lines)

    def build() -> tuple[Railway, list[Message]]:
        told: list[Message] = []
        tracks = join_pieces([piece for piece in pieces if not federal[piece.row]])
        if points is not None:
            tracks = numbered(tracks, points, settings.number("snap_distance_m.station"))
        tracks += join_pieces(still_lacking([p for p in pieces if federal[p.row]], tracks, told))
        return cut(ranked(tracks, annex.listed_lines()), settings), told

    railway, told = _railways.get((_digest(pieces, federal, points), settings), build)
    messages += told
    return railway


def _digest(pieces: list[Piece], federal: Bools, points: Located | None) -> bytes:
    digest = hashlib.sha256(federal.tobytes())
    for piece in pieces:
        about = len(piece.xy), piece.row, piece.line, piece.km_from, piece.km_to, piece.minor
        digest.update(repr(about).encode() + piece.xy.tobytes())
    if points is not None:
        digest.update(frame_digest(points.frame).encode() + points.xy.tobytes())
    return digest.digest()


def _in_area(railway: Railway, area: Area, file: str) -> Bools:
    """The sub-elements of which a track passes the area."""
    wanted = area.holds(railway.xy)
    wanted[railway.element_of_sample[area.holds(railway.samples.xy)]] = True
    if not wanted.any():
        (west, south), (east, north) = railway.xy.min(axis=0), railway.xy.max(axis=0)
        remedy = say(
            "The lines lie within {box}.", box=f"{west:.0f},{south:.0f},{east:.0f},{north:.0f}"
        )
        message = say("No line lies in the chosen rectangle.")
        if area.region:
            message = say("No line lies in {region}.", region=area.region.name)
        raise InputError(Problem(message, remedy, file, code="no_line_in_area"))
    return wanted


def _none_listed(some_unknown: bool, file: str) -> Problem:
    message = say("No line of the area is under the Major Accidents Ordinance.")
    remedy = say("Its lines can still be assessed: take all of them.")
    if some_unknown:
        message = say("No line of the area is known to be under the Major Accidents Ordinance.")
        remedy = say(
            "Take all the lines, or give operating points, which show the numbers of the lines "
            "and the ends of the listed sections."
        )
    return Problem(message, remedy, file, code="no_line_under_ordinance")


def _tell_interpolated(job: Job, points: Located) -> None:
    marks = job.railway.own_marks
    if extent := job.extent(marks["interpolated"]):
        text = say(
            "On {extent}, line and km are interpolated between operating points, along "
            "the shortest way that fits their kilometres.",
            extent=extent,
        )
        job.inform("km_interpolated", text, points.name)
    elif job.extent(~marks["km_given"]):
        text = say("No line gets its number or kilometres from this file.")
        job.assume("no_line_numbered", text, points.name)


def _tell_merged_and_counted(job: Job) -> None:
    settings, messages = job.settings, job.messages
    marks = job.railway.own_marks
    if extent := job.extent(job.railway.merged):
        messages.append(
            info(
                "parallel_merged",
                say(
                    "On {extent}, parallel tracks less than {metres:g} m apart count as one line.",
                    extent=extent,
                    metres=settings.number("parallel_distance_m"),
                ),
            )
        )
    if extent := job.extent(~marks["numbered"]):
        messages.append(
            assumption(
                "no_line_number",
                say(
                    "No line number is known for {extent}. These lines are called U1, U2 and so "
                    "on, and their km are distances along the drawing, not official kilometres.",
                    extent=extent,
                ),
            )
        )
    if extent := job.extent(marks["numbered"] & ~marks["km_given"]):
        messages.append(
            assumption(
                "no_kilometres",
                say(
                    "No kilometres are known for {extent}; they are counted along the drawing.",
                    extent=extent,
                ),
            )
        )
