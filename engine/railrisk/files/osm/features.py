"""One topic of an OpenStreetMap file as the features of a layer."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from railrisk.core import coordinates
from railrisk.core.arrays import Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import assumption, info
from railrisk.core.text import plural, say
from railrisk.files.encodings import peek_text
from railrisk.files.gdal_layers import Features
from railrisk.files.inputs import InputFile
from railrisk.files.osm.elements import NODE, RELATION, TOPICS, Element, Tags
from railrisk.files.osm.overpass import answer_elements
from railrisk.files.osm.pbf import pbf_elements
from railrisk.files.records import frame_of_records

TOPIC_EMPTY = "osm_topic_empty"
# The notice that https://www.openstreetmap.org/copyright asks for.
OSM_CREDIT = info(
    "data_credit",
    say(
        "Map data © OpenStreetMap contributors, under the Open Database License (ODbL): {address}",
        address="https://www.openstreetmap.org/copyright",
    ),
)


def read_osm(file: InputFile, topic_name: str) -> Features:
    """The tags that the topic's readers use are columns, beside `osm_id`."""
    topic, head = TOPICS[topic_name], file.read(1 << 16)
    if b"OSMHeader" in head[:20]:
        elements: Iterable[Element] = pbf_elements(file, topic)
    else:
        elements = answer_elements(file, topic, peek_text(head).lstrip().startswith("<"))
    shapes, rows, cut = [], [], 0
    for element in elements:
        cut += any(np.isnan(path).any() for path in element.paths)
        if (shape := _shape(element)) is not None:
            shapes.append(shape)
            tags = {key: element.tags[key] for key in topic.columns if key in element.tags}
            rows.append({"osm_id": f"{element.kind}/{element.id}", **tags})
            file.check_shape(len(rows), len(topic.columns))
    if not rows:
        remedy = say("Give an extract or a query that has them.")
        raise InputError(Problem(topic.lacking, remedy, file.name, code=TOPIC_EMPTY))
    frame = frame_of_records(file, rows)
    messages = [OSM_CREDIT]
    if cut:
        text = plural(
            "{count} feature reaches beyond the extract. Only its part inside is read.",
            "{count:,} features reach beyond the extract. Only their parts inside are read.",
            cut,
        )
        messages.append(assumption("osm_edge", text))
    return Features(np.array(shapes, dtype=object), frame, coordinates.WGS84, tuple(messages))


def _shape(element: Element) -> Any:
    """An area whose outline does not close stays a line, as the shore of a lake that is cut."""
    import shapely

    if element.kind == NODE:
        return shapely.points(element.paths[0][0])
    lines = [shapely.LineString(run) for path in element.paths for run in _runs(path)]
    if not lines:
        return None
    if element.kind != RELATION and not _is_area(element.tags):
        return lines[0] if len(lines) == 1 else shapely.multilinestrings(lines)
    outline = shapely.line_merge(shapely.multilinestrings(lines))
    # Rings that touch do not merge into closed lines, but each end still meets another.
    if not shapely.is_empty(outline.boundary):
        return outline
    area = shapely.build_area(shapely.node(outline))
    return outline if area.is_empty else area


def _runs(path: Floats) -> list[Floats]:
    """The parts between the missing points. A line across a gap would be invented."""
    missing = np.flatnonzero(~np.isfinite(path).all(axis=1)).tolist()
    ends = zip([-1, *missing], [*missing, len(path)], strict=True)
    return [path[before + 1 : after] for before, after in ends if after - before > 2]


def _is_area(tags: Tags) -> bool:
    """Whether a closed way means what it encloses. A ring road or a moat's ditch does not."""
    if "railway" in tags:
        return tags["railway"] == "platform" and tags.get("area") != "no"
    if tags.get("natural") == "water" or tags.get("waterway") in ("riverbank", "dock"):
        return True
    return "highway" not in tags and ("waterway" not in tags or tags.get("area") == "yes")
