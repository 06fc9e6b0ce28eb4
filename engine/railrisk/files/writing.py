"""Results as files, written whole or not at all."""

import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.files.csv_writer import csv_blocks
from railrisk.files.exporting import EXPORT_FORMATS, export_bytes
from railrisk.files.scratch import scratch_folder

# A table, a table in pieces (so that it need not fit in memory), JSON, finished bytes, or a
# finished file that is moved into place.
Content = pd.DataFrame | Iterable[pd.DataFrame] | dict[str, Any] | bytes | Path
# Given the folder of the finished files, it returns more files to write, and for each file that
# must make room its new place.
Finish = Callable[[Path], tuple[Mapping[str, Content], Mapping[str, Path]]]


def is_stream(path: Path) -> bool:
    """Whether the path is /dev/stdout or its like, which is written to and never replaced."""
    return path.is_char_device() or path.is_fifo()


def write_file(path: Path, content: Content) -> None:
    """A table is written as CSV, unless the name ends in .xlsx, .geojson, .gpkg or .parquet."""
    if is_stream(path):
        try:
            _write(path, content)
        except OSError as error:
            raise _unwritable(path, error) from error
    else:
        path = Path(os.path.realpath(path)) if path.is_symlink() else path
        write_folder(path.parent, {path.name: content})


def write_folder(
    folder: Path, contents: Mapping[str, Content], finish: Finish | None = None
) -> None:
    """Writes all of the files or none. After a failure, earlier files are as they were."""
    try:
        if folder.exists() and not folder.is_dir():
            raise _refusal(folder, say("This is a file, where a folder is needed."))
        _refuse_folders(folder, contents)
        with ExitStack() as undo:
            _make_folder(folder, undo)
            # Beside the target, since a rename is atomic only within one file system.
            with scratch_folder(folder) as staging, ExitStack() as swap_back:
                new, old = staging / "new", staging / "old"
                new.mkdir()
                old.mkdir()
                for name, content in contents.items():
                    _write(new / name, content)
                more, moves = finish(new) if finish else ({}, {})
                _refuse_folders(folder, more)
                for name, content in more.items():
                    _write(new / name, content)
                for name, place in moves.items():
                    _make_folder(place.parent, undo)
                    with _unless_locked(folder / name):
                        (folder / name).rename(place)
                    swap_back.callback(place.replace, folder / name)
                for name in (*contents, *more):
                    _swap(new / name, folder / name, old / name, swap_back)
                swap_back.pop_all()
            undo.pop_all()
    except OSError as error:
        target = folder / next(iter(contents)) if len(contents) == 1 else folder
        raise _unwritable(target, error) from error


def _refuse_folders(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        if (folder / name).is_dir():
            raise _refusal(folder / name, say("This is a folder, where a file is to be written."))


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for missing in reversed([f for f in (folder, *folder.parents) if not f.exists()]):
        missing.mkdir(exist_ok=True)
        undo.callback(_remove_if_empty, missing)


def _swap(new: Path, target: Path, old: Path, undo: ExitStack) -> None:
    if not target.exists():
        new.replace(target)
        undo.callback(target.unlink)
        return
    shutil.copymode(target, new)
    with _unless_locked(target):
        try:
            old.hardlink_to(target)
        except OSError:
            shutil.copy2(target, old)
        new.replace(target)
    undo.callback(old.replace, target)


@contextmanager
def _unless_locked(target: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        # Windows lets no one replace a file that Excel or QGIS has open.
        message = say("The file is open in another program, such as Excel, or is protected.")
        remedy = say("Close it and try again, or choose another place. Nothing was changed.")
        raise InputError(Problem(message, remedy, str(target))) from error


def _write(path: Path, content: Content) -> None:
    if isinstance(content, Path):
        shutil.move(content, path)
        return
    kind = path.suffix.lower().removeprefix(".")
    blocks: Iterable[bytes]
    if isinstance(content, bytes):
        blocks = [content]
    elif isinstance(content, dict):
        text = json.dumps(content, indent=2, ensure_ascii=False) + "\n"
        blocks = [text.encode(errors="replace")]
    else:
        pieces = [content] if isinstance(content, pd.DataFrame) else content
        if kind in EXPORT_FORMATS and kind != "csv":
            blocks = [export_bytes(pd.concat(pieces), kind)]
        else:
            blocks = csv_blocks(pieces)
    with path.open("wb") as stream:
        stream.writelines(blocks)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _refusal(path: Path, message: str) -> InputError:
    return InputError(Problem(message, say("Choose another place for the output."), str(path)))


def _unwritable(path: Path, error: OSError) -> InputError:
    remedy = say("Choose another place, or free some space.")
    # Translators: the reason comes from the operating system.
    message = say("Cannot be written: {reason}.", reason=error.strerror or error)
    return InputError(Problem(message, remedy, str(path)))
