"""Short-lived folders: for results until they are finished, and for private copies."""

import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def scratch_folder(within: Path) -> Iterator[Path]:
    """Not `tempfile`'s: on Windows a file keeps the access rights of the folder it was made in,
    and a temporary folder admits its author alone.
    """
    folder = within / f".railrisk-{secrets.token_hex(8)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def private_path(name: str) -> Iterator[Path]:
    """A place for one file, in a temporary folder that holds nothing else."""
    with tempfile.TemporaryDirectory(prefix="railrisk-") as folder:
        yield Path(folder, name)
