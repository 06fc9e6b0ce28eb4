"""The balance of a preparation, as one small table."""

from collections.abc import Iterable

import streamlit as st

from railrisk.core.messages import Message
from railrisk.core.text import tr
from railrisk.dashboard.text import escaped
from railrisk.prepare.balance import balance_in_words


def show_balance(messages: Iterable[Message]) -> None:
    """Nothing for a table that was not prepared here."""
    if (table := balance_in_words(messages)).empty:
        return
    st.table(table.map(escaped), hide_index=True, border="horizontal")
    st.caption(
        tr(
            "The figures are sums over the rows of each file. What is left out follows a rule. "
            "What is not placed makes the places that it could belong to incomplete."
        )
    )
