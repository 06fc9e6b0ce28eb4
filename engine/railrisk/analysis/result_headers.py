"""Headers of result tables in the reader's language. Each still ends in the column's name."""

import re
from functools import cache

import pandas as pd

from railrisk.core.text import Text, joined, say
from railrisk.personnel.explanation import VICTIM_LABELS
from railrisk.roadrail.words import FACTOR_LABELS
from railrisk.screening.criteria import INDICATOR_LABELS
from railrisk.study.model import TABLE_SCHEMAS
from railrisk.tables.headers import labelled_header
from railrisk.tables.schema import with_detail
from railrisk.tables.schemas.network import RING_RADII_M, SUBSTANCE_LABELS

_OF_RATINGS = {
    "rating": say("Rating"),
    "ratio": say("Ratio"),
    "rating_high": say("Rating at worst"),
    "ratio_high": say("Ratio at worst"),
    "depends_on": say("Depends on"),
    "coverage": say("Data coverage"),
    "lacks": say("Missing data"),
    "edition": say("Edition"),
    "result_remark": say("Remark"),
    "km_from": say("From kilometre"),
    "km_to": say("To kilometre"),
    "tunnel_m": say("In tunnels (m)"),
    "yard_m": say("In yards (m)"),
    "indicator": say("Risk"),
    "substance": say("Substance"),
    "frequency": say("Frequency per 100 m and year"),
    "scenario": say("Scenario"),
    "weight": say("Weight"),
}
_OF_PEOPLE = {
    "expected_deaths": say("Expected deaths"),
    "max_deaths": say("Deaths in the worst accident"),
    "deaths": say("Deaths"),
    "branches": say("Branches of the event tree"),
    "rests_on_assumptions": say("Rests on assumptions"),
    "next_rating": say("Next worse rating"),
    "wanted_rating": say("Target rating"),
    "tonnes_factor": say("Possible factor on the tonnes"),
    "tonnes_factor_for_wanted": say("Factor on the tonnes for the target rating"),
    "speed_now_kmh": say("Speed today (km/h)"),
    "highest_speed_kmh": say("Highest speed for the target rating (km/h)"),
    "mix_t_acceptable": say("Capacity while acceptable (t/year)"),
    "mix_t_acceptable_at_worst": say("Capacity while acceptable, at worst (t/year)"),
    "mix_t_limit": say("Capacity up to the acceptability line (t/year)"),
    "mix_t_is_upper_bound": say("The capacity is an upper bound"),
    "mix_share_of_freight": say("Share of the freight"),
    "freight_is_incomplete": say("The freight is counted only in part"),
}
_OF_WATER = {
    "rating_2018": say("Rating by the 2018 formula"),
    "ratio_2018": say("Ratio by the 2018 formula"),
    "ratio_if_outfall": say("Ratio if the track drains into a watercourse"),
    "ratio_if_shallow": say("Ratio if the water table is shallow"),
    "without_paths": say("Without spill paths"),
    "without_paths_m": say("Without spill paths (m)"),
    "local_inflow": say("Local inflow is given"),
    "given_pumping_rate": say("Pumping rate is given"),
    "long_outage": say("Long outage"),
    "affected_l_min": say("Affected pumping rate (l/min)"),
    "well": say("Well"),
    "index": say("Damage index"),
    "damage": say("Damage"),
    "unit": say("Unit"),
    "size": say("Size of the release"),
    "moisture": say("Soil moisture"),
    "run_m": say("Length of the run-off (m)"),
    "spilt_kg": say("Released (kg)"),
    "drainage_kg": say("Into the drainage (kg)"),
    "outfall_kg": say("Through the outfall (kg)"),
    "direct_kg": say("Directly into the water (kg)"),
    "track_bed_kg": say("Held in the track bed (kg)"),
    "film_kg": say("Left on the ground (kg)"),
    "run_off_kg": say("Run-off into the water (kg)"),
    "soil_kg": say("Held in the soil (kg)"),
    "aquifer_kg": say("Into the groundwater (kg)"),
    "inflow_kg": say("Inflow into the water (kg)"),
}
_OF_SITES = {
    "finding": say("Finding"),
    "action": say("What to do"),
    "cautions": say("Cautions"),
    "remedy": say("Remedy"),
    "required_distance_m": say("Minimum distance (m)"),
    "distance_ok": say("The distance is enough"),
    "required_barrier": say("Required barrier"),
    "barrier_distance_m": say("Distance needed with a barrier (m)"),
    "minimum_met": say("Minimum requirements are met"),
    "slope": say("Slope"),
    "free_distance_m": say("Distance less the working width (m)"),
    "r_g_rating": say("Rating of R_G"),
    "r_snf_rating": say("Rating of R_SNF"),
    "r_g_is_lower_bound": say("R_G is a lower bound"),
    "sufficient_distance_m": say("Sufficient distance (m)"),
    "lightest_barrier": say("Lightest sufficient barrier"),
    "dangerous_goods_from": say("Origin of the rating for dangerous goods"),
    "dangerous_goods_high": say("Rating for dangerous goods at worst"),
    "rated_segment": say("Segment that gives the rating"),
    "rated_distance_m": say("Distance to that segment (m)"),
    "shed_loads_need_measure": say("Shed loads need a measure"),
}
_OF_GAS = {
    "concentration_ppm": say("Concentration (ppm)"),
    "lethality_outdoor": say("Lethality outdoors"),
    "lethality_indoor": say("Lethality indoors"),
    "arrival_s": say("Arrival of the cloud (s)"),
    "cloud_width_m": say("Width of the cloud (m)"),
    "cloud_depth_m": say("Depth of the cloud (m)"),
    "richardson": say("Richardson number"),
    "regime": say("Kind of dispersion"),
    "criterion": say("Criterion"),
    "level": say("Level"),
    "reach": say("Reach"),
    "distance_low_m": say("Distance at the lower end of the band (m)"),
    "distance_high_m": say("Distance at the upper end of the band (m)"),
    "reach_low": say("Reach at the lower end of the band"),
    "reach_high": say("Reach at the upper end of the band"),
    "inner_m": say("Inner radius (m)"),
    "outer_m": say("Outer radius (m)"),
    "time_s": say("Time (s)"),
    "outdoor_ppm": say("Concentration outdoors (ppm)"),
    "indoor_ppm": say("Concentration indoors (ppm)"),
}
# A part at the start or the end of a name, which narrows what the rest means.
_QUALIFIERS = {
    r"surface_(\w+)": INDICATOR_LABELS["surface"],
    r"ground_(\w+)": INDICATOR_LABELS["ground"],
    r"old_(\w+)|(\w+)_before": say("Before"),
    r"new_(\w+)|(\w+)_after": say("After"),
}


def with_translated_headers(table: pd.DataFrame) -> pd.DataFrame:
    """A column without a label, such as one of the user's, keeps its name.

    >>> list(with_translated_headers(pd.DataFrame(columns=["ground_ratio", "mine"])))
    ['Groundwater: Ratio {ground_ratio}', 'mine']
    """
    labels = {name: _label(str(name)) for name in table.columns}
    return table.rename(
        columns={name: labelled_header(label, name) for name, label in labels.items() if label}
    )


def _label(name: str) -> str | None:
    if name in _labels():
        return _labels()[name]
    for pattern, qualifier in _QUALIFIERS.items():
        if (found := re.fullmatch(pattern, name)) and (rest := _label(found[found.lastindex or 1])):
            return joined([qualifier, rest], ": ")
    return None


@cache
def _labels() -> dict[str, str]:
    schemas = list(TABLE_SCHEMAS.values())
    inputs = [c for s in reversed(schemas) for c in (*s.neighbours, *s.columns)]
    labels: dict[str, str | Text] = {c.name: c.label_with_unit for c in inputs}
    # Sites, paths and wells each have a distance of their own.
    labels |= {"distance_m": say("Distance (m)"), "id": say("Id")}
    for name, substance in SUBSTANCE_LABELS.items():
        labels[f"ratio_{name}"] = with_detail(_OF_RATINGS["ratio"], substance)
        labels[f"more_{name}_t"] = with_detail(say("More tonnes a year"), substance)
    for name, victims in VICTIM_LABELS.items():
        labels[f"deaths_{name}"] = with_detail(_OF_PEOPLE["deaths"], victims)
    for radius in RING_RADII_M:
        labels[f"more_residents_{radius}"] = say(
            "More residents in the ring that ends at {radius:,} m", radius=radius
        )
    return labels | FACTOR_LABELS | _OF_RATINGS | _OF_PEOPLE | _OF_WATER | _OF_SITES | _OF_GAS
