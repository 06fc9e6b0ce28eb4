"""The network table: one row per sub-element, read by both screenings."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from railrisk.schemas.common import (
    ILLUSTRATIVE,
    POSITION_COLUMNS,
    at_least_one,
    numbers_or_empty,
    position_in_lv95,
)
from railrisk.tables import Column, Findings, Schema
from railrisk.tables.checking import rows_text

TRACK_TYPES = ("open", "station", "tunnel")
SWITCH_CLASSES = ("none", "few", "many")
SWITCH_COUNTS = {"0": "none", "1-2": "few", ">2": "many", "1-4": "few", ">4": "many"}
ACCESS_CLASSES = ("poor", "medium", "good", "very_good")
RELEASE_SIDES = ("both", "left", "right", "none")
DRAINAGES = ("none", "outfall", "retention", "infiltration")
SOILS = ("karst", "gravel", "silt", "clay")
PERSONNEL_SUBSTANCES = ("petrol", "propane", "chlorine")
ENVIRONMENT_SUBSTANCES = ("mineral_oil", "epichlorohydrin", "perchloroethylene")

RING_RADII_M = (50, 250, 500, 2500)
RING_BOUNDS_M = dict(zip(RING_RADII_M, (0, *RING_RADII_M), strict=False))
RING_AREAS_KM2 = {r: math.pi * (r**2 - inner**2) / 1e6 for r, inner in RING_BOUNDS_M.items()}
PEOPLE_GROUPS = {
    "residents": "Residents",
    "jobs": "Jobs",
    "extra_day": "Platforms and others by day",
    "extra_night": "Platforms and others by night",
}
PEOPLE_COLUMNS = tuple(f"{group}_{radius}" for group in PEOPLE_GROUPS for radius in RING_RADII_M)

# Far above anything real, and low enough that no product of inputs overflows.
_CEILING = 1e12


def _amount(name: str, label: str, unit: str, help: str = "", default: float = 0.0) -> Column:
    return Column(name, "number", label, unit, help, default=default, maximum=_CEILING)


def _tonnes(substance: str) -> Column:
    label = substance.replace("_", " ").capitalize()
    return _amount(f"{substance}_t", label, "t/year", "Weighted net tonnes.")


def _people(group: str, radius: int) -> tuple[Column, Column]:
    name, label = f"{group}_{radius}", f"{PEOPLE_GROUPS[group]}, {RING_BOUNDS_M[radius]}–{radius} m"
    return (
        _amount(name, label, "persons", "In the ring, not the disc."),
        Column(
            f"{name}_per_km2", "number", label, "persons/km²", maximum=_CEILING, instead_of=name
        ),
    )


LINE_COLUMNS = (
    Column("id", "text", "Sub-element", required=True, unique=True),
    Column("segment", "text", "Segment", help="The run that gets rated; the id where empty."),
    Column("name", "text", "Name"),
    Column("line", "text", "Line"),
    Column("km", "number", "Kilometre", "km", minimum=-math.inf),
    *POSITION_COLUMNS,
    Column("length_m", "number", "Length", "m", default=100.0, above_minimum=True, maximum=1e6),
    Column("track_type", "word", "Track type", required=True, choices=TRACK_TYPES),
    Column(
        "switch_class",
        "word",
        "Switches",
        help="A class, by name or by its range of switches within 150 m.",
        required=True,
        choices=(*SWITCH_CLASSES, *SWITCH_COUNTS),
    ),
    Column("speed_kmh", "number", "Speed", "km/h", default=80.0, maximum=1000),
    Column("hfo_factor", "number", "Hot-box detector factor", default=1.0, maximum=100),
    Column("prepared_edition", "number", "Prepared for edition", help="Set by `prepare`."),
    Column(
        "bearing_deg",
        "number",
        "Direction of the line",
        "°",
        "Towards rising kilometres, clockwise from north. Set by `prepare`.",
        maximum=360,
    ),
    Column(
        "population_reach_m",
        "number",
        "Reach of the population data",
        "m",
        "How far around the place the population data reach. Set by `prepare`.",
    ),
    ILLUSTRATIVE,
)

PERSONNEL_COLUMNS = (
    *(_tonnes(substance) for substance in PERSONNEL_SUBSTANCES),
    Column(
        "un1017_share",
        "number",
        "UN 1017 share",
        help="Share of the weighted chlorine tonnes that is chlorine itself.",
        default=0.0,
        maximum=1,
    ),
    Column("single_track", "flag", "Single track", default=False),
    Column("access", "word", "Access for rescuers", default="poor", choices=ACCESS_CLASSES),
    _amount("passenger_trains_per_day", "Passenger trains", "per day"),
    _amount("passengers_per_train", "Passengers per train", "persons", default=120.0),
    *(c for group in PEOPLE_GROUPS for radius in RING_RADII_M for c in _people(group, radius)),
    Column("extra_indoor_share", "number", "Others indoors", default=0.1, maximum=1),
)

ENVIRONMENT_COLUMNS = (
    *(_tonnes(substance) for substance in ENVIRONMENT_SUBSTANCES),
    Column("release_sides", "word", "Sides open to a spill", default="both", choices=RELEASE_SIDES),
    Column("drainage", "word", "Drainage", default="none", choices=DRAINAGES),
    Column("soil", "word", "Soil", required=True, choices=SOILS),
    _amount("water_table_m", "Depth of the water table", "m", default=3.0),
    _amount("well_l_min", "Affected pumping rate", "l/min", "Wins over a wells table."),
    _amount("brook_m", "Brook downstream", "m"),
    _amount("stream_m", "Stream downstream", "m"),
    _amount("river_m", "River downstream", "m"),
    Column("lake", "flag", "Lake downstream", default=False),
)


def loosely(names: "pd.Series[str]") -> "pd.Series[str]":
    """Equal for the names of segments that may have been meant as one."""
    return names.str.lower().str.replace(" ", "")


def _segment_defaults_to_id(frame: pd.DataFrame, findings: Findings) -> None:
    if "id" not in frame:
        return
    segment = frame["segment"] if "segment" in frame else pd.Series(None, frame.index, "str")
    empty = segment.isna() & ~findings.refused("segment")
    if empty.any():
        findings.refuse_rows(
            empty & frame["id"].isin(segment.dropna().unique()),
            "segment",
            "The cell is empty, and the row's id is the name of another segment.",
            "Name the row's segment.",
        )
        findings.note(
            f"segment is not given in {rows_text(empty.sum())}; each is a segment of its own."
        )
    names = pd.Series(segment.dropna().unique(), dtype="str")
    folded = loosely(names)
    if not folded.is_unique:
        alike = "' and '".join(names[folded == folded[folded.duplicated()].iloc[0]][:2])
        findings.note(
            f"Segments such as '{alike}' differ only in case or spaces; each is rated alone."
        )
    frame["segment"] = segment.fillna(frame["id"]) if empty.any() else segment


def _densities_to_persons(frame: pd.DataFrame, findings: Findings) -> None:
    for name in PEOPLE_COLUMNS:
        if f"{name}_per_km2" not in frame:
            continue
        area = RING_AREAS_KM2[int(name.rsplit("_", 1)[1])]
        persons, density = numbers_or_empty(frame, name), numbers_or_empty(frame, f"{name}_per_km2")
        both = ~np.isnan(persons) & ~np.isnan(density)
        findings.refuse_rows(both, name, f"{name}_per_km2 is given too.", "Keep one of the two.")
        frame[name] = np.where(np.isnan(persons), density * area, persons)


_LINE_RULES = (_segment_defaults_to_id, position_in_lv95)

PERSONNEL_NETWORK = Schema(
    "network",
    LINE_COLUMNS + PERSONNEL_COLUMNS,
    (
        *_LINE_RULES,
        _densities_to_persons,
        at_least_one([f"{name}_t" for name in PERSONNEL_SUBSTANCES], "tonnes"),
        at_least_one(PEOPLE_COLUMNS, "people near the line"),
    ),
    neighbours=ENVIRONMENT_COLUMNS,
)

ENVIRONMENT_NETWORK = Schema(
    "network",
    LINE_COLUMNS + ENVIRONMENT_COLUMNS,
    (*_LINE_RULES, at_least_one([f"{name}_t" for name in ENVIRONMENT_SUBSTANCES], "tonnes")),
    neighbours=PERSONNEL_COLUMNS,
)

# What a study holds: every cell is checked, but neither screening's columns are demanded yet.
NETWORK = Schema(
    "network",
    LINE_COLUMNS
    + tuple(replace(c, required=False) for c in PERSONNEL_COLUMNS + ENVIRONMENT_COLUMNS),
    (*_LINE_RULES, _densities_to_persons),
)
