"""The selected segment: its place, its curve and the reasons."""

from typing import Any

import pandas as pd
import streamlit as st

from railrisk.charts import maps
from railrisk.charts.curves import curve_figure, profile_figure
from railrisk.charts.geometry import network_geometry
from railrisk.charts.personnel import victims_figure
from railrisk.criteria import Criteria
from railrisk.dashboard import display
from railrisk.dashboard.chart import chart
from railrisk.dashboard.selection import network_map
from railrisk.dashboard.text import escaped
from railrisk.formatting import counted, once_in, percent, rounded, rounded_between, words
from railrisk.personnel.explanation import Explanation
from railrisk.personnel.result import PersonnelResult
from railrisk.study.model import Study
from railrisk.verdicts import RATING_PHRASES, segment_titles

SHOWN_CAUSES = 5


def show_map_and_curve(
    study: Study,
    result: PersonnelResult,
    before: PersonnelResult | None,
    segment: str,
    why: Explanation,
) -> None:
    criteria = Criteria.of("deaths", study.settings)
    geometry = network_geometry(study.network)
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Segments by rating", help="Click a segment to select it.", anchor=False)
        network_map(
            geometry,
            maps.rated_layers(geometry, result.segments, criteria),
            segment,
            "personnel",
            close_layers=lambda: maps.subelement_layers(
                geometry, segment, result.subelements, criteria
            ),
        )
    with right:
        st.subheader(
            f"F/N curve of {escaped(_title(result, segment))}",
            help="How often an accident on 100 m kills this many people or more. The bands "
            "have the colours of the ratings; the marked point reaches furthest into them.",
            anchor=False,
        )
        ghost = None if before is None else before.curves(segment)
        chart(curve_figure(result.curves(segment), criteria, why.point, ghost, height=490), "curve")


def show_reasons(
    result: PersonnelResult, before: PersonnelResult | None, segment: str, why: Explanation
) -> None:
    phrase = RATING_PHRASES[_row(result, segment)["rating"]]
    st.header(f"Why {escaped(_title(result, segment))} is {phrase}", anchor=False)
    if why.point is None:
        st.write(why.cause)
        return
    criteria = Criteria.of("deaths", result.provenance.settings)
    ratio = f"**{rounded_between(why.point.ratio, criteria.band_edges)} times the limit**"
    if before is not None:
        earlier = rounded_between(_row(before, segment)["ratio"], criteria.band_edges)
        ratio += f" (unchanged: {earlier})"
    st.markdown(
        f"Accidents with **{rounded(why.point.damage, 3)} deaths or more** govern the rating. "
        f"Per 100 m they happen {once_in(why.point.frequency)}, which is {ratio}. {why.cause}",
        help=display.RATIO_HELP,
    )
    _show_causes(why)
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader("Who dies", anchor=False)
        chart(victims_figure(why.victims), "victims")
    with right:
        st.subheader(
            "Ratio along the segment", help="Each sub-element rated on its own.", anchor=False
        )
        subelements = result.subelements[result.subelements["segment"] == segment]
        chart(profile_figure(subelements, criteria), "profile")


def _show_causes(why: Explanation) -> None:
    lines = ["| Share | Accident | Deaths | Scenarios |", "|--:|---|--:|---|"]
    for cause in why.causes.head(SHOWN_CAUSES).to_dict("records"):
        span = dict.fromkeys(rounded(cause[end], 3) for end in ("fewest_deaths", "most_deaths"))
        accident = f"{words(cause['substance'])}: {cause['accident']}"
        cells = (percent(cause["share"]), accident, " to ".join(span), cause["scenarios"])
        lines.append(f"| {' | '.join(cells)} |")
    if len(rest := why.causes.iloc[SHOWN_CAUSES:]):
        others = counted(len(rest), "other kind")
        lines.append(f"| {percent(rest['share'].sum())} | {others} of accident | | |")
    st.markdown("\n".join(lines))


def _row(result: PersonnelResult, segment: str) -> "pd.Series[Any]":
    return result.segments[result.segments["segment"] == segment].iloc[0]


def _title(result: PersonnelResult, segment: str) -> str:
    return segment_titles(result.segments[result.segments["segment"] == segment]).iloc[0]
