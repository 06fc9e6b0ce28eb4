"""The border, waters and towns of Switzerland in LV95, for maps and for finding a place."""

import json
from dataclasses import dataclass
from functools import cache

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.core.coordinates import to_lv95
from railrisk.core.resources import DATA_DIR
from railrisk.core.text import say

MAP_DIR = DATA_DIR / "map"
BACKDROP_CREDIT = say("Map data: GSHHG, GeoNames")


@dataclass(frozen=True)
class Town:
    name: str
    other_names: tuple[str, ...]
    x: float
    y: float


@cache
def towns() -> list[Town]:
    """The towns of the map, the best known first."""
    rows = json.loads((MAP_DIR / "towns.json").read_text("utf-8"))
    points = _in_lv95([row[1:3] for row in rows]).tolist()
    return [Town(row[0], tuple(row[3:]), *point) for row, point in zip(rows, points, strict=True)]


@cache
def backdrop() -> dict[str, list[Floats]]:
    """The lines of `border`, `lakes` and `rivers`."""
    stored = json.loads((MAP_DIR / "backdrop.json").read_text("utf-8"))
    return {kind: [_in_lv95(line) for line in lines] for kind, lines in stored.items()}


def _in_lv95(lon_lat: list[list[float]]) -> Floats:
    return np.column_stack(to_lv95(*np.transpose(lon_lat)))
