"""The map with the selected segment beside it, and the table of all segments."""

from copy import copy
from functools import cache

import pydeck as pdk
import streamlit as st

from railrisk.analysis.overview import Overview, place_of
from railrisk.charts import maps
from railrisk.charts.geometry import network_geometry
from railrisk.charts.gis import segment_layer_bytes, with_lines
from railrisk.charts.roadrail_map import SITE_LAYER, VERDICT_LEGEND, site_layers
from railrisk.charts.style import STATUS_COLOURS, rgb
from railrisk.core.text import plural, say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.navigation import page_path
from railrisk.dashboard.overview.filters import Filters
from railrisk.dashboard.overview.spots import risk_link, show_entry, show_site
from railrisk.dashboard.road_rail.editing import select_site, selected_site
from railrisk.dashboard.screening.columns import length_column, place_columns, ratio_column
from railrisk.dashboard.selection import network_map, segment_table
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import Download, downloads
from railrisk.screening.coverage import input_labels, inputs_in
from railrisk.screening.criteria import NOT_ASSESSED, RATING_LABELS
from railrisk.screening.indicator import km_per_status
from railrisk.screening.verdicts import status_and_ratio, status_label, worst_first
from railrisk.study.model import Study

_SITE_RIM = "#30353D"


def show_map_and_segment(study: Study, overview: Overview, filters: Filters, segment: str) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        heading = tr("Segments by their worst rating")
        if not overview.has_all_risks:
            heading = tr("Segments by their worst rating of those assessed")
        st.subheader(heading, help=tr("Click a segment or a site to select it."), anchor=False)
        _show_map(study, overview, filters, segment)
    with right:
        _show_segment(study, overview, segment)
        if overview.road_rail is not None and (site := selected_site()) is not None:
            sites = overview.road_rail.sites
            for position in sites.index[sites["id"] == site]:
                st.subheader(tr("Selected road-rail site"), anchor=False)
                show_site(overview, position, "selected_site")


def show_segments(study: Study, overview: Overview, filters: Filters, segment: str) -> None:
    table = filters.apply(overview.segments)
    heading = plural(
        "{shown:,} of {count} segment",
        "{shown:,} of {count:,} segments",
        len(overview.segments),
        shown=len(table),
    )
    if len(table) == len(overview.segments):
        heading = say("All segments, the worst first")
    st.header(str(heading), anchor=False)
    ranked = worst_first(table, "highest_ratio")
    cells = zip(ranked["status"].tolist(), ranked["at_least"].tolist(), strict=True)
    label = cache(lambda status, at_least: str(status_label(status, at_least=at_least)))
    ranked["status"] = [label(*cell) for cell in cells]
    columns = {**place_columns(table), "status": str(overview.worst_label)}
    for indicator, result in overview.result.rated.items():
        columns[f"{indicator}_ratio"] = ratio_column(tr("{risk}: ratio", risk=result.label))
        # A ratio of 0 from no data at all would read as no risk.
        unrated = ranked[f"{indicator}_rating"] == NOT_ASSESSED
        ranked[f"{indicator}_ratio"] = ranked[f"{indicator}_ratio"].mask(unrated)
    if table["at_least"].any():
        lacks = (ranked[f"{indicator}_lacks"].tolist() for indicator in overview.result.rated)
        ranked["lacks"] = list(map(cache(_lacking_inputs), zip(*lacks, strict=True)))
        columns["lacks"] = tr("Data to supply")
    columns["length_m"] = length_column()
    segment_table(ranked, columns, segment, "overview")

    def as_lines(file_format: str) -> bytes:
        lines = with_lines(overview.segments.drop(columns="title"), overview.result)
        return segment_layer_bytes(lines.loc[table.index], file_format)

    rows = study.network.frame
    gis = as_lines if rows["segment"][rows["x"].notna()].isin(table["segment"]).any() else None
    download = Download(tr("Segments"), "overview", lambda: table.drop(columns="title"), gis=gis)
    downloads([download], overview.provenance)


def _show_map(study: Study, overview: Overview, filters: Filters, segment: str) -> None:
    geometry, segments = network_geometry(study.network), overview.segments
    shown = segments.index.isin(filters.apply(segments).index)
    layers = maps.segment_layers(geometry, segments["status"].tolist(), _tooltips(overview), shown)
    sites = overview.road_rail.sites if overview.road_rail and filters.sites else None
    if sites is not None:
        layers += _outlined(site_layers(sites, selected_site()))

    def on_site(layer: str, position: int) -> None:
        if sites is not None and layer.startswith(SITE_LAYER):
            select_site(sites["id"].iloc[position])

    legend = display.status_legend(km_per_status(segments))
    network_map(geometry, layers, segment, "overview", on_other_click=on_site, legend=legend)
    if sites is not None and geometry:
        display.legend({tr("Sites, with a dark rim:"): "", **VERDICT_LEGEND})


def _outlined(layers: list[pdk.Layer]) -> list[pdk.Layer]:
    """The sites' layers with a dark rim.

    They need it since a segment is a line or, from afar, a dot of the same colours.
    """
    rims = []
    for layer in layers:
        if layer.pickable and layer.type == "ScatterplotLayer":
            layer.get_line_color, layer.get_line_width = rgb(_SITE_RIM), 2
        elif layer.pickable:
            rim = copy(layer)
            rim.id, rim.pickable = f"rim-{layer.id}", False
            rim.get_color, rim.get_width = rgb(_SITE_RIM), layer.get_width + 4
            rims.append(rim)
    return [*rims, *layers]


def _show_segment(study: Study, overview: Overview, segment: str) -> None:
    (row,) = overview.segments[overview.segments["segment"] == segment].to_dict("records")
    st.subheader(escaped(row["title"]), anchor=False)
    st.caption(escaped(place_of(row)))
    for indicator, result in overview.result.indicators.items():
        own = result.row(segment)
        if result.refusal is None:
            rating = status_and_ratio(own["status"], own["ratio"], own["lacks"], result.criteria)
            why = result.explain(segment).cause
        else:
            rating, why = RATING_LABELS[NOT_ASSESSED], say("The warning above says why.")
        link = risk_link(indicator, segment, indicator)
        show_entry(result.label, rating, why, STATUS_COLOURS[own["status"]], link)
    if comment := study.comments.get(segment):
        st.caption(escaped(tr("Comment: {comment}", comment=comment)))
    label = tr("Try measures or add a comment")
    if st.button(label, type="tertiary", icon=":material/tune:"):
        state.select_segment(segment)
        st.switch_page(page_path("measures"))


def _lacking_inputs(cells: tuple[str, ...]) -> str:
    names = dict.fromkeys(name for cell in cells for name in inputs_in(cell))
    return str(input_labels(names)) if names else ""


def _tooltips(overview: Overview) -> list[list[str]]:
    lines = [list(map(maps.map_text, overview.segments["title"].tolist()))]
    for result in overview.result.indicators.values():
        cells = list(zip(*(result.segments[n].tolist() for n in ("status", "lacks")), strict=True))
        spelt = {cell: f"{result.label}: {status_label(*cell)}" for cell in set(cells)}
        if result.refusal is not None:
            spelt = dict.fromkeys(spelt, f"{result.label}: {RATING_LABELS[NOT_ASSESSED]}")
        lines.append([spelt[cell] for cell in cells])
    return lines
