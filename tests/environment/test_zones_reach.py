"""A canton's protection zones say nothing of the wells beyond that canton."""

import json

import pandas as pd
import pytest
import shapely

from railrisk import assess_environment, open_study
from railrisk.analysis.excerpt import excerpt
from railrisk.analysis.stretches import stretch_study
from railrisk.cli import parts
from railrisk.files import Upload
from railrisk.files.well_files import load_wells
from railrisk.study.results.screening import indicator_result
from railrisk.study.stretch import Stretch
from tests.support import run_cli, shared_file

E, N = 2_630_000, 1_240_000


def network(x, y=N, **cells):
    return pd.DataFrame(
        {"id": [f"s{n}" for n in range(len(x))], "x": x, "y": y, "length_m": 100}
        | {"track_type": "open", "switch_class": "many", "speed_kmh": 100, "hfo_factor": 1}
        | {"mineral_oil_t": 1e6, "epichlorohydrin_t": 0, "perchloroethylene_t": 1e4}
        | {"soil": "gravel", "water_table_m": 2, "drainage": "none", "release_sides": "both"}
        | cells
    )


def zones(name, **properties):
    """One in each corner of a square of 6 km."""
    areas = [shapely.Point(E + x, N + y).buffer(20) for x in (-3e3, 3e3) for y in (-3e3, 3e3)]
    features = [
        {
            "type": "Feature",
            "geometry": a.__geo_interface__,
            "properties": {"typ": "S1", **properties},
        }
        for a in areas
    ]
    return Upload(name, json.dumps({"type": "FeatureCollection", "features": features}).encode())


def statuses(rows, wells):
    return assess_environment(rows, wells=wells).indicators["ground"].segments["status"].tolist()


@pytest.mark.parametrize(
    "file",
    [zones("ch.so.zonen.geojson"), zones("zonen_SO_2056.geojson"), zones("z.geojson", kanton="so")],
)
def test_zones_hold_only_within_their_canton(file):
    """Between the zones: far from the border, 300 m from it, and beyond. Then outside them."""
    rows = network([E - 2000, E, E + 300, E - 5000], canton=["SO", "SO", "AG", "SO"])
    assert statuses(rows, file) == ["acceptable", "no_data", "no_data", "acceptable_if"]


@pytest.mark.parametrize(("name", "canton"), [("zonen.geojson", "SO"), ("ch.so.z.geojson", None)])
def test_without_both_cantons_nothing_is_plainly_acceptable(name, canton):
    assert statuses(network([E, E - 5000], canton=canton), zones(name)) == [
        "acceptable_if",
        "no_data",
    ]


def test_solothurns_zones_lead_to_a_rating(tmp_path):
    """Beside a well, in Olten away from any, and in Zofingen, which is in Aargau."""
    file = shared_file("open-data/water/ch.so.afu.oereb_grundwasserschutz.xtf")
    wells = load_wells(file).frame
    olten = shapely.Point(2_635_450, 1_244_700)
    away = shapely.distance(olten, shapely.points(wells[["x", "y"]].to_numpy()))
    well = wells.iloc[away.argmin()]
    assert away.min() > 500
    rows = network(
        [well["x"] + 50, olten.x, 2_638_100],
        [well["y"], olten.y, 1_237_700],
        canton=["SO", "SO", "AG"],
    )
    rows.to_csv(tmp_path / "line.csv", index=False)
    run_cli("environment", tmp_path / "line.csv", "--wells", file, "--out", tmp_path / "out")
    found = pd.read_csv(tmp_path / "out/segments.csv", sep=None, engine="python")
    assert found["ground_rating"].tolist() == ["not_assessed", "acceptable", "not_assessed"]
    strongest = found["ground_depends_on"].fillna("").str.split("|").str[0]
    assert strongest.tolist() == ["rate_l_min", "", "well_l_min"]


AT_THE_BORDER = network([E, E + 300], canton=["SO", "BE"], segment=["near", "beyond"])


def test_a_segment_alone_keeps_the_doubt_of_the_border_beside_it():
    study = open_study(AT_THE_BORDER).with_table("wells", zones("ch.so.zonen.geojson"))
    stretch = stretch_study(study, Stretch("S", "segment", ("near",)))
    for alone in (excerpt(study, "near"), stretch):
        assert indicator_result(alone, "ground").segments["status"].tolist() == ["no_data"]


def test_a_network_with_a_cantons_zones_is_not_rated_in_parts(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "LARGE_FILE_BYTES", 0)
    monkeypatch.setattr(parts, "PART_ROWS", 1)
    AT_THE_BORDER.to_csv(tmp_path / "n.csv", index=False)
    load_wells(zones("ch.so.zonen.geojson")).given.to_csv(tmp_path / "w.csv", index=False)
    out = tmp_path / "out"
    run = run_cli("environment", tmp_path / "n.csv", "--wells", tmp_path / "w.csv", "--out", out)
    assert "read whole" in run.stderr
    assert set(pd.read_csv(out / "segments.csv")["ground_rating"]) == {"not_assessed"}


@pytest.mark.parametrize(("apart_m", "rates"), [(60, [9000]), (600, [-1, -1])])
def test_the_parts_of_a_zone_that_lie_apart_are_wells_of_unknown_rate(apart_m, rates):
    shape = shapely.MultiPoint([(E, N), (E, N + apart_m)]).buffer(20)
    feature = {"type": "Feature", "geometry": shape.__geo_interface__}
    feature["properties"] = {"typ": "S1", "rate_l_min": 9000}
    file = json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()
    assert load_wells(Upload("z.geojson", file)).given["rate_l_min"].fillna(-1).tolist() == rates
