"""A network's messages that concern one screening alone, and so stay off the other's results.

A code that is not listed here stands beside every result.
"""

from dataclasses import replace

from railrisk.core.messages import Message
from railrisk.tables.provenance import Provenance
from railrisk.tables.schemas.network import ENVIRONMENT_SUBSTANCES, PERSONNEL_SUBSTANCES

TONNES_TYPED, NO_PATHS_TRACED = "tonnes_typed", "no_paths_traced"
_POPULATION = {
    "cells_added",
    "coarse_population",
    "collective_hectares",
    "collective_taken_out",
    "count_column",
    "employees",
    "no_people",
    "no_residents",
    "nobody_near",
    "outer_ring_beyond_population",
    "overfull_hectare",
    "people_at_points",
    "people_in_areas",
    "people_without_position",
    "prepared_without_people",
    "raster_unit",
    "repeated_cells",
    "undeclared_fill",
    "unlisted_is_empty",
}
# Where the stations are matters to water too, through the track type.
_PASSENGERS = {
    "all_passenger_trains",
    "few_passengers",
    "no_passengers",
    "older_passengers",
    "passenger_year",
    "stations_added",
    "too_few_trains",
    "too_many_passengers",
    "trains_missing",
    "trains_misplaced",
}
_PEOPLE = {*_POPULATION, *_PASSENGERS, "goods_excluded_for_people", "goods_unknown_for_people"}
_WATER = {
    "goods_excluded_for_water",
    "goods_unknown_for_water",
    "soil_assumed",
    "no_tiles",
    "terrain_corridor",
    NO_PATHS_TRACED,
}


def for_people(provenance: Provenance) -> Provenance:
    return _without(provenance, _WATER, ",".join(ENVIRONMENT_SUBSTANCES))


def for_water(provenance: Provenance) -> Provenance:
    return _without(provenance, _PEOPLE, ",".join(PERSONNEL_SUBSTANCES))


def _without(provenance: Provenance, codes: set[str], substances: str) -> Provenance:
    def is_foreign(message: Message) -> bool:
        if message.code == TONNES_TYPED:
            return bool(message.values.get("substances") == substances)
        return message.code in codes

    return replace(provenance, messages=tuple(m for m in provenance.messages if not is_foreign(m)))
