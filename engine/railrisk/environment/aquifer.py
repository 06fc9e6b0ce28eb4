"""How long wells stay shut (U 5.6, A3), and how far a plume and a well reach (E annex 2)."""

import math
from dataclasses import dataclass

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.core.resources import load_toml
from railrisk.environment.scenarios import by_words
from railrisk.parameters.settings import Settings
from railrisk.tables.schemas.network import SOILS

LONG_OUTAGE_YEARS = 100


def left_in_aquifer_m3(V: Floats, phi_I: float, phi_S: float) -> Floats:
    """V_gZ, what intervention and remediation leave of the volume that got there (U A3, step 1)."""
    return V * phi_I * phi_S


def outflow_section_m2(V_gZ: Floats, h_sch: float, e_GW: float, alpha_T: float) -> Floats:
    """A₀, the cross-section through which the dissolved liquid leaves the lens (U A3, step 2 i).

    h_sch is the thickness of the lens, e_GW the swing of the water table, and alpha_T the
    transverse dispersivity, all in metres.
    """
    width_m = 2 * np.sqrt(V_gZ / (h_sch * np.pi))
    depth_m = e_GW + np.sqrt(2 * alpha_T * np.sqrt(V_gZ * np.pi / h_sch))
    A_0: Floats = width_m * depth_m
    return A_0


def dissolving_kg_s(k: Floats, J: float, c_0: float, A_0: Floats) -> Floats:
    """ṁ, what the groundwater carries away from the lens (U A3, step 2 ii).

    k is the conductivity (m/s), J the gradient and c_0 the solubility (kg/m³).
    """
    return k * J * c_0 * A_0


def months_to_dissolve(m_gZ: Floats, m_dot: Floats) -> Floats:
    """T, the duration of the pollution (U A3, last step). Where nothing is left, it is 0."""
    seconds: Floats = np.divide(m_gZ, m_dot, out=np.zeros_like(m_gZ), where=m_gZ > 0)
    return 12 * seconds / (365 * 24 * 3600)


def person_months(T: Floats | float, F: Floats, settings: Settings) -> Floats:
    """A, the drinking water lost while wells of F l/min are shut for T months (U 5.6)."""
    return T * F * 60 * 24 / settings.number("water_use_l_per_day")


def outage_months(aquifer_kg: Floats, soil: Ints, substance: str, settings: Settings) -> Floats:
    """The steps of U A3 in turn."""
    rho_kg_m3 = 1000 * settings.number(f"liquid_density_kg_l.{substance}")
    left, lens = settings.table("aquifer_share_left"), settings.table("aquifer_lens_m")
    V_gZ = left_in_aquifer_m3(aquifer_kg / rho_kg_m3, left["intervention"], left["remediation"])
    A_0 = outflow_section_m2(V_gZ, lens["thickness"], lens["swing"], lens["dispersivity"])
    k = by_words(settings, "soil_conductivity_m_s", SOILS)[soil]
    c_0 = settings.number(f"liquid_solubility_kg_m3.{substance}")
    m_dot = dissolving_kg_s(k, settings.number("aquifer_gradient"), c_0, A_0)
    return months_to_dissolve(V_gZ * rho_kg_m3, m_dot)


@dataclass(frozen=True)
class Plume:
    """The side calculator of a plume in groundwater.

    It explains the effect distances and changes no rating.
    """

    conductivity_m_s: float
    gradient: float
    porosity: float
    retardation: float
    decay_per_s: float
    solubility_g_m3: float
    drinking_water_limit_g_m3: float
    well_rate_l_min: float
    aquifer_thickness_m: float

    @staticmethod
    def soils() -> tuple[str, ...]:
        """The soils for which the annex gives a porosity."""
        return tuple(load_toml("environment/plume.toml")["porosity"])

    @classmethod
    def of(cls, substance: str, soil: str, settings: Settings) -> "Plume":
        annex = load_toml("environment/plume.toml")
        return cls(
            conductivity_m_s=settings.number(f"soil_conductivity_m_s.{soil}"),
            gradient=annex["gradient"],
            porosity=annex["porosity"][soil],
            retardation=annex["retardation"],
            decay_per_s=annex["decay_per_s"][substance],
            solubility_g_m3=1000 * settings.number(f"liquid_solubility_kg_m3.{substance}"),
            drinking_water_limit_g_m3=annex["drinking_water_limit_g_m3"][substance],
            well_rate_l_min=annex["well_rate_l_min"],
            aquifer_thickness_m=annex["aquifer_thickness_m"],
        )

    @property
    def reach_m(self) -> float:
        """x_max, how far the plume gets before it is fit to drink (E formula 12)."""
        k, J, phi, R = self.conductivity_m_s, self.gradient, self.porosity, self.retardation
        c_0, c_grenz, k_c = self.solubility_g_m3, self.drinking_water_limit_g_m3, self.decay_per_s
        return k * J / (phi * R) / k_c * math.log(max(c_0 / c_grenz, 1.0))

    @property
    def capture_downstream_m(self) -> float:
        """x_k, how far a well draws water against the flow (E formula 13)."""
        Q, h_GW = self.well_rate_l_min / 60_000, self.aquifer_thickness_m
        return Q / (2 * math.pi * h_GW * self.conductivity_m_s * self.gradient)

    @property
    def capture_across_m(self) -> float:
        """x_B, how far a well draws water across the flow (E formula 14)."""
        Q, h_GW = self.well_rate_l_min / 60_000, self.aquifer_thickness_m
        return Q / (2 * h_GW * self.conductivity_m_s * self.gradient)
