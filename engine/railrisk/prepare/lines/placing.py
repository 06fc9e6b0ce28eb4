"""Puts the points and sections of a table on the sub-elements."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.text import joined, plural, say
from railrisk.prepare.lines.job import Job
from railrisk.prepare.lines.unplaced import beyond_the_drawing
from railrisk.prepare.lines.walking import Position, shortest_route
from railrisk.prepare.raw.located import Located, listing

_PLACE_COLUMNS = ["line", "km_from", "km_to", "from_point", "to_point"]
# Spiral tunnels make a line up to three times as long as the straight way.
_DETOUR_FACTOR, _DETOUR_M = 3.0, 500.0
_WAYPOINT_M = 1000.0
_APPROACH_M = 20_000.0
# What lies further from the network is no loss to it, and is not reported.
_OF_CONCERN_M = 500.0


@dataclass(frozen=True, eq=False)
class Placed:
    """Where a table's sections lie on the network.

    `cover` has section, element and line; the line is empty where geometry placed it. The `missed`
    rows found no place, and are not known to lie elsewhere.
    """

    section_of_row: Ints
    cover: pd.DataFrame
    missed: Bools


def place_points(job: Job, table: Located, kind: str) -> list[Position | None]:
    """Places each row on the track by its coordinates, or else by its line and km.

    `kind` is a key of `snap_distance_m`.
    """
    railway, within_m = job.railway, job.settings.number(f"snap_distance_m.{kind}")
    positions = railway.snap(table.xy, within_m)
    lines, kms = table.texts("line"), table.numbers("km")
    for row in [row for row, position in enumerate(positions) if position is None]:
        by_km = railway.at_km(lines[row] or _only_line(job), kms[row])
        # Coordinates that miss a roughly drawn line must still agree with the km.
        if by_km and not np.hypot(*(railway.point_at(by_km) - table.xy[row])) > _OF_CONCERN_M:
            positions[row] = by_km
    missed = missed_points(job, table, positions)
    near = missed & ~np.isnan(table.xy[:, 0])
    if near.any():
        job.warn(
            "beside_the_lines",
            plural(
                "{count} row lies more than {metres:g} m from every line, and so on none: {rows}.",
                "{count:,} rows lie more than {metres:g} m from every line, and so on none: "
                "{rows}.",
                near.sum(),
                metres=within_m,
                rows=listing(table.labels[near]),
            ),
            table.name,
        )
    _note_unplaced(job, table, missed & np.isnan(table.xy[:, 0]))
    return positions


def missed_points(job: Job, table: Located, positions: list[Position | None]) -> Bools:
    """The rows that found no place, and are not known to lie elsewhere."""
    lost = np.array([position is None for position in positions], dtype=bool)
    near = np.isnan(table.xy[:, 0]) | job.railway.concerns(table.xy, _OF_CONCERN_M)
    return np.asarray(lost & near)


def place_sections(job: Job, table: Located, national: bool = False) -> Placed:
    """Rows that name the same section share it.

    Of a `national` file, the sections far from the area or without a known place are passed over.
    """
    frame = table.frame.reindex(columns=_PLACE_COLUMNS).astype(object)
    keys = frame.assign(shape=shapely.to_wkb(table.geometries))
    section_of_row = keys.groupby(list(keys), dropna=False, sort=False).ngroup().to_numpy(np.intp)
    first_rows = np.unique(section_of_row, return_index=True)[1]
    parts, missed = [], np.zeros(len(frame), dtype=bool)
    far = (_far_sections(job, table) & national) | beyond_the_drawing(job, table)
    for section, place in enumerate(frame.iloc[first_rows].itertuples(index=False)):
        row = first_rows[section]
        if table.holds_everywhere:
            elements, line = np.arange(len(job.railway)), ""
        elif far[row]:
            elements, line = np.empty(0, np.intp), ""
        else:
            elements, line = _section(job, place, table.geometries[row])
        if not (len(elements) or far[row]):
            ends = _known_vertices(job, place, table.geometries[row])
            near = job.railway.concerns(ends, _OF_CONCERN_M).any()
            missed[row] = near or (len(ends) < 2 and not national)
        parts.append((np.full(len(elements), section), elements, np.full(len(elements), line)))
    missed = missed[first_rows][section_of_row]
    _note_unplaced(job, table, missed)
    sections, elements, lines = (np.concatenate(column) for column in zip(*parts, strict=True))
    cover = pd.DataFrame({"section": sections, "element": elements, "line": lines})
    by_km = frame["km_from"].notna().to_numpy()[first_rows]
    _note_counted_km(job, table, cover[by_km[sections]])
    return Placed(section_of_row.astype(np.intp), cover, missed)


def _section(job: Job, place: Any, geometry: shapely.Geometry | None) -> tuple[Ints, str]:
    """The sub-elements whose centres lie on a section."""
    ranged = pd.notna(place.km_from)
    line = place.line if pd.notna(place.line) else _only_line(job) if ranged else ""
    if ranged and line in job.railway.marks_by_line:
        kms, elements, _ = job.railway.marks_by_line[line]
        first, stop = np.searchsorted(kms + 1e-9, sorted((place.km_from, place.km_to)))
        return elements[first:stop], line
    ways: list[Floats] = []
    if geometry is not None:
        ways = [_waypoints(part) for part in shapely.get_parts(geometry)]
    elif pd.notna(place.from_point):
        ends = [job.places.find(str(name)) for name in (place.from_point, place.to_point)]
        if ends[0] is not None and ends[1] is not None:
            ways = [np.array(ends)]
    elif line and not ranged:
        marks = job.railway.marks
        return marks["element"][marks["line"] == line].to_numpy(), line
    passed = [element for way in ways for element in _along(job, way)]
    return np.unique(np.array(passed, dtype=np.intp)), ""


def _waypoints(line: shapely.Geometry) -> Floats:
    """Some of a line's vertices, since a point between two may lie far from the track."""
    xy = shapely.get_coordinates(line)
    steps = np.cumsum(np.linalg.norm(np.diff(xy, axis=0, prepend=xy[:1]), axis=1)) // _WAYPOINT_M
    return xy[np.union1d(np.unique(steps, return_index=True)[1], [len(xy) - 1])]


def _along(job: Job, waypoints: Floats) -> Iterator[int]:
    """The shortest way along the track through the waypoints that lie on it."""
    railway = job.railway
    positions = railway.snap(waypoints, job.settings.number("snap_distance_m.station"))
    if len(waypoints) == 2 and (positions[0] is None) != (positions[1] is None):
        positions = _ending_with_the_lines(job, waypoints, positions)
    for start, end in pairwise(position for position in positions if position is not None):
        straight = float(np.linalg.norm(railway.point_at(end) - railway.point_at(start)))
        route = shortest_route(railway.links, start, end, _DETOUR_FACTOR * straight + _DETOUR_M)
        yield from route.elements if route else ()


def _ending_with_the_lines(
    job: Job, ends: Floats, positions: list[Position | None]
) -> list[Position | None]:
    """The positions of a section, with the end of the lines in place of its far end.

    Where the lines stop short of a section's far end, the section runs to where they stop.
    """
    railway = job.railway
    near, far = ends if positions[1] is None else ends[::-1]
    stops = railway.buffer_stops
    rest = np.linalg.norm(stops - far, axis=1)
    on_the_way = np.linalg.norm(stops - near, axis=1) + rest <= 1.2 * np.linalg.norm(far - near)
    if not on_the_way.any():
        return positions
    last = np.where(on_the_way, rest, np.inf).argmin()
    return [*positions, *railway.snap(stops[[last]], _OF_CONCERN_M)]


def _only_line(job: Job) -> str:
    lines = list(job.railway.marks_by_line)
    return lines[0] if len(lines) == 1 else ""


def _far_sections(job: Job, table: Located) -> Bools:
    """Whether each section is too far away to matter.

    It is where no way between its ends reaches the area, nor the lines that lead up to it.
    """
    reach = _DETOUR_FACTOR * shapely.length(table.geometries) + _APPROACH_M
    return np.asarray(~np.isnan(reach) & ~job.railway.concerns(table.xy, reach))


def _known_vertices(job: Job, place: Any, geometry: shapely.Geometry | None) -> Floats:
    if geometry is not None:
        return shapely.get_coordinates(geometry)
    names = (place.from_point, place.to_point)
    ends = [job.places.find(str(name)) for name in names if pd.notna(name)]
    return np.array([end for end in ends if end is not None]).reshape(-1, 2)


def _note_counted_km(job: Job, table: Located, cover: pd.DataFrame) -> None:
    """Warns where rows were placed by kilometres that are only counted along the drawing.

    `cover` is what the file placed by kilometres.
    """
    marks = job.railway.marks
    counted = cover.merge(marks[~marks["km_given"]], on=["element", "line"])["element"]
    if extent := job.extent(np.isin(np.arange(len(job.railway)), counted)):
        job.warn(
            "placed_by_counted_km",
            say(
                "On {extent} the rows are placed by distances along the drawing, since the lines "
                "have no kilometres. Give the lines the columns km_from and km_to, or give "
                "operating points.",
                extent=extent,
            ),
            table.name,
        )


def _note_unplaced(job: Job, table: Located, missed: Any) -> None:
    if not missed.any():
        return
    hint = ""
    if (table.texts("line")[missed] != "").any() and not job.railway.marks["numbered"].any():
        hint = say(
            "The lines have no numbers and kilometres: a file of operating points adds them."
        )
    elif (table.texts("from_point")[missed] != "").any() and not job.places:
        hint = say("Named points are looked up in the files of operating points and stations.")
    text = plural(
        "{count} row is not found on the lines and is left out: {rows}.",
        "{count:,} rows are not found on the lines and are left out: {rows}.",
        missed.sum(),
        rows=listing(table.labels[missed]),
    )
    job.warn("not_on_the_lines", joined([text, hint]), table.name)
