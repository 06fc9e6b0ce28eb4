"""The features of a publisher's layer, while those that do not count are sorted out."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import Text, joined, plural, say
from railrisk.prepare.raw.located import Texts, listing
from railrisk.prepare.raw.opening import SHAPEFILE_HEADER_LENGTH, Opened
from railrisk.tables import Schema, fold
from railrisk.tables.cells import as_text
from railrisk.tables.headers import match_headers, recognise

OUT_OF_SERVICE = say("Lines that are not in service are left out.")
OTHER_KIND = say("Trams, platforms and all other features that are not railway lines are left out.")
SERVICE_TRACKS = say("Sidings, spurs and crossovers are left out: the method is for main tracks.")
_UNKNOWN_KIND = say("Features of an unknown kind are left out.")


@dataclass(eq=False)
class Sorting:
    opened: Opened
    schema: Schema
    kept: Bools = field(init=False)
    messages: list[Message] = field(default_factory=list)
    columns: dict[str, Texts | Floats] = field(default_factory=dict)
    reasons: list[Text] = field(default_factory=list)
    used: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.kept = np.ones(len(self.opened.raw.frame), dtype=bool)

    def header(self, *names: str) -> str | None:
        """The first of these headers that the layer has, also as a shapefile cuts it short."""
        own = {fold(header): header for header in self.opened.headers}
        spellings = (fold(s) for name in names for s in (name, name[:SHAPEFILE_HEADER_LENGTH]))
        return next((own[spelling] for spelling in spellings if spelling in own), None)

    def texts(self, *names: str) -> "pd.Series[str]":
        """A column's cells as text, which is empty where the cell or the column is missing."""
        frame, header = self.opened.raw.frame, self.header(*names)
        if header is None:
            return pd.Series("", frame.index, "str")
        self.used.add(header)
        return as_text(frame[header]).fillna("").str.strip()

    def given(self, column: str) -> Bools:
        """Whether each feature has a value in a column of the network that the user has added."""
        found = np.zeros(len(self.kept), dtype=bool)
        for header in self._headers_of(column):
            found |= self.opened.raw.frame[header].notna().to_numpy()
        return found

    def leave_out(
        self,
        rows: Bools,
        code: str,
        reason: Text,
        words: "pd.Series[str] | None" = None,
        tell: Callable[[str, Text], Message] = assumption,
    ) -> None:
        if not (rows := rows & self.kept).any():
            return
        kinds = [] if words is None else [word[:40] for word in words[rows].unique() if word]
        count = rows.sum()
        which = plural("This concerns {count} feature.", "This concerns {count:,} features.", count)
        if kinds:
            which = plural(
                "This concerns {count} feature: {kinds}.",
                "This concerns {count:,} features: {kinds}.",
                count,
                kinds=listing(kinds),
            )
        self.reasons.append(joined([reason, which]))
        self.messages.append(tell(code, self.reasons[-1]))
        self.kept = self.kept & ~rows

    def leave_out_unknown(self, rows: Bools, words: "pd.Series[str]") -> None:
        self.leave_out(rows, "unknown_railway", _UNKNOWN_KIND, words, warning)

    def note_narrow_gauge(self, rows: Bools) -> None:
        if (rows & self.kept).any():
            text = say("Narrow-gauge lines are kept, although the method is for standard gauge.")
            self.messages.append(assumption("narrow_gauge", text))

    def tunnels(self, cells: "pd.Series[str]", yes: list[str], no: list[str]) -> Bools:
        """Whether each cell means a tunnel. What is not surely a tunnel stays assessed."""
        unknown = self.kept & ~among(cells, [*yes, *no, ""])
        if unknown.any():
            text = say(
                "These words are not known to mean a tunnel, so their lines are assessed: {words}.",
                words=listing(word[:40] for word in cells[unknown]),
            )
            self.messages.append(warning("unknown_structure", text))
        return among(cells, yes)

    def done(self, own_keys: Iterable[str] | None = None) -> Opened:
        """The layer with only the features that count, and the columns derived for them.

        With `own_keys` the layer is a publisher's, and its other headers are not in doubt.
        """
        if not self.kept.any():
            message = joined([say("No feature of the layer counts."), *self.reasons])
            raise InputError(Problem(message, say("Is it the right file?"), self.opened.name))
        frame = self.opened.raw.frame
        ignored = set() if own_keys is None else self._publishers_headers(own_keys)
        for name, values in self.columns.items():
            cells = pd.Series(values, frame.index).replace("", None)
            own = [header for header in self._headers_of(name) if header not in ignored]
            if own:
                given = as_text(frame[own[0]])
                cells = given.where(given.notna(), as_text(cells))
            if cells[self.kept].notna().any():
                frame = frame.drop(columns=own[:1]).assign(**{name: cells})
                ignored.discard(name)
        raw = replace(self.opened.raw, frame=frame)
        opened = replace(
            self.opened, raw=raw, ignored=frozenset(ignored), used=self.opened.used | self.used
        )
        return opened.take(self.kept).telling(*self.messages)

    def _headers_of(self, column: str) -> list[str]:
        """The layer's headers for a column.

        OpenStreetMap's tracktype is none of them, since it is the surface of a path.
        """
        return [
            header
            for header in self.opened.headers
            if (found := recognise(header, self.schema))
            and found.name == column
            and header != "tracktype"
        ]

    def _publishers_headers(self, own_keys: Iterable[str]) -> set[str]:
        """The headers that are the publisher's own.

        A misspelt column of tonnes is the user's, and is still refused.
        """
        headers = self.opened.headers
        near = match_headers(headers, self.schema).near_misses
        cut = {column.name[:SHAPEFILE_HEADER_LENGTH] for column in self.schema.columns}
        ours = {
            header
            for header in headers
            if recognise(header, self.schema)
            or (self.opened.cut_headers and header.lower() in cut)
            or (header in near and near[header][0].name.endswith("_t"))
        }
        return set(headers) - (ours - set(own_keys))


def among(cells: "pd.Series[str]", words: Iterable[str], key: Callable[[str], str] = fold) -> Bools:
    """Whether each cell is one of the words; by default whatever its case, spaces and signs."""
    keys = set(map(key, words))
    return cells.isin([cell for cell in cells.dropna().unique() if key(cell) in keys]).to_numpy()
