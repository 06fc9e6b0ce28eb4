import json
import zipfile
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from railrisk import InputError, assess_environment
from railrisk.files import Upload
from railrisk.files.well_files import load_wells, wells_to_edit
from tests.environment.places import network
from tests.support import codes, shared_file

E, N = 2_640_000, 1_235_000


def square(x, half):
    return shapely.box(E + x - half, N - half, E + x + half, N + half)


ZONES = [("S1", square(0, 10)), ("S2", square(0, 100) - square(0, 10)), ("S1", square(900, 10))]


def written(path, zones=ZONES, layer=None, **columns):
    kinds, shapes = zip(*zones, strict=True)
    columns = {"typ": kinds, "kanton": ["SH"] * len(kinds), **columns}
    cells = [np.array(values, dtype=object) for values in columns.values()]
    options = {"crs": "EPSG:2056", "geometry_type": "Polygon", "layer": layer}
    pyogrio.raw.write(path, shapely.to_wkb(shapes), cells, list(columns), **options)
    return path


def places(wells):
    return (wells.frame[["x", "y"]] - [E, N]).to_numpy().tolist()


def interlis(version):
    """The federal model, in which a zone has its Typ itself."""
    names = ["SURFACE", "BOUNDARY", "POLYLINE", "COORD", "C1", "C2", "TID"]
    if version == "2.4":
        names = [f"geom:{n}" for n in ("surface", "exterior", "polyline", "coord", "c1", "c2")]
        names.append("ili:tid")
    surface, boundary, polyline, coord, c1, c2, tid = names

    def tag(name, *inner):
        return f"<{name}>{''.join(map(str, inner))}</{name}>"

    objects = ""
    for number, (kind, shape) in enumerate([*ZONES, ("Au", square(0, 5000))]):
        points = (tag(coord, tag(c1, x), tag(c2, y)) for x, y in shape.exterior.coords)
        drawn = tag("Geometrie", tag(surface, tag(boundary, tag(polyline, *points))))
        objects += f'<GWSZone {tid}="{number}">{drawn}{tag("Typ", kind)}</GWSZone>'
    root = "TRANSFER" if version == "2.3" else "ili:transfer"
    return tag(root, tag("DATASECTION", tag("GWSZonen", objects))).encode()


@pytest.mark.parametrize("name", ["z.gpkg", "z.shp", "z.gml", "z.geojson", "2.3", "2.4"])
def test_each_zone_s1_is_a_well_of_unknown_rate(name, tmp_path):
    file = written(tmp_path / name) if name[0] == "z" else Upload("z.xtf", interlis(name))
    wells = wells_to_edit(file)
    assert places(wells) == [[0, 0], [900, 0]]
    assert wells.frame["id"].tolist() == ["S1-2640000-1235000", "S1-2640900-1235000"]
    assert wells.frame["rate_l_min"].isna().all()


def test_the_zones_are_found_among_other_layers(tmp_path):
    for layer, zones in (
        ("areale", [("Areal", square(0, 900))]),
        ("grundwasserschutzzonen", ZONES),
    ):
        written(tmp_path / "all.gpkg", zones, layer)
        written(tmp_path / f"{layer}.shp", zones)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for path in [*tmp_path.glob("areale.*"), *tmp_path.glob("grund*")]:
            archive.write(path, path.name)
    for name in ("all.gpkg", "all.zip"):
        assert places(wells_to_edit(tmp_path / name)) == [[0, 0], [900, 0]]


def test_an_inner_zone_without_its_s1_is_a_well_too(tmp_path):
    zones = [*ZONES, ("S2", square(3000, 100)), ("S3", square(5000, 100))]
    wells = wells_to_edit(written(tmp_path / "z.gpkg", zones))
    assert places(wells) == [[0, 0], [900, 0], [3000, 0]]
    assert "zones_without_intake" in codes(wells, "warning")


def test_a_rate_added_to_a_zone_is_read(tmp_path):
    wells = load_wells(written(tmp_path / "z.gpkg", Fördermenge=["50 l/s", None, "60 m³/h"]))
    assert wells.frame["rate_l_min"].tolist() == [3000, 1000]


def test_a_service_that_sent_only_some_zones_lacks_wells(tmp_path):
    layer = json.loads(written(tmp_path / "z.geojson").read_text())
    answer = json.dumps(layer | {"numberMatched": 900, "numberReturned": 3}).encode()
    assert wells_to_edit(Upload("z.geojson", answer)).frame["more_wells"].all()


@pytest.mark.parametrize(
    "content", [interlis("2.3")[:-30], b'<!DOCTYPE TRANSFER [<!ENTITY a "b">]>' + interlis("2.3")]
)
def test_interlis_that_is_cut_short_or_declares_entities_is_refused(content):
    with pytest.raises(InputError, match=r"cut short|DOCTYPE"):
        wells_to_edit(Upload("z.xtf", content))


def test_solothurns_zones():
    """243 zones S1, by the file's description. Their outlines are read here a second time."""
    file = shared_file("open-data/water/ch.so.afu.oereb_grundwasserschutz.xtf")
    wells = wells_to_edit(file).frame
    in_s1 = wells[wells["id"].str.startswith("S1")]
    assert len(in_s1) == 243
    objects = {e.get("TID"): e for e in ElementTree.parse(file).iter() if e.get("TID")}
    for zone in (e for e in objects.values() if e.tag.endswith(".Geometrie")):
        restriction = objects[zone.find("{*}Eigentumsbeschraenkung").get("REF")]
        if objects[restriction.find("{*}Legende").get("REF")].findtext("{*}ArtCode") == "S1":
            ring = zone.find(".//{*}BOUNDARY").findall(".//{*}COORD")
            outline = shapely.Polygon([[float(c.text) for c in point] for point in ring])
            assert shapely.contains_xy(outline, in_s1["x"], in_s1["y"]).any()


def table(**columns):
    return pd.DataFrame({"id": ["a", "b"], "x": E, "y": N, **columns})


@pytest.mark.parametrize(
    "columns",
    [
        {"rate_l_min": [3000, 1500]},
        {"rate_l_s": [50, 25]},
        {"Fördermenge [m³/h]": [180, 90]},
        {"débit (m3/jour)": ["4'320", "2'160"]},
        {"rate_l_min": ["50 l/s", "1500"]},
        {"Fördermenge (l/s)": ["0,05 m³/s", "25"]},
        {"rate": ["4320m3/d", "1 500 l/min"]},
        {"Fördermenge": [50, 90], "Einheit": ["l/s", "m3/h"]},
    ],
)
def test_a_unit_beside_the_rate_is_read(columns):
    assert load_wells(table(**columns)).frame["rate_l_min"].tolist() == [3000, 1500]


@pytest.mark.parametrize(
    "columns",
    [
        {"rate_l_min": ["50 gal/min", "3"]},
        {"Fördermenge (gal/min)": [50, 3]},
        {"Fördermenge": [50, 3], "Einheit": ["m3/j", "l/s"]},
        {"rate": ["50 l/s", "3"]},
        {"Fördermenge": [50, 300], "Einheit": ["l/s", None]},
        {"rate_l_s": [50, 3], "rate_m3_h": [1, 2]},
    ],
)
def test_a_unit_is_never_guessed(columns):
    with pytest.raises(InputError):
        load_wells(table(**columns))


def zipped(path, *files):
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, file.name)
    return path


def test_every_file_of_zones_in_an_archive_is_read_whatever_its_name(tmp_path):
    own = written(tmp_path / "gwszonen_AG_2056.geojson", [("S1", square(5000, 10))], kanton=[""])
    (neighbour := tmp_path / "ch.so.afu.oereb.xtf").write_bytes(interlis("2.3"))
    wells = wells_to_edit(zipped(tmp_path / "both.zip", own, neighbour))
    assert places(wells) == [[5000, 0], [0, 0], [900, 0]]
    assert wells.frame["zones_of"].tolist() == ["AG", "SO", "SO"]
    with pytest.raises(InputError, match="archive inside an archive"):
        wells_to_edit(zipped(tmp_path / "nested.zip", own, zipped(tmp_path / "so.zip", neighbour)))


def test_every_layer_of_zones_is_read_whatever_its_name(tmp_path):
    written(tmp_path / "all.gpkg", layer="schutzzonen")
    file = written(tmp_path / "all.gpkg", [("S1", square(5000, 10))], "nachbar")
    assert sorted(places(wells_to_edit(file))) == [[0, 0], [900, 0], [5000, 0]]


def test_zones_with_ids_and_rates_keep_their_canton(tmp_path):
    file = written(tmp_path / "z.geojson", ZONES[::2], id=["a", "b"], rate_l_min=["900", "800"])
    assert load_wells(file).frame[["id", "zones_of"]].to_numpy().tolist() == [
        ["a", "SH"],
        ["b", "SH"],
    ]


def test_an_outer_zone_does_not_tie_an_inner_one_to_another_intake(tmp_path):
    zones = [ZONES[0], ("S3", square(500, 490)), ("S2", square(1040, 50))]
    assert places(wells_to_edit(written(tmp_path / "z.gpkg", zones))) == [[0, 0], [1040, 0]]


def test_rates_without_any_unit_may_be_higher():
    wells = table(Fördermenge=[300, 600], flow="to_well", above_rail_m=0).assign(y=N + 60)
    line = network({"x": E, "y": N, "water_table_m": 1.0, "switch_class": "many"})
    taken, per_second = (
        assess_environment(line, None, own).indicators["ground"].segments.iloc[0]
        for own in (wells, wells.assign(Einheit="l/s"))
    )
    assert (taken["status"], taken["depends_on"]) == ("acceptable_if", "rate_l_min")
    assert per_second["rating"] != "acceptable" and per_second["ratio"] <= taken["ratio_high"]
