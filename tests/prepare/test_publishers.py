"""Layers in the shapes that OpenStreetMap, swisstopo and the transport office give them."""

import json
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from railrisk.api.prepare import prepare_network
from railrisk.core.errors import InputError
from tests.prepare.drawing import EAST, NORTH, line, point, prepare, says, straight
from tests.support import codes


def way(y=0, start=0, stop=1000, **tags):
    return line((start, y), (stop, y), **tags)


def node(x, y=0, **tags):
    return {"geometry": shapely.Point(EAST + x, NORTH + y)} | tags


def metres(prepared):
    return prepared.network.groupby("track_type")["length_m"].sum().to_dict()


def write_layer(path, rows, layer=None):
    frame = pd.DataFrame(rows)
    shapes = frame.pop("geometry").to_numpy()
    fields = [np.asarray(cells) for _, cells in frame.items()]
    pyogrio.raw.write(
        path,
        shapely.to_wkb(shapes),
        fields,
        list(frame),
        layer=layer,
        crs="EPSG:2056",
        geometry_type=shapes[0].geom_type,
    )
    return path


def as_hstore(tags):
    return {"other_tags": ",".join(f'"{key}"=>"{value}"' for key, value in tags.items())}


@pytest.mark.parametrize("packed", [dict, as_hstore, lambda tags: {"tags": json.dumps(tags)}])
def test_tags_in_columns_or_packed(packed):
    rail = {"railway": "rail", "access": "no", "railway:track_type": "main"}
    prepared = prepare(
        way(**packed(rail | {"maxspeed": "signals", "maxspeed:forward": "50 mph"})),
        way(0, 1000, 2000, **packed(rail | {"tunnel": "yes", "maxspeed": "80;100"})),
        way(0, 2000, 3000, **packed(rail | {"tunnel": "avalanche_protector"})),
        way(500, **packed({"highway": "track", "tracktype": "grade1"})),
        way(1000, **packed(rail | {"disused": "yes"})),
        way(1500, **packed(rail | {"service": "spur"})),
        way(2000, **packed(rail | {"service": "yard"})),
    )
    assert metres(prepared) == {"open": 2000, "tunnel": 1000, "yard": 1000}
    assert list(prepared.network["speed_kmh"].dropna().unique()) == pytest.approx([64.37376, 80])


def test_an_unknown_kind_or_structure_is_warned_of():
    prepared = prepare(way(railway="rail", tunnel="maybe"), way(500, railway="hyperloop"))
    assert metres(prepared) == {"open": 1000}
    assert {"unknown_railway", "unknown_structure"} <= codes(prepared, "warning")


def test_a_layer_of_roads_is_refused():
    with pytest.raises(InputError, match="not railway lines"):
        prepare(way(osm_id=1, highway="primary"))


def test_a_longer_yard_track_does_not_stand_for_the_main_track():
    network = prepare(
        way(60, -500, 1500, railway="rail", service="yard", maxspeed="25"), way(railway="rail")
    ).network
    assessed = network.query("track_type == 'open'")
    assert set(assessed["y"]) == {NORTH} and assessed["length_m"].sum() == 1000
    assert "speed_kmh" not in network


def test_a_slow_track_does_not_speak_for_one_without_a_speed():
    assert (
        "speed_kmh" not in prepare(way(railway="rail"), way(5, railway="rail", maxspeed=40)).network
    )


def test_switch_nodes_count_on_main_tracks_only():
    nodes = [node(450, railway="switch"), node(750, railway="signal")]
    side = [node(x, 5, railway="switch") for x in (440, 460, 470)]
    network = prepare(
        way(railway="rail"), way(5, railway="rail", service="siding"), *nodes, *side
    ).network
    assert list(network["switch_class"]) == ["none"] * 3 + ["few"] * 3 + ["none"] * 4


def test_one_export_serves_as_tunnels_speeds_and_switches():
    export = [
        way(railway="rail", maxspeed="100"),
        way(0, 1000, 2000, railway="rail", tunnel="yes"),
        node(50, railway="switch"),
        node(950, railway="signal"),
    ]
    prepared = prepare(straight(), tunnels=export, speeds=export, switches=export)
    assert metres(prepared) == {"open": 1000, "tunnel": 1000}
    assert prepared.network["speed_kmh"].eq(80).sum() == 10
    assert prepared.network["switch_class"].eq("few").sum() == 2


def test_geofabriks_archive(tmp_path):
    rows = [
        way(osm_id="1", code=6101, fclass="rail", tunnel="F"),
        way(0, 1000, 2000, osm_id="2", code=6101, fclass="rail", tunnel="T"),
        way(500, osm_id="3", code=6104, fclass="tram", tunnel="F"),
    ]
    for name in ("railways", "roads"):
        write_layer(tmp_path / f"gis_osm_{name}_free_1.shp", rows)
    with zipfile.ZipFile(tmp_path / "free.zip", "w") as archive:
        for file in tmp_path.glob("gis_*"):
            archive.write(file, file.name)
    assert metres(prepare_network(tmp_path / "free.zip")) == {"open": 1000, "tunnel": 1000}


@pytest.mark.parametrize("form", ["gpkg", "shp", "codes"])
def test_swisstlm3d(tmp_path, form):
    plain = {"objektart": "Normalspur", "kunstbaute": "Keine", "verkehrsmittel": "Bahn"}
    plain |= dict.fromkeys(("ausser_betrieb", "anschlussgleis", "standseilbahn"), "Falsch")
    rows = [
        way(**plain),
        way(0, 1000, 2000, **plain | {"kunstbaute": "Tunnel"}),
        way(0, 2000, 2100, **plain | {"kunstbaute": "Unterfuehrung"}),
        way(500, **plain | {"ausser_betrieb": "Wahr"}),
        way(1000, **plain | {"anschlussgleis": "Wahr"}),
        way(1500, **plain | {"standseilbahn": "Wahr"}),
        way(2000, **plain | {"verkehrsmittel": "Tram"}),
    ]
    if form != "gpkg":
        rows = [{k if k == "geometry" else k[:10].upper(): v for k, v in r.items()} for r in rows]
    if form == "codes":
        code = {"Normalspur": 0, "Keine": 100, "Tunnel": 800, "Unterfuehrung": 900}
        code |= {"Bahn": 100, "Tram": 200, "Falsch": 1, "Wahr": 2}
        rows = [{key: code.get(value, value) for key, value in row.items()} for row in rows]
    file = write_layer(
        tmp_path / f"tlm.{'shp' if form == 'shp' else 'gpkg'}", rows, "tlm_oev_eisenbahn"
    )
    if form == "gpkg":
        write_layer(file, [way(3000, objektart="Autobahn")], "tlm_strassen_strasse")
    assert metres(prepare_network(file)) == {"open": 1100, "tunnel": 1000}


def test_the_federal_network_gets_its_line_numbers_from_kmlinie(tmp_path):
    def segment(start, stop, y, of, km, ends="", gauge="mm1435"):
        about = {"rKmLinie": of, "KmAnfang": km, "KmEnde": km + 1, "Spurweite": gauge}
        about |= {"AnzahlStreckengleise": 2, "Gueltigkeit_EndeGueltigkeit": ends}
        return way(y, start, stop, **about)

    rows = [
        segment(0, 1000, 0, "a", 10.0),
        segment(2000, 1000, 0, "a", 11.0),
        segment(0, 1000, 500, "a", 20.0, ends="2016-12-10"),
        segment(0, 1000, 1000, "b", 0.0, gauge="mm1000"),
    ]
    file = write_layer(tmp_path / "netz.gpkg", rows, "Netzsegment")
    write_layer(file, [node(0, Betriebspunkt_Name="A")], "Netzknoten")
    with closing(sqlite3.connect(file)) as database:
        database.executescript(
            "CREATE TABLE KmLinie (id INTEGER PRIMARY KEY, xtf_id TEXT, Nummer TEXT, Name TEXT);"
            "INSERT INTO KmLinie VALUES (1, 'a', '650', 'A - B'), (2, 'b', 'Z021', 'Tram');"
        )
    network = prepare_network(file).network
    assert set(zip(network["line"], network["name"], strict=True)) == {("650", "A - B")}
    assert list(network["km"]) == pytest.approx(10 + (network["x"] - EAST) / 1000)
    assert len(network) == 20


def test_a_faulty_row_stops_the_work_only_near_the_lines():
    rows = [point(500, passengers_per_day="100"), point(70_000, passengers_per_day="k. A.?")]
    assert says(prepare(straight(), stations=rows), "1 faulty row lies far from the lines")
    with pytest.raises(InputError, match="row 4"):
        prepare(straight(), stations=[*rows, point(1500, passengers_per_day="k. A.?")])


def test_the_lack_of_a_switch_is_data_only_where_the_file_reaches():
    network = prepare(straight(30_000), switches=[point(0)]).network
    assert network["switch_class"].isna().tolist() == (network["km"] > 20.2).tolist()
    branch = line((1000, 0), (1500, 200), (2000, 1000))
    bare = prepare(way(0, 0, 3000), branch, switches=[point(0)]).network
    assert bare["switch_class"].notna().all()
