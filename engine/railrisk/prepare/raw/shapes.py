"""Geometry that a table holds in its cells: GeoJSON, WKT, "lat, lon" or two columns."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from railrisk.core import coordinates
from railrisk.core.arrays import Floats
from railrisk.core.coordinates import LINE, POINT
from railrisk.core.errors import InputError
from railrisk.core.messages import Message, assumption, info
from railrisk.core.text import plural, say
from railrisk.files.geometry_cells import GEOMETRY_CELL, parse_geometries
from railrisk.files.layers import Geometries
from railrisk.tables import Findings, RawTable, fold, read_numbers

_TWO_COLUMNS = (
    ("x", "y"),
    ("ekoord", "nkoord"),
    ("xkoord", "ykoord"),
    ("koordinatee", "koordinaten"),
    ("gkode", "gkodn"),
    ("e", "n"),
    ("east", "north"),
    ("easting", "northing"),
    ("ost", "nord"),
    ("est", "nord"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("longitude", "latitude"),
)
_TWO_ENDS = (
    ("geoposvon", "geoposbis"),
    ("geopositionvon", "geopositionbis"),
    ("1koord", "2koord"),
    ("startposition", "endposition"),
)
_ONE_CELL = ("geoposition", "geopos", "geopoint2d", "geopoint", "position", "koordinaten")
_SHAPE_HEADERS = ("geoshape", "geometry", "geom", "wkt", "shape", "verbindung")
_HEADERS = {*_ONE_CELL, *_SHAPE_HEADERS, *(h for pair in _TWO_COLUMNS + _TWO_ENDS for h in pair)}
_TWO_NUMBERS = r"^[^\d-]*(?P<first>-?\d+(?:\.\d+)?)[^\d.-]+(?P<second>-?\d+(?:\.\d+)?)[^\d]*$"
POSITION_REMEDY = say("Give x and y in LV95, lon and lat, or a GIS layer.")


def is_position_header(header: str) -> bool:
    return fold(header) in _HEADERS


def geometries_of(
    raw: RawTable, own: Geometries | None, dimensions: Collection[int], messages: list[Message]
) -> Geometries:
    """For each row the first geometry of a wanted dimension, in LV95, or None."""
    found: Geometries = np.full(len(raw.frame), None)
    for read in _readers(raw, own, dimensions):
        missing = shapely.is_missing(found)
        if not missing.any():
            break
        findings = Findings(raw.source.name, raw.frame.index.to_numpy()[missing])
        shapes = read(missing, findings)
        if findings.problems:
            raise InputError(findings.problems)
        messages += findings.messages
        wanted = np.isin(shapely.get_dimensions(shapes), list(dimensions))
        found[missing] = np.where(wanted & ~shapely.is_empty(shapes), shapes, np.array(None))
    return found


def shape_columns(raw: RawTable) -> list[str]:
    """The columns that hold geometries.

    They are told by their content, since one of SBB's exports has lost its headers.
    """
    return [
        str(header)
        for header, cells in raw.frame.items()
        if not pd.api.types.is_numeric_dtype(cells)
        and any(GEOMETRY_CELL.match(str(cell)) for cell in cells.array[:200].to_numpy())
    ]


def _readers(
    raw: RawTable, own: Geometries | None, dimensions: Collection[int]
) -> Iterator[Callable[[Any, Findings], Geometries]]:
    """The functions that can read the chosen rows' geometries, in order of preference."""
    frame, headers = (
        raw.frame,
        {fold(header): str(header) for header in reversed(raw.frame.columns)},
    )

    def present(pairs: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
        return [(headers[a], headers[b]) for a, b in pairs if a in headers and b in headers]

    def shapes(header: str) -> Callable[[Any, Findings], Geometries]:
        return lambda rows, findings: _parsed_shapes(frame[header][rows], findings)

    def ends(first: str, last: str) -> Callable[[Any, Findings], Geometries]:
        return lambda rows, findings: _lines(
            _pair_cells(frame[first][rows], findings), _pair_cells(frame[last][rows], findings)
        )

    def columns(east: str, north: str) -> Callable[[Any, Findings], Geometries]:
        def read(rows: Any, findings: Findings) -> Geometries:
            xy = np.column_stack([read_numbers(raw, east), read_numbers(raw, north)])[rows]
            return _points(_to_lv95(xy, f"{east} and {north}", findings, tell_swapped=True))

        return read

    def cell(header: str) -> Callable[[Any, Findings], Geometries]:
        return lambda rows, findings: _points(_pair_cells(frame[header][rows], findings))

    if own is not None:
        yield lambda rows, findings: own[rows]
    yield from map(shapes, shape_columns(raw))
    if LINE in dimensions:
        yield from (ends(*pair) for pair in present(_TWO_ENDS))
    if POINT in dimensions:
        yield from (columns(*pair) for pair in present(_TWO_COLUMNS))
        yield from (cell(headers[name]) for name in _ONE_CELL if name in headers)


def _points(xy: Floats) -> Geometries:
    return np.where(
        np.isnan(xy[:, 0]), np.array(None), np.asarray(shapely.points(np.nan_to_num(xy)))
    )


def _lines(first: Floats, last: Floats) -> Geometries:
    lines = np.asarray(shapely.linestrings(np.nan_to_num(np.stack([first, last], axis=1))))
    return np.where(np.isnan(first[:, 0] + last[:, 0]), np.array(None), lines)


def _pair_cells(cells: "pd.Series[Any]", findings: Findings) -> Floats:
    """The LV95 points of cells that hold two coordinates.

    SBB writes both "lat, lon" and "lon, lat"; in Switzerland the two cannot be confused.
    """
    texts = cells.astype("str").str.strip().replace("", None)
    pairs = pc.extract_regex(pa.array(texts, pa.large_string()), _TWO_NUMBERS)
    xy = np.column_stack([np.asarray(numbers.cast(pa.float64())) for numbers in pairs.flatten()])
    findings.refuse_rows(
        texts.notna().to_numpy() & np.isnan(xy[:, 0]),
        str(cells.name),
        lambda row: say("'{cell}' is not a position.", cell=texts.iloc[row][:40]),
        say("Write two numbers, such as 47.39, 8.17."),
    )
    return _to_lv95(xy, str(cells.name), findings)


def _parsed_shapes(cells: "pd.Series[Any]", findings: Findings) -> Geometries:
    texts = cells.astype("str").str.strip().replace("", None)
    given = texts.notna().to_numpy()
    # The three systems that count here are told by their coordinates.
    shapes, _ = parse_geometries(findings.file, texts.to_numpy(dtype=object))
    column = " ".join(str(cells.name).split())
    findings.refuse_rows(
        given & shapely.is_missing(shapes),
        column,
        say("The cell holds no valid GeoJSON or WKT."),
        say(
            "Correct or delete it. Excel cuts long cells short, so use the file as it was exported."
        ),
    )
    shapes = shapely.force_2d(shapes)
    xy, owners = shapely.get_coordinates(shapes, return_index=True)
    of_vertices = Findings(findings.file, findings.rows[owners])
    xy = _to_lv95(xy, column, of_vertices, tell_swapped=True)
    findings.problems += dict.fromkeys(of_vertices.problems)
    findings.messages += of_vertices.messages
    return np.asarray(shapely.set_coordinates(shapes, np.nan_to_num(xy)))


def _to_lv95(xy: Floats, column: str, findings: Findings, tell_swapped: bool = False) -> Floats:
    """Converts points to LV95 from LV95, LV03 or WGS84.

    The coordinates may come in either order: east has more metres and fewer degrees.
    """
    given = ~np.isnan(xy).all(axis=1)
    low, high = xy.min(axis=1), xy.max(axis=1)
    degrees = (low > 4) & (low < 12) & (high > 44) & (high < 50)
    old = coordinates.looks_like_lv03(high, low)
    lv95 = np.column_stack([high, low]) + np.outer(old, coordinates.LV03_TO_LV95)
    lv95[degrees] = np.column_stack(coordinates.to_lv95(low[degrees], high[degrees]))
    abroad = given & ~coordinates.looks_like_lv95(lv95[:, 0], lv95[:, 1])
    half = given & np.isnan(low)
    findings.refuse_rows(
        half, column, say("Only one of the two is given."), say("Give both or neither.")
    )
    findings.refuse_rows(
        abroad,
        column,
        lambda row: say(
            "{x:.10g}, {y:.10g} is not a place in or near Switzerland.", x=xy[row, 0], y=xy[row, 1]
        ),
        POSITION_REMEDY,
    )
    swapped = given & np.where(degrees, xy[:, 0] > xy[:, 1], xy[:, 0] < xy[:, 1])
    if tell_swapped and swapped.any():
        rows = np.unique(findings.rows[swapped])
        findings.note(
            assumption(
                "coordinates_swapped",
                plural(
                    "{column}: east and north are swapped in {count} row (row {first}) and are "
                    "put right.",
                    "{column}: east and north are swapped in {count:,} rows (first: row {first}) "
                    "and are put right.",
                    len(rows),
                    column=column,
                    first=rows[0],
                ),
            )
        )
    if old.any():
        findings.note(
            info(
                "lv03",
                say(
                    "{column}: the coordinates are read as LV03 and shifted to LV95.", column=column
                ),
            )
        )
    return np.where(abroad[:, None], np.nan, lv95)
