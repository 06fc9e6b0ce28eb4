"""The gases: properties from the tables of `data/gas/`, probit sets and guideline levels."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from railrisk.core.arrays import Floats
from railrisk.core.resources import DATA_DIR, load_toml
from railrisk.core.text import Text, say
from railrisk.gas.constants import AIR_HEAT_CAPACITY

PLAIN = "plain"
# Evaporating droplets can cool a cloud to below the triple point, where the tables end.
COLDEST_K = 100.0


@dataclass(frozen=True)
class Probit:
    """probit = a + b ln ∫ Cⁿ dt, with C in mg/m³ and t in minutes."""

    label: str
    a: float
    b: float
    n: float
    doubtful: bool = False  # printed with a faulty conversion from ppm


@dataclass(frozen=True, eq=False)
class Saturation:
    """Liquid and gas along the vapour-pressure curve, in K, Pa, kg/m³ and J/kg."""

    critical_temperature: float
    temperatures: Floats
    log_pressures: Floats
    liquid_densities: Floats
    liquid_enthalpies: Floats
    gas_enthalpies: Floats

    def vapour_pressure(self, kelvin: ArrayLike) -> Floats:
        # ln p is all but straight in 1/T (Clausius–Clapeyron).
        inverse = -1 / np.asarray(kelvin, dtype=float)
        return np.asarray(np.exp(np.interp(inverse, -1 / self.temperatures, self.log_pressures)))

    def boiling_point(self, pascal: float) -> float:
        return float(-1 / np.interp(np.log(pascal), self.log_pressures, -1 / self.temperatures))

    def liquid_density(self, kelvin: ArrayLike) -> Floats:
        return self._at(kelvin, self.liquid_densities)

    def gas_enthalpy(self, kelvin: ArrayLike) -> Floats:
        return self._at(kelvin, self.gas_enthalpies)

    def latent_heat(self, kelvin: ArrayLike) -> Floats:
        return self._at(kelvin, self.gas_enthalpies - self.liquid_enthalpies)

    def _at(self, kelvin: ArrayLike, values: Floats) -> Floats:
        return np.asarray(np.interp(np.asarray(kelvin, dtype=float), self.temperatures, values))


@dataclass(frozen=True, eq=False)
class GasProperties:
    label: str
    molar_mass: float  # kg/mol
    saturation: Saturation | None = None
    probits: Mapping[str, Probit] = field(default_factory=dict)
    levels_ppm: Mapping[str, float] = field(default_factory=dict)
    source: str = ""

    def gas_enthalpy(self, kelvin: ArrayLike) -> Floats:
        """The enthalpy of the gas in J/kg.

        A plain gas has the heat capacity of air, mole for mole.
        """
        if self.saturation:
            return self.saturation.gas_enthalpy(kelvin)
        return np.asarray(np.multiply(kelvin, AIR_HEAT_CAPACITY / self.molar_mass))


def plain_gas(molar_mass_g_mol: float) -> GasProperties:
    return GasProperties(
        say("Plain gas of {mass:g} g/mol", mass=molar_mass_g_mol), molar_mass_g_mol / 1000
    )


@cache
def named_gas(name: str) -> GasProperties:
    entry = load_toml("gas/substances.toml")[name]
    table = np.loadtxt(DATA_DIR / "gas" / "properties" / f"{name}.csv", delimiter=",", skiprows=1)
    table[:, 1] = np.log(table[:, 1])
    columns = np.vstack([_coldest_row(table[0], table[1]), table]).T
    return GasProperties(
        Text(entry["label"]),
        entry["molar_mass_g_mol"] / 1000,
        Saturation(entry["critical_temperature_k"], *columns),
        {
            key: Probit(**constants | {"label": Text(constants["label"])})
            for key, constants in entry["probits"].items()
        },
        entry["levels"],
        Text(entry["source"]),
    )


def _coldest_row(first: Floats, second: Floats) -> Floats:
    """The table carried on in a straight line: ln p in 1/T, the rest in T."""
    row: Floats = first + (second - first) * (COLDEST_K - first[0]) / (second[0] - first[0])
    steps = (1 / COLDEST_K - 1 / first[0]) / (1 / second[0] - 1 / first[0])
    row[1] = first[1] + (second[1] - first[1]) * steps
    return row
