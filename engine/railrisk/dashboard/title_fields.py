"""The fields of a document's title block."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from railrisk.core.text import tr
from railrisk.dashboard import state
from railrisk.study.title_block import TITLE_LABELS, TitleBlock

_LONGEST = 200


def title_fields(block: TitleBlock, key: str, store: Callable[[str, str], object]) -> None:
    """Shows the fields of a title block. `store` gets a field's name and its text."""
    hints = {"date": tr("The day of printing"), "own_data": tr("For the calculation annex")}
    places = [st.container(), *st.columns(2), *st.columns(2), st.container()]
    for (name, label), place in zip(TITLE_LABELS.items(), places, strict=True):
        place.text_input(
            str(label),
            max_chars=max(_LONGEST, len(getattr(block, name))),
            placeholder=hints.get(name),
            **state.bound(f"{key}:{name}", getattr(block, name), partial(store, name)),
        )
