"""Residents or jobs from a raster."""

import re
from typing import Any

import numpy as np
import shapely

from railrisk.core import coordinates
from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import say, some_of
from railrisk.files.inputs import FileSource
from railrisk.files.rasters import Raster, open_rasters
from railrisk.parameters.settings import Settings
from railrisk.prepare.people.grids import coarse_cell_notices
from railrisk.prepare.people.reach import OUTLINE_STEP_M
from railrisk.prepare.people.rings import Patches
from railrisk.tables import Source
from railrisk.tables.schemas.network import RING_RADII_M

_HECTARE_M2, _KM2_M2 = 1e4, 1e6
# WorldPop marks densities with _pd_, people per pixel with _ppp_, and per hectare with _pph_.
_UNITS = (
    (r"(/|per|pro|par)[ _]?(ha(?![a-z])|he[ck]tar)|(?<![a-z])(pph|ha-1)(?![a-z])", _HECTARE_M2),
    (r"(/|per|pro|par)[ _]?(cell|pixel|zelle)|(?<![a-z])ppp(?![a-z])|^counts?$", 0.0),
    (r"(?<![a-z])pd(?![a-z])|densit|dichte|km\^?-?2|km²|(sq|square)[ ._]*(km|kilomet)", _KM2_M2),
)
# Far more than the jobs of any office tower. A smaller cell may hold a whole building's.
_MOST_PER_HECTARE = 20_000
_USUAL_FILLS = (9999, 32767, 65535, 99999, 999999)
_SHOWN_FILLS = 3
_MARGIN_M = 2 * RING_RADII_M[-1]
_CELLS_AT_ONCE = 1_000_000
_MOST_CELLS = 20_000_000


def read_raster_people(
    source: FileSource, group: str, around: Floats, settings: Settings, messages: list[Message]
) -> tuple[Patches, Source]:
    """The cells near the points `around`."""
    with open_rasters([source]) as rasters:
        first, name = rasters[0], rasters[0].label
        _refuse_overlaps(rasters)
        messages += dict.fromkeys(message for raster in rasters for message in raster.messages)
        if first.bands > 1:
            text = say("Only the first of {bands} bands is read.", bands=first.bands)
            messages.append(assumption("first_band", text).about(name))
        per_m2 = _area_of_density(first, settings.word("population_raster_unit"))
        fills: list[float] = []
        cells = Patches.joined([_cells(raster, around, per_m2, fills) for raster in rasters])
        source_of_all = first.source
    if fills:
        text = say(
            "Some cells hold values that cannot be a number of people, such as {values}. They are "
            "taken as cells without data. Declare the value for no data.",
            values=some_of(say("{value:g}", value=fill) for fill in dict.fromkeys(fills)),
        )
        messages.append(warning("undeclared_fill", text).about(name))
    if not len(cells.people):
        remedy = say("Give a raster of the area around the lines.")
        raise InputError(Problem(say("The raster has no values near the lines."), remedy, name))
    width, height = np.median(cells.size, axis=0)
    about = {"width": width, "height": height, "total": cells.people.sum()}
    if per_m2 == _HECTARE_M2:
        text = say(
            "The values are read as people per hectare, in cells of {width:,.0f} × {height:,.0f} "
            "m, which makes {total:,.0f} in the area around the lines. If they are per cell, "
            "change the parameter for the values of a population raster.",
            **about,
        )
    elif per_m2:
        text = say(
            "The values are read as people per km², in cells of {width:,.0f} × {height:,.0f} m, "
            "which makes {total:,.0f} in the area around the lines. If they are per cell, change "
            "the parameter for the values of a population raster.",
            **about,
        )
    else:
        text = say(
            "The values are read as people per cell, in cells of {width:,.0f} × {height:,.0f} m, "
            "which makes {total:,.0f} in the area around the lines. If they are per km², change "
            "the parameter for the values of a population raster.",
            **about,
        )
    messages.append(assumption("raster_unit", text).about(name))
    messages += (notice.about(name) for notice in coarse_cell_notices(max(width, height)))
    return cells, source_of_all


def _area_of_density(raster: Raster, unit: str) -> float:
    """The square metres that a value speaks of, or 0 for its cell. A unit wins over a name."""
    if unit != "recognise":
        return _KM2_M2 if unit == "per_km2" else 0.0
    for told in (raster.unit, raster.description, raster.name):
        for pattern, area_m2 in _UNITS:
            if re.search(pattern, told, re.IGNORECASE):
                return area_m2
    return 0.0


def _refuse_overlaps(rasters: list[Raster]) -> None:
    """Refuses rasters that cover the same place.

    Tiles lie side by side. Rasters on top of each other are years or groups of people.
    """
    outlines = []
    for raster in rasters:
        columns = np.array([1, raster.width - 1, raster.width - 1, 1]).clip(0.5, raster.width - 0.4)
        rows = np.array([1, 1, raster.height - 1, raster.height - 1]).clip(0.5, raster.height - 0.4)
        outlines.append(shapely.Polygon(np.nan_to_num(_in_lv95(raster, columns, rows))))
    one, other = shapely.STRtree(outlines).query(outlines, predicate="intersects")
    if len(twice := one[one != other]):
        names = some_of(dict.fromkeys(rasters[at].name for at in twice.tolist()))
        message = say("Several rasters cover the same place: {names}.", names=names)
        raise InputError(Problem(message, say("Give the one that is meant."), rasters[0].label))


def _cells(raster: Raster, around: Floats, per_m2: float, fills: list[float]) -> Patches:
    """The raster's cells near the points.

    The values that it leaves out as impossible are added to `fills`.
    """
    low, high = around.min(axis=0) - _MARGIN_M, around.max(axis=0) + _MARGIN_M
    x, y = np.meshgrid(*(np.linspace(low[axis], high[axis], 20) for axis in (0, 1)))
    columns, rows = _mapped(
        ~raster.transform, *coordinates.transform(x, y, coordinates.LV95, raster.crs)
    )
    (left, right), (top, bottom) = _span(columns, raster.width), _span(rows, raster.height)
    parts: list[Patches] = []
    if left >= right:
        return Patches.joined(parts)
    step = max(1, _CELLS_AT_ONCE // (right - left))
    two = _in_lv95(raster, np.array([left, left + 1.0]), np.full(2, float(top)))
    below = _in_lv95(raster, np.array([float(left)]), np.array([top + 1.0]))
    cell_m2 = float(np.hypot(*(two[1] - two[0])) * np.hypot(*(below[0] - two[0])))
    sampled = np.arange(right - left) % max(1, OUTLINE_STEP_M // np.hypot(*(two[1] - two[0]))) == 0
    for first in range(top, bottom, step):
        values, suspects = raster.values((first, min(first + step, bottom)), (left, right))
        per_ha = values * _HECTARE_M2 / (per_m2 or max(cell_m2, _HECTARE_M2))
        impossible = (values < 0) | (per_ha > _MOST_PER_HECTARE) | _is_fill(values)
        fills += np.unique(np.append(suspects, values[impossible]))[:_SHOWN_FILLS].tolist()
        valid = np.isfinite(values) & ~impossible
        # Empty cells only show how far the data reach, for which the edge and some columns do.
        edge = np.pad(valid, ((0, 0), (1, 1)))
        row, column = np.nonzero(valid & ((values > 0) | sampled | ~edge[:, :-2] | ~edge[:, 2:]))
        middle, east, south = (
            _in_lv95(raster, left + column + 0.5 + dx, first + row + 0.5 + dy)
            for dx, dy in ((0, 0), (1, 0), (0, 1))
        )
        size = np.column_stack([np.hypot(*(side - middle).T) for side in (east, south)])
        people = values[row, column] * (size.prod(axis=1) / per_m2 if per_m2 else 1.0)
        parts.append(Patches(middle, size, people))
        if sum(len(part.people) for part in parts) > _MOST_CELLS:
            message = say("More than {most:,} cells near the lines have people.", most=_MOST_CELLS)
            remedy = say("Prepare a smaller area, or use a coarser raster.")
            raise InputError(Problem(message, remedy, raster.label))
    return Patches.joined(parts)


def _is_fill(values: Floats) -> Bools:
    """Whether each value is a mark for no data.

    A usual mark could be a true count, but not in two cells side by side.
    """
    marked = np.isin(values, _USUAL_FILLS)
    return np.isin(values, values[:, 1:][marked[:, 1:] & (values[:, 1:] == values[:, :-1])])


def _mapped(affine: Any, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f


def _span(indices: Floats, count: int) -> tuple[int, int]:
    known = indices[np.isfinite(indices)]
    if not len(known):
        return 0, 0
    return int(np.clip(known.min() - 1, 0, count)), int(np.clip(known.max() + 2, 0, count))


def _in_lv95(raster: Raster, columns: Floats, rows: Floats) -> Floats:
    x, y = _mapped(raster.transform, columns, rows)
    return np.column_stack(coordinates.transform(x, y, raster.crs, coordinates.LV95))
