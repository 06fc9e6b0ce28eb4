"""SBB's exports of lines and of platform edges."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import assumption, info
from railrisk.core.text import plural, say
from railrisk.prepare.raw.features import Sorting, among
from railrisk.prepare.raw.located import listing
from railrisk.prepare.raw.opening import Opened
from railrisk.tables import read_numbers

# SBB numbers its projects from here on (data set `linie`).
_FIRST_PROJECT = 9000
_PERHAPS_BUILT = ("9210", "9250", "9599", "9660")
# Metre gauge, and other narrow gauges.
_NARROW = ("M", "S")
# Of `linie-mit-polygon` and `linie`, by field names and by labels.
_OWN_HEADERS = ("km_agm_von", "bp_anfang", "bpk_anfang", "START OPK")  # not for people
_ALONG_EDGE = ("punkt_stationierung", "dist_ab_hk_anfang")
_NO_PLATFORM = ("Hilfskante",)  # not for people
_UIC_OF_DIDOK = 8_500_000
_EDGE_TOLERANCE_M = 0.5


def has_its_lines(layer: Sorting) -> bool:
    """Whether the layer is SBB's file of lines. A user's own lines may have any number."""
    return bool(layer.header(*_OWN_HEADERS))


def lines_in_service(layer: Sorting) -> Opened:
    """SBB's lines without its projects.

    Those would be rated as open track, and draw trains off real lines.
    """
    numbers = layer.texts("linienr", "linie", "line")
    planned = pd.to_numeric(numbers, errors="coerce").to_numpy(np.float64) >= _FIRST_PROJECT
    reason = say("SBB's lines from number 9000 on are projects, and are left out.")
    layer.leave_out(planned, "planned_lines", reason, numbers)
    if doubtful := sorted(set(numbers) & set(_PERHAPS_BUILT)):
        text = say(
            "Of the projects, these may be under construction or in use: {lines}. To assess one, "
            "give it another number.",
            lines=listing(doubtful),
        )
        layer.messages.append(assumption("planned_lines", text))
    layer.note_narrow_gauge(among(layer.texts("spurweite"), _NARROW))
    return layer.done()


def has_its_edge_points(layer: Sorting) -> bool:
    return all(layer.header(*names) for names in (["haltekante_fid"], _ALONG_EDGE, ["e"], ["n"]))


def platform_edges(layer: Sorting) -> Opened:
    """Joins the points of each edge into a line. Each edge has the row of its first point."""
    raw = layer.opened.raw
    along, x, y = (
        read_numbers(raw, str(layer.header(*names))) for names in (_ALONG_EDGE, ["e"], ["n"])
    )
    edges = layer.texts("haltekante_fid")
    usable = (edges != "").to_numpy() & (x > 0) & (y > 0)
    usable &= ~among(layer.texts("perrontyp"), _NO_PLATFORM)
    edge = pd.factorize(edges)[0]
    usable &= np.bincount(edge, usable)[edge] > 1
    if not usable.any():
        message = say("No platform edge has two points with a position.")
        raise InputError(Problem(message, say("Is it the right file?"), layer.opened.name))
    order = np.flatnonzero(usable)[np.lexsort((np.nan_to_num(along[usable]), edge[usable]))]
    _, first, number = np.unique(edge[order], return_index=True, return_inverse=True)
    lines = shapely.linestrings(np.column_stack([x, y])[order], indices=number)
    didok = pd.to_numeric(layer.texts("didok").iloc[order[first]], errors="coerce")
    about = {
        "name": layer.texts("bezeichnung_offiziell"),
        "code": layer.texts("bps_abk"),
        "kind": layer.texts("perrontyp"),
    }
    frame = pd.DataFrame({name: cells.iloc[order[first]] for name, cells in about.items()})
    frame = frame.mask(frame == "").assign(uic=didok + _UIC_OF_DIDOK)
    text = plural(
        "{points:,} of {all:,} points are joined into {count} platform edge.",
        "{points:,} of {all:,} points are joined into {count:,} platform edges.",
        len(frame),
        points=len(order),
        all=len(usable),
    )
    shapes = np.asarray(shapely.simplify(lines, _EDGE_TOLERANCE_M, preserve_topology=False))
    return Opened(replace(raw, frame=frame), shapes).telling(info("platform_points", text))
