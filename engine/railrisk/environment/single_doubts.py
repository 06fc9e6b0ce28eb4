"""The columns that give the ratio with one assumption alone at its worst: drainage or water table.

They are filled only where that overturns an acceptable rating.
"""

import numpy as np

from railrisk.core.arrays import Bools, Floats
from railrisk.environment.scales import Water
from railrisk.screening.criteria import Criteria
from railrisk.screening.ranges import Levels, Ranges
from railrisk.tables.doubts import Variation

COLUMNS: dict[Water, str] = {
    "surface": "surface_ratio_if_outfall",
    "ground": "ground_ratio_if_shallow",
}
# The code of the warning on assumptions where such a column has a value.
CODES: dict[Water, str] = {
    "surface": "acceptable_by_assumed_drainage",
    "ground": "acceptable_by_assumed_water_table",
}
_INPUTS = {"surface": "drainage", "ground": "water_table_m"}


def variation_of(ranges: Ranges) -> Variation:
    doubt = ranges.doubts.get(_INPUTS[ranges.criteria.indicator])
    return Variation.at_worst([doubt] if doubt else [])


def if_no_longer_acceptable(
    at_worst: Floats, official: Floats, complete: Bools, criteria: Criteria
) -> Floats:
    """The ratio `at_worst` where it overturns an acceptable rating; empty elsewhere."""
    acceptable = (criteria.rating_codes(official) == 0) & complete
    return np.where(acceptable & (criteria.rating_codes(at_worst) > 0), at_worst, np.nan)


def ratios_if_wrong(ranges: Ranges, chosen: Bools, others: Levels | None) -> Levels:
    """The column's cells for the `chosen` rows and their segments. `others` has the rest."""
    segments, variation = ranges.segments, variation_of(ranges)
    found = Levels(*(np.full(len(own), np.nan) for own in ranges.standing))
    if variation.values and ranges.variants is not None:
        doubtful = ranges.doubts[variation.values[0][0]].open & chosen
        rows = chosen & (segments.sum(doubtful) > 0)[segments.of_row]
        at_worst = Levels.of(ranges.variants.ratios(variation, rows))
        coverage = (ranges.coverage.of_subelements, ranges.coverage.of_segments)
        found = Levels(
            *(
                if_no_longer_acceptable(high, standing, own["lacks"] == "", ranges.criteria)
                for high, standing, own in zip(at_worst, ranges.standing, coverage, strict=True)
            )
        )
    if others is None:
        return found
    return Levels(*map(np.where, (chosen, segments.sum(chosen) > 0), found, others))
