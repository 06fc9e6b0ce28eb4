"""The network's columns on where a sub-element lies, in law and on the map. No rating uses them."""

from dataclasses import replace

from railrisk.core.text import say
from railrisk.tables import Column

UNDER_ORDINANCE = "under_ordinance"
FREIGHT = "freight_gross_t"

_COLUMNS = (
    Column(
        UNDER_ORDINANCE,
        "word",
        say("Under the Ordinance"),
        help=say(
            "Whether Annex 1.2a of the Major Accidents Ordinance lists the place. Empty where "
            "that is not known."
        ),
        choices=("yes", "no"),
        synonyms={  # not for people
            **dict.fromkeys(("true", "1", "ja", "oui", "sì"), "yes"),
            **dict.fromkeys(("false", "0", "nein", "non"), "no"),
        },
    ),
    Column("ordinance_date", "text", say("Date of the Ordinance's list")),
    Column(
        "ordinance_section",
        "text",
        say("Section of the Ordinance's list"),
        help=say("Its line and its two ends. Those of parallel lines are joined by |."),
    ),
    Column("ordinance_yard", "text", say("Yard of the Ordinance's list")),
    Column(
        "other_lines",
        "text",
        say("Other lines"),
        help=say("The lines here that lie in no section of the list, joined by |."),
    ),
    Column("canton", "text", say("Canton"), help=say("Its two letters.")),
    Column("municipality", "text", say("Municipality")),
    Column(
        FREIGHT,
        "number",
        say("Freight trains, gross"),
        "t/year",
        say("The weight of all freight trains, with wagons and engines."),
        maximum=1e12,
    ),
)
PLACE_COLUMNS = tuple(replace(column, only_describes=True) for column in _COLUMNS)
