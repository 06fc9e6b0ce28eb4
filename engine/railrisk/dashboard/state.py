"""One browser's study and selection. Widgets only mirror what is held here."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from railrisk.analysis.excerpt import with_rows
from railrisk.core.launch import BASEMAP_VARIABLE, FILE_VARIABLE
from railrisk.dashboard.mirroring import bound as bound
from railrisk.dashboard.mirroring import kept_as as kept_as
from railrisk.dashboard.number_field import type_again, typed_texts
from railrisk.parameters.declarations import EDITIONS
from railrisk.study.cells import cells_carried_over
from railrisk.study.changes import differing_parts
from railrisk.study.earlier import earlier_of, with_earlier
from railrisk.study.example import example_study
from railrisk.study.history import History
from railrisk.study.model import Study
from railrisk.study.opening import open_study
from railrisk.tables import Table

# What a draft holds beside the study: keys of the session with plain values or tuples of them.
VIEW_KEYS = (
    "segment",
    "site",
    "shown_project",
    "shown_stretch",
    "water",
    "water_choice",
    "workshop_indicator",
    "compared_with",
    "basemap",
    "zoomed",
    "data:tab",
    "labels:data:tab",
    "data:part",
    "preparation:switch_class",
    "preparation:fill",
    "preparation:bbox",
    "preparation:ordinance_only",
)


def study() -> Study:
    if "study" not in st.session_state:
        _begin()
    current: Study = st.session_state["study"]
    return current


def update(**parts: Any) -> None:
    """Changes parts of the study: `update(sites=table)`."""
    st.session_state["study"] = replace(study(), **parts)


def set_parameters(values: Mapping[str, object]) -> None:
    update(settings=study().settings.with_values(values))


def selected_segment() -> str | None:
    """The segment in view, once there is one that the network has."""
    segment: str | None = st.session_state.get("segment")
    known = segment is not None and (study().network.frame["segment"] == segment).any()
    return segment if known else None


def select_segment(segment: str) -> None:
    st.session_state["segment"] = segment


def basemap() -> bool:
    return bool(st.session_state.get("basemap", os.environ.get(BASEMAP_VARIABLE) != "off"))


def use_network(network: Table, cells: Table | None = None, *, is_a_file: bool = True) -> None:
    """Puts another network on all pages. What belongs to the example does not carry over."""
    current, earlier_saved = study(), saved_study().network

    def leave_unsaved() -> None:
        mark_saved(replace(saved_study(), network=earlier_saved))

    then = None if is_a_file else leave_unsaved
    if current.network.illustrative and not network.illustrative:
        tables = {name: getattr(current, name) for name in ("paths", "wells", "sites")}
        own = {name: t for name, t in tables.items() if t is not None and not t.illustrative}
        if (sites := current.sites) is not None and sites.illustrative:
            typed = ~sites.flags("illustrative")
            own |= {"sites": with_rows(sites, typed)} if typed.any() else {}
        kept = Study(network, settings=current.settings, cells=cells, **own)
        if (earlier := earlier_of(current)) is not None and not earlier.network.illustrative:
            kept = with_earlier(kept, earlier)
        replace_study(replace(kept, release=replace(current.release, report_segment=None)), then)
    else:
        if cells is None:
            cells = cells_carried_over(current.cells, current.network, network)
        replace_study(replace(current, network=network, cells=cells), then)


def replace_study(new: Study, then: Callable[[], None] | None = None) -> None:
    """Replaces the study at once, or asks the user first if unsaved work would be lost.

    `then` is called once it has taken effect.
    """
    st.session_state["after_replacing"] = then
    if unsaved_parts_lost_to(new):
        st.session_state["pending_study"] = new
    else:
        accept_study(new)


def accept_study(new: Study) -> None:
    taken = {part: getattr(new, part) for part in differing_parts(study(), new)}
    mark_saved(replace(saved_study(), **taken))
    if "network" in taken:
        st.session_state.pop("segment", None)
    st.session_state["study"] = new
    if (then := st.session_state.get("after_replacing")) is not None:
        then()
    drop_pending_study()


def pending_study() -> Study | None:
    return st.session_state.get("pending_study")


def drop_pending_study() -> None:
    st.session_state.pop("pending_study", None)
    st.session_state.pop("after_replacing", None)


def saved_study() -> Study:
    """The study as it was last opened or saved."""
    saved: Study = st.session_state["saved_study"]
    return saved


def mark_saved(saved: Study) -> None:
    st.session_state["saved_study"] = saved


def unsaved_parts() -> list[str]:
    """The parts of the study that differ from what was last opened or saved."""
    return differing_parts(study(), saved_study())


def unsaved_parts_lost_to(new: Study) -> list[str]:
    return [part for part in unsaved_parts() if part in differing_parts(study(), new)]


def history() -> History:
    """The history up to the present study. All changes since the last call are one step."""
    held: History = st.session_state.get("history") or History(study())
    st.session_state["history"] = held = held.arrived_at(study())
    return held


def studies_back() -> list[Study]:
    """The present study and those before it, the latest first. It ends no step."""
    held: History = st.session_state.get("history") or History(study())
    return [study(), held.present, *(step.study for step in reversed(held.done))]


def undo() -> None:
    _travel(history().undo())


def redo() -> None:
    _travel(history().redo())


def view() -> dict[str, Any]:
    held = {key: st.session_state[key] for key in VIEW_KEYS if key in st.session_state}
    return held | {"typed": typed_texts()}


def set_view(values: Mapping[str, Any]) -> None:
    st.session_state.update({key: _with_tuples(values[key]) for key in VIEW_KEYS if key in values})
    type_again(values.get("typed", {}))


def resume(work: Study, saved: Study, values: Mapping[str, Any], *, follow_link: bool) -> None:
    """Begins the session with earlier work. A link that the user has followed applies on top."""
    _travel(History(work))
    mark_saved(saved)
    set_view(values)
    if follow_link:
        _follow_link()


def _with_tuples(value: object) -> object:
    """The value with its tuples restored, of which JSON has made lists."""
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value


def _travel(to: History) -> None:
    st.session_state["history"], st.session_state["study"] = to, to.present


def _begin() -> None:
    file = os.environ.get(FILE_VARIABLE)
    st.session_state["study"] = open_study(file) if file else example_study()
    _follow_link()
    mark_saved(study())


def _follow_link() -> None:
    if (edition := st.query_params.get("edition")) in [str(year) for year in EDITIONS]:
        update(settings=study().settings.with_edition(int(str(edition))))
    if "segment" in st.query_params:
        select_segment(st.query_params["segment"])
