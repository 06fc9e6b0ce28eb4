"""Groups, stretches, the worst kilometre, contours and layers of lines."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import shapely
from pyogrio import raw

from railrisk import InputError, assess_environment, assess_personnel
from railrisk.analysis.stretches import along_line, rate_stretch, worst_kilometre
from railrisk.analysis.uncertainty import segment_individual_risk
from railrisk.api.contours import risk_contours
from railrisk.cli import parts
from railrisk.files import Upload
from railrisk.personnel.individual import individual_risk
from railrisk.personnel.releases import releases_per_year
from railrisk.study.opening import open_study
from railrisk.study.results.personnel import fresh_consequences
from railrisk.study.results.screening import indicator_result
from railrisk.study.storage import read_study, study_bytes
from railrisk.study.stretch import Stretch
from railrisk.tables.schemas.network import PERSONNEL_NETWORK
from tests.small_example import LINE, small_study
from tests.support import run_cli

INDICATORS = ("deaths", "surface", "ground")


def cantons():
    """They cut through segments and return. One is tunnel alone, and one partly lacks tonnes."""
    frame = small_study().network.given.copy()
    frame["canton"] = np.array(["BL", "AG", "SO"])[np.arange(len(frame)) // 37 % 3]
    frame.loc[3:8, "canton"], frame.loc[3:8, "track_type"] = "UR", "tunnel"
    frame.loc[20:23, "canton"], frame.loc[20:23, "track_type"] = "ZG", "open"
    tonnes = [name for name in frame if name.endswith("_t")]
    frame.loc[20:21, tonnes], frame.loc[22:23, tonnes] = np.nan, 0.0
    frame.loc[frame["canton"] == "SO", "soil"] = "karst"
    frame["length_m"] = 60.0 + np.arange(len(frame)) % 7 * 10
    return frame


def assess(method, frame, **options):
    if method == "personnel":
        return assess_personnel(frame, **options)
    study = small_study()
    return assess_environment(frame, study.paths.given, study.wells.given, **options)


def straight(rows=80, **cells):
    at = np.arange(rows)
    place = {"x": 2_650_003.0 + 100 * at, "y": 1_250_002.0, "km": 0.05 + at / 10, "line": "A"}
    names = {"id": [f"e{n}" for n in at], "segment": [f"s{n // 10}" for n in at]}
    traffic = {"petrol_t": 5e5, "propane_t": 5e4, "chlorine_t": 2e4, "residents_250": 10.0}
    track = {"track_type": "open", "switch_class": "few"}
    return pd.DataFrame(names | place | traffic | track | cells)


@pytest.mark.parametrize("method", ["personnel", "environment"])
def test_a_group_equals_its_rows_relabelled_as_one_segment(method):
    frame = cantons()
    result = assess(method, frame, group_by="Canton")
    expected = assess(method, frame.assign(segment=frame["canton"])).segments
    groups = result.groups
    assert list(groups)[:2] == ["group", "km_acceptable"]
    assert list(groups)[-len(expected.columns) - 1 :] == ["rating_is", *expected]
    pd.testing.assert_frame_equal(
        groups[list(expected)],
        expected,
        check_dtype=False,
        check_categorical=False,
        atol=0,
        rtol=1e-8,
    )
    prefix = "" if method == "personnel" else "ground_"
    by_name = groups.set_index("group")
    assert by_name.loc["ZG", [f"{prefix}rating", f"{prefix}coverage"]].tolist() == [
        # No well lies near it.
        "not_assessed" if method == "personnel" else "acceptable",
        "partial",
    ]
    met = frame.query("canton == 'AG' and track_type != 'tunnel'")["segment"]
    highest = result.segments[result.segments["segment"].isin(met)][f"{prefix}ratio"].max()
    assert by_name.loc["AG", f"{prefix}worst_ratio"] == highest


@pytest.mark.parametrize("method", ["personnel", "environment"])
def test_groups_and_lines_are_the_same_in_parts(method, tmp_path, monkeypatch):
    frame = cantons()
    frame.loc[:150, "canton"] = None
    frame.to_csv(tmp_path / "network.csv", index=False)
    small_study().wells.given.to_csv(tmp_path / "wells.csv", index=False)
    command = [method, tmp_path / "network.csv", "--group-by", "canton", "--gis", "geojson"]
    command += ["--wells", tmp_path / "wells.csv"] * (method == "environment")
    for name in ("whole", "parts"):
        assert run_cli(*command, "--out", tmp_path / name).status == 0
        monkeypatch.setattr(parts, "LARGE_FILE_BYTES", 0)
        monkeypatch.setattr(parts, "PART_ROWS", 120)
    told = json.loads((tmp_path / "parts/run.json").read_text())["messages"]
    assert {"rated_in_parts", "group_empty"} <= {message["code"] for message in told}
    whole, joined = (pd.read_csv(tmp_path / name / "groups.csv") for name in ("whole", "parts"))
    pd.testing.assert_frame_equal(whole, joined, atol=0, rtol=1e-9)
    features = json.loads((tmp_path / "parts/segments.geojson").read_text())["features"]
    assert [f["geometry"]["type"] for f in features] == ["MultiLineString"] * 43


@pytest.mark.parametrize(("column", "told"), [("owner", "no column"), ("name", "every row")])
def test_a_missing_or_empty_column_is_refused(column, told):
    with pytest.raises(InputError, match=told):
        assess_personnel(straight(), group_by=column)


@pytest.mark.parametrize("indicator", INDICATORS)
def test_a_stretch_equals_its_rows_relabelled(indicator):
    study = small_study()
    frame = study.network.given
    relabelled = frame.assign(segment=np.where(frame["km"].between(2.3, 37.8), "in", "out"))
    result = assess("personnel" if indicator == "deaths" else "environment", relabelled)
    found = rate_stretch(study, along_line(LINE, 37.8, 2.3), indicator)
    assert found.row["ratio"] == pytest.approx(result.indicators[indicator].row("in")["ratio"])
    assert found.row["ratio"] > 0


def test_the_worst_kilometre_joins_a_peak_that_a_cut_halves():
    frame = straight(residents_250=np.where(abs(np.arange(80) - 29.5) < 5, 3000.0, 0.0))
    study = open_study(frame, PERSONNEL_NETWORK)
    rated = indicator_result(study, "deaths")
    found = rate_stretch(study, worst_kilometre(rated), "deaths")
    assert np.flatnonzero(found.rows).tolist() == list(range(25, 35))
    assert found.row["ratio"] == pytest.approx(2 * rated.segments["ratio"].max(), rel=1e-3)


def test_stretches_are_saved_and_one_that_no_longer_fits_is_told():
    gone = Stretch("Two", "segment", ("L05-S001", "gone"))
    study = replace(small_study(), stretches=(along_line(LINE, 1, 2.5), gone))
    assert read_study(Upload("a.railrisk", study_bytes(study))).stretches == study.stretches
    with pytest.raises(InputError, match="does not hold gone"):
        rate_stretch(study, gone, "deaths")


@pytest.mark.parametrize("exposure", ["outdoors", "indoors"])
def test_contours_agree_with_the_cut_across_the_line(exposure):
    frame = straight()
    study = open_study(frame, PERSONNEL_NETWORK)
    network, settings = study.network_for(PERSONNEL_NETWORK), study.settings
    releases = releases_per_year(network, settings)
    cut = individual_risk(network, fresh_consequences(network, settings), releases, "s4")
    x, y = frame.set_index("id").loc[cut.subelement, ["x", "y"]]
    risk = cut.table.set_index("distance_m")[exposure]
    levels = [0.9 * risk[at] for at in (25, 205, 405, 1505) if risk[at] > 0]
    lines = risk_contours(frame, levels=levels, indoors=exposure == "indoors").lines
    assert len(levels) >= 3
    assert all(line.is_closed for line in lines["geometry"])
    for level in levels:
        own = shapely.union_all(lines["geometry"][lines["level"] == level].to_numpy())
        edge = risk.index[risk >= level].max() + 5
        # Half a step of the cut, the diagonal of a cell of the grid, and the simplification.
        assert own.distance(shapely.points(x, [y - edge, y + edge])).max() < 5 + 14.2 + 1


def test_contours_outline_where_tonnes_are_unknown():
    frame = straight()
    frame.loc[60:, ["petrol_t", "propane_t", "chlorine_t"]] = np.nan
    found = risk_contours(frame, levels=[1e-9])
    assert found.lines["coverage"].tolist() == ["partial", "none"]
    assert shapely.Polygon(found.lines["geometry"][1]).contains(shapely.Point(2_660_000, 1_250_000))
    assert "lacks_tonnes" in [m.code for m in found.messages if m.level == "warning"]


def test_individual_risk_is_a_lower_bound_without_a_column_of_tonnes():
    frame = straight().drop(columns="chlorine_t")
    found = risk_contours(frame, levels=[1e-9])
    assert found.lines["coverage"].tolist() == ["partial", "none"]
    assert set(found.lines["lacks"]) == {"tonnes"}
    risk = segment_individual_risk(open_study(frame, PERSONNEL_NETWORK, None, None), "s3")
    assert risk.lacking_tonnes == risk.in_reach > 0


@pytest.mark.parametrize("levels", ["1e-9,1e-8", "0.5"])
def test_the_command_writes_contours_even_if_there_are_none(levels, tmp_path):
    straight().to_csv(tmp_path / "n.csv", index=False)
    run = run_cli("contours", tmp_path / "n.csv", "--out", tmp_path / "c.gpkg", "--levels", levels)
    assert run.status == 0, run.stderr
    meta, _, _, fields = raw.read(tmp_path / "c.gpkg", layer="contours")
    assert meta["crs"] == "EPSG:2056"
    assert set(fields[0]) == {float(level) for level in levels.split(",")} - {0.5}


def test_segments_are_lines_with_the_style_that_qgis_looks_up(tmp_path):
    straight().to_csv(tmp_path / "n.csv", index=False)
    run = run_cli("personnel", tmp_path / "n.csv", "--gis", "gpkg", "--out", tmp_path / "o")
    assert run.status == 0, run.stderr
    file = tmp_path / "o/segments.gpkg"
    lines = shapely.from_wkb(raw.read(file, layer="segments")[2])
    assert shapely.length(lines) == pytest.approx([1000] * 8)
    with closing(sqlite3.connect(file)) as database:
        ((qml,),) = database.execute(
            "SELECT styleQML FROM layer_styles WHERE f_table_schema = '' AND useAsDefault "
            "AND f_table_name = 'segments' AND f_geometry_column = 'railrisk_geom'"
        )
        drawn = [
            database.execute(f"SELECT count(*) FROM segments WHERE {rule.get('filter')}").fetchone()
            for rule in ElementTree.fromstring(qml).iter("rule")
        ]
    assert np.sum(drawn) == 8


@pytest.mark.parametrize("indicator", INDICATORS)
def test_a_stretch_without_data_or_in_a_tunnel_is_not_acceptable(indicator):
    study = replace(small_study(), network=open_study(cantons(), PERSONNEL_NETWORK).network)
    unknown = Stretch("unknown", "id", tuple(cantons()["id"][20:22]))
    stretches = (unknown, Stretch("ZG", "canton", ("ZG",)), Stretch("UR", "canton", ("UR",)))
    found = [rate_stretch(study, stretch, indicator) for stretch in stretches]
    # No spill there gets to a water, whatever the tonnes are.
    status = "no_data" if indicator == "deaths" else "acceptable"
    assert [one.row["status"] for one in found] == [status, status, "outside"]
    assert [one.row["lacks"] for one in found[:2]] == ["tonnes", "tonnes"]
    assert found[2].worst_segment == "Tunnel or yard"


def test_the_worst_kilometre_is_the_worst_of_all_windows():
    people = np.random.default_rng(3).lognormal(4, 2, (2, 24))
    frame = straight(24, residents_50=people[0], residents_500=people[1])
    windows = [frame[at : at + 10].assign(segment=f"w{at}") for at in range(15)]
    every = pd.concat(windows, ignore_index=True).assign(
        id=lambda rows: rows["id"] + rows["segment"]
    )
    study = open_study(frame, PERSONNEL_NETWORK)
    found = rate_stretch(study, worst_kilometre(indicator_result(study, "deaths")), "deaths")
    assert found.row["ratio"] == pytest.approx(assess_personnel(every).segments["ratio"].max())
