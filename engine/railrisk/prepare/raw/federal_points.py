"""The operating points of the federal network (geodata set 98.1), with their lines and km."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from railrisk.core.coordinates import POINT
from railrisk.files import TableSource, Upload
from railrisk.files.formats import identify
from railrisk.files.layers import layer_names, layer_of
from railrisk.prepare.raw.bundles import FEDERAL_KEYS, usual_name
from railrisk.prepare.raw.located import Located, locate
from railrisk.prepare.raw.opening import Opened
from railrisk.tables import fold
from railrisk.tables.cells import as_text
from railrisk.tables.schemas.prepare import OPERATING_POINTS

_ENDS = {fold("rAnfangsknoten"): "km_from", fold("rEndknoten"): "km_to"}
_OF_NODES = {
    fold("Betriebspunkt_Abkuerzung"): "code",
    fold("Betriebspunkt_Name"): "name",
    fold("Betriebspunkt_Nummer"): "uic",
}


def federal_points(source: TableSource, segments: Located) -> Located | None:
    """The operating points of the federal network, or None for other files.

    A Netzsegment gives its line and km to the Netzknoten at its ends.
    """
    references = _by_folded_header(segments.unused)
    if not (isinstance(source, str | Path | Upload) and set(_ENDS) <= set(references)):
        return None
    data = identify(source, usual_name("lines"))
    name = next((name for name in layer_names(data) if fold(name).endswith("netzknoten")), None)
    if name is None:
        return None
    layer = layer_of(data, name, keep_empty=True)
    nodes = _by_folded_header(layer.attributes.frame)
    ends = pd.concat(
        pd.DataFrame(
            {"node": references[end], "line": segments.texts("line"), "km": segments.numbers(km)}
        )
        for end, km in _ENDS.items()
    )
    ends = ends[ends["line"] != ""].dropna().drop_duplicates(["node", "line"])
    keys = (nodes[key] for key in FEDERAL_KEYS if key in nodes)
    key = next((key for key in keys if key.is_unique and ends["node"].isin(key).any()), None)
    if key is None:
        return None
    ends = ends[ends["node"].isin(key)]
    node = pd.Index(key).get_indexer(pd.Index(ends["node"]))
    about = {
        ours: nodes[theirs].array[node] for theirs, ours in _OF_NODES.items() if theirs in nodes
    }
    frame = ends[["line", "km"]].assign(**about).set_axis(np.arange(1, len(ends) + 1))
    opened = Opened(replace(layer.attributes, frame=frame, messages=()), layer.geometries[node])
    return locate(opened, OPERATING_POINTS, (POINT,))


def _by_folded_header(frame: pd.DataFrame) -> dict[str, "pd.Series[str]"]:
    return {fold(str(header)): as_text(cells) for header, cells in frame.items()}
