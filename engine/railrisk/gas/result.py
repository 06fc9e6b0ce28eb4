"""The result of one release."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import at_level, in_english
from railrisk.core.text import plural, say
from railrisk.gas.band import BAND_FACTORS
from railrisk.gas.centre_line import CentreLine
from railrisk.gas.effects import Exposure, scaled
from railrisk.gas.field import RANGE_M, Field
from railrisk.gas.history import History
from railrisk.gas.notices import release_messages
from railrisk.gas.rings import ring_means
from railrisk.gas.scenario import Scenario
from railrisk.parameters.settings import Settings
from railrisk.tables.provenance import HasProvenance, Provenance
from railrisk.tables.schemas.network import RING_BOUNDS_M

# Twenty round steps a decade, from 10 m to the model's range.
_STEPS = (10, 11, 12.5, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 70, 80, 90)
STANDARD_DISTANCES_M = np.append(np.outer((1, 10, 100), _STEPS), RANGE_M)
_NEAREST_M, _FARTHEST_M = 1.0, 30_000.0
_MOST_DISTANCES = 2000
_VISIBLE_SHARE = 1e-4
_LETHALITIES = ["lethality_outdoor", "lethality_indoor"]


@dataclass(frozen=True)
class _ReleaseProvenance(Provenance):
    """A release comes from no file, so `run.json` holds its inputs."""

    release: Mapping[str, object] = dataclasses.field(default_factory=dict)

    def record(self) -> dict[str, Any]:
        return super().record() | dict(self.release)


@dataclass(frozen=True, eq=False)
class GasResult(HasProvenance):
    """The result of a gas release, whose tables are computed when first read.

    docs/gas.md describes their columns.
    """

    _scenario: Scenario
    _field: Field
    _asked: Floats | None = None

    @cached_property
    def distances(self) -> pd.DataFrame:
        """Concentration and lethality on the centre line."""
        if self._asked is None:
            return self._line.table()
        return CentreLine(self._field, self._scenario, self._asked).table()

    @cached_property
    def thresholds(self) -> pd.DataFrame:
        """How far 99, 50 and 1 % lethality and the guideline levels reach, each with its band."""
        table = self.thresholds_by(self._scenario.probit)
        for end, factor in BAND_FACTORS.items():
            at_end = self.thresholds_by(self._scenario.probit, factor)
            table[[f"distance_{end}_m", f"reach_{end}"]] = at_end[["distance_m", "reach"]]
        return table

    def thresholds_by(self, probit: str | None, factor: float = 1.0) -> pd.DataFrame:
        """The table `thresholds` without the band, by any probit set of the gas.

        The concentrations are taken `factor` times.
        """
        scenario, line = Scenario.of(self.inputs | {"probit": probit}), self._line
        reaches = [
            (f"lethality_{place}", share, reach)
            for place, indoor in (("outdoor", False), ("indoor", True))
            if scenario.probit
            for share, reach in line.lethal_reaches(
                scaled(scenario.probit_set, factor), indoor
            ).items()
        ]
        levels = scenario.substance.levels_ppm.items()
        reaches += [(name, ppm, line.level_reach(ppm / factor)) for name, ppm in levels]
        rows = [(name, level, reach.metres, reach.status) for name, level, reach in reaches]
        return pd.DataFrame(rows, columns=["criterion", "level", "distance_m", "reach"])

    @cached_property
    def probits(self) -> pd.DataFrame:
        """Lethality on the centre line by every probit set of the gas."""
        line = self._line
        rows = [
            (name, *row)
            for name, probit in self._scenario.substance.probits.items()
            for row in zip(
                line.distances,
                line.exposure.lethality(probit),
                line.exposure.lethality(probit, True),
                strict=True,
            )
        ]
        return pd.DataFrame(rows, columns=["probit", "distance_m", *_LETHALITIES])

    @cached_property
    def rings(self) -> pd.DataFrame:
        """Mean lethality in the screening's four rings, with all wind directions alike."""
        rings = pd.DataFrame({"inner_m": RING_BOUNDS_M.values(), "outer_m": RING_BOUNDS_M.keys()})
        toxic = self._scenario.probit is not None
        rings[_LETHALITIES] = ring_means(self._field, self._scenario) if toxic else np.nan
        return rings

    @property
    def inputs(self) -> dict[str, float | str]:
        """Every input that was used, defaults included."""
        return self._scenario.used_values()

    @property
    def source(self) -> dict[str, float | None]:
        """What enters the air."""
        source = self._field.source
        pressure = source.tank_pressure
        return {
            "rate_kg_s": source.rate,
            "duration_s": source.duration,
            "mass_kg": source.mass,
            "vapour_share": source.vapour_share,
            "jet_speed_m_s": source.speed,
            "tank_pressure_kpa": None if pressure is None else pressure / 1000,
        }

    @cached_property
    def provenance(self) -> Provenance:  # type: ignore[override]
        distances = STANDARD_DISTANCES_M if self._asked is None else self._asked
        messages = tuple(release_messages(self._scenario, self._field, distances))
        release = {"release": self.inputs, "source": self.source}
        return _ReleaseProvenance(Settings(), messages=messages, release=release)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notices which say that the model is not valid for this release."""
        return in_english(at_level(self.messages, "warning"))

    def history(self, downwind_m: float, crosswind_m: float = 0.0) -> pd.DataFrame:
        """Concentration over time at one point; upwind of the release, `downwind_m` is below 0."""
        if not math.hypot(downwind_m, crosswind_m) <= _FARTHEST_M:
            remedy = say("Use a point within {metres:,.0f} m of the release.", metres=_FARTHEST_M)
            raise InputError(Problem(say("The point is outside the model's range."), remedy))
        scenario, field = self._scenario, self._field
        exposure = Exposure.at(field, scenario, downwind_m, crosswind_m, whole_passage=True)
        outdoor, indoor = exposure.outdoor, exposure.indoor
        outdoor_ppm = field.mixing.ppm(outdoor.values[:, 0])
        table = pd.DataFrame(
            {
                "time_s": outdoor.times,
                "outdoor_ppm": outdoor_ppm,
                "indoor_ppm": np.minimum(field.mixing.ppm(indoor.values[:, 0]), outdoor_ppm.max()),
                "exposed": outdoor.times <= exposure.ends[0],
            }
        )
        return table.iloc[_visible(outdoor, float(exposure.ends[0]))].reset_index(drop=True)

    @cached_property
    def _line(self) -> CentreLine:
        return CentreLine(self._field, self._scenario, STANDARD_DISTANCES_M)


def simulate(scenario: Scenario, distances_m: Iterable[float | str] | None = None) -> GasResult:
    asked = None if distances_m is None else _checked_distances(distances_m)
    return GasResult(scenario, Field.of(scenario), asked)


def _visible(outdoor: History, end: float) -> slice:
    """The times from just before the cloud comes until it has gone and the exposure has ended."""
    values = outdoor.values[:, 0]
    seen = np.flatnonzero(values >= _VISIBLE_SHARE * values.max())
    return slice(max(seen[0] - 1, 0), max(seen[-1], np.searchsorted(outdoor.times, end)) + 2)


def _checked_distances(given: Iterable[float | str]) -> Floats:
    remedy = say(
        "Give 1 to {most:,} numbers from {low:g} to {high:,.0f} m.",
        most=_MOST_DISTANCES,
        low=_NEAREST_M,
        high=_FARTHEST_M,
    )
    listed = given.split(",") if isinstance(given, str) else list(given)
    metres = pd.to_numeric(pd.Series(listed, dtype=object), errors="coerce").to_numpy(float)
    usable = (metres >= _NEAREST_M) & (metres <= _FARTHEST_M)
    problems = [
        Problem(say("A distance cannot be '{value}'.", value=value), remedy)
        for value, is_usable in zip(listed, usable, strict=True)
        if not is_usable
    ]
    if not 0 < len(listed) <= _MOST_DISTANCES:
        message = plural(
            "{count} distance is given.",
            "{count:,} distances are given.",
            len(listed),
        )
        problems = [Problem(message, remedy)]
    if problems:
        raise InputError(problems)
    return metres
