"""Stations, and the people on their platforms (U 4.2.6)."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from railrisk.core.arrays import Bools, Floats
from railrisk.core.text import plural, say
from railrisk.prepare import balance
from railrisk.prepare.balance import Account
from railrisk.prepare.lines.job import Job
from railrisk.prepare.lines.placing import place_points
from railrisk.prepare.lines.railway import distances
from railrisk.prepare.lines.unplaced import could_belong_to
from railrisk.prepare.lines.walking import Position, elements_within
from railrisk.prepare.people.rings import Patches, patches_of_polygon
from railrisk.prepare.people.station_rows import one_row_per_station
from railrisk.prepare.raw.located import Located, listing
from railrisk.tables import fold
from railrisk.tables.schemas.network import RING_RADII_M

MINUTES_PER_PERIOD = 12 * 60
# SBB prints this for "fewer than 50".
_FEW_PASSENGERS = 49
# Zürich HB has 423,600.
_MOST_PASSENGERS = 700_000
# A line that passes further from a station's point is not in the station.
_IN_STATION_M = 100.0
_PLATFORM_STEP_M = 5.0
_PLATFORM_TO_STATION_M = 400.0
_NOT_FOR_PASSENGERS = ("dienstperron", "quaideservice", "service")


@dataclass(frozen=True, eq=False)
class Stations:
    """`passengers` are daily passengers by place; `area` marks the sub-elements in a station.

    `uncounted` are the platforms of stations without a figure. On the `doubtful` sub-elements
    there may be another station: one that found no place, or any if the file is of another region.
    """

    passengers: Patches
    area: Bools
    named: list[tuple[str, Position]]
    uncounted: Patches
    doubtful: Bools


def place_stations(
    job: Job, table: Located, platforms: Located | None, year: int | None
) -> Stations:
    railway, half_length = job.railway, job.settings.number("platform_length_m") / 2
    account = Account("passengers", np.nansum(table.numbers("passengers_per_day")))
    table = one_row_per_station(job, table, year, account)
    positions = place_points(job, table, "station")
    xy = table.xy.copy()
    for row, position in enumerate(positions):
        if position is not None and np.isnan(xy[row, 0]):
            xy[row] = railway.point_at(position)
    near = railway.concerns(xy, RING_RADII_M[-1] + _PLATFORM_TO_STATION_M)
    shapes = {} if platforms is None else _platforms_by_station(job, platforms, table, xy)
    passengers, names = table.numbers("passengers_per_day"), table.texts("name")
    if (lacking := near & np.isnan(passengers)).any():
        job.warn(
            "no_passengers",
            say(
                "These stations have no passenger count, so nobody is counted on their platforms "
                "and the risk may be underestimated: {stations}.",
                stations=listing(table.labels[lacking]),
            ),
            table.name,
        )
    if (crowded := near & (passengers > _MOST_PASSENGERS)).any():
        job.warn(
            "too_many_passengers",
            say(
                "These stations have more than {most:,} passengers a day: {stations}. Are these "
                "figures per year?",
                most=_MOST_PASSENGERS,
                stations=listing(table.labels[crowded]),
            ),
            table.name,
        )
    passengers = np.nan_to_num(passengers)
    lost = np.isnan(xy[:, 0])
    account.miss(passengers[lost].sum(), balance.NO_PLACE)
    account.leave_out(passengers[~near & ~lost].sum(), balance.ELSEWHERE)
    on_line = railway.snap(xy, _IN_STATION_M)
    area, cells, uncounted = np.zeros(len(railway), dtype=bool), [], []
    for row in np.flatnonzero(near).tolist():
        position = positions[row]
        if row in shapes:
            cells.append(_on_platforms(shapes[row], passengers[row]))
            beside = railway.snap(cells[-1].xy, job.settings.number("snap_distance_m.equipment"))
            area[_abreast(beside)] = True
        else:
            cells.append(_along_line(job, xy[row], position, half_length, passengers[row]))
        if lacking[row]:
            uncounted.append(replace(cells[-1], people=np.ones_like(cells[-1].people)))
        if (beside_line := on_line[row]) is not None:
            reach = 0 if row in shapes else half_length
            area[list(elements_within(railway.links, beside_line, reach))] = True
            area[beside_line.element] = True
    # Further away, the platforms lie in the outer ring however they are drawn.
    close = near & railway.concerns(xy, RING_RADII_M[-2] + half_length)
    if without := sum(row not in shapes for row in np.flatnonzero(close)):
        job.assume(
            "no_platforms",
            plural(
                "For {count} station without platform data, the passengers are spread "
                "{metres:g} m either way along the line.",
                "For {count:,} stations without platform data, the passengers are spread "
                "{metres:g} m either way along the line.",
                without,
                metres=half_length,
            ),
            table.name,
        )
    if few := (near & (passengers == _FEW_PASSENGERS)).sum():
        job.inform(
            "few_passengers",
            plural(
                "49 passengers, SBB's sign for fewer than 50, is taken as it stands for "
                "{count} station.",
                "49 passengers, SBB's sign for fewer than 50, is taken as it stands for "
                "{count:,} stations.",
                few,
            ),
            table.name,
        )
    counted, doubtful = Patches.joined(cells), could_belong_to(job, table, lost)
    if not (near.any() or _lie_around(job, xy[~lost])):
        doubtful[:] = True
        job.warn("no_station_near", say("No station lies near the network."), table.name)
    named = [
        (names[row], position)
        for row in np.argsort(-passengers, kind="stable").tolist()
        if names[row] and (position := positions[row]) is not None
    ]
    job.messages.append(account.closed(counted.people.sum()))
    return Stations(counted, area, named, Patches.joined(uncounted), doubtful)


def _lie_around(job: Job, xy: Floats) -> bool:
    """Whether the stations enclose the lines, so that the lack of one near them is data."""
    lines = job.railway.xy[job.railway.inside]
    return len(xy) > 0 and bool(((lines >= xy.min(axis=0)) & (lines <= xy.max(axis=0))).all())


def present_per_passenger(job: Job) -> dict[str, float]:
    """People on the platforms at a time, for each daily passenger."""
    stay = job.settings.number("platform_stay_min") / MINUTES_PER_PERIOD
    by_day = job.settings.number("platform_day_share")
    return {"extra_day": stay * by_day, "extra_night": stay * (1 - by_day)}


def _platforms_by_station(
    job: Job, platforms: Located, stations: Located, xy: Floats
) -> dict[int, list[BaseGeometry]]:
    """Each station's platforms, matched by its number or code, or else by nearness."""
    placed = np.flatnonzero(~np.isnan(xy[:, 0]))
    if not len(placed):
        return {}
    distance, nearest = distances(KDTree(xy[placed]), platforms.xy)
    owners = np.where(distance <= _PLATFORM_TO_STATION_M, placed[nearest], -1)
    for column in ("code", "uic"):
        row_of = {key: row for row in placed if (key := stations.texts(column)[row])}
        by_key = np.array([row_of.get(key, -1) for key in platforms.texts(column)])
        fits = (by_key >= 0) & (np.hypot(*(xy[by_key] - platforms.xy).T) < RING_RADII_M[-1])
        owners = np.where(fits, by_key, owners)
    public = np.array([fold(kind) not in _NOT_FOR_PASSENGERS for kind in platforms.texts("kind")])
    usable = (
        public
        & ~platforms.repeated_rows(used_only=True)
        & (shapely.length(platforms.geometries) > 0)
    )
    if (orphans := usable & (owners < 0) & job.railway.concerns(platforms.xy, 500)).any():
        job.assume(
            "platforms_without_station",
            plural(
                "No station with passengers is known for {count} platform: {rows}.",
                "No station with passengers is known for {count:,} platforms: {rows}.",
                orphans.sum(),
                rows=listing(platforms.labels[orphans]),
            ),
            platforms.name,
        )
    shapes: dict[int, list[BaseGeometry]] = {}
    for row in np.flatnonzero(usable & (owners >= 0)):
        shapes.setdefault(int(owners[row]), []).extend(shapely.get_parts(platforms.geometries[row]))
    return shapes


def _on_platforms(shapes: list[BaseGeometry], passengers: float) -> Patches:
    """Spreads the passengers evenly over the platforms' area.

    Where only the edges are known, they are spread over their length.
    """
    areas = [shape for shape in shapes if shape.area > 0]
    if areas:
        total = sum(shape.area for shape in areas)
        return Patches.joined([patches_of_polygon(s, passengers * s.area / total) for s in areas])
    total, parts = sum(shape.length for shape in shapes), []
    for edge in shapes:
        shares = _shares(edge.length)
        xy = shapely.get_coordinates(edge.interpolate(shares, normalized=True))
        people = np.full(len(xy), passengers * edge.length / total / len(xy))
        parts.append(Patches.squares(xy, 0.0, people))
    return Patches.joined(parts)


def _along_line(
    job: Job, xy: Floats, position: Position | None, half_length: float, passengers: float
) -> Patches:
    """Spreads a station's passengers along the line.

    Where no line of the network passes the station, its direction is unknown.
    """
    tangent = np.zeros(2) if position is None else job.railway.tangent[position.element]
    offsets = (2 * _shares(2 * half_length) - 1) * half_length
    people = np.full(len(offsets), passengers / len(offsets))
    return Patches.squares(xy + offsets[:, None] * tangent, 0.0, people)


def _shares(length: float) -> Floats:
    count = max(1, round(length / _PLATFORM_STEP_M))
    return (np.arange(count) + 0.5) / count


def _abreast(positions: list[Position | None]) -> list[int]:
    """The sub-elements whose centres have a platform beside them."""
    return [p.element for p in positions if p is not None and abs(p.offset) <= _PLATFORM_STEP_M]
