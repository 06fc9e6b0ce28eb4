"""Geometry that a Parquet file holds as WKB, as GeoParquet does."""

import json
from typing import Any

import numpy as np
import pyarrow as pa

from railrisk.core import coordinates
from railrisk.core.messages import Message
from railrisk.files.inputs import InputFile
from railrisk.files.reference_systems import only_system, reference_system


def with_wkt(file: InputFile, table: Any) -> tuple[Any, list[int], list[Message]]:
    """Arrow's table with each column of WKB as WKT in LV95, their positions, and messages."""
    declared, positions, messages = _declared_systems(table), [], []
    for position, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
        kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
        if kind in (pa.binary(), pa.large_binary()):
            texts, told = _as_wkt(file, column.to_pylist(), declared.get(name))
            messages += told
            if texts is not None:
                table = table.set_column(position, name, pa.array(texts, pa.large_string()))
                positions.append(position)
    return table, positions, messages


def _declared_systems(table: Any) -> dict[str, str]:
    """The reference system that each column declares.

    GeoParquet describes its columns under the key "geo", with the system as PROJJSON.
    """
    try:
        columns = json.loads((table.schema.metadata or {})[b"geo"])["columns"]
        systems = {name: about.get("crs") for name, about in columns.items()}
    except (KeyError, TypeError, ValueError, AttributeError):
        return {}
    return {
        n: crs if isinstance(crs, str) else json.dumps(crs) for n, crs in systems.items() if crs
    }


def _as_wkt(
    file: InputFile, cells: list[bytes | None], declared: str | None
) -> tuple[Any, list[Message]]:
    import shapely

    # Imported here, since GDAL's readers in turn use this module's caller.
    from railrisk.files.geometry_cells import parse_geometries

    shapes, systems = parse_geometries(file.name, cells)
    if shapely.is_missing(shapes).all():
        return None, []
    shapes = shapely.force_2d(shapes)
    x, y = shapely.get_coordinates(shapes).T
    crs, messages = reference_system(file, declared or only_system(file, systems), x, y)
    if crs != coordinates.LV95:
        xy = np.column_stack(coordinates.transform(x, y, crs, coordinates.LV95))
        shapes = shapely.set_coordinates(shapes, np.nan_to_num(xy))
    return shapely.to_wkt(shapes, rounding_precision=3), messages
