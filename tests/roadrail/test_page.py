"""The page's states that need no browser."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from railrisk.dashboard.road_rail.form import FROM_NETWORK
from railrisk.files import load_table
from railrisk.study.opening import open_study
from railrisk.tables.schemas.sites import SITES
from tests.roadrail.sites import NETWORK, table
from tests.support import ROOT


def page(*sites):
    study = open_study(NETWORK)
    if sites:
        study = replace(study, sites=load_table(table(*sites), SITES))
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.session_state["study"] = app.session_state["saved_study"] = study
    return app.switch_page("pages/road_rail.py").run()


def widget(widgets, label):
    return next(found for found in widgets if found.label == label)


def stored(app, column):
    assert not app.exception
    return app.session_state["study"].sites.frame[column].tolist()


def test_without_sites_the_page_says_how_to_add_one():
    app = page()
    assert "no sites yet" in app.info[0].value
    widget(app.button, "New").click().run()
    widget(app.selectbox, "Road type").select("footpath").run()
    widget(app.selectbox, "Rail operation").select("tram").run()
    assert app.session_state["study"].sites is None
    widget(app.text_input, "Distance (m)").set_value("0,25").run()
    assert stored(app, "distance_m") == [0.25]


def test_a_site_can_be_joined_to_the_network_in_the_form():
    app = page({})
    widget(app.selectbox, "Dangerous goods").select(FROM_NETWORK).run()
    assert stored(app, "dangerous_goods") == ["none"]
    widget(app.text_input, "Segment").set_value("nowhere").run()
    assert "no segment" in app.error[0].value
    widget(app.text_input, "Segment").set_value("fields").run()
    assert not app.error
    assert any("personnel rating of segment fields" in text.value for text in app.markdown)


def test_a_copy_is_edited_on_its_own_and_undoing_restores_the_loaded_table():
    app = page({"owner": "canton"})
    loaded = app.session_state["study"].sites
    widget(app.slider, "Distance (m)").set_value(9.0).run()
    assert app.session_state["study"].sites.source.name == "sites (edited)"
    widget(app.button, "Undo edits").click().run()
    assert app.session_state["study"].sites is loaded
    widget(app.button, "Copy").click().run()
    widget(app.slider, "Distance (m)").set_value(2.0).run()
    assert stored(app, "distance_m") == [4, 2]
    assert stored(app, "owner") == ["canton", "canton"]


@pytest.mark.parametrize(
    "site",
    [
        {"distance_m": 0.01, "road_above_rail_m": 200, "f14_g": 1e6, "terrain": "trees"},
        {"distance_m": 10_000, "road_above_rail_m": -30, "terrain": "deep_ditch"},
        {"barrier": "wall", "working_width_m": 10, "dangerous_goods": "unacceptable"},
    ],
)
def test_extreme_sites_are_drawn_and_left_as_they_are(site):
    app = page(site)
    assert stored(app, "distance_m") == [site.get("distance_m", 4)]
    assert [part.proto.component_name for part in app.get("bidi_component")].count(
        "railrisk_chart"
    ) == 3
