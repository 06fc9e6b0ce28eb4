"""The selected site as a form in the sidebar. It shows only what the site's case needs."""

import math
from typing import Any

import pandas as pd
import streamlit as st

from railrisk.charts.roadrail_map import site_titles
from railrisk.core.text import say, tr
from railrisk.dashboard import controls, state
from railrisk.dashboard.choices import by_id
from railrisk.dashboard.number_field import (
    Limits,
    number_field,
)
from railrisk.dashboard.road_rail import editing
from railrisk.dashboard.road_rail.found_site import map_range
from railrisk.roadrail.rules import PARAMETER_GROUPS
from railrisk.roadrail.unknowns import Ranges
from railrisk.roadrail.words import CHOICE_LABELS
from railrisk.tables import Column
from railrisk.tables.schemas.found_sites import is_found, own_cells
from railrisk.tables.schemas.sites import (
    BARRIERS,
    OPEN_INPUTS,
    SITES,
    height_matters,
    risk_value_applies,
    road_beside_fast_railway,
)

COLUMNS = {column.name: column for column in SITES.columns}
FROM_NETWORK = "from_network"
# The usual span and the step; a value outside widens its slider.
SLIDERS = {
    "distance_m": (0.1, 40.0, 0.1),
    "road_above_rail_m": (-10.0, 10.0, 0.1),
    "working_width_m": (0.0, 3.5, 0.1),
    "rail_speed_kmh": (10.0, 250.0, 5.0),
    "road_speed_kmh": (10.0, 130.0, 10.0),
    "trains_per_day": (0.0, 300.0, 5.0),
    "road_vehicles_per_day": (0.0, 80_000.0, 1000.0),
    "heavy_share": (0.0, 0.25, 0.01),
    "accidents_per_km_year": (0.0, 20.0, 0.5),
    "length_m": (10.0, 300.0, 10.0),
}
_FOUND_FIELDS = (
    *("distance_m", "road_above_rail_m", "barrier", "working_width_m", "terrain", "road_type"),
    *("rail_operation", "rail_speed_kmh", "road_speed_kmh"),
)
RISK_GROUPS = {
    say("Railway traffic"): ("trains_per_day", "train_type", "track_features", "dangerous_goods"),
    say("Road traffic"): ("road_vehicles_per_day", "heavy_share", "accidents_per_km_year"),
    say("The place"): ("local_hazard", "length_m", "f14_g", "f14_snf"),
}


def show_form(site: str | None) -> None:
    frame = editing.edited_sites()
    with st.sidebar:
        if site is not None:
            _site_list(frame, site)
        _buttons(site)
        row = frame[frame["id"] == site].head(1)
        if is_found(row).any():
            _found_fields(row)
        elif site is not None:
            _fields(row)
        with st.expander(tr("Interpretation and assumptions")):
            controls.field("f8_reading")
            controls.slider("new_barrier_working_width_m")
            controls.reset_button(PARAMETER_GROUPS)
        shown = ("f8_reading", "new_barrier_working_width_m")
        controls.other_parameters(PARAMETER_GROUPS, shown, tr("Method parameters"))


def limits_of(column: Column) -> Limits:
    return Limits(column.minimum, column.maximum, column.unit, column.above_minimum)


def _site_list(frame: pd.DataFrame, site: str) -> None:
    named = frame.dropna(subset="id")
    titles = dict(zip(named["id"].tolist(), site_titles(named).tolist(), strict=True))
    st.selectbox(tr("Site"), **by_id("site_list", titles, site, editing.select_site))


def _buttons(site: str | None) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        st.button(tr("New"), on_click=editing.add_site, width="stretch")
        if site is not None:
            st.button(tr("Copy"), on_click=editing.add_site, args=(site,), width="stretch")
            st.button(
                tr("Undo edits"),
                on_click=editing.undo_edits,
                args=(site,),
                disabled=editing.original_values(site) is None,
                width="stretch",
            )


def _fields(row: pd.DataFrame) -> None:
    site, applies = row.iloc[0], bool(risk_value_applies(row)[0])
    needed = {
        "distance_m": True,
        "road_above_rail_m": height_matters(row)[0],
        "barrier": True,
        "working_width_m": site["barrier"] in BARRIERS[1:] or site["working_width_m"] > 0,
        "terrain": applies,
        "road_type": True,
        "rail_operation": True,
        "rail_speed_kmh": site["rail_operation"] == "railway",
        "road_speed_kmh": road_beside_fast_railway(row)[0],
    }
    for name in (name for name, shown in needed.items() if shown):
        _field(site, name)
    for title, names in RISK_GROUPS.items() if applies else ():
        with st.expander(str(title), expanded=editing.edits().draft is not None):
            for name in names:
                _field(site, name)
            if "dangerous_goods" in names and pd.isna(site["dangerous_goods"]):
                _field(site, "segment")
    with st.expander(tr("Name")):
        _field(site, "name")


def _found_fields(row: pd.DataFrame) -> None:
    """Shows the fields of a found site.

    Only the user's own values are filled in, and any can be emptied again.
    """
    own = own_cells(row, OPEN_INPUTS)
    site, ranges = row.assign(**own).iloc[0], Ranges.of(row, own)
    shown = (ranges.unknowns().iloc[0] | own.notna().iloc[0]).to_dict()
    applies = bool(ranges.risk_value_applies(surely=False)[0])

    def field(name: str) -> None:
        _field(
            site, name, map_range(site.to_dict(), name) or tr("Not known") if name in shown else ""
        )

    st.caption(tr("What you enter replaces the map's range."))
    for name in _FOUND_FIELDS:
        if shown[name] or map_range(site.to_dict(), name):
            field(name)
    for title, names in RISK_GROUPS.items() if applies else ():
        with st.expander(str(title)):
            for name in names:
                field(name)
    with st.expander(tr("Name")):
        _field(site, "name")


def _field(site: "pd.Series[Any]", name: str, otherwise: str = "") -> None:
    """Shows the field of one input of a site.

    `otherwise` says what holds for a found site while the field is empty.
    """
    column, site_id = COLUMNS[name], site["id"]
    label = str(column.label_with_unit)
    value = (None if otherwise else column.default) if pd.isna(site[name]) else site[name]
    key = f"site:{name}:{site_id}"

    def store(entered: object) -> None:
        editing.change_site(site_id, {name: None if entered in ("", FROM_NETWORK) else entered})

    def showing(shown: object) -> dict[str, Any]:
        return {**state.bound(key, shown, store), "help": str(column.help) or None}

    if column.kind == "text":
        st.text_input(label, **showing(value or ""))
    elif column.kind == "word":
        labels = {FROM_NETWORK: tr("From the personnel screening"), **CHOICE_LABELS[name]}
        options = [FROM_NETWORK] * (name == "dangerous_goods" and not otherwise) + list(
            column.choices
        )
        common = showing(value or (FROM_NETWORK if FROM_NETWORK in options else None))
        st.selectbox(
            label,
            options,
            index=None if otherwise or st.session_state[key] is None else 0,
            format_func=lambda word: str(labels[word]),
            placeholder=otherwise or tr("Needed"),
            **common,
        )
    else:
        number = None if value is None else float(value)
        entry = number_field(
            tr("{label} (0 to 1)", label=column.label) if name == "heavy_share" else label,
            key,
            number,
            limits_of(column),
            store=store,
            optional=True,
            placeholder=otherwise or tr("Needed"),
            help=column.help,
        )
        if name in SLIDERS and number is not None and not (otherwise or entry.refused):
            _slider(label, name, number, state.bound(f"{key}:slider", number, store))


def _slider(label: str, name: str, number: float, bound: dict[str, Any]) -> None:
    """Shows a slider for trying out values, below the field that takes an exact one."""
    low, high, step = SLIDERS[name]
    widened = max(1, math.ceil(abs(number) / high))
    st.slider(
        label,
        low * widened if low < 0 else min(low, number),
        high * widened,
        step=step,
        format="percent" if name == "heavy_share" else "localized",
        label_visibility="collapsed",
        **bound,
    )
