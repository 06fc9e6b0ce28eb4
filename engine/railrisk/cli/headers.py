"""The option --translated-headers, which every command with a folder of results has."""

from collections.abc import Iterable
from contextvars import ContextVar
from pathlib import Path

import pandas as pd

from railrisk.files.writing import Content

TRANSLATED: ContextVar[bool] = ContextVar("translated_headers", default=False)


def pieces_as_asked(pieces: Iterable[pd.DataFrame]) -> Iterable[pd.DataFrame]:
    if not TRANSLATED.get():
        return pieces
    from railrisk.analysis.result_headers import with_translated_headers

    return map(with_translated_headers, pieces)


def content_as_asked(content: Content) -> Content:
    if isinstance(content, dict | bytes | Path):
        return content
    return pieces_as_asked([content] if isinstance(content, pd.DataFrame) else content)
