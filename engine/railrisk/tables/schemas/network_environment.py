"""The network as the environmental screening reads it, with the inflows of a local study (E 5)."""

from dataclasses import replace
from itertools import product

import pandas as pd

from railrisk.core.messages import warning
from railrisk.core.text import say
from railrisk.tables import Column, Findings
from railrisk.tables.cells import parse_column
from railrisk.tables.schemas.network import (
    ENVIRONMENT_NETWORK,
    ENVIRONMENT_SUBSTANCES,
    INFLOW_PREFIX,
)
from railrisk.tables.schemas.paths import DOWNSTREAM_COLUMNS, POSITIONS

SIZES = ("large", "medium", "small")


def inflow_share_column(position: str) -> str:
    return f"inflow_{position}_share"


def inflow_tonnes_column(position: str, substance: str, size: str) -> str:
    return f"inflow_{position}_{substance}_{size}_t"


LOCAL_INFLOW_COLUMNS = (
    *(
        Column(inflow_share_column(position), "number", say("Local inflow"), maximum=1)
        for position in POSITIONS
    ),
    *(
        Column(inflow_tonnes_column(*case), "number", say("Local inflow"), "t", maximum=1e6)
        for case in product(POSITIONS, ENVIRONMENT_SUBSTANCES, SIZES)
    ),
)


def _check_local_inflows(frame: pd.DataFrame, findings: Findings) -> None:
    """Checks the inflow columns of a local study.

    They are not declared, so that no network carries thirty empty columns.
    """
    known = {column.name: column for column in LOCAL_INFLOW_COLUMNS}
    for name in [str(name) for name in frame if str(name).lower().startswith(INFLOW_PREFIX)]:
        if name in known:
            frame[name] = parse_column(frame[name], known[name], findings)
        else:
            text = say(
                "{column} is not a column of a local study and is not used. These are named like "
                "{share} or {tonnes}.",
                column=name,
                share=inflow_share_column("left"),
                tonnes=inflow_tonnes_column("left", "mineral_oil", "large"),
            )
            findings.note(warning("inflow_column_unknown", text))


# An empty cell in these leaves the word to the wells or the paths, so the default comes later.
_FROM_OTHER_TABLES = ("well_l_min", *DOWNSTREAM_COLUMNS)

SPILL_NETWORK = replace(
    ENVIRONMENT_NETWORK,
    columns=tuple(
        replace(column, default=None) if column.name in _FROM_OTHER_TABLES else column
        for column in ENVIRONMENT_NETWORK.columns
    ),
    rules=(*ENVIRONMENT_NETWORK.rules, _check_local_inflows),
)
