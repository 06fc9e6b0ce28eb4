"""From road sections to sites: where each is split, its governing cross-section, and its ranges."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from railrisk.core.arrays import Floats, Ints
from railrisk.parameters.settings import Settings
from railrisk.prepare.sites.places import governing_place, section_lines, site_ids
from railrisk.prepare.sites.road_sections import RoadSections
from railrisk.prepare.sites.roads import Roads
from railrisk.prepare.sites.track import OpenTrack
from railrisk.tables.schemas.found_sites import FROM_MAP, SEPARATOR, as_from_map, names_where
from railrisk.tables.schemas.sites import TRACK_FEATURES

# A road that seems to reach into the clearance is taken to lie at its edge.
_LEAST_DISTANCE_M = 0.01
_SLOWEST_KMH = 10.0
# The minimum distance grows by up to this for each metre that the road lies higher.
_DISTANCE_PER_HEIGHT = 2.0
_HIGHEST_M = 200.0


def road_cases(roads: Roads) -> Ints:
    """A number for each road, which is equal for roads that the draft treats alike."""
    return np.asarray(roads.facts.groupby(["types", "min_speed", "max_speed"]).ngroup(), np.intp)


@dataclass(frozen=True, eq=False)
class _Sites:
    """The sites, as runs of cross-sections.

    Each run begins at its `first`, and the cross-section `at` governs it. `known` has a row for
    each cross-section, with the facts of its road, its track and the network.
    """

    known: pd.DataFrame
    first: Ints
    at: Ints

    def governing(self, name: str) -> "pd.Series[Any]":
        return self.known[name].iloc[self.at].reset_index(drop=True)

    def over_all(self, function: np.ufunc, name: str) -> Any:
        return function.reduceat(self.known[name].to_numpy(), self.first)


def describe_sites(
    road_sections: RoadSections,
    roads: Roads,
    track: OpenTrack,
    network: pd.DataFrame,
    heights_m: Floats,
    settings: Settings,
) -> pd.DataFrame:
    """A row for each site. `network` and `heights_m` have a row for each cross-section."""
    known = _facts(road_sections, roads, track, network, heights_m, settings)
    cross_sections = road_sections.cross_sections
    case = (
        road_cases(roads)[cross_sections.road],
        known["rail_speed"].fillna(0),
        known["height"].isna(),
    )
    begins = road_sections.begins.copy()
    for values in map(np.asarray, case):
        begins[1:] |= values[1:] != values[:-1]
    first, site = np.flatnonzero(begins), np.cumsum(begins) - 1
    above_m = (
        np.fmax(heights_m[:, 1], 0)
        * (roads.facts["types"] != "footpath").to_numpy()[cross_sections.road]
    )
    nearness_m = known["distance"].to_numpy() - _DISTANCE_PER_HEIGHT * above_m
    sites = _Sites(known, first, _least_in_each(nearness_m.round(3), first, site))

    road = roads.facts.iloc[cross_sections.road[sites.at]].reset_index(drop=True)
    ranges = _ranges(sites, road)
    estimates = _with_exact(_estimates(sites, road, ranges), ranges)
    lines = section_lines(road_sections, track, first, site)
    middle = shapely.get_coordinates(shapely.line_interpolate_point(lines[0], 0.5, normalized=True))
    name = road["name"].replace("", None)
    about = {
        "x": middle[:, 0].round(1),
        "y": middle[:, 1].round(1),
        "road_name": name,
        "road_class": road["class"].replace("", None),
        **governing_place(cross_sections[sites.at], track),
        "axis_distance_m": cross_sections.near_m[sites.at].round(2),
        "road_width_m": road["width"],
        "line_accuracy_m": sites.over_all(np.maximum, "accuracy").round(1),
        "farthest_distance_m": _distance(sites.over_all(np.maximum, "farthest"), np.ceil),
    }
    record = {
        FROM_MAP: as_from_map(estimates),
        "geometry": shapely.to_wkt(lines[0], rounding_precision=1),
        "track_geometry": shapely.to_wkt(lines[1], rounding_precision=1),
    }
    named = pd.DataFrame({"id": site_ids(middle), "name": name})
    return pd.concat([named, estimates, pd.DataFrame(about), ranges, pd.DataFrame(record)], axis=1)


def _facts(
    road_sections: RoadSections,
    roads: Roads,
    track: OpenTrack,
    network: pd.DataFrame,
    heights_m: Floats,
    settings: Settings,
) -> pd.DataFrame:
    """The facts of each cross-section.

    Lengths are in metres, and distances run from the clearance line to the edge of the road.
    """
    cross_sections, clearance = (
        road_sections.cross_sections,
        settings.table("clearance_half_width_m"),
    )
    narrowest, width, widest = (
        roads.facts[name].to_numpy()[cross_sections.road]
        for name in ("min_width", "width", "max_width")
    )
    speed, accuracy_m, yard = (
        track.facts[name].to_numpy()[cross_sections.track]
        for name in ("speed", "accuracy_m", "yard")
    )
    error_m = accuracy_m + roads.accuracy_m
    beyond_axis_m = error_m - narrowest / 2 - min(clearance.values())
    unknown_kmh = np.fmax(network["freight_speed"], settings.number("highest_rail_speed_kmh"))
    return network.assign(
        length=cross_sections.pieces.length,
        section=road_sections.section_m,
        accuracy=accuracy_m,
        distance=cross_sections.near_m - width / 2 - clearance["usual"],
        min_distance=cross_sections.near_m - widest / 2 - max(clearance.values()) - error_m,
        max_distance=cross_sections.near_m + beyond_axis_m,
        farthest=cross_sections.far_m + beyond_axis_m,
        min_height=heights_m[:, 0],
        height=heights_m[:, 1],
        max_height=heights_m[:, 2],
        rail_speed=speed,
        max_rail_speed=np.where(
            np.isinf(cross_sections.fastest_kmh), unknown_kmh, cross_sections.fastest_kmh
        ),
        yard=network["yard"] | yard,
    )


def _ranges(sites: _Sites, road: pd.DataFrame) -> pd.DataFrame:
    """The range of each input at each site.

    The favourable end is that of the governing cross-section, since the site is no better than
    that. The other end covers the whole site.
    """
    slowest = sites.governing("rail_speed").fillna(sites.governing("freight_speed"))
    slowest = slowest.fillna(_SLOWEST_KMH)
    # Behind a barrier, a level farm road needs more room than a higher one.
    farm = road["types"].str.contains("farm_road")
    lowest_m = np.where(
        farm, sites.over_all(np.minimum, "min_height"), sites.governing("min_height")
    )
    length_m = sites.over_all(np.add, "length").round(1).clip(0.1)
    ranges = {
        "possible_road_type": road["types"],
        "possible_rail_operation": np.where(sites.governing("yard"), "railway|tram", "railway"),
        "min_rail_speed_kmh": slowest,
        "max_rail_speed_kmh": np.maximum(sites.over_all(np.maximum, "max_rail_speed"), slowest),
        "min_road_speed_kmh": road["min_speed"],
        "max_road_speed_kmh": road["max_speed"],
        "min_distance_m": _distance(sites.over_all(np.minimum, "min_distance"), np.floor),
        "max_distance_m": _distance(sites.governing("max_distance"), np.ceil),
        "min_road_above_rail_m": np.floor(lowest_m * 100) / 100,
        "max_road_above_rail_m": np.ceil(sites.over_all(np.maximum, "max_height") * 100) / 100,
        "min_trains_per_day": sites.governing("min_trains"),
        "max_trains_per_day": sites.over_all(np.maximum, "max_trains"),
        "possible_track_features": _track_features(sites),
        # The risk runs on where the road only changes its speed or class.
        "min_length_m": length_m,
        "max_length_m": np.maximum(sites.governing("section").round(1), length_m),
    }
    return pd.DataFrame(ranges).round(2)


def _estimates(sites: _Sites, road: pd.DataFrame, ranges: pd.DataFrame) -> pd.DataFrame:
    features = ranges["possible_track_features"].str.partition(SEPARATOR)[0]
    settled = sites.governing("switches") | ~sites.over_all(np.maximum, "may_have_switches")
    estimates = {
        "road_type": road["types"].str.partition(SEPARATOR)[0],
        "rail_operation": "railway",
        "rail_speed_kmh": sites.governing("rail_speed").fillna(sites.governing("freight_speed")),
        "road_speed_kmh": road["speed"],
        "distance_m": _distance(sites.governing("distance"), np.round),
        "road_above_rail_m": sites.governing("height").clip(-_HIGHEST_M, _HIGHEST_M),
        "trains_per_day": sites.governing("trains"),
        "track_features": features.where(settled),
        "length_m": ranges["min_length_m"],
    }
    return pd.DataFrame(estimates).round(2)


def _distance(metres: ArrayLike, rounding: Callable[[Floats], Floats]) -> Floats:
    """The distances rounded to the centimetre, and no less than the least distance."""
    centimetres = rounding((np.asarray(metres) * 100).round(6))
    return np.maximum(centimetres / 100, _LEAST_DISTANCE_M)


def _with_exact(estimates: pd.DataFrame, ranges: pd.DataFrame) -> pd.DataFrame:
    """The estimates, with the value of each range that has only one.

    Else that value would be read back as the user's own.
    """
    for name in estimates:
        if f"min_{name}" in ranges:
            low = ranges[f"min_{name}"]
            estimates[name] = estimates[name].mask(low == ranges[f"max_{name}"], low)
    return estimates


def _least_in_each(values: Floats, first: Ints, site: Ints) -> Ints:
    """The row of each site's least value; of several, the middle one."""
    rows = np.flatnonzero(values == np.minimum.reduceat(values, first)[site])
    counts = np.bincount(site[rows])
    return np.asarray(rows[np.cumsum(counts) - counts + counts // 2])


def _track_features(sites: _Sites) -> "pd.Series[str]":
    """The track features that each site may have.

    Bridges and buildings over the track are in no file, so structures are never ruled out.
    """
    plain, open_air = ~sites.governing("switches"), ~sites.governing("structures")
    may_have_switches = sites.over_all(np.maximum, "may_have_switches")
    marks = (plain & open_air, plain, may_have_switches & open_air, may_have_switches)
    return names_where(pd.DataFrame(dict(zip(TRACK_FEATURES, marks, strict=True))))
