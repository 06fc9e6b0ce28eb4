"""Wells from a table, or from a canton's file of protection zones."""

import re
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from railrisk.core.errors import InputError
from railrisk.files.cut_short import is_cut_short
from railrisk.files.formats import GIS_SUFFIXES, LAYER_FORMATS, DataFile, identify, members_named
from railrisk.files.geodatabases import holds_geodatabase
from railrisk.files.inputs import FileSource, InputFile, base_name
from railrisk.files.interlis import read_interlis_areas
from railrisk.files.layers import Layer, layer_in_lv95, layer_names, layer_of
from railrisk.files.long_cells import refuse_long_cells
from railrisk.files.reading import TableSource, read_table
from railrisk.files.well_rates import CONVERTED, UNIT_ASSUMED, checked_wells, header_unit
from railrisk.tables import RawTable, Table, check, fold
from railrisk.tables.schemas.wells import WELLS

_ANY_NAME = re.compile("")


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
        if any(message.code in (CONVERTED, UNIT_ASSUMED) for message in wells.messages):
            return RawTable(wells.given.set_axis(wells.rows), raw.source, wells.reading_messages)
    return raw


def _read(source: FileSource) -> RawTable:
    from railrisk.files.protection_zones import Zones, wells_of_zones, with_cantons, zone_types

    files = _data_files(source)
    zones = [
        Zones(layer, types, base_name(data.file.name))
        for data in files
        for name, layer in _layers(data).items()
        if (types := zone_types(layer, name)) is not None
    ]
    if len(zones) > 1 or not all(_lists_wells(own.layer) for own in zones):
        table = refuse_long_cells(wells_of_zones(zones))
    else:
        table = read_table(source, WELLS)
        table = with_cantons(table, zones[0]) if zones else table
    if is_cut_short(table.messages):
        return replace(table, frame=table.frame.assign(more_wells=True))
    return table


def _data_files(source: FileSource) -> list[DataFile]:
    """The file, or every GIS file of an archive: a canton may give its zones any name."""
    given = InputFile.of(source)
    members = members_named(given, _ANY_NAME, GIS_SUFFIXES)
    return [*members, identify(source)] if not members or holds_geodatabase(given) else members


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
        return {n: layer_of(data, n, keep_empty=True) for n in names}
    return {own_name: layer_of(data, keep_empty=True)}


def _lists_wells(layer: Layer) -> bool:
    """Whether the layer lists wells.

    Areas that each have an id and a rate are wells, whatever zones they name.
    """
    frame = layer.attributes.frame
    rates = [header for header in map(str, frame) if header_unit(header) is not None]
    return "id" in map(fold, map(str, frame)) and any(frame[h].notna().all() for h in rates)
