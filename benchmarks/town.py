"""From a town's cached files to people, water and road-rail, against only reading those files.

No answer of Overpass is at hand. The map has Lenzburg's real lines, and Liechtenstein's real roads
and waters moved there. The terrain is invented, with the cells and tiles of swissALTI3D.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
import shapely

from benchmarks.harness import EDGES, Measurement, in_new_process
from benchmarks.national_files import cached_national_files
from benchmarks.place import READ_NATIONAL
from railrisk.api.download import download_data
from railrisk.download.places import find_places
from railrisk.files import read_layer
from tests.download.offers import ORIGIN, terrain_tile
from tests.osm.maps import Map

_EXTRACT = EDGES.parents[1] / "osm" / "liechtenstein-2013-08-03.osm.pbf"
_SCHAAN = (2_757_000, 1_226_000)
_SIDE_M, _MARGIN_M, _TURNS = 8000, 2500, 2

_READ_LOCAL = """
import json, rasterio
json.loads((folder / "osm.json").read_bytes())
for tile in folder.glob("terrain/*.tif"):
    rasterio.open(tile).read()
"""
_ASSESS = """
import railrisk
from railrisk.analysis.overview import overview_of
from railrisk.api.surroundings import with_surroundings
from railrisk.study.prepared import prepared_study
data = railrisk.download_data({bbox}, {folder!r}, terrain=True, offline=True)
fill = dict(switch_class="many", soil="gravel", petrol_t=645e3, propane_t=88e3, chlorine_t=7e3)
fill |= dict(mineral_oil_t=1e6, epichlorohydrin_t=5e3, perchloroethylene_t=2e3)
study = prepared_study(railrisk.prepare_network(folder=data, fill=fill))
overview = overview_of(with_surroundings(study, data.files["osm"], data.tiles))
assert overview.segments[["deaths_ratio", "surface_ratio"]].max().min() > 0 and len(overview.sites)
"""


def run() -> Iterator[Measurement]:
    if not _EXTRACT.exists():
        return
    box = find_places("Lenzburg")[0].square(_SIDE_M)
    with cached_national_files({"osm": _map(box)}, _tiles(box)) as country:
        folder = str(country.with_name("town"))
        assert not download_data(box, folder, terrain=True).lacking
        codes = [c.format(folder=folder, bbox=box) for c in (READ_NATIONAL + _READ_LOCAL, _ASSESS)]
        # By turn, by code: seconds and MB.
        turns = np.array([[in_new_process(code) for code in codes] for _ in range(_TURNS)])
    reading, town = turns[:, :, 0].min(axis=0).tolist()
    yield Measurement("the usual libraries read a town's files", reading, "s")
    yield Measurement(
        "cached files to all three results, over that", town / reading, "×", at_most=5
    )
    yield Measurement("the same, its peak memory", turns[:, 1, 1].max(), "MB", at_most=1000)


def _map(box: tuple[float, float, float, float]) -> bytes:
    area, drawn = shapely.box(*box).buffer(_MARGIN_M, join_style="mitre"), Map()
    shift = np.subtract(area.centroid.coords[0], _SCHAAN)
    tracks = shapely.get_parts(shapely.intersection(read_layer(EDGES).geometries, area))
    tracks = tracks[~shapely.is_empty(tracks)]
    for track in tracks:
        points = shapely.get_coordinates(track) - ORIGIN
        drawn.way(*map(tuple, points), railway="rail", maxspeed="120")
        drawn.node(*points[0], railway="switch")
    for topic, wanted in (("roads", shapely.union_all(tracks).buffer(200)), ("waters", area)):
        layer = read_layer(_EXTRACT, topic)
        shapes = shapely.transform(layer.geometries, lambda xy: xy + shift)
        cells = layer.attributes.frame.drop(columns="osm_id").to_dict("records")
        for shape, tags in zip(shapes, cells, strict=True):
            if shape.geom_type in ("LineString", "Polygon") and shape.intersects(wanted):
                points = shapely.get_coordinates(getattr(shape, "exterior", shape)) - ORIGIN
                drawn.way(*map(tuple, points), **{str(k): v for k, v in tags.items() if v == v})
    content: bytes = drawn.file().content
    return content


def _tiles(box: tuple[float, float, float, float]) -> dict[tuple[int, int, int], bytes]:
    def height_m(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.asarray(400 + 25 * np.sin(x / 310) * np.cos(y / 270) + 2 * np.sin((x + y) / 37))

    km = (range(int(low) // 1000 - 2, int(high) // 1000 + 3) for low, high in (box[::2], box[1::2]))
    return {
        (2019, east, north): terrain_tile(east, north, height_m) for east, north in product(*km)
    }
