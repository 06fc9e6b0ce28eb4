"""A result in words, for the command and the page."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from railrisk.core.formatting import rounded
from railrisk.core.text import joined, numeral, say
from railrisk.gas.band import BAND_FACTORS
from railrisk.gas.centre_line import BEYOND, NOT_REACHED
from railrisk.gas.result import STANDARD_DISTANCES_M, GasResult
from railrisk.gas.scenario import Scenario

LEVEL_MEANINGS = {
    "AEGL-3": say("can threaten life within an hour"),
    "IDLH": say("leave at once"),
    "AEGL-2": say("can do lasting harm within an hour"),
    "AEGL-1": say("discomfort"),
}
LETHAL_CRITERIA = ("lethality_outdoor", "lethality_indoor")


def show_distance(metres: float) -> str:
    """A distance to two digits, since the model is good to a factor of about 2.

    >>> show_distance(347.2), show_distance(1449.0)
    ('350 m', '1.4 km')
    """
    metres = float(f"{metres:.2g}")
    return numeral(f"{metres:g} m" if metres < 1000 else f"{metres / 1000:g} km")


def show_duration(seconds: float) -> str:
    """A duration in seconds, minutes or hours.

    >>> show_duration(34), show_duration(660), show_duration(10_800)
    ('34 s', '11 min', '3 h')
    """
    size, unit = (1, "s") if seconds < 180 else (60, "min") if seconds < 7200 else (3600, "h")
    return joined([rounded(seconds / size, 3), unit])


def show_mass(kilograms: float) -> str:
    return (
        joined([rounded(kilograms, 3), "kg"])
        if kilograms < 1000
        else joined([rounded(kilograms / 1000, 3), "t"])
    )


def show_reach(metres: float, reach: str) -> str:
    if reach == BEYOND:
        return say("over {distance}", distance=show_distance(STANDARD_DISTANCES_M[-1]))
    if reach == NOT_REACHED:
        return say("under {distance}", distance=show_distance(STANDARD_DISTANCES_M[0]))
    return show_distance(metres)


def criterion_label(criterion: str, level: float) -> str:
    if criterion == "lethality_outdoor":
        return say("{percent:g} % lethality outdoors", percent=100 * level)
    if criterion == "lethality_indoor":
        return say("{percent:g} % lethality indoors", percent=100 * level)
    return numeral(f"{criterion} ({level:,g} ppm)")


def reaches(thresholds: pd.DataFrame) -> list[tuple[str, str, str]]:
    """The label of each row, how far it reaches, and the band around that."""
    return [
        (
            criterion_label(row["criterion"], row["level"]),
            show_reach(row["distance_m"], row["reach"]),
            _band(row),
        )
        for row in thresholds.to_dict("records")
    ]


def _band(row: Mapping[Any, Any]) -> str:
    low, high = (show_reach(row[f"distance_{end}_m"], row[f"reach_{end}"]) for end in BAND_FACTORS)
    return "" if low == high else say("({low} to {high})", low=low, high=high)


def lethality_sentence(thresholds: pd.DataFrame) -> str:
    """The sentence on how far half of the people outdoors die, and how far one in a hundred."""
    if thresholds.empty:
        return say("It has no toxic effect here, so only its concentration is shown.")
    outdoors = thresholds[thresholds["criterion"] == "lethality_outdoor"].set_index("level")
    half, few = outdoors.to_dict("index")[0.5], outdoors.to_dict("index")[0.01]
    if few["reach"] == NOT_REACHED:
        return say(
            "From {distance} on, fewer than 1 % die outdoors.",
            distance=show_distance(STANDARD_DISTANCES_M[0]),
        )
    to_half, to_few = (
        joined([show_reach(row["distance_m"], row["reach"]), _band(row)]) for row in (half, few)
    )
    if half["reach"] == NOT_REACHED:
        return say("Outdoors, 1 % of the people die up to {few} downwind.", few=to_few)
    return say(
        "Outdoors, half of the people die up to {half} downwind, and 1 % up to {few}.",
        half=to_half,
        few=to_few,
    )


def release_sentence(result: GasResult) -> str:
    source = {name: value or 0.0 for name, value in result.source.items()}
    return say(
        "{gas}: {mass} in {duration}, at {rate} kg/s.",
        gas=Scenario.of(result.inputs).substance.label,
        mass=show_mass(source["mass_kg"]),
        duration=show_duration(source["duration_s"]),
        rate=rounded(source["rate_kg_s"], 4),
    )
