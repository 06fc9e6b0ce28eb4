"""Every reference in these files points to a file that the test itself made."""

import contextlib
import gzip
import hashlib
import io
import json
import sqlite3
import zipfile
from dataclasses import replace

import pytest
import rasterio
from hypothesis import given, settings
from hypothesis import strategies as st

from railrisk.core.errors import InputError
from railrisk.files import Upload, export_bytes, inputs, open_raster, read_layer, read_table
from railrisk.tables.schemas.network import PERSONNEL_NETWORK
from tests.tables.networks import TYPED, cells, loaded, problems

SAMPLES = {
    kind: export_bytes(TYPED, kind) for kind in ("csv", "xlsx", "geojson", "gpkg", "parquet")
}
SAMPLES["json"] = TYPED.to_json(orient="records").encode()


def in_zip(name, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


def read_raster(file):
    with open_raster(file) as raster:
        return raster.dataset.read(1)


@pytest.fixture
def other_file(tmp_path):
    cells().to_csv(tmp_path / "other.csv", index=False)
    return tmp_path / "other.csv"


@pytest.mark.parametrize("suffix", ["vrt", "csv", "geojson", "gpkg", "shp", "tif", "asc"])
@pytest.mark.parametrize("read", [read_table, read_layer, read_raster])
def test_a_vrt_is_refused_whatever_it_is_called(other_file, suffix, read):
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other_file}</SrcDataSource></OGRVRTLayer>'
    vrt = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>".encode()
    assert "VRT" in problems(read, Upload(f"a.{suffix}", vrt))[0].message
    assert problems(read, Upload("a.zip", in_zip(f"a.{suffix}", vrt)))


def test_an_uploads_name_is_never_a_path(other_file):
    table = read_table(Upload(str(other_file), b"a,b\n1,2\n"))
    assert (table.source.name, list(table.frame)) == ("other.csv", ["a", "b"])


def test_a_name_in_an_archive_is_never_a_path(tmp_path):
    assert len(loaded(in_zip(str(tmp_path / "escaped.csv"), SAMPLES["csv"]))) == 3
    assert list(tmp_path.iterdir()) == []


def test_a_linked_reference_system_is_not_followed(other_file):
    crs = {"type": "link", "properties": {"href": other_file.as_uri()}}
    content = json.dumps({**json.loads(SAMPLES["geojson"]), "crs": crs})
    assert "links are not followed" in problems(loaded, content)[0].message


def test_a_geopackage_with_a_virtual_table_is_refused(tmp_path, other_file):
    (tmp_path / "a.gpkg").write_bytes(SAMPLES["gpkg"])
    sql = f"CREATE VIRTUAL TABLE v USING VirtualOGR('{other_file}')"
    with contextlib.closing(sqlite3.connect(tmp_path / "a.gpkg")) as database, database:
        database.execute("PRAGMA writable_schema=ON")
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0, ?)", (sql,))
    assert "virtual table" in problems(read_layer, tmp_path / "a.gpkg")[0].message


def test_a_geotiff_that_names_another_file_is_refused(tmp_path, other_file):
    place = {"crs": "EPSG:2056", "transform": rasterio.Affine(1, 0, 2.6e6, 0, -1, 1.2e6)}
    size = {"width": 2, "height": 2, "count": 1, "dtype": "uint8"}
    with rasterio.open(tmp_path / "a.tif", "w", **place, **size) as dataset:
        dataset.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(other_file))
    upload = Upload("a.tif", (tmp_path / "a.tif").read_bytes())
    assert "another file" in problems(read_raster, upload)[0].message


def limited(monkeypatch, **limits):
    monkeypatch.setattr(inputs, "UPLOAD_LIMITS", replace(inputs.UPLOAD_LIMITS, **limits))


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("limit", ["rows", "columns", "cells", "file_bytes"])
def test_every_format_keeps_every_limit(monkeypatch, kind, limit):
    frame = TYPED.loc[[0] * 200].assign(id=range(200))
    content = frame.to_json(orient="records") if kind == "json" else export_bytes(frame, kind)
    assert len(loaded(content)) == 200
    limited(monkeypatch, **{limit: {"rows": 100, "columns": 9, "cells": 1000}.get(limit, 999)})
    assert "exceeds the limit" in problems(loaded, content)[0].message


@pytest.mark.parametrize("kind", ["zip", "gzip", "parquet"])
def test_a_small_file_that_unpacks_beyond_the_limit_is_refused(monkeypatch, kind):
    frame = TYPED.loc[[0] * 300].assign(name="x" * 10_000)
    text = export_bytes(frame, "csv")
    content = {"zip": in_zip("a.csv", text), "gzip": gzip.compress(text)}.get(kind)
    limited(monkeypatch, unpacked_bytes=inputs.MB)
    assert "1 MB unpacked" in problems(loaded, content or frame.to_parquet())[0].message


def test_the_limits_are_well_above_a_national_network_of_10_m():
    assert inputs.UPLOAD_LIMITS.rows > 5 * 165_000
    assert inputs.UPLOAD_LIMITS.cells > 5 * 165_000 * 60


def outcome(read, content):
    """None where the file is refused, which must name it and a remedy."""
    try:
        return read(content)
    except InputError as error:
        assert error.problems
        assert all(p.file.startswith("net.csv") and p.remedy for p in error.problems)
        return None


def gives_a_table_or_a_clear_error(content):
    raw = outcome(lambda c: read_table(Upload("net.csv", c), PERSONNEL_NETWORK), content)
    table = outcome(loaded, content)
    plain = outcome(lambda c: read_table(Upload("net.csv", c)), content)
    if plain is not None:
        assert plain.source.sha256 == hashlib.sha256(content).hexdigest()
    if table is not None:
        assert table.rows.tolist() == raw.frame.index.tolist()
        assert table.frame["id"].nunique() == len(raw.frame) > 0
    return table


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_good_file_gives_all_its_rows(kind):
    assert gives_a_table_or_a_clear_error(SAMPLES[kind]).frame["id"].tolist() == [
        "007",
        "008",
        "009",
    ]


@settings(max_examples=150)
@given(st.binary(max_size=200) | st.text(",;\"\n\r\t {}[]:1.aidx'", max_size=60).map(str.encode))
def test_any_bytes(content):
    gives_a_table_or_a_clear_error(content)


@pytest.mark.parametrize("kind", SAMPLES)
@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 3), st.binary(max_size=3)), max_size=3))
def test_any_damage_to_a_good_file(kind, changes):
    content = bytearray(SAMPLES[kind])
    for share, length, new in changes:
        at = int(share * len(content))
        content[at : at + length] = new
    gives_a_table_or_a_clear_error(bytes(content))


_SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5)
_KEYS = st.sampled_from([*TYPED, "type", "features", "geometry", "coordinates", "properties", ""])
_JSON = st.recursive(_SCALARS, lambda inner: st.lists(inner) | st.dictionaries(_KEYS, inner))


@given(st.lists(st.dictionaries(_KEYS, _JSON, max_size=4), max_size=3), _JSON)
def test_any_json(records, geometry):
    gives_a_table_or_a_clear_error(json.dumps(records).encode())
    features = [{"type": "Feature", "geometry": geometry, "properties": r} for r in records]
    gives_a_table_or_a_clear_error(json.dumps({"features": features}).encode())
