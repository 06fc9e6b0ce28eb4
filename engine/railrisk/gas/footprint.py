"""Outlines on the ground, in metres downwind (x) and to the side (y)."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.gas.centre_line import LETHALITY_LEVELS, log_ppm, probit_of_share
from railrisk.gas.effects import Exposure, probit_value
from railrisk.gas.field import RANGE_M, Field
from railrisk.gas.scenario import Scenario

_DOWNWIND = np.geomspace(4, RANGE_M, 44)
_X = np.concatenate([-np.geomspace(2000, 4, 14), [0.0], _DOWNWIND])
_Y = np.concatenate([[0.0], np.geomspace(2, 6000, 23)])
# Neighbouring x are computed together, since the same slices of the cloud pass them.
_BATCHES = 6
# Scores are interpolated to these x, which rounds the tips.
_FINE_X = np.interp(np.arange(4 * len(_X) - 3) / 4, np.arange(len(_X)), _X)

Score = Callable[[Floats, Floats], Floats]


def lethal_outlines(field: Field, scenario: Scenario) -> dict[float, Floats]:
    """The outline of each level of lethality outdoors. Levels that are met nowhere are left out."""
    probit, field = scenario.probit_set, replace(field, cloud=field.cloud.coarse())

    def score(x: Floats, y: Floats) -> Floats:
        return probit_value(probit, Exposure.at(field, scenario, x, y).dose(probit.n))

    levels = {share: probit_of_share(share) for share in LETHALITY_LEVELS}
    return _outlines(score, levels)


def concentration_outlines(field: Field, scenario: Scenario) -> dict[float, Floats]:
    """The outlines of the highest mean concentration, by guideline level in ppm.

    They are cut off at the model's range.
    """
    field = replace(field, cloud=field.cloud.coarse())

    def score(x: Floats, y: Floats) -> Floats:
        height, averaging_s = scenario.receptor_height_m, scenario.averaging_s
        return log_ppm(field.highest_mean_ppm(x, y, height, averaging_s))

    levels = {ppm: float(log_ppm(ppm)) for ppm in scenario.substance.levels_ppm.values()}
    return _outlines(score, levels)


def _outlines(score: Score, levels: Mapping[float, float]) -> dict[float, Floats]:
    scores = np.vstack(
        [
            score(np.repeat(batch, len(_Y)), np.tile(_Y, len(batch))).reshape(len(batch), len(_Y))
            for batch in np.array_split(_X, _BATCHES)
        ]
    )
    scores = np.column_stack([np.interp(_FINE_X, _X, column) for column in scores.T])
    met = {name: level for name, level in levels.items() if scores[:, 0].max() > level}
    return {name: _outline(scores, level) for name, level in met.items()}


def _outline(scores: Floats, level: float) -> Floats:
    """The outline of the area whose scores exceed the level.

    Scores fall away from the axis, so each x has one half-width.
    """
    axis = scores[:, 0]
    inside = np.flatnonzero(axis > level)
    first, last = inside[0], inside[-1]
    # A Gaussian flank is straight in y².
    side = [
        (_FINE_X[row], np.sqrt(np.interp(-level, -scores[row], _Y**2)))
        for row in range(first, last + 1)
    ]

    def tip(within: int, without: int) -> list[tuple[float, float]]:
        if not 0 <= without < len(_FINE_X):
            return []
        pair = [without, within]
        return [(float(np.interp(level, axis[pair], _FINE_X[pair])), 0.0)]

    half = np.array([*tip(first, first - 1), *side, *tip(last, last + 1)])
    return np.vstack([half, half[::-1] * (1, -1)])
