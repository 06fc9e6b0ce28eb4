"""The selected site: its verdict, its reasons and its remedies."""

import pandas as pd
import streamlit as st

from railrisk.charts.roadrail import distance_figure, factors_figure
from railrisk.charts.roadrail_map import VERDICT_COLOURS, site_titles
from railrisk.charts.roadrail_section import section_figure
from railrisk.core.arrays import Bools
from railrisk.core.formatting import spelt
from railrisk.core.text import tr
from railrisk.dashboard import display
from railrisk.dashboard.chart import chart
from railrisk.dashboard.road_rail import editing
from railrisk.dashboard.road_rail.found_site import (
    has_unknowns,
    show_knowledge,
    show_place,
    was_found,
)
from railrisk.dashboard.road_rail.site_map import show_site_map
from railrisk.dashboard.text import escaped
from railrisk.roadrail.curves import Site
from railrisk.roadrail.result import RoadRailResult
from railrisk.roadrail.rules import Rules
from railrisk.roadrail.verdicts import remedy_text
from railrisk.roadrail.words import (
    ALONG_SITE,
    ASSUMED,
    CHOICE_LABELS,
    VERDICT_LABELS,
    metres,
    risk_value,
)
from railrisk.screening.criteria import NOT_ASSESSED
from railrisk.study.model import Study


def show_summary(result: RoadRailResult) -> None:
    counts = result.sites_per_verdict
    display.verdict(str(result.summary), VERDICT_COLOURS[result.sites["verdict"].max()])
    display.marks(result.provenance)
    display.figures(
        display.KeyFigure(str(VERDICT_LABELS[verdict]), spelt(count, ","), VERDICT_COLOURS[verdict])
        for verdict, count in counts.items()
    )


def show_site(study: Study, result: RoadRailResult, site_id: str, shown: Bools) -> Site:
    row = result.sites[result.sites["id"] == site_id]
    site, said = row.iloc[0].to_dict(), result.in_words(site_id)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        show_site_map(study, result, site_id, shown)
    with right:
        title = f"{site_titles(row).iloc[0]}: {VERDICT_LABELS[site['verdict']]}"
        st.subheader(escaped(title), anchor=False)
        display.verdict(str(said["action"]), VERDICT_COLOURS[site["verdict"]])
        st.markdown(escaped(said["finding"]))
        if has_unknowns(site):
            show_knowledge(site)
        else:
            chart(section_figure(site), "section")
            st.caption(
                tr(
                    "Distance, height and working width are to scale; vehicles and terrain are "
                    "typical."
                )
            )
        if was_found(site):
            show_place(site)
        if note := result.note(site_id):
            st.markdown(tr("**Surveyor's note:** {note}", note=escaped(note)))
    with st.container():
        if said["cautions"]:
            st.warning(escaped(said["cautions"]), icon=":material/warning:")
    return site


def show_reasons(site: Site, rules: Rules) -> None:
    st.header(tr("The risk from vehicles that leave the road"), anchor=False)
    if pd.isna(site["r_g"]):
        st.write(
            tr(
                "The minimum requirements alone decide here. The risk value R_G is only for a road "
                "or "
                "motorway above 60 km/h beside a railway above 60 km/h."
            )
        )
        return
    st.markdown(_origin_of_f3(site))
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader(
            tr("The 14 factors of R_G"),
            help=tr(
                "Each factor multiplies the value so far. R_G is a score, not a frequency. The "
                "bands are acceptable, transition and unacceptable."
            ),
            anchor=False,
        )
        chart(factors_figure(site, rules), "factors")
    with right:
        st.subheader(
            tr("R_G by distance and barrier"),
            help=tr(
                "At this site's height. Barriers run from N2, which holds cars, to H4b and the "
                "wall, which hold heavy lorries; each line starts where its barrier has room, with "
                "the assumed working width for a new one. R_G can "
                "rise with distance, because the bank up to the rail gets flatter."
            ),
            anchor=False,
        )
        chart(distance_figure(site, rules), "distance")


def show_remedies(result: RoadRailResult, site: Site) -> None:
    if site["verdict"] in ("passes", NOT_ASSESSED):
        return
    st.header(tr("Ways to meet the requirements"), anchor=False)
    remedies = result.remedies[result.remedies["id"] == site["id"]].reset_index(drop=True)
    if remedies.empty:
        st.write(
            tr(
                "Only a detailed risk analysis can show what is enough, because R_G is a lower "
                "bound."
            )
            if site["r_g_is_lower_bound"]
            else tr(
                "No distance, barrier or terrain is enough. Special measures count through f14."
            )
        )
        return
    texts = [str(remedy_text(remedy)) for remedy in remedies.to_dict("records")]
    st.markdown(_remedy_table(remedies))
    st.caption(
        tr(
            "Each row meets the minimum requirements and R_G, and a distance holds for every "
            "greater "
            "one too. The working width of a new barrier is an assumption. Terrain is listed where "
            "it "
            "saves distance or a barrier class; whether it has room is not checked."
        )
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        chosen = st.selectbox(
            tr("Remedy to try"),
            range(len(texts)),
            format_func=texts.__getitem__,
            key=f"remedy:{site['id']}:{len(texts)}",
            label_visibility="collapsed",
            width=560,
        )
        remedy = remedies.iloc[chosen]
        changes = remedy[["distance_m", "barrier", "working_width_m", "terrain"]].dropna().to_dict()
        if st.button(tr("Apply to the site")):
            editing.change_site(site["id"], changes)
            display.return_to_verdict(last=True)
            st.rerun()


def _origin_of_f3(site: Site) -> str:
    origin, segment = site["dangerous_goods_from"], escaped(site["rated_segment"])
    if origin == ASSUMED:
        return tr(
            "Dangerous goods: **not known**, because segment {segment} lacks data. The highest row "
            "of the table is assumed (f3 = {f3:g}).",
            segment=segment,
            f3=site["f3"],
        )
    rating = CHOICE_LABELS["dangerous_goods"][site["dangerous_goods"]]
    start = tr("Dangerous goods: **{rating}** (f3 = {f3:g}).", rating=rating, f3=site["f3"])
    if origin == "input":
        return " ".join([start, tr("That was entered for this site.")])
    if origin == ALONG_SITE:
        return " ".join([start, tr("That is the personnel rating of the line along this site.")])
    found = tr(
        "That is the personnel rating of segment {segment}, which the site names.", segment=segment
    )
    if origin == "coordinates":
        found = tr(
            "That is the personnel rating of segment {segment}, the nearest to the site, "
            "{distance} away.",
            segment=segment,
            distance=metres(round(site["rated_distance_m"])),
        )
    follows = tr("It follows the edition, the sliders of the personnel page and the measures.")
    return f"{start} {found} {follows}"


def _remedy_table(remedies: pd.DataFrame) -> str:
    """Kinds of terrain with the same effect share a row."""
    lines = [
        f"| {tr('Remedy')} | R_G | {tr('Do shed loads then need a measure?')} |",
        "|---|--:|---|",
    ]
    effect = ["remedy", "distance_m", "barrier", "r_g"]
    for _, alike in remedies.groupby(effect, sort=False, dropna=False):
        first = alike.iloc[0].to_dict()
        text = remedy_text(first, alike["terrain"].tolist())
        lines.append(f"| {text} | {risk_value(first['r_g']) or '–'} | {_shed_load_answer(first)} |")
    return "\n".join(lines)


def _shed_load_answer(remedy: Site) -> str:
    value = risk_value(remedy["r_snf"])
    if not value:
        return tr("No: the draft asks for no check here")
    if not remedy["shed_loads_need_measure"]:
        return tr("No: R_SNF is {value}", value=value)
    if remedy["r_snf_rating"] == "transition":
        return tr("**Yes**, or a risk analysis: R_SNF is {value}", value=value)
    return tr("**Yes**: R_SNF is {value}", value=value)
