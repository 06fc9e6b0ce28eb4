"""What each feature of a water layer is, by the words and codes of its publisher."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools
from railrisk.core.resources import load_toml
from railrisk.files.layers import Layer
from railrisk.prepare.raw.features import among
from railrisk.prepare.raw.tags import unpack_tags
from railrisk.tables import fold

_WHOLE_NUMBER = re.compile(r"\s*(-?\d+)(\.0*)?\s*")


def water_kinds(layer: Layer) -> pd.DataFrame:
    """The kind of water of each feature.

    `kind` is empty where unknown, and `word` is the word that told it or failed to. Also `width_m`,
    `culverted`, `course` (a word for open or covered that is not known), and `numbered`: whether it
    has a name or GEWISS number, or empty if the layer cannot tell.
    """
    words = load_toml("environment/waters.toml")
    columns = _Columns(layer, words)
    count = len(layer.geometries)
    kind, word = np.full(count, "", dtype=object), np.full(count, "", dtype=object)
    culverted, course = np.zeros(count, dtype=np.bool_), np.full(count, "", dtype=object)
    known = {_key(name): of for of, names in words["classes"].items() for name in names}
    for header, cells in columns.of("class"):
        keys = _keys(cells)
        found = keys.map(known)
        if header == "objektart":
            found = found.fillna(_by_code(keys, layer, columns, words["tlm_codes"]))
        culverted |= among(cells, words["culverted_classes"], _key)
        unsettled = (kind == "") & cells.notna().to_numpy()
        taken = unsettled & (found.notna().to_numpy() | (word == ""))
        word[taken], kind[taken] = cells[taken].to_numpy(), found.fillna("")[taken].to_numpy()
    # Of a line, "water" alone does not say whether it is a shore or a watercourse.
    is_open = (shapely.get_dimensions(layer.geometries) == 1) & ~shapely.is_closed(layer.geometries)
    vague = is_open & (kind == "lake") & among(pd.Series(word, dtype="str"), ["water"], _key)
    if columns.has("osm") and (columns.has("osm_tag") or columns.has("other_things")):
        # An extract holds roads, pistes and shops too, and no list of such things is complete.
        other = (kind == "") & ~columns.filled("water_class")
        kind[other] = "land"
        for header, cells in columns.of("other_things"):
            word[other & cells.notna().to_numpy()] = header
    kind[vague] = ""
    for header, cells in columns.of("culvert"):
        covered = among(cells, words["culvert_words"], _key)
        culverted |= covered
        if header not in words["loose_culvert_columns"]:
            doubtful = (
                cells.notna().to_numpy() & ~covered & ~among(cells, words["open_words"], _key)
            )
            course[doubtful] = cells[doubtful].to_numpy()
    width_m = np.full(count, np.nan)
    for _, cells in columns.of("width"):
        metres = cells.str.lower().str.removesuffix("m").str.replace(",", ".")
        given = pd.to_numeric(metres, errors="coerce").to_numpy(np.float64)
        width_m = np.where(np.isnan(width_m) & np.isfinite(given), given, width_m)
    numbered = columns.filled("name") | columns.filled("number")
    return pd.DataFrame(
        {
            "kind": kind,
            "word": word,
            "width_m": width_m,
            "culverted": culverted,
            "course": course,
            "numbered": numbered * 1.0 if columns.has("number") else np.nan,
        }
    )


class _Columns:
    """The attributes of a layer as text, by the lists `…_columns` of the word list."""

    def __init__(self, layer: Layer, words: Mapping[str, Any]) -> None:
        self._words = words
        keys = {name for key, names in words.items() if key.endswith("_columns") for name in names}
        self._frame = unpack_tags(layer.attributes.frame, keys)
        self._headers = {fold(str(header)): header for header in self._frame}
        self._given = {*self._headers, *(fold(str(header)) for header in layer.attributes.frame)}

    def of(self, group: str) -> Iterator[tuple[str, "pd.Series[str]"]]:
        for name in self._words[f"{group}_columns"]:
            if (header := self._headers.get(fold(name))) is not None:
                cells = self._frame[header].astype("str").str.strip()
                yield name, cells.mask(cells == "")

    def has(self, group: str) -> bool:
        return any(fold(name) in self._given for name in self._words[f"{group}_columns"])

    def filled(self, group: str) -> Bools:
        filled = np.zeros(len(self._frame), dtype=np.bool_)
        for _, cells in self.of(group):
            filled |= cells.notna().to_numpy() & ~among(cells, self._words["empty_words"], _key)
        return filled


def _by_code(
    keys: "pd.Series[str]", layer: Layer, columns: _Columns, codes: Mapping[str, Any]
) -> "pd.Series[Any]":
    """The kind of water for each code of swissTLM3D.

    It counts anew in each layer: 1 is a pipe, a lake or rock.
    """
    name = fold(layer.source.name)
    beyond_shores = keys.isin(map(str, range(2, 16))).any()
    if columns.has("tlm_flowing"):
        tables = ("flowing", "")
    elif columns.has("tlm_standing") or ("stehende" in name and not beyond_shores):
        tables = ("standing", "standing")
    else:
        tables = (
            "flowing" if beyond_shores or "fliessgew" in name else "",
            "cover" if beyond_shores or "bodenbedeckung" in name else "",
        )
    of_lines, of_areas = (keys.map(codes.get(table, {})).astype(object) for table in tables)
    if tables[0] == "flowing":
        # In layers that were merged, these may be shores.
        no_course = columns.has("tlm_flowing") & ~columns.filled("tlm_flowing")
        may_be_shore = no_course | shapely.is_closed(layer.geometries)
        of_lines = of_lines.mask(keys.isin(codes["standing"].keys()) & may_be_shore)
    return of_areas.where(shapely.get_dimensions(layer.geometries) == 2, of_lines)


def _key(word: str) -> str:
    """The key of a word, by which a code is the same as text, as a whole number and as 4.0."""
    return number[1] if (number := _WHOLE_NUMBER.fullmatch(word)) else fold(word)


def _keys(cells: "pd.Series[str]") -> "pd.Series[str]":
    return cells.map({cell: _key(cell) for cell in cells.dropna().unique()}).astype("str")
