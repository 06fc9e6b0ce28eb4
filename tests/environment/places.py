"""Small networks and paths for the tests."""

import pandas as pd

from railrisk.api.environment import assess_environment

PLACE = {
    "id": "a",
    "segment": "s",
    "x": 2_600_000.0,
    "y": 1_200_000.0,
    "length_m": 100.0,
    "track_type": "open",
    "switch_class": "few",
    "speed_kmh": 80.0,
    "hfo_factor": 1.0,
    "mineral_oil_t": 621_000.0,
    "epichlorohydrin_t": 58_100.0,
    "perchloroethylene_t": 4_750.0,
    "release_sides": "both",
    "drainage": "none",
    "soil": "gravel",
    "water_table_m": 3.0,
}
REACH = {
    "id": "a",
    "position": "left",
    "order": 1,
    "length_m": 25.0,
    "slope_deg": 10.0,
    "soil": "clay",
    "crosses_track": "no",
    "ends_in_water": "yes",
    "direct_share": 0.0,
}


def network(*changes):
    return pd.DataFrame([PLACE | change for change in changes or [{}]])


def paths(*changes):
    return pd.DataFrame([REACH | change for change in changes or [{}]])


def assess(place=None, way=None, wells=None, edition=None, **parameters):
    return assess_environment(
        network(place or {}), way, wells, edition=edition, parameters=parameters
    )


def scenario(result, position="left", substance="mineral_oil", size="large", moisture="dry"):
    table = result.scenarios().set_index(["position", "substance", "size", "moisture"])
    return table.sort_index().loc[position, substance, size, moisture]


def has_notice(result, text):
    return any(text in notice for notice in result.notices)
