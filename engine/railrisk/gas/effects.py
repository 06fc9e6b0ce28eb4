"""From concentration to dose and lethality, outdoors and indoors."""

import dataclasses
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from railrisk.core.arrays import Floats
from railrisk.gas.constants import MODEL
from railrisk.gas.field import Field
from railrisk.gas.history import History
from railrisk.gas.scenario import Scenario
from railrisk.gas.substances import Probit

_MG_PER_KG = 1e6
# The cloud has reached a point once it brings this share of its highest concentration there.
_ARRIVAL_SHARE = 0.5
_NO_DOSE = 1e-300


def scaled(probit: Probit, factor: float) -> Probit:
    """The probit for concentrations `factor` times as high, whose dose is factorⁿ times as high."""
    return dataclasses.replace(probit, a=probit.a + probit.b * probit.n * float(np.log(factor)))


def probit_value(probit: Probit, dose: ArrayLike) -> Floats:
    """a + b ln(dose), from a dose in (mg/m³)ⁿ min."""
    return np.asarray(probit.a + probit.b * np.log(np.maximum(dose, _NO_DOSE)))


def lethality(probit: Probit, dose: ArrayLike) -> Floats:
    """The share of people who die of a dose: Φ(probit − 5).

    >>> float(lethality(Probit("", a=5, b=1, n=1), 1.0))
    0.5
    """
    from scipy.special import ndtr

    return np.asarray(ndtr(probit_value(probit, dose) - 5))


def indoors(outdoor: History, air_changes_per_h: float) -> History:
    """Solves dC_in/dt = rate × (C_out − C_in), exactly for straight pieces of C_out."""
    from scipy.special import exprel

    changes = np.diff(outdoor.times) * air_changes_per_h / 3600
    kept, mean_kept = np.exp(-changes), exprel(-changes)
    before, after = outdoor.values[:-1], outdoor.values[1:]
    inside = np.zeros_like(outdoor.values)
    inside[1:] = (mean_kept - kept)[:, None] * before + (1 - mean_kept)[:, None] * after
    for step, share in enumerate(kept.tolist()):
        inside[step + 1] += share * inside[step]
    return History(outdoor.times, np.maximum(inside, 0.0))


def arrival(history: History) -> Floats:
    """Seconds until the cloud reaches each point."""
    values, points = history.values, np.arange(history.values.shape[1])
    level = _ARRIVAL_SHARE * values.max(axis=0)
    row = np.maximum((values >= level).argmax(axis=0), 1)
    below, above = values[row - 1, points], values[row, points]
    share = np.divide(level - below, above - below, out=np.zeros_like(level), where=above > below)
    return np.asarray(history.times[row - 1] + share.clip(0, 1) * np.diff(history.times)[row - 1])


@dataclasses.dataclass(frozen=True, eq=False)
class Exposure:
    """What people at some points breathe, in kg/m³, and until when."""

    outdoor: History
    arrivals: Floats
    ends: Floats
    air_changes_per_h: float
    _doses: dict[tuple[float, bool], Floats] = dataclasses.field(default_factory=dict)

    @classmethod
    def at(
        cls,
        field: Field,
        scenario: Scenario,
        x: ArrayLike,
        y: ArrayLike = 0.0,
        whole_passage: bool = False,
    ) -> "Exposure":
        """The record ends with the last exposure, unless `whole_passage` asks for all of it."""
        # A dose always uses the same wandering of the wind, whatever mean the user looks at.
        reference_s = MODEL["passive"]["reference_s"]
        history = field.history(x, y, scenario.receptor_height_m, reference_s)
        arrivals = arrival(history)
        ends = arrivals + 60 * scenario.exposure_min
        # The air indoors goes on changing while that outdoors is steady or clean again.
        ages = field.cloud.ages
        times = np.union1d(history.times, ages[ages > history.times[0]])
        if not whole_passage:
            times = times[: np.searchsorted(times, ends.max()) + 1]
        return cls(History(times, history.at(times)), arrivals, ends, scenario.air_changes_per_h)

    @cached_property
    def indoor(self) -> History:
        return indoors(self.outdoor, self.air_changes_per_h)

    def dose(self, power: float, indoor: bool = False) -> Floats:
        """∫ Cⁿ dt until the exposure ends, in (mg/m³)ⁿ min."""
        if (power, indoor) not in self._doses:
            history = self.indoor if indoor else self.outdoor
            rate = History(history.times, (history.values * _MG_PER_KG) ** power)
            self._doses[power, indoor] = rate.integral().each_at(self.ends) / 60
        return self._doses[power, indoor]

    def lethality(self, probit: Probit, indoor: bool = False) -> Floats:
        return lethality(probit, self.dose(probit.n, indoor))
