"""A tab's work as a draft: the description of a saved study, with its bulk stored only once."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakKeyDictionary

from railrisk.core.errors import InputError
from railrisk.core.text import Text
from railrisk.files.draft_folder import (
    DamagedDraftError,
    DraftFolder,
    NoRoomError,
    Record,
    checksum,
)
from railrisk.files.inputs import DISK_LIMITS, InputFile
from railrisk.files.records import read_parquet
from railrisk.files.study_archive import FORMAT, StudyArchive, parquet_bytes
from railrisk.study.changes import differing_parts, tables_in
from railrisk.study.draft_pieces import Piece
from railrisk.study.model import Study
from railrisk.study.storage import study_description, study_from
from railrisk.study.stored_messages import StoredText
from railrisk.tables import Table

# A longer field of the description, such as many comments, is stored apart like a table.
_LONGEST_FIELD = 1000
_checksums: WeakKeyDictionary[Table, str] = WeakKeyDictionary()
_Parts = dict[str, bytes | None]


@dataclass(frozen=True)
class Draft:
    """A study as it is being worked on.

    `saved` is the study as last opened or saved. `view` is the selection, fit for JSON.
    """

    study: Study
    saved: Study
    page: str = ""
    view: Mapping[str, Any] = field(default_factory=dict)
    last_change: Text | None = None
    pieces: Mapping[str, Piece] = field(default_factory=dict)


@dataclass(frozen=True)
class Summary:
    """The few facts by which to recognise a draft."""

    network: str
    illustrative: bool
    unsaved: bool
    last_change: Text | None


def write_draft(folder: DraftFolder, name: str, draft: Draft) -> list[Text]:
    """Writes the draft, and returns the names of the pieces that had no room.

    Raises OSError or NoRoomError.
    """
    pieces, left_out = dict(draft.pieces), []
    while True:
        try:
            _write(folder, name, replace(draft, pieces=pieces))
        except NoRoomError:
            sizes = {key: len(piece.content) for key, piece in pieces.items() if piece.content}
            if not sizes:
                raise
            largest = max(sizes, key=sizes.__getitem__)
            pieces[largest] = Piece(pieces[largest].label)
            left_out.append(pieces[largest].label)
        else:
            return left_out


def _write(folder: DraftFolder, name: str, draft: Draft) -> None:
    parts: _Parts = {}
    unsaved = bool(differing_parts(draft.study, draft.saved))
    with folder.locked():
        content = {
            "format": FORMAT,
            "study": _packed(draft.study, folder, parts),
            "saved": _packed(draft.saved, folder, parts) if unsaved else None,
            "page": draft.page,
            "view": dict(draft.view),
            "network": draft.study.network.source.name,
            "illustrative": draft.study.network.illustrative,
            "last_change": draft.last_change and StoredText.of(draft.last_change).model_dump(),
            "pieces": {key: _packed_piece(one, folder, parts) for key, one in draft.pieces.items()},
        }
        folder.write(name, content, parts)


def read_draft(folder: DraftFolder, name: str) -> Draft:
    """Reads a draft, and checks it as a saved study is checked. Raises DamagedDraftError."""
    record = folder.record(name)
    if record is None or record.content is None or (about := summary(record)) is None:
        raise DamagedDraftError
    content = record.content
    try:
        study = _unpacked(content["study"], folder)
        saved = _unpacked_beside(study, content, folder) if content["saved"] else study
        pieces = {key: _piece(one, folder) for key, one in content.get("pieces", {}).items()}
        return Draft(study, saved, content["page"], content["view"], about.last_change, pieces)
    except (InputError, KeyError, TypeError, ValueError) as error:
        raise DamagedDraftError from error


def summary(record: Record) -> Summary | None:
    """The summary of a draft, or None for one that is damaged or from a newer version."""
    content = record.content
    if content is None or content["format"] > FORMAT:
        return None
    change = content["last_change"] and StoredText.model_validate(content["last_change"]).text()
    unsaved = bool(content["saved"] or content.get("pieces"))
    return Summary(content["network"], content["illustrative"], unsaved, change)


def _packed_piece(piece: Piece, folder: DraftFolder, parts: _Parts) -> dict[str, Any]:
    if (part := piece.checksum) is not None:
        parts[part] = None if folder.has_part(part) else piece.content
    return {"label": StoredText.of(piece.label).model_dump(), "about": piece.about, "part": part}


def _piece(packed: Mapping[str, Any], folder: DraftFolder) -> Piece:
    """A damaged one is without its content, and does not cost the study."""
    label = StoredText.model_validate(packed["label"]).text()
    try:
        return Piece(label, packed["about"], packed["part"] and folder.part(packed["part"]))
    except DamagedDraftError:
        return Piece(label)


def _packed(study: Study, folder: DraftFolder, parts: _Parts) -> dict[str, Any]:
    def stored(content: bytes) -> str:
        part = checksum(content)
        parts[part] = None if folder.has_part(part) else content
        return part

    packed: dict[str, Any] = {"short": {}, "long": {}, "tables": {}}
    for name, value in study_description(study).items():
        if len(text := json.dumps(value)) > _LONGEST_FIELD:
            packed["long"][name] = stored(text.encode())
        else:
            packed["short"][name] = value
    for name, table in tables_in(study).items():
        part = _checksums.get(table)
        if part is None or not (part in parts or folder.has_part(part)):
            part = _checksums[table] = stored(parquet_bytes(table.given))
        parts.setdefault(part, None)
        packed["tables"][name] = part
    return packed


def _description(packed: Mapping[str, Any], folder: DraftFolder) -> dict[str, Any]:
    long = {name: json.loads(folder.part(part)) for name, part in packed["long"].items()}
    return {**packed["short"], **long}


def _unpacked(packed: Mapping[str, Any], folder: DraftFolder) -> Study:
    frames = {
        name: read_parquet(InputFile(name, folder.part(part), DISK_LIMITS)).frame
        for name, part in packed["tables"].items()
    }
    file = InputFile("draft", b"", DISK_LIMITS)
    study = study_from(StudyArchive(file, _description(packed, folder), frames))
    _checksums.update({table: packed["tables"][name] for name, table in tables_in(study).items()})
    return study


def _unpacked_beside(study: Study, content: Mapping[str, Any], folder: DraftFolder) -> Study:
    """The study as it was last saved.

    It shares the tables that have not changed, which halves the memory.
    """
    saved = _unpacked(content["saved"], folder)
    differing = differing_parts(study, saved)
    return replace(study, **{part: getattr(saved, part) for part in differing})
