"""Short-lived folders: for results until they are finished, and for private copies."""

import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_ABANDONED_AFTER_S = 24 * 3600


@contextmanager
def scratch_folder(within: Path) -> Iterator[Path]:
    """A folder inside `within` that is removed afterwards.

    It is not `tempfile`'s: on Windows a file keeps the access rights of the folder it was made in,
    and a temporary folder admits its author alone.
    """
    _sweep(within)
    folder = within / f".railrisk-{secrets.token_hex(8)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _sweep(within: Path) -> None:
    """Removes what a run left when it was killed. A younger folder may be another run's."""
    with suppress(OSError):
        for folder in within.glob(".railrisk-" + "[0-9a-f]" * 16):
            if time.time() - folder.stat().st_mtime > _ABANDONED_AFTER_S:
                shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def private_path(name: str) -> Iterator[Path]:
    """A place for one file, in a temporary folder that holds nothing else."""
    with tempfile.TemporaryDirectory(prefix="railrisk-") as folder:
        yield Path(folder, name)
