"""The container of a saved study: a zip of study.json, Parquet tables and their checksums."""

import hashlib
import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from railrisk.core.errors import InputError
from railrisk.core.text import joined, say
from railrisk.files.archives import open_zip
from railrisk.files.inputs import MB, FileSource, InputFile
from railrisk.files.records import read_parquet

STUDY_SUFFIX = ".railrisk"
FORMAT = 3

_DESCRIPTION, _CHECKSUMS, _TABLE_SUFFIX = "railrisk-study.json", "SHA256SUMS", ".parquet"
_LARGEST_DESCRIPTION = 50 * MB
_ZIP_START = b"PK\x03\x04"
_FIRST_NAME_AT = 30


@dataclass(frozen=True, eq=False)
class StudyArchive:
    """What is in the file, proven whole but not yet checked for sense."""

    file: InputFile
    description: dict[str, Any]
    frames: dict[str, pd.DataFrame]


def is_saved_study(source: object) -> bool:
    """Whether the source is a saved study, judged by its content.

    A pipe is not looked into, since it can be read only once.
    """
    if isinstance(source, str | Path) and not _is_regular_file(Path(source)):
        return False
    return isinstance(source, FileSource) and holds_study(InputFile.of(source))


def holds_study(file: InputFile) -> bool:
    head = file.read(_FIRST_NAME_AT + len(_DESCRIPTION))
    if not head.startswith(_ZIP_START):
        return False
    # The first name tells a study even where the end of the file is lost.
    if head.endswith(_DESCRIPTION.encode()):
        return True
    with open_zip(file) as archive:
        return _DESCRIPTION in archive.namelist()


def archive_bytes(description: Mapping[str, Any], frames: Mapping[str, pd.DataFrame]) -> bytes:
    """The same content gives the same bytes: no time is stored."""
    text = json.dumps({"format": FORMAT, **description}, indent=2, ensure_ascii=False) + "\n"
    members = {_DESCRIPTION: text.encode(errors="replace")}
    members |= {name + _TABLE_SUFFIX: parquet_bytes(frame) for name, frame in frames.items()}
    members[_CHECKSUMS] = "".join(_checksum_line(*member) for member in members.items()).encode()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content)
    return packed.getvalue()


def read_archive(source: FileSource) -> StudyArchive:
    file = InputFile.of(source)
    if not holds_study(file):
        raise file.error(
            say("This is not a saved study, or its beginning is damaged."),
            say(
                "Choose a {suffix} file. A table of a network is loaded on the Data page.",
                suffix=STUDY_SUFFIX,
            ),
        )
    members = _members(file)
    description = _description(file, members.get(_DESCRIPTION, b""))
    listed = members.pop(_CHECKSUMS, b"").decode(errors="replace").splitlines()
    found = {_checksum_line(*member).strip(): member[0] for member in members.items()}
    if unmatched := sorted(set(listed) ^ set(found)):
        name = unmatched[0].rpartition(" ")[2][:80]
        raise damaged_study(file, say("{name} does not match the list of checksums.", name=name))
    del members[_DESCRIPTION]
    frames = {
        name.removesuffix(_TABLE_SUFFIX): read_parquet(
            InputFile(f"{file.name}/{name}", content, file.limits)
        ).frame
        for name, content in members.items()
    }
    return StudyArchive(file, description, frames)


def damaged_study(file: InputFile, reason: str) -> InputError:
    """The error for a damaged study, where `reason` is a whole sentence."""
    return file.error(
        joined([say("The saved study is damaged."), reason]),
        say("Use another copy, or have it saved again."),
    )


def _members(file: InputFile) -> dict[str, bytes]:
    """The archive's members by name.

    Nothing is written to disk, so the names need not be trusted.
    """
    try:
        with open_zip(file) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
    except InputError as error:
        # Without a cause, it is a limit that was passed.
        if error.__cause__ is None:
            raise
        raise damaged_study(file, say("It is cut short or its bytes have changed.")) from error
    except ValueError as error:
        raise damaged_study(file, say("Its table of contents cannot be read.")) from error


def _description(file: InputFile, content: bytes) -> dict[str, Any]:
    """The format is read before all else, since a later one may be built otherwise."""
    if len(content) > _LARGEST_DESCRIPTION:
        raise file.too_large(
            say(
                "The file exceeds the limit of {most} MB of comments, measures and notices.",
                most=_LARGEST_DESCRIPTION // MB,
            )
        )
    try:
        description = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise damaged_study(file, say("{name} cannot be read.", name=_DESCRIPTION)) from error
    number = description.pop("format", None) if isinstance(description, dict) else None
    if type(number) is not int or number < 1:
        raise damaged_study(file, say("{name} names no format.", name=_DESCRIPTION))
    if number > FORMAT:
        raise file.error(
            say(
                "The study was saved by a newer version of railrisk, in format {found}; "
                "this version reads up to format {known}.",
                found=number,
                known=FORMAT,
            ),
            say("Update railrisk to open it."),
        )
    return dict(description)


def parquet_bytes(frame: pd.DataFrame) -> bytes:
    from pyarrow import parquet

    table = pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata()
    stream = io.BytesIO()
    parquet.write_table(table, stream, compression="zstd", store_schema=False)
    return stream.getvalue()


def _checksum_line(name: str, content: bytes) -> str:
    return f"{hashlib.sha256(content).hexdigest()}  {name}\n"


def _is_regular_file(path: Path) -> bool:
    try:
        return path.expanduser().is_file()
    except (OSError, RuntimeError):
        return False
