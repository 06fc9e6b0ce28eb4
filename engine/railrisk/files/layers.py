"""Points, lines and areas from GIS files and drawings, in LV95."""

import json
import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railrisk.core import coordinates
from railrisk.core.messages import Message, warning
from railrisk.core.text import joined, plural, say, some_of
from railrisk.files.cut_short import cut_short_messages
from railrisk.files.formats import DataFile
from railrisk.files.gdal_layers import (
    Features,
    geopackage_path,
    read_shapefile,
    read_with_gdal,
    stored_layers,
)
from railrisk.files.geometry_cells import GEOMETRY_CELL, parse_geometries
from railrisk.files.inputs import InputFile
from railrisk.files.layer_readers import READERS, read_named
from railrisk.files.records import frame_of_records, load_json
from railrisk.files.reference_systems import only_system, reference_system
from railrisk.files.table_search import text_columns
from railrisk.tables import RawTable, Source
from railrisk.tables.cells import as_objects

Geometries = NDArray[np.object_]

# No place on earth lies this far, and such numbers overflow in geometry.
_FARTHEST_M = 1e9
_FEATURE = "Feature"  # not for people


@dataclass(frozen=True, eq=False)
class Layer:
    """Flat shapely geometries in LV95, and a row of attributes for each, numbered from 1."""

    geometries: Geometries
    attributes: RawTable

    @property
    def source(self) -> Source:
        return self.attributes.source

    @property
    def messages(self) -> tuple[Message, ...]:
        return self.attributes.messages


def layer_of(
    data: DataFile,
    layer: str | None = None,
    keep_empty: bool = False,
    usual_name: str | None = None,
) -> Layer:
    """The layer of a data file, in LV95.

    Of several layers, `layer` is read, or else the one named `usual_name`.
    """
    if data.format == "geojson":
        features = _read_geojson(data.file)
    elif data.format in READERS:
        features = read_named(data, layer, usual_name)
    else:
        features = read_shapefile(data)
    if data.format in ("geojson", "gml"):
        rows = len(features.frame) if data.format == "geojson" else None
        told = (*features.messages, *cut_short_messages(data.file, rows))
        features = replace(features, messages=told)
    return layer_in_lv95(data.file, features, RawTable(features.frame, data.source), keep_empty)


def layer_names(data: DataFile) -> list[str]:
    """The names of the file's layers, or none for a format that has only one."""
    return READERS[data.format].names(data) if data.format in READERS else []


def side_table(data: DataFile, name: str) -> pd.DataFrame | None:
    """A plain table that a GeoPackage holds beside its layers, if it has one of this name."""
    with geopackage_path(data.file) as path:
        stored_layers(data.file, path)
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            query = "SELECT name FROM sqlite_master WHERE type = 'table'"  # not for people
            names = [n for (n,) in database.execute(query) if str(n).lower() == name.lower()]
        return read_with_gdal(data.file, path, "GPKG", layer=names[0]).frame if names else None


def layer_of_table(
    file: InputFile, table: RawTable, keep_empty: bool, in_lv95: Sequence[str]
) -> Layer:
    """The first column of GeoJSON or WKT is the geometry, as in the CSV exports of the SBB."""
    for header, cells in text_columns(table.frame).items():
        if any(map(GEOMETRY_CELL.match, cells.dropna().head(20))):
            shapes, systems = parse_geometries(file.name, as_objects(cells))
            crs = coordinates.LV95 if header in in_lv95 else only_system(file, systems)
            features = Features(shapes, table.frame.drop(columns=header), crs)
            return layer_in_lv95(file, features, table, keep_empty)
    raise file.error(
        say("The table has no column of geometries (GeoJSON or WKT)."),
        say("Give GeoJSON, a GeoPackage or a shapefile."),
    )


def layer_in_lv95(file: InputFile, features: Features, table: RawTable, keep_empty: bool) -> Layer:
    import shapely

    geometries = shapely.force_2d(features.geometries)
    points = shapely.get_coordinates(geometries)
    crs, messages = reference_system(file, features.crs, points[:, 0], points[:, 1])
    messages += features.messages
    if crs != coordinates.LV95 and len(points):
        points = np.column_stack(
            coordinates.transform(points[:, 0], points[:, 1], crs, coordinates.LV95)
        )
    owners = np.repeat(np.arange(len(geometries)), shapely.get_num_coordinates(geometries))
    finite = (np.abs(points) < _FARTHEST_M).all(axis=1)
    geometries = shapely.set_coordinates(geometries, np.nan_to_num(points))
    usable = ~shapely.is_missing(geometries) & ~shapely.is_empty(geometries)
    usable[owners[~finite]] = False
    frame = features.frame
    if not (keep_empty or usable.any()):
        raise file.error(say("No feature has a usable geometry."), say("Check the layer in a GIS."))
    if usable.any() and not usable.all():
        text = plural(
            "{count} of {all:,} features has no usable geometry (number {numbers}).",
            "{count:,} of {all:,} features have no usable geometry (numbers {numbers}).",
            (~usable).sum(),
            all=len(usable),
            numbers=some_of(frame.index[~usable]),
        )
        outcome = (
            say("Such features get no position.")
            if keep_empty
            else say("Such features are left out.")
        )
        messages.append(warning("geometry_unusable", joined([text, outcome])))
    geometries[~usable] = None
    if not keep_empty:
        geometries, frame = geometries[usable], frame[usable]
    told = (*table.messages, *(message.about(table.source.name) for message in messages))
    return Layer(geometries, replace(table, frame=frame, messages=told))


def _read_geojson(file: InputFile) -> Features:
    """Reads GeoJSON without GDAL, which would follow a link in the `crs` member."""
    import shapely

    def shrink(found: dict[str, Any]) -> dict[str, Any]:
        if found.get("type") == _FEATURE:
            found["geometry"] = json.dumps(found.get("geometry"))
        return found

    document = load_json(file, shrink)
    if isinstance(document, list):
        document = {"features": document}
    elif "features" not in document:
        bare = {"type": _FEATURE, "geometry": json.dumps(document)}
        document = {**document, "features": [document if "geometry" in document else bare]}
    features = document["features"]
    if not isinstance(features, list) or not all(
        isinstance(f, dict) and f.get("type") == _FEATURE for f in features
    ):
        raise file.damaged("GeoJSON")
    records: list[dict[str, Any]] = [
        f["properties"] if isinstance(f.get("properties"), dict) else {} for f in features
    ]
    if not any(key.lower() == "id" for record in records[:100] for key in record):
        for record, feature in zip(records, features, strict=True):
            if "id" in feature:
                record["id"] = feature["id"]
    texts = np.array([feature["geometry"] for feature in features], dtype=object)
    with np.errstate(all="ignore"):
        geometries = shapely.from_geojson(texts, on_invalid="ignore")
    return Features(geometries, frame_of_records(file, records), _named_crs(file, document))


def _named_crs(file: InputFile, document: dict[str, Any]) -> str | None:
    if not document.get("crs"):
        return None
    text = json.dumps(document["crs"])
    if "CRS84" in text:
        return coordinates.WGS84
    if code := re.search(r'EPSG(?::[\d.]*:|:|/0/|".*"code": "?)(\d{4,6})', text, re.IGNORECASE):
        return f"EPSG:{code[1]}"
    raise file.error(
        say("The reference system is not given as an EPSG code; links are not followed."),
        say("Export the layer in LV95 (EPSG:2056) or WGS84."),
    )
