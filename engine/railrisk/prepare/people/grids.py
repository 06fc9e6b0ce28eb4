"""Whether points are buildings or the cells of a grid, of any size and reference system."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import Message, warning
from railrisk.core.text import Text, plural, say
from railrisk.prepare.people.rings import Patches

HECTARE_M = 100.0
# Fewer points may lie on a lattice by chance. The tolerance covers a detour through WGS84.
_LEAST_POINTS, _ON_GRID_M = 9, 3.0
_SAMPLE, _NEIGHBOURS = 1000, 8
# Across Switzerland a grid in degrees turns by 2° and changes its width by 2 %, so only near
# neighbours are compared. By chance, one in seventeen of them would fit.
_MOST_STEPS, _OFF_STEP, _FITTING_SHARE = 3, 0.12, 0.9
_MOST_OBLONG = 2.5
_COARSE_M = 250.0


@dataclass(frozen=True)
class Grid:
    """The layout of a grid of people.

    `size` is a cell's width and height (0 for buildings), and `corner` says whether the points are
    south-west corners.
    """

    size: tuple[float, float] = (0.0, 0.0)
    corner: bool = False

    def centres(self, xy: Floats) -> Floats:
        return np.asarray(xy + self.corner * np.array(self.size) / 2)

    def describe(self, cells: Patches) -> Text:
        (width, height), count, people = self.size, len(cells.people), cells.people.sum()
        if not width:
            return plural(
                "{people:,.0f} people are at {count} point, taken as a building.",
                "{people:,.0f} people are at {count:,} points, taken as buildings.",
                count,
                people=people,
            )
        side = round((width * height) ** 0.5)
        if self.corner:
            return plural(
                "{people:,.0f} people are in {count} cell of {side:g} m, given by its "
                "south-west corner.",
                "{people:,.0f} people are in {count:,} cells of {side:g} m, given by their "
                "south-west corners.",
                count,
                people=people,
                side=side,
            )
        return plural(
            "{people:,.0f} people are in {count} cell of {side:g} m, given by its centre.",
            "{people:,.0f} people are in {count:,} cells of {side:g} m, given by their centres.",
            count,
            people=people,
            side=side,
        )


def grid_of(xy: Floats, from_office: bool, numbered_hectares: bool, choice: str) -> Grid:
    """The grid that the points form.

    Round coordinates in LV95 are corners, as the statistics office gives them.
    """
    hectare = (HECTARE_M, HECTARE_M)
    if choice != "recognise":
        return Grid() if choice == "building" else Grid(hectare, choice == "hectare_corner")
    on_corners = _on_lattice(xy, HECTARE_M, 0.0).all()
    size = None if on_corners and numbered_hectares else _cell_size(xy)
    if on_corners and from_office and (size is None or not _is_square(size)):
        return Grid(hectare, True)
    if size is not None:
        side = float(f"{np.mean(size):.2g}") if _is_square(size) else 0.0
        for round_side in (side, float(round(np.mean(size)))) if side else ():
            for origin in (0.0, round_side / 2):
                if _on_lattice(xy, round_side, origin).mean() >= _FITTING_SHARE:
                    return Grid((round_side, round_side), origin == 0)
        return Grid(size)
    if _on_lattice(xy, HECTARE_M, HECTARE_M / 2).all():
        return Grid(hectare)
    # Scattered hectares, unlike a row of houses, spread both ways.
    spread = min(len(np.unique(axis.round(-1))) for axis in xy.T) > 2
    return Grid(hectare, True) if on_corners and spread and len(xy) >= _LEAST_POINTS else Grid()


def _is_square(size: tuple[float, float]) -> bool:
    return abs(size[0] / size[1] - 1) < 0.02


def _on_lattice(xy: Floats, side: float, origin: float) -> Bools:
    off = np.abs((xy - origin + side / 2) % side - side / 2)
    return np.asarray((off <= min(max(_ON_GRID_M, 0.06 * side), side / 8)).all(axis=1))


def _cell_size(xy: Floats) -> tuple[float, float] | None:
    """The width and height of the cells, or None if the points form no grid.

    In a grid, the way to each near neighbour is made of whole steps along two axes.
    """
    points = np.unique(xy[:, 0].round(2) + 1j * xy[:, 1].round(2))
    if len(points) < _LEAST_POINTS:
        return None
    xy = np.column_stack([points.real, points.imag])
    sample = xy[:: max(1, len(xy) // _SAMPLE)]
    _, near = KDTree(xy, balanced_tree=False).query(sample, _NEIGHBOURS + 1)
    ways = (xy[np.asarray(near)[:, 1:]] - sample[:, None]).reshape(-1, 2)
    first = _shortest_common(ways)
    if first is None:
        return None
    across = np.abs(ways @ [first[1], -first[0]]) > 0.7 * np.hypot(*ways.T) * np.hypot(*first)
    second = _shortest_common(ways[across])
    if second is None or not 1 / _MOST_OBLONG < np.hypot(*second) / np.hypot(*first) < _MOST_OBLONG:
        return None
    steps = ways @ np.linalg.inv([first, second])
    close = np.abs(steps).max(axis=1) < _MOST_STEPS + 0.5
    fits = close & (np.abs(steps - steps.round()).max(axis=1) <= _OFF_STEP)
    # A regular estate among scattered houses is no grid.
    if fits.sum() < max(_FITTING_SHARE * close.sum(), len(sample)):
        return None
    axes = np.linalg.lstsq(steps[fits].round(), ways[fits])[0]
    width = float(np.hypot(*axes[np.abs(axes[:, 0]).argmax()]))
    return width, float(abs(np.linalg.det(axes))) / width


def _shortest_common(ways: Floats) -> Floats | None:
    """The shortest way between neighbours that many have, give or take the tolerance."""
    if not len(ways):
        return None
    lengths = np.hypot(*ways.T)
    tried = np.argsort(lengths)[:: max(1, len(ways) // 200)]
    alike = np.linalg.norm(ways - ways[tried, None], axis=2) <= _OFF_STEP * lengths[tried, None]
    counts = alike.sum(axis=1)
    common = np.flatnonzero(counts >= max(2, counts.max() / 4))
    return ways[alike[common[0]]].mean(axis=0) if len(common) else None


def coarse_cell_notices(side_m: float) -> Iterator[Message]:
    if side_m > _COARSE_M:
        text = say(
            "The cells are too coarse for the rings up to 500 m, which decide most "
            "ratings. Use hectare or building data for more than a first look."
        )
        yield warning("coarse_population", text)
