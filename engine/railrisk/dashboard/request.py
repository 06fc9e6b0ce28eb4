"""The request to the railway and the canton: its download, and its way back."""

import streamlit as st

from railrisk.analysis.answers import ANSWERED, with_answers
from railrisk.analysis.request import request_bytes
from railrisk.core.text import tr
from railrisk.dashboard import display, state, transfer
from railrisk.dashboard.text import escaped
from railrisk.files import Upload
from railrisk.study.model import Study


def offer_request(study: Study) -> None:
    if study.network.illustrative:
        return
    if not (box := display.fold(tr("Ask the railway and the canton"), "request")):
        return
    with box:
        st.write(
            tr(
                "The workbook has a sheet for each of them. It asks only for what a rating depends"
                " on, and says at which value the rating changes. Enter the tonnes first if you "
                "can: the other questions follow from them."
            )
        )
        label = tr("Request for data")
        transfer.download_button(label, "request.xlsx", lambda: request_bytes(study), "request")
        transfer.uploader(tr("Request with answers"), "request", _take)
        for message in study.network.reading_messages:
            if message.code == ANSWERED:
                st.caption(f":green[✓] {escaped(message.with_file)}")


def _take(file: Upload) -> None:
    answered = with_answers(state.study(), file)
    state.update(network=answered.network, wells=answered.wells)
