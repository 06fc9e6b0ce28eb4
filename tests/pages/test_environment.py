import numpy as np
import pandas as pd

from tests.environment.maps import layer, plane, terrain, west_to_east
from tests.environment.places import network, paths
from tests.pages.visitor import visit
from tests.support import WORKED_EXAMPLE


def test_a_slider_changes_the_download():
    app = visit("environment")
    text = app.text()
    assert "Risk to surface water: " in text and "Risk to groundwater: " in text
    before = app.download_table("Segments")

    app.move_slider("Mineral oil tonnes", 10)
    after = app.download_table("Segments")
    for column in ("surface_ratio_mineral_oil", "ground_ratio_mineral_oil"):
        np.testing.assert_allclose(after[column], 2 * before[column], rtol=1e-6)


def test_own_network_and_paths_give_the_worked_example(tmp_path):
    app = visit("environment").click("Use your own data")
    app.upload("Network table", WORKED_EXAMPLE / "network.csv")
    assert "Risk to surface water: " in app.text()
    assert "spill paths are lacking on 1.9 km" in app.text()

    paths({"id": "nowhere"}).to_csv(tmp_path / "wrong.csv", index=False)
    app.upload("Spill paths", tmp_path / "wrong.csv")
    assert "has no sub-element of this id" in app.text() and "Nothing was changed" in app.text()
    app.upload("Spill paths", WORKED_EXAMPLE / "paths.csv")
    assert "spill paths are lacking on 1.9 km" not in app.text()
    expected = pd.read_csv(WORKED_EXAMPLE / "expected.csv").query("edition == 2023")
    found = app.download_table("Segments")
    for column in ("surface_ratio", "ground_ratio"):
        np.testing.assert_allclose(found[column], expected[column], rtol=1e-6)

    app.click("Side calculator: reach of a plume, and capture zone of a well")
    assert "39.8 m" in app.text() and "125 m" in app.text()


def test_tracing_and_wells_on_the_page(tmp_path):
    network({"soil": "clay"}).to_csv(tmp_path / "network.csv", index=False)
    (tmp_path / "wells.csv").write_text("id,x,y,rate_l_min\nw,2600000,1200300,4000\n")
    app = visit("environment").click("Use your own data")
    app.upload("Network table", tmp_path / "network.csv")
    assert "Risk to groundwater: not assessed" in app.text()
    app.upload("Wells", tmp_path / "wells.csv")
    assert "Risk to groundwater: unacceptable" in app.text()

    app.click("Trace spill paths over your terrain")
    app.upload("Terrain: GeoTIFF, ASCII grid or SRTM", terrain(tmp_path / "dem.tif", plane(10)))
    app.upload("Watercourses and lakes", layer(tmp_path / "rivers.geojson", west_to_east(-120)))
    app.click("Trace")
    assert app.download_table("Paths in use")["length_m"].sum() == 300
