"""The areas of an INTERLIS 2.3 or 2.4 transfer file (XTF), read without its model."""

from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from railrisk.files.gdal_layers import Features
from railrisk.files.inputs import InputFile
from railrisk.files.records import frame_of_records
from railrisk.files.xml_records import for_each_record

# An object stands in a basket, in the data section, in the transfer.
_OBJECT_DEPTH = 3
# In the cadastre of restrictions (ÖREB), an area refers to a restriction, and that to its kind.
_REFERENCE_STEPS = 2
_MOST_REFERENCES = 20


@dataclass
class _Object:
    values: dict[str, str] = field(default_factory=dict)
    references: list[str] = field(default_factory=list)
    area: Any = None


def read_interlis_areas(file: InputFile) -> Features:
    """The objects that have a surface, with `TID`, plain values and those that they refer to."""
    objects: list[tuple[str, _Object]] = []

    def take(element: Element) -> None:
        if tid := _attribute(element, "tid"):
            objects.append((tid, _object(file, element)))
            file.check_shape(len(objects), 1)

    for_each_record(file, _OBJECT_DEPTH, take)
    by_tid = dict(objects)
    drawn = [(tid, found) for tid, found in objects if found.area is not None]
    rows = [{**_values(found, by_tid, _REFERENCE_STEPS), "TID": tid} for tid, found in drawn]
    areas = np.array([found.area for _, found in drawn], dtype=object)
    return Features(areas, frame_of_records(file, rows), None)


def _object(file: InputFile, element: Element) -> _Object:
    import shapely

    found = _Object()
    for child in element:
        if reference := _attribute(child, "ref"):
            found.references.append(reference)
        elif not len(child):
            found.values[child.tag] = (child.text or "").strip()
    try:
        if surfaces := [_surface(part) for part in element.iter() if _name(part) == "surface"]:
            found.area = shapely.multipolygons(surfaces)
    except (LookupError, ValueError, shapely.errors.GEOSException) as error:
        raise file.damaged("INTERLIS") from error
    return found


def _surface(surface: Element) -> Any:
    """The outer boundary comes first. An arc is drawn as two chords, through its middle point."""
    import shapely

    rings = []
    for boundary in surface:
        ring = []
        for point in boundary.iter():
            if _name(point) in ("coord", "arc"):
                numbers = {_name(part): float(part.text or "") for part in point}
                if "a1" in numbers:
                    ring.append((numbers["a1"], numbers["a2"]))
                ring.append((numbers["c1"], numbers["c2"]))
        if not np.isfinite(ring).all():
            raise ValueError("a coordinate is no number")
        rings.append(ring)
    return shapely.Polygon(rings[0], rings[1:])


def _values(found: _Object, by_tid: dict[str, _Object], steps: int) -> dict[str, str]:
    """An object's own values win."""
    values: dict[str, str] = {}
    for reference in found.references[:_MOST_REFERENCES] if steps else ():
        if reference in by_tid:
            values |= _values(by_tid[reference], by_tid, steps - 1)
    return values | found.values


def _name(element: Element) -> str:
    """The element's tag in small letters, as version 2.4 writes what 2.3 writes in capitals."""
    return element.tag.lower()


def _attribute(element: Element, name: str) -> str | None:
    return next((v for key, v in element.items() if key.rpartition(":")[2].lower() == name), None)
