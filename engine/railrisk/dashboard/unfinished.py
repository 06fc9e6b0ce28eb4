"""Work that is not yet in the study, on its way into the tab's draft and back."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import pandas as pd
import streamlit as st

from railrisk.core.text import Text, say
from railrisk.dashboard.data import work as tables
from railrisk.dashboard.data.draft import Draft
from railrisk.dashboard.file_slots import own_files
from railrisk.dashboard.road_rail import editing
from railrisk.files import Upload
from railrisk.study.draft_pieces import Piece, frame_bytes, frame_from
from railrisk.study.model import TABLE_SCHEMAS
from railrisk.study.stored_messages import StoredMessage
from railrisk.tables import RawTable, Source

_PIECES, _NOT_KEPT = "draft_pieces", "not_in_the_draft"


def note_not_kept(key: str, label: Text, *, present: bool) -> None:
    """Notes work that no draft holds, so that the page can name it after a reload."""
    noted: dict[str, Text] = st.session_state.setdefault(_NOT_KEPT, {})
    if present:
        noted[key] = label
    else:
        noted.pop(key, None)


def pieces() -> dict[str, Piece]:
    """The pieces of unfinished work for the draft.

    Each stays the same object for as long as its work is unchanged, and is packed only once.
    """
    before: dict[str, tuple[object, Piece]] = st.session_state.get(_PIECES, {})
    now = {
        key: before[key] if key in before and before[key][0] is work else (work, pack())
        for key, work, pack in _unfinished()
    }
    st.session_state[_PIECES] = now
    return {key: piece for key, (_, piece) in now.items()}


def take_back(kept: Mapping[str, Piece]) -> list[Text]:
    """Call it once the draft's study is in use. Returns the names of what does not come back."""
    lost = []
    for key, piece in kept.items():
        kind, _, name = key.partition(":")
        if piece.content is None or kind not in _UNPACKERS:
            lost.append(piece.label)
            continue
        try:
            _UNPACKERS[kind](name, piece, piece.content)
        except (KeyError, TypeError, ValueError):
            lost.append(piece.label)
    return lost


def _unfinished() -> Iterator[tuple[str, object, Callable[[], Piece]]]:
    for part in TABLE_SCHEMAS:
        if (work := tables.waiting(part)) is not None:
            yield f"table:{part}", work.draft, partial(_pack_table, work)
    for kind, file in own_files().items():
        yield f"file:{kind}", file, partial(_pack_file, file)
    if (sites := editing.edits().draft) is not None:
        yield "sites", sites, partial(_pack_sites, sites)
    for key, label in st.session_state.get(_NOT_KEPT, {}).items():
        yield f"not_kept:{key}", label.template, partial(Piece, label)


def _pack_table(work: tables.Work) -> Piece:
    draft, raw = work.draft, work.draft.raw
    about = {
        "source": [raw.source.name, raw.source.sha256],
        "messages": [StoredMessage.of(message).model_dump() for message in raw.messages],
        "point_is_decimal": raw.point_is_decimal,
        "renames": dict(draft.renames),
        "changed_cells": draft.changed_cells,
        "removed_rows": draft.removed_rows,
        "adopted": work.adopted,
    }
    label = say("the table {file} with your corrections", file=raw.source.name)
    return Piece(label, about, frame_bytes(raw.frame))


def _unpack_table(part: str, piece: Piece, content: bytes) -> None:
    about = piece.about
    messages = tuple(StoredMessage.model_validate(one).message() for one in about["messages"])
    raw = RawTable(
        frame_from(content), Source(*about["source"]), messages, about["point_is_decimal"]
    )
    draft = Draft(part, raw, about["renames"], about["changed_cells"], about["removed_rows"])
    tables.resume(draft, adopted=about["adopted"])


def _pack_file(file: Upload) -> Piece:
    return Piece(say("the file {file}", file=file.name), {"name": file.name}, file.content)


def _unpack_file(kind: str, piece: Piece, content: bytes) -> None:
    own_files()[kind] = Upload(piece.about["name"], content)


def _pack_sites(sites: pd.DataFrame) -> Piece:
    return Piece(say("the unfinished edits of the sites"), {}, frame_bytes(sites))


def _unpack_sites(_name: str, _piece: Piece, content: bytes) -> None:
    editing.store(frame_from(content))


_UNPACKERS = {"table": _unpack_table, "file": _unpack_file, "sites": _unpack_sites}
