"""What a reader must know about the data behind an environmental result."""

from collections.abc import Iterator

import numpy as np

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.resources import load_toml
from railrisk.core.text import plural, say
from railrisk.environment.aquifer import LONG_OUTAGE_YEARS
from railrisk.environment.damage import Damage
from railrisk.environment.scales import Water
from railrisk.environment.scenarios import SUBSTANCES
from railrisk.environment.wells import VERDICTS, none_can_count
from railrisk.tables import Table
from railrisk.tables.schemas.network_environment import SIZES, inflow_tonnes_column
from railrisk.tables.schemas.paths import POSITIONS

IDLE_WATERS = warning(
    "waters_idle",
    say(
        "The waters have no effect, because there is no table of wells: here they only show which "
        "wells lie beyond a river. To use them for surface water, trace the spill paths."
    ),
)
LONG_OUTAGE = warning(
    "long_outage",
    say(
        "In places the model puts wells out of use for more than {years} years, as happens in "
        "clay. The number is kept and marked as a long outage; it calls for a local study.",
        years=LONG_OUTAGE_YEARS,
    ),
)
WATER_LINES = assumption(
    "water_lines_from_deaths",
    say(
        "The criteria lines for water are those for deaths, in terms of the accident index; the "
        "official lines for water may differ."
    ),
)
_NONE_CAN_COUNT = {
    "rate_l_min": say(
        "Every well pumps too little to count. Check that the rates are in l/min, and not in l/s "
        "or m³/h."
    ),
    "above_rail_m": say(
        "Every well lies too high above the line to count. Check that the heights are above the "
        "line, and not above sea level."
    ),
}


def spill_messages(
    paths: Table | None, wells: Table | None, damage: Damage, possible: Bools
) -> dict[Water, list[Message]]:
    """The messages on paths, inflows and wells, by water.

    `possible` tells, per sub-element and position, whether a release is assessed there.
    """
    assessed = np.asarray(possible.any(axis=1))
    return {
        "surface": [
            *_of_paths(paths, damage, possible),
            *_of_local_inflows(damage, assessed),
        ],
        "ground": [*_of_flat_ground(damage, possible), *_of_wells(wells, damage, assessed)],
    }


def coarse_terrain_notices(cell_m: Floats) -> Iterator[Message]:
    rules = load_toml("environment/tracing.toml")
    if (cell_m > rules["coarse_cell_m"]).any():
        text = say(
            "The paths come from a terrain model with cells of up to {cell:.0f} m, much coarser "
            "than the method's {usual} m. It misses banks and small valleys and flattens slopes, "
            "so the risk to surface water may be underestimated.",
            cell=np.nanmax(cell_m),
            usual=rules["cell_m"],
        )
        yield warning("coarse_terrain", text)


def unstated_end_messages(damage: Damage, places: Bools) -> Iterator[Message]:
    """Warns of paths that do not say whether they end in water.

    `places` are the places of release at sub-elements that lack paths.
    """
    routes = damage.surroundings.routes
    if count := np.count_nonzero(routes.unstated_end[routes.of_spill] & places):
        text = plural(
            "{count} path does not say whether it ends in water, or gives a contradictory reason "
            "for its end. On its last reach, enter yes or no in the column ends_in_water.",
            "{count:,} paths do not say whether they end in water, or give a contradictory reason "
            "for their end. On their last reaches, enter yes or no in the column ends_in_water.",
            count,
        )
        yield warning("path_end_unstated", text)


def _of_paths(paths: Table | None, damage: Damage, possible: Bools) -> Iterator[Message]:
    around = damage.surroundings
    if paths is not None:
        yield from coarse_terrain_notices(paths.numbers("terrain_cell_m"))
    wetting = around.leads_to_water & possible
    if around.routes.has_path.any() and not wetting.any():
        text = say(
            "No path leads to water. Check where the paths end, or the waters that they were "
            "traced to."
        )
        yield warning("no_path_to_water", text)
    rows = np.flatnonzero(wetting.any(axis=1))
    unknown = np.isnan(around.waters(rows))[wetting[rows]]
    if count := np.count_nonzero(unknown.all(axis=1)):
        text = plural(
            "The waters downstream are not given for {count} place of release that leads to water;"
            " no intervention against oil is counted there.",
            "The waters downstream are not given for {count:,} places of release that lead to "
            "water; no intervention against oil is counted there.",
            count,
        )
        yield assumption("downstream_unknown", text)
    if count := np.count_nonzero(unknown.any(axis=1) & ~unknown.all(axis=1)):
        text = plural(
            "Only some of the waters downstream (brooks, river, lake) are given for {count} place "
            "of release that leads to water; the others are taken not to be there.",
            "Only some of the waters downstream (brooks, river, lake) are given for {count:,} "
            "places of release that lead to water; the others are taken not to be there.",
            count,
        )
        yield assumption("downstream_partly_unknown", text)


def _of_flat_ground(damage: Damage, possible: Bools) -> Iterator[Message]:
    if count := np.count_nonzero(possible & ~damage.surroundings.routes.has_path):
        text = plural(
            "{count} place of release has no path and is taken as flat ground, where most soaks "
            "in. For groundwater that errs on the safe side.",
            "{count:,} places of release have no path and are taken as flat ground, where most "
            "soaks in. For groundwater that errs on the safe side.",
            count,
        )
        yield assumption("flat_ground", text)


def _of_local_inflows(damage: Damage, assessed: Bools) -> Iterator[Message]:
    around = damage.surroundings
    if count := np.count_nonzero(around.has_local_inflow & assessed):
        text = plural(
            "At {count} sub-element, inflows from a local study replace the computed ones; the "
            "table of results marks it.",
            "At {count:,} sub-elements, inflows from a local study replace the computed ones; the "
            "table of results marks them.",
            count,
        )
        yield assumption("local_inflows", text)
    for p, s, z in np.ndindex(len(POSITIONS), len(SUBSTANCES), len(SIZES)):
        name = inflow_tonnes_column(POSITIONS[p], SUBSTANCES[s], SIZES[z])
        spilt_t = around.spills.mass_kg[s, z, 0] / 1000
        if count := np.count_nonzero(around.local_inflows.get(name, np.empty(0)) > spilt_t):
            text = plural(
                "{column} exceeds the {tonnes:g} t spilled in {count} row and is capped at that.",
                "{column} exceeds the {tonnes:g} t spilled in {count:,} rows and is capped at "
                "that.",
                count,
                column=name,
                tonnes=spilt_t,
            )
            yield assumption("local_inflow_held", text)


def _of_wells(wells: Table | None, damage: Damage, assessed: Bools) -> Iterator[Message]:
    if wells is None or not len(wells):
        return
    pumping, file = damage.pumping, wells.source.name
    if given := np.count_nonzero(pumping.from_network & assessed):
        text = plural(
            "At {count} sub-element the network's own pumping rate, even if 0, replaces the wells "
            "of {file}; the table of results marks it.",
            "At {count:,} sub-elements the network's own pumping rate, even if 0, replaces the "
            "wells of {file}; the table of results marks them.",
            given,
            file=file,
        )
        yield assumption("wells_replaced", text)
    for column in none_can_count(wells, damage.settings):
        yield warning(f"implausible_{column}", _NONE_CAN_COUNT[column]).about(file)
    if not len(pumping.verdict):
        text = say("No well of {file} lies within reach of the line.", file=file)
        yield warning("no_well_in_reach", text)
    counting = pumping.verdict == list(VERDICTS).index("counts")
    if counting.any() and "beyond_river_from" not in wells.given:
        text = say(
            "The wells were not checked against rivers, so a well beyond a river counts too."
        )
        yield assumption("wells_not_checked_against_rivers", text)
