"""A command's results in a folder where the user's own files may lie. Nothing is destroyed.

The run's record lists each file with its checksum and its command. So the next run can tell an
untouched result of its own, which it replaces, from everything else, which it moves aside.
"""

import itertools
import json
from collections.abc import Collection, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import say
from railrisk.files.exporting import EXPORT_FORMATS
from railrisk.files.inputs import file_checksum
from railrisk.files.writing import Content, write_folder

EARLIER = "earlier"
FOLDER_RECORD = "run.json"
# By a file's name: its "sha256" and the "command" that wrote it.
_Listed = dict[str, dict[str, str]]


def write_results(
    folder: Path,
    contents: Mapping[str, Content],
    command: str,
    record: tuple[str, dict[str, Any]] | None = None,
    inputs: Collection[str] = (),
) -> list[Message]:
    """Writes all or nothing, and tells what became of the files that were there.

    `record` is the name and content of the run's record. `inputs` are the names of the files that
    the run has read: they stay, or else their content lives on in the results.
    """
    record_name, about = record or ("", {})
    had_record = (folder / record_name).is_file()
    last_command, listed = _read_record(folder / record_name) if had_record else (None, {})
    present = [name for name in contents if (folder / name).is_file()]
    # Half of another command's results would mislead, so they go together.
    outdated = {command, *(listed[name]["command"] for name in present if name in listed)}
    if record_name != FOLDER_RECORD:
        # Here the user names each file, and may want both network.csv and network.gpkg.
        outdated = set()
    stale = [
        name
        for name, entry in listed.items()
        if entry["command"] in outdated and name not in (*contents, *inputs)
    ]
    staying = {name: entry for name, entry in listed.items() if name not in (*contents, *stale)}
    aside = _free_folder(folder / EARLIER)
    replaced: list[str] = []

    def finish(staged: Path) -> tuple[dict[str, Content], dict[str, Path]]:
        written = {
            name: {"sha256": file_checksum(staged / name), "command": command} for name in contents
        }
        for name in present:
            found = {"sha256": file_checksum(folder / name), "command": command}
            if found not in (listed.get(name), written[name]):
                replaced.append(name)
        moved = [*replaced, *stale]
        if had_record and (last_command != command or any(name in listed for name in moved)):
            moved.append(record_name)
        whole = {**about, "command": command, "outputs": staying | written}
        return {record_name: whole} if record else {}, {name: aside / name for name in moved}

    write_folder(folder, contents, finish)
    messages = _moving_messages(aside, replaced, stale, inputs, has_record=bool(record))
    if had_record and record_name == FOLDER_RECORD:
        messages += _left_over(folder, {*contents, *inputs})
    return messages


def _read_record(path: Path) -> tuple[str | None, _Listed]:
    """The command, and those of the listed files that are still there."""
    try:
        record = json.loads(path.read_bytes())
        here = {file.name for file in path.parent.iterdir() if file.is_file()} - {path.name}
        return str(record["command"]), {
            name: {"sha256": str(entry["sha256"]), "command": str(entry["command"])}
            for name, entry in record["outputs"].items()
            if name in here
        }
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None, {}


def _free_folder(within: Path) -> Path:
    now = f"{datetime.now().astimezone():%Y-%m-%d_%H%M%S}"
    names = itertools.chain([now], (f"{now}_{number}" for number in itertools.count(2)))
    return next(within / name for name in names if not (within / name).exists())


def _moving_messages(
    aside: Path, replaced: list[str], stale: list[str], inputs: Collection[str], has_record: bool
) -> list[Message]:
    """The messages on the files that were moved aside.

    Without a record, the file that was there is most likely the last run's.
    """
    foreign = [name for name in replaced if has_record and name not in inputs]
    messages = []
    if expected := [name for name in replaced if name not in foreign]:
        text = say(
            "The earlier version of {files} is kept in {folder}.",
            files=", ".join(expected),
            folder=aside,
        )
        messages.append(assumption("earlier_version_kept", text))
    if foreign:
        text = say(
            "These files were edited, or come from another command, and are moved to {folder} to "
            "make room: {files}.",
            files=", ".join(foreign),
            folder=aside,
        )
        messages.append(warning("files_moved_aside", text))
    if stale:
        text = say(
            "These results of an earlier run no longer fit, and are moved to {folder}: {files}.",
            files=", ".join(stale),
            folder=aside,
        )
        messages.append(warning("files_left_over", text))
    return messages


def _left_over(folder: Path, current: Collection[str]) -> list[Message]:
    """Warns of tables in the folder that this run did not write.

    They may be the user's, so they stay. But they could pass for results of this run.
    """
    tables = (path for kind in EXPORT_FORMATS for path in folder.glob(f"*.{kind}"))
    names = ", ".join(sorted(path.name for path in tables if path.name not in current))
    text = say("The folder also holds {files}, which this run did not write.", files=names)
    return [warning("files_left_over", text)] if names else []
