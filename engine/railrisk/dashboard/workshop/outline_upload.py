"""The outline of a building project from a file, with the choice of its layer."""

from collections.abc import Callable, Iterable

import streamlit as st
from shapely.geometry.base import BaseGeometry

from railrisk.core.errors import InputError
from railrisk.core.messages import Message
from railrisk.core.text import tr
from railrisk.dashboard.text import show_error
from railrisk.dashboard.transfer import uploader
from railrisk.files import SeveralLayersError, Upload
from railrisk.study.outline import read_place

_WAITING, _REFUSAL, _LAYER = "outline_waiting", "outline_refusal", "outline_layer"


def show_outline_upload(place: Callable[[BaseGeometry, Iterable[Message]], None]) -> None:
    """Shows the upload of a project's outline for `place`, which may raise `InputError`."""

    def uploaded(file: Upload) -> None:
        for key in (_WAITING, _REFUSAL):
            st.session_state.pop(key, None)
        st.session_state[_LAYER] = None
        try:
            place(*read_place(file))
        except SeveralLayersError as question:
            st.session_state[_WAITING] = (file, question.names)

    def chosen() -> None:
        st.session_state.pop(_REFUSAL, None)
        try:
            if (layer := st.session_state[_LAYER]) is not None:
                place(*read_place(st.session_state[_WAITING][0], layer))
        except InputError as error:
            st.session_state[_REFUSAL] = error

    help = tr(
        "KML or KMZ from map.geo.admin.ch, DXF in national coordinates, or any GIS file. All areas "
        "of a layer make one outline."
    )
    uploader(tr("Outline of the project"), "outline", uploaded, help)
    if st.session_state.get("upload:outline") is None or _WAITING not in st.session_state:
        return
    st.selectbox(
        tr("The file has several layers. Which one holds the outline?"),
        st.session_state[_WAITING][1],
        index=None,
        placeholder=tr("Choose a layer"),
        key=_LAYER,
        on_change=chosen,
    )
    if refusal := st.session_state.get(_REFUSAL):
        show_error(refusal, tr("This place cannot be used. Nothing was changed."))
