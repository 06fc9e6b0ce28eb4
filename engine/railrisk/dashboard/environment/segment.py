"""The selected segment: its place, its curve and the reasons."""

import streamlit as st

from railrisk.charts import maps
from railrisk.charts.curves import profile_figure
from railrisk.charts.environment import water_curve_figure
from railrisk.charts.geometry import network_geometry
from railrisk.dashboard import display
from railrisk.dashboard.chart import chart
from railrisk.dashboard.environment.spill import spill_layers
from railrisk.dashboard.environment.view import View
from railrisk.dashboard.selection import network_map
from railrisk.dashboard.text import escaped
from railrisk.environment.aquifer import LONG_OUTAGE_YEARS
from railrisk.environment.explanation import POSITION_LABELS
from railrisk.environment.scales import WATER_LABELS
from railrisk.formatting import counted, once_in, percent, rounded, rounded_between, words
from railrisk.verdicts import RATING_PHRASES

SHOWN_CAUSES = 5
_MARKS = {
    "surface": {"local_inflow": "Inflows here come from a local study, not from the model."},
    "ground": {
        "given_pumping_rate": "The network gives the pumping rate here; no wells are summed.",
        "long_outage": f"The model shuts wells here for more than {LONG_OUTAGE_YEARS} years, as it "
        "does in clay. That calls for a local study.",
    },
}


def show_map_and_curve(view: View) -> None:
    geometry = network_geometry(view.study.network)
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader(
            f"Segments by their risk to {WATER_LABELS[view.water].lower()}",
            help="Click a segment to select it.",
            anchor=False,
        )
        network_map(
            geometry,
            maps.rated_layers(geometry, view.result.segments, view.criteria, view.ratio_column),
            view.segment,
            "environment",
            close_layers=lambda: spill_layers(view),
        )
    with right:
        st.subheader(
            f"Curve of {escaped(view.title)}",
            help="How often a spill on 100 m does this much damage or more. The accident index "
            "puts different kinds of damage on one scale, on which 0.3 is severe; the axes on top "
            "say what it stands for.",
            anchor=False,
        )
        curves = view.result.curves(view.segment)
        ghost = None if view.before is None else view.before.curves(view.segment)
        figure = water_curve_figure(curves, view.water, view.study.settings, view.why.point, ghost)
        chart(figure, "curve")


def show_reasons(view: View) -> None:
    row, why, water = view.row.iloc[0], view.why, view.water
    unfounded = view.result.lacking_data.get(water) or (
        water == "surface" and row["without_paths_m"] >= row["length_m"] > 0
    )
    rating = row[f"{water}_rating"]
    phrase = (
        "not really assessed" if unfounded and rating == "acceptable" else RATING_PHRASES[rating]
    )
    st.header(
        f"Why {escaped(view.title)} is {phrase} for {WATER_LABELS[water].lower()}", anchor=False
    )
    with st.container():
        for mark, text in _MARKS[water].items():
            if row[mark]:
                st.info(text, icon=":material/info:")
    if why.point is None:
        st.write(why.cause)
        return
    edges = view.criteria.band_edges
    ratio = f"**{rounded_between(why.point.ratio, edges)} times the limit**"
    if view.before is not None:
        earlier = view.before.segments[view.ratio_column].loc[view.row.index].iloc[0]
        ratio += f" (unchanged: {rounded_between(earlier, edges)})"
    st.markdown(
        f"Spills with an **accident index of {why.point.damage:.2f} or more** govern the rating. "
        f"Per 100 m they happen {once_in(why.point.frequency)}, which is {ratio}. {why.cause}",
        help=display.RATIO_HELP,
    )
    left, right = st.columns([3, 2], gap="medium")
    with left:
        st.subheader("The spills that govern", anchor=False)
        _show_causes(view)
    with right:
        st.subheader("Ratio along the segment", help="Each sub-element on its own.", anchor=False)
        profile = profile_figure(view.subelements, view.criteria, view.ratio_column, height=240)
        chart(profile, "profile")


def _show_causes(view: View) -> None:
    causes = view.why.causes
    lines = ["| Share | Spill | Damage up to | Index |", "|--:|---|--:|--:|"]
    for cause in causes.head(SHOWN_CAUSES).to_dict("records"):
        cells = (
            percent(cause["share"]),
            f"{words(cause['substance'])}, {cause['size']}, {POSITION_LABELS[cause['position']]}",
            f"{rounded(cause['most_damage'], 3)} {cause['unit']}",
            f"{cause['highest_index']:.2f}",
        )
        lines.append(f"| {' | '.join(cells)} |")
    if len(rest := causes.iloc[SHOWN_CAUSES:]):
        others = counted(len(rest), "other kind")
        lines.append(f"| {percent(rest['share'].sum())} | {others} of spill | | |")
    st.markdown("\n".join(lines))
