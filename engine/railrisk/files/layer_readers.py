"""For each format that holds several layers: how they are listed, and how one is read."""

from collections.abc import Callable
from dataclasses import dataclass

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say, some_of
from railrisk.files.drawings import read_dxf, read_gml, read_kml
from railrisk.files.formats import DataFile, Format
from railrisk.files.gdal_layers import Features, geopackage_path, read_with_gdal, stored_layers
from railrisk.files.gdal_process import read_apart
from railrisk.files.geodatabases import unpack_geodatabase
from railrisk.files.inputs import InputFile
from railrisk.files.osm.elements import TOPICS
from railrisk.files.osm.features import read_osm
from railrisk.files.scratch import private_path

_SHOWN_LAYERS = 12


class SeveralLayersError(InputError):
    """The user must say which of `names` is meant."""

    def __init__(self, file: str, names: list[str], wanted: str | None = None) -> None:
        self.names = names
        shown = some_of(names, _SHOWN_LAYERS)
        message = (
            say("The file holds {count} layers: {names}.", count=len(names), names=shown)
            if wanted is None
            else say("The file has no layer '{name}'. It has: {names}.", name=wanted, names=shown)
        )
        remedy = say("Export the one that is meant to a file of its own.")
        super().__init__(Problem(message, remedy, file))


@dataclass(frozen=True)
class Reader:
    """The reader of one format, whose `read` is given one of `names`."""

    names: Callable[[DataFile], list[str]]
    read: Callable[[DataFile, str], Features]


def whole_reader(read: Callable[[InputFile], dict[str, Features]]) -> Reader:
    """A reader for a format whose layers are only known once all is read. That is done once."""

    def layers(data: DataFile) -> dict[str, Features]:
        if not data.layers:
            data.layers.update(read(data.file))
        return data.layers

    return Reader(lambda data: list(layers(data)), lambda data, name: layers(data)[name])


def read_named(data: DataFile, layer: str | None, usual_name: str | None) -> Features:
    """Reads `layer`, or else the only layer, or else the one named `usual_name`."""
    reader = READERS[data.format]
    if not (names := reader.names(data)):
        raise data.file.error(say("The file holds no layer."), say("Is it the right file?"))
    chosen = layer if layer is not None else names[0] if len(names) == 1 else usual_name
    if chosen is None or chosen not in names:
        raise SeveralLayersError(data.file.name, names, layer)
    return reader.read(data, chosen)


def _geopackage_names(data: DataFile) -> list[str]:
    with geopackage_path(data.file) as path:
        return stored_layers(data.file, path)


def _geopackage_layer(data: DataFile, name: str) -> Features:
    with geopackage_path(data.file) as path:
        return read_with_gdal(data.file, path, "GPKG", layer=name)


def _geodatabase(data: DataFile, *wanted: str) -> dict[str, Features | None]:
    if not data.layers or any(data.layers[name] is None for name in wanted):
        with private_path("layers.gdb") as path:
            unpack_geodatabase(data.file, path)
            data.layers.update(read_apart(data.file, path, "FileGDB", wanted))
    return data.layers


def _geodatabase_layer(data: DataFile, name: str) -> Features:
    if (found := _geodatabase(data, name)[name]) is None:
        raise data.file.damaged("FileGDB")
    return found


READERS: dict[Format, Reader] = {
    "gpkg": Reader(_geopackage_names, _geopackage_layer),
    "gdb": Reader(lambda data: list(_geodatabase(data)), _geodatabase_layer),
    "kml": whole_reader(read_kml),
    "gml": whole_reader(read_gml),
    "dxf": whole_reader(read_dxf),
    "osm": Reader(lambda data: list(TOPICS), lambda data, topic: read_osm(data.file, topic)),
}
