"""Small networks with every input given, so that no rating has a range."""

import numpy as np
import pandas as pd

from railrisk.tables.schemas.network import PEOPLE_COLUMNS

EAST, NORTH = 2_600_000.0, 1_200_000.0
FACTORS = ["factor_tonnes", "factor_surroundings", "factor_track", "factor_method"]


def track(rows=20, step=100.0, per_segment=10, start=0.0, name="A", north=0.0, **columns):
    """A straight line that runs east from `start` metres."""
    middle = start + step * (np.arange(rows) + 0.5)
    plain = {
        "id": [f"{name}{row}" for row in range(rows)],
        "segment": [f"{name}-{row // per_segment}" for row in range(rows)],
        "line": name,
        "km": middle / 1000,
        "x": EAST + middle,
        "y": NORTH + north,
        "length_m": step,
        "track_type": "open",
        "switch_class": "many",
        "speed_kmh": 80.0,
        "hfo_factor": 1.0,
        "petrol_t": 400_000.0,
        "propane_t": 30_000.0,
        "chlorine_t": 5_000.0,
        "un1017_share": 0.5,
        "single_track": False,
        "access": "poor",
        "passenger_trains_per_day": 100.0,
        "passengers_per_train": 120.0,
        **dict.fromkeys(PEOPLE_COLUMNS, 0.0),
        "extra_indoor_share": 0.1,
        "residents_50": 20.0,
        "residents_250": 400.0,
        "mineral_oil_t": 400_000.0,
        "epichlorohydrin_t": 20_000.0,
        "perchloroethylene_t": 1_000.0,
        "soil": "gravel",
        "water_table_m": 1.0,
        "release_sides": "both",
        "drainage": "outfall",
        "well_l_min": 9_000.0,
    }
    return pd.DataFrame({key: v for key, v in (plain | columns).items() if v is not None})


def times(network, **factors):
    return network.assign(**{name: network[name] * by for name, by in factors.items()})


def all_tonnes(network, factor):
    return times(network, **{name: factor for name in network if name.endswith("_t")})


def people(found, table="changes"):
    return getattr(found, table).query("indicator == 'deaths'")
