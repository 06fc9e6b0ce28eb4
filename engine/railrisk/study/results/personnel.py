"""The personnel screening of a study."""

from collections.abc import Collection

from railrisk.core.cache import BoundedCache
from railrisk.parameters.settings import Settings
from railrisk.personnel.assessment import (
    CONSEQUENCE_GROUPS,
    PARAMETER_GROUPS,
    assess,
)
from railrisk.personnel.consequences import TRAINS_FACTOR, Consequences
from railrisk.personnel.result import PersonnelResult
from railrisk.personnel.trees import Lethalities
from railrisk.study.model import Study
from railrisk.tables import Table
from railrisk.tables.schemas.network import PERSONNEL_NETWORK

# Both are sized in sub-elements: about 330 MB and 100 MB.
_consequences: BoundedCache[Consequences] = BoundedCache(size=70_000)
_results: BoundedCache[PersonnelResult] = BoundedCache(size=400_000)


def personnel_result(study: Study) -> PersonnelResult:
    """The study's result for people, cached for the dashboard.

    It is quick after a change of tonnes or speed, or a local measure.
    """
    network, settings = study.network_for(PERSONNEL_NETWORK), personnel_settings(study.settings)

    def kept(like: Consequences | None = None) -> Consequences:
        return Consequences(network, settings, chlorine_lethalities(settings), keep=True, like=like)

    def consequences() -> Consequences:
        key = (network.digest, settings.only((*CONSEQUENCE_GROUPS, "gas")).without([TRAINS_FACTOR]))
        first, factor = _consequences.get(key, kept, len(network)), settings.number(TRAINS_FACTOR)
        if first.trains_factor == factor:
            return first
        # It shares most with `first`, and must not push that out of the cache.
        return _consequences.get((*key, factor), lambda: kept(first), len(network) // 3)

    def result() -> PersonnelResult:
        if (touched := study.locally_touched_segments()) is not None:
            others = personnel_result(study.without_measures())
            return assess(network, settings, fresh_consequences(network, settings, touched), others)
        return assess(network, settings, consequences())

    return _results.get((network.digest, settings), result, len(network))


def assess_once(network: Table, settings: Settings) -> PersonnelResult:
    """Rates the risk to people and keeps nothing, so that it runs in bounded memory."""
    settings = personnel_settings(settings)
    return assess(network, settings, fresh_consequences(network, settings))


def fresh_consequences(
    network: Table, settings: Settings, only: Collection[str] | None = None
) -> Consequences:
    """New consequences, which are cheap to make.

    Nothing is ranked until it is asked for, and then `only` these segments.
    """
    return Consequences(network, settings, chlorine_lethalities(settings), only=only)


def personnel_settings(settings: Settings) -> Settings:
    """The settings without the changes that cannot affect the screening for people."""
    modelled = settings.word("chlorine_lethality") == "model"
    return settings.only((*PARAMETER_GROUPS, "gas") if modelled else PARAMETER_GROUPS)


def chlorine_lethalities(settings: Settings) -> Lethalities | None:
    if settings.word("chlorine_lethality") == "official":
        return None
    from railrisk.gas.screening import ring_lethalities

    return ring_lethalities(settings)
