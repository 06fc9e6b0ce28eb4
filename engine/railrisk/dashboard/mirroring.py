"""Keeps each widget at the value that it stands for.

Streamlit tells the browser a value only in the run in which it is assigned. It also makes a new
widget, at its default, for the same key on another page or with other limits. So an equal value
under the key proves nothing, unless the browser has drawn that very widget before.

The browser sends the values of all widgets with each click. A click that crosses an assignment on
its way brings the old value back, and the assignment then overwrites what the user has chosen.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from railrisk.dashboard.receipts import browser_has_drawn, this_run

FOLD_PREFIX = "fold:"


@dataclass
class _Widgets:
    """What is known of a page's widgets, by key. `left_alone` is of this run."""

    page: str = ""
    left_alone: dict[str, object] = field(default_factory=dict)
    # The run of the last assignment, for as long as that very widget stays on the page.
    assigned_in: dict[str, int] = field(default_factory=dict)
    # The values that were replaced, each with its run.
    replaced: dict[str, list[tuple[int, object]]] = field(default_factory=dict)

    def outdated_values(self, key: str) -> list[tuple[int, object]]:
        """A widget's values that the browser did not yet know to be replaced."""
        return [(run, old) for run, old in self.replaced.get(key, []) if not browser_has_drawn(run)]


def mirror(key: str, value: object) -> None:
    """Makes the widget with this key show a value. Call it before the widget, in every run.

    One that shows the value already is left alone, so that no drag or typing is interrupted.
    """
    widgets = _widgets()
    run = widgets.assigned_in.get(key)
    if run is not None and _holds(key, value) and browser_has_drawn(run):
        widgets.left_alone[key] = value
        return
    if key in st.session_state and not _holds(key, value):
        widgets.replaced[key] = [*widgets.outdated_values(key), (this_run(), st.session_state[key])]
    st.session_state[key] = value
    widgets.assigned_in[key] = this_run()
    widgets.left_alone.pop(key, None)


def bound(key: str, value: object, store: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments of a widget that mirrors `value`, and gives the user's choice to `store`."""
    mirror(key, value)
    return {"key": key, "on_change": when_chosen(key, lambda: store(st.session_state[key]))}


def kept_as(name: str) -> Callable[[Any], None]:
    """A `store` for a choice that the session holds, under a name that no widget has."""
    return lambda chosen: st.session_state.update({name: chosen})


def send_choices_anew() -> None:
    """Sends all choices to the browser again.

    Call it in a callback after which options and folds have other labels, as in another language.
    The browser knows a choice by its label alone, and would show and send back the old one.
    """

    def is_choice(value: object) -> bool:
        if isinstance(value, list | tuple):
            return bool(value) and all(map(is_choice, value))
        return isinstance(value, str | int | float) and not isinstance(value, bool)

    for key, value in st.session_state.to_dict().items():
        if is_choice(value) or str(key).startswith(FOLD_PREFIX):
            st.session_state[key] = value


def when_chosen(key: str, callback: Callable[[], object]) -> Callable[[], None]:
    """The `on_change` of a widget, called for the user's choices alone.

    Streamlit also sees a change in an old value that comes back, and in the widget of a page that
    was left after two quick changes of page, whose key has no value any more.
    """

    def on_change() -> None:
        outdated = _widgets().outdated_values(key)
        if key in st.session_state and not any(_holds(key, old) for _, old in outdated):
            callback()

    return on_change


@contextmanager
def mirrored(page: str) -> Iterator[None]:
    """Keeps track of the mirrored widgets. Put it around all widgets of a page."""
    before = _widgets()
    widgets = replace(before, left_alone={}) if before.page == page else _Widgets(page)
    st.session_state["mirrored"] = widgets
    yield
    made_anew = {key for key, value in widgets.left_alone.items() if not _holds(key, value)}
    kept, now = widgets.left_alone.keys() - made_anew, this_run()
    widgets.assigned_in = {
        key: run for key, run in widgets.assigned_in.items() if run == now or key in kept
    }
    if made_anew:
        st.rerun()


def _holds(key: str, value: object) -> bool:
    return key in st.session_state and bool(st.session_state[key] == value)


def _widgets() -> _Widgets:
    widgets: _Widgets = st.session_state.setdefault("mirrored", _Widgets())
    return widgets
