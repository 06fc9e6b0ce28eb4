"""Toxic gas."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from railrisk.api.drawing import recast
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import listed, say
from railrisk.gas import result as plain
from railrisk.gas.presets import with_preset
from railrisk.gas.scenario import Scenario
from railrisk.parameters.declarations import DEFAULT_EDITION
from railrisk.parameters.settings import Settings
from railrisk.study.results.gas import RingComparison, ring_comparison

if TYPE_CHECKING:
    from railrisk.study.opening import NetworkSource
    from railrisk.study.release import Period
    from railrisk.study.results.gas_figures import ExpectedDeaths


class GasResult(plain.GasResult):
    """Tables are computed when first read. docs/gas.md describes their columns."""

    def deaths(
        self, network: "NetworkSource", segment: str, *, period: "Period" = "day"
    ) -> "ExpectedDeaths":
        """The deaths from this release in the middle of a segment, by `day` or by `night`.

        It has the `mean` of all winds, its `band`, the `official` figure and the `rings`. A study
        with population cells also gives the `directions` of the wind. Raises `InputError`.
        """
        from railrisk.screening.segments import Segments
        from railrisk.study.opening import open_study
        from railrisk.study.release import PERIOD_LABELS
        from railrisk.study.results.gas_deaths import expected_deaths
        from railrisk.study.results.gas_people import release_row

        if self._scenario.probit is None:
            raise InputError(
                say("It has no toxic effect here, so only its concentration is shown.")
            )
        if period not in PERIOD_LABELS:
            remedy = say("Use {choices}.", choices=listed(PERIOD_LABELS, either=True))
            raise InputError(Problem(say("There is no '{name}'.", name=period), remedy))
        study = open_study(network)
        Segments(study.network).position(segment)
        study = replace(study, release=replace(study.release, period=period))
        return expected_deaths(study, release_row(study.network, segment), self._scenario)


def simulate_gas(
    *,
    preset: str | None = None,
    distances_m: Iterable[float | str] | None = None,
    **release: float | str | None,
) -> GasResult:
    """Follows one release from the tank to lethality outdoors and indoors.

    `release` takes the flags of `railrisk gas`, with underscores. It needs `wind_m_s`, `stability`,
    `roughness_m`, `temperature_c`, and either `rate_kg_s` and `duration_s` or `hole_mm`, unless a
    `preset` gives them. Raises `InputError` for input that the model does not cover.

    >>> result = simulate_gas(preset="large_leak", wind_m_s=2, distances_m=[100, 500])
    >>> result.distances["distance_m"].tolist()
    [100.0, 500.0]
    """
    values = release if preset is None else with_preset(preset, release)
    return recast(plain.simulate(Scenario.of(values), distances_m), GasResult)


def compare_chlorine_rings(
    *, edition: int | None = None, parameters: Mapping[str, object] | None = None
) -> RingComparison:
    """The chlorine tree's ring lethalities from the gas model, beside the official ones.

    `parameters` changes the releases behind them by name, as `--set` does: `gas_roughness_m` and
    the others that begin with `gas_`.
    """
    return ring_comparison(Settings(edition or DEFAULT_EDITION).with_values(parameters or {}))
