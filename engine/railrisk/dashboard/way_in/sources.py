"""What will be requested from whom, and the user's own files in its place."""

from collections.abc import Iterable

import streamlit as st

from railrisk.core.text import joined, say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.file_slots import file_slots, own_files
from railrisk.dashboard.text import bullets, escaped
from railrisk.dashboard.way_in.choice import Choice, bound
from railrisk.download.cache import Policy
from railrisk.download.catalogue import LABELS, LOCAL, OSM, TERRAIN, Catalogue
from railrisk.download.credits import Origin, credit_text
from railrisk.download.gathering import LARGER_THAN_TOWN
from railrisk.download.overpass import for_area, is_town
from railrisk.download.plan import requests_by_host
from railrisk.prepare.inputs import KINDS


def wanted(chosen: Choice, catalogue: Catalogue) -> Catalogue:
    unwanted = {*own_files(), *chosen.left_out}
    if not (chosen.with_map and _may_be_town(chosen)):
        unwanted |= set(LOCAL)
    sets = {kind: sources for kind, sources in catalogue.items() if kind not in unwanted}
    return for_area(sets, chosen.square)


def _may_be_town(chosen: Choice) -> bool:
    """Whether the area may be as small as a town.

    A municipality's size is known only with the boundaries.
    """
    return chosen.extent == "municipality" or is_town(chosen.square)


def policy(chosen: Choice) -> Policy:
    return "offline" if chosen.offline else "as_needed"


def show_requests(chosen: Choice, catalogue: Catalogue) -> None:
    def labels(kinds: Iterable[str]) -> str:
        return joined((LABELS[kind] for kind in kinds), ", ")

    sets = wanted(chosen, catalogue)
    planned = requests_by_host(sets, policy(chosen))
    absent = [kind for kinds in requests_by_host(sets, "as_needed").values() for kind in kinds]
    lines = [
        tr("To be requested from {host}: {data}", host=host, data=labels(kinds))
        for host, kinds in planned.items()
    ]
    if present := [kind for kind in sets if kind not in absent]:
        lines.append(tr("Already on this machine: {data}", data=labels(present)))
    if own_files():
        lines.append(tr("Your own files: {data}", data=labels(own_files())))
    st.markdown(bullets(lines))
    note = say("No data will be requested.")
    if local := [kind for kind in LOCAL if any(kind in kinds for kinds in planned.values())]:
        note = say(
            "These requests reveal your place to the publisher: {data}. The other files cover the "
            "whole country.",
            data=labels(local),
        )
    elif planned:
        note = say(
            "The files cover the whole country, so their request does not reveal your place."
        )
    basemap = say("The basemap comes from swisstopo, which sees the area you look at.")
    st.caption(str(joined([note, basemap if state.basemap() else ""])))
    if not _may_be_town(chosen):
        if OSM not in own_files():
            st.caption(str(LARGER_THAN_TOWN))
    elif catalogue.keys() & set(LOCAL):
        st.checkbox(
            tr("Get OpenStreetMap and the terrain"),
            help=tr("They give switches, speeds, the paths of spills and road-rail sites."),
            **bound("with_map"),
        )


def show_own_files(chosen: Choice, catalogue: Catalogue) -> None:
    kinds = [kind for kind in catalogue if kind != TERRAIN]
    if box := display.fold(tr("Upload files in their place, or add your own"), "place:own"):
        with box:
            st.toggle(tr("Request nothing"), **bound("offline"))
            st.multiselect(
                tr("Leave out"),
                [kind for kind in kinds if kind not in ("lines", OSM)],
                format_func=lambda kind: str(LABELS[kind]),
                placeholder=tr("Nothing"),
                **bound("left_out"),
            )
            file_slots([*kinds, *(kind for kind in KINDS if kind not in kinds)])
    if box := display.fold(tr("Addresses, credits and terms of use"), "place:terms"):
        for kind in catalogue:
            box.markdown(escaped(credit_text(Origin.of(catalogue[kind][0]))))
            box.caption("  \n".join(escaped(Origin.of(s).address) for s in catalogue[kind]))
