"""The network table: one row per sub-element, read by both screenings."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools
from railrisk.core.messages import assumption, warning
from railrisk.core.text import listed, plural, say, some_of
from railrisk.tables import Column, Findings, Schema, Table
from railrisk.tables.findings import shortened
from railrisk.tables.marks import ASSUMED, marked
from railrisk.tables.schema import PER_DAY, Rule
from railrisk.tables.schemas.common import (
    ILLUSTRATIVE,
    MARK_COLUMNS,
    POSITION_COLUMNS,
    at_least_one,
    marks_name_columns,
    numbers_or_empty,
    position_in_lv95,
)
from railrisk.tables.schemas.network_lists import LIST_COLUMNS
from railrisk.tables.schemas.network_place import PLACE_COLUMNS, note_not_listed

TRACK_TYPES = ("open", "station", "tunnel", "yard")
# Tunnels, and shunting and marshalling yards (E 1, P 2.4.2).
OUTSIDE_METHOD = ("tunnel", "yard")
RATINGS = ("acceptable", "lower_transition", "upper_transition", "unacceptable")
SWITCH_CLASSES = ("none", "few", "many")
SWITCH_COUNTS = {"0": "none", "1-2": "few", ">2": "many", "1-4": "few", ">4": "many"}
ACCESS_CLASSES = ("poor", "medium", "good", "very_good")
RELEASE_SIDES = ("both", "left", "right", "none")
DRAINAGES = ("none", "outfall", "retention", "infiltration")
SOILS = ("karst", "gravel", "silt", "clay")
PERSONNEL_SUBSTANCES = ("petrol", "propane", "chlorine")
ENVIRONMENT_SUBSTANCES = ("mineral_oil", "epichlorohydrin", "perchloroethylene")
SUBSTANCE_LABELS = {
    "petrol": say("Petrol"),
    "propane": say("Propane"),
    "chlorine": say("Chlorine"),
    "mineral_oil": say("Mineral oil"),
    "epichlorohydrin": say("Epichlorohydrin"),
    "perchloroethylene": say("Perchloroethylene"),
}
INFLOW_PREFIX = "inflow_"

RING_RADII_M = (50, 250, 500, 2500)
# Population data that end nearer than this leave the people unknown.
NEEDED_REACH_M = 500
RING_BOUNDS_M = dict(zip(RING_RADII_M, (0, *RING_RADII_M), strict=False))
RING_AREAS_KM2 = {r: math.pi * (r**2 - inner**2) / 1e6 for r, inner in RING_BOUNDS_M.items()}
PEOPLE_GROUPS = {
    "residents": say("Residents"),
    "jobs": say("Jobs"),
    "extra_day": say("Platforms and others by day"),
    "extra_night": say("Platforms and others by night"),
}
PEOPLE_COLUMNS = tuple(f"{group}_{radius}" for group in PEOPLE_GROUPS for radius in RING_RADII_M)

# Far above anything real, and low enough that no product of inputs overflows.
_CEILING = 1e12


def _amount(name: str, label: str, unit: str, help: str = "", default: float = 0.0) -> Column:
    return Column(name, "number", label, unit, help, default=default, maximum=_CEILING)


def _quantity(name: str, label: str, unit: str, help: str = "") -> Column:
    return replace(_amount(name, label, unit, help), quantity=True)


def _tonnes(substance: str) -> Column:
    return _quantity(
        f"{substance}_t", SUBSTANCE_LABELS[substance], "t/year", say("Weighted net tonnes.")
    )


def _people(group: str, radius: int) -> tuple[Column, Column]:
    name = f"{group}_{radius}"
    label = say(
        "{people}, {inner}–{outer} m",
        people=PEOPLE_GROUPS[group],
        inner=RING_BOUNDS_M[radius],
        outer=radius,
    )
    return (
        _quantity(name, label, "persons", say("Within this ring only, without the inner rings.")),
        Column(
            f"{name}_per_km2", "number", label, "persons/km²", maximum=_CEILING, instead_of=name
        ),
    )


LINE_COLUMNS = (
    Column("id", "text", say("Sub-element"), required=True, unique=True),
    Column(
        "segment",
        "text",
        say("Segment"),
        help=say("The segment that the row is rated in. Where it is empty, the id is used."),
    ),
    Column("name", "text", say("Name")),
    Column("line", "text", say("Line")),
    Column("km", "number", say("Kilometre"), "km", minimum=-math.inf),
    *POSITION_COLUMNS,
    Column(
        "length_m", "number", say("Length"), "m", default=100.0, above_minimum=True, maximum=1e6
    ),
    Column("track_type", "word", say("Track type"), required=True, choices=TRACK_TYPES),
    Column(
        "switch_class",
        "word",
        say("Switches"),
        help=say("A class, by name or by its range of switches within 150 m."),
        required=True,
        choices=(*SWITCH_CLASSES, *SWITCH_COUNTS),
    ),
    Column("speed_kmh", "number", say("Speed"), "km/h", default=80.0, maximum=1000),
    Column("hfo_factor", "number", say("Hot-box detector factor"), default=1.0, maximum=100),
    Column(
        "prepared_edition",
        "number",
        say("Prepared for edition"),
        help=say("Set when the network is prepared."),
    ),
    Column(
        "bearing_deg",
        "number",
        say("Direction of the line"),
        "°",
        say("Towards rising kilometres, clockwise from north. Set when the network is prepared."),
        maximum=360,
    ),
    Column(
        "population_reach_m",
        "number",
        say("Reach of the population data"),
        "m",
        say(
            "How far around the place the population data reach. Set when the network is prepared."
        ),
    ),
    Column(
        "cut_off_m",
        "number",
        say("Distance to track that was left out"),
        "m",
        say("To the nearest track outside the prepared area. Set when the network is prepared."),
        only_describes=True,
    ),
    Column(
        "credit",
        "text",
        say("Credit"),
        help=say(
            "The publishers of the open data used, with their terms. Set when the network is "
            "prepared."
        ),
        only_describes=True,
    ),
    Column(
        "tonnes_incomplete",
        "flag",
        say("Tonnes incomplete"),
        help=say("More is carried here than the tonnes say. Set when the network is prepared."),
        default=False,
        quiet_default=True,
    ),
    *LIST_COLUMNS,
    *PLACE_COLUMNS,
    *MARK_COLUMNS,
    ILLUSTRATIVE,
)

PERSONNEL_COLUMNS = (
    *(_tonnes(substance) for substance in PERSONNEL_SUBSTANCES),
    Column(
        "un1017_share",
        "number",
        say("UN 1017 share"),
        help=say("Share of the weighted chlorine tonnes that is chlorine itself."),
        default=0.0,
        maximum=1,
    ),
    Column("single_track", "flag", say("Single track"), default=False),
    Column("access", "word", say("Access for rescuers"), default="poor", choices=ACCESS_CLASSES),
    _quantity("passenger_trains_per_day", say("Passenger trains"), PER_DAY),
    _amount("passengers_per_train", say("Passengers per train"), "persons", default=120.0),
    *(c for group in PEOPLE_GROUPS for radius in RING_RADII_M for c in _people(group, radius)),
    Column("extra_indoor_share", "number", say("Others indoors"), default=0.1, maximum=1),
)

ENVIRONMENT_COLUMNS = (
    *(_tonnes(substance) for substance in ENVIRONMENT_SUBSTANCES),
    Column(
        "release_sides", "word", say("Sides open to a spill"), default="both", choices=RELEASE_SIDES
    ),
    Column("drainage", "word", say("Drainage"), default="none", choices=DRAINAGES),
    Column("soil", "word", say("Soil"), required=True, choices=SOILS),
    _amount("water_table_m", say("Depth of the water table"), "m", default=3.0),
    _amount(
        "well_l_min",
        say("Affected pumping rate"),
        "l/min",
        say("It takes precedence over a table of wells."),
    ),
    _amount("brook_m", say("Small brook (unnamed) downstream"), "m"),
    _amount("stream_m", say("Named brook downstream"), "m"),
    _amount("river_m", say("River downstream"), "m"),
    Column("lake", "flag", say("Lake downstream"), default=False),
)


def within_method(frame: pd.DataFrame) -> Bools:
    return ~frame["track_type"].isin(OUTSIDE_METHOD).to_numpy()


def tonnes_empty(network: Table, substances: Iterable[str]) -> Bools:
    return all_empty(network, (f"{substance}_t" for substance in substances))


def lacks_people(network: Table) -> Bools:
    """The rows of which not even the people nearby are known."""
    columns = (f"{name}{unit}" for name in PEOPLE_COLUMNS for unit in ("", "_per_km2"))
    return all_empty(network, columns) | (network.numbers("population_reach_m") < NEEDED_REACH_M)


def all_empty(network: Table, columns: Iterable[str]) -> Bools:
    empty = np.ones(len(network), dtype=np.bool_)
    for name in network.given.columns.intersection(list(columns)):
        empty &= network.given[name].isna().to_numpy()
    return empty


def loosely(names: "pd.Series[str]") -> "pd.Series[str]":
    """The names in a form that is equal for segments that may have been meant as one."""
    return names.str.lower().str.replace(" ", "")


def first_alike(names: "pd.Series[str]") -> tuple[str, str] | None:
    """Two of these distinct names that may have been meant as one, if there are any."""
    folded = loosely(names)
    if folded.is_unique:
        return None
    first, second = names[folded == folded[folded.duplicated()].iloc[0]].iloc[:2]
    return first, second


def _segment_defaults_to_id(frame: pd.DataFrame, findings: Findings) -> None:
    if "id" not in frame:
        return
    segment = frame["segment"] if "segment" in frame else pd.Series(None, frame.index, "str")
    empty = segment.isna() & ~findings.refused("segment")
    if empty.any():
        findings.refuse_rows(
            empty & frame["id"].isin(segment.dropna().unique()),
            "segment",
            say("The cell is empty, and the row's id is the name of another segment."),
            say("Name the row's segment."),
        )
        text = plural(
            "The segment is not given in {count} row; it is a segment of its own.",
            "The segment is not given in {count:,} rows; each is a segment of its own.",
            empty.sum(),
        )
        findings.note(assumption("segment_default", text))
    if alike := first_alike(pd.Series(segment.dropna().unique(), dtype="str")):
        first, second = alike
        text = say(
            "Segments such as '{first}' and '{second}' differ only in case or spaces; "
            "each is rated alone.",
            first=first,
            second=second,
        )
        findings.note(warning("segment_names_alike", text))
    frame["segment"] = segment.fillna(frame["id"]) if empty.any() else segment


def _assumed_tunnels_are_assessed(frame: pd.DataFrame, findings: Findings) -> None:
    """A place that only may be a tunnel or yard must not drop out of its segment's rating."""
    if "track_type" not in frame:
        return
    if (unsure := ~within_method(frame) & marked(frame, ASSUMED, "track_type")).any():
        frame["track_type"] = frame["track_type"].mask(unsure, "open")
        text = plural(
            "{count} sub-element is only assumed to be a tunnel or yard, and is assessed.",
            "{count:,} sub-elements are only assumed to be tunnels or yards, and are assessed.",
            unsure.sum(),
        )
        findings.note(assumption("assumed_tunnel_assessed", text))


def _densities_to_persons(frame: pd.DataFrame, findings: Findings) -> None:
    for name in PEOPLE_COLUMNS:
        if f"{name}_per_km2" not in frame:
            continue
        area = RING_AREAS_KM2[int(name.rsplit("_", 1)[1])]
        persons, density = numbers_or_empty(frame, name), numbers_or_empty(frame, f"{name}_per_km2")
        both = ~np.isnan(persons) & ~np.isnan(density)
        findings.refuse_rows(
            both,
            name,
            say("{column} is given too.", column=f"{name}_per_km2"),
            say("Keep one of the two."),
        )
        frame[name] = np.where(np.isnan(persons), density * area, persons)


def _tonnes_rules(substances: Iterable[str]) -> tuple[Rule, Rule]:
    columns = [f"{name}_t" for name in substances]

    def beside_unused_numbers(frame: pd.DataFrame, findings: Findings) -> None:
        missing = [name for name in columns if name not in frame or frame[name].isna().all()]
        if missing and findings.unused_numbers:
            text = say(
                "No tonnes are given in {columns}, while the numbers in {headers} are not used. If"
                " those are the tonnes, the risk is underestimated: rename the column.",
                columns=listed(missing),
                headers=some_of(map(shortened, findings.unused_numbers)),
            )
            findings.note(warning("unused_beside_missing_substance", text))

    return at_least_one(columns, say("No column gives tonnes.")), beside_unused_numbers


_LINE_RULES = (
    note_not_listed,
    _segment_defaults_to_id,
    _assumed_tunnels_are_assessed,
    position_in_lv95,
    marks_name_columns(LINE_COLUMNS + PERSONNEL_COLUMNS + ENVIRONMENT_COLUMNS),
)

PERSONNEL_NETWORK = Schema(
    "network",
    LINE_COLUMNS + PERSONNEL_COLUMNS,
    (
        *_LINE_RULES,
        _densities_to_persons,
        *_tonnes_rules(PERSONNEL_SUBSTANCES),
        at_least_one(PEOPLE_COLUMNS, say("No column gives people near the line.")),
    ),
    neighbours=ENVIRONMENT_COLUMNS,
    prefixes=(INFLOW_PREFIX,),
)

ENVIRONMENT_NETWORK = Schema(
    "network",
    LINE_COLUMNS + ENVIRONMENT_COLUMNS,
    (*_LINE_RULES, *_tonnes_rules(ENVIRONMENT_SUBSTANCES)),
    neighbours=PERSONNEL_COLUMNS,
    prefixes=(INFLOW_PREFIX,),
)

# What a study holds: every cell is checked, but neither screening's columns are demanded yet.
NETWORK = Schema(
    "network",
    LINE_COLUMNS
    + tuple(replace(c, required=False) for c in PERSONNEL_COLUMNS + ENVIRONMENT_COLUMNS),
    (*_LINE_RULES, _densities_to_persons),
    prefixes=(INFLOW_PREFIX,),
)
