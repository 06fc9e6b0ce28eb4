"""Tunnels from a file of their own. A place that only may be a tunnel is assessed."""

import numpy as np
import shapely

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.text import plural, say
from railrisk.files.layers import Geometries
from railrisk.prepare.lines.job import Job
from railrisk.prepare.lines.placing import place_points, place_sections
from railrisk.prepare.lines.tracks import dot
from railrisk.prepare.lines.walking import Position, elements_within
from railrisk.prepare.raw.located import Located, listing
from railrisk.tables import fold

# Tracks further apart than this do not share a tunnel that is placed by its geometry.
_ONE_TUNNEL_M = 30.0
# A drawn line runs beside a track at up to 30° from it, and up to this far beyond its own end.
_PARALLEL_COSINE, _BEYOND_END_M = np.cos(np.radians(30)), 5.0


def tunnels(job: Job, table: Located) -> Bools:
    """Whether each sub-element lies in a tunnel, with all the lines that it stands for."""
    tunnel, in_part = (_drawn if "open_line" in table.frame else _listed)(job, table)
    if extent := job.extent(in_part & ~tunnel):
        job.assume(
            "open_beside_tunnel",
            say(
                "On {extent} an open line runs beside the tunnel, so both are assessed.",
                extent=extent,
            ),
            table.name,
        )
    if extent := job.extent(tunnel):
        job.inform(
            "tunnels",
            say("Tunnels make up {extent}, and are not assessed.", extent=extent),
            table.name,
        )
    return np.asarray(tunnel)


def _drawn(job: Job, table: Located) -> tuple[Bools, Bools]:
    """The sub-elements wholly in a tunnel, and those with a tunnel and an open line side by side.

    A layer of all tracks has the tunnels of other railways too, which may cross or lie below.
    """
    railway, samples = job.railway, job.railway.samples
    is_open = table.frame["open_line"].eq(True).to_numpy(dtype=bool, na_value=False)
    linear = shapely.get_dimensions(table.geometries) == 1
    asked = np.flatnonzero(railway.inside[railway.element_of_sample])
    covered = asked[
        _beside(table.geometries[linear & ~is_open], samples.xy[asked], samples.tangent[asked])
    ]
    both = _beside(
        table.geometries[linear & is_open], samples.xy[covered], samples.tangent[covered]
    )

    def count(chosen: Ints | slice) -> Ints:
        return np.bincount(railway.element_of_sample[chosen], minlength=len(railway))

    sure, every = count(covered[~both]), count(slice(None))
    beside_open = (count(covered[both]) > 0) | ((sure > 0) & railway.merged)
    return (sure == every) & (sure > 0), beside_open


def _beside(lines: Geometries, xy: Floats, tangents: Floats) -> Bools:
    """Whether one of the lines runs along the track at each of its points."""
    points = np.asarray(shapely.points(xy))
    point, line = shapely.STRtree(lines).query(points, "dwithin", _ONE_TUNNEL_M)
    along = shapely.line_locate_point(lines[line], points[point])
    before, foot, after = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines[line], np.maximum(at, 0)))
        for at in (along - 1, along, along + 1)
    )
    direction = after - before
    parallel = np.abs(dot(direction, tangents[point])) > _PARALLEL_COSINE * np.hypot(*direction.T)
    abreast = np.abs(dot(foot - xy[point], tangents[point])) <= _BEYOND_END_M
    return np.bincount(point[parallel & abreast], minlength=len(xy)) > 0


def _listed(job: Job, table: Located) -> tuple[Bools, Bools]:
    """The sub-elements all of whose lines have a tunnel, and those with any tunnel."""
    railway = job.railway
    # A row that names only its line must not turn the whole line into a tunnel.
    is_point = ~table.has_two_ends()
    by_geometry = np.zeros(len(railway), dtype=int)
    by_km = np.zeros(len(railway), dtype=int)
    if (~is_point).any():
        cover = place_sections(job, table.take(~is_point)).cover
        on_line = cover[cover["line"] != ""].drop_duplicates(["element", "line"])
        by_km += np.bincount(on_line["element"], minlength=len(railway))
        by_geometry += np.bincount(cover["element"][cover["line"] == ""], minlength=len(railway))
    if is_point.any() and _is_sbbs(table):
        _note_sbbs_points(job, table.take(is_point))
    elif is_point.any():
        by_geometry += _around_middles(job, table.take(is_point))
    lines = np.bincount(railway.marks["element"], minlength=len(railway))
    tracks = np.bincount(railway.drawn["element"], minlength=len(railway))
    narrow = railway.drawn.groupby("element")["offset_m"].max().to_numpy() <= _ONE_TUNNEL_M
    tunnel = (by_km >= lines) | ((by_geometry > 0) & narrow) | (by_km + by_geometry >= tracks)
    tunnel &= (by_geometry > 0) | (by_km >= lines)
    return tunnel, by_km + by_geometry > 0


def _note_sbbs_points(job: Job, table: Located) -> None:
    """Warns that tunnels which only SBB's point places are assessed as open line.

    SBB's point lies at a portal of the Hauenstein base tunnel, and amid the Gotthard.
    """
    reach = np.nan_to_num(table.numbers("length_m")) + _ONE_TUNNEL_M
    by_km = np.isnan(table.xy[:, 0]) & np.isin(table.texts("line"), list(job.railway.marks_by_line))
    if (near := job.railway.concerns(table.xy, reach) | by_km).any():
        job.warn(
            "tunnel_position",
            say(
                "SBB's point may lie anywhere in a tunnel, so these tunnels are assessed as open "
                "line: {tunnels}. To leave them out, give swissTLM3D or their kilometres.",
                tunnels=listing(table.labels[near]),
            ),
            table.name,
        )


def _around_middles(job: Job, table: Located) -> Bools:
    assumed = job.settings.number("tunnel_point_length_m")
    inside, guessed = np.zeros(len(job.railway), dtype=bool), 0
    positions = place_points(job, table, "equipment")
    for row, length in enumerate(table.numbers("length_m")):
        if (position := positions[row]) is not None:
            guessed += bool(np.isnan(length) and job.railway.inside[position.element])
            half = (assumed if np.isnan(length) else length) / 2
            inside[_on_its_line(job, table.texts("line")[row], position, half)] = True
    if not np.isnan(table.numbers("length_m")).all():
        job.assume(
            "tunnel_middle",
            say("A point with a length is taken as the tunnel's middle."),
            table.name,
        )
    if guessed:
        job.assume(
            "tunnel_without_length",
            plural(
                "{count} tunnel has a point and no length. {metres:g} m around it count as tunnel,"
                " and the rest is assessed as open line. Give its first and last kilometre to "
                "leave the whole tunnel out.",
                "{count:,} tunnels have a point and no length. {metres:g} m around each count as "
                "tunnel, and the rest is assessed as open line. Give their first and last "
                "kilometres to leave whole tunnels out.",
                guessed,
                metres=assumed,
            ),
            table.name,
        )
    return inside


def _is_sbbs(table: Located) -> bool:
    return not {"kmgo", "langebahntunnel"}.isdisjoint(map(fold, table.headers.values()))


def _on_its_line(job: Job, line: str, position: Position, half_m: float) -> Ints:
    """The sub-elements within `half_m` of a tunnel's position, on its own line.

    A tunnel does not follow another line that branches off.
    """
    elements = np.array(list(elements_within(job.railway.links, position, half_m)), np.intp)
    own = job.railway.marks_by_line.get(line)
    return elements if own is None else elements[np.isin(elements, own[1])]
