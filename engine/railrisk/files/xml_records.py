"""A long XML file as one small tree after another."""

from collections.abc import Callable
from xml.etree.ElementTree import Element, TreeBuilder

from railrisk.core.text import say
from railrisk.files.inputs import MB, InputFile
from railrisk.files.xml_files import parse_xml

_DEEPEST = 50
# A lake's outline has some ten thousand points, of three elements each.
_MOST_IN_A_RECORD = 2_000_000


def for_each_record(file: InputFile, depth: int, take: Callable[[Element], None]) -> None:
    """Hands over each element at this depth below the root. Tags lose their prefix."""
    if file.size > file.limits.json_bytes:
        most = file.limits.json_bytes // MB
        raise file.too_large(say("The file exceeds the limit of {most:,} MB of XML.", most=most))
    tree, level, held = TreeBuilder(), 0, 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal tree, level, held
        if level == depth:
            tree, held = TreeBuilder(), 0
        if level >= depth:
            tree.start(name.rpartition(":")[2], attributes)
            held += 1
        level += 1
        if level > _DEEPEST or held > _MOST_IN_A_RECORD:
            raise file.damaged("XML")

    def end(name: str) -> None:
        nonlocal level
        level -= 1
        if level >= depth:
            element = tree.end(name.rpartition(":")[2])
            if level == depth:
                take(element)

    def text(content: str) -> None:
        if level > depth:
            tree.data(content)

    parse_xml(file, start, end, text)
