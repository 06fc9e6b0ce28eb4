"""Concentration and lethality along the cloud's axis, and how far they reach."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.gas.cloud import DENSE_RICHARDSON, blurred_extent
from railrisk.gas.effects import Exposure, probit_value
from railrisk.gas.field import Field
from railrisk.gas.scenario import Scenario
from railrisk.gas.substances import Probit

LETHALITY_LEVELS = (0.99, 0.5, 0.01)
WITHIN, NOT_REACHED, BEYOND = "within", "not reached", "beyond"  # not for people
DENSE, PASSIVE, BUOYANT = "dense", "passive", "lighter than air"  # not for people


@dataclass(frozen=True)
class Reach:
    """The farthest distance at which a level is met, where that lies among those computed."""

    status: str
    metres: float = np.nan


def farthest(distances: Floats, scores: Floats, level: float) -> Reach:
    """Interpolates in the logarithm of the distance, in which `scores` should be near straight.

    >>> farthest(np.array([10.0, 1000.0]), np.array([3.0, 1.0]), 2.0)
    Reach(status='within', metres=100.0)
    """
    met = np.flatnonzero(scores >= level)
    if len(met) == 0:
        return Reach(NOT_REACHED)
    if (last := met[-1]) == len(distances) - 1:
        return Reach(BEYOND)
    share = (scores[last] - level) / (scores[last] - scores[last + 1])
    return Reach(WITHIN, float(distances[last] * (distances[last + 1] / distances[last]) ** share))


def probit_of_share(share: float) -> float:
    from scipy.special import ndtri

    return 5 + float(ndtri(share))


def log_ppm(ppm: Floats | float) -> Floats:
    return np.asarray(np.log(np.maximum(ppm, 1e-300)))


@dataclass(frozen=True, eq=False)
class CentreLine:
    field: Field
    scenario: Scenario
    distances: Floats

    @cached_property
    def ppm(self) -> Floats:
        height, averaging_s = self.scenario.receptor_height_m, self.scenario.averaging_s
        return self.field.highest_mean_ppm(self.distances, 0.0, height, averaging_s)

    @cached_property
    def exposure(self) -> Exposure:
        return Exposure.at(self.field, self.scenario, self.distances)

    def lethal_reaches(self, probit: Probit, indoor: bool) -> dict[float, Reach]:
        scores = probit_value(probit, self.exposure.dose(probit.n, indoor))
        return {
            share: farthest(self.distances, scores, probit_of_share(share))
            for share in LETHALITY_LEVELS
        }

    def level_reach(self, ppm: float) -> Reach:
        return farthest(self.distances, log_ppm(self.ppm), float(log_ppm(ppm)))

    def table(self) -> pd.DataFrame:
        scenario, cloud = self.scenario, self.field.cloud
        outdoor = indoor = np.full(len(self.distances), np.nan)
        if scenario.probit:
            outdoor, indoor = (
                self.exposure.lethality(scenario.probit_set, i) for i in (False, True)
            )
        richardson = self._passing(cloud.richardson)
        sigmas = self.field.air.sigma_across(self.distances, 0.0)
        widths = map(blurred_extent, 2 * self._passing(cloud.half_width), sigmas)
        return pd.DataFrame(
            {
                "distance_m": self.distances,
                "concentration_ppm": self.ppm,
                "lethality_outdoor": outdoor,
                "lethality_indoor": indoor,
                "arrival_s": self.exposure.arrivals,
                "cloud_width_m": list(widths),
                "cloud_depth_m": self._passing(cloud.depth),
                "richardson": richardson,
                "regime": np.select(
                    [richardson >= DENSE_RICHARDSON, richardson <= -DENSE_RICHARDSON],
                    [DENSE, BUOYANT],
                    PASSIVE,
                ),
            }
        )

    def _passing(self, values: Floats) -> Floats:
        """The value of the slice whose centre is at each distance."""
        return np.interp(self.distances, self.field.cloud.centre, values)
