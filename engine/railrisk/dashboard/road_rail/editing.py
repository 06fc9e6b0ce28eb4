"""Edits of the sites. They enter the study once the table is valid, and wait in a draft until then.

A change of case can call for inputs that the site never had, and none is invented for it.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count, takewhile

import pandas as pd
import streamlit as st

from railrisk.core.errors import InputError
from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.dashboard.number_field import forget_typed
from railrisk.roadrail.unknowns import INPUTS
from railrisk.study.changes import EDITED_SUFFIX
from railrisk.study.results.roadrail import road_rail_result
from railrisk.tables import RawTable, Table, check
from railrisk.tables.schemas.found_sites import (
    FROM_MAP,
    OWN_INPUTS,
    is_found,
    names_where,
    own_cells,
)
from railrisk.tables.schemas.sites import OPEN_INPUTS, SITES

_DTYPES = {"number": "float64", "flag": "boolean"}


@dataclass(frozen=True, eq=False)
class Edits:
    """The edits that wait in a `draft`. They hold only while the study's sites are `current`."""

    current: Table | None
    draft: pd.DataFrame | None = None
    error: InputError | None = None


def edits() -> Edits:
    sites = state.study().sites
    held: Edits | None = st.session_state.get("site_edits")
    return held if held is not None and held.current is sites else Edits(sites)


def edited_sites() -> pd.DataFrame:
    """The sites as the user last left them, with every column."""
    held = edits()
    return _every_column(held.current) if held.draft is None else held.draft


def selected_site() -> str | None:
    site: str | None = st.session_state.get("site")
    return site if (edited_sites()["id"] == site).any() else None


def select_site(site: str) -> None:
    st.session_state["site"] = site


def store(frame: pd.DataFrame) -> None:
    frame, (*_, original) = frame.reset_index(drop=True), _versions()
    name = "sites" if original is None else original.source.name
    sites: Table | None
    try:
        if frame.empty:
            sites = None
        elif frame.equals(_every_column(original)):
            sites = original
        else:
            raw = RawTable.from_frame(frame, name.removesuffix(EDITED_SUFFIX) + EDITED_SUFFIX)
            # What a search assumed still holds.
            found = original is not None and is_found(original.frame).any()
            told = original.reading_messages if found and original else ()
            sites = check(replace(raw, messages=told), SITES)
    except InputError as error:
        st.session_state["site_edits"] = Edits(state.study().sites, frame, error)
    else:
        state.update(sites=sites)
        discard_draft()


def store_table(edited: pd.DataFrame) -> None:
    """Stores the sites of the editable table, where the selected one may have got another id."""
    before = edited_sites()
    for row in edited.index.intersection(before.index[before["id"] == selected_site()])[:1]:
        select_site(str(edited.at[row, "id"]))
    store(edited)


def discard_draft() -> None:
    st.session_state.pop("site_edits", None)


def change_site(site: str, values: Mapping[str, object]) -> None:
    frame = edited_sites().copy()
    at = frame["id"] == site
    if is_found(frame[at]).any() and OWN_INPUTS not in values:
        # An entry is the user's own even where it equals the map's estimate.
        entered = {name: value is not None for name, value in values.items() if name in INPUTS}
        own = own_cells(frame[at], OPEN_INPUTS).notna().assign(**entered)
        values = {**values, OWN_INPUTS: names_where(own).iloc[0]}
    for column, value in values.items():
        frame[column] = frame[column].mask(at, value)
    store(frame)


def add_site(copy_of: str | None = None) -> None:
    frame = edited_sites()
    taken = set(frame["id"])
    names = (tr("New {number}", number=number) for number in count(1))
    site = next(name for name in names if name not in taken)
    row = frame.iloc[:0].reindex([0]) if copy_of is None else _copy(frame, copy_of)
    store(pd.concat([frame, row.assign(id=site)]))
    select_site(site)


def undo_edits(site: str) -> None:
    forget_typed("site:")
    if (original := original_values(site)) is not None:
        change_site(site, original)


def original_values(site: str) -> dict[str, object] | None:
    """The site's cells as loaded, last saved or first complete; None where they still are so."""
    versions = dict.fromkeys(_versions())
    having = list(takewhile(lambda old: old and (old.given["id"] == site).any(), versions))
    if not having:
        return None
    first, now = (
        frame[frame["id"] == site].reset_index(drop=True)
        for frame in (_every_column(having[-1]), edited_sites())
    )
    if first.equals(now):
        return None
    return {str(column): value for column, value in first.iloc[0].items() if column in now}


def _versions() -> Iterator[Table | None]:
    """The study's sites and, going back, those that they were edited from."""
    saved = state.saved_study().sites
    for study in state.studies_back():
        yield (sites := study.sites)
        if sites is None or sites is saved or not sites.source.name.endswith(EDITED_SUFFIX):
            return
    # A reload has emptied the history.
    if saved and sites and saved.source.name == sites.source.name.removesuffix(EDITED_SUFFIX):
        yield saved


def _copy(frame: pd.DataFrame, site: str) -> pd.DataFrame:
    """A typed site of the user's own, which neither a search nor other data will replace."""
    row = frame[frame["id"] == site][:1]
    dropped = [column.name for column in SITES.neighbours]
    if is_found(row).any():
        # The map's estimates would pass for measured values.
        row = row.assign(**own_cells(row, OPEN_INPUTS))
    if row["illustrative"].fillna(False).any():
        dropped += ["illustrative", "x", "y", "lon", "lat", "segment"]
        # Without a place, it can take no rating from a network.
        with suppress(InputError):
            rated = road_rail_result(state.study()).sites.set_index("id")["dangerous_goods"]
            row = row.assign(dangerous_goods=row["id"].map(rated).astype("str"))
    return row.drop(columns=dropped, errors="ignore")


@lru_cache(maxsize=16)
def _every_column(sites: Table | None) -> pd.DataFrame:
    given = pd.DataFrame() if sites is None else sites.given
    dtypes = {column.name: _DTYPES.get(column.kind, "str") for column in SITES.columns}
    if FROM_MAP in given:
        dtypes[OWN_INPUTS] = "str"
    others = [name for name in given if name not in dtypes]
    return given.reindex(columns=[*dtypes, *others]).astype(dtypes)
