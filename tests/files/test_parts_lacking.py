"""A layer that lacks features, lies elsewhere or cannot be placed gives no acceptable rating."""

import json

import pandas as pd
import pytest
import shapely

from railrisk import InputError, assess_environment, find_sites, trace_paths
from railrisk.files import read_layer
from tests.environment import maps
from tests.support import CASES, codes


def ground_rating(case, wells):
    result = assess_environment(CASES / case / "network.csv", wells=CASES / case / wells)
    return result.segments["ground_rating"].item()


def test_wells_that_a_service_cut_short():
    assert ground_rating("truncated-service-answer", "wells-control.geojson") == "unacceptable"
    assert ground_rating("truncated-service-answer", "wells.geojson") == "not_assessed"


@pytest.mark.parametrize(
    ("marks", "cut"),
    [
        ({"exceededTransferLimit": True}, True),
        ({"exceededTransferLimit": False}, False),
        ({"numberMatched": 5, "numberReturned": 2}, True),
        ({"numberMatched": 5}, True),
        ({"totalFeatures": 2}, False),
        ({"totalFeatures": "unknown"}, False),
    ],
)
def test_the_marks_of_the_services(tmp_path, marks, cut):
    whole = json.loads((CASES / "truncated-service-answer/wells-control.geojson").read_bytes())
    (tmp_path / "a.geojson").write_text(json.dumps(whole | marks))
    assert ("cut_short" in codes(read_layer(tmp_path / "a.geojson"))) == cut


def test_two_wells_in_one_feature_are_not_put_between_them():
    assert ground_rating("wells-multipart-centroid", "wells-control.geojson") == "unacceptable"
    with pytest.raises(InputError, match="several parts, up to 1,100 m"):
        ground_rating("wells-multipart-centroid", "wells.geojson")


@pytest.mark.parametrize(("north_m", "rating"), [(800, "acceptable"), (60_000, "not_assessed")])
def test_waters_of_another_region_leave_the_paths_unknown(tmp_path, north_m, rating):
    tonnes = {"mineral_oil_t": 1e6, "epichlorohydrin_t": 1e5, "perchloroethylene_t": 1e4}
    track = {"track_type": "open", "switch_class": "many", "soil": "gravel", "drainage": "none"}
    network = pd.DataFrame({"id": ["a", "b"], "x": [maps.EAST, maps.EAST + 100], "y": maps.NORTH})
    network = network.assign(segment="S", **tonnes, **track)
    waters = maps.layer(tmp_path / "waters.geojson", maps.west_to_east(north_m))
    ground = maps.terrain(tmp_path / "terrain.tif", maps.plane(0.5))
    paths = trace_paths(network, ground, waters).paths
    assert assess_environment(network, paths).segments["surface_rating"].item() == rating


def test_roads_with_swapped_axes_or_of_another_region(tmp_path):
    files = CASES / "roads-swapped-axes"
    assert len(find_sites(files / "lines.geojson", files / "roads-control.geojson").sites) == 1
    with pytest.raises(InputError, match="Not in or near Switzerland"):
        find_sites(files / "lines.geojson", files / "roads.geojson")
    road = shapely.LineString([(0, 0), (600, 0)]), {"highway": "primary"}
    found = find_sites(files / "lines.geojson", maps.layer(tmp_path / "roads.geojson", road))
    assert "roads_elsewhere" in codes(found, "warning")
