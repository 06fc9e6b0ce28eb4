"""Real extracts, against counts that share no code with the readers."""

import numpy as np
import osmium
import pyogrio
import pytest
import shapely
from pyproj import Transformer

from railrisk import find_sites, prepare_network
from railrisk.files.water_files import read_waters
from railrisk.prepare.tracing.water_layers import water_layers
from tests.osm.maps import Map
from tests.prepare.drawing import NORTH
from tests.support import shared_file


@pytest.fixture(scope="module")
def liechtenstein():
    return shared_file("open-data/osm/liechtenstein-2013-08-03.osm.pbf")


def by_gdal(extract, where):
    shapes = shapely.from_wkb(pyogrio.raw.read(extract, layer="lines", where=where)[2])
    to_lv95 = Transformer.from_crs(4326, 2056, always_xy=True).transform
    return shapely.transform(shapes, to_lv95, interleaved=False)


def test_liechtenstein_has_its_line_and_no_switch_is_invented(liechtenstein):
    network = prepare_network(osm=liechtenstein).network
    assert network["length_m"].sum() == pytest.approx(10_200, abs=50)
    assert "switch_class" not in network or network["switch_class"].isna().all()


def test_liechtensteins_sites_cover_the_roads_beside_the_track(liechtenstein):
    """Beside means within 50 m and 25°, for at least 20 m."""
    track = shapely.multilinestrings(by_gdal(liechtenstein, "railway = 'rail'"))
    roads = by_gdal(liechtenstein, "highway IS NOT NULL AND highway <> 'platform'")
    beside = []
    for road in roads[shapely.dwithin(roads, track, 50)]:
        points = shapely.line_interpolate_point(road, np.arange(0, road.length, 5.0))
        away = shapely.distance(points, track)
        parallel = (away[1:] <= 50) & (np.abs(np.diff(away)) <= 5 * np.sin(np.radians(25)))
        if parallel.sum() >= 4:
            beside += list(points[1:][parallel])
    sites = find_sites(liechtenstein, liechtenstein).sites
    found = shapely.union_all(shapely.from_wkt(sites["geometry"].to_numpy()))
    assert 5 * len(beside) == pytest.approx(6_500, rel=0.05)
    assert sites["length_m"].sum() == pytest.approx(6_500, rel=0.05)
    assert shapely.dwithin(beside, found, 2).mean() > 0.95


def test_liechtensteins_waters_are_the_same_through_gdal(liechtenstein, tmp_path):
    """GDAL's layers hold the ski pistes and the supermarket too."""
    for name in ("lines", "multipolygons"):
        about, _, shapes, cells = pyogrio.raw.read(liechtenstein, layer=name)
        options = {"layer": name, "crs": about["crs"], "geometry_type": "Unknown"}
        pyogrio.raw.write(tmp_path / "all.gpkg", shapes, cells, about["fields"], **options)
    direct, exported = (
        water_layers(read_waters([f])) for f in (liechtenstein, tmp_path / "all.gpkg")
    )
    assert not exported.guessed.any()
    assert not len(exported.guessed_areas)
    assert direct.culverted.sum() == exported.culverted.sum() > 0
    for part in ("lines", "lakes", "ponds", "river_areas"):
        lengths = [shapely.length(getattr(waters, part)).sum() for waters in (direct, exported)]
        assert lengths[0] == pytest.approx(lengths[1])


def helsinki_in_switzerland(every):
    """Its railways and trams, and the switches that are a node of a main track."""
    extract = osmium.FileProcessor(shared_file("open-data/osm/Helsinki.osm.pbf"))
    to_metres = Transformer.from_crs(4326, 3067, always_xy=True).transform
    drawn, switches, of_main_tracks = Map(), {}, set()

    def place(node):
        x, y = to_metres(node.lon, node.lat)
        return x - 385_700, y - 6_672_000

    for found in extract.with_locations().with_filter(osmium.filter.KeyFilter("railway")):
        tags = dict(found.tags)
        if found.is_node():
            if tags["railway"] == "switch":
                switches[found.id] = place(found)
        elif found.is_way():
            drawn.way(*(place(node) for node in found.nodes if node.location.valid()), **tags)
            if tags["railway"] == "rail" and "service" not in tags:
                of_main_tracks |= {node.ref for node in found.nodes}
    assert len(switches) == 64
    kept = sorted(switches)[::every]
    for node in kept:
        drawn.node(*switches[node], railway="switch")
    return drawn, np.array([switches[node] for node in kept if node in of_main_tracks])


@pytest.mark.parametrize("every", [1, 16])
def test_helsinkis_switch_classes(every, tmp_path):
    """The tracks run north, so a switch is within 150 m along them if its northing is.

    With all 64 a place has none or many. Every 16th alone also gives the class between.
    """
    drawn, switches = helsinki_in_switzerland(every)
    network = prepare_network(osm=drawn.file("pbf", tmp_path)).network
    counts = (np.abs((network["y"].to_numpy() - NORTH)[:, None] - switches[:, 1]) <= 150).sum(
        axis=1
    )
    expected = np.select([counts > 2, counts > 0], ["many", "few"], "none")
    assert ("few" in expected) == (every > 1)
    assert network["switch_class"].tolist() == expected.tolist()
