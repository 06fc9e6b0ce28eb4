"""A small table of kilometres."""

import html
from collections.abc import Iterable, Sequence
from pathlib import Path

import streamlit as st

from railrisk.analysis.overview import km_cell
from railrisk.analysis.periods.words import SIDE_LABELS
from railrisk.charts.style import STATUS_COLOURS
from railrisk.dashboard import display


def status_head(status: str) -> str:
    """The head of a status's row or column as HTML, with its colour."""
    return display.swatch(STATUS_COLOURS.get(status, "")) + html.escape(str(SIDE_LABELS[status]))


def km_table(
    corner: str, heads: Iterable[str], rows: Iterable[tuple[str, Sequence[float]]]
) -> None:
    """The heads of the columns and of the rows are HTML. The last row stands out."""
    top = "".join(f"<th>{head}</th>" for head in (html.escape(str(corner)), *heads))
    body = "".join(f"<tr><th>{head}</th>{_cells(km)}</tr>" for head, km in rows)
    st.html(Path(__file__).with_name("km_table.css"))
    st.html(f'<table class="km"><tr>{top}</tr>{body}</table>')  # not for people


def _cells(lengths: Sequence[float]) -> str:
    return "".join(f"<td>{html.escape(km_cell(km))}</td>" for km in lengths)
