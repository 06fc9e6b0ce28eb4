"""The answers of Overpass as JSON or XML, and plain OpenStreetMap XML.

Ways may carry their points (`out geom`) or name nodes that stand anywhere in the file (`>; out`).
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element as XmlElement

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.core.errors import InputError
from railrisk.core.text import Text, plural, say
from railrisk.files.inputs import InputFile
from railrisk.files.osm.elements import ABSENT, NODE, RELATION, WAY, Element, Topic
from railrisk.files.records import load_json
from railrisk.files.xml_records import for_each_record

CUT_SHORT = "osm_cut_short"
_NOWHERE = (np.nan, np.nan)
_LONGEST_REMARK = 200

# An element as Overpass writes it in JSON.
Record = Mapping[str, Any]


def answer_elements(file: InputFile, topic: Topic, is_xml: bool) -> list[Element]:
    try:
        elements = list(_joined(_of_xml(file) if is_xml else _of_json(file), topic))
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise file.damaged("OpenStreetMap") from error
    if bare := sum(all(np.isnan(path).all() for path in found.paths) for found in elements):
        message = plural(
            "{count} feature comes without its points, so the answer is not complete.",
            "{count:,} features come without their points, so the answer is not complete.",
            bare,
        )
        raise _cut_short(file, message, say("End the query with 'out geom;' and ask again."))
    return elements


def _cut_short(file: InputFile, message: Text, remedy: Text) -> InputError:
    return InputError(replace(file.error(message, remedy).problems[0], code=CUT_SHORT))


def _remarked(file: InputFile, remark: object) -> InputError:
    """The error for an answer that Overpass broke off.

    When time or memory runs out, Overpass ends a well-formed answer with a remark.
    """
    message = say(
        "Overpass broke off, so its answer is not complete: '{remark}'",
        remark=" ".join(str(remark).split())[:_LONGEST_REMARK],
    )
    remedy = say("Ask again later or for a smaller area, or give an extract (.osm.pbf).")
    return _cut_short(file, message, remedy)


def _of_json(file: InputFile) -> list[Record]:
    answer = load_json(file)
    if "remark" in answer:
        raise _remarked(file, answer["remark"])
    return list(answer["elements"])


def _of_xml(file: InputFile) -> list[Record]:
    found: list[Record] = []

    def take(element: XmlElement) -> None:
        file.check_shape(len(found) // 4, 1)
        if element.tag in ("remark", "error"):
            raise _remarked(file, "".join(element.itertext()))
        # An editor keeps what was deleted in its file.
        gone = element.get("action") == "delete" or element.get("visible") == "false"
        if element.tag in (NODE, WAY, RELATION) and not gone:
            tags = {tag.attrib["k"]: tag.attrib["v"] for tag in element.findall("tag")}
            members = [{**way.attrib, **_points(way)} for way in element.findall("member")]
            parts = {"type": element.tag, "tags": tags, "members": members}
            found.append({**element.attrib, **parts, **_points(element)})

    for_each_record(file, 1, take)
    return found


def _points(way: XmlElement) -> Record:
    nodes = [node.attrib for node in way.findall("nd")]
    if any("lat" in node for node in nodes):
        return {"geometry": nodes}
    return {"nodes": [node["ref"] for node in nodes if "ref" in node]}


def _joined(found: Iterable[Record], topic: Topic) -> Iterator[Element]:
    """An element may stand twice, once with its tags and once with its points."""
    nodes: dict[int, tuple[float, float]] = {}
    ways: dict[int, Record] = {}
    taken: dict[tuple[str, int], Record] = {}
    for record in found:
        if (kind := record["type"]) not in (NODE, WAY, RELATION):
            continue
        number = int(record["id"])
        if kind == NODE and "lat" in record:
            nodes[number] = _place(record)
        elif kind == WAY and (record.get("geometry") or number not in ways):
            ways[number] = record
        if topic.takes(kind, record.get("tags", {})):
            taken[kind, number] = record

    def path(way: Record) -> Floats:
        points = [_place(point) for point in way.get("geometry", ())]
        points = points or [nodes.get(int(node), _NOWHERE) for node in way.get("nodes", ())]
        return np.array(points) if points else ABSENT

    for (kind, number), record in taken.items():
        if kind == RELATION:
            members = [way for way in record.get("members", ()) if way["type"] == WAY]
            paths = [path(w if "geometry" in w else ways.get(int(w["ref"]), {})) for w in members]
        else:
            paths = [path(ways[number] if kind == WAY else {"nodes": [number]})]
        yield Element(kind, number, {key: str(v) for key, v in record["tags"].items()}, paths)


def _place(point: Record | None) -> tuple[float, float]:
    """The longitude and latitude of a point.

    `out geom` with a box leaves the points beyond it empty.
    """
    if not point or "lat" not in point:
        return _NOWHERE
    lon, lat = float(point["lon"]), float(point["lat"])
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError("no place on earth")
    return lon, lat
