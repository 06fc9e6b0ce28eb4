"""OpenStreetMap's tags: those that an export has packed into one column, and their numbers."""

import json
import math
import re
from collections.abc import Collection

import pandas as pd

from railrisk.core.resources import load_toml

SPEED_KEYS = ("maxspeed", "maxspeed:forward", "maxspeed:backward")
_KMH_PER_MPH = 1.609344
_CONDITION = re.compile(r"@\s*(\([^)]*\)|[^;]*)")
# A comma before a single digit is a decimal one.
_BETWEEN_VALUES = re.compile(r"[;|]|,(?!\d(?!\d))|(?<=\d)\s*[-/]\s*(?=\d)")
_NUMBER_AND_UNIT = re.compile(r"(\d{1,9}(?:[.,]\d+)?)\s*(mph|km/?h|kph)?")
# GDAL writes other_tags or all_tags; osm2pgsql, Overpass and ohsome write tags.
_PACKED_HEADERS = ("other_tags", "all_tags", "tags")
_HSTORE_PAIR = re.compile(r'"((?:[^"\\]|\\.)*)"\s*=>\s*"((?:[^"\\]|\\.)*)"')
_JSON_PAIR = re.compile(r'"((?:[^"\\]|\\.)*)"\s*:\s*"((?:[^"\\]|\\.)*)"')
_ESCAPED = re.compile(r"\\(.)")


def unpack_tags(frame: pd.DataFrame, keys: Collection[str] | None = None) -> pd.DataFrame:
    """The frame with a text column for each tag, or for those of `keys` that occur.

    A column that the frame has already keeps its filled cells. The packed column is dropped; one
    that holds neither hstore nor JSON stays.

    >>> packed = pd.DataFrame({"other_tags": ['"tunnel"=>"yes","layer"=>"-1"', None]})
    >>> unpack_tags(packed, ["tunnel", "bridge"]).fillna("").to_dict("list")
    {'tunnel': ['yes', '']}
    """
    for header in [h for h in frame.columns if str(h).lower() in _PACKED_HEADERS]:
        rows = [tags_of(cell) for cell in frame[header].tolist()]
        if not any(rows):
            continue
        frame = frame.drop(columns=header)
        own = {str(name).lower(): name for name in frame.columns}
        columns = {}
        for key in dict.fromkeys(key for row in rows for key in row):
            if keys is None or key in keys:
                cells = pd.Series([row.get(key) or None for row in rows], frame.index, "str")
                name = own.get(key.lower(), key)
                if name in frame:
                    given = frame[name].astype("str").replace("", None)
                    cells = given.where(given.notna(), cells)
                columns[name] = cells
        others = frame.drop(columns=list(columns), errors="ignore")
        frame = pd.concat([others, pd.DataFrame(columns, frame.index)], axis=1)
    return frame


def tags_of(cell: object) -> dict[str, str]:
    """The tags in a cell. If a shapefile has cut it short, only the whole pairs count.

    >>> tags_of('{"railway": "rail", "maxspeed": 80}'), tags_of('"a"=>"b", "c"=>"cut sho')
    ({'railway': 'rail', 'maxspeed': '80'}, {'a': 'b'})
    """
    pattern = _HSTORE_PAIR
    if isinstance(cell, str) and cell.lstrip().startswith("{"):
        try:
            cell = json.loads(cell)
        except (ValueError, RecursionError):
            pattern = _JSON_PAIR
    if isinstance(cell, dict):
        return {str(key): str(value) for key, value in cell.items() if value is not None}
    if not isinstance(cell, str):
        return {}
    return {_unescaped(key): _unescaped(value) for key, value in pattern.findall(cell)}


def highest_number(cell: str) -> float:
    """The highest of a cell's speeds in km/h, or of its counts.

    It is empty if one of them is not known, as with "signals" or Geofabrik's 0. What follows an @
    is a condition.

    >>> [round(highest_number(cell)) for cell in ("CH:urban", "50,80", "50 mph", "60 @ (22-06)")]
    [50, 80, 80, 60]
    >>> highest_number("62,5"), highest_number("40;signals")
    (62.5, nan)
    """
    words, values = load_toml("roadrail/road_classes.toml")["speed_words"], []
    for part in filter(
        None, map(str.strip, _BETWEEN_VALUES.split(_CONDITION.sub("", cell.lower())))
    ):
        if number := _NUMBER_AND_UNIT.fullmatch(part):
            unit = _KMH_PER_MPH if number[2] == "mph" else 1.0
            values.append(float(number[1].replace(",", ".")) * unit)
        elif part in words:
            values.append(float(words[part]))
        else:
            return math.nan
    return max(values, default=0.0) or math.nan


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(r"\1", text) if "\\" in text else text
