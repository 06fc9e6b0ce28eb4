"""Gets one data set after the other. When one fails, the rest go on."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from railrisk.core.errors import InputError
from railrisk.core.messages import Message, assumption, info, warning
from railrisk.core.text import Text, day, joined, plural, say, some_of
from railrisk.download import tiles
from railrisk.download.cache import Cache, Cached, Policy
from railrisk.download.catalogue import (
    LABELS,
    LOCAL,
    OSM,
    REFINING,
    TERRAIN,
    Catalogue,
    DataSet,
    host_of,
    public_address,
)
from railrisk.download.checks import checksum
from railrisk.download.credits import Origin, credit_messages
from railrisk.download.faults import DownloadError
from railrisk.download.folder import DownloadedData, copy_into, read_record, remove_superseded
from railrisk.download.national import NoSourceError, get_national
from railrisk.download.overpass import LARGEST_TOWN_KM2, asking_for, is_town
from railrisk.files.inputs import MB, FileSource
from railrisk.prepare.inputs import Box

if TYPE_CHECKING:
    from railrisk.download.answer import Transfer

Progress = Callable[[float, str], None]
NOT_DOWNLOADED = "not_downloaded"
LARGER_THAN_TOWN = say(
    "OpenStreetMap is only requested for an area of up to {most} km². For a larger one, give an "
    "extract (.osm.pbf).",
    most=LARGEST_TOWN_KM2,
)
_WORTH_A_WORD_S = 2


def gather(
    catalogue: Catalogue,
    box: Box | None,
    folder: Path | None,
    policy: Policy,
    progress: Progress,
    skipped: Collection[str] = (),
    on_input: Callable[[str], None] = lambda kind: None,
    *,
    box_of_region: Callable[[Mapping[str, FileSource]], Box | None] = lambda files: None,
    own: Mapping[str, FileSource] | None = None,
) -> DownloadedData:
    """Downloads the catalogue's inputs into the folder, or without one only into the cache.

    Without a `box`, map and terrain are got for the one that `box_of_region` finds in the national
    files and the user's `own`, if that is no larger than a town.
    The `skipped` inputs are not requested. `on_input` is told each input as its turn comes.
    """
    earlier = read_record(folder) if folder else None
    run = _Run(folder, {origin.file: origin for origin in (earlier.origins if earlier else ())})
    kinds = sorted(catalogue, key=lambda kind: (kind in LOCAL, kind == TERRAIN))
    meter = _Meter(progress, len(kinds))
    with Cache(policy, meter.watch) as cache:
        for kind in kinds:
            on_input(kind)
            meter.begin(kind)
            own_policy: Policy = "offline" if kind in skipped else policy
            if kind not in LOCAL:
                _national(run, cache, catalogue[kind], own_policy)
                continue
            files = {**run.files, **(own or {})}
            area = box or box_of_region(files)
            if kind == OSM:
                _map(run, cache, catalogue[kind], area, own_policy)
            elif area and (box or is_town(area)) and kind not in skipped:
                _terrain(run, cache, catalogue[kind][0], files, area, meter.report)
    progress(1.0, say("Done"))
    return run.result(box)


@dataclass
class _Meter:
    """Turns the state of each transfer into the share done of the whole, and a sentence."""

    progress: Progress
    inputs: int
    begun: int = 0
    kind: str = ""
    share: float = 0.0

    def begin(self, kind: str) -> None:
        self.begun, self.kind, self.share = self.begun + 1, kind, 0.0
        self.report(0.0, say("Getting: {input}", input=LABELS[kind]))

    def report(self, share: float, step: str) -> None:
        self.share = max(self.share, min(share, 1.0))
        self.progress((self.begun - 1 + self.share) / self.inputs, step)

    def watch(self, transfer: "Transfer") -> None:
        label, megabytes = LABELS[self.kind], transfer.received / MB
        if transfer.silent_s >= _WORTH_A_WORD_S:
            step = say(
                "{input}: {host} has not answered for {seconds:.0f} s.",
                input=label,
                host=transfer.host,
                seconds=transfer.silent_s,
            )
            self.report(0.0, step)
        elif megabytes >= 1 and self.kind != TERRAIN:
            step = say(
                "Downloading: {input}, {megabytes:,.0f} MB", input=label, megabytes=megabytes
            )
            self.report(transfer.received / transfer.expected if transfer.expected else 0.0, step)


@dataclass
class _Run:
    """What a download has brought so far.

    `earlier` is what the last download into the folder brought, by file name.
    """

    folder: Path | None
    earlier: dict[str, Origin]
    files: dict[str, Path] = field(default_factory=dict)
    origins: dict[str, Origin] = field(default_factory=dict)
    tiles: list[Path] = field(default_factory=list)
    failed: dict[str, Message] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)

    def take(self, origin: Origin, copy: Cached) -> Path | None:
        got = replace(origin, sha256=copy.sha256, downloaded=str(copy.downloaded))
        try:
            if self.folder:
                got = copy_into(self.folder, copy.path, got, self.earlier.get(origin.file))
        except DownloadError as error:
            return self.fail(origin, [error])
        self.origins[origin.file] = got
        if not got.downloaded:
            text = say("This file is your own and is kept. Delete it to get the publisher's.")
            self.messages.append(warning("own_file_kept", text).about(origin.file))
        else:
            self.note_if_old(origin.kind, copy)
        return self.folder / origin.file if self.folder else copy.path

    def note_if_old(self, kind: str, copy: Cached) -> None:
        if copy.not_renewed:
            text = say(
                "{input}: the copy of {date} is used, since no newer one could be downloaded.",
                input=LABELS[kind],
                date=day(copy.downloaded),
            )
            self.messages.append(assumption("old_copy", joined([text, copy.not_renewed])))

    def fail(self, origin: Origin, errors: Sequence[DownloadError]) -> Path | None:
        """Notes a failed download, and returns the file that lies in the folder already, if any."""
        self.origins[origin.file] = origin
        heading = say("{input}: not downloaded.", input=LABELS[origin.kind])
        reasons = dict.fromkeys(error.reason for error in errors)
        text = joined([heading, *reasons, self._remedy(origin, all(e.gone for e in errors))])
        tell = assumption if origin.kind in REFINING else warning
        self.failed.setdefault(origin.kind, tell(NOT_DOWNLOADED, text))
        self.messages.append(tell(NOT_DOWNLOADED, text))
        return self._left_in_place(origin)

    def result(self, box: Box | None) -> DownloadedData:
        # What an earlier run brought stays in the folder, and so keeps its credit.
        kept = [
            origin
            for name, origin in self.earlier.items()
            if name not in self.origins and self.folder and (self.folder / name).is_file()
        ]
        origins = (*kept, *self.origins.values())
        credits = credit_messages(origin for origin in origins if origin.sha256)
        messages = tuple(dict.fromkeys([*self.messages, *credits]))
        return DownloadedData(
            box,
            self.files,
            origins,
            tuple(self.failed),
            messages,
            tiles=tuple(self.tiles),
            faults=self.failed,
        )

    def _remedy(self, origin: Origin, gone: bool) -> Text:
        address, path = origin.address, self.folder and self.folder / origin.file
        if origin.kind == OSM:
            return say("Try again in a few minutes, or give an extract (.osm.pbf) in its place.")
        if not gone:
            if path:
                return say(
                    "Fetch it by hand from {address} and save it as {path}.",
                    address=address,
                    path=path,
                )
            return say("Fetch it by hand from {address} and upload it.", address=address)
        withdrawn = say("The publisher has moved or withdrawn {address}.", address=address)
        host = host_of(address)
        remedy = say("Look for its successor on {host} and upload it.", host=host)
        if path:
            remedy = say(
                "Look for its successor on {host} and save it as {path}.", host=host, path=path
            )
        return joined([withdrawn, remedy])

    def _left_in_place(self, origin: Origin) -> Path | None:
        if self.folder is None or not (path := self.folder / origin.file).is_file():
            return None
        present, earlier = checksum(path), self.earlier.get(origin.file)
        same = earlier is not None and earlier.sha256 == present
        self.origins[origin.file] = earlier if earlier and same else replace(origin, sha256=present)
        text = say("The file that lies in the folder already is kept.")
        self.messages.append(assumption("earlier_file_kept", text).about(origin.file))
        return path


def _national(run: _Run, cache: Cache, sources: Sequence[DataSet], policy: Policy) -> None:
    kind = sources[0].kind
    try:
        got = get_national(cache, sources, policy)
    except NoSourceError as error:
        # The address to fetch by hand is one that may still exist, and a file rather than a list.
        best, _ = min(error.failures, key=lambda f: (f[1].gone, f[0].service == "stac"))
        path = run.fail(Origin.of(best), [failure for _, failure in error.failures])
    else:
        if got.failures:
            text = say(
                "{input}: another source is used, since {address} failed.",
                input=LABELS[kind],
                address=public_address(got.failures[0][0].address),
            )
            run.messages.append(info("other_source", joined([text, got.failures[0][1].reason])))
        path = run.take(Origin.of(got.data_set), got.copy)
        for earlier in run.earlier.values():
            if path and run.folder and earlier.kind == kind and earlier.file != path.name:
                remove_superseded(run.folder, earlier)
    if path:
        run.files[kind] = path


def _map(
    run: _Run, cache: Cache, sources: Sequence[DataSet], box: Box | None, policy: Policy
) -> None:
    # An earlier answer may be that of another area. If it is not, the cache has it.
    for earlier in run.earlier.values():
        if run.folder and earlier.kind == OSM:
            remove_superseded(run.folder, earlier)
    if box and is_town(box):
        _national(run, cache, asking_for(sources, box), policy)
    else:
        run.messages.append(info("larger_than_town", LARGER_THAN_TOWN))


def _terrain(
    run: _Run,
    cache: Cache,
    data_set: DataSet,
    files: Mapping[str, FileSource],
    box: Box,
    report: Progress,
) -> None:
    origin, folder = Origin.of(data_set), run.folder and run.folder / TERRAIN
    try:
        if not (squares := _squares(files, box)):
            if folder is None:
                # The preparation follows at once, and says that the area has no line.
                return
            raise DownloadError(say("No railway line is known in the area."))
        origin = replace(origin, address=tiles.search_address(origin.address, squares))
        found = tiles.find_tiles(cache, data_set, squares, partial(run.note_if_old, TERRAIN))
    except DownloadError as error:
        remedy = say(
            "Fetch the tiles that are listed at {address} by hand, and put them into {folder}.",
            address=origin.address,
            folder=folder,
        )
        if folder is None:
            remedy = say("Try again, or upload a terrain model later on Environmental risk.")
        text = joined([say("{input}: not downloaded.", input=data_set.label), error.reason, remedy])
        run.failed[TERRAIN] = warning(NOT_DOWNLOADED, text)
        run.messages.append(run.failed[TERRAIN])
        return
    for done, ((east, north), tile) in enumerate(found.items()):
        step = say("Getting terrain tile {number} of {all}", number=done + 1, all=len(found))
        report(done / len(found), step)
        # Without the year, so that a newer survey replaces the older one.
        named = replace(
            origin,
            file=f"{TERRAIN}/{east}-{north}.tif",
            address=public_address(tile.address),
            year=tile.year,
        )
        try:
            path = run.take(named, tiles.get_tile(cache, tile))
        except DownloadError as error:
            path = run.fail(named, [error])
        if path:
            run.tiles.append(path)
            run.files |= {TERRAIN: folder} if folder else {}
    if lacking := [f"{east}-{north}" for east, north in squares if (east, north) not in found]:
        text = plural(
            "The publisher has no terrain for {count} square kilometre by the track: {squares}.",
            "The publisher has no terrain for {count:,} square kilometres by the track: {squares}.",
            len(lacking),
            squares=some_of(lacking),
        )
        run.messages.append(warning("no_tiles", text))
    text = say("The terrain reaches at least {metres:g} m from the track.", metres=tiles.CORRIDOR_M)
    run.messages.append(info("terrain_corridor", text))


def _squares(files: Mapping[str, FileSource], box: Box) -> list[tiles.Square]:
    try:
        federal = [files["federal_lines"]] if "federal_lines" in files else []
        return tiles.squares_along([files["lines"], *federal], box)
    except (KeyError, InputError) as error:
        reason = say("The tiles follow the railway lines, so get these first.")
        raise DownloadError(reason) from error
