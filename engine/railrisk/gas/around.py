"""Lethality and people on one polar grid around the release, so that the wind can be turned.

Both have a row for each band of distance, and a column for each degree of bearing.
"""

from dataclasses import replace

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.gas.effects import Exposure, probit_value, scaled
from railrisk.gas.field import RANGE_M, Field
from railrisk.gas.scenario import Scenario
from railrisk.tables.schemas.network import RING_RADII_M

_BANDS_IN_A_RING = 24
_BOUNDS_M = (1, *RING_RADII_M, RANGE_M)
# No band lies in two rings. What is beyond the last ring counts as one more.
_EDGES_M = np.append(
    0, np.geomspace(_BOUNDS_M[:-1], _BOUNDS_M[1:], _BANDS_IN_A_RING + 1)[1:].T.ravel()
)
RING_OF_BAND = np.arange(len(_EDGES_M) - 1) // _BANDS_IN_A_RING
_DEGREES = 360

# Where the dose is computed, downwind and to the side.
_X = np.concatenate([-np.geomspace(RANGE_M, 2, 36), [0.0], np.geomspace(2, RANGE_M, 59)])
_Y = np.concatenate([[0.0], np.geomspace(1, RANGE_M, 47)])
_BATCHES = 12
# A lethality of 1e-23. Lower probits would only distort the interpolation at the cloud's edge.
_LOWEST_PROBIT = -5.0

# A square is quartered until it is this small, or this small beside its distance.
_SMALLEST_SIDE_M, _SIDE_PER_DISTANCE = 2.0, 0.02
_QUARTERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]) / 4


def lethality_around(field: Field, scenario: Scenario, factors: tuple[float, ...]) -> Floats:
    """The lethality around the release, outdoors and indoors, with the cloud drifting north.

    There is a grid for the concentrations times each factor.
    """
    probit, field = scenario.probit_set, replace(field, cloud=field.cloud.coarse())
    doses = []
    for batch in np.array_split(_X, _BATCHES):
        exposure = Exposure.at(field, scenario, np.repeat(batch, len(_Y)), np.tile(_Y, len(batch)))
        doses.append(np.column_stack([exposure.dose(probit.n, inside) for inside in (False, True)]))
    return np.array([_on_grid(probit_value(scaled(probit, k), np.vstack(doses))) for k in factors])


def _on_grid(probits: Floats) -> Floats:
    from scipy.interpolate import RegularGridInterpolator
    from scipy.special import ndtr

    probits = probits.clip(min=_LOWEST_PROBIT)
    # A Gaussian flank is straight in y².
    between = RegularGridInterpolator((_X, _Y**2), probits.reshape(len(_X), len(_Y), 2))
    radius = (_EDGES_M[1:] + _EDGES_M[:-1])[:, None] / 2
    bearing = np.radians(np.arange(_DEGREES) + 0.5)
    points = np.stack([radius * np.cos(bearing), (radius * np.sin(bearing)) ** 2], axis=-1)
    return np.asarray(np.moveaxis(ndtr(between(points) - 5), -1, 0))


def people_around(offsets: Floats, sides: Floats, persons: Floats) -> Floats:
    """A grid for each column of `persons`, who live evenly on squares east and north of here."""
    shape = (len(RING_OF_BAND), _DEGREES)
    grids = np.zeros((persons.shape[1], shape[0] * shape[1]))
    while len(sides):
        distance = np.hypot(*offsets.T)
        small = sides <= np.maximum(_SMALLEST_SIDE_M, _SIDE_PER_DISTANCE * distance)
        counted = small & (distance < RANGE_M)
        band = np.searchsorted(_EDGES_M, distance[counted], side="right") - 1
        degree = np.floor(np.degrees(np.arctan2(*offsets[counted].T))).astype(int) % _DEGREES
        for grid, group in zip(grids, persons[counted].T, strict=True):
            grid += np.bincount(band * _DEGREES + degree, group, len(grid))
        split = ~small & (distance - sides < RANGE_M)
        offsets = (offsets[split, None] + sides[split, None, None] * _QUARTERS).reshape(-1, 2)
        sides, persons = np.repeat(sides[split] / 2, 4), np.repeat(persons[split] / 4, 4, axis=0)
    return grids.reshape(-1, *shape)


def deaths_by_ring(lethality: Floats, people: Floats, wind_from_deg: int) -> Floats:
    """Σ lethality × people, both outdoors and indoors. The last value is beyond the rings."""
    turned = np.roll(lethality, wind_from_deg + 180, axis=-1)
    return np.asarray(np.bincount(RING_OF_BAND, (turned * people).sum(axis=(0, 2))), np.float64)
