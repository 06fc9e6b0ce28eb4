"""Features of several parts that lie too far apart to have one position."""

import numpy as np
import shapely

from railrisk.core.arrays import Ints
from railrisk.core.text import say
from railrisk.files.layers import Geometries
from railrisk.tables import Findings

# The innermost ring of people, and of wells.
_ONE_PLACE_M = 50.0


def refuse_scattered(shapes: Geometries, file: str, rows: Ints, *, areas_too: bool = True) -> None:
    """The middle of two wells is no well, and nothing says how their rate is shared."""
    kinds = [shapely.GeometryType.MULTIPOINT, shapely.GeometryType.GEOMETRYCOLLECTION]
    kinds += [shapely.GeometryType.MULTIPOLYGON] * areas_too
    several = np.flatnonzero(np.isin(shapely.get_type_id(shapes), kinds))
    parts, owners = shapely.get_parts(shapes[several], return_index=True)
    away = np.zeros(len(shapes))
    metres = shapely.distance(parts, shapely.centroid(shapes[several])[owners])
    np.fmax.at(away, several[owners], np.where(shapely.get_dimensions(parts) == 1, 0.0, metres))
    findings = Findings(file, rows)
    findings.refuse_rows(
        away > _ONE_PLACE_M,
        "",
        lambda row: say(
            "The feature has several parts, up to {metres:,.0f} m from their middle, so it has "
            "no single position.",
            metres=away[row],
        ),
        say("Make each part a feature of its own, with its own values."),
    )
    findings.raise_problems()
