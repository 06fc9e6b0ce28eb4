"""Takes pydeck layers apart into a short description and the bulky parts that it names.

A part is JSON, and is named by its digest. `parts.js` puts the rows together again.
"""

import hashlib
import json
from collections.abc import Sequence
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

import pydeck as pdk
from pydeck.bindings.json_tools import default_serialize

from railrisk.charts.geometry import NetworkGeometry
from railrisk.charts.maps import with_rows
from railrisk.charts.segment_rows import DrawnSegments, SegmentRows

_paths: WeakKeyDictionary[NetworkGeometry, str] = WeakKeyDictionary()


def packed(layers: Sequence[pdk.Layer]) -> tuple[list[dict[str, Any]], dict[str, str]]:
    """Each layer's `props` and `rows`, and all parts by their names."""
    parts: dict[str, str] = {}

    def part(text: str) -> str:
        name = hashlib.sha256(text.encode()).hexdigest()[:16]
        parts[name] = text
        return name

    @cache
    def parts_of(segments: DrawnSegments) -> dict[str, object]:
        if (geometry := segments.geometry) not in _paths:
            _paths[geometry] = _json(geometry.paths)
        return {
            "paths": part(_paths[geometry]),
            "kinds": part(_json(segments.kinds.tolist())),
            "lines": [part(_json(_each_once(line))) for line in segments.tooltip_lines],
        }

    described = []
    for layer in with_rows(layers):
        props = default_serialize(layer)
        if isinstance(data := props.pop("data"), SegmentRows):
            rows = {**parts_of(data.segments), "kind": data.kind, "shape": data.shape}
        else:
            rows = {"whole": part(_json(data))}
        described.append({"props": props, "rows": rows})
    return described, parts


def _each_once(line: Sequence[str]) -> dict[str, list[Any]]:
    """
    >>> _each_once(["low", "high", "low"])
    {'words': ['low', 'high'], 'of_segment': [0, 1, 0]}
    """
    places: dict[str, int] = {}
    of_segment = [places.setdefault(words, len(places)) for words in line]
    return {"words": list(places), "of_segment": of_segment}


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)
