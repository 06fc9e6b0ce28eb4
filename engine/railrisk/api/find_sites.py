"""Road-rail sites from a map."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from railrisk.analysis.excerpt import with_rows
from railrisk.core.messages import Message, info
from railrisk.core.text import say
from railrisk.files import FileSource, TableSource, load_table, read_table
from railrisk.files.study_archive import is_saved_study
from railrisk.parameters.declarations import DEFAULT_EDITION
from railrisk.parameters.settings import Settings
from railrisk.roadrail.assessment import assess
from railrisk.roadrail.result import RoadRailResult
from railrisk.study.model import Study
from railrisk.study.opening import NetworkSource, open_study
from railrisk.study.results.roadrail import road_rail_result
from railrisk.tables import RawTable, Source, Table, check
from railrisk.tables.schemas.found_sites import is_found
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.sites import SITES

FOUND_SITES = "found sites"  # not for people
SEARCH_GROUPS = ("find_sites",)
# A terrain may have thousands of tiles.
_NAMED_FILES = 8


def find_sites(
    lines: TableSource,
    roads: TableSource,
    *,
    network: NetworkSource | None = None,
    terrain: FileSource | Sequence[FileSource] | None = None,
    sites: TableSource | None = None,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
) -> RoadRailResult:
    """Finds where roads run beside the track, and rates each site's best and worst case.

    `lines` and `roads` are paths or DataFrames with geometry. `network`, a table or a saved study,
    gives trains, speed, switches and the rating for dangerous goods; `terrain`, one raster or
    several, gives heights. Your own values in `sites`, an earlier result or a survey sheet, are
    kept; by default those of the study. The result's `sites` are ranked, and can be given to
    `assess_road_rail`. Raises `InputError` for input that cannot be used.
    """
    study, earlier = None, None
    settings = Settings(DEFAULT_EDITION if edition is None else edition)
    if network is not None:
        study = open_study(network, edition=edition, parameters=parameters)
        settings, earlier = study.settings, study.sites
    settings = settings.with_values(parameters or {})
    if sites is not None:
        earlier = open_study(sites).sites if is_saved_study(sites) else load_table(sites, SITES)
    tiles = [terrain] if isinstance(terrain, FileSource) else terrain or ()
    table, sources = found_table(lines, roads, study, tiles, earlier, settings)
    result = (
        assess(table, settings) if study is None else road_rail_result(replace(study, sites=table))
    )
    provenance = result.provenance
    provenance = replace(
        provenance,
        settings=provenance.settings.with_values(settings.only(SEARCH_GROUPS).changed),
        sources=tuple(dict.fromkeys([*sources, *provenance.sources[1:]])),
    )
    return replace(result, provenance=provenance).ranked()


def found_table(
    lines: TableSource,
    roads: TableSource,
    study: Study | None,
    terrain: Sequence[FileSource],
    earlier: Table | None,
    settings: Settings,
    *,
    along_network: bool = False,
) -> tuple[Table, list[Source]]:
    """The sites of a search, and its files. `study` brings the network.

    With `along_network`, only the track that the network has is searched.
    """
    # Here, so that importing railrisk does not load scipy and shapely.
    from railrisk.prepare.sites.own_values import keep_own_values
    from railrisk.prepare.sites.search import search_sites

    # The sites outlast a measure, so they must not hold its effect.
    network = None if study is None else study.without_measures().network_for(NETWORK)
    search = search_sites(lines, roads, network, terrain, settings, along_network)
    frame, messages, sources = search.sites, search.messages, search.sources
    if network is not None and network.illustrative and len(frame):
        frame = frame.assign(illustrative=True)
    if earlier := _without_example(earlier):
        frame = keep_own_values(frame, earlier, messages)
        sources.append(earlier.source)
    if network is not None:
        sources.append(network.source)
    for source in sources[:_NAMED_FILES]:
        text = say("The search read it with the checksum {sha256}.", sha256=source.sha256)
        messages.append(info("search_input", text).about(source.name))
    return _checked(frame, FOUND_SITES, messages), sources


def load_survey(file: FileSource, sites: Table | None, may_be_empty: bool = False) -> Table:
    """A survey sheet or another table of sites. What the sheet has lost, it takes from `sites`."""
    from railrisk.prepare.sites.survey import with_references

    raw = read_table(file, SITES)
    if sites is not None:
        raw = with_references(raw, sites)
    return check(raw, replace(SITES, may_be_empty=may_be_empty))


def with_survey(sites: Table | None, survey: Table) -> Table:
    """The sites with the values of a survey sheet, or the sheet alone where there are none."""
    from railrisk.prepare.sites import own_values

    if not (sites := _without_example(sites)):
        return survey
    messages = list(sites.reading_messages)
    frame = own_values.with_survey(sites, survey, messages)
    return _checked(frame, sites.source.name, messages)


def _without_example(sites: Table | None) -> Table | None:
    """The sites without the example's invented ones, which do not belong among real ones."""
    if sites is None:
        return None
    invented = sites.flags("illustrative") & ~is_found(sites.frame)
    return with_rows(sites, ~invented) if invented.any() else sites


def _checked(frame: pd.DataFrame, name: str, messages: list[Message]) -> Table:
    if frame.empty:
        frame = pd.DataFrame(columns=[column.name for column in SITES.columns], dtype="str")
    raw = replace(RawTable.from_frame(frame, name), messages=tuple(dict.fromkeys(messages)))
    return check(raw, replace(SITES, may_be_empty=True) if frame.empty else SITES)
