"""From raw files to a network."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from railrisk.download.credited import credited, files_to_prepare
from railrisk.download.folder import DownloadedData, read_folder
from railrisk.files import TableSource
from railrisk.parameters.declarations import DEFAULT_EDITION
from railrisk.parameters.settings import Settings
from railrisk.prepare.inputs import Wanted, checked_box
from railrisk.prepare.result import PreparedNetwork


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
    bbox: str | Sequence[float] | None = None,
    region: str | None = None,
    ordinance_only: bool = False,
    fill: Mapping[str, object] | None = None,
    year: int | None = None,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
    progress: Callable[[float, str], None] | None = None,
) -> PreparedNetwork:
    """Cuts lines into sub-elements and segments, and gives them what the other files know.

    Each input is a path or a DataFrame, whose geometry may be shapely objects, WKT or GeoJSON.
    `folder` is what `download_data` wrote or returned; any other argument wins over it.
    `bbox` (E1, N1, E2, N2 in LV95) and `region` (a canton or a municipality of `boundaries`) take
    the whole segments that reach into them, and `ordinance_only` only those under the Major
    Accidents Ordinance. `fill` sets columns where no file does.
    `year` picks the stations' passengers; by default the latest. `progress` is called with the
    share done and the step. Raises `InputError` with every problem of the input.
    """
    # Here, so that importing railrisk does not load scipy and shapely.
    from railrisk.prepare.assembly import assemble

    files = {
        "lines": lines,
        "residents": residents,
        "jobs": jobs,
        "stations": stations,
        "platforms": platforms,
        "operating_points": operating_points,
        "trains": trains,
        "goods": goods,
        "tunnels": tunnels,
        "switches": switches,
        "detectors": detectors,
        "speeds": speeds,
        "attributes": attributes,
        "federal_lines": federal_lines,
        "boundaries": boundaries,
    }
    own = {kind: source for kind, source in files.items() if source is not None}
    data = read_folder(Path(folder)) if isinstance(folder, str | Path) else folder
    box = data.bbox if data else None
    prepared = assemble(
        files_to_prepare(data or DownloadedData(None, {}), own),
        Wanted(box if bbox is None else checked_box(bbox), region, ordinance_only),
        fill or {},
        year,
        Settings(DEFAULT_EDITION if edition is None else edition).with_values(parameters or {}),
        progress or (lambda share, step: None),
    )
    return credited(prepared, data, own) if data else prepared
