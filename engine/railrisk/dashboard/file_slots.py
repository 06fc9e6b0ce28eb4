"""The user's own files for a preparation."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from railrisk.core.text import tr
from railrisk.dashboard import transfer
from railrisk.dashboard.text import escaped
from railrisk.files import Upload, detect_format
from railrisk.prepare.inputs import KINDS


def own_files() -> dict[str, Upload]:
    """The files that the user has uploaded.

    They are held here, since an upload widget forgets its file when the page changes.
    """
    files: dict[str, Upload] = st.session_state.setdefault("preparation:files", {})
    return files


def file_slots(kinds: Sequence[str]) -> None:
    for first in range(0, len(kinds), 3):
        for column, kind in zip(st.columns(3), kinds[first : first + 3], strict=False):
            about, key = KINDS[kind], f"preparation:{kind}"
            with column:
                if kind not in own_files():
                    transfer.uploader(str(about.label), key, partial(_keep, kind), str(about.help))
                    continue
                st.markdown(f":small[{about.label}]", help=str(about.help))
                with st.container(border=True, horizontal=True, vertical_alignment="center"):
                    st.markdown(f":green[✓] {escaped(own_files()[kind].name)}", width="stretch")
                    st.button(tr("Remove"), f"{key}:remove", on_click=_drop, args=(kind,))


def _keep(kind: str, file: Upload) -> None:
    detect_format(file)
    own_files()[kind] = file


def _drop(kind: str) -> None:
    own_files().pop(kind, None)
