"""All sites: the ranked table, the downloads, the editable table and the upload."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.column_config import NumberColumn, SelectboxColumn, TextColumn

from railrisk.core.arrays import Bools
from railrisk.core.errors import InputError
from railrisk.core.example_names import shown_name
from railrisk.core.text import plural, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.number_cells import as_typed, read_cells
from railrisk.dashboard.number_reading import Limits
from railrisk.dashboard.road_rail import editing
from railrisk.dashboard.road_rail.form import COLUMNS, limits_of
from railrisk.dashboard.selection import clickable_table
from railrisk.dashboard.text import bullets, show_error
from railrisk.dashboard.transfer import Download, download_button, downloads, uploader
from railrisk.files import Upload, load_table
from railrisk.roadrail.result import RoadRailResult
from railrisk.roadrail.rules import whole
from railrisk.roadrail.words import CHOICE_LABELS, VERDICT_LABELS
from railrisk.study.example import example_frame
from railrisk.tables import Column
from railrisk.tables.schemas.found_sites import FROM_MAP
from railrisk.tables.schemas.sites import SITES
from railrisk.tables.table import frame_digest


def show_ranking(result: RoadRailResult, site: str, shown: Bools) -> None:
    title = (
        tr("All sites, the worst first") if shown.all() else tr("The sites shown, the worst first")
    )
    st.header(title, anchor=False)
    ranked = result.worst_first
    sites, found = ranked[shown[ranked.index]], result.has_found_sites
    labels: dict[str, Mapping[str, str]] = {n: CHOICE_LABELS[n] for n in ("barrier", "road_type")}
    labels["verdict"] = VERDICT_LABELS
    if found:
        labels["main_unknown"] = {name: column.label for name, column in COLUMNS.items()}
    table = sites.assign(
        name=sites["name"].map(shown_name, na_action="ignore"),
        bound=np.where(sites["r_g_is_lower_bound"], "≥", ""),
        **{n: sites[n].map({w: str(t) for w, t in words.items()}) for n, words in labels.items()},
        **{name: sites[name].map(whole, na_action="ignore") for name in ("r_g", "r_snf")},
    )
    columns = {
        "id": tr("Site"),
        **({"name": tr("Name")} if sites["name"].notna().any() else {}),
        "verdict": tr("Verdict"),
        **(_found_columns() if found else _typed_columns(sites)),
    }
    if found:
        table["distance_least_m"] = sites["distance_least_m"].fillna(sites["distance_m"])
    clickable_table(
        table, columns, "id", site, editing.select_site, "found_sites" if found else "sites"
    )
    offered = [
        Download(
            tr("Sites"),
            "sites",
            lambda: result.sites,
            bool(np.isfinite(ranked["x"]).any()),
            schema=SITES,
        ),
        Download(tr("Remedies"), "remedies", lambda: result.remedies),
    ]
    downloads(offered, result.provenance)
    if found:
        label = plural(
            "Survey sheet of {count} site", "Survey sheet of {count:,} sites", len(sites)
        )
        content = partial(_survey_sheet, sites, result)
        download_button(str(label), "survey.xlsx", content, "survey", disabled=sites.empty)


def _typed_columns(sites: pd.DataFrame) -> dict[str, Any]:
    bound = TextColumn(tr("Bound"), help=tr("≥ marks R_G and R_SNF as lower bounds."))
    return {
        "distance_m": NumberColumn(tr("Distance (m)"), format="%g"),
        "required_distance_m": NumberColumn(
            tr("Minimum (m)"), format="%g", help=tr("Without a barrier.")
        ),
        "barrier": tr("Barrier"),
        **({"bound": bound} if sites["r_g_is_lower_bound"].any() else {}),
        "r_g": NumberColumn("R_G", format="localized", help=tr("The risk from straying vehicles.")),
        "r_snf": NumberColumn("R_SNF", format="localized", help=tr("The risk from shed loads.")),
    }


def _found_columns() -> dict[str, Any]:
    return {
        "main_unknown": tr("Clarify first"),
        "road_type": tr("Road type"),
        "length_m": NumberColumn(tr("Length (m)"), format="%.0f"),
        "distance_m": NumberColumn(
            tr("Distance (m)"), format="%.1f", help=tr("An estimate, unless you entered it.")
        ),
        "distance_least_m": NumberColumn(tr("At least (m)"), format="%.1f"),
        "r_g_worst": NumberColumn(tr("R_G at worst"), format="%.1e"),
    }


def _survey_sheet(sites: pd.DataFrame, result: RoadRailResult) -> bytes:
    from railrisk.prepare.sites.survey import survey_sheet

    return survey_sheet(sites, result.provenance)


def show_unfinished(error: InputError, site: str | None) -> None:
    """Shows what keeps the edits out of the study.

    Gaps in the selected site are named as in the form.
    """
    frame = editing.edited_sites()
    row = frame[frame["id"] == site]
    gaps = [
        COLUMNS[problem.column].label
        for problem in error.problems
        if problem.row_id == site and problem.column in COLUMNS
        if row[problem.column].isna().all()
    ]
    if len(gaps) == len(error.problems):
        ask = tr("Fill in these inputs in the sidebar to get a result.")
        st.info(f"**{ask}**\n\n{bullets(gaps)}")
    else:
        show_error(error, tr("The edits cannot be used yet."))
    st.caption(tr("Until then, the study keeps the sites as they were."))
    st.button(tr("Discard the unfinished edits"), on_click=editing.discard_draft)


def show_upload() -> None:
    def take(file: Upload) -> None:
        state.replace_study(replace(state.study(), sites=load_table(file, SITES)))

    with st.expander(
        tr("Use your own sites"), state.study().sites is None, icon=":material/upload:"
    ):
        st.write(
            tr("One row for each site. Inputs that a site's case does not need can stay empty.")
        )
        uploader(tr("Table of sites"), "sites", take)
        downloads(
            [Download(tr("Template"), "sites_template", _template, schema=SITES)], None, "template"
        )


def show_editor() -> None:
    if not (box := display.fold(tr("Edit all sites as a table"), "site_editor")):
        return
    frame = editing.edited_sites()
    hidden = {c.name: None for c in SITES.neighbours if FROM_MAP in frame}
    limits = {
        name: limits_of(COLUMNS[name]) if name in COLUMNS else Limits(-np.inf)
        for name in frame.select_dtypes("float").columns
        if name not in hidden
    }
    with box, st.form("sites", border=False):
        edited = st.data_editor(
            as_typed(frame, limits),
            column_config=hidden | {name: _editor_column(c) for name, c in COLUMNS.items()},
            num_rows="dynamic",
            hide_index=True,
            key=f"editor:{frame_digest(frame)}",
            placeholder="",
        )
        st.caption(
            tr("Add a row at the bottom, or tick rows and delete them. Then apply the changes.")
        )
        if st.form_submit_button(tr("Apply the changes"), type="primary"):
            titles = {name: column.label for name, column in COLUMNS.items()}
            try:
                editing.store_table(read_cells(edited, frame, limits, titles))
            except InputError as error:
                show_error(error, tr("The edits cannot be used yet."))
            else:
                st.rerun()


def _editor_column(column: Column) -> Any:
    about: dict[str, Any] = {"label": str(column.label_with_unit), "help": str(column.help) or None}
    if column.kind == "word":
        labels = {word: str(label) for word, label in CHOICE_LABELS[column.name].items()}
        width = 50 + 6 * max(len(text) for text in (about["label"], *labels.values()))
        return SelectboxColumn(
            options=column.choices, format_func=lambda word: labels[str(word)], width=width, **about
        )
    if column.kind == "number":
        return TextColumn(alignment="right", **about)
    return (
        TextColumn(pinned=column.name == "id", **about) if column.kind == "text" else about["label"]
    )


def _template() -> pd.DataFrame:
    """A site that needs every input, and one that needs few."""
    sites = example_frame("sites")
    rows = pd.concat([sites.dropna(subset="dangerous_goods").head(1), sites.tail(1)])
    named = rows.assign(id=["A", "B"], name=tr("Illustrative row: replace it"), x=np.nan, y=np.nan)
    return named.drop(columns="illustrative")
