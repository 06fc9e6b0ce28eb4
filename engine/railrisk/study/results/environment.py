"""The environmental screening of a study."""

from collections.abc import Collection

from railrisk.core.cache import BoundedCache
from railrisk.environment.assessment import (
    CONSEQUENCE_GROUPS,
    FREQUENCY_ONLY,
    ONE_WATER_ONLY,
    PARAMETER_GROUPS,
    Consequences,
    assess,
)
from railrisk.environment.result import EnvironmentResult
from railrisk.parameters.settings import Settings
from railrisk.study.model import Study
from railrisk.tables.schemas.network_environment import SPILL_NETWORK

# Both are sized in sub-elements: at most about 250 MB and 150 MB.
_consequences: BoundedCache[Consequences] = BoundedCache(size=70_000)
_results: BoundedCache[EnvironmentResult] = BoundedCache(size=250_000)


def environment_result(study: Study) -> EnvironmentResult:
    """The study's result for water, cached.

    It is quick after a change of tonnes, speed or wet soil, or a local measure.

    It is meant for the dashboard.
    """
    network, settings = study.network_for(SPILL_NETWORK), study.settings.only(PARAMETER_GROUPS)
    tables = (network, study.paths, study.wells)
    digests = tuple(None if table is None else table.digest for table in tables)

    def consequences(lasting: Settings) -> Consequences:
        key = (digests, lasting.without(ONE_WATER_ONLY.values()))
        first = _consequences.get(
            key, lambda: Consequences(*tables, lasting, keep=True), len(network)
        )
        if first.damage.settings == lasting:
            return first
        # It shares most with `first`, and must not push that out of the cache.
        weight = len(network) // 3
        return _consequences.get((*key, lasting), lambda: first.adjusted(lasting), weight)

    def result() -> EnvironmentResult:
        if (touched := study.locally_touched_segments()) is not None:
            others = environment_result(study.without_measures())
            return assess(Consequences(*tables, settings, only=touched), settings, others)
        lasting = settings.only(CONSEQUENCE_GROUPS).without(FREQUENCY_ONLY)
        return assess(consequences(lasting), settings)

    return _results.get((digests, settings), result, len(network))


def assess_once(study: Study, only: Collection[str] | None = None) -> EnvironmentResult:
    """Rates the risk to water and keeps nothing, so that it runs in bounded memory.

    With `only`, just these segments are rated, and the others have empty figures.
    """
    network, settings = study.network_for(SPILL_NETWORK), study.settings.only(PARAMETER_GROUPS)
    return assess(Consequences(network, study.paths, study.wells, settings, only=only), settings)
