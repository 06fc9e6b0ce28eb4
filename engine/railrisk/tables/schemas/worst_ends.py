"""How bad each input of the screenings could be where it is not given.

Every column that a screening reads stands either among the inputs or in `WITHOUT_RANGE`, and a test
holds the schemas to that. The ends are the worst for the method's official parameters.
"""

import math
from dataclasses import dataclass, replace

from railrisk.core.text import Text, say, say_in
from railrisk.tables.schemas.network import (
    ENVIRONMENT_SUBSTANCES,
    NETWORK,
    PEOPLE_GROUPS,
    PERSONNEL_SUBSTANCES,
    RING_RADII_M,
    SWITCH_CLASSES,
)
from railrisk.tables.schemas.paths import DOWNSTREAM_COLUMNS

# For an input of which no single value is the worst: each of its effects takes its own worst.
ANY = "any"


@dataclass(frozen=True)
class Input:
    """An input of a rating, with its worst end and the source of that.

    `topic` names it within a sentence. One with a word for `lacks` is a quantity: an empty cell of
    it is unknown, where that of another input takes the method's default. `steps` are the values of
    a class, from the best to the worst.
    """

    name: str
    label: str
    topic: Text
    worst: float | str | bool
    source: Text
    lacks: str = ""
    unit: str = ""
    steps: tuple[str, ...] = ()

    @property
    def is_number(self) -> bool:
        return not isinstance(self.worst, str | bool)

    @property
    def is_unbounded(self) -> bool:
        return self.worst == math.inf


_COLUMNS = {column.name: column for column in NETWORK.columns}
_NO_END = say("It has no upper bound.")
_TONNES_TOPICS = {
    "petrol": say_in("input within a sentence", "tonnes of petrol"),
    "propane": say_in("input within a sentence", "tonnes of propane"),
    "chlorine": say_in("input within a sentence", "tonnes of chlorine"),
    "mineral_oil": say_in("input within a sentence", "tonnes of mineral oil"),
    "epichlorohydrin": say_in("input within a sentence", "tonnes of epichlorohydrin"),
    "perchloroethylene": say_in("input within a sentence", "tonnes of perchloroethylene"),
}
_OTHERS = say_in("input within a sentence", "people on platforms and in crowds")
_PEOPLE_TOPICS = {
    "residents": (say_in("input within a sentence", "residents"), "people"),
    "jobs": (say_in("input within a sentence", "jobs"), "jobs"),
    "extra_day": (_OTHERS, "platforms"),
    "extra_night": (_OTHERS, "platforms"),
}


def _column(
    name: str, topic: Text, worst: float | str | bool, source: Text, lacks: str = ""
) -> Input:
    column = _COLUMNS[name]
    return Input(name, column.label, topic, worst, source, lacks, column.shown_unit)


def _tonnes(substances: tuple[str, ...]) -> tuple[Input, ...]:
    return tuple(
        _column(f"{name}_t", _TONNES_TOPICS[name], math.inf, _NO_END, "tonnes")
        for name in substances
    )


def _people(group: str, radius: int) -> Input:
    topic, lacks = _PEOPLE_TOPICS[group]
    return _column(f"{group}_{radius}", topic, math.inf, _NO_END, lacks)


LENGTH = _column(
    "length_m",
    say_in("input within a sentence", "lengths of the sub-elements"),
    ANY,
    say("However they are weighted, a segment is no worse than its worst sub-element."),
)
_LINE = (
    replace(
        _column(
            "switch_class",
            say_in("input within a sentence", "switches"),
            "many",
            say("The class with the highest release rate (P table 8, U table 5)."),
        ),
        steps=SWITCH_CLASSES,
    ),
    _column(
        "speed_kmh",
        say_in("input within a sentence", "speed"),
        100.0,
        say("The method's highest speed class (P table 10, U table 7)."),
    ),
    _column(
        "hfo_factor",
        say_in("input within a sentence", "hot-box detectors"),
        1.8,
        say("The method's highest detector factor (P table 11)."),
    ),
    LENGTH,
)

PEOPLE_INPUTS = (
    *_tonnes(PERSONNEL_SUBSTANCES),
    *(_people(group, radius) for group in PEOPLE_GROUPS for radius in RING_RADII_M),
    _column(
        "passenger_trains_per_day",
        say_in("input within a sentence", "passenger trains"),
        2500.0,
        say("Above the busiest section in SBB's count of 2019, which has 2,070 trains a day."),
        "trains",
    ),
    *_LINE,
    _column(
        "passengers_per_train",
        say_in("input within a sentence", "passengers per train"),
        500.0,
        say("An estimate for the mean of a day, about four times the method's 120."),
    ),
    _column(
        "track_type",
        say_in("input within a sentence", "stations"),
        ANY,
        say("A station's sewers and tracks, but without its good access (P 2.5)."),
    ),
    _column(
        "un1017_share",
        say_in("input within a sentence", "share of UN 1017"),
        0.0,
        say("No chlorine runs in improved wagons (U 5.3)."),
    ),
    _column(
        "single_track",
        say_in("input within a sentence", "number of tracks"),
        False,
        say("On single track, a passenger train is hit far less often (P 2.5.1)."),
    ),
    _column(
        "access",
        say_in("input within a sentence", "access for rescuers"),
        "poor",
        say("Nobody is evacuated in time (P tables 14, 16 and 17)."),
    ),
    _column(
        "extra_indoor_share",
        say_in("input within a sentence", "share of people indoors"),
        0.0,
        say("Every accident is deadlier outdoors (P figures 3 to 5)."),
    ),
)

_SIDES = _column(
    "release_sides",
    say_in("input within a sentence", "sides open to a spill"),
    ANY,
    say("The track and each side take the largest share that they can have (E 3)."),
)
_DRAINAGE = say_in("input within a sentence", "drainage")
_SOIL = say_in("input within a sentence", "soil")
_DOWNSTREAM = say_in("input within a sentence", "waters downstream")
_PATHS = say_in("input within a sentence", "spill paths")
_TERRAIN = say_in("input within a sentence", "terrain")
_ALL_ENTERS = say("The whole spill enters a water at once, as on a bridge (E 4.3.4).")
_REST_ENTERS = say("All that gets to the end of the path enters a water (E 4.3.5).")
_LEAST_SOAKS = say("Clay lets the least soak in (E table 3).")
_WELLS = say_in("input within a sentence", "wells")

# The inputs of the network, and then those of the paths or wells.
SURFACE_INPUTS = (
    *_tonnes(ENVIRONMENT_SUBSTANCES),
    *_LINE,
    _SIDES,
    _column(
        "drainage",
        _DRAINAGE,
        "outfall",
        say("An outfall takes all of a spill on the track into a water (E 4.2)."),
    ),
    _column("soil", _SOIL, "clay", _LEAST_SOAKS),
    *(
        _column(name, _DOWNSTREAM, ANY, say("No intervention removes any oil (E 4.3.8)."))
        for name in DOWNSTREAM_COLUMNS
    ),
    Input("paths", say("Spill paths"), _PATHS, ANY, _ALL_ENTERS, "paths"),
    Input("ends_in_water", say("Ends in water"), _PATHS, ANY, _REST_ENTERS, "paths"),
    Input(
        "direct_share",
        say("Share that enters the water at once"),
        say_in("input within a sentence", "bridges and shores"),
        1.0,
        _ALL_ENTERS,
        "paths",
    ),
    Input("terrain", say("Terrain"), _TERRAIN, ANY, _REST_ENTERS, "terrain"),
    Input("slope_deg", say("Downhill slope"), _TERRAIN, ANY, _ALL_ENTERS),
    Input("terrain_cell_m", say("Cell of the terrain model"), _TERRAIN, ANY, _ALL_ENTERS),
    Input("path_soil", say("Soil along the path"), _SOIL, "clay", _LEAST_SOAKS),
)
GROUND_INPUTS = (
    *_tonnes(ENVIRONMENT_SUBSTANCES),
    *_LINE,
    _SIDES,
    _column("drainage", _DRAINAGE, "none", say("Nothing drains a spill away (E 4.2).")),
    _column(
        "soil",
        _SOIL,
        "karst",
        say(
            "Karst holds back the least, and wells stay out of use as long as in clay (E 4.4, U "
            "A3)."
        ),
    ),
    _column(
        "water_table_m",
        say_in("input within a sentence", "depth of the water table"),
        0.0,
        say("No soil lies above the water table to hold anything back (E formula 9)."),
    ),
    _column("well_l_min", _WELLS, math.inf, _NO_END, "wells"),
    Input(
        "terrain",
        say("Terrain"),
        _TERRAIN,
        ANY,
        say("On flat ground, the most soaks in (E 4.4.3)."),
        "terrain",
    ),
    Input(
        "path_soil",
        say("Soil along the path"),
        _SOIL,
        "karst",
        say("Karst lets the most soak in (E table 3)."),
    ),
    Input(
        "rate_l_min",
        say("Licensed pumping rate"),
        say_in("input within a sentence", "pumping rates of the wells"),
        math.inf,
        _NO_END,
        "wells",
        "l/min",
    ),
    Input(
        "flow",
        say("Flow of the groundwater"),
        say_in("input within a sentence", "flow of the groundwater"),
        "unknown",
        say("A well then counts up to the greatest distance (E 4.4.5)."),
    ),
    Input(
        "above_rail_m",
        say("Height above the line"),
        say_in("input within a sentence", "heights of the wells"),
        0.0,
        say("A well that lies no higher than the line always counts (E 4.4.5)."),
        unit="m",
    ),
    Input(
        "beyond_river_from",
        say("Beyond a river from"),
        say_in("input within a sentence", "rivers between the line and the wells"),
        ANY,
        say("A well counts unless a river lies between it and the line (E 4.4.1)."),
    ),
)
INPUTS = {"deaths": PEOPLE_INPUTS, "surface": SURFACE_INPUTS, "ground": GROUND_INPUTS}
TOPICS = {own.name: own.topic for inputs in INPUTS.values() for own in inputs}

# The columns that need no worst end, by the reason.
WITHOUT_RANGE = {
    "names or places a row": (  # not for people
        *("id", "segment", "name", "line", "km", "x", "y", "lon", "lat", "bearing_deg"),
        *("position", "order", "x_from", "y_from", "x_to", "y_to"),
    ),
    "says how sure other cells are": (  # not for people
        *("assumed", "incomplete", "tonnes_incomplete", "population_reach_m", "prepared_edition"),
        *("illustrative", "end", "more_wells", "zones_of", "canton"),
    ),
    "is at its worst where empty": ("crosses_track",),  # not for people
    "is read by no rating": (  # not for people
        *("cut_off_m", "credit", "under_ordinance", "ordinance_date", "ordinance_section"),
        *("ordinance_yard", "other_lines", "municipality", "freight_gross_t"),
        *("petrol_list_factor", "propane_list_factor", "chlorine_list_factor"),
    ),
}
