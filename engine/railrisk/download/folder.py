"""A folder of downloaded files, and its run.json."""

import json
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path, PurePath
from typing import Any

from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, in_english, warning
from railrisk.core.text import say
from railrisk.core.version import __version__
from railrisk.download.catalogue import LABELS, REFINING, TERRAIN
from railrisk.download.checks import checksum
from railrisk.download.credits import Origin, origins_in
from railrisk.download.faults import DownloadError
from railrisk.files import TABLE_SUFFIXES
from railrisk.prepare.inputs import KINDS, Box, checked_box

RECORD = "run.json"
_SUFFIXES = (*TABLE_SUFFIXES, "shp", "osm", "xml", "pbf", "osm.pbf", "tif", "tiff", "asc")


@dataclass(frozen=True)
class DownloadedData:
    """The files of a download, and what failed.

    `files` are by the input that they give; `terrain` is a folder of tiles. `failed` names the
    inputs that did not arrive, or not in full. `origins` has them all. The area is `bbox`, the
    canton or municipality `region`, or the whole `country`.
    """

    bbox: Box | None
    files: Mapping[str, Path]
    origins: tuple[Origin, ...] = ()
    failed: tuple[str, ...] = ()
    messages: tuple[Message, ...] = ()
    region: str | None = None
    country: bool = False
    # The files of the terrain, also where they have stayed in the cache.
    tiles: tuple[Path, ...] = ()
    # For each failed input, the first message on it.
    faults: Mapping[str, Message] = field(default_factory=dict)

    @property
    def lacking(self) -> tuple[str, ...]:
        """The failed inputs that do more than refine the result."""
        refining = REFINING.keys() - ({"boundaries"} if self.region else set())
        return tuple(kind for kind in self.failed if kind not in refining)

    @property
    def notices(self) -> tuple[str, ...]:
        return in_english(self.messages)

    def record(self) -> dict[str, Any]:
        """The content of `run.json`."""
        return {
            "format": 1,
            "version": __version__,
            "bbox": self.bbox,
            "region": self.region,
            "country": self.country,
            "inputs": [{"file": o.file, "sha256": o.sha256} for o in self.origins if o.sha256],
            "datasets": [asdict(origin) for origin in self.origins],
            "failed": list(self.failed),
            "notices": list(self.notices),
            "messages": [message.record() for message in self.messages],
        }


def read_record(folder: Path) -> DownloadedData | None:
    """The area and the origins, without files. None unless run.json is that of a download."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        origins = tuple(origins_in(record))
        region, country = str(record.get("region") or "") or None, bool(record.get("country"))
        box = None if region or country else checked_box(record["bbox"])
        return DownloadedData(box, {}, origins, region=region, country=country)
    except (OSError, ValueError, KeyError):
        return None


def read_folder(folder: Path) -> DownloadedData:
    """Reads the folder of a download.

    Each file is named after its input, so one that was put there by hand counts too.
    """
    if not folder.is_dir():
        remedy = say("Give the folder that `railrisk download` wrote.")
        raise InputError(Problem(say("This is not a folder."), remedy, str(folder)))
    files = {}
    for kind in KINDS:
        found = sorted(p for p in folder.glob(f"{kind}.*") if p.name.lower() in _names(kind))
        if len(found) > 1:
            message = say(
                "{input}: the folder has several files, {files}.",
                input=LABELS[kind],
                files=", ".join(path.name for path in found),
            )
            raise InputError(Problem(message, say("Keep one."), str(folder)))
        if found:
            files[kind] = found[0]
    if (record := read_record(folder)) is None:
        text = say("The folder has no record of a download, so its area and credits are unknown.")
        return DownloadedData(None, files, messages=(warning("no_download_record", text),))
    failed = tuple(o.kind for o in record.origins if o.kind not in (*files, TERRAIN))
    return replace(record, files=files, failed=failed)


def copy_into(folder: Path, source: Path, origin: Origin, earlier: Origin | None) -> Origin:
    """Copies a file into the folder, and returns the origin of what then lies there.

    It never replaces a file that the user put there or changed.
    """
    target = folder / origin.file
    try:
        if target.is_file():
            present = checksum(target)
            if present == origin.sha256:
                return origin
            if not (earlier and earlier.downloaded and earlier.sha256 == present):
                return replace(origin, sha256=present, downloaded="")
        target.parent.mkdir(parents=True, exist_ok=True)
        part = target.with_name(f".{target.name}.part")
        try:
            shutil.copyfile(source, part)
            part.replace(target)
        finally:
            part.unlink(missing_ok=True)
    except OSError as error:
        reason = say("Cannot be written: {reason}.", reason=error.strerror or error)
        raise DownloadError(reason) from error
    return origin


def remove_superseded(folder: Path, earlier: Origin) -> None:
    """Removes another source's file of the same input, unless the user has changed it."""
    path = folder / PurePath(earlier.file).name
    with suppress(OSError):
        if earlier.downloaded and checksum(path) == earlier.sha256:
            path.unlink()


def _names(kind: str) -> list[str]:
    return [f"{kind}.{suffix}" for suffix in _SUFFIXES]
