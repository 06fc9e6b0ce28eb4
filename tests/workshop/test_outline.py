import json

import numpy as np
import pytest
import shapely

from railrisk import InputError
from railrisk.core.coordinates import to_lon_lat
from railrisk.files import Upload
from railrisk.study.measures import parse_measure
from railrisk.study.outline import outline_of, read_place, ring_shares

ORIGIN = np.array([2_600_000.0, 1_200_000.0])
RADII = (0, 50, 250, 500, 2500)


def polygon(*corners, holes=()):
    return shapely.Polygon(ORIGIN + corners, [ORIGIN + hole for hole in holes])


def box(west, south, east, north):
    return polygon((west, south), (east, south), (east, north), (west, north))


BOW_TIE = polygon((0, 0), (100, 100), (100, 0), (0, 100))
SHAPES = {
    "clockwise triangle": polygon((0, 0), (30, 400), (500, 20)),
    "L, with a corner twice": polygon(
        (0, 0), (300, 0), (300, 0), (300, 40), (40, 40), (40, 300), (0, 300)
    ),
    "courtyard": polygon(
        (-90, -90), (90, -90), (90, 90), (-90, 90), holes=[[(-30, -30), (40, -30), (40, 60)]]
    ),
    "two plots": shapely.MultiPolygon([box(10, 10, 80, 60), box(200, 100, 290, 260)]),
}


@pytest.mark.parametrize("name", SHAPES)
def test_ring_shares_agree_with_a_fine_count_of_points(name):
    shape = SHAPES[name]
    west, south, east, north = shape.bounds
    x, y = np.meshgrid(np.arange(west + 0.2, east, 0.4), np.arange(south + 0.2, north, 0.4))
    inside = shapely.contains_xy(shape, x, y)
    x, y = x[inside], y[inside]
    # On a corner, on an edge, with a ring through a corner, at the outermost edge, and anywhere.
    special = [(0, 0), (20, 0), (-50, 0), (-2400, 0), (0, 2560)]
    centres = ORIGIN + np.vstack([special, np.random.default_rng(1).uniform(-400, 600, (12, 2))])
    counted = [np.histogram(np.hypot(x - a, y - b), RADII)[0] / len(x) for a, b in centres]
    shares = ring_shares(outline_of(shape.wkt), centres)
    assert shares == pytest.approx(np.array(counted), rel=0.005, abs=1e-4)


def test_a_ring_within_the_outline_has_its_own_area_and_a_missed_one_nobody():
    (shares,) = ring_shares(outline_of(box(-300, -300, 300, 300).wkt), ORIGIN[None])
    assert shares[:2] == pytest.approx(np.pi * np.array([50**2, 250**2 - 50**2]) / 600**2)
    assert shares[3] == 0


@pytest.mark.parametrize(
    ("area", "message"),
    [
        (BOW_TIE.wkt, "crosses itself near 2,600,050 east, 1,200,050 north"),
        (box(0, 0, 4000, 4000).wkt, "too large for a building project: 16.0 km²"),
        (box(0, 0, 40_000, 10).wkt, "40.0 km across"),
        (box(135_000, -165_000, 135_100, -164_900).wkt, "outside Switzerland"),
        ("POLYGON ((8.1 47.3, 8.2 47.3, 8.2 47.4, 8.1 47.3))", "not LV95"),
        ("POLYGON ((2600000 1200000, nan 1, inf 3, 2600000 1200000))", "not LV95"),
        (polygon((0, 0), (50, 0), (100, 0)).wkt, "encloses no area"),
        (shapely.Point(ORIGIN).buffer(99, quad_segs=3000).wkt, "12,001 corners"),
        ("POLYGON ((2600000 1200000, 2600100 1200000, 2600100 1200100))", "not a closed polygon"),
        ("POLYGON EMPTY", "not a closed polygon"),
        ("POINT (2600000 1200000)", "not a closed polygon"),
        ("CURVEPOLYGON (CIRCULARSTRING (0 0, 4 0, 0 0))", "not LV95"),
        ("", "not a closed polygon"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_outline_is_told(area, message):
    with pytest.raises(InputError, match=f"Measure 'P' cannot be used.*{message}"):
        parse_measure({"kind": "building_project", "name": "P", "jobs": 1, "area": area})


@pytest.mark.parametrize("place", [{}, {"x": 2.6e6}, {"y": 1.2e6, "area": box(0, 0, 9, 9).wkt}])
def test_a_project_has_one_place(place):
    with pytest.raises(InputError, match="either x and y, or an area"):
        parse_measure({"kind": "building_project", "name": "P", "jobs": 1, **place})


def geojson(*shapes):
    degrees = shapely.transform(shapes, lambda xy: np.column_stack(to_lon_lat(*xy.T)))
    features = [{"type": "Feature", "geometry": shape.__geo_interface__} for shape in degrees]
    content = json.dumps({"type": "FeatureCollection", "features": features})
    return Upload("site.geojson", content.encode())


def test_the_areas_of_a_file_make_one_outline():
    outline, messages = read_place(geojson(box(0, 0, 100, 100), box(50, 0, 200, 100)))
    assert outline.area == pytest.approx(20_000, rel=1e-4)
    assert "2 areas count as one outline" in str(messages[-1])
    point, _ = read_place(geojson(shapely.Point(ORIGIN)))
    assert point.coords[0] == pytest.approx(ORIGIN, abs=0.01)


def test_a_bad_file_is_named_with_its_feature():
    with pytest.raises(InputError, match=r"site.geojson, row 2: The outline crosses itself"):
        read_place(geojson(box(0, 0, 9, 9), BOW_TIE))
    with pytest.raises(InputError, match="neither an area nor one point"):
        read_place(geojson(shapely.LineString(BOW_TIE.exterior)))
