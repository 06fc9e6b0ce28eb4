"""What a draft holds beside the study: work that has not passed its checks, or waits to be used."""

import io
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from railrisk.core.text import Text
from railrisk.files.draft_folder import checksum
from railrisk.tables.cells import as_objects


@dataclass(frozen=True, eq=False)
class Piece:
    """A piece of unfinished work that a draft keeps beside the study.

    `about` is fit for JSON. Without `content` it is not kept, and only its `label` is left.
    """

    label: Text
    about: Mapping[str, Any] = field(default_factory=dict)
    content: bytes | None = None

    @cached_property
    def checksum(self) -> str | None:
        return None if self.content is None else checksum(self.content)


def frame_bytes(frame: pd.DataFrame) -> bytes:
    """Unchecked cells as they are, also where a column has both numbers and text.

    >>> frame = pd.DataFrame({"a": [1.234, "1.234", None], "b": [1, 2, 3]}, index=[2, 3, 7])
    >>> frame_from(frame_bytes(frame)).equals(frame)
    True
    """
    columns = {}
    for at, (header, cells) in enumerate(frame.items()):
        name = json.dumps([at, str(header), mixed := cells.dtype == object])
        columns[name] = list(map(_cell_json, as_objects(cells))) if mixed else cells.array
    return pd.DataFrame(columns, index=frame.index).to_parquet(index=True)


def frame_from(content: bytes) -> pd.DataFrame:
    stored = pd.read_parquet(io.BytesIO(content))
    headers = []
    for name in list(stored):
        _, header, mixed = json.loads(str(name))
        headers.append(header)
        if mixed:
            stored[name] = pd.Series(list(map(json.loads, stored[name])), stored.index, object)
    return stored.set_axis(headers, axis=1)


def _cell_json(cell: object) -> str:
    """A date or the like becomes its text."""
    return json.dumps(cell, default=str)
