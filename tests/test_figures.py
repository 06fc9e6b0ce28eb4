"""Figures are plain dicts, and plotly.js silently skips a key that it does not know."""

import json

import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from tests.support import ROOT

VIEWS = [
    ("personnel", {}, {"curve", "victims", "profile"}),
    ("environment", {}, {"curve", "profile", "fate"}),
    ("environment", {"water": "ground"}, {"curve", "profile", "fate"}),
    ("road_rail", {}, {"section", "factors", "distance"}),
    ("gas", {}, {"lethality", "concentration", "history", "probits", "directions", "dose"}),
    ("measures", {"workshop_tab": "How sure is this?"}, {"tornado", "band", "individual_risk"}),
    ("measures", {"workshop_tab": "Then and now", "compared_with": "edition"}, {"curve"}),
    ("method", {"method_tab": "Calibration"}, {"trend"}),
]


def key_paths(value, path=()):
    """Of every value that is set, down to the first that is no dict."""
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in key_paths(inner, (*path, key))}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return key_paths(dict(enumerate(value)), path)
    return set() if value is None else {path}


@pytest.mark.parametrize(("page", "state", "names"), VIEWS)
def test_every_figure_is_what_plotly_would_make_of_it(page, state, names):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    for key, value in state.items():
        app.session_state[key] = value
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception
    drawn = [own.proto for own in app.get("bidi_component")]
    charts = [json.loads(own.json) for own in drawn if own.component_name == "railrisk_chart"]
    assert {chart["name"].split(":")[0] for chart in charts} == names
    for chart in charts:
        figure = json.loads(chart["figure"])
        # It refuses unknown keys, and moves shorthands such as line_width to where they belong.
        checked = go.Figure(figure).to_plotly_json()
        assert key_paths(figure) <= key_paths(checked), chart["name"]
