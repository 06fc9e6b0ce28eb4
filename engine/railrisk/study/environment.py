"""The environmental screening of a study."""

from collections.abc import Collection
from dataclasses import replace

from railrisk.cache import BoundedCache
from railrisk.environment.assessment import (
    CONSEQUENCE_GROUPS,
    FREQUENCY_ONLY,
    PARAMETER_GROUPS,
    Consequences,
    assess,
)
from railrisk.environment.fate import WATER_TABLE_SHIFT
from railrisk.environment.notices import LONG_OUTAGE_NOTICE
from railrisk.environment.result import EnvironmentResult
from railrisk.schemas.network_environment import SPILL_NETWORK
from railrisk.settings import Settings
from railrisk.study.model import Study
from railrisk.study.splicing import local_segments, spliced

# Both are sized in sub-elements: at most about 250 MB and 150 MB.
_consequences: BoundedCache[Consequences] = BoundedCache(size=70_000)
_results: BoundedCache[EnvironmentResult] = BoundedCache(size=250_000)


def environment_result(study: Study) -> EnvironmentResult:
    """Cached, and quick after a change of tonnes, speed or wet soil, or a local measure.

    It is meant for the dashboard.
    """
    network, settings = study.network_for(SPILL_NETWORK), study.settings.only(PARAMETER_GROUPS)
    tables = (network, study.paths, study.wells)
    digests = tuple(None if table is None else table.digest for table in tables)

    def consequences(lasting: Settings) -> Consequences:
        at_any_depth = (digests, lasting.without([WATER_TABLE_SHIFT]))
        first = _consequences.get(
            at_any_depth, lambda: Consequences(*tables, lasting, keep=True), len(network)
        )
        if first.damage.settings == lasting:
            return first
        shifted = (*at_any_depth, lasting[WATER_TABLE_SHIFT])
        return _consequences.get(shifted, lambda: first.with_water_table(lasting), len(network))

    def result() -> EnvironmentResult:
        if (touched := local_segments(study)) is not None:
            return _with_local_measures(study, touched)
        lasting = settings.only(CONSEQUENCE_GROUPS).without(FREQUENCY_ONLY)
        return assess(consequences(lasting), settings)

    return _results.get((digests, settings), result, len(network))


def assess_once(study: Study, only: Collection[str] | None = None) -> EnvironmentResult:
    """Keeps nothing, and so runs in bounded memory.

    With `only`, just these segments are rated, and the others have empty figures.
    """
    network, settings = study.network_for(SPILL_NETWORK), study.settings.only(PARAMETER_GROUPS)
    return assess(Consequences(network, study.paths, study.wells, settings, only=only), settings)


def _with_local_measures(study: Study, touched: list[str]) -> EnvironmentResult:
    whole, part = environment_result(study.without_measures()), assess_once(study, touched)
    segments = spliced(whole.segments, part.segments, touched)
    notices = part.notices
    if segments["long_outage"].any() and LONG_OUTAGE_NOTICE not in notices:
        notices += (LONG_OUTAGE_NOTICE,)
    return replace(
        part,
        segments=segments,
        subelements=spliced(whole.subelements, part.subelements, touched),
        provenance=replace(part.provenance, notices=notices),
    )
