"""The dashboard's one number field. Streamlit's own drops a decimal comma, so that 7,5 is 75."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import streamlit as st

from railrisk.core.errors import InputError
from railrisk.core.formatting import spelt
from railrisk.core.text import say, tr
from railrisk.dashboard.mirroring import bound
from railrisk.dashboard.number_reading import AmbiguousNumberError, number_text, read_number
from railrisk.dashboard.number_reading import Limits as Limits
from railrisk.dashboard.text import escaped

MEND_THE_FIELDS = say("Nothing was changed. Correct the numbers that are marked in red.")
_TYPED = "typed_numbers"


@dataclass(frozen=True)
class Entry:
    """A field as it stands. `value` is None where it is empty or `refused`."""

    value: float | None
    refused: bool = False


@dataclass(frozen=True)
class _Typed:
    """The user's own text. It stays in the field for as long as that stands for `value`."""

    text: str
    value: float | None
    not_stored: InputError | None = None


def number_field(
    label: str,
    key: str,
    value: float | None,
    limits: Limits,
    *,
    store: Callable[[float | None], object] | None = None,
    optional: bool = False,
    placeholder: str | None = None,
    help: str | None = None,
    width: int | Literal["stretch"] = "stretch",
) -> Entry:
    """Shows a field for a number.

    With `store`, it mirrors `value` and hands over each number that it can read. Without, it begins
    at `value` and keeps what is typed. A button that uses such a field must act on the returned
    entry, in the run of its click, and not while the entry is refused.
    """

    def read(text: str) -> float | None:
        number = read_number(text, limits)
        if number is None and not optional:
            raise InputError(say("Enter a number."))
        return number

    def take(text: str) -> None:
        _typed()[key] = _Typed(text, value)
        if store is not None:
            try:
                number = read(text)
                store(number)
            except InputError as error:
                _typed()[key] = _Typed(text, value, error)
            else:
                _typed()[key] = _Typed(text, number)

    if key in _typed() and _typed()[key].value != value:
        del _typed()[key]
    typed = _typed().get(key)
    entry, refusal = Entry(value), None if typed is None else typed.not_stored
    if typed is not None and refusal is None:
        try:
            entry = Entry(read(typed.text))
        except InputError as error:
            refusal = error
    with st.container(key=f"number_field:{key}", width=width):
        st.text_input(
            str(label),
            placeholder=placeholder and str(placeholder),
            help=help and str(help),
            autocomplete="off",
            **bound(key, number_text(value, limits) if typed is None else typed.text, take),
        )
        if refusal is None:
            _show_reading(None if typed is None else entry.value)
            return entry
        _show_refusal(refusal, None if store is None else value)
        if isinstance(refusal, AmbiguousNumberError):
            _offer(refusal.readings, key, limits, take)
    return Entry(None, refused=True)


def forget_typed(prefix: str) -> None:
    """The fields whose keys begin so show their own values again."""
    st.session_state[_TYPED] = {k: held for k, held in _typed().items() if not k.startswith(prefix)}


def typed_texts() -> dict[str, tuple[str, float | None]]:
    """What is typed in the fields, for a draft from which `type_again` brings it back."""
    return {key: (one.text, one.value) for key, one in _typed().items() if not one.not_stored}


def type_again(texts: Mapping[str, tuple[str, float | None]]) -> None:
    st.session_state[_TYPED] = {key: _Typed(*typed) for key, typed in texts.items()}


def _typed() -> dict[str, _Typed]:
    typed: dict[str, _Typed] = st.session_state.setdefault(_TYPED, {})
    return typed


def _show_reading(number: float | None) -> None:
    """Shows how a typed number was read.

    It takes no room, or else a button below would move away from under the click.
    """
    reading = "" if number is None else tr("Read as {number}", number=_unmistakable(number))
    st.html(f'<div class="number-reading">{reading}</div>')  # not for people


def _show_refusal(refusal: InputError, in_use: float | None) -> None:
    told = str(refusal.problems[0].message)
    if in_use is not None:
        told += " " + tr("Until then, {number} applies.", number=_unmistakable(in_use))
    st.markdown(f":red[:small[{escaped(told)}]]")


def _offer(
    readings: tuple[float, float], key: str, limits: Limits, take: Callable[[str], None]
) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for at, number in enumerate(readings):
            text = number_text(number, limits)
            st.button(escaped(_unmistakable(number)), f"{key}:{at}", on_click=take, args=(text,))


def _unmistakable(number: float) -> str:
    """The number with the Swiss apostrophe in every language, since a comma was in doubt."""
    if abs(number) < 1000:
        return number_text(number, Limits())
    return str(spelt(number, "_.12g")).replace("_", "’")
