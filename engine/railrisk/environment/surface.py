"""Polluted surface water (E 4.3.6), and oil booms and pumps down to the first lake (E 4.3.8)."""

from dataclasses import dataclass

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.environment.scenarios import SOLUBLE
from railrisk.parameters.settings import Settings
from railrisk.tables.schemas.paths import WATERCOURSES

STAGES = (*WATERCOURSES, "lake")
M2_PER_KM2 = 1e6


def polluted_area_m2(m_OFG: Floats, f: float) -> Floats:
    """A_OFG, the area that an inflow (kg) covers at the limit of f g/m² (E formula 4)."""
    return m_OFG * 1000 / f


def polluted_volume_m3(m_OFG: Floats, f: float) -> Floats:
    """V_OFG, the volume that a soluble inflow (kg) pollutes to f g/m³ (E formula 5)."""
    return m_OFG * 1000 / f


def handed_on_kg(m_n: Floats, xi_n: Floats, b_n: float, l_n: Floats, f_m: float) -> Floats:
    """m_n+1, the oil that reaches the next water (E formula 6).

    An intervention removes the share xi_n, and a film of f_m g/m² stays on the watercourse, which
    is b_n metres wide and l_n metres long.
    """
    return np.maximum(m_n * (1 - xi_n) - b_n * l_n * f_m / 1000, 0.0)


def area_after_intervention_m2(m_OFG: Floats, removed_kg: Floats, f_m: float) -> Floats:
    """A_OFG of oil, where `removed_kg` is Σ m_n × xi_n (E formula 7)."""
    return (m_OFG - removed_kg) / (f_m * 0.001)


def polluted(substance: str, inflow_kg: Floats, settings: Settings) -> Floats:
    """What is polluted without an intervention: km² of water, or m³ for the soluble substance."""
    f = settings.number(f"pollution_limit.{substance}")
    if substance == SOLUBLE:
        return polluted_volume_m3(inflow_kg, f)
    return polluted_area_m2(inflow_kg, f) / M2_PER_KM2


@dataclass(frozen=True)
class Branches:
    """One entry per outcome of an `inflow`. Bit n of `successes` stands for `STAGES[n]`."""

    inflow: Ints
    chance: Floats
    area_km2: Floats
    successes: Ints


def success_chances(waters: Floats, settings: Settings) -> Floats:
    """The chance that an intervention works, per row of `waters` and stage (E 4.3.8 a).

    `waters` has the metres of brook, stream and river, and 1 for a lake.

    >>> success_chances(np.array([[3000.0, 0, 10000, 1]]), Settings()).round(2)
    array([[0.05, 0.  , 0.27, 1.  ]])
    """
    lengths_km = waters[:, :-1] / 1000
    reached_km = np.cumsum(lengths_km, axis=1)
    certain_km = settings.table("intervention_certain_after_km")
    at_shore = settings.number("intervention_chance_at_shore")
    on_course = (reached_km - lengths_km / 2) / certain_km["watercourse"]
    on_lake = at_shore + (1 - at_shore) * reached_km[:, -1] / certain_km["lake"]
    chances = np.minimum(np.column_stack([on_course, on_lake]), 1.0) * (waters > 0)
    scaled: Floats = np.minimum(chances * settings.number("intervention_factor"), 1.0)
    return scaled


def intervene(m_OFG: Floats, waters: Floats, settings: Settings, least_kg: float) -> Branches:
    """The outcomes of the interventions downstream of each inflow.

    Each water splits each branch in two: the intervention there fails, or it works.

    Branches that leave less than `least_kg` in the water are dropped on the way.
    """
    chances = success_chances(waters, settings)
    f_m = settings.number("pollution_limit.mineral_oil")
    inflow = np.arange(len(m_OFG))
    chance, successes = np.ones(len(inflow)), np.zeros_like(inflow)
    m_n, removed_kg = m_OFG, np.zeros(len(inflow))
    for stage, water in enumerate(STAGES):
        removes = settings.number(f"intervention_removes.{water}")
        success = chances[inflow, stage] * (m_n > 0)
        matters = m_OFG[inflow] - removed_kg - m_n * removes >= least_kg
        fails, works = np.flatnonzero(success < 1), np.flatnonzero((success > 0) & matters)
        parent = np.concatenate([fails, works])
        worked = np.arange(len(parent)) >= len(fails)

        inflow, m_n, xi_n = inflow[parent], m_n[parent], np.where(worked, removes, 0.0)
        chance = chance[parent] * np.where(worked, success[parent], 1 - success[parent])
        successes = successes[parent] + worked * (1 << stage)
        removed_kg = removed_kg[parent] + m_n * xi_n
        if water in WATERCOURSES:
            b_n = settings.number(f"watercourse_width_m.{water}")
            m_n = handed_on_kg(m_n, xi_n, b_n, waters[inflow, stage], f_m)
    area_m2 = area_after_intervention_m2(m_OFG[inflow], removed_kg, f_m)
    return Branches(inflow, chance, area_m2 / M2_PER_KM2, successes)


def successful_stages(successes: int) -> str:
    """The waters of a branch on which the intervention worked.

    >>> successful_stages(0b1001), successful_stages(0)
    ('brook + lake', '')
    """
    return " + ".join(water for stage, water in enumerate(STAGES) if successes >> stage & 1)
