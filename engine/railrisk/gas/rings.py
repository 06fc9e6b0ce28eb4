"""Mean lethality over full rings around the release, with all wind directions alike."""

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.gas.effects import Exposure, scaled
from railrisk.gas.field import Field
from railrisk.gas.scenario import Scenario
from railrisk.tables.schemas.network import RING_BOUNDS_M

_RADII, _ANGLES = 7, 20


def ring_means(field: Field, scenario: Scenario) -> Floats:
    """One row for each ring, from the centre out; the columns are outdoors and indoors."""
    return np.asarray(scaled_ring_means(field, scenario, (1.0,))[0])


def scaled_ring_means(field: Field, scenario: Scenario, factors: tuple[float, ...]) -> Floats:
    """`ring_means` for the concentrations times each of the factors."""
    rings = [_ring(field, scenario, r0, r1, factors) for r1, r0 in RING_BOUNDS_M.items()]
    return np.array(rings).swapaxes(0, 1)


def _ring(
    field: Field, scenario: Scenario, inner: float, outer: float, factors: tuple[float, ...]
) -> list[list[float]]:
    # Gauss–Legendre in r and θ, with the nodes crowded where lethality changes fastest: at the
    # ring's inner edge and along the cloud's axis. The two sides of the axis are alike.
    radii, radius_weights = _crowded_nodes(_RADII, inner, outer)
    angles, angle_weights = _crowded_nodes(_ANGLES, 0.0, np.pi)
    weights = np.outer(radii * radius_weights, angle_weights).ravel()
    x, y = np.outer(radii, np.cos(angles)).ravel(), np.outer(radii, np.sin(angles)).ravel()
    exposure = Exposure.at(field, scenario, x, y)
    return [
        [
            float(np.average(exposure.lethality(probit, indoor), weights=weights))
            for indoor in (False, True)
        ]
        for probit in (scaled(scenario.probit_set, factor) for factor in factors)
    ]


def _crowded_nodes(count: int, start: float, end: float) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    share = (nodes + 1) / 2
    return start + (end - start) * share**2, weights * share
