"""The one screening result of a study, which pages, report and workshop read."""

from collections.abc import Callable

from railrisk.core.errors import InputError
from railrisk.environment.scales import WATERS
from railrisk.screening.criteria import Indicator
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.result import ScreeningResult
from railrisk.study.model import Study
from railrisk.study.results.environment import assess_once as assess_water_once
from railrisk.study.results.environment import environment_result
from railrisk.study.results.personnel import assess_once, personnel_result
from railrisk.tables.provenance import Provenance
from railrisk.tables.schemas.network import NETWORK, PERSONNEL_NETWORK

_METHODS: dict[tuple[Indicator, ...], Callable[[Study], ScreeningResult]] = {
    ("deaths",): personnel_result,
    WATERS: environment_result,
}
_UNCACHED: dict[tuple[Indicator, ...], Callable[[Study], ScreeningResult]] = {
    ("deaths",): lambda study: assess_once(study.network_for(PERSONNEL_NETWORK), study.settings),
    WATERS: assess_water_once,
}


def indicator_result(study: Study, indicator: Indicator) -> IndicatorResult:
    """The study's result for one indicator, cached.

    Raises `InputError` where the study does not allow the indicator.
    """
    rate = next(rate for indicators, rate in _METHODS.items() if indicator in indicators)
    return rate(study).indicators[indicator]


def screening_result(study: Study, *, keep: bool = True) -> ScreeningResult:
    """The result with all three indicators; those that the study does not allow have a `refusal`.

    With `keep`, each is cached. Raises `InputError` only where a measure does not fit the network.
    """
    network = study.network_for(NETWORK)
    found: dict[Indicator, IndicatorResult] = {}
    made_from = []
    for indicators, rate in (_METHODS if keep else _UNCACHED).items():
        try:
            result = rate(study)
        except InputError as error:
            for name in indicators:
                found[name] = IndicatorResult.refused(name, network, study.settings, error)
        else:
            found |= result.indicators
            made_from.append(result.provenance)
    return ScreeningResult(
        found, Provenance.merged(made_from or [Provenance.of(study.settings, [network])])
    )
