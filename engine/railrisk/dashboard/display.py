"""Verdicts, figures and notices, the same on every page."""

import html
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import streamlit as st

from railrisk.charts.style import HOLLOW, STATUS_COLOURS
from railrisk.core.formatting import kilometres, value_words
from railrisk.core.messages import Message, at_level
from railrisk.core.text import numeral, plural, say, tr
from railrisk.dashboard.mirroring import FOLD_PREFIX
from railrisk.dashboard.text import bullets, escaped
from railrisk.parameters.declarations import Value, catalogue
from railrisk.screening.criteria import NO_DATA, OCCASIONAL, STATUS_LABELS, STATUSES
from railrisk.screening.range_messages import strongest_first
from railrisk.study.ids import new_id
from railrisk.tables.provenance import ILLUSTRATIVE, ILLUSTRATIVE_NOTICE, Provenance

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator
    from streamlit.elements.lib.mutable_tab_container import TabContainer

RATIO_HELP = say(
    "How close the curve comes to the acceptability line, which it touches at 1. With the usual "
    "lines, the risk is acceptable up to 0.01. It lies in the lower transition area up to 0.1, and"
    " in the upper one up to 1."
)
_RETURN = "return_to_verdict"


@dataclass(frozen=True)
class KeyFigure:
    """A key figure, with an optional colour swatch, change, and band of uncertainty."""

    name: str
    value: str
    colour: str = ""
    change: str = ""
    band: str = ""


def verdict(sentence: str, colour: str) -> None:
    st.html(f'<p class="verdict" style="border-color:{colour}">{html.escape(str(sentence))}</p>')


def return_to_verdict(*, last: bool = False) -> None:
    """Has the page scroll to its first or last verdict, after a button far below has changed it."""
    st.session_state[_RETURN] = -1 if last else 0


def scroll_to_verdict() -> None:
    if (at := st.session_state.pop(_RETURN, None)) is not None:
        # The same script twice in a row would run only once.
        found = f'[...document.querySelectorAll(".verdict")].at({at})'  # not for people
        call = f'{found}?.scrollIntoView({{block: "center"}})'  # not for people
        tag = f'<script data-unseen="{new_id()}">{call}</script>'  # not for people
        st.html(tag, unsafe_allow_javascript=True)


def figures(shown: Iterable[KeyFigure]) -> None:
    cards = ""
    for figure in shown:
        name = _tag("div", "name", swatch(figure.colour) + html.escape(str(figure.name)))
        change = _tag("span", "change", html.escape(str(figure.change)))
        value = _tag("div", "value", html.escape(str(figure.value)) + change)
        band = _tag("div", "name", html.escape(str(figure.band))) if figure.band else ""
        cards += f"<div>{name}{value}{band}</div>"
    st.html(_tag("div", "figures", cards))


def km_figures(km: Mapping[str, float], before: Mapping[str, float] | None = None) -> None:
    """The km per status, and their change where `before` is given."""
    earlier = before or km

    def figure(status: str) -> KeyFigure:
        more = km[status] - earlier[status]
        change = numeral(f"{more:+,.1f} km".replace("-", "−")) if abs(more) >= 0.05 else ""
        return KeyFigure(
            STATUS_LABELS[status], kilometres(km[status]), STATUS_COLOURS[status], change
        )

    figures(figure(s) for s in STATUSES if s not in OCCASIONAL or km[s] or earlier[s])


def status_legend(
    km: Mapping[str, float] | None = None, also: Iterable[str] = ()
) -> dict[str, str]:
    """The labels and colours of the statuses, for `legend`.

    With the km per status, an occasional one is named only where it occurs.
    """
    always = {*STATUSES} - {*OCCASIONAL} | {*also}
    shown = [s for s in STATUSES if s in always or km is None or km[s]]
    return {STATUS_LABELS[status]: STATUS_COLOURS[status] for status in shown}


def legend(colours: Mapping[str, str] | None = None) -> None:
    """Labels with their colours; by default, every status."""
    items = (
        f"<span>{swatch(colour)}{html.escape(str(label))}</span>"
        for label, colour in (colours or status_legend()).items()
    )
    st.html(_tag("div", "legend", "".join(items)))


def fold(label: str, key: str) -> "DeltaGenerator | None":
    """An expander, but only while it is open: `if box := fold(...): with box: ...`."""
    box = st.expander(str(label), key=FOLD_PREFIX + key, on_change="rerun")
    return box if box.open else None


def tabs(labels: Iterable[str], key: str) -> Sequence["TabContainer"]:
    """Shows tabs of which only the open one need be filled. It stays open in another language."""
    shown, before = list(map(str, labels)), st.session_state.get(f"labels:{key}", [])
    if shown != before and st.session_state.get(key) in before:
        st.session_state[key] = shown[before.index(st.session_state[key])]
    st.session_state[f"labels:{key}"] = shown
    return st.tabs(shown, key=key, on_change="rerun")


def illustrative_mark() -> None:
    st.markdown(f":orange-background[:small[{ILLUSTRATIVE_NOTICE}]]")


def marks(provenance: Provenance) -> None:
    """Shows beside the verdict the warnings, and what sets a result apart from the plain one."""
    with st.container():
        warnings(provenance.messages)
        if what_ifs := provenance.settings.changed_in_role("what_if"):
            # Sliders act on every page, also on those that do not show them.
            st.caption(f":blue-badge[{tr('What-if')}] {escaped(what_if_words(what_ifs))}")
        if provenance.measures:
            names = escaped(", ".join(provenance.measures))
            st.caption(f":blue-badge[{tr('With measures')}] {names}")


def what_if_words(values: Mapping[str, Value]) -> str:
    return "; ".join(
        f"{catalogue()[name].full_label} {value_words(value)} {catalogue()[name].unit}".strip()
        for name, value in values.items()
    )


def warnings(messages: Iterable[Message]) -> None:
    """Shows the warnings unfolded beside the verdict, those on lacking data first.

    The example has a mark of its own.
    """
    shown = [message for message in strongest_first(messages) if message != ILLUSTRATIVE]
    with st.container():
        if shown:
            body = escaped(shown[0]) if len(shown) == 1 else bullets(shown)
            st.warning(body, icon=":material/warning:")


def assumptions(messages: Iterable[Message], *, with_details: bool = False) -> None:
    """Shows the assumptions in a fold.

    What was read and converted follows them only where the data are the subject.
    """
    told = list(messages)
    assumed, details = at_level(told, "assumption"), at_level(told if with_details else (), "info")
    if not (assumed or details):
        return
    label = plural(
        "{count} notice on assumptions and data",
        "{count} notices on assumptions and data",
        len(assumed) + len(details),
    )
    with st.expander(str(label), icon=":material/info:"):
        st.markdown(bullets(assumed))
        if details:
            st.caption(bullets(details))


def _tag(name: str, css_class: str, inner_html: str) -> str:
    return f'<{name} class="{css_class}">{inner_html}</{name}>'


def swatch(colour: str) -> str:
    look = f"background:{colour}"
    if colour == STATUS_COLOURS[NO_DATA]:
        look = f"background:{HOLLOW};box-shadow:inset 0 0 0 2px {colour}"  # not for people
    return f'<span class="swatch" style="{look}"></span>' if colour else ""  # not for people
