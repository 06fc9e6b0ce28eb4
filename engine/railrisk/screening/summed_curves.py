"""The ratios of curves whose pairs arrive in any order, and need not fit in memory together.

The pairs are filed by their damage in bands, in each of which the limit halves. F(x) is then summed
from the greatest damage down, one band at a time. Nothing is rounded.
"""

from contextlib import ExitStack
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats, Ints
from railrisk.screening.criteria import Criteria

_PAIR = np.dtype([("curve", "i4"), ("substance", "i1"), ("inverse", "f8"), ("frequency", "f8")])
_BAND_BYTES_IN_MEMORY = 4_000_000


class SummedCurves:
    """Curves that are summed from pairs which arrive in parts.

    Curves and substances are known by number. Large bands wait in `folder` until `closing`.
    """

    def __init__(self, criteria: Criteria, closing: ExitStack, folder: Path | None = None) -> None:
        self.criteria, self._closing = criteria, closing
        self._folder = None if folder is None else str(folder)
        self._bands: dict[int, IO[bytes]] = {}

    def add(self, curve: Ints, substance: Ints, damage: Floats, frequency: Floats) -> None:
        pairs = np.empty(len(curve), _PAIR)
        pairs["curve"], pairs["substance"], pairs["frequency"] = curve, substance, frequency
        pairs["inverse"] = self.criteria.inverse_limit(damage)
        pairs = pairs[(pairs["inverse"] > 0) & (frequency > 0)]
        bands = np.frexp(pairs["inverse"])[1]
        for band in np.unique(bands).tolist():
            if band not in self._bands:
                self._bands[band] = self._closing.enter_context(
                    SpooledTemporaryFile(_BAND_BYTES_IN_MEMORY, dir=self._folder)  # noqa: SIM115
                )
            self._bands[band].write(pairs[bands == band].tobytes())

    def ratios(self, curves: int, substances: int) -> Floats:
        """max F(x) / limit(x) of each curve: a row for all substances, then one for each."""
        above, ratio = np.zeros((2, substances + 1, curves))
        for band in sorted(self._bands, reverse=True):
            self._bands[band].seek(0)
            pairs = np.frombuffer(self._bands[band].read(), _PAIR)
            pairs = pairs[np.argsort(-pairs["inverse"])]
            for row in range(substances + 1):
                own = pairs[pairs["substance"] == row - 1] if row else pairs
                curve, frequency = own["curve"], own["frequency"]
                within = pd.Series(frequency).groupby(curve).cumsum().to_numpy()
                np.maximum.at(ratio[row], curve, (above[row, curve] + within) * own["inverse"])
                above[row] += np.bincount(curve, frequency, curves)
        return ratio
