"""Reads all the files of a preparation, so that one message has the problems of all."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from railrisk.core.coordinates import LINE, POINT
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, info
from railrisk.core.text import plural, say
from railrisk.files import RASTER_FORMATS, TableSource, Upload
from railrisk.files.formats import DataFile, identify
from railrisk.files.inputs import FileSource
from railrisk.files.osm.features import OSM_CREDIT
from railrisk.goods import parse_un_numbers
from railrisk.parameters.settings import Settings
from railrisk.prepare.inputs import INPUTS, KINDS, Box
from railrisk.prepare.people.population import People, read_people
from railrisk.prepare.people.sensitive import read_sensitive_places
from railrisk.prepare.raw.corridor import Corridor, despite_far_faults
from railrisk.prepare.raw.federal_points import federal_points
from railrisk.prepare.raw.keeping import is_kept, kept
from railrisk.prepare.raw.located import Located, locate
from railrisk.prepare.raw.opening import Opened, open_input
from railrisk.prepare.raw.osm_inputs import osm_file, osm_inputs
from railrisk.prepare.raw.publishers import ON_TRACK_M, is_from_osm, switch_nodes, translated
from railrisk.prepare.raw.unclear import refuse_rows_without_place, refuse_widened_rows
from railrisk.tables import Findings, Source
from railrisk.tables.schemas.prepare import GOODS

_OF_LINES = ("lines", "federal_lines")


def _un_numbers(frame: pd.DataFrame, findings: Findings) -> None:
    if "un_number" in frame:
        cells = frame["un_number"]
        findings.refuse_rows(
            cells.notna() & np.isnan(parse_un_numbers(cells)),
            "un_number",
            lambda row: say("'{cell}' is not a UN number.", cell=cells.iloc[row]),
            say("Give its four digits, such as 1203."),
        )


_SCHEMAS = INPUTS | {"goods": replace(GOODS, rules=(*GOODS.rules, _un_numbers))}


@dataclass
class Inputs:
    """The input files of a preparation, as they were read.

    Rasters are read later, when it is known which part of them is needed. `mapped` are the inputs
    from a map that does not say how complete it is. `sorted_out_m` is the length of the trams,
    sidings and closed lines in a publisher's file of lines.
    """

    tables: dict[str, Located] = field(default_factory=dict)
    people: dict[str, People | FileSource] = field(default_factory=dict)
    sources: list[Source] = field(default_factory=list)
    mapped: set[str] = field(default_factory=set)
    sorted_out_m: float = 0.0
    sensitive_places: pd.DataFrame | None = None


def read_inputs(
    files: Mapping[str, TableSource],
    box: Box | None,
    year: int | None,
    settings: Settings,
    messages: list[Message],
    progress: Callable[[float, str], None],
) -> Inputs:
    inputs, problems = Inputs(), []
    for message, given in (
        (
            say("Platforms cannot be used without the stations and their passengers."),
            "platforms" in files,
        ),
        (
            say("The year cannot be used without the stations and their passengers."),
            year is not None,
        ),
    ):
        if given and "stations" not in files:
            problems.append(Problem(message, say("Give the stations too.")))
    of_osm: dict[str, Opened] = {}
    if "osm" in files:
        progress(0.0, "osm")
        try:
            of_osm = _read_osm(inputs, files, messages)
        except InputError as error:
            raise InputError([*problems, *error.problems]) from error
    around, kinds = None, [kind for kind in (*files, *of_osm) if kind != "osm"]
    # The lines first: they say which rows of the other files matter.
    for done, kind in enumerate(
        sorted(kinds, key=lambda kind: (kind != "lines", kind not in _OF_LINES))
    ):
        progress(done / len(kinds), kind)
        source = files["osm" if kind in of_osm else kind]
        try:
            if not KINDS[kind].dimensions:
                _read_people(inputs, source, kind, around, settings, messages)
                continue
            read_as = "lines" if kind in _OF_LINES else kind
            opened = open_input(of_osm.get(kind, source), read_as, _SCHEMAS[read_as])
            table = inputs.tables[kind] = _kept_or_located(source, opened, read_as, around)
            messages += table.messages
            if kind not in of_osm:
                inputs.sources.append(table.source)
            if KINDS[kind].rests_on_completeness and is_from_osm(opened, _SCHEMAS[kind]):
                inputs.mapped.add(kind)
                messages.append(OSM_CREDIT.about(opened.name))
            if kind == "lines":
                inputs.sorted_out_m = _sorted_out_m(opened, table)
            if kind in _OF_LINES:
                drawn = [inputs.tables[k].geometries for k in _OF_LINES if k in inputs.tables]
                around = Corridor(np.concatenate(drawn), box)
                if (points := federal_points(source, table)) is not None:
                    inputs.tables["federal_points"] = points
            if kind == "lines" and "switches" not in kinds:
                _add_switch_nodes(inputs, opened, messages)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return inputs


def _read_osm(
    inputs: Inputs, files: Mapping[str, TableSource], messages: list[Message]
) -> dict[str, Opened]:
    data = osm_file(files["osm"])
    opened = osm_inputs(data, files)
    inputs.sensitive_places = read_sensitive_places(data)
    inputs.sources.append(data.source)
    messages.append(OSM_CREDIT.about(data.source.name))
    return opened


def _sorted_out_m(opened: Opened, taken: Located) -> float:
    if opened.geometries is None:
        return 0.0
    others = opened.geometries[~opened.raw.frame.index.isin(taken.rows)]
    return float(shapely.length(others[shapely.get_dimensions(others) == LINE]).sum())


def _kept_or_located(
    source: TableSource, opened: Opened, kind: str, around: Corridor | None
) -> Located:
    """The located table, from memory if it is kept.

    Only a file with faulty rows is read differently for each area.
    """

    def for_any_area() -> Located | None:
        try:
            return _located(opened, kind, None)
        except InputError:
            return None

    table = kept(source, ("table", kind), for_any_area) if is_kept(source) else None
    return table or _located(opened, kind, around)


def _located(opened: Opened, kind: str, around: Corridor | None) -> Located:
    schema, general = _SCHEMAS[kind], KINDS[kind].may_hold_everywhere
    table = despite_far_faults(
        translated(opened, kind, schema),
        kind,
        around,
        lambda rows: locate(rows, schema, KINDS[kind].dimensions, may_hold_everywhere=general),
    )
    if general:
        refuse_rows_without_place(table)
    if general or kind == "speeds":
        refuse_widened_rows(table, schema)
    return table


def _read_people(
    inputs: Inputs,
    source: TableSource,
    group: str,
    around: Corridor | None,
    settings: Settings,
    messages: list[Message],
) -> None:
    table: TableSource | DataFile = source
    if isinstance(source, str | Path | Upload):
        table = identify(source)
        if table.format in RASTER_FORMATS:
            inputs.people[group] = source
            return
    inputs.people[group], sources = read_people(table, group, around, settings, messages)
    inputs.sources += sources


def _add_switch_nodes(inputs: Inputs, lines: Opened, messages: list[Message]) -> None:
    """Takes the switches on main tracks from the layer of lines.

    A switch between two side tracks does not count (U 4.2.1).
    """
    if (nodes := switch_nodes(lines, _SCHEMAS["switches"])) is None:
        return
    switches, tracks = locate(nodes, _SCHEMAS["switches"], (POINT,)), inputs.tables["lines"]
    main = shapely.STRtree(tracks.geometries[tracks.texts("track_type") != "yard"])
    on_main = np.isin(
        np.arange(len(switches.rows)), main.query(switches.geometries, "dwithin", ON_TRACK_M)[0]
    )
    if on_main.any():
        inputs.tables["switches"] = switches.take(on_main)
        inputs.mapped.add("switches")
        text = plural(
            "The switch classes come from the layer's {count} switch on a main track.",
            "The switch classes come from the layer's {count:,} switches on main tracks.",
            on_main.sum(),
        )
        messages.append(info("switches_of_lines", text).about(lines.name))
