"""All that a browser would show of an element of AppTest's tree: tooltips, charts and maps too."""

import json
import re

from tests.pages.reading import map_layers

_READ_IN_FIGURES = {
    *("text", "name", "title", "hovertemplate", "hovertext", "ticktext", "labels", "customdata"),
    *("x", "y", "t", "html"),
}


def texts_of(node):
    proto = getattr(node, "proto", None)
    if node.type in ("code", "latex"):
        return
    if node.type in ("popover", "dialog"):
        proto = getattr(proto, node.type)
    for field in ("label", "title", "body", "help", "placeholder", "text"):
        if isinstance(text := getattr(proto, field, ""), str):
            yield text
    for option in getattr(proto, "options", ()):
        yield getattr(option, "content", option)
    if node.type == "slider" and "%" in proto.format:
        yield re.sub(r"%[.\d]*[a-z]", "", proto.format)
    if node.type == "bidi_component" and "figure" in (data := json.loads(proto.json or "{}")):
        yield from _within(json.loads(data["figure"]))
    yield from _within(list(map_layers(node).values()))
    if node.type in ("dataframe", "table"):
        yield from _of_table(node)


def _within(node, key=""):
    if isinstance(node, dict):
        for name, value in node.items():
            yield from _within(value, name)
    elif isinstance(node, list):
        for value in node:
            yield from _within(value, key)
    elif isinstance(node, str) and key in _READ_IN_FIGURES:
        yield node


def _of_table(node):
    columns = json.loads(getattr(node.proto, "columns", "") or "{}")
    order = list(getattr(node.proto, "column_order", ()))
    for name, cells in node.value.items():
        column = columns.get(name, {})
        if column.get("hidden") or (order and name not in order):
            continue
        yield from (column.get("label") or str(name), column.get("help") or "")
        if options := column.get("type_config", {}).get("options"):
            yield from (
                option["label"] if isinstance(option, dict) else option for option in options
            )
        else:
            yield from {cell for cell in cells if isinstance(cell, str)}
    if not columns.get("_index", {}).get("hidden"):
        yield from (name for name in node.value.index if isinstance(name, str))
