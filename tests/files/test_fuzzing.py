"""Damaged files of the formats that come from outside: a clear refusal or a result, and no crash.

`FUZZ_ROUNDS=500 pytest tests/files/test_fuzzing.py` tries more of them.
"""

import os
import random
import re

import pytest
import shapely

from railrisk import InputError
from railrisk.files import Upload
from railrisk.files.water_files import read_waters
from railrisk.files.well_files import load_wells, wells_to_edit
from railrisk.prepare.tracing.water_layers import water_layers
from railrisk.study.outline import read_place
from tests.environment.test_well_files import interlis
from tests.files import drawn
from tests.files.drawn import HOUSE, PLOT, placed
from tests.osm.maps import FORMATS
from tests.osm.test_osm_files import valley
from tests.support import CASES

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "4"))
_NUMBERS = (b"0", b"-1", b"1e308", b"nan", b"inf", b"99999999999999999999", b"2147483647", b"")
_PIECES = re.compile(rb"<[^<>]*>|[^<\n]+\n?|.", re.DOTALL)


def damaged(content, chance):
    """One to three slips: a wild number, a tag or line lost, doubled or moved, or other bytes."""
    for _ in range(chance.randint(1, 3)):
        kind, at = chance.random(), chance.randrange(len(content) or 1)
        numbers, pieces = list(re.finditer(rb"\d[\d.]*", content)), _PIECES.findall(content)
        if kind < 0.45 and numbers:
            start, end = chance.choice(numbers).span()
            content = content[:start] + chance.choice(_NUMBERS) + content[end:]
        elif kind < 0.75 and pieces:
            piece = pieces.pop(place := chance.randrange(len(pieces)))
            pieces.insert(chance.choice([place, at % (place + 1)]), piece * chance.randint(0, 2))
            content = b"".join(pieces)
        elif kind < 0.95:
            content = content[:at] + chance.randbytes(2) + content[at + 2 :]
        else:
            content = content[:at]
    return content


def outcome(read, content):
    try:
        return read(Upload("sent", content))
    except InputError as error:
        assert all(p.file.startswith("sent") and p.remedy for p in error.problems)
        return None


def cells(text):
    return f'id,geom\n1,"{text}"\n'.encode()


OUTLINES = {
    "kml": drawn.kml(f"<Folder>{drawn.placemark(PLOT)}{drawn.placemark(HOUSE)}</Folder>"),
    "gml": drawn.gml(),
    "dxf": drawn.dxf(
        drawn.polyline("0", placed(PLOT), bulges={1: 0.5}),
        drawn.polyline("0", placed(HOUSE), closed=False),
        [0, "CIRCLE", 8, "0", 10, drawn.EAST, 20, drawn.NORTH, 40, 9],
    ),
    "arcs": (CASES / "gis-format-wrong-cause" / "outline-arcs.csv").read_bytes(),
    "ewkt": cells(f"SRID=2056;{shapely.Polygon(placed(PLOT), [placed(HOUSE)]).wkt}"),
    "wkb": cells(shapely.Polygon(placed(PLOT)).wkb_hex),
}


def assert_place_or_refusal(content):
    if found := outcome(read_place, content):
        assert found[0].is_valid and found[0].area <= 10e6


@pytest.mark.parametrize("kind", OUTLINES)
def test_a_damaged_outline(kind):
    assert read_place(Upload("sent", OUTLINES[kind]))[0].area > 3000
    for seed in range(ROUNDS):
        assert_place_or_refusal(damaged(OUTLINES[kind], random.Random(seed)))


def test_a_damaged_geodatabase():
    files = drawn.geodatabase(plots=PLOT)
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        name = chance.choice([name for name in files if ".gdbtabl" in name])
        assert_place_or_refusal(drawn.zipped(files | {name: damaged(files[name], chance)}))


@pytest.mark.parametrize("version", ["2.3", "2.4"])
def test_damaged_interlis(version):
    for seed in range(5 * ROUNDS):
        outcome(load_wells, damaged(interlis(version), random.Random(seed)))


def test_a_wild_corner_does_not_lose_a_well():
    def with_corner(east):
        return Upload("a.xtf", interlis("2.3").replace(b"2640910.0", east, 2))

    assert wells_to_edit(with_corner(b"1e308")).frame["more_wells"].all()
    with pytest.raises(InputError, match="km across"):
        wells_to_edit(with_corner(b"2540910"))


@pytest.mark.parametrize("format", FORMATS)
def test_damaged_openstreetmap(format, tmp_path):
    file = valley().file(format, tmp_path)
    content = file.content if isinstance(file, Upload) else file.read_bytes()
    for seed in range(5 * ROUNDS):
        sent = damaged(content, random.Random(seed))
        outcome(lambda file: water_layers(read_waters([file])), sent)
