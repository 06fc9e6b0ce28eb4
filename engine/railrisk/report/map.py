"""The network by its worst rating as SVG, north up in LV95, on the backdrop of all maps."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import product

import numpy as np
import pandas as pd
from markupsafe import Markup

from railrisk.charts.geometry import NetworkGeometry
from railrisk.charts.maps import HOLLOW_PIXELS, STATUS_LOOKS, Look
from railrisk.charts.roadrail_map import VERDICT_COLOURS
from railrisk.charts.style import HOLLOW
from railrisk.core.arrays import Floats
from railrisk.core.geography import BACKDROP_CREDIT, backdrop, towns
from railrisk.core.text import tr
from railrisk.report.svg import drawing, element, path_data

WIDTH = 720
_HEIGHTS = (220, 450)
_MARGIN = 42
_LEAST_SPAN_M = 1500
_LINE_SCALE = 0.7
# Shores and rivers can be a kilometre off, which would mislead in a closer view than this.
_LEAST_METRES_PER_PIXEL = 40
_BACKDROP_LOOKS = {
    "rivers": {"fill": "none", "stroke": "#C1D0DB"},
    "lakes": {"fill": "#CDD8E1"},
    "border": {"fill": "none", "stroke": "#B0B4BA", "stroke_linejoin": "round"},
}
_MOST_TOWNS = 26
_TOWN_SPACING = 40
_NAME_GAPS = (6, 11, 18)
_NAME_DIRECTIONS = np.array(
    [(1, 0), (-1, 0), (0, -1), (0, 1), (0.7, -0.7), (-0.7, -0.7), (0.7, 0.7), (-0.7, 0.7)]
)
_NAME_LEADER = {"stroke": "#777777", "stroke_width": 0.6}
_LETTER_WIDTH = 6
_FLAG_DISTANCES = (24, 38, 54)
_DIRECTIONS = np.array([(math.cos(a), math.sin(a)) for a in np.radians(np.arange(45, 405, 30))])
# From LV95 to the drawing.
Placing = Callable[[Floats], Floats]


class _Canvas:
    """Turns LV95 into places on the drawing, and remembers which places hold a label."""

    def __init__(self, points: Floats) -> None:
        low, high = points.min(axis=0), points.max(axis=0)
        span = np.maximum(high - low, _LEAST_SPAN_M)
        self.scale = float(((np.array([WIDTH, _HEIGHTS[1]]) - 2 * _MARGIN) / span).min())
        self.height = max(float((high - low)[1]) * self.scale + 2 * _MARGIN, _HEIGHTS[0])
        self._middle = (low + high) / 2
        self.taken: list[Floats] = []

    def place(self, points: Floats) -> Floats:
        centre = np.array([WIDTH, self.height]) / 2
        placed: Floats = (points - self._middle) * (self.scale, -self.scale) + centre
        return placed

    def holds(self, middle: Floats, half: Floats | float = 0) -> bool:
        """Whether a box lies within the drawing, above the line of the scale bar."""
        return bool(((middle > half) & (middle + half < (WIDTH, self.height - 22))).all())

    def take(self, middle: Floats, half_width: float) -> None:
        steps = np.linspace(-1, 1, 2 + int(half_width / 6)) * max(half_width - 6, 0)
        self.taken += [middle + np.array([step, 0]) for step in steps]


def map_svg(
    geometry: NetworkGeometry,
    statuses: list[str],
    flags: Mapping[str, str],
    sites: pd.DataFrame | None,
    looks: Mapping[str, Look] = STATUS_LOOKS,
    title: str = "",
) -> Markup | None:
    """The report's map as SVG, or None where nothing has coordinates.

    `flags` are short labels by segment.
    """
    placed = (
        pd.DataFrame(columns=["x", "y", "verdict"]) if sites is None else sites.dropna(subset="x")
    )
    site_points = placed[["x", "y"]].to_numpy(dtype=np.float64)
    if not geometry and placed.empty:
        return None
    canvas = _Canvas(np.concatenate([geometry.starts, geometry.ends, site_points]))
    # The flags matter more than the names, and so choose their places first.
    labels = [*_flags(canvas, geometry, flags)]
    track = np.concatenate([geometry.starts, geometry.centres, geometry.ends])
    labels += _names(canvas, canvas.place(track), canvas.place(site_points))
    return drawing(
        WIDTH,
        canvas.height,
        title or tr("Map of the segments by their worst rating"),
        *_backdrop(canvas),
        *_sites(canvas, site_points, placed["verdict"].tolist()),
        *track_lines(geometry, statuses, canvas.place, _LINE_SCALE, looks),
        *labels,
        *scale_bar(
            WIDTH,
            canvas.height,
            canvas.scale,
            lambda metres: tr("{km:,g} km · north is up", km=metres / 1000),
        ),
        element(
            "text",
            str(BACKDROP_CREDIT),
            x=WIDTH - 8,
            y=canvas.height - 10,
            text_anchor="end",
            font_size=8,
        ),
    )


def _backdrop(canvas: _Canvas) -> Iterator[Markup]:
    if 1 / canvas.scale < _LEAST_METRES_PER_PIXEL:
        return
    for kind, look in _BACKDROP_LOOKS.items():
        lines = (path_data(canvas.place(line)) for line in backdrop()[kind])
        yield element("path", d="".join(lines), **look)


def track_lines(
    geometry: NetworkGeometry,
    statuses: list[str],
    placed: Placing,
    thickness: float = 1.0,
    looks: Mapping[str, Look] = STATUS_LOOKS,
) -> Iterator[Markup]:
    pieces: dict[str, list[str]] = {status: [] for status in looks}
    for segment, line in geometry.lines:
        pieces[statuses[segment]].append(path_data(placed(line)))
    for status, look in looks.items():
        strokes = [(look.colour, look.pixels * thickness)]
        if look.hollow:
            strokes.append((HOLLOW, HOLLOW_PIXELS * thickness))
        for colour, width in strokes if pieces[status] else ():
            path = "".join(pieces[status])
            yield element("path", d=path, class_="track", stroke=colour, stroke_width=width)


def _sites(canvas: _Canvas, points: Floats, verdicts: list[str]) -> Iterator[Markup]:
    """Draws the sites as open diamonds, which leave the rating of the track in sight."""
    corners = canvas.place(points).round().tolist()
    for verdict, colour in VERDICT_COLOURS.items():
        diamonds = dict.fromkeys(
            f"M{x:g} {y - 7:g}l7 7-7 7-7-7z"
            for (x, y), own in zip(corners, verdicts, strict=True)
            if own == verdict
        )
        if diamonds:
            yield element("path", d="".join(diamonds), fill="none", stroke=colour, stroke_width=2)


def _names(canvas: _Canvas, track: Floats, sites: Floats) -> Iterator[Markup]:
    """The best known towns, each at the nearest place that nothing else takes."""
    tried = np.empty((0, 2))
    for town in towns():
        point = canvas.place(np.array([town.x, town.y]))
        if not canvas.holds(point) or _clearance(point[None], tried)[0] < _TOWN_SPACING:
            continue
        if len(tried := np.vstack([tried, point])) > _MOST_TOWNS:
            return
        half = np.array([len(town.name) * _LETTER_WIDTH / 2, 6])
        others = ((track, 4), (sites, 9), (np.reshape(canvas.taken, (-1, 2)), 9))
        for gap, direction in product(_NAME_GAPS, _NAME_DIRECTIONS):
            edge = point + direction * gap
            middle = edge + np.sign(direction) * half
            if canvas.holds(middle, half) and not any(
                (np.abs(points - middle) < half + room).all(axis=1).any() for points, room in others
            ):
                canvas.take(middle, half[0])
                x, y = middle.tolist()
                yield element("path", d=path_data(np.array([point, edge])), **_NAME_LEADER)
                yield element("text", town.name, x=x, y=y + 4, class_="place")
                break


def _flags(
    canvas: _Canvas, geometry: NetworkGeometry, flags: Mapping[str, str]
) -> Iterator[Markup]:
    """Each label stands at the nearest free place around its segment, with a line to it."""
    track = canvas.place(geometry.centres)
    offsets = np.concatenate([_DIRECTIONS * distance for distance in _FLAG_DISTANCES])
    for segment, label in flags.items():
        if not len(own := geometry.of_segment(segment)):
            continue
        foot = track[own[len(own) // 2]]
        places = np.clip(foot + offsets, 22, (WIDTH - 22, canvas.height - 26))
        labels = np.reshape(canvas.taken, (-1, 2))
        room = np.minimum(_clearance(places, labels) / 20, _clearance(places, track) / 14)
        place = places[np.minimum(room, 1).argmax()]
        (x, y), half = place.tolist(), 5 + len(label) * _LETTER_WIDTH / 2
        canvas.take(place, half)
        canvas.taken.append((foot + place) / 2)
        yield element("path", d=path_data(np.array([foot, place])), class_="leader")
        yield element("rect", x=x - half, y=y - 8, width=2 * half, height=16, rx=8, class_="flag")
        yield element("text", label, x=x, y=y + 3.6, class_="flag")


def _clearance(places: Floats, others: Floats) -> Floats:
    return np.array([np.hypot(*(others - place).T).min(initial=np.inf) for place in places])


def scale_bar(
    width: float, height: float, scale: float, label: Callable[[float], str]
) -> Iterator[Markup]:
    """The scale bar at the lower left of a drawing with `scale` pixels a metre.

    `label` words its metres.
    """
    longest_m = width / 6 / scale
    decade = 10 ** math.floor(math.log10(longest_m))
    metres = max(step * decade for step in (1, 2, 5) if step * decade <= longest_m)
    length, base = metres * scale, height - 10
    yield element("path", d=f"M12 {base - 5:.1f}v5h{length:.1f}v-5", class_="leader")
    yield element("text", label(metres), x=18 + length, y=base)
