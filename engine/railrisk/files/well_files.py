"""Wells from a table, or from a canton's file of protection zones."""

import re
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from railrisk.core.errors import InputError
from railrisk.files.cut_short import is_cut_short
from railrisk.files.formats import LAYER_FORMATS, DataFile, identify, members_named
from railrisk.files.inputs import FileSource, InputFile, base_name
from railrisk.files.interlis import read_interlis_areas
from railrisk.files.layers import Layer, layer_in_lv95, layer_names, layer_of
from railrisk.files.long_cells import refuse_long_cells
from railrisk.files.reading import TableSource, read_table
from railrisk.files.well_rates import CONVERTED, checked_wells, header_unit
from railrisk.tables import RawTable, Table, check, fold
from railrisk.tables.schemas.wells import WELLS

# The layer or file of the zones among others, as geodienste.ch and ili2gpkg name it.
_ZONE_NAMES = re.compile(
    r"schutzzone|gws_?zone|zon[ae]s?_?(d[ei]_?)?prote|protection_?zone|(?<![a-z0-9])s[123](?!\d)",
    re.IGNORECASE,
)


def load_wells(source: TableSource) -> Table:
    """Reads and checks wells. Their rates may have any usual unit."""
    if isinstance(source, Table):
        return check(source, WELLS)
    if isinstance(source, pd.DataFrame):
        source = RawTable.from_frame(source, WELLS.name)
    return checked_wells(source if isinstance(source, RawTable) else _read(source))


def wells_to_edit(file: FileSource) -> RawTable:
    """The cells with their rates in l/min, or as they stand if they have faults to mend."""
    raw = _read(file)
    with suppress(InputError):
        wells = checked_wells(raw)
        if any(message.code == CONVERTED for message in wells.messages):
            return RawTable(wells.given.set_axis(wells.rows), raw.source, wells.reading_messages)
    return raw


def _read(source: FileSource) -> RawTable:
    from railrisk.files.protection_zones import wells_of_zones, zone_types

    files = members_named(InputFile.of(source), _ZONE_NAMES) or [identify(source)]
    zones = [
        (layer, types)
        for data in files
        for name, layer in _layers(data).items()
        if not _lists_wells(layer) and (types := zone_types(layer, name)) is not None
    ]
    if zones:
        table = refuse_long_cells(wells_of_zones(zones))
    else:
        table = read_table(files[0] if len(files) == 1 else source, WELLS)
    if is_cut_short(table.messages):
        return replace(table, frame=table.frame.assign(more_wells=True))
    return table


def _layers(data: DataFile) -> dict[str, Layer]:
    """The layers that may hold protection zones, by name."""
    own_name = base_name(data.file.name)
    if data.format == "interlis":
        areas = read_interlis_areas(data.file)
        table = RawTable(areas.frame, data.source)
        return {own_name: layer_in_lv95(data.file, areas, table, keep_empty=False)}
    names = layer_names(data)
    if data.format not in LAYER_FORMATS or (len(names) > 1 and WELLS.name in names):
        return {}
    if len(names) > 1:
        return {n: layer_of(data, n, keep_empty=True) for n in names if _ZONE_NAMES.search(n)}
    return {own_name: layer_of(data, keep_empty=True)}


def _lists_wells(layer: Layer) -> bool:
    """Whether the layer lists wells.

    Areas that each have an id and a rate are wells, whatever zones they name.
    """
    frame = layer.attributes.frame
    rates = [header for header in map(str, frame) if header_unit(header) is not None]
    return "id" in map(fold, map(str, frame)) and any(frame[h].notna().all() for h in rates)
