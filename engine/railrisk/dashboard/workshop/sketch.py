"""A point or an outline from clicks on a map, which itself reports only those on objects."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import shapely
import streamlit as st
from shapely.geometry.base import BaseGeometry

from railrisk.core.coordinates import to_lv95
from railrisk.core.text import tr

_KEY = "sketch"
_component = st.components.v2.component(
    "railrisk_sketch",
    js=Path(__file__).with_name("sketch.js").read_text("utf-8"),
    css=Path(__file__).with_name("sketch.css").read_text("utf-8"),
    isolate_styles=False,
)


def sketch(map_key: str, take: Callable[[BaseGeometry | None], None], *, outline: bool) -> None:
    """Lets the user draw a place on the map in the container `map_key`.

    `take` gets it in LV95, or None if cancelled.
    """

    def drawn() -> None:
        corners = np.array(st.session_state[_KEY]["drawn"] or [], dtype=np.float64).reshape(-1, 2)
        xy = np.column_stack(to_lv95(*corners.T))
        take(shapely.Polygon(xy) if len(xy) >= 3 else shapely.Point(xy[0]) if len(xy) else None)

    words = {
        "hint": tr("Click its corners on the map.")
        if outline
        else tr("Click its place on the map."),
        "finish": tr("Finish"),
        "undo": tr("Remove last corner"),
        "cancel": tr("Cancel"),
    }
    data = {"map": map_key, "outline": outline, "words": words}
    _component(key=_KEY, data=data, on_drawn_change=drawn)
