"""XML from outside: its kind, and a copy that refers to no other file and no address."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from railrisk.core.errors import InputError
from railrisk.core.text import say
from railrisk.files.inputs import InputFile

_PROLOGUE = re.compile(r"\s*(<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(\[.*?\])?\s*>)", re.DOTALL)
_START_TAG = re.compile(r"\s*<(?:[\w.-]+:)?([\w.-]+)")
_MOST_DEPTH = 100
_LINKS = ("href", "schemaUrl", "schemaLocation", "noNamespaceSchemaLocation", "remoteSchema")
# The spellings of an EPSG code that GML knows. Those that look like an address are only names.
_EPSG = re.compile(
    r"(EPSG:|urn:(x-)?ogc:def:crs:EPSG:([\d.]*:)?|http://www\.opengis\.net/def/crs/EPSG/[\d.]+/"
    r"|http://www\.opengis\.net/gml/srs/epsg\.xml#)\d{4,6}"
    r"|(urn:ogc:def:crs:OGC:[\d.]*:|http://www\.opengis\.net/def/crs/OGC/1\.3/)CRS84",
    re.IGNORECASE,
)


def xml_root(text: str) -> str:
    """The first element's name, without its prefix.

    >>> xml_root('<?xml version="1.0"?><!-- <a> --> <wfs:FeatureCollection>')
    'FeatureCollection'
    """
    position = 0
    while skipped := _PROLOGUE.match(text, position):
        position = skipped.end()
    return tag[1] if (tag := _START_TAG.match(text, position)) else ""


def parse_xml(
    file: InputFile,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None],
    text: Callable[[str], None],
) -> None:
    """Parses the file, and calls `start`, `end` and `text` for each element.

    Names keep their prefix. Raises `InputError`.
    """

    def refuse_declarations(*_: object) -> NoReturn:
        raise file.error(
            say("The XML has a DOCTYPE, which may refer to other files."),
            say("Export the file again from a GIS."),
        )

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_declarations
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    try:
        for number, block in enumerate(file.blocks()):
            parser.Parse(block if number else block.lstrip(), False)
        parser.Parse(b"", True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        message = say(
            "The XML is faulty or cut short at line {line}.", line=parser.CurrentLineNumber
        )
        raise file.error(message, say("Save or download it again.")) from error


def write_closed_copy(file: InputFile, path: Path, without: Collection[str] = ()) -> Counter[str]:
    """Writes it in UTF-8 without links, and counts the elements of `without` that it left out."""
    left_out = Counter[str]()
    depth, skipped_from = 0, 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, skipped_from
        depth += 1
        if depth > _MOST_DEPTH:
            raise file.damaged("XML")
        if not skipped_from and _local(name) in without:
            left_out[_local(name)] += 1
            skipped_from = depth
        if not skipped_from:
            kept = (f" {k}={quoteattr(v)}" for k, v in attributes.items() if _is_closed(k, v))
            copy.write(f"<{name}{''.join(kept)}>")

    def end(name: str) -> None:
        nonlocal depth, skipped_from
        if not skipped_from:
            copy.write(f"</{name}>")
        elif skipped_from == depth:
            skipped_from = 0
        depth -= 1

    def text(content: str) -> None:
        if not skipped_from:
            copy.write(escape(content))

    with path.open("w", encoding="utf-8") as copy:
        copy.write('<?xml version="1.0" encoding="UTF-8"?>\n')  # not for people
        parse_xml(file, start, end, text)
    return left_out


def _is_closed(attribute: str, value: str) -> bool:
    """A reference system that is left out is then told by the coordinates."""
    if _local(attribute) == "srsName":
        return bool(_EPSG.fullmatch(value))
    return _local(attribute) not in _LINKS or bool(re.fullmatch(r"#[\w.-]+", value))


def _local(name: str) -> str:
    return name.rpartition(":")[2]
