"""A table as it was read, and a table that passed its schema."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.messages import Message, in_english

_END_OF_CELL = (pa.scalar("", pa.large_string()), pa.scalar("\x1f", pa.large_string()))


@dataclass(frozen=True)
class Source:
    """A file's name, without its folder, and the checksum of its bytes."""

    name: str
    sha256: str


@dataclass(frozen=True, eq=False)
class RawTable:
    """Cells as text or as typed values. The frame's index is the row number in the file.

    Without `point_is_decimal`, the file's kind leaves open whether 1.234 means 1234.
    """

    frame: pd.DataFrame
    source: Source
    messages: tuple[Message, ...] = ()
    point_is_decimal: bool = True

    @property
    def notices(self) -> tuple[str, ...]:
        return in_english(self.messages)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, name: str = "table") -> "RawTable":
        """Rows are numbered as in a CSV of the frame, whose header is row 1."""
        if frame.index.name is not None and frame.index.name not in frame.columns:
            frame = frame.reset_index()
        numbered = frame.set_axis(pd.RangeIndex(2, len(frame) + 2))
        return cls(numbered, Source(name, frame_digest(frame)))


@dataclass(frozen=True, eq=False)
class Table:
    """A checked table: typed values under the schema's column names, in the order of the file.

    `frame` has the defaults filled in and is what the methods read. `given` has only what the
    user gave, with gaps left empty: it is what gets saved, edited and checked again. Both keep
    the columns that the schema does not know, which `passed_through` names.
    """

    frame: pd.DataFrame
    given: pd.DataFrame
    rows: Ints
    source: Source
    reading_messages: tuple[Message, ...] = ()
    default_messages: tuple[Message, ...] = ()
    passed_through: tuple[str, ...] = ()
    measures: tuple[str, ...] = ()
    # Set by `check` alone, so a table made with `replace` counts as unchecked.
    passed_schema: object = field(default=None, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def messages(self) -> tuple[Message, ...]:
        return self.reading_messages + self.default_messages

    @property
    def notices(self) -> tuple[str, ...]:
        return in_english(self.messages)

    @cached_property
    def illustrative(self) -> bool:
        return "illustrative" in self.frame and bool(self.frame["illustrative"].any())

    @cached_property
    def digest(self) -> str:
        """A cache key that covers every cell and all that a result says about its input."""
        about: tuple[object, ...] = (
            self.source,
            self.messages,
            self.measures,
            frame_digest(self.frame),
        )
        # An empty cell is not the same as its default.
        about += (frame_digest(self.given.isna()),)
        return hashlib.sha256(repr(about).encode()).hexdigest()

    def known_by(self, *origin: object) -> "Table":
        """Takes its digest from all that it was made of, which spares reading every cell."""
        vars(self)["digest"] = hashlib.sha256(repr(origin).encode()).hexdigest()
        return self

    def numbers(self, column: str) -> Floats:
        return self.frame[column].to_numpy(dtype=np.float64)

    def flags(self, column: str) -> Bools:
        return self.frame[column].to_numpy(dtype=np.bool_)

    def codes(self, column: str, words: tuple[str, ...]) -> Ints:
        """The position of each cell's word in `words`, -1 where it is empty or another."""
        codes, found = pd.factorize(self.frame[column])
        positions = [words.index(word) if word in words else -1 for word in found]
        return np.array([*positions, -1], dtype=np.intp)[codes]


def frame_digest(frame: pd.DataFrame) -> str:
    digest = hashlib.sha256(repr(list(frame.columns)).encode())
    for _, cells in frame.items():
        digest.update(str(cells.dtype).encode())
        if isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "fiub":
            digest.update(np.ascontiguousarray(cells).data)
        else:
            text = pc.fill_null(pa.array(cells.astype("str"), pa.large_string()), "\x00")
            for chunk in getattr(text, "chunks", [text]):
                ended = pc.binary_join_element_wise(chunk, *_END_OF_CELL)
                if len(ended):
                    size = pc.sum(pc.binary_length(ended)).as_py()
                    digest.update(ended.buffers()[2][:size])
    return digest.hexdigest()
