"""Concentration in space and time: the sum of all slices that have been released so far."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from railrisk.core.arrays import Floats
from railrisk.gas.atmosphere import Atmosphere
from railrisk.gas.cloud import Cloud, disperse
from railrisk.gas.history import History
from railrisk.gas.mixing import MixingLine, mixing_line
from railrisk.gas.scenario import Scenario
from railrisk.gas.source import SourceTerm, source_of

RANGE_M = 10_000.0
# Ages that bring every point less than this share of its gas are left out.
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True, eq=False)
class Field:
    source: SourceTerm
    air: Atmosphere
    mixing: MixingLine
    cloud: Cloud

    @classmethod
    def of(cls, scenario: Scenario) -> "Field":
        source = source_of(scenario)
        air = Atmosphere(
            scenario.wind_m_s, scenario.wind_height_m, scenario.stability, scenario.roughness_m
        )
        mixing = mixing_line(scenario, source)
        return cls(source, air, mixing, disperse(source, air, mixing))

    def history(self, x: ArrayLike, y: ArrayLike, height: float, averaging_s: float) -> History:
        """The concentration over time in kg/m³, at points x metres downwind and y to the side.

        `averaging_s` sets how far the wind's wandering widens the cloud; nothing is averaged yet.
        """
        source = self.source
        per_kg = self._slices(x, y, height, min(averaging_s, source.duration))
        arrived = per_kg.integral()
        times = np.union1d(per_kg.times, per_kg.times + source.duration)
        # At time t the slices in the air are those aged from t − duration to t.
        kg_m3 = source.rate * (arrived.at(times) - arrived.at(times - source.duration))
        # Young and old slices overlap at the source, but no sum is purer than the release.
        return History(times, np.clip(kg_m3, 0.0, self.mixing.concentrations[0]))

    def highest_mean_ppm(
        self, x: ArrayLike, y: ArrayLike, height: float, averaging_s: float
    ) -> Floats:
        history = self.history(x, y, height, averaging_s)
        return History(history.times, self.mixing.ppm(history.values)).highest_mean(averaging_s)

    def _slices(self, x: ArrayLike, y: ArrayLike, height: float, meander_s: float) -> History:
        """1/m³: the share of a slice that is in a cubic metre at each point, by age."""
        cloud = self.cloud
        x, y = np.broadcast_arrays(np.atleast_1d(x), np.atleast_1d(y))
        upward = cloud.share_at(height) / cloud.depth
        ages = self._ages_near(float(x.min()), float(x.max()))
        sigma = self.air.sigma_across(cloud.centre, meander_s)
        half_width = cloud.half_width[ages, None]
        # Points on a grid share their x and their y, so each is computed once.
        (x, x_of_point), (y, y_of_point) = (np.unique(v, return_inverse=True) for v in (x, y))
        offset = x - cloud.centre[ages, None]
        along = _blurred_box(offset, half_width, cloud.sigma_along[ages, None]) * upward[ages, None]
        across = _blurred_box(y, half_width, sigma[ages, None])
        values = along[:, x_of_point] * across[:, y_of_point]
        weights = values * np.gradient(cloud.ages)[ages, None]
        matters = np.flatnonzero((weights >= _NEGLIGIBLE * weights.max(axis=0)).any(axis=1))
        kept = slice(max(matters[0] - 1, 0), matters[-1] + 2)
        return History(cloud.ages[ages][kept], values[kept])

    def _ages_near(self, nearest: float, farthest: float) -> slice:
        cloud = self.cloud
        reach = cloud.half_width + 6 * cloud.sigma_along
        near = np.flatnonzero(
            (cloud.centre + reach >= nearest) & (cloud.centre - reach <= farthest)
        )
        return slice(max(near[0] - 1, 0), near[-1] + 2) if len(near) else slice(None)


def _blurred_box(offset: Floats, half_extent: Floats, sigma: Floats) -> Floats:
    """1/m: a box convolved with a Gaussian. Its integral over the offset is 1."""
    from scipy.special import ndtr

    distance, sigma = np.abs(offset), np.maximum(sigma, 1e-9)
    inside = ndtr((half_extent - distance) / sigma) - ndtr((-half_extent - distance) / sigma)
    return np.asarray(inside / (2 * half_extent))
