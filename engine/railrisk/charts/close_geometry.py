"""The lines for a close map, on which simplified ones would run beside the track."""

import numpy as np
import pandas as pd

from railrisk.analysis.excerpt import with_rows
from railrisk.charts.geometry import NetworkGeometry
from railrisk.core.arrays import Floats
from railrisk.files.layers import Geometries
from railrisk.screening.indicator import IndicatorResult

_AROUND_M = 5000


class CloseGeometry(NetworkGeometry):
    def _as_drawn(self, lines: Geometries) -> Geometries:
        """Leaves the lines as they are, through the centre of every sub-element."""
        return lines


def close_geometry(rated: IndicatorResult, points: Floats) -> tuple[CloseGeometry, pd.DataFrame]:
    """The geometry of the segments around these LV95 points, and their `rated.segments` rows."""
    segments, network = rated.segmentation, rated.segmentation.network
    centres = np.column_stack([network.numbers("x"), network.numbers("y")])
    low, high = points.min(axis=0) - _AROUND_M, points.max(axis=0) + _AROUND_M
    near = segments.sum(((centres >= low) & (centres <= high)).all(axis=1)) > 0
    return CloseGeometry(with_rows(network, near[segments.of_row])), rated.segments[near]
