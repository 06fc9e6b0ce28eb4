"""KML, DXF, GML, geodatabases and PostGIS's cells. Links lead only to what a test sets up."""

import http.server
import math
import threading

import numpy as np
import pyarrow as pa
import pytest
import shapely

from railrisk import InputError, prepare_network
from railrisk.core.coordinates import to_lon_lat
from railrisk.files import SeveralLayersError, Upload, gdal_process, read_layer
from railrisk.files.records import frame_of_arrow
from railrisk.study.outline import outline_of, read_place
from tests.files.drawn import (
    EAST,
    HOUSE,
    NORTH,
    PLOT,
    dxf,
    geodatabase,
    gml,
    kml,
    placed,
    placemark,
    polyline,
    zipped,
)
from tests.files.test_safety import limited
from tests.support import CASES, codes, shared_file

HALF_DISC = math.pi * 50**2 / 2


def area(content, layer=None):
    return read_place(Upload("plan", content), layer)[0].area


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("gis-format-wrong-cause/outline.dxf", 60 * 50),
        # Half of 0.001° by 0.001°, which at 47.3° north are 75.6 m and 111.2 m.
        ("gis-format-wrong-cause/outline.kmz", 75.63 * 111.18 / 2),
        ("gis-format-wrong-cause/outline-arcs.csv", HALF_DISC),
        ("outline-ring-touches-itself/outline.zip", 100 * 80 - 20 * 30 / 2),
    ],
)
def test_an_outline_as_it_is_sent(file, expected):
    assert read_place(CASES / file)[0].area == pytest.approx(expected, rel=2e-4)


def test_a_ring_that_crosses_itself_at_a_corner_is_still_refused():
    eight = shapely.Polygon(placed([(0, 0), (50, 50), (80, 80), (80, 20), (50, 50), (0, 100)]))
    with pytest.raises(InputError, match="crosses itself"):
        outline_of(eight.wkt)


def test_the_real_drawing_of_the_federal_map():
    path = shared_file("open-data/more/map-geo-admin-drawing.kml")
    layer = read_layer(path)
    assert np.bincount(shapely.get_dimensions(layer.geometries)).tolist() == [7, 4, 1]
    assert layer.attributes.frame["Name"].iloc[0] == "icon 1"
    with pytest.raises(InputError, match="too large for a building project"):
        read_place(path)


def test_a_drawing_with_several_layers_asks_for_one_of_those_with_areas():
    drawing = dxf(
        polyline("Parzelle", placed(PLOT)),
        polyline("Gebäude", placed(HOUSE)),
        polyline("Achse", placed(HOUSE), closed=False),
        polyline("Plankopf", PLOT),
        polyline("Layout", placed(PLOT), more=(67, 1)),
    )
    with pytest.raises(SeveralLayersError) as asked:
        area(drawing)
    assert asked.value.names == ["Parzelle", "Gebäude"]
    assert area(drawing, "Gebäude") == 30 * 20
    with pytest.raises(InputError, match="no layer 'Haus'"):
        area(drawing, "Haus")


def test_an_outline_of_single_lines_and_an_arc():
    ends = placed([(0, 0), (100, 0)])
    arc = polyline("0", ends[::-1], closed=False, bulges={0: 1})
    line = [0, "LINE", 8, "0", 10, EAST, 20, NORTH, 11, EAST + 100.0002, 21, NORTH]
    assert area(dxf(line, arc)) == pytest.approx(HALF_DISC, rel=1e-4)


def test_a_drawing_in_millimetres_or_in_lv03():
    for corners in (placed(PLOT) * 1000, placed(PLOT) - (2e6, 1e6)):
        outline, messages = read_place(Upload("plan", dxf(polyline("0", corners))))
        assert outline.centroid.coords[0] == pytest.approx((EAST + 50, NORTH + 40), abs=0.01)
        assert len(messages) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        # These would pass for degrees in Switzerland.
        (dxf(polyline("0", [(7, 46), (9, 46), (9, 47)])), "local coordinates"),
        (dxf(polyline("0", placed(PLOT)))[:-30], "damaged"),
        (b"AC1032\x00\x00\x00", "DWG"),
        (kml(placemark(PLOT))[:-30], "cut short"),
        (b'<!DOCTYPE kml [<!ENTITY a "b">]>' + kml("&a;"), "DOCTYPE"),
        (kml("<Folder>" * 200 + "</Folder>" * 200), "damaged"),
        (b"a,b\n1,SRID=2056;POINT(2640000 1235000)\n2,SRID=4326;POINT(8 47)", "mixes reference"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        area(content)


def test_gml_keeps_ids_and_the_order_of_its_axes():
    def latitude_first(corners):
        return np.column_stack(to_lon_lat(*placed(corners).T)[::-1])

    layer = read_layer(Upload("a", gml(srs="urn:ogc:def:crs:EPSG::4326", place=latitude_first)))
    assert layer.geometries[0].bounds == pytest.approx(placed(PLOT[::2]).ravel(), abs=0.01)
    assert layer.attributes.frame["number"].tolist() == ["007"]


def test_a_geodatabase_in_a_zip_and_as_a_folder(tmp_path):
    files = geodatabase(plots=PLOT, houses=HOUSE)
    with pytest.raises(SeveralLayersError, match="plots, houses"):
        area(zipped(files))
    (tmp_path / "canton.gdb").mkdir()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    layer = read_layer(tmp_path / "canton.gdb", "houses")
    assert layer.geometries[0].area == pytest.approx(600)
    assert layer.attributes.frame["name"].tolist() == ["Zürich"]


def test_lines_as_postgis_writes_them():
    line = shapely.set_srid(shapely.LineString(placed([(0, 0), (1000, 0)])), 2056)
    arc = f"CIRCULARSTRING({EAST} {NORTH},{EAST + 500} {NORTH + 500},{EAST + 1000} {NORTH})"
    for cell, length in {
        f"SRID=2056;{line.wkt}": 1000,
        shapely.to_wkb(line, hex=True, include_srid=True): 1000,
        f"SRID=2056;{arc}": math.pi * 500,
    }.items():
        file = Upload("lines.csv", f'line,geom\n1,"{cell}"\n'.encode())
        layer = read_layer(file)
        assert (layer.geometries[0].length, codes(layer)) == (pytest.approx(length, 1e-4), set())
    assert prepare_network(file).network["length_m"].sum() == pytest.approx(length, 1e-3)


def test_tags_in_a_parquet_map_count():
    network = prepare_network(CASES / "parquet-map-tags" / "lines.parquet").network
    metres = network.groupby(network["track_type"] == "tunnel")["length_m"].sum()
    assert metres.tolist() == pytest.approx([1000, 1000], abs=5)
    listed = pa.table({"tags": [[{"key": b"tunnel", "value": b"yes"}]]})
    assert frame_of_arrow(listed)["tags"].tolist() == ['{"tunnel": "yes"}']


@pytest.fixture
def server():
    """On loopback. It notes what it is asked for."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def parse_request(self):
            asked.append(self.raw_requestline)
            return False

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/a", asked
        running.shutdown()


def test_kml_opens_nothing_else(server, tmp_path):
    address, asked = server
    (other := tmp_path / "other.kml").write_bytes(kml(placemark(HOUSE)))
    links = "".join(
        f"<NetworkLink><Link><href>{target}</href></Link></NetworkLink>"
        for target in (address, other, "other.kml")
    )
    box = "<north>47.3</north><south>47.2</south><east>8</east><west>7.9</west>"
    picture = f"<GroundOverlay><Icon><href>{address}</href></Icon><LatLonBox>{box}</LatLonBox>"
    plot = placemark(PLOT).replace("<Polygon>", f"<styleUrl>{address}#s</styleUrl><Polygon>")
    drawing = kml(f"{links}{picture}</GroundOverlay>{plot}")
    layer = read_layer(Upload("a.kmz", zipped({"doc.kml": drawing, "other.kml": kml(plot)})))
    assert shapely.area(layer.geometries) == pytest.approx([8000], rel=1e-4)
    assert "links_not_followed" in codes(layer, "warning")
    with pytest.raises(InputError, match="links to other files"):
        area(kml(links))
    assert asked == []


def test_gml_opens_nothing_else_and_writes_nothing_beside_itself(server, tmp_path):
    address, asked = server
    schema = f"{address}?SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=ms:plots"
    root, link = f'xsi:schemaLocation="urn:example {schema}"', f'<ms:a xlink:href="{address}#b"/>'
    (tmp_path / "a.gml").write_bytes(gml(srs=address, root=root, more=link))
    assert read_place(tmp_path / "a.gml")[0].area == 8000
    assert (asked, [path.name for path in tmp_path.iterdir()]) == ([], ["a.gml"])


def test_no_other_driver_takes_a_file_for_its_own(tmp_path):
    (other := tmp_path / "other.csv").write_text('id,WKT\n1,"POINT (2640000 1235000)"\n')
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    comment = f"999\n<OGRVRTDataSource>{layer}</OGRVRTDataSource>\n".encode()
    assert area(comment + dxf(polyline("0", placed(PLOT)))) == 8000


def test_blocks_that_unfold_without_end_are_stopped(monkeypatch):
    def insert(name):
        return [0, "INSERT", 8, "0", 2, name, 10, 0, 20, 0]

    blocks = [[0, "BLOCK", 2, "b0", *polyline("0", placed(PLOT)), 0, "ENDBLK"]]
    blocks += [[0, "BLOCK", 2, f"b{n + 1}", *insert(f"b{n}") * 10, 0, "ENDBLK"] for n in range(10)]
    monkeypatch.setattr(gdal_process, "_SECONDS", 2)
    with pytest.raises(InputError, match="time or memory"):
        area(dxf(insert("b10"), blocks=blocks))


def test_the_limits_of_size_hold(monkeypatch):
    limited(monkeypatch, rows=2, unpacked_bytes=3000)
    with pytest.raises(InputError, match="limit of 2 rows"):
        area(kml(placemark(PLOT) * 3))
    with pytest.raises(InputError, match="unpacked"):
        area(zipped(geodatabase(plots=PLOT)))
