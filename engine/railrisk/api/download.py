"""From an area to the publishers' files."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from railrisk.api.progress import with_pair
from railrisk.core.errors import InputError, Problem
from railrisk.core.resources import load_toml
from railrisk.core.text import listed, say
from railrisk.download.cache import Policy
from railrisk.download.catalogue import TERRAIN, Catalogue, read_catalogue
from railrisk.download.folder import RECORD, DownloadedData, read_record
from railrisk.download.gathering import gather
from railrisk.files import FileSource, write_folder
from railrisk.prepare.inputs import Box, checked_box


def download_data(
    bbox: str | Sequence[float] | None,
    out: str | Path,
    *,
    region: str | None = None,
    country: bool = False,
    terrain: bool = False,
    catalogue: str | Path | None = None,
    refresh: bool = False,
    offline: bool = False,
    skip: Collection[str] = (),
    progress: Callable[..., object] | None = None,
) -> DownloadedData:
    """Puts the open data for an area into the folder `out`, for `prepare_network(folder=out)`.

    `bbox` is E1, N1, E2, N2 in LV95. With None in its place, the area is `region`, a canton or a
    municipality, or the whole `country`; of these the lines under the Ordinance are prepared.
    For a town, OpenStreetMap is requested too, which tells the place; `skip=["osm"]` forbids it.
    Copies in the cache are used unless they are old or `refresh` is set. With `offline` nothing is
    requested, and with `skip` not the inputs that it names. A data set that fails is named in the
    result's `failed` and `notices`. Raises `InputError` for a faulty area, catalogue or folder.
    """
    area, folder = checked_area(bbox, region, country, terrain), Path(out)
    sets, policy = wanted_sets(catalogue, terrain, skip), policy_of(refresh, offline)
    if read_record(folder) is None:
        if (folder / RECORD).exists():
            message = say("The folder holds the results of another command.")
            raise InputError(Problem(message, say("Choose another folder."), str(folder)))
        # A folder that cannot be written shows before the first request.
        write_folder(folder, {RECORD: area.record()})

    def box_of_region(files: Mapping[str, FileSource]) -> Box | None:
        if not (region and "boundaries" in files):
            return None
        # Here, so that importing railrisk does not load shapely.
        from railrisk.prepare.boundaries import read_boundaries

        return read_boundaries(files["boundaries"]).find(region).bbox

    def box_of_municipality(files: Mapping[str, FileSource]) -> Box | None:
        with suppress(InputError):
            return None if is_canton(region) else box_of_region(files)
        return None

    report = with_pair(progress)
    data = gather(sets, area.bbox, folder, policy, report, skip, box_of_region=box_of_municipality)
    data = replace(data, region=area.region, country=area.country)
    write_folder(folder, {RECORD: data.record()})
    # A name that the boundaries lack is refused only now, so that the files are kept.
    box_of_region(data.files)
    return data


def is_canton(region: str | None) -> bool:
    return (region or "").strip().upper() in load_toml("prepare/cantons.toml")


def checked_area(
    bbox: str | Sequence[float] | None, region: str | None, country: bool, terrain: bool
) -> DownloadedData:
    """A download of this area that has no files yet."""
    if sum([bbox is not None, bool(region), country]) != 1:
        remedy = say("Give one of --bbox, --region and --country.")
        raise InputError(Problem(say("Exactly one area is needed."), remedy))
    if terrain and bbox is None:
        message = say("The terrain is only fetched for a rectangle.")
        raise InputError(Problem(message, say("Give the area as --bbox.")))
    box = None if bbox is None else checked_box(bbox)
    return DownloadedData(box, {}, region=region or None, country=country)


def wanted_sets(catalogue: str | Path | None, terrain: bool, skip: Collection[str]) -> Catalogue:
    sets = read_catalogue(catalogue)
    national = [kind for kind in sets if kind != TERRAIN]
    if unknown := [kind for kind in skip if kind not in national]:
        message = say("There is no data set '{name}' to skip.", name=unknown[0])
        raise InputError(Problem(message, say("Choose one of {names}.", names=listed(national))))
    if terrain and TERRAIN not in sets:
        raise InputError(Problem(say("The catalogue lists no terrain."), say("Add it there.")))
    return {kind: sources for kind, sources in sets.items() if terrain or kind != TERRAIN}


def policy_of(refresh: bool, offline: bool) -> Policy:
    if refresh and offline:
        raise InputError(Problem(say("Nothing can be refreshed offline."), say("Choose one.")))
    return "refresh" if refresh else "offline" if offline else "as_needed"
