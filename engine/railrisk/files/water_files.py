"""The layers of waters in a file, or in a GeoPackage, archive or folder that holds a whole map."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import assumption, warning
from railrisk.core.resources import load_toml
from railrisk.core.text import say, some_of
from railrisk.files.archives import is_hidden
from railrisk.files.formats import (
    GIS_SUFFIXES,
    LAYER_FORMATS,
    DataFile,
    identify,
    member_names,
    members_named,
)
from railrisk.files.inputs import FileSource, InputFile, base_name
from railrisk.files.layers import Layer, layer_names, layer_of
from railrisk.files.long_cells import refuse_long_cells
from railrisk.files.raster_files import folder_of
from railrisk.files.reading import read_layer

PASSED_OVER = "water_layers_passed_over"
# These are read only when given by themselves, since most of them hold no geometry.
_TABLE_SUFFIXES = (".csv", ".json", ".parquet")
# GDAL's layers of an OpenStreetMap file.
_OSM_LAYERS = ("lines", "multipolygons")
# In swissTLM3D and Geofabrik's extracts, no other layer holds waters.
_PUBLISHED_LAYER = re.compile(r"tlm_|gis_osm_", re.IGNORECASE)
_SHOWN_LAYERS = 12


def read_waters(sources: Sequence[FileSource]) -> list[Layer]:
    """Where a source has several layers, those are read whose names speak of water."""
    wanted = re.compile(load_toml("environment/waters.toml")["layer_names"], re.IGNORECASE)
    layers: list[Layer] = []
    for source in sources:
        if (folder := folder_of(source)) is None:
            layers += _of_file(source, wanted)
        elif folder.suffix.lower() == ".gdb":
            layers += _of_data(identify(folder), wanted, "")
        else:
            layers += _of_folder(folder, wanted)
    return layers


def _of_folder(folder: Path, wanted: re.Pattern[str]) -> list[Layer]:
    every = [path for path in sorted(folder.rglob("*")) if _may_hold_waters(path.name, wanted)]
    paths = [path for path in every if path.suffix.lower() not in _TABLE_SUFFIXES]
    chosen = [path for path in paths if len(paths) == 1 or wanted.search(path.stem)]
    if not chosen:
        message = say("No GIS file in the folder has a name that suggests waters.")
        raise InputError(Problem(message, say("Give the files that are meant."), folder.name))
    names = [path.name for path in chosen]
    return _telling(read_waters(chosen), folder.name, names, [path.name for path in every])


def _of_file(source: FileSource, wanted: re.Pattern[str]) -> list[Layer]:
    given = InputFile.of(source)
    every = [name for name in member_names(given) if _may_hold_waters(name, wanted)]
    named = members_named(given, wanted, GIS_SUFFIXES)
    if members := [member for member in named if member.format in LAYER_FORMATS]:
        names = [base_name(member.file.name) for member in members]
        layers = [
            layer
            for member, name in zip(members, names, strict=True)
            for layer in _of_data(member, wanted, name if len(every) > 1 else "")
        ]
        return _telling(layers, given.name, names, every)
    data = identify(source)
    layers = _of_data(data, wanted, "") if data.format in LAYER_FORMATS else [read_layer(source)]
    read = [name for name in every if name.lower().endswith(".gdb")] or [base_name(data.file.name)]
    return _telling(layers, given.name, read, every)


def _of_data(data: DataFile, wanted: re.Pattern[str], member: str) -> list[Layer]:
    def read(name: str | None) -> Layer:
        layer = layer_of(data, name)
        refuse_long_cells(layer.attributes)
        if not (part := name or member):
            return layer
        # The name of a layer tells what swissTLM3D's codes mean in it.
        source = replace(layer.source, name=f"{data.given.name}/{part}")
        return replace(layer, attributes=replace(layer.attributes, source=source))

    every = layer_names(data)
    chosen = [name for name in every if len(every) > 1 and wanted.search(name)]
    if set(_OSM_LAYERS) <= set(every):
        chosen = every = list(_OSM_LAYERS)
    elif data.format == "osm":
        every = chosen
    if not chosen:
        return [read(None)]
    return _telling([read(name) for name in chosen], data.given.name, chosen, every)


def _may_hold_waters(name: str, wanted: re.Pattern[str]) -> bool:
    suffixes = (*GIS_SUFFIXES, ".gdb", *(_TABLE_SUFFIXES if wanted.search(name) else ()))
    return name.lower().endswith(suffixes) and not is_hidden(name)


def _telling(layers: list[Layer], whole: str, chosen: list[str], every: list[str]) -> list[Layer]:
    """A layer of waters under another name is missed, so the reader must see the choice."""
    if len(every) < 2:
        return layers
    text = say("Read as waters: {names}.", names=some_of(chosen, _SHOWN_LAYERS))
    told = [assumption("water_layers_chosen", text)]
    if others := [n for n in every if n not in chosen and not _PUBLISHED_LAYER.search(n)]:
        text = say(
            "These files or layers are not read, and are assumed to hold no waters: {names}. If "
            "one does, give it as a file of its own.",
            names=some_of(others, _SHOWN_LAYERS),
        )
        told.append(warning(PASSED_OVER, text))
    first = layers[0].attributes
    first = replace(first, messages=(*first.messages, *(m.about(whole) for m in told)))
    return [replace(layers[0], attributes=first), *layers[1:]]
