"""The reference system of a GIS file: as declared, or as its coordinates show."""

import re

import numpy as np

from railrisk.core import coordinates
from railrisk.core.arrays import Floats
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import joined, say
from railrisk.files.inputs import InputFile
from railrisk.tables.schemas.common import degrees_swapped

_NAMES = {coordinates.LV95: "LV95", coordinates.LV03: "LV03", coordinates.WGS84: "WGS84"}
_REMEDY = say("Assign the right reference system in a GIS, and export it in LV95 (EPSG:2056).")


def reference_system(
    file: InputFile, declared: str | None, x: Floats, y: Floats
) -> tuple[str, list[Message]]:
    """The system to transform from, and a message where it is not the declared one."""
    known = np.isfinite(x) & np.isfinite(y)
    if not known.any():
        return coordinates.LV95, []
    east, north = np.median(x[known], keepdims=True), np.median(y[known], keepdims=True)
    in_degrees = abs(east[0]) <= 360 and abs(north[0]) <= 90
    swiss = (
        coordinates.LV95
        if coordinates.looks_like_lv95(east, north)[0]
        else coordinates.LV03
        if coordinates.looks_like_lv03(east, north)[0]
        else None
    )
    crs, geographic = _understood(file, declared)
    if (crs is None or geographic) and degrees_swapped(east, north)[0]:
        raise file.error(
            say("Longitude and latitude are swapped."), say("Put the longitude first.")
        )
    if crs is None and in_degrees and file.suffix not in (".asc", ".tif", ".tiff", ".shp"):
        return coordinates.WGS84, []
    if crs is None or (geographic and not in_degrees) or (crs in _NAMES and swiss and swiss != crs):
        near = 4 < east[0] < 12 and 44 < north[0] < 49
        guess = swiss or (coordinates.WGS84 if near else None)
        said = (
            say("The file names no reference system.")
            if crs is None
            else say("The file names a wrong reference system.")
        )
        if guess is None:
            raise file.error(joined([said, say("Its coordinates are not Swiss ones.")]), _REMEDY)
        text = joined(
            [said, say("By its coordinates it is read as {system}.", system=_NAMES[guess])]
        )
        return guess, [
            assumption("crs_missing", text) if crs is None else warning("crs_wrong", text)
        ]
    if crs in (coordinates.LV95, coordinates.LV03) and in_degrees:
        raise file.error(
            say("The file claims {system}, but holds degrees.", system=_NAMES[crs]), _REMEDY
        )
    return crs, []


def only_system(file: InputFile, systems: set[str]) -> str | None:
    """The one that the cells of a column name, if any."""
    if len(systems) > 1:
        names = ", ".join(sorted(systems))
        raise file.error(say("The file mixes reference systems: {names}.", names=names), _REMEDY)
    return next(iter(systems), None)


def _understood(file: InputFile, declared: str | None) -> tuple[str | None, bool]:
    """The system, and whether it is in degrees."""
    if not declared or "undefined" in declared[:60].lower():
        return None, False
    if declared in _NAMES:
        return declared, declared == coordinates.WGS84
    if re.search(r"grids\s*=|PARAMETERFILE|\+init|\+file|\+proj=pipeline", declared, re.IGNORECASE):
        raise file.error(say("The reference system refers to other files."), _REMEDY)
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        crs = CRS.from_user_input(declared).to_2d()
        if not (crs.is_projected or crs.is_geographic):
            return None, False
        Transformer.from_crs(crs, coordinates.LV95)
    except ProjError as error:
        raise file.error(say("The reference system is unknown."), _REMEDY) from error
    code = crs.to_epsg()
    return (f"EPSG:{code}" if code else crs.to_wkt()), crs.is_geographic
