"""Reads the roads near the track, and what their attributes say of type, speed and width."""

import re
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import shapely

from railrisk.core import coordinates
from railrisk.core.arrays import Floats
from railrisk.core.coordinates import LINE
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, info, warning
from railrisk.core.text import plural, say, some_of
from railrisk.files import FileSource, TableSource
from railrisk.files.layers import Geometries
from railrisk.files.nearby import Corridor, read_layer_near
from railrisk.parameters.settings import Settings
from railrisk.prepare.raw.features import among
from railrisk.prepare.raw.opening import open_input
from railrisk.prepare.raw.shapes import geometries_of
from railrisk.prepare.sites.attributes import Attributes, map_facts, positive_number
from railrisk.prepare.sites.copies import without_copies
from railrisk.tables import Schema, Source, fold
from railrisk.tables.schemas.found_sites import SEPARATOR
from railrisk.tables.schemas.sites import ROAD_TYPES

_OF_ALL_LINES = ("osm_id", "@id", "railway", "waterway")
_TAGS = (
    *("highway", "service", "name", "ref", "width", "lanes", "tunnel", "bridge", "motorroad"),
    *("maxspeed", "maxspeed:forward", "maxspeed:backward", *_OF_ALL_LINES),
)
_HEADERS = (
    *(*_TAGS, "other_tags", "all_tags", "tags", "fclass", "objektart", "kunstbaute"),
    *("strassenname", "strname", "road_type", "road_speed_kmh", "road_width_m"),
)
# The roads among the layers or files of swissTLM3D, Geofabrik, GDAL and osm2pgsql.
_USUAL_NAME = re.compile(r"roads|^lines$|osm_line$|tlm_(strassen_)?strasse$", re.IGNORECASE)
_WIDEST_M, _FASTEST_KMH, _SLOWEST_KMH = 60.0, 300.0, 10.0
# No line runs this far from every road.
_SOME_ROAD_M = 2000.0
_CLASS_HEADERS = ("highway", "fclass", "objektart", "road_type")


@dataclass(frozen=True, eq=False)
class Roads:
    """Lines in LV95, and for each a row of `facts`.

    The facts are name, class, types (the likeliest first), speed (empty where not given),
    min_speed, max_speed, min_width, width, max_width and bridge.
    """

    lines: Geometries
    facts: pd.DataFrame
    accuracy_m: float
    source: Source


def read_roads(
    source: TableSource, track: Floats, reach_m: float, settings: Settings, messages: list[Message]
) -> Roads:
    """Reads the roads that may be within reach of the points `track`, without tunnels."""
    if isinstance(source, FileSource):
        layer = read_layer_near(source, track, reach_m, _HEADERS, _USUAL_NAME)
        raw, shapes = layer.attributes, layer.geometries
    else:
        raw = open_input(source, "roads", Schema("roads", ())).raw
        shapes = geometries_of(raw, None, (LINE,), messages)
    linear, name = np.isin(shapely.get_type_id(shapes), (1, 5)), raw.source.name
    if len(shapes) and not linear.any():
        remedy = say("Give a layer of lines, or a table with a GeoJSON or WKT column.")
        raise InputError(Problem(say("The file holds no line geometry."), remedy, name))
    boxes = shapely.bounds(shapes)
    messages += _of_another_place(boxes[linear], raw.frame.index[linear], track, name)
    near = linear & Corridor(track, reach_m).may_touch(boxes[:, :2], boxes[:, 2:])
    attributes, shapes = Attributes(raw.frame[near], _TAGS), shapes[near]
    classes = _classes(attributes)
    no_road = among(classes, chain(*map_facts()["left_out"].values()))
    if attributes.has("highway") and attributes.has(*_OF_ALL_LINES):
        # An export of all of OpenStreetMap's lines has brooks and railways too.
        no_road = no_road | ((classes == "") & (attributes.texts("road_type") == "")).to_numpy()
    kept = ~no_road & ~attributes.in_tunnel()
    facts = _facts(attributes, classes)[kept].reset_index(drop=True)
    kind = attributes.kind_of_file("highway", "fclass")
    given_m = settings.optional_number("road_accuracy_m")
    accuracy_m = float(map_facts()["accuracy_m"][kind] if given_m is None else given_m)
    told = _messages(facts, int((~kept).sum()), accuracy_m)
    lines, copies = without_copies(shapes[kept], facts)
    if copies:
        text = plural(
            "{count} road repeats another, wholly or in part. That section counts once.",
            "{count:,} roads repeat others, wholly or in part. Each section counts once.",
            copies,
        )
        told.append(info("roads_repeated", text))
    left = ~shapely.is_empty(lines)
    messages += [*raw.messages, *(message.about(name) for message in told)]
    return Roads(lines[left], facts[left].reset_index(drop=True), accuracy_m, raw.source)


def _of_another_place(
    boxes: Floats, numbers: "pd.Index[int]", track: Floats, name: str
) -> list[Message]:
    """Refuses or warns of a layer of roads that lies elsewhere.

    It would read as a line without any site.
    """
    east, north = boxes[:, 0], boxes[:, 1]
    abroad = ~coordinates.looks_like_lv95(east, north)
    # An extract may reach far abroad, but no road there has swapped Swiss coordinates.
    if (wrong := abroad & (abroad.all() | coordinates.looks_like_lv95(north, east))).any():
        message = say(
            "Not in or near Switzerland: feature {numbers}.", numbers=some_of(numbers[wrong])
        )
        raise InputError(Problem(message, say("Check the coordinates and their system."), name))
    if Corridor(track, _SOME_ROAD_M).may_touch(boxes[:, :2], boxes[:, 2:]).any():
        return []
    text = say("No road lies near the lines, so no site can be found. Is the file of another area?")
    return [warning("roads_elsewhere", text).about(name)]


def _classes(attributes: Attributes) -> "pd.Series[str]":
    classes, service = attributes.texts("highway", "fclass"), attributes.texts("service")
    classes = classes.mask((classes == "service") & service.isin(_by_name()), service)
    expressway = (attributes.texts("motorroad") == "yes") & ~classes.str.startswith("motorway")
    return classes.mask(expressway, "trunk").mask(classes == "", attributes.tlm_words("objektart"))


def _by_name() -> dict[str, dict[str, Any]]:
    return {name: entry for entry in map_facts()["class"] for name in entry["names"]}


def _facts(attributes: Attributes, classes: "pd.Series[str]") -> pd.DataFrame:
    facts, (codes, names) = map_facts(), pd.factorize(classes)
    known = {fold(name): entry for name, entry in _by_name().items()}
    entries = [known.get(fold(name), facts["unknown"]) for name in names]
    types = pd.array([SEPARATOR.join(entry["types"]) for entry in entries], "str").take(codes)
    own_type = attributes.texts("road_type").str.lower()
    top_speed = np.array([entry["speed_kmh"] for entry in entries], dtype=np.float64)[codes]
    speed = attributes.speeds_kmh("road_speed_kmh")
    speed[speed > _FASTEST_KMH] = np.nan

    widths = np.array([entry["width_m"] for entry in entries], np.float64).reshape(-1, 3)[codes]
    lanes = attributes.numbers(positive_number, "lanes")[:, None]
    mapped = attributes.numbers(positive_number, "road_width_m", "width")[:, None]
    too_large, too_small = facts["width_error_m"]
    for better in (
        lanes * facts["lane_width_m"] + [0, 0, facts["beside_lanes_m"]],
        np.maximum(mapped + np.array([-too_large, 0, too_small]), 0),
    ):
        widths = np.where(better[:, 1:2] < _WIDEST_M, better, widths)
    columns = {
        "name": attributes.texts("strassenname", "strname", "name", "ref"),
        "class": classes,
        "types": own_type.where(own_type.isin(ROAD_TYPES), pd.Series(types, classes.index)),
        "speed": speed,
        "min_speed": np.where(np.isnan(speed), _SLOWEST_KMH, speed),
        "max_speed": np.where(np.isnan(speed), top_speed, speed),
        **dict(zip(("min_width", "width", "max_width"), widths.T, strict=True)),
        "bridge": attributes.on_bridge(),
    }
    return pd.DataFrame(columns)


def _messages(facts: pd.DataFrame, left_out: int, accuracy_m: float) -> list[Message]:
    text = say(
        "Roads are taken to lie within {metres:g} m of their drawn lines. Without a speed limit, a"
        " road may have any speed that its class allows.",
        metres=accuracy_m,
    )
    messages = [assumption("road_accuracy", text)]
    if left_out:
        text = plural(
            "{count} feature near the track is in a tunnel or is not a road, and is left out.",
            "{count:,} features near the track are in tunnels or are not roads, and are left out.",
            left_out,
        )
        messages.append(info("roads_left_out", text))
    unknown = facts["class"][facts["types"] == SEPARATOR.join(map_facts()["unknown"]["types"])]
    if len(unknown):
        text = plural(
            "{count} road near the track has no known class ({classes}), so it may be anything "
            "from a footpath to a motorway. The class is read from {columns}.",
            "{count:,} roads near the track have no known class ({classes}), so they may be "
            "anything from a footpath to a motorway. The class is read from {columns}.",
            len(unknown),
            classes=some_of(f"'{name[:40]}'" for name in unknown.unique()),
            columns=", ".join(_CLASS_HEADERS),
        )
        tell = warning if 2 * len(unknown) > len(facts) else assumption
        messages.append(tell("road_class_unknown", text))
    return messages
