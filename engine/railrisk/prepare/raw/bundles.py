"""Finds what is meant in a publisher's archive or GeoPackage of many layers."""

import re
from dataclasses import replace

import pandas as pd

from railrisk.files import LAYER_FORMATS, Layer
from railrisk.files.formats import DataFile
from railrisk.files.layers import layer_names, layer_of, side_table
from railrisk.tables import fold
from railrisk.tables.cells import as_text

# swissTLM3D, the federal network, Geofabrik, and OpenStreetMap through GDAL or osm2pgsql.
_RAILWAYS = r"eisenbahn|netzsegment|railways|^lines$|osm_line$"
_NODES = r"^points$|osm_point$"
_USUAL_NAMES = {
    "lines": _RAILWAYS,
    "tunnels": _RAILWAYS,
    "speeds": _RAILWAYS,
    "switches": _NODES,
    "detectors": _NODES,
    "boundaries": r"hoheitsgebiet$",
}
# The key of a table has another name in each conversion of the federal model.
FEDERAL_KEYS = ("xtfid", "interlisoid", "tilitid", "tid", "id")


def usual_name(kind: str) -> re.Pattern[str]:
    """What the file or layer of this kind of input is called among others."""
    own = f"^{re.escape(kind)}$"
    return re.compile(f"{own}|{_USUAL_NAMES.get(kind, own)}", re.IGNORECASE)


def usual_layer(data: DataFile, kind: str) -> Layer | None:
    """The layer of the file that holds this kind of input, or None if the file is a table."""
    if data.format not in LAYER_FORMATS:
        return None
    if data.format == "osm":
        return layer_of(data, "railways")
    names = layer_names(data)
    fitting = [name for name in names if usual_name(kind).search(name)]
    layer = layer_of(data, fitting[0] if len(fitting) == 1 else None, keep_empty=True)
    return _with_federal_lines(data, layer) if data.format == "gpkg" else layer


def _with_federal_lines(data: DataFile, layer: Layer) -> Layer:
    """Adds the lines' numbers and names to a layer of the federal network.

    A Netzsegment refers to its line, whose number and name stand in the table KmLinie.
    """
    frame = layer.attributes.frame
    own = {fold(header): header for header in frame.columns}
    if "rkmlinie" not in own or (lines := side_table(data, "KmLinie")) is None:
        return layer
    columns = {fold(str(header)): as_text(cells) for header, cells in lines.items()}
    reference = as_text(frame[own["rkmlinie"]])
    keys = [columns[key] for key in FEDERAL_KEYS if key in columns]
    key = next((key for key in keys if key.is_unique and reference.isin(key).any()), None)
    if key is None or "nummer" not in columns or "line" in own:
        return layer
    found = {
        ours: reference.map(pd.Series(columns[theirs].array, key)).astype("str")
        for ours, theirs in (("line", "nummer"), ("name", "name"))
        if theirs in columns
    }
    frame = frame.drop(columns=[own[name] for name in found if name in own]).assign(**found)
    return replace(layer, attributes=replace(layer.attributes, frame=frame))
