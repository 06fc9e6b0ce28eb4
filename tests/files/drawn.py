"""Small files in the formats that planners are sent, written out by hand where that is short."""

import io
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pyogrio
import shapely

from railrisk.core.coordinates import to_lon_lat

EAST, NORTH = 2_640_000, 1_235_000
PLOT = [(0, 0), (100, 0), (100, 80), (0, 80)]
HOUSE = [(10, 10), (40, 10), (40, 30), (10, 30)]


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


def placed(corners):
    return np.add(corners, (EAST, NORTH))


def polyline(layer, corners, closed=True, bulges=(), more=()):
    """Group codes and values. A bulge of 1 makes a half circle of the edge after a corner."""
    points = [
        item
        for at, (x, y) in enumerate(corners)
        for item in (10, x, 20, y, 42, dict(bulges).get(at, 0))
    ]
    return [0, "LWPOLYLINE", 8, layer, *more, 90, len(corners), 70, int(closed), *points]


def dxf(*entities, blocks=()):
    def section(name, parts):
        return [0, "SECTION", 2, name, *(item for part in parts for item in part), 0, "ENDSEC"]

    sections = {"HEADER": [[9, "$ACADVER", 1, "AC1015"]], "BLOCKS": blocks, "ENTITIES": entities}
    items = [*(item for one in sections.items() for item in section(*one)), 0, "EOF"]
    return "".join(f"{item}\r\n" for item in items).encode("cp1252")


def placemark(corners, name="Plot"):
    lon, lat = to_lon_lat(*placed([*corners, corners[0]]).T)
    ring = " ".join(f"{x:.10f},{y:.10f}" for x, y in zip(lon, lat, strict=True))
    return (
        f"<Placemark><name>{name}</name><Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}"
        "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>"
    )


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'.encode()


def gml(corners=PLOT, srs="urn:ogc:def:crs:EPSG::2056", root="", more="", place=placed):
    ring = " ".join(f"{a} {b}" for a, b in place([*corners, corners[0]]))
    return (
        '<wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs/2.0" '
        'xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:ms="urn:example" '
        'xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" {root}>'
        f'<wfs:member><ms:plots gml:id="p1"><ms:number>007</ms:number>{more}<ms:geometry>'
        f'<gml:Polygon srsName="{srs}"><gml:exterior><gml:LinearRing><gml:posList>{ring}'
        "</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></ms:geometry></ms:plots>"
        "</wfs:member></wfs:FeatureCollection>"
    ).encode()


def geodatabase(**layers):
    """Its files by name, with one area in each layer."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "canton.gdb")
        for name, corners in layers.items():
            shapes = shapely.to_wkb([shapely.Polygon(placed(corners))])
            options = {"driver": "OpenFileGDB", "geometry_type": "Polygon", "crs": "EPSG:2056"}
            fields = [np.array(["Zürich"], dtype=object)]
            pyogrio.raw.write(
                path, shapes, fields, ["name"], layer=name, append=path.exists(), **options
            )
        return {f"canton.gdb/{file.name}": file.read_bytes() for file in sorted(path.iterdir())}
