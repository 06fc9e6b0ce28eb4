"""A fault of a GIS file is told whichever way the file is read."""

import json
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import shapely
from pyarrow import parquet

from railrisk import InputError
from railrisk.files import Upload, export_bytes, nearby, read_layer
from railrisk.files.long_cells import LONGEST_CELL
from tests.support import codes

EAST, NORTH = 2_600_000.0, 1_200_000.0


def test_a_wrong_reference_system_in_geoparquet_is_a_warning(tmp_path):
    geo = json.dumps({"columns": {"geometry": {"crs": "EPSG:21781"}}})
    table = pa.table({"id": ["a"], "geometry": [shapely.Point(EAST, NORTH).wkb]})
    parquet.write_table(table.replace_schema_metadata({"geo": geo}), tmp_path / "a.parquet")
    layer = read_layer(tmp_path / "a.parquet")
    assert layer.geometries[0].x == EAST and "crs_wrong" in codes(layer, "warning")


# swisstopo's origin in Bern.
ORIGINS = {"LV95": (EAST, NORTH), "LV03": (600_000, 200_000), "WGS84": (7.43863, 46.95108)}


def origin_from_parquet(folder, system, crs=None):
    table = pa.table({"id": ["a"], "geometry": [shapely.Point(ORIGINS[system]).wkb]})
    if crs:
        geo = json.dumps({"columns": {"geometry": {"crs": crs}}})
        table = table.replace_schema_metadata({"geo": geo})
    parquet.write_table(table, folder / "a.parquet")
    layer = read_layer(folder / "a.parquet")
    assert layer.geometries[0].distance(shapely.Point(EAST, NORTH)) < 2
    return layer


@pytest.mark.parametrize("system", ["LV95", "LV03"])
def test_a_missing_reference_system_in_parquet_is_told_once(tmp_path, system):
    (told,) = origin_from_parquet(tmp_path, system).messages
    assert told.code == "crs_missing" and f"read as {system}" in str(told)


@pytest.mark.parametrize(
    ("system", "crs"),
    [("LV95", "EPSG:2056"), ("LV03", "EPSG:21781"), ("WGS84", "OGC:CRS84"), ("WGS84", None)],
)
def test_a_right_reference_system_in_parquet_needs_no_notice(tmp_path, system, crs):
    assert origin_from_parquet(tmp_path, system, crs).messages == ()


@pytest.mark.parametrize(("suffix", "at_once"), [("geojson", 9), ("gpkg", 9), ("gpkg", 2)])
def test_a_long_cell_is_refused_beside_the_track_too(monkeypatch, suffix, at_once):
    monkeypatch.setattr(nearby, "_FEATURES_AT_ONCE", at_once)
    points = pd.DataFrame({"name": ["a", "b" * (LONGEST_CELL + 1)], "x": EAST, "y": NORTH})
    file = Upload(f"roads.{suffix}", export_bytes(points, suffix))
    with pytest.raises(InputError, match="The cell exceeds the limit"):
        nearby.read_layer_near(file, np.array([[EAST, NORTH]]), 100, ["name"], re.compile("roads"))
