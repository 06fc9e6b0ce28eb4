"""A plotly chart that is updated in place.

`st.plotly_chart` builds a changed chart afresh, which takes longer than most of our calculations.
"""

from functools import cache
from importlib.resources import files
from pathlib import Path

import plotly
import streamlit as st
from plotly.io.json import to_json_plotly
from streamlit.components.v1 import declare_component

from railrisk.charts.style import Figure

_component = st.components.v2.component(
    "railrisk_chart",
    js=Path(__file__).with_name("chart.js").read_text("utf-8"),
    isolate_styles=False,
)


def chart(figure: Figure, key: str) -> None:
    data = {"figure": to_json_plotly(figure), "plotly": _plotly_url(), "name": key}
    _component(key=f"chart:{key}", data=data, height=figure["layout"]["height"])


@cache
def _plotly_url() -> str:
    """Has this server hand out the plotly.js of the installed package, so that no CDN is asked."""
    folder = declare_component("plotly", path=str(files("plotly") / "package_data"))
    return f"component/{folder.name}/plotly.min.js?v={plotly.__version__}"
