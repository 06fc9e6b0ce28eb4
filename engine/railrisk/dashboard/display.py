"""Verdicts, figures and notices, the same on every page."""

import html
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import streamlit as st

from railrisk.charts.style import RATING_COLOURS
from railrisk.criteria import NOT_ASSESSED, RATING_LABELS
from railrisk.dashboard.text import bullets, escaped
from railrisk.formatting import counted
from railrisk.parameters import Value, catalogue, show_value
from railrisk.provenance import ILLUSTRATIVE_NOTICE, Provenance

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

RATIO_HELP = (
    "How close the curve comes to the limit line: at 1 it touches it. With the usual lines, up to "
    "0.01 is acceptable, up to 0.1 the lower and up to 1 the upper transition area."
)


@dataclass(frozen=True)
class Figure:
    """A key figure, with an optional colour swatch and change."""

    name: str
    value: str
    colour: str = ""
    change: str = ""


def verdict(sentence: str, colour: str) -> None:
    st.html(f'<p class="verdict" style="border-color:{colour}">{html.escape(sentence)}</p>')


def figures(shown: Iterable[Figure]) -> None:
    cards = "".join(
        f'<div><div class="name">{_swatch(figure.colour)}{html.escape(figure.name)}</div>'
        f'<div class="value">{html.escape(figure.value)}'
        f'<span class="change">{html.escape(figure.change)}</span></div></div>'
        for figure in shown
    )
    st.html(f'<div class="figures">{cards}</div>')


def km_figures(km: Mapping[str, float], before: Mapping[str, float] | None = None) -> None:
    """The km per rating, and their change where `before` is given."""

    def change(rating: str) -> str:
        difference = 0.0 if before is None else km[rating] - before[rating]
        return f"{difference:+,.1f} km".replace("-", "−") if abs(difference) >= 0.05 else ""

    labels = RATING_LABELS | {NOT_ASSESSED: "Not assessed (tunnels)"}
    figures(Figure(labels[r], f"{km[r]:,.1f} km", RATING_COLOURS[r], change(r)) for r in km)


def legend(colours: Mapping[str, str] | None = None) -> None:
    """Labels with their colours; by default, the ratings."""
    colours = colours or {RATING_LABELS[r]: colour for r, colour in RATING_COLOURS.items()}
    items = (
        f"<span>{_swatch(colour)}{html.escape(label)}</span>" for label, colour in colours.items()
    )
    st.html(f'<div class="legend">{"".join(items)}</div>')


def fold(label: str, key: str | None = None) -> "DeltaGenerator | None":
    """An expander, but only while it is open: `if box := fold(...): with box: ...`."""
    box = st.expander(label, key=f"fold:{key or label}", on_change="rerun")
    return box if box.open else None


def illustrative_mark() -> None:
    st.markdown(f":orange-background[:small[{ILLUSTRATIVE_NOTICE}]]")


def marks(provenance: Provenance) -> None:
    """Says beside the verdict that a result is not the official method on the data as given."""
    with st.container():
        if provenance.departs:
            st.warning(escaped(provenance.departure), icon=":material/warning:")
        if what_ifs := provenance.settings.changed_in_role("what_if"):
            # Sliders act on every page, also on those that do not show them.
            st.caption(f":blue-badge[What-if] {escaped(what_if_words(what_ifs))}")
        if provenance.measures:
            st.caption(f":blue-badge[With measures] {escaped(', '.join(provenance.measures))}")


def what_if_words(values: Mapping[str, Value]) -> str:
    return "; ".join(
        f"{catalogue()[name].full_label} {show_value(value)} {catalogue()[name].unit}".strip()
        for name, value in values.items()
    )


def notices(provenance: Provenance) -> None:
    listed = [notice for notice in provenance.notices if notice != ILLUSTRATIVE_NOTICE]
    if listed:
        label = f"{counted(len(listed), 'notice')}: what was assumed, held or left out"
        with st.expander(label, icon=":material/info:"):
            st.markdown(bullets(listed))


def _swatch(colour: str) -> str:
    return f'<span class="swatch" style="background:{colour}"></span>' if colour else ""
