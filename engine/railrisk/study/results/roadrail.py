"""The road-rail sites of a study, joined to its personnel screening."""

import pandas as pd

from railrisk.core.cache import BoundedCache
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.roadrail.assessment import assess
from railrisk.roadrail.linking import RatedNetwork, awaiting_rating
from railrisk.roadrail.result import RoadRailResult
from railrisk.roadrail.rules import PARAMETER_GROUPS
from railrisk.study.model import Study
from railrisk.study.results.personnel import personnel_result
from railrisk.tables import Table
from railrisk.tables.schemas.found_sites import is_found
from railrisk.tables.schemas.network import PERSONNEL_NETWORK

# Sized in sites.
_results: BoundedCache[RoadRailResult] = BoundedCache(size=50_000)
_LEAST_WEIGHT = 1_000


def road_rail_result(study: Study) -> RoadRailResult:
    """The result for the study's road-rail sites, cached.

    Raises `InputError` where there are no sites, or one gets no rating.
    """
    sites, settings = study.sites, study.settings.only(PARAMETER_GROUPS)
    if sites is None:
        raise InputError(
            Problem(
                say("The study has no road-rail sites."), say("Add some, or give a table of sites.")
            )
        )
    network = _rated_network(study) if awaiting_rating(sites).any() else _for_found(study, sites)
    joined_to = None if network is None else (network.table.digest, network.provenance)
    return _results.get(
        (sites.digest, settings, joined_to),
        lambda: assess(sites, settings, network),
        max(len(sites), _LEAST_WEIGHT),
    )


def standalone_sites(study: Study) -> pd.DataFrame:
    """The sites as given, with the network's known ratings and their conditions."""
    sites = road_rail_result(study).sites
    assert study.sites is not None
    conditions = (
        ["dangerous_goods_high", "depends_on"]
        if sites["dangerous_goods_high"].notna().any()
        else []
    )
    return study.sites.given.assign(**{n: sites[n] for n in ("dangerous_goods", *conditions)})


def _rated_network(study: Study) -> RatedNetwork:
    result = personnel_result(study)
    return RatedNetwork(study.network_for(PERSONNEL_NETWORK), result.segments, result.provenance)


def _for_found(study: Study, sites: Table) -> RatedNetwork | None:
    """The rated network for found sites, if there is one.

    Found sites do without a rating where there is none. Real ones take none that is invented.
    """
    if not is_found(sites.frame).any() or (study.network.illustrative and not sites.illustrative):
        return None
    try:
        return _rated_network(study)
    except InputError:
        return None
