"""The files and the area that a preparation takes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core import coordinates
from railrisk.core.arrays import Bools, Floats
from railrisk.core.coordinates import AREA, LINE, POINT
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import Text, say
from railrisk.tables import Schema
from railrisk.tables.schemas import prepare as schemas

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Wanted:
    """The part of the lines that is asked for. `region` names a canton or a municipality."""

    box: Box | None = None
    region: str | None = None
    ordinance_only: bool = False


@dataclass(frozen=True)
class Kind:
    """A kind of input file. Its key in `KINDS` names its argument, option and downloaded file.

    `dimensions` are those of the geometry that may place its rows. People, boundaries and the map
    have none, since each has a reader of its own.
    """

    label: Text
    help: Text
    schema: Schema | None = None
    dimensions: tuple[int, ...] = ()
    # The dashboard offers it first.
    usual: bool = False
    # A file that names no place holds for the whole network.
    may_hold_everywhere: bool = False
    # What the file lacks is taken not to exist.
    rests_on_completeness: bool = False


KINDS = {
    "lines": Kind(
        say("Railway lines"),
        say(
            "Line geometry, with line numbers and km if it has them. Other network "
            "columns are kept."
        ),
        schemas.LINES,
        (LINE,),
        usual=True,
        rests_on_completeness=True,
    ),
    "residents": Kind(
        say("Residents"),
        say("STATPOP hectares, buildings, areas or a raster."),
        schemas.RESIDENTS,
        usual=True,
    ),
    "jobs": Kind(
        say("Jobs"),
        say("STATENT hectares, buildings, areas or a raster; full-time equivalents."),
        schemas.JOBS,
        usual=True,
    ),
    "stations": Kind(
        say("Stations"),
        say("Daily passengers with positions, as in SBB's passagierfrequenz."),
        schemas.STATIONS,
        (POINT, AREA),
        usual=True,
    ),
    "platforms": Kind(
        say("Platforms"),
        say("Polygons, edges, or SBB's points along the edges. Needs stations."),
        schemas.PLATFORMS,
        (LINE, AREA),
    ),
    "operating_points": Kind(
        say("Operating points"),
        say("Line, km and position, as in SBB's linie-mit-betriebspunkten. Numbers bare lines."),
        schemas.OPERATING_POINTS,
        (POINT,),
    ),
    "trains": Kind(
        say("Trains"),
        say("Trains by section, as in SBB's zugzahlen."),
        schemas.TRAINS,
        (LINE,),
        usual=True,
        may_hold_everywhere=True,
    ),
    "goods": Kind(
        say("Dangerous goods"),
        say("Net tonnes by UN number, section and year."),
        schemas.GOODS,
        (LINE,),
        usual=True,
        may_hold_everywhere=True,
    ),
    "tunnels": Kind(
        say("Tunnels"),
        say("As km ranges, lines such as swissTLM3D's, or middle points."),
        schemas.TUNNELS,
        (POINT, LINE),
    ),
    "switches": Kind(
        say("Switches"),
        say("Points, by position or by line and km."),
        schemas.SWITCHES,
        (POINT,),
        rests_on_completeness=True,
    ),
    "detectors": Kind(
        say("Hot-box detectors"),
        say("Points, by position or by line and km."),
        schemas.DETECTORS,
        (POINT,),
        rests_on_completeness=True,
    ),
    "speeds": Kind(
        say("Permitted speeds"),
        say("For freight trains, by km range or from a point on."),
        schemas.SPEEDS,
        (POINT, LINE),
        rests_on_completeness=True,
    ),
    "osm": Kind(
        say("OpenStreetMap"),
        say(
            "An extract (.osm.pbf) or an answer of Overpass. It gives the switches, speeds, "
            "tunnels, platforms and lines that no other file gives."
        ),
    ),
    "attributes": Kind(
        say("Other columns"),
        say(
            "Any network column by section, such as access or soil. It takes precedence over the "
            "other files."
        ),
        schemas.ATTRIBUTES,
        (LINE,),
        may_hold_everywhere=True,
    ),
    "federal_lines": Kind(
        say("Federal rail network"),
        say("Its whole GeoPackage. Adds the lines and operating points that the others lack."),
        schemas.LINES,
        (LINE,),
    ),
    "boundaries": Kind(
        say("Boundaries"),
        say("Municipalities, as in swissBOUNDARIES3D. Gives each place its canton too."),
        schemas.BOUNDARIES,
    ),
}
INPUTS = {kind: about.schema for kind, about in KINDS.items() if about.schema is not None}


def checked_box(bbox: str | Sequence[float]) -> Box:
    """West, south, east and north in LV95, from two opposite corners.

    >>> checked_box("2657100,1250900, 2653600,1247400")
    (2653600.0, 1247400.0, 2657100.0, 1250900.0)
    """
    try:
        parts = bbox.replace("'", "").replace("’", "").split(",") if isinstance(bbox, str) else bbox
        x, y = np.array([float(part) for part in parts]).reshape(2, 2).T
    except (TypeError, ValueError):
        x = y = np.zeros(2)
    if not (coordinates.looks_like_lv95(x, y).all() and x[0] != x[1] and y[0] != y[1]):
        raise InputError(
            Problem(
                say("The area '{bbox}' is not a rectangle in LV95.", bbox=bbox),
                say("Give two corners as E1,N1,E2,N2, such as 2653600,1247400,2657100,1250900."),
            )
        )
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def extent_in_km(length_m: Floats, chosen: Bools, places: pd.DataFrame) -> Text | None:
    """How much of the area's lines is chosen, if anything is. `places` has each line and km."""
    if not chosen.any():
        return None
    part, whole = (max(metres.sum() / 1000, 0.1) for metres in (length_m[chosen], length_m))
    if chosen.all():
        return say("{part:,.1f} of {whole:,.1f} km", part=part, whole=whole)
    line, km = places[["line", "km"]].iloc[int(chosen.argmax())]
    return say(
        "{part:,.1f} of {whole:,.1f} km (such as line {line} at km {km:.1f})",
        part=part,
        whole=whole,
        line=line,
        km=km,
    )
