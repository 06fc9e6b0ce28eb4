"""The adiabatic mixing line: the cloud's state as humid air is mixed into the release.

Droplets of the gas and fog are each in equilibrium with their vapour. They do not dissolve in each
other. Heat from the ground moves the cloud off this line, towards the air's temperature.
"""

import math
from bisect import bisect
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.gas import constants as c
from railrisk.gas.scenario import Scenario
from railrisk.gas.source import SourceTerm
from railrisk.gas.substances import COLDEST_K

_AIR_PER_KG = np.geomspace(1e-3, 1e6, 240)
_WARMEST_K = 340.0
_BISECTIONS = 42


class CloudAir(NamedTuple):
    excess_density: float  # (ρ − ρ_air) / ρ_air
    chill: float  # (T_air − T) / T, and 0 for a cloud that is no colder than the air
    heat_capacity: float  # J/(kg K)


@dataclass(frozen=True, eq=False)
class MixingLine:
    """States by dilution, which is the mass of cloud for each kg released."""

    air_density: float  # kg/m³
    air_kelvin: float
    log_dilutions: Floats
    temperatures: Floats  # K
    densities: Floats  # kg/m³
    mole_fractions: Floats  # of the gas, droplets included
    # (ρ − ρ_air) / ρ_air × dilution, which tends to a constant and so holds beyond the table.
    buoyancies: Floats
    warmed_buoyancies: Floats  # the same, once the cloud has the air's temperature
    chills: Floats  # (T_air − T) / T × dilution
    heat_capacities: Floats  # J/(kg K) from T to T_air, evaporation included

    def air_at(self, log_dilution: float, cold_share: float) -> CloudAir:
        """The cloud's air, from adiabatic (`cold_share` 1) to as warm as its surroundings (0)."""
        steps = self._steps
        above = bisect(steps, log_dilution, 1, len(steps) - 1)
        share = (log_dilution - steps[above - 1]) / (steps[above] - steps[above - 1])
        share = 0.0 if share < 0 else 1.0 if share > 1 else share
        low, high = self._rows[above - 1], self._rows[above]
        cold = low[0] + share * (high[0] - low[0])
        warmed = low[1] + share * (high[1] - low[1])
        chill = low[2] + share * (high[2] - low[2])
        capacity = low[3] + share * (high[3] - low[3])
        dilute = math.exp(-log_dilution)
        excess = (warmed + cold_share * (cold - warmed)) * dilute
        return CloudAir(excess, cold_share * chill * dilute, capacity)

    # As lists, since the equations ask for one state at a time, thousands of times.
    @cached_property
    def _steps(self) -> list[float]:
        return list(self.log_dilutions.tolist())

    @cached_property
    def _rows(self) -> list[list[float]]:
        columns = (self.buoyancies, self.warmed_buoyancies, self.chills, self.heat_capacities)
        return list(np.column_stack(columns).tolist())

    @property
    def concentrations(self) -> Floats:
        """The concentration at each dilution, in kg/m³."""
        return self.densities * np.exp(-self.log_dilutions)

    def ppm(self, kg_m3: Floats) -> Floats:
        """The concentration in ppm by volume, at the temperature on this line.

        Heat from the ground is left out.
        """
        known = self.concentrations[::-1]
        return 1e6 * kg_m3 * np.interp(kg_m3, known, self.mole_fractions[::-1] / known)


def water_vapour_pressure(kelvin: Floats | float) -> Floats:
    """The vapour pressure in Pa over liquid water (Magnus formula, WMO constants).

    >>> round(float(water_vapour_pressure(293.15)), -1)
    2330.0
    """
    celsius = np.asarray(kelvin) - c.ZERO_CELSIUS
    return np.asarray(611.2 * np.exp(17.62 * celsius / (243.12 + celsius)))


def mixing_line(scenario: Scenario, source: SourceTerm) -> MixingLine:
    mixture = _Mixture(scenario, source)
    low, high = np.full_like(_AIR_PER_KG, COLDEST_K), np.full_like(_AIR_PER_KG, _WARMEST_K)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        too_warm = mixture.enthalpy_gain(middle) > 0
        low, high = np.where(too_warm, low, middle), np.where(too_warm, middle, high)
    kelvin = (low + high) / 2
    warmed = np.maximum(kelvin, scenario.air_kelvin)
    dilution, density = 1 + _AIR_PER_KG, mixture.density(kelvin)
    # The extra millikelvin keeps the quotient defined for a cloud as warm as the air.
    heat = mixture.enthalpy_gain(warmed + 1e-3) - mixture.enthalpy_gain(kelvin)
    air_density = (
        scenario.air_pascal * mixture.air_molar_mass / (c.GAS_CONSTANT * scenario.air_kelvin)
    )
    return MixingLine(
        air_density,
        scenario.air_kelvin,
        np.log(dilution),
        kelvin,
        density,
        mixture.gas / (mixture.gas + mixture.dry_air + mixture.water),
        (density / air_density - 1) * dilution,
        (mixture.density(warmed) / air_density - 1) * dilution,
        (warmed / kelvin - 1) * dilution,
        heat / ((warmed + 1e-3 - kelvin) * dilution),
    )


class _Mixture:
    """A mixture of 1 kg of the release with each amount of air. Amounts are in moles."""

    def __init__(self, scenario: Scenario, source: SourceTerm) -> None:
        self._scenario, self._source, self._substance = scenario, source, scenario.substance
        saturated = float(water_vapour_pressure(scenario.air_kelvin)) / scenario.air_pascal
        wet = saturated * scenario.humidity_pct / 100
        self.air_molar_mass = wet * c.WATER_MOLAR_MASS + (1 - wet) * c.AIR_MOLAR_MASS
        self.water = _AIR_PER_KG / self.air_molar_mass * wet
        self.dry_air = _AIR_PER_KG / self.air_molar_mass * (1 - wet)
        self.gas = 1 / self._substance.molar_mass

    def vapour_moles(self, kelvin: Floats) -> tuple[Floats, Floats, Floats]:
        """The moles of all vapour, of the gas's vapour, and of water vapour."""
        saturation, pascal = self._substance.saturation, self._scenario.air_pascal
        gas_limit = saturation.vapour_pressure(kelvin) / pascal if saturation else 1.0
        water_limit = water_vapour_pressure(kelvin) / pascal
        # Each of the two is either all vapour or saturated; the true case has the least vapour.
        cases = (
            (self.dry_air + self.gas + self.water, 0.0),
            (self.dry_air + self.water, gas_limit),
            (self.dry_air + self.gas, water_limit),
            (self.dry_air, gas_limit + water_limit),
        )
        total = np.min([free / np.maximum(1 - held, 1e-30) for free, held in cases], axis=0)
        gas = np.minimum(self.gas, gas_limit * total)
        return total, gas, np.minimum(self.water, water_limit * total)

    def density(self, kelvin: Floats) -> Floats:
        """The mixture's density as an ideal gas.

        The droplets' own volume is below 2 % of the whole, and is left out.
        """
        vapour, _, _ = self.vapour_moles(kelvin)
        return (1 + _AIR_PER_KG) * self._scenario.air_pascal / (vapour * c.GAS_CONSTANT * kelvin)

    def enthalpy_gain(self, kelvin: Floats) -> Floats:
        """J above the enthalpy of the unmixed parts: zero at the mixture's temperature."""
        _, gas_vapour, water_vapour = self.vapour_moles(kelvin)
        capacity = self.dry_air * c.AIR_HEAT_CAPACITY + self.water * c.WATER_VAPOUR_HEAT_CAPACITY
        gain = capacity * (kelvin - self._scenario.air_kelvin)
        gain -= (self.water - water_vapour) * c.WATER_LATENT_HEAT
        gain += self._substance.gas_enthalpy(kelvin) - self._source.enthalpy
        if saturation := self._substance.saturation:
            gain -= (1 - gas_vapour / self.gas) * saturation.latent_heat(kelvin)
        return gain
