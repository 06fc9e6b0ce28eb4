"""The upload, where the table stands, and its downloads."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
import streamlit as st

from railrisk.charts.data import PROBLEM_COLOUR
from railrisk.charts.style import RATING_COLOURS
from railrisk.core.errors import InputError
from railrisk.core.messages import Message
from railrisk.core.text import Text, joined, plural, say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.balance import balance_of_wells, show_balance
from railrisk.dashboard.data import work as drafts
from railrisk.dashboard.data.columns import show_columns, show_matching
from railrisk.dashboard.data.draft import Draft
from railrisk.dashboard.data.editing import show_editor, show_problems
from railrisk.dashboard.data.places import show_places
from railrisk.dashboard.data.work import Work
from railrisk.dashboard.text import bullets, escaped
from railrisk.dashboard.transfer import Download, downloads, uploader
from railrisk.files.inputs import MB, UPLOAD_LIMITS
from railrisk.prepare.balance import BALANCE
from railrisk.study.example import example_frame, network_template
from railrisk.study.model import TABLE_SCHEMAS
from railrisk.tables import Table


@dataclass(frozen=True)
class _Wording:
    title: Text
    about: Text
    upload: Text
    size: Callable[[int], Text]


PARTS = {
    "network": _Wording(
        say("Network"),
        say("One row for each sub-element: about 100 m of line."),
        say("Upload your own network"),
        lambda count: plural("{count} sub-element", "{count:,} sub-elements", count),
    ),
    "paths": _Wording(
        say("Spill paths"),
        say("One row for each reach of a spill's path over the ground."),
        say("Upload your own spill paths"),
        lambda count: plural("{count} row", "{count:,} rows", count),
    ),
    "wells": _Wording(
        say("Wells"),
        say("One row for each drinking-water well."),
        say("Upload your own wells"),
        lambda count: plural("{count} well", "{count:,} wells", count),
    ),
    "sites": _Wording(
        say("Road-rail sites"),
        say("One row for each place where a road runs beside the rail."),
        say("Upload your own road-rail sites"),
        lambda count: plural("{count} site", "{count:,} sites", count),
    ),
}
_SCREENING_TITLES = {"personnel": say("Personnel risk"), "environment": say("Environmental risk")}
_LACKING_TITLES = {
    "personnel": say("What is missing for personnel risk"),
    "environment": say("What is missing for environmental risk"),
}
_FORMATS = say(
    "CSV, xlsx, Parquet, JSON, GeoJSON, GeoPackage or a zipped shapefile, with headers in English, "
    "German, French or Italian. Up to {megabytes} MB and {rows:,} rows.",
    megabytes=UPLOAD_LIMITS.file_bytes // MB,
    rows=UPLOAD_LIMITS.rows,
)


def show_tables() -> None:
    left, right = st.columns([5, 4], gap="large")
    with left:
        part = st.segmented_control(
            tr("Table"),
            list(PARTS),
            default=None if "data:part" in st.session_state else "network",
            format_func=lambda name: str(PARTS[name].title),
            required=True,
            key="data:part",
            persist_state="session",
        )
        assert part is not None
        st.caption(f"{PARTS[part].about} {_FORMATS}")
    with right:
        uploader(str(PARTS[part].upload), f"data:{part}", partial(drafts.take_upload, part))
    work = drafts.current(part)
    if work is None:
        st.info(tr("There is no such table yet. Upload one, or start from the template."))
    else:
        # In a container, so that the editor below keeps its place whatever an edit brings up.
        with st.container():
            _show_standing(work)
            show_matching(work)
            show_problems(work)
            _show_understood(work)
            show_places(work)
        show_editor(work)
    _show_downloads(part, work.draft if work else None)


def _show_standing(work: Work) -> None:
    draft, name = work.draft, work.draft.raw.source.name
    if work.in_use:
        size = PARTS[draft.part].size(len(draft.cells))
        # Translators: {size} is a count such as "12 wells".
        standing = tr("In use on all pages: {file}, with {size}.", file=name, size=size)
        display.verdict(standing, RATING_COLOURS["acceptable"])
    else:
        standing = (
            tr("{file} is ready, but not in use.", file=name)
            if draft.error is None
            else tr("{file} cannot be used yet.", file=name)
        )
        stays = ""
        if work.adopted:
            stays = tr("All pages keep using its last good state.")
        elif work.beside is not None:
            stays = tr("All pages keep using {file}.", file=work.beside.source.name)
        display.verdict(str(joined([standing, stays])), PROBLEM_COLOUR)
    display.warnings(_messages(draft))
    if draft.screenings and isinstance(draft.checked, Table):
        _show_network_figures(draft, draft.checked)
    if work.in_use and not work.earlier:
        return
    with st.container(horizontal=True):
        if not work.in_use and draft.error is None:
            st.button(
                tr("Use it on all pages"), type="primary", on_click=drafts.put_to_use, args=(work,)
            )
        if work.earlier:
            st.button(tr("Undo"), icon=":material/undo:", on_click=drafts.undo, args=(work,))
        if not work.in_use:
            st.button(tr("Discard"), on_click=drafts.discard, args=(draft.part,))


def _show_network_figures(draft: Draft, network: Table) -> None:
    lacking = {name: e for name, e in draft.screenings.items() if isinstance(e, InputError)}
    display.figures(
        [
            display.KeyFigure(
                tr("Length"), tr("{km:,.1f} km", km=network.numbers("length_m").sum() / 1000)
            ),
            display.KeyFigure(
                tr("Segments"), tr("{count:,}", count=network.frame["segment"].nunique())
            ),
            *(
                display.KeyFigure(
                    str(_SCREENING_TITLES[name]),
                    tr("Data missing") if name in lacking else tr("Ready"),
                )
                for name in draft.screenings
            ),
        ]
    )
    for name, error in lacking.items():
        with st.expander(str(_LACKING_TITLES[name])):
            st.markdown(bullets(error.problems[:10]))


def _messages(draft: Draft) -> list[Message]:
    """The draft's messages without the name of its own file, which the page gives once."""
    usable = [table for table in draft.screenings.values() if isinstance(table, Table)]
    if not usable and isinstance(draft.checked, Table):
        usable = [draft.checked]
    told = [message for table in usable for message in table.messages] or draft.raw.messages
    own = draft.raw.source.name
    return list(dict.fromkeys(replace(m, file="") if m.file == own else m for m in told))


def _show_understood(work: Work) -> None:
    draft = work.draft
    st.header(tr("What was understood, and what was assumed"), anchor=False)
    messages = _messages(draft)
    of_wells = draft.part == "wells" and work.in_use
    show_balance(balance_of_wells(state.study()) if of_wells else messages)
    display.assumptions((m for m in messages if m.code != BALANCE), with_details=True)
    if not isinstance(draft.checked, Table):
        st.caption(
            tr("The defaults that are used will be listed here once the problems are fixed.")
        )
    elif not messages:
        st.write(tr("Every column was recognised, and no default was needed."))
    show_columns(draft)


def _show_downloads(part: str, draft: Draft | None) -> None:
    st.header(tr("Download"), anchor=False)
    schema = TABLE_SCHEMAS[part]
    offered = [
        Download(tr("Template"), f"{part}_template", partial(_template, part), schema=schema)
    ]
    if draft is not None:
        table = draft.checked
        if isinstance(table, Table):
            placed = "x" in table.frame and bool(table.frame["x"].notna().any())
            own = Download(
                str(PARTS[part].title),
                part,
                partial(_as_given, table, placed),
                placed,
                schema=schema,
            )
        else:
            own = Download(
                tr("The table as it stands"), f"{part}_unfinished", lambda: draft.renamed
            )
        offered.insert(0, own)
    downloads(offered, None, f"data:{part}")
    st.caption(
        escaped(
            tr(
                "With your fixes, and with gaps left empty. The CSV opens in Swiss Excel, but "
                "Excel then reads 007 as 7 and 1-2 as a date: to edit a table there, take the "
                "Excel format."
            )
        )
    )


def _as_given(table: Table, placed: bool) -> pd.DataFrame:
    return table.given.assign(x=table.frame["x"], y=table.frame["y"]) if placed else table.given


def _template(part: str) -> pd.DataFrame:
    return (
        network_template()
        if part == "network"
        else example_frame(part).head(0).drop(columns="illustrative", errors="ignore")
    )
