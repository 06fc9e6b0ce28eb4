"""What a user has added to a workbook beside the cells of its table."""

import re
from pathlib import Path

from railrisk.core.text import Text, say
from railrisk.files.archives import open_zip
from railrisk.files.formats import identify
from railrisk.files.xlsx_parts import Workbook

_PARTS = {
    re.compile(r"xl/(threaded)?comments", re.IGNORECASE): say("comments"),
    re.compile(r"xl/(media|charts)/"): say("pictures or charts"),
}


def workbook_extras(path: Path, own_sheet: str) -> list[Text]:
    """The workbook's other sheets, comments and pictures, in words.

    The workbook must have been read before.
    """
    data = identify(path)
    if data.format != "xlsx":
        return []
    with open_zip(data.file) as archive:
        titles, parts = Workbook(archive).titles(), archive.namelist()
    others = [title for title in titles if title.lower() != own_sheet and len(titles) > 1]
    return [
        *(say("the sheet '{title}'", title=title) for title in others),
        *(words for pattern, words in _PARTS.items() if any(map(pattern.match, parts))),
    ]
