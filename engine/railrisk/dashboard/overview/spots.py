"""Hot spots and sites, each with its cause and a way to its page."""

import html
from collections.abc import Callable
from functools import partial

import streamlit as st

from railrisk.analysis.overview import Overview
from railrisk.charts.roadrail_map import VERDICT_COLOURS, site_titles
from railrisk.charts.style import STATUS_COLOURS
from railrisk.core.formatting import kilometres
from railrisk.core.text import plural, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.navigation import page_path
from railrisk.dashboard.overview.filters import Filters
from railrisk.dashboard.road_rail.editing import select_site
from railrisk.roadrail.notices import DRAFT_NOTICE
from railrisk.roadrail.words import VERDICT_LABELS
from railrisk.screening.criteria import Indicator
from railrisk.screening.verdicts import status_and_ratio

AT_A_TIME = 6


def show_hot_spots(overview: Overview, filters: Filters) -> None:
    spots = filters.apply(overview.hot_spots)
    meaning = tr(
        "A hot spot is a segment whose risk to people, surface water or groundwater lies in the "
        "transition area or above."
    )
    st.header(
        tr("Hot spots, the worst first"), help=f"{meaning} {display.RATIO_HELP}", anchor=False
    )
    if overview.hot_spots.empty:
        st.write(tr("There is no hot spot among the segments and risks that are assessed."))
    elif spots.empty:
        hidden = plural(
            "None within the filters, which hide {count} hot spot.",
            "None within the filters, which hide {count:,} hot spots.",
            len(overview.hot_spots),
        )
        st.write(str(hidden))
    for number, spot in enumerate(spots.head(_shown("spots")).to_dict("records")):
        result = overview.result.indicators[spot["indicator"]]
        rating = status_and_ratio(spot["status"], spot["ratio"], spot["lacks"], result.criteria)
        show_entry(
            f"{spot['title']} · {kilometres(spot['length_m'] / 1000)}",
            f"{result.label}: {rating}",
            result.explain(spot["segment"]).cause,
            STATUS_COLOURS[spot["status"]],
            risk_link(spot["indicator"], spot["segment"], f"spot_{number}"),
        )
    more = plural("Show the {count} hot spot", "Show more of the {count:,} hot spots", len(spots))
    _offer_more("spots", len(spots), more)


def show_sites(overview: Overview) -> None:
    st.header(tr("Road-rail sites"), anchor=False)
    if overview.road_rail is None or overview.sites is None:
        refused = overview.road_rail_fault is not None
        st.write(tr("They are not assessed.") if refused else tr("The study has none."))
        label = tr("Add or edit sites")
        st.page_link(page_path("road_rail"), label=label, icon=":material/edit_road:")
        return
    st.write(f"{overview.road_rail.summary} {DRAFT_NOTICE}")
    display.warnings(overview.site_warnings)
    open_sites = overview.sites[overview.sites["verdict"] != "passes"]
    for number, position in enumerate(open_sites.index[: _shown("sites")]):
        show_site(overview, position, f"site_{number}")
    more = plural(
        "Show the {count} site that has not passed",
        "Show more of the {count:,} sites that have not passed",
        len(open_sites),
    )
    _offer_more("sites", len(open_sites), more)


def show_site(overview: Overview, position: int, key: str) -> None:
    assert overview.road_rail is not None
    sites = overview.road_rail.sites
    site = {name: sites[name].iloc[position] for name in ("id", "verdict")}
    show_entry(
        site_titles(sites[["id", "name"]].iloc[[position]]).iloc[0],
        VERDICT_LABELS[site["verdict"]],
        overview.finding_at(site["id"]),
        VERDICT_COLOURS[site["verdict"]],
        partial(_link, "road_rail", key, partial(select_site, site["id"])),
    )


def show_entry(name: str, rating: str, why: str, colour: str, link: Callable[[], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        name, rating, why = (html.escape(str(text)) for text in (name, rating, why))
        st.html(
            f'<div class="spot" style="border-color:{colour}"><b>{name}</b> · '  # not for people
            f'{rating}<div class="why">{why}</div></div>'  # not for people
        )
        link()


def risk_link(indicator: Indicator, segment: str, key: str) -> Callable[[], None]:
    def select() -> None:
        state.select_segment(segment)
        if indicator != "deaths":
            st.session_state["water"] = indicator

    return partial(_link, "personnel" if indicator == "deaths" else "environment", key, select)


def _link(page: str, key: str, select: Callable[[], None]) -> None:
    if st.button(tr("Open"), f"open_{key}", type="tertiary", icon=":material/arrow_forward:"):
        select()
        st.switch_page(page_path(page))


def _shown(kind: str) -> int:
    return int(st.session_state.get(f"overview_shown:{kind}", AT_A_TIME))


def _offer_more(kind: str, total: int, label: str) -> None:
    """Offers to show a few more entries, since each cause takes a calculation of its own."""
    if (shown := _shown(kind)) < total:
        st.button(
            str(label),
            f"overview_more:{kind}",
            on_click=st.session_state.update,
            args=({f"overview_shown:{kind}": shown + 2 * AT_A_TIME},),
        )
