"""What the codes of sites and results are called."""

import math

from railrisk.core.formatting import spelt
from railrisk.core.text import numeral, say
from railrisk.roadrail.rules import whole
from railrisk.screening.criteria import NOT_ASSESSED, RATING_LABELS

# In `dangerous_goods_from`: the segment lacks data, and f3 is its highest row.
ASSUMED = "assumed"
# Also there: a found site has the rating of the network along it.
ALONG_SITE = "map"
SURVEY_NEEDED = "survey_needed"
# From the best to the worst.
VERDICT_LABELS = {
    "passes": say("Passes"),
    NOT_ASSESSED: say("Not assessed"),
    SURVEY_NEEDED: say("Survey needed"),
    "measures_or_analysis": say("Measures or analysis"),
    "analysis_required": say("Risk analysis required"),
    "measures_required": say("Measures required"),
}
RISK_RATINGS = ("acceptable", "transition", "unacceptable", "analysis_required", NOT_ASSESSED)
FACTOR_LABELS = {
    "f1": say("Trains a day"),
    "f2": say("Train speed"),
    "f3": say("Dangerous goods"),
    "f4": say("Switches, structures"),
    "f5": say("Road traffic"),
    "f6": say("Heavy share"),
    "f7": say("Road speed"),
    "f8": say("Distance, slope"),
    "f9": say("Barrier"),
    "f10": say("Accident record"),
    "f11": say("Local hazard"),
    "f12": say("Terrain"),
    "f13": say("Length"),
    "f14_g": say("Special factor"),
}
CHOICE_LABELS: dict[str, dict[str, str]] = {
    "road_type": {
        "footpath": say("Footpath or cycle path"),
        "parking": say("Parking, dead end or yard"),
        "farm_road": say("Farm or forest road"),
        "road": say("Road"),
        "motorway": say("Motorway"),
    },
    "rail_operation": {"railway": say("Railway"), "tram": say("Tram or shunting")},
    "barrier": {
        "none": say("None"),
        "N2": "N2",
        "H1": "H1",
        "H2": "H2",
        "H4b": "H4b",
        "wall": say("Wall"),
    },
    "train_type": {
        "locomotive": say("Hauled by a locomotive"),
        "light": say("Light or push-pull"),
        "mixed": say("Mixed"),
    },
    "dangerous_goods": {"none": say("None carried"), **RATING_LABELS},
    "track_features": {
        "none": say("Plain track"),
        "structures": say("Structures"),
        "switches": say("Switches"),
        "both": say("Switches and structures"),
    },
    "local_hazard": {"none": say("None"), "small": say("Small"), "large": say("Large")},
    "terrain": {
        "none": say("Open ground"),
        "low_bund": say("Low bund"),
        "high_bund": say("High bund"),
        "shallow_ditch": say("Shallow ditch"),
        "deep_ditch": say("Deep ditch"),
        "trees": say("Trees"),
    },
}


def metres(value: float) -> str:
    """A length to the millimetre, so that 2.499 m is not said to fall short of the same 2.5 m.

    >>> metres(2.5 + 2 * 0.3), metres(12.0)
    ('3.1 m', '12 m')
    """
    return numeral(f"{round(value, 3):.10g} m")


def risk_value(value: float) -> str:
    """A risk value in words, rounded as the draft rounds it.

    >>> risk_value(0.2), risk_value(100.5), risk_value(12345.0), risk_value(math.nan)
    ('under 1', '101', '12,345', '')
    """
    if math.isnan(value):
        return ""
    rounded = whole(value)
    return spelt(rounded, ",") if rounded else say("under 1")
