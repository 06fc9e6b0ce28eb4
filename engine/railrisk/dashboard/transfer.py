"""Uploads and downloads."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st

from railrisk.analysis.result_headers import with_translated_headers
from railrisk.core.errors import InputError
from railrisk.core.languages import ENGLISH, Language, speaking, spoken
from railrisk.core.text import say, tr
from railrisk.dashboard.text import show_error
from railrisk.files import Upload, export_bytes
from railrisk.tables import Schema
from railrisk.tables.headers import labelled_headers
from railrisk.tables.provenance import Provenance

FORMATS = {"csv": "CSV", "xlsx": say("Excel"), "geojson": "GeoJSON", "gpkg": "GeoPackage"}
TABLE_FORMATS = ("csv", "xlsx")


@dataclass(frozen=True)
class Download:
    """A table that is offered for download.

    `table` runs at the click, on another thread: it must not touch Streamlit's state. A `spatial`
    table has x and y, and can also be had as a GIS file. Any other can bring `gis`, which makes
    that file in a format. A `schema` gives the labels for translated headers.
    """

    label: str
    stem: str
    table: Callable[[], pd.DataFrame]
    spatial: bool = False
    gis: Callable[[str], bytes] | None = None
    schema: Schema | None = None


def downloads(
    offered: Sequence[Download], provenance: Provenance | None, key: str = "results"
) -> None:
    """A row of buttons. With a provenance, tables carry its remark and run.json is offered too."""
    formats = list(FORMATS if any(item.spatial or item.gis for item in offered) else TABLE_FORMATS)
    with st.container(horizontal=True, vertical_alignment="center"):
        chosen = st.selectbox(
            tr("File format"),
            formats,
            format_func=lambda name: str(FORMATS[name]),
            key=f"format:{key}",
            label_visibility="collapsed",
            width=140,
        )
        translated = (
            spoken() is not ENGLISH
            and chosen in TABLE_FORMATS
            and st.checkbox(
                tr("Translated headers"),
                key=f"headers:{key}",
                help=tr(
                    "Each header also names its column, so that railrisk can read the file back."
                ),
            )
        )
        for item in offered:
            possible = item.spatial or item.gis is not None or chosen in TABLE_FORMATS
            content = partial(
                _export, item, provenance, chosen, spoken() if translated else ENGLISH
            )
            download_button(
                item.label,
                f"{item.stem}.{chosen}",
                content,
                f"{key}:{item.stem}",
                disabled=not possible,
                language=ENGLISH,
            )
        if provenance is not None:
            record = provenance.record
            download_button(
                tr("Record of the run"),
                "run.json",
                lambda: json.dumps(record(), indent=2, ensure_ascii=False).encode(),
                f"{key}:run",
                language=ENGLISH,
            )


def download_button(
    label: str,
    file_name: str,
    content: Callable[[], bytes],
    key: str,
    *,
    disabled: bool = False,
    language: Language | None = None,
) -> None:
    """Shows a button that downloads a file.

    `content` runs at the click, in the `language`, which by default is the page's.
    """
    st.download_button(
        str(label),
        partial(_made_in, language or spoken(), content),
        file_name,
        key=f"download:{key}",
        icon=":material/download:",
        on_click="ignore",
        disabled=disabled,
    )


def uploader(label: str, key: str, take: Callable[[Upload], None], help: str | None = None) -> None:
    """Hands a file to `take` at once. If that raises InputError, it shows and nothing changes."""
    error_key = f"upload_error:{key}"

    def receive() -> None:
        st.session_state.pop(error_key, None)
        if (file := st.session_state[f"upload:{key}"]) is not None:
            try:
                take(Upload(file.name, file.getvalue()))
            except InputError as error:
                st.session_state[error_key] = error

    file = st.file_uploader(
        str(label), key=f"upload:{key}", on_change=receive, help=help and str(help)
    )
    if file is not None and (error := st.session_state.get(error_key)) is not None:
        show_error(error, tr("This file cannot be used. Nothing was changed."))


def _made_in(language: Language, content: Callable[[], bytes]) -> bytes:
    with speaking(language):
        return content()


def _export(
    item: Download, provenance: Provenance | None, file_format: str, of_headers: Language
) -> bytes:
    if item.gis is not None and file_format not in TABLE_FORMATS:
        return item.gis(file_format)
    table = item.table() if provenance is None else provenance.stamp(item.table())
    if of_headers is not ENGLISH:
        with speaking(of_headers):
            own = {} if item.schema is None else labelled_headers(item.schema)
            table = with_translated_headers(table.rename(columns=own))
    return export_bytes(table, file_format)
