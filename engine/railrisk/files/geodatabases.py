"""Esri's file geodatabase: a folder of tables, as it is or in a zip archive."""

import io
import re
import shutil
import zipfile
from collections.abc import Collection
from pathlib import Path, PurePosixPath

from railrisk.core.text import say, some_of
from railrisk.files.archives import is_hidden, open_zip
from railrisk.files.inputs import DISK_LIMITS, InputFile, base_name

# The rows and their offsets. Indexes are not needed to read a layer whole.
_TABLE = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]", re.IGNORECASE)
_CATALOGUE = "a00000001.gdbtable"


def holds_geodatabase(file: InputFile) -> bool:
    with open_zip(file) as archive:
        return any(base_name(name).lower() == _CATALOGUE for name in archive.namelist())


def packed_geodatabase(folder: Path) -> InputFile | None:
    """The folder as an archive, so that both are read alike. None for any other path."""
    content = io.BytesIO()
    file = InputFile(folder.name, b"", DISK_LIMITS)
    try:
        if not (folder / _CATALOGUE).is_file():
            return None
        tables = sorted(path for path in folder.iterdir() if _TABLE.fullmatch(path.name))
        file.check_unpacked(sum(path.stat().st_size for path in tables))
        with zipfile.ZipFile(content, "w") as archive:
            for path in tables:
                # Without its date, which would change the checksum.
                archive.writestr(zipfile.ZipInfo(path.name), path.read_bytes())
    except OSError:
        return None
    return InputFile(folder.name, content.getvalue(), DISK_LIMITS)


def unpack_geodatabase(file: InputFile, folder: Path) -> None:
    """Unpacks the geodatabase into the folder. Only names that `_TABLE` admits become files."""
    with open_zip(file) as archive:
        names = [n for n in archive.namelist() if _TABLE.fullmatch(base_name(n))]
        names = [name for name in names if not is_hidden(name)]
        _refuse_several(file, {PurePosixPath(n.replace("\\", "/")).parent for n in names})
        folder.mkdir()
        for name in names:
            with archive.open(name) as packed, (folder / base_name(name).lower()).open("wb") as to:
                shutil.copyfileobj(packed, to)


def _refuse_several(file: InputFile, folders: Collection[PurePosixPath]) -> None:
    if len(folders) > 1:
        names = some_of(sorted(map(str, folders)), 8)
        raise file.error(
            say("The archive holds several data files: {names}.", names=names),
            say("Give the one that is meant."),
        )
