"""The text that a browser would show for an element of AppTest's tree."""

import html
import json
import re

_BLOCK_TAG = re.compile(r"</?(?:p|div|li|tr|br|h\d)\b[^>]*>")
_HIDDEN_OR_TAG = re.compile(r"<(script|style)\b.*?</\1>|<[^>]+>", re.DOTALL)
_DIRECTIVE = re.compile(r"(?<!\\):[a-z-]+\[((?:\\.|[^\[\]\\])*)\]")
_ESCAPE_OR_MARKUP = re.compile(r"\\([!-/:-@\[-`{-~])|\*\*|`|:material/\w+:|^#+ |\u2060", re.M)
_MARKDOWN = {"markdown", "caption", "title", "header", "subheader"}
_ALERTS = {"error", "warning", "info", "success", "toast"}


def plain(markdown):
    r"""
    >>> plain(r":blue-badge[What-if] **Petrol** \*\*2\.5\*\*")
    'What-if Petrol **2.5**'
    """
    while _DIRECTIVE.search(markdown):
        markdown = _DIRECTIVE.sub(r"\1", markdown)
    return _ESCAPE_OR_MARKUP.sub(lambda found: found[1] or "", markdown).strip()


def label_of(node):
    proto = node.proto.popover if node.type == "popover" else node.proto
    return plain(getattr(proto, "label", ""))


def text_of(node):
    """Charts, maps and `st.dataframe` give nothing: a browser draws them."""
    if node.type == "html":
        lines = _BLOCK_TAG.sub("\n", node.proto.body)
        return re.sub(r"\n+", "\n", html.unescape(_HIDDEN_OR_TAG.sub("", lines))).strip()
    if node.type in _MARKDOWN | _ALERTS:
        return plain(node.value)
    if node.type in ("text", "code", "latex"):
        return node.value
    if node.type == "table":
        return plain(node.value.to_csv(sep="\t"))
    if node.type == "metric":
        return f"{label_of(node)}\n{plain(node.value)}"
    if node.type == "dialog":
        return plain(node.proto.dialog.title)
    if node.type in ("radio", "button_group"):
        return "\n".join([label_of(node), *map(plain, node.options)])
    return label_of(node)


def map_layers(node):
    """The rows of a map's layers, by name. Of a segment, only its position `i` and tooltip `t`."""
    if node.type != "bidi_component" or node.proto.component_name != "railrisk_map":
        return {}
    data = json.loads(node.proto.json)
    parts = {name: json.loads(text) for name, text in data["parts"].items()}

    def rows_of(rows):
        if "whole" in rows:
            return parts[rows["whole"]]
        lines = [parts[name] for name in rows["lines"]]
        return [
            {"i": i, "t": "\n".join(filter(None, (n["words"][n["of_segment"][i]] for n in lines)))}
            for i, _ in parts[rows["paths"]]
            if parts[rows["kinds"]][i] == rows["kind"]
        ]

    return {layer["props"]["id"]: rows_of(layer["rows"]) for layer in data["layers"]}
