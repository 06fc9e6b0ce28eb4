"""The working, folded away: inputs, frequency, paths, wells, scenarios."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.column_config import CheckboxColumn, NumberColumn

from railrisk.charts.environment_map import nearest_verdicts
from railrisk.core.example_names import shown_name
from railrisk.core.formatting import rounded
from railrisk.core.text import Text, say, tr
from railrisk.dashboard import display
from railrisk.dashboard.environment.plume import show_plume
from railrisk.dashboard.environment.view import WaterView
from railrisk.dashboard.screening.working import FACTORS_TITLE, begin_working, show_factors
from railrisk.dashboard.sortable import sortable_table
from railrisk.dashboard.text import escaped
from railrisk.environment.labels import SPILL_HEADS, spill_label, waters_label
from railrisk.environment.wells import VERDICTS
from railrisk.tables.schemas.network_environment import SPILL_NETWORK
from railrisk.tables.schemas.paths import PATHS

_TONNE_LABELS = {
    "spilt_kg": say("Spilled"),
    "drainage_kg": say("Drainage"),
    "track_bed_kg": say("Track bed"),
    "film_kg": say("Wetting"),
    "soil_kg": say("In soil"),
    "aquifer_kg": say("Groundwater"),
    "inflow_kg": say("Surface water"),
}
_FLOW_LABELS = {
    "to_well": say("Towards the well"),
    "parallel": say("Along the line"),
    "to_rail": say("Towards the line"),
    "unknown": say("Unknown"),
}


def show_working(view: WaterView, subelement: str | None) -> None:
    begin_working(view, SPILL_NETWORK)
    parts = {
        "factors": (FACTORS_TITLE, _show_factors),
        "reaches": (tr("Spill paths, reach by reach"), _show_paths),
        "scenarios": (tr("The 54 scenarios"), _show_scenarios),
        "outcomes": (tr("The points of the curve"), _show_outcomes),
    }
    for key, (title, show) in parts.items():
        if subelement is not None and (box := display.fold(title, key)):
            with box:
                st.caption(
                    tr("These are for {id}, the sub-element chosen above.", id=escaped(subelement))
                )
                show(view, subelement)
    if box := display.fold(tr("Wells within reach of this segment"), "wells"):
        with box:
            _show_wells(view)
    title = tr("Side calculator: reach of a plume, and capture zone of a well")
    if box := display.fold(title, "plume"):
        with box:
            show_plume(view.study.settings)


def _show_factors(view: WaterView, subelement: str) -> None:
    factors = view.why.factors(subelement).set_index("substance")
    show_factors(factors.rename(index=partial(spill_label, "substance")))


def _show_paths(view: WaterView, subelement: str) -> None:
    if view.reaches is None or (own := view.reaches.query("id == @subelement")).empty:
        st.write(tr("It has no paths, so the ground is taken as flat."))
        return
    labels = {
        column.name: str(column.label_with_unit)
        for column in PATHS.columns
        if not column.name.startswith(("id", "illustrative", "x_", "y_"))
    }
    _table(own.sort_values(["position", "order"]).dropna(axis=1, how="all"), labels)


def _show_scenarios(view: WaterView, subelement: str) -> None:
    table = view.why.scenarios(subelement)
    table[list(_TONNE_LABELS)] /= 1000
    columns: dict[str, Any] = {
        "frequency": NumberColumn(tr("Per year"), format="%.2e", help=tr("Per 100 m.")),
        "surface_index": NumberColumn(
            tr("Surface index"), format="%.2f", help=tr("Before intervention.")
        ),
        "ground_index": NumberColumn(tr("Ground index"), format="%.2f"),
        **{
            name: NumberColumn(f"{label} (t)", format="%.1f")
            for name, label in _TONNE_LABELS.items()
        },
    }
    if table["local_inflow"].any():
        columns["local_inflow"] = CheckboxColumn(tr("Local study"))
    _spill_table(table, columns)


def _show_outcomes(view: WaterView, subelement: str) -> None:
    table = view.why.outcomes[view.why.outcomes["id"] == subelement]
    if table.empty:
        st.write(tr("No spill of this sub-element has an index above 0."))
        return
    columns: dict[str, Any] = {
        **(
            {"intervention": tr("Waters where the oil is removed")}
            if view.indicator == "surface"
            else {}
        ),
        "frequency": NumberColumn(tr("Per year"), format="%.2e", help=tr("Per 100 m.")),
        "index": NumberColumn(tr("Index"), format="%.3f"),
        "damage": tr("Damage"),
    }
    damage = [
        f"{rounded(value, 3)} {Text(unit)}" for value, unit in table[["damage", "unit"]].values
    ]
    if "intervention" in columns:
        table = table.assign(intervention=table["intervention"].map(waters_label))
    _spill_table(table.assign(damage=damage).sort_values("index", ascending=False), columns)


def _show_wells(view: WaterView) -> None:
    if view.wells.empty:
        st.write(
            tr("There is no wells table.")
            if view.study.wells is None
            else tr("No well is in reach.")
        )
        return
    wells = nearest_verdicts(view.wells)
    counting = view.wells[view.wells["verdict"] == "counts"].groupby("well").size()
    shown = wells.assign(
        name=wells["name"].map(shown_name, na_action="ignore"),
        flow=[str(_FLOW_LABELS[flow]) for flow in wells["flow"]],
        verdict=[str(VERDICTS[verdict]) for verdict in wells["verdict"]],
        counting=wells["well"].map(counting).fillna(0),
    )
    columns = {
        "well": tr("Well"),
        "name": tr("Name"),
        "rate_l_min": NumberColumn(tr("Rate (l/min)"), format="%.0f"),
        "flow": tr("Groundwater flow"),
        "above_rail_m": tr("Above the line (m)"),
        "distance_m": NumberColumn(tr("Distance (m)"), format="%.0f"),
        "verdict": tr("Finding"),
        "counting": NumberColumn(tr("Sub-elements it counts for"), format="%d"),
    }
    _table(shown, columns)


def _spill_table(table: pd.DataFrame, columns: dict[str, Any]) -> None:
    """Shows a table in which the columns that name the spill come before these."""
    spill = {name: table[name].map(partial(spill_label, name)) for name in SPILL_HEADS}
    _table(table.assign(**spill), {name: str(head) for name, head in SPILL_HEADS.items()} | columns)


def _table(table: pd.DataFrame, columns: dict[str, Any]) -> None:
    shown = table[[name for name in columns if name in table]]
    sortable_table(shown, columns, placeholder="–")
