"""The sheet of tonnes by section: its download, and its way back."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from railrisk.core.text import tr
from railrisk.dashboard import state, transfer
from railrisk.files import Upload, export_bytes
from railrisk.study.model import Study
from railrisk.study.tonnes_sheet import tonnes_sheet, with_tonnes_sheet
from railrisk.tables.schemas.network import NETWORK


def show_tonnes_sheet(study: Study, key: str, then: Callable[[], object] | None = None) -> None:
    """Offers an empty sheet of tonnes, and takes the filled one.

    `then` is called once the tonnes are in the study.
    """
    network = study.without_measures().network_for(NETWORK)
    with st.expander(tr("Or fill in a sheet, section by section"), icon=":material/table:"):
        st.caption(
            tr(
                "Give each row the weighted net tonnes a year of its own line, with 0 where none "
                "are carried. Where lines run side by side, they are added."
            )
        )
        transfer.download_button(
            tr("Empty sheet of tonnes"),
            "tonnes.xlsx",
            lambda: export_bytes(tonnes_sheet(network), "xlsx"),
            f"{key}:sheet",
        )
        transfer.uploader(tr("Filled sheet of tonnes"), f"{key}:sheet", partial(_take, then))


def _take(then: Callable[[], object] | None, file: Upload) -> None:
    state.update(network=with_tonnes_sheet(state.study().network, file))
    if then is not None:
        then()
