"""The network as the capacity reads it: that of the risk to people, with or without tonnes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from railrisk.tables import Findings
from railrisk.tables.schemas.network import PERSONNEL_NETWORK, PERSONNEL_SUBSTANCES

_TONNES = [f"{name}_t" for name in PERSONNEL_SUBSTANCES]


def _tonnes_may_be_missing(frame: pd.DataFrame, findings: Findings) -> None:
    """Adds an empty column of tonnes to a table that has none, since they are unknown."""
    if frame.columns.intersection(_TONNES).empty:
        frame[_TONNES[0]] = np.nan


CAPACITY_NETWORK = replace(
    PERSONNEL_NETWORK, rules=(_tonnes_may_be_missing, *PERSONNEL_NETWORK.rules)
)
