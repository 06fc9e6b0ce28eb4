"""A pydeck map that is updated in place, with backdrop, towns, scale bar and credits.

`st.pydeck_chart` would send and parse all geometry again at each change.
"""

from collections.abc import Callable, Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path

import pydeck as pdk
import streamlit as st
from streamlit.components.v1 import declare_component

from railrisk.charts.maps import BASEMAP_STYLE
from railrisk.core.geography import BACKDROP_CREDIT, MAP_DIR
from railrisk.core.text import tr
from railrisk.core.version import __version__
from railrisk.dashboard import state
from railrisk.dashboard.map.packing import packed
from railrisk.dashboard.map.sending import forget_what_was_sent, not_yet_sent

MAP_HEIGHT = 420
# Takes the name of the clicked layer and the clicked row's `i`.
OnClick = Callable[[str, int], None]

_component = st.components.v2.component(
    "railrisk_map",
    js=Path(__file__).with_name("mount.js").read_text("utf-8"),
    isolate_styles=False,
)


def show_map(
    layers: Sequence[pdk.Layer],
    view: pdk.ViewState,
    key: str,
    on_click: OnClick | None = None,
    height: int = MAP_HEIGHT,
) -> None:
    """Shows a map. `view` is from `maps.view_of`; the user's own view stays until that changes."""

    def clicked() -> None:
        if on_click is not None and (click := st.session_state[f"map:{key}"].get("click")):
            on_click(click["layer"], int(click["row"]))

    described, parts = packed(layers)
    data = {
        "layers": described,
        "parts": not_yet_sent(parts),
        "frame": view.frame,
        "basemap": BASEMAP_STYLE if state.basemap() else None,
        "clickable": on_click is not None,
        "urls": _urls(),
        "words": _words(),
    }
    _component(
        key=f"map:{key}",
        data=data,
        height=height,
        on_click_change=clicked,
        on_lack_change=forget_what_was_sent,
    )


def _words() -> dict[str, str]:
    return {
        "backdrop": str(BACKDROP_CREDIT),
        "basemap": "© swisstopo",
        "zoomIn": tr("Zoom In"),
        "zoomOut": tr("Zoom Out"),
        "fullScreen": tr("Full screen"),
        "noWebGl": tr("This browser cannot draw maps, because WebGL is switched off."),
        "notLoaded": tr("The map could not be loaded. Save, then reload."),
    }


@cache
def _urls() -> dict[str, str]:
    """Any visitor can fetch these files, and none of them holds a user's data."""
    code = declare_component("code", path=Path(__file__).parent)
    data = declare_component("data", path=MAP_DIR)
    deck = declare_component("deck", path=str(files("pydeck") / "nbextension" / "static"))
    return {
        "code": f"component/{code.name}/main.js?v={__version__}",
        "data": f"component/{data.name}",
        "deck": f"component/{deck.name}/index.js?v={pdk.__version__}",
    }
