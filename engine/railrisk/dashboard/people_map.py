"""The people and rings that a close map shows around the selected segment, and their controls."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pydeck as pdk
import streamlit as st

from railrisk.analysis.cell_parts import governing_parts
from railrisk.charts.people_map import (
    DENSEST,
    PART_COLOUR,
    PEOPLE_COLOUR,
    cell_layer,
    ring_layer,
)
from railrisk.core.arrays import Floats
from railrisk.core.formatting import percent
from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.dashboard.text import escaped
from railrisk.screening.criteria import Indicator
from railrisk.study.cells import cells_around
from railrisk.study.model import Study
from railrisk.study.results.personnel import personnel_result
from railrisk.tables.schemas.network import RING_RADII_M

# More would slow every slider down.
_MOST_CELLS = 5000
_SHADED, _RINGED = "cells_shaded", "ringed_subelement"


@dataclass(frozen=True)
class PeopleOnMap:
    """The population cells and rings on a map.

    The study must allow the risk to people. Cells are shown around `near`, or the segment.
    """

    study: Study
    segment: str
    near: Floats | None = None

    def layers(self) -> list[pdk.Layer]:
        """The layers of cells and rings, to draw below the lines."""
        if self._subelements.empty:
            return []
        rings = ring_layer(self._subelements.loc[[self._ringed], ["x", "y"]].to_numpy()[0])
        if self._cells.empty:
            return [rings]
        drawn = slice(_MOST_CELLS)
        parts = None if self._parts is None else self._parts[drawn]
        return [cell_layer(self._cells.iloc[drawn], parts), rings]

    def legend(self) -> dict[str, str]:
        if self._cells.empty:
            return {}
        if self._parts is None:
            return {tr("Residents and jobs"): PEOPLE_COLOUR}
        return {tr("Share of the deaths in the governing accidents"): PART_COLOUR}

    def show_controls(self, beside: Callable[[], None] = lambda: None) -> None:
        if self._subelements.empty:
            beside()
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            st.selectbox(
                tr("Sub-element, the worst first"),
                self._subelements.index.tolist(),
                format_func=lambda name: tr("Rings of {subelement}", subelement=name),
                **state.bound(f"{_RINGED}:control", self._ringed, state.kept_as(_RINGED)),
                label_visibility="collapsed",
                width=200,
            )
            if not self._cells.empty:
                st.toggle(
                    tr("Shade by deaths"),
                    **state.bound(
                        f"{_SHADED}:control", self._parts is not None, state.kept_as(_SHADED)
                    ),
                    help=tr(
                        "Shades each cell by its share of the deaths in the accidents that govern "
                        "the segment's rating. Otherwise the shade deepens up to {count} residents"
                        " and jobs on a hectare. The rings end at 50, 250, 500 and 2,500 m.",
                        count=DENSEST,
                    ),
                )
            beside()
        if remarks := self._remarks():
            st.caption(escaped(" ".join(remarks)))

    def _remarks(self) -> list[str]:
        if self.study.cells is None:
            return [tr("Only a study made by preparing a network shows where people live.")]
        remarks = []
        if len(self._cells) > _MOST_CELLS:
            remarks.append(tr("Only the nearest {count:,} cells are drawn.", count=_MOST_CELLS))
        if self._parts is not None and self._parts.any():
            share = percent(float(self._parts.sum()))
            remarks.append(tr("{share} of these deaths are in the cells.", share=share))
        elif self._parts is not None:
            remarks.append(tr("No cell has deaths in an accident that governs a rating here."))
        return remarks

    @cached_property
    def _subelements(self) -> pd.DataFrame:
        """The segment's sub-elements that have coordinates, the worst first."""
        people = personnel_result(self.study).people
        rows = people.segmentation.rows_of(self.segment)
        rows = rows[np.argsort(-people.ratios.subelements[rows], kind="stable")]
        own = people.segmentation.network.frame[["id", "x", "y"]].iloc[rows]
        return own.dropna().set_index("id")

    @property
    def _ringed(self) -> str:
        chosen, names = st.session_state.get(_RINGED), self._subelements.index
        return str(chosen if chosen in names else names[0])

    @cached_property
    def _cells(self) -> pd.DataFrame:
        """The population cells around the segment, the nearest first."""
        if self.study.cells is None or self._subelements.empty:
            return pd.DataFrame()
        points = self._subelements[["x", "y"]].to_numpy()
        middle = (points if self.near is None else self.near).mean(axis=0)
        cells = cells_around(self.study.cells, np.vstack([points, middle]), RING_RADII_M[-1])
        distance = np.hypot(*(cells[["x", "y"]].to_numpy() - middle).T)
        return cells.iloc[np.argsort(distance, kind="stable")]

    @cached_property
    def _parts(self) -> Floats | None:
        if not st.session_state.get(_SHADED) or self._cells.empty:
            return None
        return governing_parts(self._cells, personnel_result(self.study), self.segment)


def people_if_zoomed(study: Study, segment: str, indicator: Indicator) -> PeopleOnMap | None:
    """The people for a map of the whole network, which shows them only close up."""
    shown = indicator == "deaths" and st.session_state.get("zoomed")
    return PeopleOnMap(study, segment) if shown else None
