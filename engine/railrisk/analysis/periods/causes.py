"""What can differ between two screenings of one place, and the factor that each belongs to."""

from dataclasses import dataclass

from railrisk.core.text import Text, say_in
from railrisk.parameters.declarations import catalogue
from railrisk.tables.schemas.network import (
    ENVIRONMENT_SUBSTANCES,
    PERSONNEL_SUBSTANCES,
    RING_RADII_M,
)
from railrisk.tables.schemas.network_environment import LOCAL_INFLOW_COLUMNS
from railrisk.tables.schemas.paths import DOWNSTREAM_COLUMNS
from railrisk.tables.schemas.worst_ends import TOPICS

TONNES, SURROUNDINGS, TRACK, METHOD = FACTORS = ("tonnes", "surroundings", "track", "method")
# The lists of UN numbers are part of the method, and are told apart within its factor.
UN_LISTS = "un_lists"


@dataclass(frozen=True)
class Cause:
    """Columns of the network, and the what-if parameters that act like them.

    One that `only_scales` changes how often an accident happens, and never its damage.
    """

    name: str
    factor: str
    columns: tuple[str, ...] = ()
    parameters: tuple[str, ...] = ()
    only_scales: bool = False


def _tonnes(substance: str) -> Cause:
    share = ("un1017_share",) if substance == "chlorine" else ()
    columns, parameters = (f"{substance}_t", *share), (f"tonnes_factor.{substance}", *share)
    return Cause(f"{substance}_t", TONNES, columns, parameters, only_scales=True)


def _rings(*groups: str) -> tuple[str, ...]:
    return tuple(f"{group}_{ring}" for group in groups for ring in RING_RADII_M)


_OF_BOTH = (
    Cause("speed", TRACK, ("speed_kmh",), ("speed_limit_kmh",), only_scales=True),
    Cause("switches", TRACK, ("switch_class",), only_scales=True),
    Cause("detectors", TRACK, ("hfo_factor",), only_scales=True),
    Cause("layout", TRACK, ("track_type",)),
    # It has every parameter that no other cause names, and the edition.
    Cause(METHOD, METHOD),
)
FOR_PEOPLE = (
    *map(_tonnes, PERSONNEL_SUBSTANCES),
    Cause("residents", SURROUNDINGS, _rings("residents")),
    Cause("jobs", SURROUNDINGS, _rings("jobs")),
    Cause("population", SURROUNDINGS, parameters=("population_factor",)),
    Cause("platforms", SURROUNDINGS, (*_rings("extra_day", "extra_night"), "extra_indoor_share")),
    Cause(
        "passengers",
        SURROUNDINGS,
        ("passenger_trains_per_day", "passengers_per_train"),
        ("passenger_trains_factor", "occupancy_factor"),
    ),
    Cause("tracks", TRACK, ("single_track",)),
    Cause("access", TRACK, ("access",)),
    *_OF_BOTH,
    Cause(UN_LISTS, UN_LISTS, only_scales=True),
)
FOR_WATER = (
    *map(_tonnes, ENVIRONMENT_SUBSTANCES),
    # With the paths.
    Cause("waters", SURROUNDINGS, (*DOWNSTREAM_COLUMNS, *(c.name for c in LOCAL_INFLOW_COLUMNS))),
    Cause("soil", SURROUNDINGS, ("soil", "water_table_m"), ("water_table_shift_m",)),
    # With the table of wells.
    Cause("wells", SURROUNDINGS, ("well_l_min",)),
    Cause("drainage", TRACK, ("drainage", "release_sides"), ("drainage_everywhere",)),
    Cause("booms", TRACK, parameters=("intervention_factor",)),
    *_OF_BOTH,
)
_OWNERS = {name: cause.name for cause in (*FOR_PEOPLE, *FOR_WATER) for name in cause.parameters}

# Of the factors and the causes, within a sentence.
LABELS: dict[str, Text] = {
    TONNES: say_in("cause of a change", "tonnes"),
    SURROUNDINGS: say_in("cause of a change", "surroundings"),
    TRACK: say_in("cause of a change", "track"),
    METHOD: say_in("cause of a change", "method"),
    UN_LISTS: say_in("cause of a change", "lists of UN numbers"),
    **{f"{s}_t": TOPICS[f"{s}_t"] for s in (*PERSONNEL_SUBSTANCES, *ENVIRONMENT_SUBSTANCES)},
    "residents": TOPICS["residents_50"],
    "jobs": TOPICS["jobs_50"],
    "population": say_in("cause of a change", "residents and jobs"),
    "platforms": TOPICS["extra_day_50"],
    "passengers": say_in("cause of a change", "passengers"),
    "speed": TOPICS["speed_kmh"],
    "switches": TOPICS["switch_class"],
    "detectors": TOPICS["hfo_factor"],
    "layout": say_in("cause of a change", "stations, tunnels and new track"),
    "tracks": TOPICS["single_track"],
    "access": TOPICS["access"],
    "waters": say_in("cause of a change", "spill paths and waters"),
    "soil": say_in("cause of a change", "soil and water table"),
    "wells": TOPICS["well_l_min"],
    "drainage": say_in("cause of a change", "drainage and walls"),
    "booms": say_in("cause of a change", "oil booms"),
}


def cause_of(parameter: str) -> str:
    return _OWNERS.get(parameter) or _OWNERS.get(catalogue()[parameter].family, METHOD)
