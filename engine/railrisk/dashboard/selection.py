"""The map and the ranked table, and the one selected segment that both point at."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pydeck as pdk
import streamlit as st

from railrisk.charts import maps
from railrisk.charts.geometry import NetworkGeometry
from railrisk.core.arrays import Floats
from railrisk.core.text import plural, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.hooks import script
from railrisk.dashboard.map import OnClick, show_map
from railrisk.dashboard.mirroring import mirror, when_chosen
from railrisk.dashboard.sortable import sortable_table
from railrisk.screening.verdicts import worst_first
from railrisk.study.ids import first_id

_TABLE_ROW = Path(__file__).with_name("table_row.js")
VISIBLE_ROWS, _ROW_HEIGHT = 8, 35
# More would be sent and laid out at each move of a slider, and are seldom scrolled to.
FIRST_ROWS = 200


def current_segment(segments: pd.DataFrame, ratio_column: str = "ratio") -> str:
    """The segment in view on all pages. It is the worst at first, and only the user changes it."""
    if (chosen := state.selected_segment()) is None:
        state.select_segment(chosen := worst_segment(segments, ratio_column))
    return chosen


def zoom_to(segment: str) -> None:
    """Selects a segment, and has the maps of the network show it closely."""
    state.select_segment(segment)
    st.session_state["zoomed"] = True


def worst_segment(segments: pd.DataFrame, ratio_column: str = "ratio") -> str:
    return str(worst_first(segments, ratio_column)["segment"].iloc[0])


def basemap_toggle(key: str = "basemap_toggle") -> None:
    st.toggle(
        tr("Basemap"),
        **state.bound(key, state.basemap(), state.kept_as("basemap")),
        help=tr(
            "Map tiles come from swisstopo, which sees the area you look at. "
            "Nothing else leaves this machine."
        ),
    )


def network_map(
    geometry: NetworkGeometry,
    layers: Sequence[pdk.Layer],
    segment: str | None,
    key: str,
    *,
    close_layers: Callable[[], Sequence[pdk.Layer]] = tuple,
    close_span_m: float = 1800,
    on_other_click: OnClick | None = None,
    legend: Mapping[str, str] | None = None,
) -> None:
    """A network's map with its legend and switches; a click selects a segment.

    `close_layers` are added when the view is on the selected segment.
    """
    if not geometry:
        st.info(
            tr(
                "There is no map, because the network has no coordinates. Add x and y, or lon and "
                "lat."
            )
        )
        return

    def on_click(layer: str, index: int) -> None:
        if layer.startswith(maps.SEGMENT_LAYER):
            state.select_segment(str(geometry.segments.names[index]))
        elif on_other_click is not None:
            on_other_click(layer, index)

    close = bool(st.session_state.get("zoomed"))
    focus: Floats = geometry.centres[geometry.of_segment(segment) if close and segment else []]
    selection = maps.selection_layers(geometry, segment, close=close)
    shown = [*selection, *layers, *(close_layers() if close else ())]
    view = maps.view_of(focus if len(focus) else geometry.centres, close_span_m)
    show_map(shown, view, key, on_click)
    display.legend(legend)
    with st.container(horizontal=True):
        st.toggle(
            tr("Zoom to the segment"),
            **state.bound(f"close:{key}", close, state.kept_as("zoomed")),
        )
        basemap_toggle()
    if geometry.unplaced:
        unplaced = plural(
            "{count} sub-element has no coordinates and is not on the map.",
            "{count:,} sub-elements have no coordinates and are not on the map.",
            geometry.unplaced,
        )
        st.caption(str(unplaced))


def segment_table(
    table: pd.DataFrame, columns: Mapping[str, Any], segment: str | None, key: str
) -> None:
    """A ranked table with a `segment` column, in which a click on a row zooms to that segment.

    A long one shows its first rows and the selected one, until the user asks for all.
    """
    whole, shown = bool(st.session_state.get("all_rows")), table
    if not whole:
        shown = table[(np.arange(len(table)) < FIRST_ROWS) | (table["segment"] == segment)]
    clickable_table(shown, columns, "segment", segment, zoom_to, key)
    # Always there, so that what follows keeps its place.
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(table) <= FIRST_ROWS:
            return
        st.toggle(
            tr("Show all {count:,} segments", count=len(table)),
            **state.bound(f"all_rows:{key}", whole, state.kept_as("all_rows")),
        )
        if not whole:
            part = tr(
                "The table, its search and its sorting cover only the first {count} and the "
                "selected one.",
                count=FIRST_ROWS,
            )
            st.caption(part)


def clickable_table(
    table: pd.DataFrame,
    columns: Mapping[str, Any],
    id_column: str,
    selected: str | None,
    select: Callable[[str], None],
    key: str,
) -> None:
    names = table[id_column].tolist()
    table_key = f"table:{key}"

    def clicked() -> None:
        picked = st.session_state[table_key]["selection"]
        if rows := [row for row, _ in picked["cells"]] or picked["rows"]:
            select(names[rows[0]])

    wanted = {
        "rows": [names.index(selected)] if selected in names else [],
        "columns": [],
        "cells": [],
    }
    mirror(table_key, {"selection": wanted})
    sortable_table(
        table[list(columns)],
        columns,
        height=38 + _ROW_HEIGHT * min(len(table), VISIBLE_ROWS),
        key=table_key,
        on_select=when_chosen(table_key, clicked),
        selection_mode=["single-row", "single-cell"],
        placeholder="–",
    )
    _scroll_to(table_key, selected, wanted["rows"] if len(table) > VISIBLE_ROWS else [])


def _scroll_to(table_key: str, selected: str | None, rows: list[int]) -> None:
    """Scrolls a table to the selected row.

    The script is always there, so that what follows keeps its place.
    """
    call = ""
    for row in rows:
        wanted = {
            "table": "st-key-" + re.sub(r"[^\w-]", "-", table_key),
            # Users' text stays out of the script.
            "choice": first_id(str(selected)),
            "row": row,
            "rowHeight": _ROW_HEIGHT,
            "visibleRows": VISIBLE_ROWS,
        }
        call = f"{script(_TABLE_ROW)}scrollToRow({json.dumps(wanted)});"
    tag = f"<script data-unseen>{{{call}}}</script>"  # not for people
    st.html(tag, unsafe_allow_javascript=True)
