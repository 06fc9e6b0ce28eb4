"""Which of many sites the map, the table and the survey sheet show."""

from collections.abc import Mapping

import numpy as np
import streamlit as st

from railrisk.core.arrays import Bools
from railrisk.core.text import tr
from railrisk.roadrail.result import RoadRailResult
from railrisk.roadrail.unknowns import INPUTS
from railrisk.roadrail.words import CHOICE_LABELS, VERDICT_LABELS


def shown_sites(result: RoadRailResult) -> Bools:
    """Shows the filters, and returns which sites they leave.

    Only found sites are so many that they get filters.
    """
    sites = result.sites
    shown = np.ones(len(sites), dtype=np.bool_)
    if not result.has_found_sites:
        return shown
    filters: dict[str, tuple[str, Mapping[str, str]]] = {
        "verdict": (tr("Verdict"), VERDICT_LABELS),
        "road_type": (tr("Road type"), CHOICE_LABELS["road_type"]),
        "main_unknown": (tr("Clarify first"), {name: c.label for name, c in INPUTS.items()}),
    }
    for place, (column, (title, labels)) in zip(st.columns(3), filters.items(), strict=True):
        chosen = place.multiselect(
            title,
            list(labels),
            format_func={word: str(label) for word, label in labels.items()}.__getitem__,
            placeholder=tr("All"),
            key=f"site_filter:{column}",
            persist_state="session",
        )
        if chosen:
            shown &= sites[column].isin(chosen).to_numpy()
    if not shown.all():
        st.caption(tr("Shown: {some:,} of {all:,} sites.", some=shown.sum(), all=len(sites)))
    return shown
