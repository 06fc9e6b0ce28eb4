"""Says so where the segment in view is not the worst, of which a page's verdict speaks."""

import pandas as pd
import streamlit as st

from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.dashboard.text import escaped
from railrisk.screening.verdicts import segment_titles, worst_first


def offer_worst(
    segments: pd.DataFrame,
    segment: str,
    ratio_column: str = "ratio",
    filtered: pd.DataFrame | None = None,
) -> None:
    """Offers to go to the worst segment, where that is worse than the one in view.

    `filtered` are those of the `segments` that the page's filters leave.
    """
    # Always there, so that what follows keeps its place and the map its view.
    box = st.container()
    among = segments if filtered is None or filtered.empty else filtered
    both = pd.concat([among[among["segment"] == segment], worst_first(among, ratio_column)[:1]])
    if both.duplicated(["status", ratio_column]).any():
        return
    titles = {
        "shown": segment_titles(segments[segments["segment"] == segment]).iloc[0],
        "worst": segment_titles(both).iloc[-1],
    }
    if len(among) == len(segments):
        told = tr("You are looking at {shown}. The worst segment is {worst}.", **titles)
    else:
        told = tr(
            "You are looking at {shown}. The worst segment within the filters is {worst}.", **titles
        )
    with box, st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f":small[{escaped(told)}]", width="content")
        st.button(
            tr("Go to the worst segment"),
            icon=":material/my_location:",
            type="tertiary",
            on_click=state.select_segment,
            args=(both["segment"].iloc[-1],),
        )
