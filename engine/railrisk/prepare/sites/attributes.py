"""Attributes that OpenStreetMap and swissTLM3D give to roads and to railway lines alike."""

from collections.abc import Callable, Collection, Iterable
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.resources import load_toml
from railrisk.prepare.raw.features import among
from railrisk.prepare.raw.opening import SHAPEFILE_HEADER_LENGTH
from railrisk.prepare.raw.publishers import tunnel_words
from railrisk.prepare.raw.tags import highest_number, unpack_tags


def map_facts() -> dict[str, Any]:
    return load_toml("roadrail/road_classes.toml")


class Attributes:
    """A layer's cells as text, by their header in any case. Absent ones are empty."""

    def __init__(self, frame: pd.DataFrame, tags: Collection[str]) -> None:
        unpacked = unpack_tags(frame, tags)
        self._cells = {str(header).lower(): cells for header, cells in unpacked.items()}
        self._index = frame.index

    def _header(self, header: str) -> str:
        """The header as the layer has it: in full, or else as a shapefile cuts it short."""
        return header if header in self._cells else header[:SHAPEFILE_HEADER_LENGTH]

    def has(self, *headers: str) -> bool:
        return any(self._header(header) in self._cells for header in headers)

    def texts(self, *headers: str) -> "pd.Series[str]":
        """The first of these columns that is filled."""
        found = pd.Series("", self._index, "str")
        for header in map(self._header, filter(self.has, headers)):
            found = found.mask(
                found == "", self._cells[header].astype("str").str.strip().fillna("")
            )
        return found

    def numbers(self, read: Callable[[str], float], *headers: str) -> Floats:
        codes, texts = pd.factorize(self.texts(*headers))
        return np.array([read(text) for text in texts], dtype=np.float64)[codes]

    def tlm_words(self, header: str) -> "pd.Series[str]":
        words, names = self.texts(header), map_facts()["tlm_codes"][header]
        return words.map({w: names.get(w.removesuffix(".0"), w) for w in words.unique()}).astype(
            "str"
        )

    def in_tunnel(self) -> Bools:
        """Whether each feature lies in a tunnel.

        As for lines, what is not surely a tunnel counts as open.
        """
        return self._tagged("tunnel", tunnel_words()["yes"]) | self._built_as("tunnel")

    def on_bridge(self) -> Bools:
        """Whether each feature is on a bridge.

        The tag names the kind of bridge, so all but a no is one.
        """
        return ~self._tagged("bridge", ["", *tunnel_words()["no"]]) | self._built_as("bridge")

    def _tagged(self, header: str, words: Iterable[str]) -> Bools:
        return among(self.texts(header).str.removesuffix(".0"), words)

    def _built_as(self, structure: str) -> Bools:
        return among(self.tlm_words("kunstbaute"), map_facts()["structures"][structure])

    def speeds_kmh(self, *own_headers: str) -> Floats:
        """Each feature's speed: the higher of the two directions.

        One direction alone says nothing of the other.
        """
        both = self.numbers(highest_number, *own_headers, "maxspeed")
        forward, backward = (
            np.where(self.texts(header) == "", both, self.numbers(highest_number, header))
            for header in ("maxspeed:forward", "maxspeed:backward")
        )
        return np.maximum(forward, backward)

    def kind_of_file(self, *osm_headers: str) -> str:
        """The kind of this file, as a key of `accuracy_m`."""
        return "tlm" if self.has("objektart") else "osm" if self.has(*osm_headers) else "other"


def positive_number(text: str) -> float:
    """
    >>> positive_number("3,5 m"), positive_number("narrow")
    (3.5, nan)
    """
    try:
        number = float(text.strip().removesuffix("m").replace(",", "."))
    except ValueError:
        return np.nan
    return number if 0 < number < np.inf else np.nan
