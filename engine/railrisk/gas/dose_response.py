"""Lethality against a steady concentration (C figures 3 and 4)."""

import numpy as np
import pandas as pd

from railrisk.gas.constants import GAS_CONSTANT
from railrisk.gas.effects import lethality
from railrisk.gas.scenario import Scenario

EXPOSURES_MIN = (5, 30)
_PPM = np.geomspace(1, 1e6, 241)


def lethality_by_concentration(scenario: Scenario, minutes: float) -> pd.DataFrame:
    """The lethality over the concentration, by each probit set of the gas.

    The dose is Cⁿ t, with C = ppm × p M / (R T) in mg/m³.
    """
    substance = scenario.substance
    mg_m3 = _PPM * scenario.air_pascal * substance.molar_mass / (GAS_CONSTANT * scenario.air_kelvin)
    return pd.concat(
        pd.DataFrame(
            {
                "probit": name,
                "concentration_ppm": _PPM,
                "lethality": lethality(probit, mg_m3**probit.n * minutes),
            }
        )
        for name, probit in substance.probits.items()
    )
