"""The personnel ratings along found sites, which may run beside several segments."""

import numpy as np
import pandas as pd

from railrisk.roadrail.found_track import points_along
from railrisk.roadrail.linking import RatedNetwork, segments_beside
from railrisk.tables.schemas.found_sites import names_where
from railrisk.tables.schemas.sites import DANGEROUS_GOODS

_WORST = len(DANGEROUS_GOODS) - 1


def ratings_along(sites: pd.DataFrame, network: RatedNetwork, radius_m: float) -> pd.DataFrame:
    """The `possible` ratings of a site, the `known` one if only one is; empty beside no segment.

    They run from the rating at the governing cross-section to the worst along the site. A segment
    that the site names wins. Each counts with its rating at worst, and none near as `unacceptable`.
    """
    xy, owners = points_along(sites)
    points = pd.DataFrame(xy, columns=["x", "y"])
    named = pd.Series(sites["segment"].array.take(owners))
    segment = named.fillna(segments_beside(points, network, radius_m)[0].astype("str"))

    rated = network.segments.set_index("segment").reindex(segment)
    least = pd.Index(DANGEROUS_GOODS).get_indexer(pd.Index(rated["rating"].astype("str")))
    most = pd.Index(DANGEROUS_GOODS).get_indexer(pd.Index(rated["rating_high"].astype("str")))
    most = np.where(most >= 0, most, _WORST)
    # Without its line, nothing is known of the rest of the site.
    worst = np.where((np.bincount(owners) == 1) & sites["segment"].isna(), _WORST, 0)
    np.maximum.at(worst, owners, most)
    codes = np.arange(_WORST + 1)
    marks = (least[: len(sites), None] <= codes) & (codes <= worst[:, None])
    possible = names_where(pd.DataFrame(marks, sites.index, list(DANGEROUS_GOODS)))
    beside = np.bincount(owners, segment.notna(), len(sites)) > 0
    known = possible.where(marks.sum(axis=1) == 1)
    return pd.DataFrame({"possible": possible, "known": known})[beside]
