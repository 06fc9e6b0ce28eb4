"""Extracts in the PBF format, through libosmium.

GDAL would drop without a word each lake that the edge of the extract cuts.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.core.text import say
from railrisk.files.inputs import InputFile
from railrisk.files.osm.elements import ABSENT, NODE, RELATION, WAY, Element, Topic

# The fields datasize of a BlobHeader and raw_size of a Blob, in the format's fileformat.proto.
_DATA_SIZE, _RAW_SIZE = 3, 2
_LONGEST_HEADER = 1 << 16


def pbf_elements(file: InputFile, topic: Topic) -> Iterator[Element]:
    import osmium

    try:
        _check_blocks(file)
        with file.as_path("extract.osm.pbf") as path:
            yield from _elements(file, osmium.io.File(str(path), "pbf"), topic)
    except (RuntimeError, LookupError, UnicodeError) as error:
        raise file.damaged("PBF") from error


def _elements(file: InputFile, extract: Any, topic: Topic) -> Iterator[Element]:
    import osmium

    def read(kinds: Any) -> Any:
        return osmium.FileProcessor(extract, kinds)

    if not any(True for _ in read(osmium.osm.WAY)):
        # The nodes come first, so a download that broke off between two blocks looks like this.
        raise file.error(
            say("The extract has points only, so it is probably cut short."),
            say("Save or download it again."),
        )
    areas = [
        (area.id, dict(area.tags), [member.ref for member in area.members if member.type == "w"])
        for area in read(osmium.osm.RELATION).with_filter(osmium.filter.KeyFilter(*topic.wanted))
        if topic.takes(RELATION, area.tags)
    ]
    outlines = {way: ABSENT for _, _, ways in areas for way in ways}
    tagged = osmium.filter.KeyFilter(*topic.wanted)
    if outlines:
        # The ways of a multipolygon need no tags.
        tagged.enable_for(osmium.osm.NODE)
    for found in read(osmium.osm.NODE | osmium.osm.WAY).with_locations().with_filter(tagged):
        kind = WAY if found.is_way() else NODE
        if kind == WAY and found.id in outlines:
            outlines[found.id] = _path(found.nodes)
        if topic.takes(kind, found.tags):
            path = _path(found.nodes if kind == WAY else [found])
            yield Element(kind, found.id, dict(found.tags), [path])
    for number, tags, ways in areas:
        yield Element(RELATION, number, tags, [outlines[way] for way in ways])


def _path(nodes: Any) -> Floats:
    places = (node.location for node in nodes)
    points = [(at.lon, at.lat) if at.valid() else (np.nan, np.nan) for at in places]
    return np.array(points, dtype=np.float64).reshape(-1, 2)


def _check_blocks(file: InputFile) -> None:
    """The blocks must fill the file exactly, and keep the limit when they are unpacked."""
    position = unpacked = 0
    with file.open() as stream:
        while length := int.from_bytes(stream.read(4)):
            size = _numbers(stream.read(min(length, _LONGEST_HEADER)))[_DATA_SIZE]
            unpacked += _numbers(stream.read(min(size, 16))).get(_RAW_SIZE, size)
            file.check_unpacked(unpacked)
            position = stream.seek(position + 4 + length + size)
    if position != file.size:
        raise file.damaged("PBF")


def _numbers(message: bytes) -> dict[int, int]:
    """The whole numbers of a protocol buffer, by field. Its other fields are passed over."""
    found, varints, position = {}, [0, 0], 0
    while position < len(message):
        for which in (0, 1):
            varints[which] = 0
            for shift, byte in enumerate(message[position : position + 10]):
                varints[which] |= (byte & 0x7F) << 7 * shift
                position += 1
                if byte < 0x80:
                    break
        key, value = varints
        if key & 7:
            position += value
        else:
            found[key >> 3] = value
    return found
