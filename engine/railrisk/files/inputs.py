"""A file on disk or in memory, and the limits that it must keep."""

import hashlib
import io
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import BinaryIO

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import Text, joined, say
from railrisk.files.scratch import private_path
from railrisk.tables import Source

MB = 1_000_000


@dataclass(frozen=True)
class SizeLimits:
    file_bytes: int
    unpacked_bytes: int
    json_bytes: int
    rows: int
    cells: int
    columns: int = 2_000


# An upload shares the server with others; a file on disk costs only its owner's memory.
UPLOAD_LIMITS = SizeLimits(200 * MB, 1_000 * MB, 400 * MB, rows=1_000_000, cells=60_000_000)
DISK_LIMITS = SizeLimits(8_000 * MB, 8_000 * MB, 2_000 * MB, rows=20_000_000, cells=1_000_000_000)


@dataclass(frozen=True)
class Upload:
    """A file that exists only as bytes."""

    name: str
    content: bytes


FileSource = str | Path | Upload


@dataclass(frozen=True)
class InputFile:
    """A file to read, on disk or in memory.

    `name` is for messages and for its suffix. It is never used as a path.
    """

    name: str
    content: Path | bytes
    limits: SizeLimits

    @classmethod
    def of(cls, file: FileSource) -> "InputFile":
        if isinstance(file, Upload):
            opened = cls(base_name(file.name), file.content, UPLOAD_LIMITS)
        else:
            opened = cls(Path(file).name, _on_disk(Path(file)), DISK_LIMITS)
        if opened.size == 0:
            raise opened.error(say("The file is empty."), say("Save or download it again."))
        if opened.size > opened.limits.file_bytes:
            most = opened.limits.file_bytes // MB
            raise opened.too_large(say("The file exceeds the limit of {most:,} MB.", most=most))
        return opened

    @property
    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else self.content.stat().st_size

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    def open(self) -> BinaryIO:
        if isinstance(self.content, bytes):
            return io.BytesIO(self.content)
        return self.content.open("rb")

    def read(self, size: int = -1) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def blocks(self) -> Iterator[bytes]:
        with self.open() as stream:
            while block := stream.read(1 << 20):
                yield block

    @contextmanager
    def copied(self, name: str, companions: Mapping[str, "InputFile"] = {}) -> Iterator[Path]:
        """A copy under a safe name, in a folder with only it and its companions, by suffix."""
        with private_path(name) as path:
            for suffix, file in {path.suffix: self, **companions}.items():
                with file.open() as stream, path.with_suffix(suffix).open("wb") as target:
                    shutil.copyfileobj(stream, target)
            yield path

    def as_path(
        self, name: str, companions: Mapping[str, "InputFile"] = {}
    ) -> AbstractContextManager[Path]:
        """The file as a path, for libraries that need one.

        A file on disk stays where it is, if they find it.
        """
        if isinstance(self.content, Path) and not taken_for_url(self.content):
            return nullcontext(self.content)
        return self.copied(name, companions)

    def source(self, *companions: "InputFile") -> Source:
        digest = hashlib.sha256()
        for file in (self, *companions):
            for block in file.blocks():
                digest.update(block)
        return Source(self.name, digest.hexdigest())

    def error(self, message: Text, remedy: Text, row: int | None = None) -> InputError:
        return InputError(Problem(message, remedy, self.name, row))

    def damaged(self, format_name: str) -> InputError:
        message = say("The file is damaged, or its format is not {format}.", format=format_name)
        return self.error(message, say("Save or download it again."))

    def too_large(self, message: Text) -> InputError:
        remedy = say("Split it, or leave out what is not needed.")
        if self.limits is UPLOAD_LIMITS:
            remedy = joined([remedy, say("The command line takes larger files.")])
        return self.error(message, remedy)

    def check_unpacked(self, size: int) -> None:
        if size > self.limits.unpacked_bytes:
            most = self.limits.unpacked_bytes // MB
            raise self.too_large(
                say("The file exceeds the limit of {most:,} MB unpacked.", most=most)
            )

    def check_shape(self, rows: int, columns: int) -> None:
        if rows > (most := self.limits.rows):
            raise self.too_large(say("The file exceeds the limit of {most:,} rows.", most=most))
        if columns > (most := self.limits.columns):
            raise self.too_large(say("The file exceeds the limit of {most:,} columns.", most=most))
        self.check_cells(rows * columns)

    def check_cells(self, cells: int) -> None:
        if cells > (most := self.limits.cells):
            raise self.too_large(say("The file exceeds the limit of {most:,} cells.", most=most))


def taken_for_url(path: PurePath) -> bool:
    """Whether a library would take the path for a URL.

    pyogrio, rasterio and SQLite parse a path as a URL: a network share is a host to them, and "!"
    leads into an archive.
    """
    return bool(re.search(r"^[\\/]{2}|[!?;]|\.zip$", str(path)))


def base_name(name: str) -> str:
    return name.replace("\\", "/").rsplit("/", 1)[-1]


def _on_disk(path: Path) -> Path | bytes:
    try:
        with path.expanduser().open("rb") as stream:
            if stream.seekable():
                return path.expanduser().absolute()
            # A pipe can be read only once.
            return stream.read(DISK_LIMITS.file_bytes + 1)
    except (OSError, ValueError, RuntimeError) as error:
        message = say("This is not a valid path.")
        remedy = say("Check the path.")
        if isinstance(error, PermissionError):
            remedy = say("Close it if it is open in another program, or check your access rights.")
        if reason := getattr(error, "strerror", None):
            # Translators: the reason comes from the operating system.
            message = say("Cannot be read: {reason}.", reason=reason)
        raise InputError(Problem(message, remedy, str(path))) from error


def file_checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
