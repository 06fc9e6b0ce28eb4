"""R_G over distance, for one site of a result."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from railrisk.roadrail.factors import barrier_factor, class_of
from railrisk.roadrail.position import cell_edges, position_factor, slope_of
from railrisk.roadrail.rules import Rules
from railrisk.tables.schemas.sites import BARRIERS

# A row of `RoadRailResult.sites`.
Site = Mapping[Any, Any]

_BESIDE_AN_EDGE_M = 1e-4
_POINTS = 120


def working_width_m(site: Site, barrier: str, rules: Rules) -> float:
    """The working width of the site's own barrier, or of one that is proposed for it."""
    if barrier == "none":
        return 0.0
    own = barrier == site["barrier"] or (site["barrier"] == "none" and site["working_width_m"] > 0)
    return float(site["working_width_m"]) if own else rules.new_width_m


def risk_over_distance(site: Site, rules: Rules, up_to_m: float) -> pd.DataFrame:
    """The risk value R_G over the distance, at the site's height.

    The columns are barrier, distance_m and r_g, from where each barrier has room.
    """
    height_m = np.array([site["road_above_rail_m"]])
    others = site["r_g"] / (site["f8"] * site["f9"])
    heavy_class = class_of("f6", np.array([site["heavy_share"]]))
    curves = []
    for code, barrier in enumerate(BARRIERS):
        width_m = working_width_m(site, barrier, rules)
        edges = cell_edges(height_m, np.array([width_m]))[0]
        first_m = max(width_m, min(0.5, site["distance_m"]))
        grid = np.linspace(first_m, up_to_m, _POINTS)
        distance_m = np.unique([*grid, *(edges - _BESIDE_AN_EDGE_M), *(edges + _BESIDE_AN_EDGE_M)])
        distance_m = distance_m[(distance_m >= first_m) & (distance_m <= up_to_m)]
        f8 = position_factor(slope_of(height_m, distance_m), distance_m - width_m, rules.linear)
        r_g = others * f8 * barrier_factor(np.array([code]), heavy_class)
        curves.append(pd.DataFrame({"barrier": barrier, "distance_m": distance_m, "r_g": r_g}))
    return pd.concat(curves, ignore_index=True)
