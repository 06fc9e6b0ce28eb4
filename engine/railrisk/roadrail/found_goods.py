"""The personnel ratings along found sites, which may run beside several segments."""

import numpy as np
import pandas as pd

from railrisk.roadrail.linking import RatedNetwork, segments_beside
from railrisk.tables.schemas.common import numbers_or_empty
from railrisk.tables.schemas.found_sites import names_where, site_lines
from railrisk.tables.schemas.sites import DANGEROUS_GOODS

_STEP_M = 50.0
# A longer line comes from a damaged cell, and would fill the memory.
_LONGEST_M = 200_000.0
_WORST = len(DANGEROUS_GOODS) - 1


def ratings_along(sites: pd.DataFrame, network: RatedNetwork, radius_m: float) -> pd.DataFrame:
    """The `possible` ratings of a site, the `known` one if only one is; empty beside no segment.

    They run from the rating at the governing cross-section to the worst along the site. A segment
    that the site names wins. Each counts with its rating at worst, and none near as `unacceptable`.
    """
    import shapely

    lines = site_lines(sites, "track_geometry")
    lines[~(shapely.length(lines) < _LONGEST_M)] = None
    along, owners = shapely.get_coordinates(shapely.segmentize(lines, _STEP_M), return_index=True)
    sections = np.column_stack([numbers_or_empty(sites, f"section_{axis}") for axis in "xy"])
    points = pd.DataFrame(np.nan_to_num(np.vstack([sections, along])), columns=["x", "y"])
    owners = np.append(np.arange(len(sites)), owners)
    named = pd.Series(sites["segment"].array.take(owners))
    segment = named.fillna(segments_beside(points, network, radius_m)[0].astype("str"))

    rated = network.segments.set_index("segment").reindex(segment)
    least = pd.Index(DANGEROUS_GOODS).get_indexer(pd.Index(rated["rating"].astype("str")))
    most = pd.Index(DANGEROUS_GOODS).get_indexer(pd.Index(rated["rating_high"].astype("str")))
    most = np.where(most >= 0, most, _WORST)
    # Without its line, nothing is known of the rest of the site.
    worst = np.where(shapely.is_missing(lines) & sites["segment"].isna(), _WORST, 0)
    np.maximum.at(worst, owners, most)
    codes = np.arange(_WORST + 1)
    marks = (least[: len(sites), None] <= codes) & (codes <= worst[:, None])
    possible = names_where(pd.DataFrame(marks, sites.index, list(DANGEROUS_GOODS)))
    beside = np.bincount(owners, segment.notna(), len(sites)) > 0
    known = possible.where(marks.sum(axis=1) == 1)
    return pd.DataFrame({"possible": possible, "known": known})[beside]
