"""What the risk to water adds to the body of a screening page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
import pydeck as pdk
import streamlit as st

from railrisk.charts import environment_map
from railrisk.charts.environment import water_curve_figure
from railrisk.charts.style import Figure
from railrisk.core.formatting import rounded, spelt
from railrisk.core.text import Text, say, tr
from railrisk.dashboard import state
from railrisk.dashboard.screening.columns import ratio_column, status_labels
from railrisk.dashboard.screening.view import Columns, View
from railrisk.dashboard.selection import current_segment
from railrisk.dashboard.transfer import Download
from railrisk.environment.aquifer import LONG_OUTAGE_YEARS
from railrisk.environment.explanation import SpillExplanation
from railrisk.environment.labels import spill_label
from railrisk.environment.result import EnvironmentResult
from railrisk.environment.scales import WATERS, Water
from railrisk.screening.criteria import INDICATOR_LABELS, NO_DATA, NOT_ASSESSED
from railrisk.screening.verdicts import worst_first
from railrisk.study.model import Study
from railrisk.tables.doubts import Cells
from railrisk.tables.schemas.network import ENVIRONMENT_SUBSTANCES

# By the column that marks a segment.
_REMARKS = {
    "surface": {"local_inflow": say("Inflows here come from a local study, not from the model.")},
    "ground": {
        "given_pumping_rate": say("The network gives the pumping rate here; no wells are summed."),
        "long_outage": say(
            "In the model, wells here are out of use for more than {years} years, as happens in "
            "clay. That calls for a local study.",
            years=LONG_OUTAGE_YEARS,
        ),
    },
}


@dataclass(frozen=True)
class WaterView(View):
    method = "environment"
    substances = ENVIRONMENT_SUBSTANCES

    result: EnvironmentResult
    indicator: Water

    @property
    def why(self) -> SpillExplanation:
        return self.result.explain(self.segment, self.indicator)

    @cached_property
    def reaches(self) -> pd.DataFrame | None:
        if (paths := self.study.paths) is None:
            return None
        cells = Cells(paths)
        unknown = cells.empty("direct_share") & cells.empty("ends_in_water")
        marked = paths.frame.assign(waters_unknown=unknown & cells.has_column("direct_share"))
        return marked[marked["id"].isin(self.subelements["id"])]

    @cached_property
    def drawn_paths(self) -> list[dict[str, Any]]:
        if self.reaches is None:
            return []
        own = self.own(self.result.subelements)
        drainage = dict(zip(own["id"], own["drainage"], strict=True))
        least_slope_deg = self.study.settings.number("least_flow_slope_deg")
        return environment_map.drawn_paths(self.reaches, drainage, least_slope_deg)

    @cached_property
    def wells(self) -> pd.DataFrame:
        return self.result.wells(self.segment)

    def curve_heading(self, place: str) -> tuple[str, str]:
        return tr("Risk curve of {place}", place=place), tr(
            "How often a spill on 100 m does this much damage or more. The accident index puts "
            "different kinds of damage on one scale, on which 0.3 is severe; the axes on top say "
            "what it stands for."
        )

    def curve(self, **options: Any) -> Figure:
        curves, settings = self.rated.curves(self.segment), self.study.settings
        return water_curve_figure(curves, self.indicator, settings, self.why.point, **options)

    def close_layers(self, chosen: tuple[str, str] | None = None) -> Sequence[pdk.Layer]:
        paths = environment_map.path_layers(self.drawn_paths, chosen)
        return [*paths, *environment_map.well_layers(self.wells)]

    def governing(self, damage: float) -> str:
        return tr(
            "Spills with an **accident index of {index:.2f} or more** govern the rating.",
            index=damage,
        )

    def cause_cells(self, cause: Mapping[Any, Any]) -> dict[str, str]:
        spill = (spill_label(name, cause[name]) for name in ("substance", "size", "position"))
        return {
            tr("Spill"): " · ".join(spill),
            tr("Damage up to"): f"{rounded(cause['most_damage'], 3)} {Text(cause['unit'])}",
            tr("Index"): spelt(cause["highest_index"], ".2f"),
        }

    def remarks(self) -> list[str]:
        marks = self.own(self.result.segments).iloc[0]
        return [str(text) for mark, text in _REMARKS[self.indicator].items() if marks[mark]]

    def more_columns(self) -> Columns:
        (other,) = (own for name, own in self.result.indicators.items() if name != self.indicator)
        karst = self._karst_columns() if self.indicator == "ground" else {}
        return karst | {"other": (status_labels(other.segments), str(other.label))}

    def more_downloads(self) -> list[Download]:
        wells = Download(tr("Wells in reach"), "well_distances", self.result.wells, spatial=True)
        return [] if self.study.wells is None else [wells]

    def _karst_columns(self) -> Columns:
        ratios = self.result.segments["ground_ratio_2018"]
        if ratios.isna().all():
            return {}
        status = self.result.segments["ground_rating_2018"].astype(object)
        status = status.replace(NOT_ASSESSED, NO_DATA)
        earlier = self.rated.segments.assign(status=status)[ratios.notna()]
        about = tr("In karst, the edition of 2018 may rate far worse. See the warning above.")
        return {
            "rating_2018": (pd.Series(status_labels(earlier), earlier.index), tr("Rating 2018")),
            "ratio_2018": (ratios.where(status != NO_DATA), ratio_column(tr("Ratio 2018"), about)),
        }


def _worse_water(result: EnvironmentResult) -> Water:
    """The water that is rated worse at the user's segment, or else anywhere.

    A water without any rating comes last.
    """
    rated = [water for water in WATERS if result.indicators[water].has_ratings] or WATERS
    both = pd.concat(result.indicators[water].segments.assign(water=water) for water in rated)
    if (chosen := state.selected_segment()) is not None:
        both = both[both["segment"] == chosen]
    water: Water = worst_first(both)["water"].iloc[0]
    return water


def choose_view(study: Study, result: EnvironmentResult, unchanged: EnvironmentResult) -> WaterView:
    # The user's choice, or else the one that the page was opened on.
    shown = st.session_state.get("water") or st.session_state.get("water_choice")
    water: Water = shown or _worse_water(result)
    st.segmented_control(
        tr("Indicator"),
        WATERS,
        format_func=lambda name: str(INDICATOR_LABELS[name]),
        required=True,
        **state.bound("water_choice", water, state.kept_as("water")),
        label_visibility="collapsed",
    )
    segment = current_segment(result.indicators[water].segments)
    return WaterView(study, result, unchanged, water, segment)
