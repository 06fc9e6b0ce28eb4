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
from railrisk.core.languages import spoken
from railrisk.core.text import joined, say, tr
from railrisk.core.version import __version__
from railrisk.dashboard import state
from railrisk.dashboard.hooks import script
from railrisk.dashboard.streamlit_words import CHART_WORDS
from railrisk.study.model import tables_of
from railrisk.tables.provenance import Provenance

_component = st.components.v2.component(
    "railrisk_chart",
    js=script(Path(__file__).with_name("chart.js")),
    isolate_styles=False,
)


def chart(figure: Figure, key: str) -> None:
    """Saved as a picture, it takes the heading above it as its title, and names the edition."""
    data: dict[str, object] = {
        "figure": to_json_plotly(figure),
        "plotly": _plotly_url(),
        "name": key,
    }
    data |= {"footer": _footer(), "png": tr("Save as PNG"), "svg": tr("Save as SVG")}
    data |= {"language": _language()}
    _component(key=f"chart:{key}", data=data, height=figure["layout"]["height"])


def _language() -> dict[str, object]:
    """The page's language, as plotly describes a locale."""
    language = spoken()
    return {
        "dictionary": {words.english: str(words) for words in CHART_WORDS},
        "format": {"decimal": language.decimal, "thousands": language.thousands},
    }


def _footer() -> str:
    """The footer of a saved picture, which travels alone and so carries the study's remark."""
    study = state.study()
    remark = Provenance(
        study.settings,
        illustrative=any(table.illustrative for table in tables_of(study).values()),
        measures=tuple(measure.name for measure in study.enabled_measures),
    ).remark
    edition = say("edition {edition}", edition=study.settings.edition)
    return str(joined([f"railrisk {__version__}", edition, remark], " · "))


@cache
def _plotly_url() -> str:
    """Has this server hand out the plotly.js of the installed package, so that no CDN is asked."""
    folder = declare_component("plotly", path=str(files("plotly") / "package_data"))
    return f"component/{folder.name}/plotly.min.js?v={plotly.__version__}"
