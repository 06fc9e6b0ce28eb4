"""Whether a web service's answer says that it holds only some of what was asked for."""

import re
from collections.abc import Iterable

from railrisk.core.messages import Message, warning
from railrisk.core.text import say
from railrisk.files.inputs import InputFile

CUT_SHORT = "cut_short"
# The marks stand before the features or after them.
_END_BYTES = 1 << 13
_ARCGIS = re.compile(rb'"exceededTransferLimit"\s*:\s*true')
_NUMBER = rb'"?\s*[=:]\s*"?(\d{1,12})'
# WFS 2.0 and OGC API Features, GeoServer, and the two versions of Opendatasoft's API.
_MATCHED = re.compile(
    rb'(?:numberMatched|totalFeatures|\A\s*\{\s*"(?:total_count|nhits))' + _NUMBER
)
_RETURNED = re.compile(rb"numberReturned" + _NUMBER)


def cut_short_messages(file: InputFile, rows: int | None) -> list[Message]:
    """Warns where a service's answer is cut short.

    `rows` are all that the file holds, where that is known.
    """
    with file.open() as stream:
        ends = stream.read(_END_BYTES)
        stream.seek(max(file.size - _END_BYTES, 0))
        ends += stream.read()
    returned = int(found[1]) if (found := _RETURNED.search(ends)) else rows
    matched = max(map(int, _MATCHED.findall(ends)), default=0)
    if not (_ARCGIS.search(ends) or (returned is not None and matched > returned)):
        return []
    text = say(
        "The file says that the service cut its answer short, so rows are lacking. Download all "
        "of it, or ask for a smaller area."
    )
    return [warning(CUT_SHORT, text)]


def is_cut_short(messages: Iterable[Message]) -> bool:
    return any(message.code == CUT_SHORT for message in messages)
