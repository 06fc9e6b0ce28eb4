"""What the test publisher offers: a made-up town, or the public files around Lenzburg."""

import csv
import io
import json
from functools import cache
from itertools import product

import numpy as np
import rasterio
import shapely
from rasterio.transform import Affine

from railrisk.core.coordinates import to_lon_lat, to_lv95
from tests.download import archives
from tests.osm.maps import Map
from tests.prepare import drawing
from tests.prepare.lenzburg import public_paths
from tests.support import shared_file

# The made-up railway runs east through this point, which lies in the real Lenzburg.
EAST, NORTH = 2_655_500, 1_249_250
BBOX = f"{EAST - 900},{NORTH - 200},{EAST + 900},{NORTH + 200}"
ORIGIN = drawing.EAST, drawing.NORTH
RESIDENTS_PER_HECTARE = 20
# The field names of SBB's stored replies, as far as they are read.
STATION_FIELDS = "code_codice;bahnhof_gare_stazione;jahr_annee_anno;dtv_tjm_tgm;geopos"
TRAIN_FIELDS = (
    "bp_von_abschnitt;bp_bis_abschnitt;geschaeftscode;jahr;anzahl_zuege;"
    "gesamtbelastung_bruttotonnen"
)
EDGE_POINT_FIELDS = "haltekante_fid;punkt_stationierung;e;n;bps_abk"
EDGE_SEGMENT_FIELDS = "haltekante_fid;dist_ab_hk_anfang;e;n;didok;perrontyp"


def made_up_files():
    """In the publishers' forms: 6 km of line 650 with one station, amid evenly spread people.

    A key such as `platforms 2` is what the input's second source offers.
    """
    return dict(_made_up_files())


@cache
def _made_up_files():
    def track(start, end, y=0):
        return shapely.LineString([(EAST + x, NORTH + y) for x in np.linspace(start, end, 5)])

    def strip(start, end):
        return shapely.box(EAST + start, NORTH - 3000, EAST + end, NORTH + 3000)

    def lat_lon(x):
        return "{1}, {0}".format(*to_lon_lat(EAST + x, NORTH))

    def piece(start, end):
        points = np.column_stack(to_lon_lat(EAST + np.linspace(start, end, 7), [NORTH] * 7))
        return {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": points.tolist()},
            "properties": {"linienr": 650, "spurweite": "N"}
            | {"km_agm_von": 33e3 + start, "km_agm_bis": 33e3 + end},
        }

    lines = {"type": "FeatureCollection", "features": [piece(-3000, 0), piece(0, 3000)]}
    stops = (("WW", "Westwil", -3000), ("MM", "Mittelmatt", 0), ("OO", "Ostorf", 3000))
    # The ends of the section of line 650 that the Ordinance lists.
    listed = (("KLWW", "Anfang", -9000), ("DKO", "Ende", 9000))
    # As far as the outer ring of each sub-element reaches.
    columns, rows = range(-56, 56), range(-27, 27)
    hectares = [(EAST + 100 * x, NORTH - 50 + 100 * y) for x in columns for y in rows]
    return {
        "lines": json.dumps(lines).encode(),
        "operating_points": _table(
            "Abkuerzung Bahnhof;Name Haltestelle;Linie;KM;Geoposition",
            [(code, name, 650, 33 + x / 1000, lat_lon(x)) for code, name, x in (*stops, *listed)],
        ),
        "stations": _table(
            STATION_FIELDS, [(code, name, 2025, 4000.0, lat_lon(x)) for code, name, x in stops]
        ),
        "trains": _table(
            TRAIN_FIELDS,
            [(*ends, "PERSONENVERKEHR", 2025, 36500, 1e7) for ends in (("WW", "MM"), ("MM", "OO"))],
        ),
        "residents": hectare_file(
            ((*corner, RESIDENTS_PER_HECTARE) for corner in hectares), "residents"
        ),
        "jobs": hectare_file(((*corner, 4.5) for corner in hectares), "jobs"),
        "platforms": _table(
            EDGE_POINT_FIELDS, [(7, x, EAST - 100 + x, NORTH + 2, "MM") for x in range(201)]
        ),
        "platforms 2": _table(
            EDGE_SEGMENT_FIELDS,
            [(7, x, EAST - 100 + x, NORTH + 2, 2119.0, "Hausperron") for x in (0, 60, 200)],
        ),
        "tunnels": archives.tlm_archive(
            [
                (track(-3000, 1900), "Keine"),
                (track(1900, 2100), "Tunnel"),
                (track(2100, 3000), "Keine"),
            ]
        ),
        "osm": town_map().file().content,
        "federal_lines": archives.federal_network(
            track(-500, 500, -20_000), "444", 4.0, ("A", "B")
        ),
        "boundaries": archives.boundaries_archive(
            [
                (strip(-4000, -2000), "Westwil (SO)", 2599, 11),
                (strip(-2000, 2000), "Lenzburg", 4201, 19),
                (strip(2000, 4000), "Hinterostorf", 4299, 19),
            ]
        ),
    }


def town_map():
    """The track, with a road and a river beside it. It has no switches and no speeds."""
    drawn = Map()

    def way(start, end, y, **tags):
        points = np.column_stack([np.linspace(start, end, 7), [y] * 7])
        drawn.way(*map(tuple, points + np.subtract((EAST, NORTH), ORIGIN)), **tags)

    way(-3000, 3000, 0, railway="rail")
    way(-800, -200, 12, highway="primary", name="Bahnstrasse", maxspeed="80")
    way(-3000, 3000, -60, waterway="river", name="Aabach")
    return drawn


def sloping_tiles():
    """The terrain along the made-up track, which falls by 10 % to the river on either side."""

    def height_m(x, y):
        return 400 + 0.1 * np.abs(y - (NORTH - 60)) - 0.002 * (x - EAST)

    squares = product(range(2651, 2660), range(1246, 1250))
    return {(2019, east, north): terrain_tile(east, north, height_m) for east, north in squares}


def terrain_tile(east, north, height_m):
    """A square kilometre with cells of 2 m."""
    middles = np.arange(1, 1000, 2)
    x, y = np.meshgrid(east * 1000 + middles, north * 1000 + middles[::-1])
    return _tile(height_m(x, y), east, north)


def public_files():
    """SBB's exports as they are, and Lenzburg's hectares in the form of the federal CSV files.

    The lines are the transit map's, since no whole export of SBB's is at hand. The platforms' ends
    are those of the withdrawn data set. The layers that no file at hand stands for answer 404.
    """
    files = {kind: path.read_bytes() for kind, path in public_paths().items()}
    del files["tunnels"]
    files["platforms 2"] = _edge_points(files.pop("platforms"))
    for kind in ("residents", "jobs"):
        cells = json.loads(files[kind])["features"]
        centres = np.array(to_lv95(*np.transpose([c["geometry"]["coordinates"] for c in cells])))
        corners = (centres // 100 * 100).astype(int).tolist()
        files[kind] = hectare_file(
            zip(*corners, (cell["properties"]["value"] for cell in cells), strict=True), kind
        )
    return files


def _edge_points(edges):
    rows = []
    for edge in csv.DictReader(io.StringIO(edges.decode("utf-8-sig")), delimiter=";"):
        for along, end in enumerate(filter(None, (edge["1_koord"], edge["2_koord"]))):
            x, y = to_lv95(*map(float, end.split(",")[::-1]))
            rows.append((edge["FID"], along, x, y, edge["Didok-Nummer"], edge["Perrontyp"]))
    return _table(EDGE_SEGMENT_FIELDS, rows)


def public_tiles():
    tile = shared_file("open-data/more/SWISSALTI3D_2_TIFF_CHLV95_LN02_2600_1196.tif")
    return {(2019, 2600, 1196): tile.read_bytes()}


def hectare_file(cells, kind=None):
    """South-west corners. All cells have an address. Without a kind, either input reads it."""
    rows = [(2025, f"{x // 100 % 10000}{y // 100 % 10000}", x, y, 0, n) for x, y, n in cells]
    count = {"residents": "BBTOT", "jobs": "B08VZAT", None: "NUMMER"}[kind]
    header = f"ERHJAHR;RELI;E_KOORD;N_KOORD;NOLOC;{count}"
    return _table(header, rows).removeprefix("\ufeff".encode())


def flat_tile(year, east, north):
    """Its height tells its year."""
    return _tile(np.full((20, 20), year), east, north)


def _tile(heights, east, north):
    side = len(heights)
    shape = {"width": side, "height": side, "count": 1, "dtype": "float32", "crs": "EPSG:2056"}
    place = Affine(1000 / side, 0, east * 1000, 0, -1000 / side, (north + 1) * 1000)
    with rasterio.MemoryFile() as file:
        with file.open(driver="GTiff", transform=place, **shape) as raster:
            raster.write(heights[None].astype("float32"))
        return file.read()


def _table(header, rows):
    lines = [header, *(";".join(map(str, row)) for row in rows)]
    return ("\r\n".join(lines) + "\r\n").encode("utf-8-sig")
