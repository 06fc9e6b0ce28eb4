"""A spill's way downhill, reach by reach (E 4.3.3 to 4.3.5), in the report's symbols.

D is the diameter of the pool and so the width of the flow (m), l_ij the length of a reach (m),
and rho the density (kg/l).
"""

import itertools
from dataclasses import dataclass

import numpy as np

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.environment.routes import Routes
from railrisk.environment.scenarios import EACH_SPILL, Soils, Spills


def wetting_kg(B: Floats, D: Floats, l_ij: Floats, rho: Floats) -> Floats:
    """m_Be, what stays on plants and ground along a reach, at B l/m² (E formula 1)."""
    return B * D * l_ij * rho


def soaking_kg(
    S: Floats, alpha: Floats, D: Floats, t_Fr: Floats, l_ij: Floats, rho: Floats
) -> Floats:
    """m_s, what soaks in along a reach while the spill lasts (E formula 2).

    S is the soaking rate (l/s/m²), alpha the slope (°) and t_Fr the duration of the spill (s).
    """
    m_s: Floats = S * np.cos(np.radians(alpha)) ** 2 * D * t_Fr * l_ij * rho
    return m_s


def flowing_on_kg(
    m_Fr: Floats, V_Tr: Floats, rho: Floats, m_Be: Floats | float, m_s: Floats | float
) -> Floats:
    """What the track bed (V_Tr, in l), wetting and soaking leave of a mass (E formula 3).

    Applied to one reach after the other, it gives m_OFG, the inflow into surface water.
    """
    return np.maximum(m_Fr - V_Tr * rho - m_Be - m_s, 0.0)


@dataclass(frozen=True)
class Runoff:
    """What becomes of a spill on its way downhill, per sub-element and scenario.

    `left_kg` is still there where the flow ends.
    """

    track_bed_kg: Floats
    film_kg: Floats
    soaked_kg: Floats
    run_m: Floats
    left_kg: Floats


def run_downhill(
    mass_kg: Floats, on_track: Bools, path: Ints, routes: Routes, spills: Spills, soils: Soils
) -> Runoff:
    """Follows the spills of many places of release at once, until none flows any more."""
    way, D, t_Fr, rho = routes.reaches, spills.width_m, spills.duration_s, spills.density_kg_l
    shape, path, on_track = mass_kg.shape, path.ravel(), on_track.ravel()
    mass_kg = mass_kg.reshape(len(path), *D.shape)
    V_Tr = np.where(on_track, soils.track_bed_l, 0.0)[EACH_SPILL]
    left_kg = flowing_on_kg(mass_kg, V_Tr, rho, 0.0, 0.0)
    track_bed_kg = np.minimum(mass_kg, V_Tr * rho)
    film_kg, soaked_kg, run_m = np.zeros((3, *mass_kg.shape))
    bed_is_used = on_track.copy()

    flowing = np.arange(len(path))
    for number in itertools.count():
        flowing = flowing[number < routes.sloping_reaches[path[flowing]]]
        flowing = flowing[left_kg[flowing].any(axis=(1, 2, 3))]
        if not len(flowing):
            break
        reach = routes.first_reach[path[flowing]] + number
        soil, l_ij = way.soil[reach], way.length_m[reach][EACH_SPILL]
        alpha = way.slope_deg[reach][EACH_SPILL]
        m_Be = wetting_kg(soils.film_l_m2[soil], D, l_ij, rho)
        m_s = soaking_kg(soils.soak_l_s_m2[soil], alpha, D, t_Fr, l_ij, rho)

        # The track bed holds its litres once, where the flow first crosses it.
        crosses = way.crosses_track[reach] & ~bed_is_used[flowing]
        bed_is_used[flowing] |= crosses
        V_Tr = np.where(crosses, soils.track_bed_l, 0.0)[EACH_SPILL]
        arriving_kg = left_kg[flowing]
        in_bed_kg = np.minimum(arriving_kg, V_Tr * rho)
        track_bed_kg[flowing[crosses]] = in_bed_kg[crosses]

        # A spill that runs out within the reach covers only that share of it.
        takes_kg = np.maximum(m_Be + m_s, np.finfo(np.float64).tiny)
        share = np.minimum(arriving_kg - in_bed_kg, takes_kg) / takes_kg
        film_kg[flowing] += share * m_Be
        soaked_kg[flowing] += share * m_s
        run_m[flowing] += share * l_ij
        left_kg[flowing] = flowing_on_kg(arriving_kg, V_Tr, rho, m_Be, m_s)
    return Runoff(*(a.reshape(shape) for a in (track_bed_kg, film_kg, soaked_kg, run_m, left_kg)))
