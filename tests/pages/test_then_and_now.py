"""The comparison with an earlier screening, and the kilometres by group."""

import json

import pytest
import shapely

from tests.pages.visitor import visit
from tests.periods.networks import EAST, NORTH, all_tonnes, track
from tests.workshop.studies import study_of


def test_the_example_offers_an_earlier_period():
    app = visit("measures").click("Then and now")
    app.click("Try an invented earlier period of the example")
    assert "have 43.3 km in common" in app.text()
    changes = app.download_table("Changes")
    assert set(changes["result_remark"]) == {"illustrative example"}
    assert set(changes["old_edition"]) == {2018}
    app.click("Rate both by edition 2023")
    assert set(app.download_table("Changes")["old_edition"]) == {2023}
    app.click("Remove the earlier screening")
    assert app.study.earlier_network is None


def test_an_earlier_network_is_uploaded_and_one_from_elsewhere_changes_nothing(tmp_path):
    app = visit("measures", study_of(track())).click("Then and now")
    track(north=9000).to_csv(tmp_path / "far.csv", index=False)
    app.upload("The earlier network, or its saved study", tmp_path / "far.csv")
    assert "no track in common" in app.text() and app.study.earlier_network is None
    all_tonnes(track(), 0.5).to_csv(tmp_path / "old.csv", index=False)
    app.upload("The earlier network, or its saved study", tmp_path / "old.csv")
    assert "Up by a factor of 2: tonnes" in app.text()


def test_the_overview_takes_cantons_from_a_layer_of_boundaries(tmp_path):
    app = visit("overview", study_of(track())).click("By line, canton and municipality")
    app.click("Canton")
    area = shapely.geometry.mapping(shapely.box(EAST, NORTH - 50, EAST + 1300, NORTH + 50))
    feature = {"type": "Feature", "geometry": area, "properties": {"name": "Au", "canton": "ZH"}}
    (tmp_path / "areas.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": [feature]})
    )
    app.upload("Boundaries", tmp_path / "areas.geojson")
    table = app.download_table("Km per rating").query("indicator == 'deaths'").set_index("group")
    ratings = table.filter(regex="km_(acceptable|.*transition|unacceptable)$")
    assert ratings.sum(axis=1).to_dict() == pytest.approx({"ZH": 1.3, "(empty)": 0.7})
