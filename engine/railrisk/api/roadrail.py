"""Road and rail side by side."""

from collections.abc import Mapping
from dataclasses import replace

from railrisk.files import TableSource, load_table
from railrisk.files.study_archive import is_saved_study
from railrisk.parameters.declarations import DEFAULT_EDITION
from railrisk.parameters.settings import Settings
from railrisk.roadrail.assessment import assess
from railrisk.roadrail.result import RoadRailResult
from railrisk.roadrail.rules import PARAMETER_GROUPS
from railrisk.study.opening import NetworkSource, open_study
from railrisk.study.results.roadrail import road_rail_result
from railrisk.tables import Table
from railrisk.tables.schemas.sites import SITES


def assess_road_rail(
    sites: TableSource,
    *,
    network: NetworkSource | None = None,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
) -> RoadRailResult:
    """Checks sites against the 2011 draft of SN 671 520, and finds remedies for those that fail.

    `sites` is a DataFrame, or the path of a table or a saved study. A site whose `dangerous_goods`
    is empty takes its segment's personnel rating in `network`, or in the study's own; `edition`
    matters only for that rating. `parameters` changes values by name, as `--set` does. Raises
    `InputError` with every problem of the input.
    """
    table: Table | None
    if is_saved_study(sites):
        saved = open_study(sites, edition=edition, parameters=parameters)
        if network is None:
            return road_rail_result(saved)
        table = saved.sites
        parameters = {**saved.settings.only(PARAMETER_GROUPS).changed, **(parameters or {})}
    else:
        table = load_table(sites, SITES)
        if network is None:
            settings = Settings(DEFAULT_EDITION if edition is None else edition)
            return assess(table, settings.with_values(parameters or {}))
    study = open_study(network, edition=edition, parameters=parameters)
    return road_rail_result(replace(study, sites=table))
