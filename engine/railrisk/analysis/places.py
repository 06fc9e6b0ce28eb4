"""Finding a place on a network by what a user types."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from railrisk.core.arrays import Ints
from railrisk.core.geography import Town, towns
from railrisk.core.text import Text, say
from railrisk.tables import Table

# Beyond these, the network does not pass the town or the kilometre.
TOWN_REACH_M = 10_000
KM_REACH = 0.5
_AT_THE_TOWN_M = 1500
_LINE_AND_KM = re.compile(r"(?:(.*?)[\s,;]+)??(km\s*)?([-+]?\d+(?:[.,]\d+)?)(?:\s*km)?", re.I)
# "Line" in the four languages, which a user may put before its name.
_LINE_WORD = re.compile(r"^(line|linie|ligne|linea) ")
_EXACT, _BEGINS, _HOLDS, _UNLIKE = range(4)


@dataclass(frozen=True)
class Place:
    """A place in the network.

    `x` and `y` are those of the sub-element `id`, and may be empty. `label` has users' text.
    """

    label: Text
    segment: str
    id: str
    x: float
    y: float
    exact: bool


def find_places(network: Table, query: str, most: int = 6) -> list[Place]:
    """The best matches of a town, station, segment, sub-element, line, or line and kilometre.

    Case and accents do not matter. Examples: "sion", "Genf", "Gotthard km 45.2", "650 31,4".
    """
    if not (wanted := _plain(query)):
        return []
    frame = network.frame
    matches = [
        *_at_kilometre(frame, query.strip()),
        *_by_column(frame, wanted, most),
        *_by_town(frame, wanted),
    ]
    places: dict[str, Place] = {}
    for fit, row, label in sorted(matches, key=lambda match: match[0]):
        if len(places) == most:
            break
        own = frame.iloc[row]
        place = Place(label, own["segment"], own["id"], own["x"], own["y"], fit == _EXACT)
        places.setdefault(place.segment, place)
    return list(places.values())


# How well it fits, the network's row, and its label.
_Match = tuple[int, int, Text]


def _at_kilometre(frame: pd.DataFrame, query: str) -> Iterator[_Match]:
    if (parts := _LINE_AND_KM.fullmatch(query)) is None:
        return
    line, km = _LINE_WORD.sub("", _plain(parts[1] or "")), float(parts[3].replace(",", "."))
    if not line and "km" not in query.lower():
        return
    near = frame[["line", "km"]].assign(off=(frame["km"] - km).abs(), row=range(len(frame)))
    near = near[near["off"] <= KM_REACH].sort_values("off", kind="stable").drop_duplicates("line")
    for name, row in zip(near["line"], near["row"], strict=True):
        fit = _fit(line, _plain("" if pd.isna(name) else name)) if line else _EXACT
        if fit != _UNLIKE:
            yield fit, row, _position(frame, row)


def _by_column(frame: pd.DataFrame, wanted: str, most: int) -> Iterator[_Match]:
    for column in ("name", "segment", "line", "id"):
        codes, names = pd.factorize(frame[column])
        own = _LINE_WORD.sub("", wanted) if column == "line" else wanted
        fits = np.array([_fit(own, _plain(name)) for name in names.tolist()])
        # Part of an id would match thousands.
        alike = np.flatnonzero(fits <= (_EXACT if column == "id" else _HOLDS))
        for at in alike[np.argsort(fits[alike], kind="stable")][:most]:
            rows = np.flatnonzero(codes == at)
            for row in _one_per_line(frame, rows) if column == "name" else [rows[len(rows) // 2]]:
                label = say("{name}: {place}", name=names[at], place=_position(frame, row))
                yield fits[at], row, _position(frame, row) if column == "line" else label


def _one_per_line(frame: pd.DataFrame, rows: Ints) -> Iterator[int]:
    """The middle of the station where there is one, or else of the section of that name."""
    named = frame.iloc[rows][["line", "track_type"]].assign(row=rows)
    for _, own in named.groupby("line", dropna=False, sort=False):
        station = own[own["track_type"] == "station"]
        chosen = station if len(station) else own
        yield int(chosen["row"].iloc[len(chosen) // 2])


def _by_town(frame: pd.DataFrame, wanted: str) -> Iterator[_Match]:
    x, y = frame["x"].to_numpy(dtype=np.float64), frame["y"].to_numpy(dtype=np.float64)
    if np.isnan(x).all():
        return
    named = {_plain(name) for name in frame["name"].dropna().unique().tolist()}
    for town, spellings in _spelt_towns():
        fit = min(_fit(wanted, spelling) for spelling in spellings)
        # The network's own name has found it already.
        if fit > _BEGINS or any(_fit(wanted, s) == fit and s in named for s in spellings):
            continue
        distance = np.hypot(x - town.x, y - town.y)
        row = int(np.nanargmin(distance))
        place, km = _position(frame, row), distance[row] / 1000
        if distance[row] <= _AT_THE_TOWN_M:
            yield fit, row, say("{name}: {place}", name=town.name, place=place)
        elif distance[row] <= TOWN_REACH_M:
            label = say("{km:.0f} km from {town}: {place}", km=km, town=town.name, place=place)
            yield fit, row, label


def _position(frame: pd.DataFrame, row: int) -> Text:
    line, km, segment = (frame[name].iloc[row] for name in ("line", "km", "segment"))
    if pd.isna(line) or pd.isna(km):
        return say("segment {segment}", segment=segment)
    return say("line {line}, km {km:.1f}", line=line, km=km)


def _fit(wanted: str, name: str) -> int:
    if wanted not in name:
        return _UNLIKE
    return _EXACT if name == wanted else _BEGINS if name.startswith(wanted) else _HOLDS


@cache
def _spelt_towns() -> list[tuple[Town, list[str]]]:
    return [(town, [_plain(name) for name in (town.name, *town.other_names)]) for town in towns()]


def _plain(text: str) -> str:
    """
    >>> _plain(" Zürich–HB "), _plain("Zuerich HB"), _plain("St. Gallen")
    ('zurich hb', 'zurich hb', 'st gallen')
    """
    text = text.casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    text = text.replace("ae", "a").replace("oe", "o").replace("ue", "u")
    return " ".join(re.findall(r"\w+", text))
