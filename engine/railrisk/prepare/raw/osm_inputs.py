"""One file of OpenStreetMap as the several inputs of a preparation that it can stand for."""

from collections.abc import Collection
from contextlib import suppress

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.files import FileSource, TableSource
from railrisk.files.formats import DataFile, identify
from railrisk.prepare.inputs import INPUTS
from railrisk.prepare.raw.opening import Opened, open_input
from railrisk.prepare.raw.publishers import translated


def osm_file(source: TableSource) -> DataFile:
    data = identify(source) if isinstance(source, FileSource) else None
    if data is None or data.format != "osm":
        message = say("This is not a file of OpenStreetMap.")
        remedy = say("Give an extract (.osm.pbf), or an answer of Overpass as JSON or XML.")
        raise InputError(Problem(message, remedy, data.given.name if data else "osm"))
    return data


def osm_inputs(data: DataFile, given: Collection[str]) -> dict[str, Opened]:
    """For each input that is not `given` and that the map has, the features to read it from."""
    railways = open_input(data, "lines", INPUTS["lines"])
    if "lines" in given or "federal_lines" in given:
        inputs, kinds = {}, ["switches", "speeds", "tunnels"]
    else:
        # These lines carry their own speeds, tunnels and switches.
        inputs, kinds = {"lines": railways}, []
    for kind in [*kinds, "platforms"] if "stations" in given else kinds:
        # The reader refuses a layer in which no feature counts. Here that only means none.
        with suppress(InputError):
            counted = translated(railways, kind, INPUTS[kind]).raw.frame.index
            inputs[kind] = railways.take(railways.raw.frame.index.isin(counted))
    return {kind: features for kind, features in inputs.items() if kind not in given}
