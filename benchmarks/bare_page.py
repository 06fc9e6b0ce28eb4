"""The yardstick for the pages: a slider that recolours a map of 1,500 paths, and nothing else."""

import json

import numpy as np
import pydeck as pdk
import streamlit as st
from pydeck.bindings.json_tools import default_serialize


class CompactDeck(pdk.Deck):  # type: ignore[misc]
    """A copy of railrisk's deck. Importing it would count railrisk's start on both sides."""

    def to_json(self) -> str:
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


@st.cache_resource
def paths() -> list[list[list[float]]]:
    random = np.random.default_rng(1)
    starts = random.uniform((6.2, 46), (9.8, 47.6), (1500, 1, 2))
    corners: list[list[list[float]]] = (
        (starts + random.normal(0, 0.003, (1500, 3, 2)).cumsum(axis=1)).round(5).tolist()
    )
    return corners


def map_page() -> None:
    level = st.sidebar.slider("Level", 0, 50, 10)
    st.title("Bare page")
    rows = [{"p": path, "c": [(level * 40 + i) % 256, 90, 160]} for i, path in enumerate(paths())]
    look = {"get_path": "p", "get_color": "c", "width_min_pixels": 3}
    layer = pdk.Layer("PathLayer", rows, id="paths", **look)
    view = pdk.ViewState(longitude=8, latitude=46.8, zoom=6.5)
    st.pydeck_chart(CompactDeck([layer], initial_view_state=view, map_provider=None), key="map")


def text_page() -> None:
    st.title("A page to return from")


pages = [st.Page(map_page, title="Map"), st.Page(text_page, title="Text")]
st.navigation(pages, position="top").run()
