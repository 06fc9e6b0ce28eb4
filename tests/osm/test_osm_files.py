import json
from dataclasses import replace

import pytest

from railrisk import InputError, assess_environment
from railrisk.files import Upload, inputs, read_layer
from railrisk.files.water_files import read_waters
from railrisk.prepare.raw.tags import highest_number
from railrisk.prepare.tracing.water_layers import water_layers
from tests.osm.maps import FORMATS, Map
from tests.support import CASES, codes


def valley():
    """A lake of 400 × 300 m in two ways around an island of 100 × 100 m, and a brook to it."""
    drawn = Map()
    drawn.area(
        drawn.way((0, 0), (400, 0), (400, 300)),
        drawn.way((0, 0), (0, 300), (400, 300)),
        drawn.way((100, 100), (200, 100), (200, 200), (100, 200), (100, 100)),
        natural="water",
    )
    drawn.way((900, 0), (700, 0), waterway="stream", name="Bach & <b>")
    drawn.way((700, 0), (400, 0), waterway="stream", tunnel="culvert")
    drawn.way((0, -50), (500, -50), (500, -90), (0, -50), highway="residential")
    drawn.way((0, -200), (300, -200), (300, -400), (0, -200), shop="supermarket")
    return drawn


@pytest.mark.parametrize("format", FORMATS)
def test_each_format_gives_the_same_waters_and_roads(format, tmp_path):
    file = valley().file(format, tmp_path)
    waters = water_layers(read_waters([file]))
    assert [lake.area for lake in waters.lakes] == pytest.approx([110_000], rel=1e-3)
    assert [line.length for line in waters.lines] == pytest.approx([200, 300], abs=0.1)
    assert waters.culverted.tolist() == [False, True]
    assert codes(waters) == {"data_credit"}
    (ring_road,) = read_layer(file, "roads").geometries
    assert ring_road.geom_type == "LineString"


@pytest.mark.parametrize("format", FORMATS[:4])
def test_an_answer_with_a_remark_is_refused(format):
    file = valley().file(format, remark="runtime error: Query timed out")
    with pytest.raises(InputError, match="Query timed out") as refusal:
        read_waters([file])
    assert refusal.value.problems[0].code == "osm_cut_short"


@pytest.mark.parametrize("format", FORMATS)
def test_a_file_that_ends_early_is_refused_wherever_it_ends(format, tmp_path):
    file = valley().file(format, tmp_path)
    content = file.content if isinstance(file, Upload) else file.read_bytes()
    for end in range(80, len(content), len(content) // 15):
        with pytest.raises(InputError):
            read_waters([Upload("cut", content[:end])])


def test_ways_without_their_nodes_are_refused():
    elements = [e for e in valley().elements(geom=False) if e["type"] != "node"]
    answer = json.dumps({"version": 0.6, "elements": elements}).encode()
    with pytest.raises(InputError, match="3 features come without their points"):
        read_waters([Upload("map.json", answer)])


def test_no_line_is_drawn_across_points_beyond_the_extract():
    drawn = Map()
    way = drawn.way((0, 0), (100, 0), (150, 900), (200, 0), (250, 0), waterway="river")
    way["geometry"][2] = None
    (layer,) = read_waters([drawn.file()])
    assert layer.geometries[0].length == pytest.approx(150, abs=0.1)
    assert "osm_edge" in codes(layer)


def test_a_lake_that_the_extract_cuts_stays_as_its_shore(tmp_path):
    drawn = Map()
    drawn.area(
        drawn.way((0, 0), (400, 0)), {"id": 99, "geometry": []}, natural="water", water="lake"
    )
    waters = water_layers(read_waters([drawn.file("pbf", tmp_path)]))
    assert [shore.length for shore in waters.bare_lines] == pytest.approx([400], abs=0.1)


def test_a_query_without_roads_is_not_a_land_without_roads():
    drawn = Map()
    drawn.way((0, 0), (100, 0), railway="rail")
    with pytest.raises(InputError, match="has no roads"):
        read_layer(drawn.file(), "roads", keep_empty=True)


def test_an_extract_keeps_the_limit_when_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(inputs, "DISK_LIMITS", replace(inputs.DISK_LIMITS, unpacked_bytes=100))
    with pytest.raises(InputError, match="unpacked"):
        read_waters([valley().file("pbf", tmp_path)])


@pytest.mark.parametrize("waters", ["waters.geojson", "waters-control.geojson"])
def test_a_line_of_addresses_is_no_river(waters):
    case = CASES / "osm-non-water-as-water"
    result = assess_environment(
        case / "network.csv", wells=case / "wells.csv", waters=case / waters
    )
    assert result.segments["ground_rating"].tolist() == ["unacceptable"]
    assert result.segments["ground_ratio"][0] == pytest.approx(5.87, abs=0.005)


@pytest.mark.parametrize(
    ("cell", "kmh"),
    [("50,80", 80), ("50, 80", 80), ("100,80", 100), ("62,5", 62.5), ("80 km/h;60 km/h", 80)],
)
def test_a_comma_parts_speeds(cell, kmh):
    assert highest_number(cell) == kmh
