"""Waters as swissTLM3D, OpenStreetMap and Geofabrik ship them."""

import shutil

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from railrisk.api.environment import assess_environment, trace_paths
from tests.environment.maps import EAST, NORTH, layer, plane, terrain, west_to_east
from tests.environment.places import network
from tests.support import CASES, codes

SHORE, CLASSES = (CASES / name for name in ("lake-as-shoreline", "water-classes"))
LINE = network({"bearing_deg": 90})
AREA = shapely.box(-500, -900, 500, -210)


@pytest.fixture
def trace(tmp_path):
    def run(*waters, slope=10, file=None, **options):
        file = file or layer(tmp_path / "waters.geojson", *waters)
        return trace_paths(LINE, terrain(tmp_path / "dem.tif", plane(slope)), file, **options)

    return run


def outcome(traced):
    """Of the spill on the track: how far it runs into a water, and whether that is a lake."""
    path = traced.paths[traced.paths["position"] == "centre"]
    if path["end"].iloc[-1] != "water":
        return None
    return round(path["length_m"].sum()), path["lake"].iloc[-1] == "yes"


@pytest.mark.parametrize("name", ["lake_area", "lake_shoreline"])
def test_a_shore_line_is_a_lake(name):
    traced = trace_paths(SHORE / "net.csv", SHORE / "flat.tif", SHORE / f"{name}.geojson")
    ratio = assess_environment(SHORE / "net.csv", traced.paths).segments["surface_ratio"]
    assert ratio.tolist() == pytest.approx([0.708], abs=5e-4)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("geofabrik_riverbank", (40, False)),
        ("tlm_bodenbedeckung", (40, False)),
        ("tlm_druckleitung", None),
    ],
)
def test_river_areas_are_rivers_and_a_penstock_takes_nothing(name, expected):
    traced = trace_paths(CLASSES / "net.csv", CLASSES / "dem.tif", CLASSES / f"{name}.geojson")
    assert outcome(traced) == expected and "water_class_unknown" not in codes(traced, "warning")


@pytest.mark.parametrize(
    ("attributes", "bank_m"),
    [
        ({"OBJEKTART": "Bisse Suone", "VERLAUF": "Oberirdisch"}, 5),
        ({"OBJEKTART": 7, "VERLAUF": 100}, 5),
        ({"objektart": 4.0, "verlauf": 100, "gewiss_nr": None, "name": None}, 5),
        ({"OBJEKTART": 1, "VERLAUF": 100}, None),
        ({"OBJEKTART": "Druckstollen"}, None),
        ({"OBJEKTART": 4, "VERLAUF": 200}, None),
        ({"OBJEKTART": "Fliessgewaesser", "VERLAUF": "Unterirdisch unbestimmt"}, None),
        ({"fclass": "stream", "width": 0}, 10),
        ({"code": 8104}, 5),
        ({"Typ": "Fossé"}, 5),
        ({"Typ": "BACH", "eingedolt": "WAHR"}, None),
        ({"classe": "Rivière", "largeur": "60,0"}, 30),
        ({"waterway": "river", "width": "60 M"}, 30),
        ({"waterway": "river", "width": "60 m"}, 30),
        ({"waterway": "pressurised"}, None),
        ({"waterway": "dam"}, None),
        ({"waterway": "stream", "other_tags": '"layer"=>"-1","tunnel"=>"culvert"'}, None),
        ({"tags": {"waterway": "ditch", "tunnel": "no"}}, 5),
        ({"osm_id": 1, "highway": "primary", "waterway": None}, None),
    ],
)
def test_lines_by_word_code_or_tag(trace, attributes, bank_m):
    traced = trace(west_to_east(-210, **attributes))
    assert outcome(traced) == (bank_m and (210 - bank_m, False))
    assert not codes(traced, "warning") & {"water_class_unknown", "spill_meets_unknown_class"}


@pytest.mark.parametrize(
    ("attributes", "is_lake"),
    [
        ({"OBJEKTART": "Stehende Gewaesser"}, True),
        ({"OBJEKTART": 10}, True),
        ({"OBJEKTART": 5}, False),
        ({"OBJEKTART": "Wald"}, None),
        ({"OBJEKTART": 12}, None),
        ({"fclass": "water"}, True),
        ({"code": 8202, "fclass": "riverbank"}, False),
        ({"Klasse": "Stehende Gewässer"}, True),
        ({"classe": "ÉTANG"}, True),
        ({"water": "Canal "}, False),
        ({"fclass": "wetland"}, None),
        ({"natural": "water", "other_tags": '"water"=>"river"'}, False),
        ({"type": "multipolygon", "natural": "water"}, True),
        ({"natural": "wood"}, None),
    ],
)
def test_areas_by_word_code_or_tag(trace, attributes, is_lake):
    traced = trace((AREA, attributes))
    assert outcome(traced) == (None if is_lake is None else (210, is_lake))
    assert not codes(traced, "warning") & {"water_class_unknown", "spill_meets_unknown_class"}


@pytest.mark.parametrize(
    ("water", "code"),
    [
        (west_to_east(-210), "spill_meets_unknown_class"),
        (west_to_east(-210, OBJEKTART="Fliessgewaesser"), "spill_meets_unknown_class"),
        ((AREA, {}), "spill_meets_unknown_class"),
        ((AREA, {"OBJEKTART": 1}), "water_class_unknown"),
        ((AREA, {"code": 8202}), "water_class_unknown"),
        (west_to_east(-210, waterway="moat_drain"), "water_class_unknown"),
        (west_to_east(-210, waterway="river", tunnel="partly"), "water_course_unknown"),
        (west_to_east(-210, OBJEKTART=1, VERLAUF=None), "water_class_unknown"),
        (west_to_east(-210, type="water"), "water_class_unknown"),
        (west_to_east(-210, OBJEKTART="See"), "water_without_area"),
        (west_to_east(-210, OBJEKTART="Seeachse"), "water_without_area"),
    ],
)
def test_what_is_in_doubt_takes_the_spill_with_a_warning(trace, water, code):
    traced = trace(water)
    assert outcome(traced) and code in codes(traced, "warning")


def test_a_shore_in_pieces_with_a_gap_and_an_island(trace):
    shore = [[(-900, -900), (900, -900), (900, 900)], [(-900, -899.6), (-900, 900), (900, 900)]]
    lake = [(shapely.LineString(piece), {"OBJEKTART": "See"}) for piece in shore]
    assert outcome(trace(*lake)) == (0, True)
    for name in ("Seeinsel", "See"):
        island = shapely.LineString(shapely.box(-200, -110, 200, 200).exterior)
        traced = trace(*lake, (island, {"OBJEKTART": name}))
        assert outcome(traced) == (110, True) and not codes(traced, "warning")


def test_the_outline_of_a_river_is_a_river(trace):
    assert outcome(trace((shapely.LineString(AREA.exterior), {"waterway": "riverbank"}))) == (
        210,
        False,
    )


def test_a_line_far_from_all_waters_is_pointed_out(tmp_path):
    line = network({}, {"id": "far", "y": NORTH + 4000})
    waters = layer(tmp_path / "w.geojson", west_to_east(-210, waterway="river"))
    traced = trace_paths(line, terrain(tmp_path / "a.tif", plane(1), half_m=5000), waters)
    assert any(m.code == "far_from_water" and "See far" in m.text for m in traced.messages)


def test_a_watercourse_of_unknown_class_spares_no_well_in_silence(tmp_path):
    wells = pd.DataFrame({"id": ["w"], "x": EAST, "y": NORTH - 300, "rate_l_min": 4000})
    for attributes, warned in (({}, True), ({"waterway": "river"}, False)):
        waters = layer(tmp_path / "w.geojson", west_to_east(-210, **attributes))
        result = assess_environment(LINE, None, wells, waters=waters)
        assert ("well_spared_by_guess" in codes(result, "warning")) == warned


@pytest.mark.parametrize("how", ["gpkg", "folder", "zip"])
def test_the_waters_are_picked_from_a_whole_map(trace, tmp_path, how):
    folder = tmp_path / "tlm"
    folder.mkdir()
    for name, shape, code in (
        ("tlm_strassen_strasse", west_to_east(-50)[0], 4),
        ("tlm_gewaesser_fliessgewaesser", west_to_east(-100)[0], 1),
        ("tlm_gewaesser_stehendes_gewaesser", shapely.LineString(AREA.exterior), 1),
    ):
        placed = shapely.transform(shape, lambda points: points + np.array([EAST, NORTH]))
        pyogrio.raw.write(
            folder / ("tlm.gpkg" if how == "gpkg" else f"{name}.shp"),
            np.array([placed.wkb], dtype=object),
            [np.array([code])],
            ["OBJEKTART"],
            layer=name,
            geometry_type="LineString",
            crs="EPSG:2056",
        )
    given = {"gpkg": folder / "tlm.gpkg", "folder": folder}
    traced = trace(file=given.get(how) or shutil.make_archive(folder, "zip", folder))
    assert outcome(traced) == (210, True) and not codes(traced, "warning")
    assert "water_layers_chosen" in codes(traced, "assumption")


def test_a_layer_that_is_passed_over_for_its_name_is_pointed_out(trace, tmp_path):
    (folder := tmp_path / "maps").mkdir()
    layer(folder / "lakes.geojson", (AREA, {"class": "lake"}))
    layer(folder / "netz.geojson", west_to_east(-100, waterway="river"))
    for given in (folder, shutil.make_archive(folder, "zip", folder)):
        traced = trace(file=given)
        assert codes(traced, "warning") == {"water_layers_passed_over"}
        assert set(traced.paths["assumed"].dropna()) == {"direct_share"}


def test_an_archive_in_a_folder_of_waters_is_read_and_a_table_is_named(trace, tmp_path):
    (folder := tmp_path / "maps").mkdir()
    layer(folder / "lakes.geojson", (AREA, {"class": "lake"}))
    layer(tmp_path / "w.geojson", west_to_east(-100, waterway="river"))
    shutil.make_archive(folder / "rivers", "zip", tmp_path, "w.geojson")
    traced = trace(file=folder)
    assert outcome(traced) == (80, False) and not codes(traced, "warning")
    (folder / "rivers.csv").write_text("geometry\n")
    assert codes(trace(file=folder), "warning") == {"water_layers_passed_over"}
