"""Own values that lie far from what the map allows. They count, but a slip could pass a site."""

from collections.abc import Iterator

import numpy as np

from railrisk.core.messages import warning
from railrisk.core.text import say
from railrisk.roadrail.found import Found
from railrisk.roadrail.notices import Caution
from railrisk.roadrail.unknowns import INPUTS
from railrisk.tables.schemas.common import numbers_or_empty

# The map's range already holds its known errors. A value must lie beyond it by this much more.
_CROSS_SECTION, _SLACK_M = ("distance_m", "road_above_rail_m"), 2.0
_SLACK_FACTOR = 2.0


def cautions_against_map(found: Found, site_count: int) -> Iterator[Caution]:
    """A caution for each own value that is far from the map's.

    `site_count` is that of the whole table.
    """
    for name, column in INPUTS.items():
        if column.kind != "number":
            continue
        own = found.own[name].to_numpy(dtype=np.float64)
        low, high = (numbers_or_empty(found.frame, f"{end}_{name}") for end in ("min", "max"))
        if name in _CROSS_SECTION:
            far = (own < low - _SLACK_M) | (own > high + _SLACK_M)
        else:
            far = (own < low / _SLACK_FACTOR) | (own > high * _SLACK_FACTOR)
        for at in np.flatnonzero(far):
            text = say(
                "{input}: your value is {value:,g}, but the map allows only {low:,g} to {high:,g}. "
                "Your value is used; check it, its unit and its site.",
                input=column.label_with_unit,
                value=own[at],
                low=low[at],
                high=high[at],
            )
            where = np.arange(site_count) == found.rows[at]
            yield Caution(where, warning("own_value_against_map", text))
