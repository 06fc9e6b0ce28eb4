"""The minimum distance, the barrier that allows less, and its crash tests: tables 4 to 11."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from railrisk.core.arrays import Floats, Ints
from railrisk.core.resources import load_toml
from railrisk.tables import Table
from railrisk.tables.schemas.sites import BARRIERS, RAIL_OPERATIONS, ROAD_TYPES


@dataclass(frozen=True)
class Minimum:
    """The minimum requirements of each site.

    `barrier` is a position in `BARRIERS`; it needs its working width + `margin_m`.
    """

    distance_m: Floats
    barrier: Ints
    margin_m: Floats


def minimum_requirements(sites: Table) -> Minimum:
    railway = railway_column(sites.numbers("rail_speed_kmh"))
    is_tram = sites.codes("rail_operation", RAIL_OPERATIONS) == RAIL_OPERATIONS.index("tram")
    road, height_m = sites.codes("road_type", ROAD_TYPES), sites.numbers("road_above_rail_m")
    return minimum_of(road, np.where(is_tram, 0, railway), height_m)


def railway_column(rail_speed_kmh: Floats) -> Ints:
    """The column of the tables for a railway. Column 0 is for trams."""
    speeds_kmh = np.array(load_toml("roadrail/minimum.toml")["rail_speeds_kmh"])
    return 1 + np.searchsorted(speeds_kmh, rail_speed_kmh)


def minimum_of(road_type: Ints, column: Ints, road_above_rail_m: Floats) -> Minimum:
    """The minimum requirements, where `road_type` is a position in `ROAD_TYPES`."""
    tables, cell = load_toml("roadrail/minimum.toml"), (road_type, column)

    def numbers(key: str) -> Floats:
        return np.array([tables[road][key] for road in ROAD_TYPES], dtype=np.float64)[cell]

    def barriers(key: str) -> Ints:
        codes = [[BARRIERS.index(name) for name in tables[road][key]] for road in ROAD_TYPES]
        return np.array(codes, dtype=np.intp)[cell]

    above_m = np.fmax(road_above_rail_m, 0)
    return Minimum(
        np.minimum(numbers("base_m") + numbers("per_height") * above_m, numbers("maximum_m")),
        np.where(above_m > 0, barriers("barrier_above"), barriers("barrier")),
        np.where(above_m > 0, 0.0, numbers("margin_m")),
    )


def minimum_source(road_type: str) -> str:
    """The report's tables for this road type."""
    return str(load_toml("roadrail/minimum.toml")[road_type]["source"])


def impact_energy_kj(mass_kg: ArrayLike, speed_kmh: ArrayLike, angle_deg: ArrayLike) -> Floats:
    """The lateral energy ½ m v² sin²α, equation 1.

    >>> float(impact_energy_kj(2000, 36, 30).round(6))
    25.0
    """
    lateral_m_s = np.asarray(speed_kmh) / 3.6 * np.sin(np.radians(angle_deg))
    energy: Floats = 0.5 * np.asarray(mass_kg) * lateral_m_s**2 / 1000
    return energy


def crash_tests() -> pd.DataFrame:
    """The tests that the barrier classes must pass (table 11), with their `energy_kj`."""
    rows = load_toml("roadrail/minimum.toml")["crash_tests"]
    tests = pd.DataFrame([{"test": name, **row} for name, row in rows.items()])
    energy = impact_energy_kj(tests["mass_kg"], tests["speed_kmh"], tests["angle_deg"])
    return tests.assign(energy_kj=energy)
