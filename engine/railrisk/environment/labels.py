"""The words for a spill's codes."""

from collections.abc import Mapping

from railrisk.core.text import Text, say, say_in
from railrisk.tables.schemas.network import SUBSTANCE_LABELS

# By the scenarios' column.
SPILL_LABELS: dict[str, Mapping[str, Text]] = {
    "position": {
        "centre": say("On the track"),
        "left": say("Left of the track"),
        "right": say("Right of the track"),
    },
    "substance": SUBSTANCE_LABELS,
    "size": {
        "small": say_in("spill", "Small"),
        "medium": say_in("spill", "Medium"),
        "large": say_in("spill", "Large"),
    },
    "moisture": {"dry": say_in("soil", "Dry"), "wet": say_in("soil", "Wet")},
}
SPILL_HEADS = {
    "position": say("Place of release"),
    "substance": say("Substance"),
    "size": say("Size"),
    "moisture": say("Soil"),
}
_WATERS = {
    "brook": say("small brook (unnamed)"),
    "stream": say("named brook"),
    "river": say("river"),
    "lake": say("lake"),
}


def waters_label(codes: str) -> str:
    """The label of the waters on which an intervention works, such as `brook + lake`."""
    return " + ".join(str(_WATERS.get(code, code)) for code in codes.split(" + "))


def spill_label(column: str, code: str) -> str:
    return str(SPILL_LABELS[column][code])
