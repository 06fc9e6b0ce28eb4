"""Where the track runs, from a network that has only the centres of its sub-elements."""

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from railrisk.core.arrays import Floats

# Centres up to this many lengths of a sub-element apart are neighbours on a line.
_NEIGHBOUR_LENGTHS = 1.2
_NEAREST_ROWS = 60


def nears_cut_off_track(place: BaseGeometry, frame: pd.DataFrame, reach_m: float) -> bool:
    """Whether track that the preparation left out may lie within reach of the place.

    There is none within `cut_off_m` of a sub-element, so one such circle must hold the reach.
    """
    rows = frame[["x", "y", "cut_off_m"]].dropna().to_numpy(dtype=np.float64)
    spare_m = rows[:, 2] - shapely.distance(place, shapely.points(rows[:, :2]))
    return len(rows) > 0 and bool(spare_m.max() < reach_m)


def distance_to_track(place: BaseGeometry, rows: pd.DataFrame) -> float:
    return float(place.distance(track_near(place, rows)))


def away_from_track(place: BaseGeometry, rows: pd.DataFrame) -> Floats:
    """The unit vector from the nearest track to the place's middle; across it from right on it."""
    middle = place.centroid
    foot, end = shapely.get_coordinates(shapely.shortest_line(track_near(middle, rows), middle))
    way = end - foot
    if np.hypot(*way) < 0.01:
        centres = nearest_rows(middle, rows)[["x", "y"]].to_numpy()[:2]
        east, north = centres[-1] - centres[0]
        way = np.array([-north, east] if east or north else [0.0, 1.0])
    unit: Floats = way / np.hypot(*way)
    return unit


def nearest_rows(
    place: BaseGeometry, rows: pd.DataFrame, most: int = _NEAREST_ROWS
) -> pd.DataFrame:
    placed = rows[rows["x"].notna()]
    distance = shapely.distance(place, shapely.points(placed[["x", "y"]].to_numpy()))
    return placed.iloc[np.argsort(distance, kind="stable")[:most]]


def spacing_m(rows: pd.DataFrame) -> "pd.Series[float]":
    """Each centre's distance to the next one of its line among these rows; empty if it has none."""
    xy, line = rows[["x", "y"]].to_numpy(np.float64), pd.factorize(rows["line"])[0]
    apart = np.linalg.norm(xy[:, None] - xy, axis=2)
    return pd.DataFrame(apart, rows.index).where((line[:, None] == line) & (apart > 0)).min(axis=1)


def track_near(place: BaseGeometry, rows: pd.DataFrame, most: int = _NEAREST_ROWS) -> BaseGeometry:
    near = nearest_rows(place, rows, most)
    xy, length = near[["x", "y"]].to_numpy(), near["length_m"].to_numpy()
    line = pd.factorize(near["line"])[0]
    apart = np.linalg.norm(xy[:, None] - xy, axis=2)
    joined = (apart <= _NEIGHBOUR_LENGTHS * (length[:, None] + length) / 2) & (apart > 0)
    pairs = np.argwhere(np.triu(joined & (line[:, None] == line)))
    return shapely.GeometryCollection(
        [*map(shapely.Point, xy), *map(shapely.LineString, xy[pairs])]
    )
