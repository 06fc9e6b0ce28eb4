"""Columns of a table of segments."""

from functools import cache
from typing import Any

import pandas as pd
from streamlit.column_config import NumberColumn

from railrisk.core.text import tr
from railrisk.dashboard.display import RATIO_HELP
from railrisk.screening.verdicts import status_label

_RATIO_WIDTH = 92


def ratio_column(label: str, help: str = RATIO_HELP) -> Any:
    """A table's column of ratios.

    It is wide enough for 0.00000836, since a column keeps its width while the sliders move.
    """
    width = max(_RATIO_WIDTH, 20 + 7 * len(str(label)))
    return NumberColumn(str(label), format="%.3g", help=str(help), width=width)


def length_column() -> Any:
    return NumberColumn(tr("Length (m)"), format="%.0f", help=tr("Without tunnels and yards."))


def place_columns(table: pd.DataFrame) -> dict[str, Any]:
    """The segment, and its name and line where the network has any."""
    labels = {"segment": tr("Segment"), "name": tr("Name"), "line": tr("Line")}
    return {n: label for n, label in labels.items() if n == "segment" or table[n].notna().any()}


def status_labels(segments: pd.DataFrame) -> list[str]:
    """The label of each status in the `segments` of an indicator."""
    label = cache(lambda status, lacks: str(status_label(status, lacks)))
    return list(map(label, segments["status"].tolist(), segments["lacks"].tolist()))
