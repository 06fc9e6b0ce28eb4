"""The table of sites where a road runs beside a railway: one row per site."""

from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools
from railrisk.core.resources import load_toml
from railrisk.core.text import say
from railrisk.tables import Column, Findings, Schema
from railrisk.tables.schemas.common import (
    ILLUSTRATIVE,
    POSITION_COLUMNS,
    numbers_or_empty,
    position_in_lv95,
)
from railrisk.tables.schemas.found_sites import (
    FROM_MAP,
    PLACE_COLUMNS,
    RECORD_COLUMNS,
    RESULT_COLUMNS,
    check_found,
    is_found,
    range_columns,
    refuse_lost_references,
)
from railrisk.tables.schemas.network import RATINGS

ROAD_TYPES = ("footpath", "parking", "farm_road", "road", "motorway")
RAIL_OPERATIONS = ("railway", "tram")
BARRIERS = ("none", "N2", "H1", "H2", "H4b", "wall")  # from the lightest to the strongest
TRAIN_TYPES = ("locomotive", "light", "mixed")
DANGEROUS_GOODS = ("none", *RATINGS)
TRACK_FEATURES = ("none", "structures", "switches", "both")
LOCAL_HAZARDS = ("none", "small", "large")
TERRAINS = ("none", "low_bund", "high_bund", "shallow_ditch", "deep_ditch", "trees")
MAX_DISTANCE_M = 10_000.0
_FILL_IN = say("Fill it in.")

CROSS_SECTION_COLUMNS = (
    Column(
        "road_type",
        "word",
        say("Road type"),
        help=say(
            "Footpaths include cycle paths; parking includes dead ends and yards; farm roads "
            "include forest roads."
        ),
        required=True,
        required_unless=FROM_MAP,
        choices=ROAD_TYPES,
    ),
    Column(
        "rail_operation",
        "word",
        say("Rail operation"),
        help=say(
            "A railway runs on signals. Trams and shunting run on sight, and both count as tram."
        ),
        required=True,
        required_unless=FROM_MAP,
        choices=RAIL_OPERATIONS,
        synonyms={"shunting": "tram"},
    ),
    Column(
        "rail_speed_kmh",
        "number",
        say("Rail speed"),
        "km/h",
        say("The highest speed of passenger trains. Not needed for a tram."),
        above_minimum=True,
        maximum=600,
    ),
    Column(
        "road_speed_kmh",
        "number",
        say("Road speed"),
        "km/h",
        say("Needed for a road or motorway beside a railway above 60 km/h."),
        above_minimum=True,
        maximum=300,
    ),
    Column(
        "distance_m",
        "number",
        say("Distance"),
        "m",
        say("From the railway's clearance line to the edge of the road, measured horizontally."),
        required=True,
        required_unless=FROM_MAP,
        above_minimum=True,
        maximum=MAX_DISTANCE_M,
    ),
    Column(
        "road_above_rail_m",
        "number",
        say("Road above rail"),
        "m",
        say(
            "Negative where the rail is higher. Not needed for a footpath, or parking beside a "
            "tram."
        ),
        minimum=-200,
        maximum=200,
    ),
    Column(
        "barrier",
        "word",
        say("Barrier"),
        help=say("The containment class of the road's safety barrier, or a wall built to SIA 261."),
        default="none",
        choices=BARRIERS,
    ),
    Column(
        "working_width_m",
        "number",
        say("Working width"),
        "m",
        say(
            "How far the barrier gives way in a crash (W). Needed where there is a barrier. Where "
            "there is none, a value above 0 is used for the barriers that are proposed."
        ),
        maximum=10,
    ),
)


def _special_factor(name: str, label: str, value: str) -> Column:
    help = say(
        "Multiplies {value}: above 1 for a special hazard, below 1 for a special measure.",
        value=value,
    )
    return Column(name, "number", label, "", help, default=1.0, above_minimum=True, maximum=1e6)


RISK_COLUMNS = (
    Column(
        "trains_per_day", "number", say("Trains"), say("per day"), say("On the two nearest tracks.")
    ),
    Column(
        "train_type",
        "word",
        say("Passenger trains"),
        help=say(
            "The kind that makes up more than 65 %: hauled by a locomotive, or light and "
            "push-pull units. Otherwise mixed."
        ),
        choices=TRAIN_TYPES,
    ),
    Column(
        "dangerous_goods",
        "word",
        say("Dangerous goods"),
        help=say(
            "The personnel rating of the line there, or none where it carries no dangerous goods. "
            "Left empty, it comes from the network, by segment or coordinates."
        ),
        choices=DANGEROUS_GOODS,
    ),
    Column(
        "track_features",
        "word",
        say("Track within 1 km"),
        help=say(
            "Switches, structures (tunnel portals, bridges, buildings over the track) or both."
        ),
        choices=TRACK_FEATURES,
    ),
    Column(
        "road_vehicles_per_day",
        "number",
        say("Road vehicles"),
        say("per day"),
        say("Where a barrier divides the road, only the near carriageway."),
    ),
    Column(
        "heavy_share",
        "number",
        say("Heavy share"),
        help=say("Of the road vehicles, from 0 to 1."),
        maximum=1,
    ),
    Column(
        "accidents_per_km_year",
        "number",
        say("Road accidents"),
        say("per km and year"),
        say("The mean of at least five years, without accidents of pedestrians."),
    ),
    Column(
        "local_hazard",
        "word",
        say("Local hazard"),
        help=say(
            "A bend, a junction, a steep gradient or often poor sight. A bend is a small hazard "
            "up to a radius of 240 m (650 m on a motorway), and a large one where it is much "
            "slower "
            "than the road around it, such as under 75 m on a road for 80 km/h."
        ),
        choices=LOCAL_HAZARDS,
    ),
    Column(
        "terrain",
        "word",
        say("Terrain between"),
        help=say(
            "A low bund is 1.75 to 2.25 m high and a high one up to 2.75 m; a shallow ditch is "
            "0.75 to 1 m deep and a deep one more; all are steeper than 2:3. Trees are over 0.5 m "
            "thick and under 2 m apart."
        ),
        choices=TERRAINS,
    ),
    Column(
        "length_m", "number", say("Length"), "m", say("Of the section at risk."), above_minimum=True
    ),
    _special_factor("f14_g", say("Special factor, vehicles"), "R_G"),
    _special_factor("f14_snf", say("Special factor, shed loads"), "R_SNF"),
)
# What a found site may leave open. The special factors are 1 unless the user says otherwise.
OPEN_INPUTS = (*CROSS_SECTION_COLUMNS, *(c for c in RISK_COLUMNS if c.default is None))
RANGE_COLUMNS = tuple(bound for column in OPEN_INPUTS for bound in range_columns(column))


def road_beside_fast_railway(frame: pd.DataFrame) -> Bools:
    """Whether the road's speed decides at each site if R_G applies."""
    scope = load_toml("roadrail/factors.toml")["scope"]
    fast: Bools = numbers_or_empty(frame, "rail_speed_kmh") > scope["rail_above_kmh"]
    railway = _is(frame, "rail_operation", "railway")
    return fast & railway & _is(frame, "road_type", *scope["road_types"])


def risk_value_applies(frame: pd.DataFrame) -> Bools:
    scope = load_toml("roadrail/factors.toml")["scope"]
    fast: Bools = numbers_or_empty(frame, "road_speed_kmh") > scope["road_above_kmh"]
    return fast & road_beside_fast_railway(frame)


def height_matters(frame: pd.DataFrame) -> Bools:
    parking = _is(frame, "road_type", "parking") & _is(frame, "rail_operation", "railway")
    return parking | _is(frame, "road_type", "farm_road", "road", "motorway")


def _cells(frame: pd.DataFrame, name: str) -> "pd.Series[Any]":
    return frame[name] if name in frame else pd.Series(np.nan, frame.index)


def _is(frame: pd.DataFrame, name: str, *words: str) -> Bools:
    return _cells(frame, name).isin(words).to_numpy()


def _each_case_has_its_inputs(frame: pd.DataFrame, findings: Findings) -> None:
    """A found site may lack any."""
    typed = ~is_found(frame) & ~refuse_lost_references(frame, findings)

    def demand(name: str, needed: Bools, message: str, remedy: str = _FILL_IN) -> None:
        missing = needed & typed & _cells(frame, name).isna().to_numpy()
        findings.refuse_rows(missing, name, message, remedy)

    for column in CROSS_SECTION_COLUMNS:
        if column.required:
            demand(column.name, typed, say("The cell is empty."))
    demand(
        "rail_speed_kmh",
        _is(frame, "rail_operation", "railway"),
        say("It is not given, but a railway needs it."),
    )
    demand(
        "road_above_rail_m",
        height_matters(frame),
        say("It is not given, but the minimum distance depends on it."),
        say("Fill it in; 0 where road and rail are level."),
    )
    demand(
        "working_width_m",
        _is(frame, "barrier", *BARRIERS[1:]),
        say("It is not given, but the site has a barrier."),
        say("Take it from the barrier's test report."),
    )
    demand(
        "road_speed_kmh",
        road_beside_fast_railway(frame),
        say("It is not given, but it decides whether R_G applies."),
    )
    applies, reason = (
        risk_value_applies(frame),
        say("It is not given, but the risk value R_G applies to this site."),
    )
    for column in RISK_COLUMNS:
        if column.default is None and column.name != "dangerous_goods":
            demand(column.name, applies, reason)
    placed = _cells(frame, "segment").notna() | _cells(frame, "x").notna()
    demand(
        "dangerous_goods",
        applies & ~placed.to_numpy() & ~findings.refused("x", "y", "lon", "lat"),
        reason,
        say("Fill it in, or give a segment or coordinates so that it can come from a network."),
    )


def _found_sites(frame: pd.DataFrame, findings: Findings) -> None:
    check_found(frame, findings, OPEN_INPUTS)
    if (found := is_found(frame)).any():
        # Their barrier is not known, so no notice may say that its default is used.
        frame["barrier"] = frame["barrier"].mask(found & frame["barrier"].isna(), BARRIERS[0])


SITES = Schema(
    "sites",
    (
        Column("id", "text", say("Site"), required=True, unique=True),
        Column("name", "text", say("Name")),
        *CROSS_SECTION_COLUMNS,
        *RISK_COLUMNS,
        Column(
            "segment", "text", say("Segment"), help=say("The network's segment beside the site.")
        ),
        *POSITION_COLUMNS,
        ILLUSTRATIVE,
    ),
    (position_in_lv95, _each_case_has_its_inputs, _found_sites),
    neighbours=(*PLACE_COLUMNS, *RANGE_COLUMNS, *RECORD_COLUMNS, *RESULT_COLUMNS),
)
