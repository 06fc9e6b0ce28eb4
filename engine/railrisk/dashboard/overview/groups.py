"""The km per rating of each line, canton and municipality."""

from typing import Any

import pandas as pd
import streamlit as st
from streamlit.column_config import NumberColumn

from railrisk.analysis.group_km import (
    GROUP_LABELS,
    group_label,
    group_table,
    km_by_group,
    usual_groups,
)
from railrisk.analysis.overview import Overview
from railrisk.core.text import tr
from railrisk.dashboard import display, state
from railrisk.dashboard.selection import clickable_table, zoom_to
from railrisk.dashboard.transfer import Download, downloads, uploader
from railrisk.files import Upload
from railrisk.screening.criteria import INDICATOR_LABELS, OCCASIONAL, STATUS_LABELS
from railrisk.screening.verdicts import status_label
from railrisk.study.model import Study
from railrisk.study.regions import with_regions

_WORST = "worst"


def show_groups(study: Study, overview: Overview) -> None:
    if not (box := display.fold(tr("By line, canton and municipality"), "groups")):
        return
    with box:
        with st.container(horizontal=True):
            column = _choice(tr("Group by"), GROUP_LABELS, "group_column")
            risks = {name: INDICATOR_LABELS[name] for name in overview.result.rated}
            risk = _choice(tr("Risk to"), {_WORST: overview.worst_label, **risks}, "group_risk")
        if column in usual_groups(study.network):
            _show_table(overview, column, None if risk == _WORST else risk)
        elif column == "line":
            st.write(tr("The network names no lines"))
        else:
            st.write(tr("The network does not name these. A layer of boundaries can add them."))
            uploader(
                tr("Boundaries"),
                "group_boundaries",
                _add_regions,
                tr("Municipalities, as in swissBOUNDARIES3D. Gives each place its canton too."),
            )


def _choice(label: str, labels: dict[Any, Any], name: str) -> Any:
    chosen = st.session_state.get(name)
    chosen = chosen if chosen in labels else next(iter(labels))
    st.segmented_control(
        label,
        list(labels),
        format_func=lambda option: str(labels[option]),
        required=True,
        **state.bound(f"{name}_control", chosen, state.kept_as(name)),
    )
    return chosen


def _add_regions(file: Upload) -> None:
    state.update(network=with_regions(state.study(), file).network)


def _show_table(overview: Overview, column: str, indicator: Any) -> None:
    table = km_by_group(overview.result, column, indicator)
    columns: dict[str, Any] = {"label": str(GROUP_LABELS[column])}
    for status, label in STATUS_LABELS.items():
        if status not in OCCASIONAL or table[status].any():
            columns[status] = NumberColumn(str(label), format="%.1f km")
    columns |= {"title": tr("Worst segment"), "rating": tr("Its rating")}
    ratings = zip(table["status"], table["at_least"], strict=True)
    shown = table.assign(
        label=[str(group_label(name)) for name in table["group"]],
        rating=[str(status_label(status, at_least=bound)) for status, bound in ratings],
        **{status: table[status].where(table[status] > 0) for status in STATUS_LABELS},
    )
    clickable_table(shown, columns, "segment", None, _go_to, f"groups:{column}")
    st.caption(
        tr("Each kilometre counts by the rating of its own segment. Click a row for its worst one.")
    )
    offered = Download(
        tr("Km per rating"), f"km_by_{column}", lambda: group_table(overview.result, column)
    )
    downloads([offered], overview.provenance, "groups")


def _go_to(segment: str) -> None:
    """Zooms to a group's worst segment, which a group of tunnels does not have."""
    if pd.notna(segment):
        zoom_to(segment)
