"""GeoPackages and shapefiles, through GDAL."""

import re
import sqlite3
import warnings
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railrisk.core.errors import InputError
from railrisk.core.messages import Message
from railrisk.core.text import listed, plural, say
from railrisk.files.formats import DataFile
from railrisk.files.inputs import InputFile
from railrisk.files.records import frame_of_arrow
from railrisk.files.table_search import text_columns

_SPATIAL_INDEX = re.compile(
    r"""CREATE VIRTUAL TABLE ("[^"]+"|'[^']+'|\w+) USING rtree\s*\([\w\s,"]+\)""", re.IGNORECASE
)
_SHAPEFILE_DRIVER = "ESRI Shapefile"


@dataclass
class Features:
    """What a reader of GIS files found: a geometry for each row, in the declared system."""

    geometries: NDArray[np.object_]
    frame: pd.DataFrame
    crs: str | None
    messages: tuple[Message, ...] = ()


def geopackage_path(file: InputFile) -> AbstractContextManager[Path]:
    """The GeoPackage as a path, with its latest edits.

    While QGIS has a GeoPackage open, its latest edits lie in a file beside it.
    """
    edits = {}
    if isinstance(file.content, Path) and (log := Path(f"{file.content}-wal")).is_file():
        edits[".gpkg-wal"] = InputFile(log.name, log, file.limits)
    return file.as_path("layer.gpkg", edits)


def stored_layers(file: InputFile, path: Path) -> list[str]:
    """The names of the layers that are stored as plain tables.

    Views and virtual tables run code that the file brings, and may name other files.
    """
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            query = "SELECT type, name, rootpage, sql FROM sqlite_master"  # not for people
            stored = set()
            for kind, name, page, sql in database.execute(query).fetchall():
                index = _SPATIAL_INDEX.fullmatch(str(sql))
                if kind == "table" and page:
                    stored.add(name)
                elif (kind == "table" and not index) or (
                    kind == "view" and str(name).lower().startswith(("gpkg", "rtree"))
                ):
                    raise file.error(
                        say(
                            "'{name}' is a virtual table, which may refer to other files.",
                            name=name,
                        ),
                        say("Export the layer to a new GeoPackage."),
                    )
            query = "SELECT table_name, data_type FROM gpkg_contents"  # not for people
            contents = database.execute(query).fetchall()
    except (sqlite3.Error, UnicodeError) as error:
        raise file.damaged("GeoPackage") from error
    tables = [(name, kind) for name, kind in contents if name in stored and name != "layer_styles"]
    return [name for name, kind in tables if kind == "features"] or [
        name for name, kind in tables if kind == "attributes"
    ]


def read_shapefile(data: DataFile) -> Features:
    file, parts = data.file, data.companions
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise file.error(
            plural(
                "The shapefile lacks its {suffixes} file.",
                "The shapefile lacks its {suffixes} files.",
                len(missing),
                suffixes=listed(missing),
            ),
            say("Keep .shp, .shx, .dbf and .prj together; to upload them, put them in one zip."),
        )
    with file.copied("layer.shp", parts) as path:
        if ".cpg" in parts:
            return read_with_gdal(file, path, _SHAPEFILE_DRIVER)
        # Without a .cpg file the encoding is open. Text that is valid as UTF-8 hardly is another.
        features = read_with_gdal(file, path, _SHAPEFILE_DRIVER, encoding="ISO-8859-1")
    return replace(features, frame=_decoded(features.frame))


def _decoded(frame: pd.DataFrame) -> pd.DataFrame:
    def decode(text: str) -> str:
        try:
            return text.encode("latin-1").decode()
        except UnicodeError:
            return text.encode("latin-1").decode("cp1252", errors="replace")

    decoded = frame.copy(deep=False)
    for name, cells in text_columns(frame).items():
        decoded[name] = cells.map(decode, na_action="ignore").astype("str")
    return decoded.rename(columns=decode)


def read_with_gdal(file: InputFile, path: Path, driver: str, **options: Any) -> Features:
    """The signature that `identify` saw leaves GDAL no other driver than the one named."""
    import pyogrio

    try:
        with warnings.catch_warnings(action="ignore"):
            about = pyogrio.read_info(path, force_feature_count=True, **options)
            if about["driver"] != driver:
                raise file.damaged(driver)
            file.check_shape(about["features"], len(about["fields"]))
            content = pyogrio.raw.read(
                path, force_2d=True, return_fids=True, datetime_as_string=True, **options
            )
        return features_of(*content, fid_is_id=about["fid_column"].lower() == "id")
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged .prj file, for one, escapes the errors of pyogrio
        raise file.damaged("GeoPackage" if driver == "GPKG" else "shapefile") from error


def features_of(
    meta: dict[str, Any], fids: Any, shapes: Any, fields: Any, *, fid_is_id: bool = False
) -> Features:
    """The features in what `pyogrio.raw.read` returns."""
    import pyarrow as pa
    import shapely

    columns = {
        str(name): pa.array(values, from_pandas=True)
        for name, values in zip(meta["fields"], fields, strict=True)
    }
    if fid_is_id:
        columns = {"id": pa.array(fids), **columns}
    if shapes is None:
        shapes = np.full(len(fids), None)
    frame = frame_of_arrow(pa.table(columns)).reindex(pd.RangeIndex(1, len(fids) + 1))
    with np.errstate(all="ignore"):
        return Features(shapely.from_wkb(shapes, on_invalid="ignore"), frame, meta["crs"])
