"""From the layer of lines to the numbered and cut railway that the other steps work on."""

from collections.abc import Mapping

from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, info
from railrisk.core.text import say
from railrisk.parameters.settings import Settings
from railrisk.prepare.area import Area
from railrisk.prepare.lines.cutting import cut
from railrisk.prepare.lines.job import Job
from railrisk.prepare.lines.numbering import number_lines
from railrisk.prepare.lines.orienting import oriented
from railrisk.prepare.lines.pieces import in_box, pieces_of
from railrisk.prepare.lines.tracks import join_pieces
from railrisk.prepare.raw.located import Located


def start_job(
    tables: Mapping[str, Located], area: Area, settings: Settings, messages: list[Message]
) -> Job:
    lines, box = tables["lines"], area.box
    pieces = pieces_of(lines, messages, box)
    pieces = oriented(pieces, lines, in_box(lines, box), tables.get("operating_points"), messages)
    job = Job(cut(join_pieces(pieces), box, settings), settings, messages)
    if not job.railway.inside.any():
        (west, south), (east, north) = job.railway.xy.min(axis=0), job.railway.xy.max(axis=0)
        remedy = say(
            "The lines lie within {box}.", box=f"{west:.0f},{south:.0f},{east:.0f},{north:.0f}"
        )
        message = say("No line lies in the area (bbox).")
        raise InputError(Problem(message, remedy, lines.name, code="no_line_in_area"))
    for kind in ("stations", "operating_points"):
        if kind in tables:
            job.places.add(tables[kind])
    if "operating_points" in tables:
        number_lines(job, tables)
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
    return job
