"""The map, and the selected site: its verdict, its reasons and its remedies."""

import pandas as pd
import streamlit as st

from railrisk.charts import maps, style
from railrisk.charts.geometry import network_geometry
from railrisk.charts.roadrail import distance_figure, factors_figure
from railrisk.charts.roadrail_map import VERDICT_COLOURS, VERDICT_LEGEND, site_layers, site_titles
from railrisk.charts.roadrail_section import section_figure
from railrisk.dashboard import display, state
from railrisk.dashboard.chart import chart
from railrisk.dashboard.road_rail import editing
from railrisk.dashboard.selection import basemap_toggle, show_map
from railrisk.dashboard.text import escaped
from railrisk.roadrail.curves import Site
from railrisk.roadrail.result import RoadRailResult
from railrisk.roadrail.rules import Rules
from railrisk.roadrail.verdicts import describe_remedies
from railrisk.roadrail.words import (
    CHOICE_LABELS,
    VERDICT_LABELS,
    metres,
    risk_value,
    terrain_phrase,
)
from railrisk.study.model import Study

MAP_PIXELS = (380, 370)


def show_summary(result: RoadRailResult) -> None:
    counts = result.sites_per_verdict
    display.verdict(result.summary, VERDICT_COLOURS[result.sites["verdict"].max()])
    display.marks(result.provenance)
    display.figures(
        display.Figure(VERDICT_LABELS[verdict], f"{count:,}", VERDICT_COLOURS[verdict])
        for verdict, count in counts.items()
    )


def show_site(study: Study, result: RoadRailResult, site_id: str) -> Site:
    row = result.sites[result.sites["id"] == site_id]
    site = row.iloc[0].to_dict()
    left, right = st.columns([2, 3], gap="medium")
    with left:
        _show_map(study, result.sites, site_id)
    with right:
        title = f"{site_titles(row).iloc[0]}: {VERDICT_LABELS[site['verdict']].lower()}"
        st.subheader(escaped(title), anchor=False)
        display.verdict(site["action"], VERDICT_COLOURS[site["verdict"]])
        st.markdown(escaped(site["finding"]))
        chart(section_figure(site), "section")
        st.caption(
            "Distance, height and working width are to scale; vehicles and terrain are typical."
        )
    with st.container():
        if site["cautions"]:
            st.warning(escaped(site["cautions"]), icon=":material/warning:")
    return site


def show_reasons(site: Site, rules: Rules) -> None:
    st.header("The risk from vehicles that leave the road", anchor=False)
    if pd.isna(site["r_g"]):
        st.write(
            "The minimum requirements alone decide here. The risk value R_G is only for a road or "
            "motorway above 60 km/h beside a railway above 60 km/h."
        )
        return
    st.markdown(_origin_of_f3(site))
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader(
            "The 14 factors of R_G",
            help="Each factor multiplies the value so far. R_G is a score, not a frequency. The "
            "bands are acceptable, transition and unacceptable.",
            anchor=False,
        )
        chart(factors_figure(site, rules), "factors")
    with right:
        st.subheader(
            "R_G by distance and barrier",
            help="At this site's height. Barriers run from N2, which holds cars, to H4b and the "
            "wall, which hold heavy lorries; each line starts where its barrier has room, with "
            "the assumed working width for a new one. R_G can "
            "rise with distance, because the bank up to the rail gets flatter.",
            anchor=False,
        )
        chart(distance_figure(site, rules), "distance")


def show_remedies(result: RoadRailResult, site: Site) -> None:
    if site["verdict"] == "passes":
        return
    st.header("What would fix it", anchor=False)
    remedies = result.remedies[result.remedies["id"] == site["id"]].reset_index(drop=True)
    if remedies.empty:
        st.write(
            "Only a detailed risk analysis can show what is enough, because R_G is a lower bound."
            if site["r_g_is_lower_bound"]
            else "No distance, barrier or terrain is enough. Special measures count through f14."
        )
        return
    texts = [text[0].upper() + text[1:] for text in describe_remedies(remedies)]
    st.markdown(_remedy_table(remedies.assign(text=texts)))
    st.caption(
        "Each row meets the minimum requirements and R_G, and a distance holds for every greater "
        "one too. The working width of a new barrier is an assumption. Terrain is listed where it "
        "saves distance or a barrier class; whether it has room is not checked."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        chosen = st.selectbox("Remedy to try", texts, label_visibility="collapsed", width=560)
        remedy = remedies.iloc[texts.index(chosen)]
        changes = remedy[["distance_m", "barrier", "working_width_m", "terrain"]].dropna().to_dict()
        st.button("Apply to the site", on_click=editing.change_site, args=(site["id"], changes))


def _show_map(study: Study, sites: pd.DataFrame, site_id: str) -> None:
    st.subheader("Sites by verdict", help="Click a site to select it.", anchor=False)
    points = sites[["x", "y"]].dropna().to_numpy()
    if not len(points):
        st.info("There is no map, because no site has coordinates. Add x and y, or lon and lat.")
        return
    layers = site_layers(sites, site_id)
    # Real sites do not belong on the example's invented lines.
    if sites["illustrative"].any() or not study.network.illustrative:
        geometry = network_geometry(study.network)
        lines = [{"p": path} for _, path in geometry.paths]
        places = [] if state.basemap() or not geometry else [maps.place_layer(geometry)]
        layers = [
            maps.thin_line_layer("network", lines, style.RATING_COLOURS["not_assessed"], 1.5),
            *places,
            *layers,
        ]
    show_map(
        layers,
        maps.view_of(points, pixels=(MAP_PIXELS[0] - 50, MAP_PIXELS[1] - 50)),
        "road_rail",
        lambda _, position: editing.select_site(sites["id"].iloc[position]),
        MAP_PIXELS[1],
    )
    display.legend(VERDICT_LEGEND)
    basemap_toggle()
    if unplaced := len(sites) - len(points):
        st.caption(f"Not on the map, for lack of coordinates: {unplaced:,} of {len(sites):,}.")


def _origin_of_f3(site: Site) -> str:
    rating = CHOICE_LABELS["dangerous_goods"][site["dangerous_goods"]].lower()
    start = f"Dangerous goods count as **{rating}** (f3 = {site['f3']:g})"
    if site["dangerous_goods_from"] == "input":
        return f"{start}, as entered for this site."
    found = "which the site names"
    if site["dangerous_goods_from"] == "coordinates":
        found = f"the nearest to the site, {metres(round(site['rated_distance_m']))} away"
    return (
        f"{start}. That is the personnel rating of segment {escaped(site['rated_segment'])}, "
        f"{found}. It follows the edition, the sliders of the personnel page and the measures."
    )


def _remedy_table(remedies: pd.DataFrame) -> str:
    """Kinds of terrain with the same effect share a row."""
    lines = ["| Remedy | R_G | Do shed loads then need a measure? |", "|---|--:|---|"]
    effect = ["remedy", "distance_m", "barrier", "r_g"]
    for _, alike in remedies.groupby(effect, sort=False, dropna=False):
        first = alike.iloc[0]
        *others, last = (terrain_phrase(terrain) for terrain in alike["terrain"])
        text = first["text"]
        if others:
            text = text.replace(others[0], f"{', '.join(others)} or {last}").replace(
                " and", ", and"
            )
        shed_loads = "No: they are not assessed"
        if pd.notna(first["r_snf"]):
            answer = {"acceptable": "No", "transition": "**Yes**, or a risk analysis"}
            rating = answer.get(first["r_snf_rating"], "**Yes**")
            shed_loads = f"{rating}: R_SNF is {risk_value(first['r_snf'])}"
        lines.append(f"| {text} | {risk_value(first['r_g']) or '–'} | {shed_loads} |")
    return "\n".join(lines)
