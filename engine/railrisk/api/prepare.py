"""From raw files to a network."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from railrisk.api.progress import with_pair
from railrisk.core.errors import InputError
from railrisk.download.credited import credited, files_to_prepare, with_map_credit
from railrisk.download.folder import DownloadedData, read_folder
from railrisk.download.refining import without_unreadable
from railrisk.files import FileSource, TableSource
from railrisk.parameters.declarations import DEFAULT_EDITION
from railrisk.parameters.settings import Settings
from railrisk.prepare.inputs import KINDS, Wanted, checked_box
from railrisk.prepare.result import PreparedNetwork
from railrisk.study.opening import open_study
from railrisk.tables.schemas.prepare import PREPARED


def prepare_network(
    lines: TableSource | None = None,
    *,
    folder: str | Path | DownloadedData | None = None,
    residents: TableSource | None = None,
    jobs: TableSource | None = None,
    stations: TableSource | None = None,
    platforms: TableSource | None = None,
    operating_points: TableSource | None = None,
    trains: TableSource | None = None,
    goods: TableSource | None = None,
    tunnels: TableSource | None = None,
    switches: TableSource | None = None,
    detectors: TableSource | None = None,
    speeds: TableSource | None = None,
    attributes: TableSource | None = None,
    federal_lines: TableSource | None = None,
    boundaries: TableSource | None = None,
    osm: FileSource | None = None,
    segments_from: TableSource | None = None,
    bbox: str | Sequence[float] | None = None,
    region: str | None = None,
    ordinance_only: bool | None = None,
    fill: Mapping[str, object] | None = None,
    year: int | None = None,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
    progress: Callable[..., object] | None = None,
) -> PreparedNetwork:
    """Cuts lines into sub-elements and segments, and gives them what the other files know.

    Each input is a path or a DataFrame, whose geometry may be shapely objects, WKT or GeoJSON.
    `osm`, a file of OpenStreetMap, stands in for the inputs that it has and that are not given.
    `folder` is what `download_data` wrote or returned; any other argument wins over it.
    `bbox` (E1, N1, E2, N2 in LV95) and `region` (a canton or a municipality of `boundaries`) take
    the whole segments that reach into them, and `ordinance_only` only those under the Major
    Accidents Ordinance, which is the default for a download of a region or the country. `fill`
    sets columns where no file does. `segments_from` is an earlier network or study, whose segments
    and ids are kept where the track is the same.
    `year` picks the stations' passengers; by default the latest. `progress` is called with the
    `share` done and the `step`, as one argument or two.
    Raises `InputError` with every problem of the input.
    """
    # Here, so that importing railrisk does not load scipy and shapely.
    from railrisk.prepare.assembly import assemble

    own = given_files(locals())
    data = read_folder(Path(folder)) if isinstance(folder, str | Path) else folder
    wanted = wanted_of(data, bbox, region, ordinance_only)
    settings = Settings(DEFAULT_EDITION if edition is None else edition)
    settings = settings.with_values(parameters or {})
    report = with_pair(progress)
    earlier = None if segments_from is None else open_study(segments_from, PREPARED).network
    while True:
        taken = files_to_prepare(data or DownloadedData(None, {}), own)
        try:
            prepared = assemble(taken, wanted, fill or {}, year, settings, report, earlier)
        except InputError as error:
            if data is None or (data := without_unreadable(data, own, error)) is None:
                raise
        else:
            return with_map_credit(credited(prepared, data, own) if data else prepared)


def given_files(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The files among the arguments of a call, which has one for each of `KINDS`."""
    return {kind: arguments[kind] for kind in KINDS if arguments[kind] is not None}


def wanted_of(
    data: DownloadedData | None,
    bbox: str | Sequence[float] | None,
    region: str | None,
    ordinance_only: bool | None,
) -> Wanted:
    """The area that is given, or else that of the download.

    A download of a region or the country is for the lines under the Ordinance. A rectangle takes
    all lines.
    """
    box, is_legal = None if bbox is None else checked_box(bbox), False
    if data is not None and box is None:
        is_legal = data.country or data.region is not None
        if region is None:
            box, region = data.bbox, data.region
    return Wanted(box, region, is_legal if ordinance_only is None else ordinance_only)
