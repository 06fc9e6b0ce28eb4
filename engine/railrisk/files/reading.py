"""One reader for every table."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import plural, say
from railrisk.files.delimited import read_delimited
from railrisk.files.formats import LAYER_FORMATS, RASTER_FORMATS, DataFile, identify
from railrisk.files.inputs import FileSource
from railrisk.files.layers import Layer, layer_of, layer_of_table
from railrisk.files.long_cells import refuse_long_cells
from railrisk.files.records import read_json, read_parquet
from railrisk.files.table_search import FoundTable
from railrisk.files.workbooks import read_workbook
from railrisk.tables import RawTable, Schema, Table, check, fold
from railrisk.tables.headers import header_pairs, recognise, without_labels
from railrisk.tables.numbers import scan
from railrisk.tables.schemas.common import SAME_PLACE_M

TableSource = FileSource | pd.DataFrame | RawTable | Table

_SHAPEFILE_HEADER_LENGTH = 10


def load_table(source: TableSource, schema: Schema) -> Table:
    """Reads and checks a table."""
    if isinstance(source, pd.DataFrame):
        source = RawTable.from_frame(source, schema.name)
    if not isinstance(source, RawTable | Table):
        source = read_table(source, schema)
    return check(source, schema)


def read_table(
    file: FileSource | DataFile,
    schema: Schema | None = None,
    keep: Callable[[str], bool] | None = None,
) -> RawTable:
    """The cells of a file, unchecked. The features of a GIS file gain `x` and `y` in LV95.

    A `schema` helps to find the header and the sheet. `keep` chooses columns by their header; of a
    CSV file the others never reach memory.
    """
    data = identify(file)
    if data.format in LAYER_FORMATS:
        layer = layer_of(data, keep_empty=True, usual_name=schema.name if schema else None)
        table = _with_positions(layer, schema, data.format == "shapefile")
    else:
        table = _as_raw(data, _read_cells(data, schema, keep))
    refuse_long_cells(table)
    if schema and (names := without_labels(list(map(str, table.frame)), schema)):
        table = replace(table, frame=table.frame.rename(columns=names))
    if keep is None:
        return table
    return replace(
        table, frame=table.frame[[header for header in table.frame if keep(str(header))]]
    )


def read_layer(
    file: FileSource | DataFile, layer: str | None = None, keep_empty: bool = False
) -> Layer:
    """A GIS file, or a table with a column of GeoJSON or WKT.

    Features without a usable geometry are left out, or have None with `keep_empty`.
    """
    data = identify(file)
    if data.format in LAYER_FORMATS:
        found = layer_of(data, layer, keep_empty)
    else:
        cells = _read_cells(data)
        found = layer_of_table(data.file, _as_raw(data, cells), keep_empty, cells.in_lv95)
    refuse_long_cells(found.attributes)
    return found


def _read_cells(
    data: DataFile, schema: Schema | None = None, keep: Callable[[str], bool] | None = None
) -> FoundTable:
    file = data.file
    if data.format in RASTER_FORMATS:
        raise file.error(
            say("This is a raster, not a table or a GIS layer."), say("Is it the right file?")
        )
    if data.format == "interlis":
        raise file.error(
            say("INTERLIS is read only for groundwater protection zones."),
            say("Export the layer that is meant as a GeoPackage."),
        )
    if data.format == "csv":
        return read_delimited(file, schema, keep)
    if data.format == "xlsx":
        return read_workbook(file, schema)
    return read_parquet(file) if data.format == "parquet" else read_json(file)


def _as_raw(data: DataFile, cells: FoundTable) -> RawTable:
    return RawTable(cells.frame, data.source, data.told(cells.messages), cells.point_is_decimal)


def _with_positions(layer: Layer, schema: Schema | None, cut_headers: bool) -> RawTable:
    import shapely

    from railrisk.files.scattered import refuse_scattered

    frame, messages = layer.attributes.frame, list[Message]()
    if schema and cut_headers:
        frame, messages = _with_whole_headers(frame, schema)
    known = {
        column.name if schema and (column := recognise(header, schema)) else fold(header): header
        for header in map(str, frame)
    }
    wanted = {column.name for column in schema.columns} if schema else {"x"}
    shapes = layer.geometries
    is_line = shapely.get_dimensions(shapes) == 1
    middles = shapely.centroid(shapes)
    single = is_line & (shapely.get_type_id(shapes) != shapely.GeometryType.GEOMETRYCOLLECTION)
    middles[single] = shapely.line_interpolate_point(shapes[single], 0.5, normalized=True)
    x, y = shapely.bounds(middles)[:, :2].T
    if "x" in known and "y" in known:
        east, north = scan(frame[known["x"]]).values, scan(frame[known["y"]]).values
        # Modulo a million, so that LV03 and LV95 compare.
        apart = np.hypot((east - x + 5e5) % 1e6 - 5e5, (north - y + 5e5) % 1e6 - 5e5)
        if moved := int((apart > SAME_PLACE_M).sum()):
            text = plural(
                "In {count} feature the columns x and y lie more than {metres:g} m from the "
                "geometry. The columns are used.",
                "In {count:,} features the columns x and y lie more than {metres:g} m from the "
                "geometry. The columns are used.",
                moved,
                metres=SAME_PLACE_M,
            )
            messages.append(warning("position_differs_from_geometry", text))
    elif "x" in wanted and not {"x", "y"} & known.keys() and np.isfinite(x).any():
        refuse_scattered(shapes, layer.source.name, frame.index.to_numpy())
        frame = frame.assign(x=x, y=y)
    if "length_m" in wanted and "length_m" not in known and is_line.any():
        frame = frame.assign(length_m=np.where(is_line, shapely.length(shapes), np.nan))
        messages.append(
            assumption(
                "length_measured", say("The length of each feature is measured along its line.")
            )
        )
    told = (message.about(layer.source.name) for message in messages)
    return replace(layer.attributes, frame=frame, messages=(*layer.messages, *told))


def _with_whole_headers(frame: pd.DataFrame, schema: Schema) -> tuple[pd.DataFrame, list[Message]]:
    """Restores the names that a shapefile cut short, where only one column starts that way."""
    names = [column.name for column in (*schema.columns, *schema.neighbours)]
    whole = {}
    for header in map(str, frame):
        fitting = [name for name in names if name[:_SHAPEFILE_HEADER_LENGTH] == header.lower()]
        if len(fitting) == 1 and fitting[0] != header.lower() and fitting[0] not in frame:
            whole[header] = fitting[0]
    text = say("A shapefile cuts headers short. Read {pairs}.", pairs=header_pairs(whole))
    return frame.rename(columns=whole), [assumption("headers_completed", text)] if whole else []
