"""Values that run in straight lines between given times."""

from dataclasses import dataclass

import numpy as np

from railrisk.core.arrays import Floats, Ints

_INSTANT_S = 0.01


@dataclass(frozen=True, eq=False)
class History:
    """Values over time: one row for each time, one column for each point."""

    times: Floats  # s since the release began
    values: Floats

    def integral(self) -> "History":
        steps = np.diff(self.times)[:, None] * (self.values[1:] + self.values[:-1]) / 2
        return History(self.times, np.vstack([np.zeros_like(steps[:1]), steps.cumsum(axis=0)]))

    def at(self, times: Floats) -> Floats:
        """The values of all points at these times.

        Before and after the record, its end values hold.
        """
        row, weight = self._locate(times)
        below = self.values[row]
        return below + weight[:, None] * (self.values[row + 1] - below)

    def each_at(self, times: Floats) -> Floats:
        """The value of each point at a time of its own."""
        row, weight = self._locate(times)
        points = np.arange(len(times))
        return (1 - weight) * self.values[row, points] + weight * self.values[row + 1, points]

    def highest_mean(self, window_s: float) -> Floats:
        peak: Floats = self.values.max(axis=0)
        if window_s < _INSTANT_S:
            return peak
        total = self.integral()
        ends = np.concatenate([self.times, self.times + window_s])
        means: Floats = (total.at(ends) - total.at(ends - window_s)).max(axis=0) / window_s
        return np.minimum(means, peak)

    def _locate(self, times: Floats) -> tuple[Ints, Floats]:
        position = np.interp(times, self.times, np.arange(len(self.times)))
        row = np.minimum(position.astype(np.intp), len(self.times) - 2)
        return row, position - row
