"""The balance of a preparation, as one small table."""

from collections.abc import Iterable

import streamlit as st

from railrisk.core.errors import InputError
from railrisk.core.messages import Message
from railrisk.core.text import tr
from railrisk.dashboard.text import escaped
from railrisk.environment.wells import affected_pumping
from railrisk.prepare.balance import balance_in_words
from railrisk.prepare.wells_balance import wells_balance
from railrisk.study.model import Study
from railrisk.tables.schemas.network_environment import SPILL_NETWORK


def balance_of_wells(study: Study) -> list[Message]:
    """The balance of the wells, which is empty while the network cannot be rated for water."""
    if study.wells is None:
        return []
    try:
        pumping = affected_pumping(study.network_for(SPILL_NETWORK), study.wells, study.settings)
    except InputError:
        return []
    return [wells_balance(study.wells, pumping)]


def show_balance(messages: Iterable[Message]) -> None:
    """Shows the balance of the preparation, or nothing for a table not prepared here."""
    if (table := balance_in_words(messages)).empty:
        return
    st.table(table.map(escaped), hide_index=True, border="horizontal")
    st.caption(
        tr(
            "The figures are sums over the rows of each file. Rows are left out by a rule, whose "
            "reason is given. If a row cannot be placed, the places that it could belong to are "
            "marked as incomplete."
        )
    )
