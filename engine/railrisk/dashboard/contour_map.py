"""The contours of individual risk that a close map shows around the selected segment."""

from dataclasses import dataclass
from functools import cached_property

import pydeck as pdk
import streamlit as st

from railrisk.charts.gis import contour_layer_bytes, level_colours, level_label
from railrisk.charts.stretches import contour_layers
from railrisk.core.messages import at_level
from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import download_button
from railrisk.personnel.contours import LIMITS, Contours
from railrisk.study.model import Study
from railrisk.study.results.contours import contours_of

_SHOWN, _CONTROL = "contours_shown", "contours_shown:control"


@dataclass(frozen=True)
class ContoursOnMap:
    """The contours of risk on a segment's map.

    The study must allow the risk to people, and have coordinates.
    """

    study: Study
    segment: str

    @cached_property
    def _contours(self) -> Contours | None:
        shown = st.session_state.get(_SHOWN)
        return contours_of(self.study, segment=self.segment) if shown else None

    def layers(self) -> list[pdk.Layer]:
        return [] if self._contours is None else contour_layers(self._contours)

    def legend(self) -> dict[str, str]:
        colours = {} if self._contours is None else level_colours(self._contours)
        return {level_label(level): colour for level, colour in colours.items()}

    def show_toggle(self) -> None:
        st.toggle(
            tr("Individual risk"),
            **state.bound(_CONTROL, self._contours is not None, state.kept_as(_SHOWN)),
        )

    def show_remarks(self) -> None:
        if (contours := self._contours) is None:
            return
        told = [tr("The contours are for someone outdoors, and drawn around this segment."), LIMITS]
        if contours.lines["level"].isna().all():
            told += [message.text for message in contours.messages if message.code == "no_contour"]
        st.caption(escaped(" ".join(map(str, told))))
        for message in at_level(contours.messages, "warning"):
            if message.code in ("lacks_tonnes", "contours_unplaced"):
                st.warning(escaped(message), icon=":material/warning:")
        download_button(
            tr("Contours of the whole network"),
            "contours.gpkg",
            lambda: contour_layer_bytes(contours_of(self.study), "gpkg"),
            "contours",
        )
