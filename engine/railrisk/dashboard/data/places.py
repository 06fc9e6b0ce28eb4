"""Problems and implausible places, on the map and in a list."""

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.column_config import TextColumn

from railrisk.charts import data as charts
from railrisk.charts.geometry import network_geometry
from railrisk.core.cache import BoundedCache
from railrisk.core.text import joined, plural, say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.data import work as drafts
from railrisk.dashboard.data.draft import Draft
from railrisk.dashboard.data.editing import SEARCH_KEY, TWO_LINES
from railrisk.dashboard.data.work import Work
from railrisk.dashboard.map import MAP_HEIGHT, show_map
from railrisk.dashboard.selection import basemap_toggle
from railrisk.prepare.plausibility import find_implausible
from railrisk.tables import Table

_LISTED = 1000
_implausible: BoundedCache[pd.DataFrame] = BoundedCache(size=8)


def show_places(work: Work) -> None:
    draft = work.draft
    network = draft.checked if draft.part == "network" else None
    if isinstance(network, Table):
        st.header(tr("What looks wrong"), anchor=False)
        findings = _findings(network)
    elif np.isfinite(draft.positions).any():
        st.header(tr("On the map"), anchor=False)
        findings = _faults(draft)
    else:
        return
    left, right = st.columns(2, gap="medium")
    with right:
        findings = _show_list(findings, isinstance(network, Table))
    with left:
        _show_map(draft, findings)


def _findings(network: Table) -> pd.DataFrame:
    settings = state.study().settings

    def find() -> pd.DataFrame:
        found = find_implausible(network, settings)
        return found.assign(search=found["id"])

    return _implausible.get((network.digest, settings.only(["prepare"])), find)


def _faults(draft: Draft) -> pd.DataFrame:
    """The refused rows, in the shape of the findings."""
    messages: dict[int | None, str] = {}
    for problem in reversed(draft.error.problems if draft.error else ()):
        messages[problem.row] = f"{problem.column}: {problem.message}"
    swapped = np.zeros(len(draft.cells), dtype=bool)
    for rows in draft.swapped.values():
        swapped |= rows
    numbers, ids = draft.cells.index[draft.faulty], draft.ids[draft.faulty]
    return pd.DataFrame(
        {
            "id": ids.array,
            "x": draft.positions[draft.faulty, 0],
            "y": draft.positions[draft.faulty, 1],
            "kind": np.where(swapped[draft.faulty], charts.SWAPPED, charts.REFUSED),
            "message": [messages.get(row, tr("See the problems above.")) for row in numbers],
            "search": np.where(ids.isna() | ids.duplicated(keep=False), numbers.astype("str"), ids),
        }
    )


def _show_list(findings: pd.DataFrame, plausibility: bool) -> pd.DataFrame:
    """Lists the findings, and returns those of the kinds that the user chose."""
    if findings.empty:
        st.write(
            tr(
                "Nothing stands out: no tonnage jump, no gap, no stray point and no place beyond "
                "the population data."
            )
            if plausibility
            else tr("No row has a problem of its own.")
        )
        return findings
    counts = findings["kind"].value_counts(sort=False).to_dict()
    if plausibility:
        st.caption(tr("Allowed, but worth a look. At a junction, a jump in tonnes is normal."))
    chosen = st.pills(
        tr("Show only"),
        list(counts),
        format_func=lambda kind: tr(
            "{label}: {count:,}", label=charts.FINDING_LABELS[kind], count=counts[kind]
        ),
        key=drafts.widget_key("kind"),
        label_visibility="collapsed",
    )
    if chosen:
        findings = findings[findings["kind"] == chosen]
    listed, key = findings.head(_LISTED), drafts.widget_key(f"findings:{chosen}")

    def clicked() -> None:
        if cells := st.session_state[key]["selection"]["cells"]:
            st.session_state[SEARCH_KEY] = str(listed["search"].iloc[cells[0][0]])

    told = zip(listed["kind"], listed["message"], strict=True)
    sentences = [f"{charts.FINDING_LABELS[kind]}: {message}" for kind, message in told]
    st.dataframe(
        pd.DataFrame({"id": listed["id"], "finding": sentences}),
        column_config={"id": tr("Id"), "finding": TextColumn(tr("Finding"), width=300)},
        row_height=TWO_LINES,
        hide_index=True,
        height=min(MAP_HEIGHT - 70, 38 + TWO_LINES * len(listed)),
        key=key,
        on_select=clicked,
        selection_mode="single-cell",
    )
    more = say("The first {count:,} are listed.", count=_LISTED) if len(findings) > _LISTED else ""
    st.caption(str(joined([more, say("Click a finding or its dot to bring up its row below.")])))
    return findings


def _show_map(draft: Draft, findings: pd.DataFrame) -> None:
    placed = draft.positions[np.isfinite(draft.positions).all(axis=1)]
    if not len(placed):
        st.info(
            tr(
                "There is no map, because the table has no coordinates. Add x and y, or lon and "
                "lat."
            )
        )
        return
    if draft.part == "network" and isinstance(draft.checked, Table):
        below = charts.line_layer(network_geometry(draft.checked))
    else:
        below = charts.rows_layer(placed)

    def on_click(layer: str, index: int) -> None:
        st.session_state[SEARCH_KEY] = str(findings["search"].iloc[index])

    sought = findings[findings["search"] == st.session_state.get(SEARCH_KEY)]
    layers = [below, *charts.finding_layers(findings, sought)]
    show_map(layers, charts.view_without_strays(placed), f"data:{draft.part}", on_click)
    display.legend({tr("Nothing found"): charts.LINE_COLOUR, **charts.colours_of(findings)})
    basemap_toggle()
    if off_map := int(findings["x"].isna().sum()):
        st.caption(
            str(
                plural(
                    "Not on the map, for lack of a position: {count} finding.",
                    "Not on the map, for lack of a position: {count:,} findings.",
                    off_map,
                )
            )
        )
