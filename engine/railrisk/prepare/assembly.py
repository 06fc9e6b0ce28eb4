"""Runs the steps of a preparation and joins their columns into the network table."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from railrisk import goods
from railrisk.core.messages import Message
from railrisk.core.text import say
from railrisk.files import TableSource
from railrisk.parameters.settings import Settings
from railrisk.prepare.area import area_of
from railrisk.prepare.doubts import (
    PLATFORM_COLUMNS,
    QUANTITIES,
    as_cells,
    doubted,
    over,
    with_doubt,
    with_unknown_quantities,
)
from railrisk.prepare.inputs import KINDS, Wanted
from railrisk.prepare.lines.building import start_job
from railrisk.prepare.lines.earlier import with_earlier_segments
from railrisk.prepare.lines.federal import with_federal_network
from railrisk.prepare.lines.job import Columns, Job
from railrisk.prepare.lines.left_out import cut_off_column, track_balance
from railrisk.prepare.lines.pieces import is_stand_in
from railrisk.prepare.lines.segments import into_segments
from railrisk.prepare.lines.walking import Position
from railrisk.prepare.people.exposure import (
    people_columns,
    platform_columns,
    with_reach_of_platforms,
)
from railrisk.prepare.people.sensitive import tell_of_sensitive_places
from railrisk.prepare.people.stations import Stations, place_stations
from railrisk.prepare.plausibility import find_implausible, findings_warning
from railrisk.prepare.raw.located import Located
from railrisk.prepare.reading import Inputs, read_inputs
from railrisk.prepare.relevance import by_relevance
from railrisk.prepare.result import NAME, PreparedNetwork, gaps, joined_by_file
from railrisk.prepare.traffic import attributes, equipment, yearly
from railrisk.prepare.traffic.fill import LABELS, checked_fill, with_fill, with_labels
from railrisk.prepare.traffic.mapped_switches import with_unmapped_switches
from railrisk.prepare.traffic.tunnels import tunnels
from railrisk.tables import RawTable, Table, check
from railrisk.tables.marks import ASSUMED, INCOMPLETE
from railrisk.tables.provenance import Provenance
from railrisk.tables.schemas.network import OUTSIDE_METHOD, within_method
from railrisk.tables.schemas.network_place import UNDER_ORDINANCE
from railrisk.tables.schemas.prepare import PREPARED

Progress = Callable[[float, str], None]
_NEAR_PEOPLE = [f"{group}_{ring}" for group in ("residents", "jobs") for ring in (50, 250)]
_ON_PLACING = ("not_on_the_lines", "beside_the_lines", "placed_by_counted_km")
_ASSUMED_IF_MAPPED = {
    "lines": ("permitted_speed_kmh", "tracks"),
    "speeds": ("permitted_speed_kmh",),
    "switches": ("switch_class", "near_switch"),
    "detectors": ("hfo_factor",),
}


def assemble(
    files: Mapping[str, TableSource],
    wanted: Wanted,
    fill: Mapping[str, object],
    year: int | None,
    settings: Settings,
    progress: Progress,
    earlier: Table | None = None,
) -> PreparedNetwork:
    """Prepares the network from its files.

    The whole layer is cut and linked, so that trains and detectors beyond the box count.
    """
    fill = checked_fill(fill)
    labels = {name: fill.pop(name) for name in LABELS if name in fill}
    messages: list[Message] = []
    area = area_of(wanted, files.get("boundaries"), messages)
    inputs = read_inputs(
        {kind: file for kind, file in files.items() if kind != "boundaries"},
        area.reach,
        year,
        settings,
        messages,
        lambda share, kind: progress(0.4 * share, say("Reading: {input}", input=KINDS[kind].label)),
    )
    inputs.sources += area.sources
    tables = with_federal_network(inputs.tables, messages)
    progress(0.4, say("Cutting the lines"))
    job = start_job(tables, area, settings, messages)
    progress(0.5, say("Placing stations, traffic and equipment"))
    stations = None
    if "stations" in tables:
        stations = place_stations(job, tables["stations"], tables.get("platforms"), year)
    columns, given, unassigned = _line_columns(job, tables, stations, inputs.mapped)
    counted, cells = people_columns(
        job, inputs.people, inputs.sources, lambda share, step: progress(0.6 + 0.3 * share, step)
    )
    # Around a straight stand-in, people were counted, but not those beside the real track.
    own_rows = job.railway.drawn["row"].to_numpy()[: len(job.railway)]
    astray = is_stand_in(tables["lines"])[own_rows]
    columns = over(with_doubt(counted, INCOMPLETE, _NEAR_PEOPLE, astray), columns)
    if stations is not None:
        in_station = (over(given, columns)["track_type"] == "station").to_numpy()
        columns = _with_platforms(columns, platform_columns(job, stations, in_station))
    progress(0.9, say("Checking the network"))
    if "switches" in inputs.mapped:
        columns = with_unmapped_switches(job, columns, given, fill.get("switch_class"))
    if inputs.sensitive_places is not None:
        tell_of_sensitive_places(job, inputs.sensitive_places)
    columns = _completed(job, over(given, _without_stale_share(columns, given)), stations, fill)
    # Lines that were left out for not being under the Ordinance are not missed.
    unlisted = job.listing[UNDER_ORDINANCE].eq("no").to_numpy(dtype=bool) & wanted.ordinance_only
    columns = columns.join(cut_off_column(job, tables["lines"], within_method(columns) & ~unlisted))
    messages.append(track_balance(job, tables["lines"], inputs.sorted_out_m))
    rows = into_segments(job, stations.named if stations else _named_points(job, tables))
    line_names = pd.Series(tables["lines"].texts("name")[own_rows[rows.index]], rows.index, "str")
    rows["name"] = rows["name"].fillna(line_names.replace("", None))
    rows = area.with_names(with_labels(job, rows, labels))
    if earlier is not None:
        rows = with_earlier_segments(job, rows, earlier)
        inputs.sources.append(earlier.source)
    prepared = _checked(job, inputs, rows.join(columns), unassigned)
    progress(1.0, say("Done"))
    return replace(prepared, cells=cells)


def _line_columns(
    job: Job, tables: Mapping[str, Located], stations: Stations | None, mapped: Collection[str]
) -> tuple[Columns, Columns, pd.DataFrame]:
    """What the lines and the files for one purpose give, the attributes, and unassigned goods."""

    def from_file(kind: str, columns: Columns) -> Columns:
        """Marks the columns that are read from a map as assumed.

        What a map leaves out need not be absent.
        """
        for name in _ASSUMED_IF_MAPPED.get(kind, ()) if kind in mapped else ():
            if name in columns:
                columns = with_doubt(columns, ASSUMED, [name], columns[name].notna())
        return columns

    of_lines = attributes.of_features(job, tables["lines"])
    yards, given = of_lines.yards, job.columns()
    if "attributes" in tables:
        of_sections = attributes.of_sections(job, tables["attributes"])
        yards = yards.union(of_sections.yards)
        given = _with_speed(job, attributes.across_lines(job, of_sections, yards))
    columns = over(from_file("lines", attributes.across_lines(job, of_lines, yards)), job.listing)
    unassigned = goods.weigh([], [], job.settings.edition).unassigned
    if "trains" in tables:
        columns = over(_passenger_trains(job, tables["trains"], yards), columns)
    if "goods" in tables:
        tonnes, unassigned = yearly.tonnes(job, tables["goods"], yards)
        columns = over(tonnes, columns)
    if "detectors" in tables:
        columns = over(
            from_file("detectors", equipment.detector_factors(job, tables["detectors"])), columns
        )
    if "switches" in tables:
        columns = over(from_file("switches", equipment.switches(job, tables["switches"])), columns)
    if "speeds" in tables:
        speeds = equipment.permitted_speeds(job, tables["speeds"], yards)
        columns = over(from_file("speeds", speeds), columns)
    track_type = columns.reindex(columns=["track_type"])["track_type"].astype(object)
    if stations is not None:
        track_type[stations.area & ~track_type.isin(OUTSIDE_METHOD)] = "station"
    if "tunnels" in tables:
        track_type[tunnels(job, tables["tunnels"])] = "tunnel"
    return _with_speed(job, columns.assign(track_type=track_type)), given, unassigned


def _with_platforms(columns: Columns, platforms: Columns) -> Columns:
    """The people on platforms, or those that the lines give where these are more.

    The lines may mean the same people or others, so with both the larger figure is a lower bound.
    """
    own = columns.reindex(columns=PLATFORM_COLUMNS).astype(float)
    counted = platforms[PLATFORM_COLUMNS]
    more, both = own > counted, (own > 0) & (counted > 0) & ~np.isclose(own, counted, rtol=1e-3)
    upper = platforms.assign(**counted.mask(more))
    upper["extra_indoor_share"] = upper["extra_indoor_share"].mask(more.any(axis=1))
    for name in PLATFORM_COLUMNS:
        upper = with_doubt(upper, INCOMPLETE, [name], both[name])
    return over(upper, columns)


def _without_stale_share(columns: Columns, given: Columns) -> Columns:
    """The columns without the share of UN 1017 in chlorine that `given` replaces."""
    if not ({"chlorine_t", "un1017_share"} <= set(columns) and "chlorine_t" in given):
        return columns
    replaced = given["chlorine_t"] > columns["chlorine_t"]
    return columns.assign(un1017_share=columns["un1017_share"].mask(replaced))


def _passenger_trains(job: Job, trains: Located, yards: pd.Index) -> Columns:
    """The columns of the passenger trains.

    Rows that find no place get a code of their own, as they cannot affect the risk to water.
    """
    earlier = len(job.messages)
    columns = yearly.passenger_trains(job, trains, yards)
    job.messages[earlier:] = [
        replace(told, code="trains_misplaced") if told.code in _ON_PLACING else told
        for told in job.messages[earlier:]
    ]
    return columns


def _completed(
    job: Job, columns: Columns, stations: Stations | None, fill: Mapping[str, object]
) -> Columns:
    columns = equipment.with_single_track(job, columns, fill.get("single_track"))
    columns = with_fill(job, columns, fill)
    # A tunnel that is taken for open line is only assessed without need. A station is worse.
    unsure = columns["track_type"].isna() & (stations is None or stations.doubtful)
    if extent := job.extent(unsure):
        text = say(
            "The track is taken to be open line on {extent}, since the stations are not known "
            "there.",
            extent=extent,
        )
        job.assume("track_type_open", text)
    columns = columns.assign(track_type=columns["track_type"].fillna("open"))
    columns = with_doubt(columns, ASSUMED, ["track_type"], unsure)
    return columns if stations is None else with_reach_of_platforms(job, columns)


def _with_speed(job: Job, columns: Columns) -> Columns:
    if "permitted_speed_kmh" not in columns:
        return columns
    share = job.settings.number("permitted_speed_share")
    speed = (columns["permitted_speed_kmh"] * share).round(6)
    if share != 1 and (extent := job.extent(speed.notna())):
        job.inform(
            "speed_from_permitted",
            say(
                "The speed is taken as {share:g} × the permitted speed on {extent}.",
                extent=extent,
                share=share,
            ),
        )
    unsure = doubted(columns, ASSUMED, "permitted_speed_kmh")
    upper = with_doubt(job.columns(speed_kmh=speed), ASSUMED, ["speed_kmh"], unsure)
    return over(upper, columns.drop(columns="permitted_speed_kmh"))


def _named_points(job: Job, tables: Mapping[str, Located]) -> list[tuple[str, Position]]:
    if "operating_points" not in tables:
        return []
    points = tables["operating_points"]
    positions = job.railway.snap(points.xy, job.settings.number("snap_distance_m.station"))
    named = zip(points.texts("name"), positions, strict=True)
    return [(name, position) for name, position in named if name and position is not None]


def _checked(
    job: Job, inputs: Inputs, frame: pd.DataFrame, unassigned: pd.DataFrame
) -> PreparedNetwork:
    frame = as_cells(with_unknown_quantities(frame))
    empty = frame.columns[frame.isna().all()].difference([*QUANTITIES, UNDER_ORDINANCE])
    frame = frame.drop(columns=empty).assign(prepared_edition=job.settings.edition)
    order = [column.name for column in PREPARED.columns if column.name in frame]
    frame = frame[[*order, *(name for name in frame if name not in order)]]
    frame = frame.reset_index(drop=True).infer_objects()
    table = check(RawTable.from_frame(frame, NAME), PREPARED)
    findings = find_implausible(table, job.settings)
    told = by_relevance(job, inputs.tables)
    messages = joined_by_file([*told, *findings_warning(findings), *gaps(frame)])
    about = Provenance.of(job.settings, [replace(table, default_messages=())], messages)
    provenance = replace(about, sources=tuple(inputs.sources))
    return PreparedNetwork(frame, findings, unassigned, provenance)
