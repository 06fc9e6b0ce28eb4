"""OpenStreetMap's nodes, ways and relations, and which of them each layer takes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.core.text import Text, say

Tags = Mapping[str, str]
NODE, WAY, RELATION = "node", "way", "relation"  # not for people
# A way that the file names and does not hold.
ABSENT = np.full((1, 2), np.nan)


class Element(NamedTuple):
    """An element of OpenStreetMap.

    `paths` are rows of longitude and latitude, with NaN for a node that the file lacks.

    A node or a way has one path, and a multipolygon one for each of its ways.
    """

    kind: str
    id: int
    tags: Tags
    paths: list[Floats]


@dataclass(frozen=True)
class Topic:
    """The elements of OpenStreetMap that one reader needs.

    `wanted` has the keys that select an element, with their values, or none if any will do.

    `columns` are the tags that are kept, and `lacking` is said of a file without such elements.
    """

    lacking: Text
    wanted: Mapping[str, tuple[str, ...]]
    columns: tuple[str, ...]
    kinds: tuple[str, ...]

    def takes(self, kind: str, tags: Tags) -> bool:
        if kind not in self.kinds or (kind == RELATION and tags.get("type") != "multipolygon"):
            return False
        return any(
            key in tags and (not values or tags[key] in values)
            for key, values in self.wanted.items()
        )


_OF_WAYS = ("name", "service", "tunnel", "bridge")
_SPEEDS = ("maxspeed", "maxspeed:forward", "maxspeed:backward")
TOPICS = {  # not for people
    "railways": Topic(
        say("The file has no railways."),
        {"railway": ()},
        (
            *("railway", *_OF_WAYS, *_SPEEDS, "tracks", "passenger_lines"),
            *("disused", "abandoned", "razed", "proposed"),
            *("train", "tram", "subway", "light_rail", "bus"),
        ),
        (NODE, WAY, RELATION),
    ),
    "roads": Topic(
        say("The file has no roads."),
        {"highway": ()},
        ("highway", *_OF_WAYS, *_SPEEDS, "ref", "width", "lanes", "motorroad"),
        (WAY,),
    ),
    "waters": Topic(
        say("The file has no waters."),
        {"waterway": (), "natural": ("water",), "landuse": ("reservoir", "basin")},
        (
            "waterway",
            "water",
            "natural",
            "landuse",
            "name",
            "width",
            "tunnel",
            "covered",
            "location",
        ),
        (WAY, RELATION),
    ),
    "facilities": Topic(
        say("The file has no schools, hospitals or care homes."),
        {
            "amenity": (
                *("school", "kindergarten", "childcare", "college", "university"),
                *("hospital", "clinic", "nursing_home", "retirement_home", "social_facility"),
            )
        },
        ("amenity", "social_facility", "name"),
        (NODE, WAY, RELATION),
    ),
}
