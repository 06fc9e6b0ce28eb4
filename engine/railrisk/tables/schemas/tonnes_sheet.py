"""The sheet in which the tonnes of a whole network are filled in, section by section."""

from dataclasses import replace

from railrisk.core.text import say
from railrisk.tables import Column, Schema
from railrisk.tables.schemas.network import ENVIRONMENT_SUBSTANCES, NETWORK, PERSONNEL_SUBSTANCES
from railrisk.tables.schemas.network_place import FREIGHT

SHEET_TONNES = [f"{name}_t" for name in (*PERSONNEL_SUBSTANCES, *ENVIRONMENT_SUBSTANCES)]
SHARE = "un1017_share"
_OF_NETWORK = {column.name: replace(column, default=None) for column in NETWORK.columns}

# Named so that the network's German, French and Italian headers apply.
TONNES_SHEET = Schema(
    "network",
    (
        Column(
            "section",
            "text",
            say("Section"),
            help=say("A section of the Ordinance's list, or the number of another line."),
            required=True,
            unique=True,
        ),
        _OF_NETWORK["name"],
        Column("length_km", "number", say("Length"), "km", only_describes=True),
        *(_OF_NETWORK[name] for name in (FREIGHT, *SHEET_TONNES, SHARE)),
    ),
)
