"""Where a site lies: its lines, its governing cross-section and its id."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Floats, Ints
from railrisk.prepare.lines.tracks import dot
from railrisk.prepare.sites.cross_sections import STEP_M, CrossSections, cross
from railrisk.prepare.sites.road_sections import RoadSections
from railrisk.prepare.sites.track import OpenTrack

_DRAWN_TO_M = 0.3


def governing_place(governing: CrossSections, track: OpenTrack) -> dict[str, Any]:
    """The side, line, km and coordinates of each governing cross-section.

    The side is seen towards rising kilometres.
    """
    road, rail = governing.pieces, track.pieces[governing.track]
    facts = track.facts.iloc[governing.track].reset_index(drop=True)
    offset = road.middle - rail.middle
    km = facts["km"] + dot(offset, rail.tangent) * facts["km_per_m"]
    same_way = dot(road.tangent, rail.tangent) > 0
    return {
        "side": np.where(governing.track_on_left == same_way, "right", "left"),
        "track_line": facts["line"],
        "track_km": km.round(3),
        "section_x": road.middle[:, 0].round(1),
        "section_y": road.middle[:, 1].round(1),
    }


def section_lines(
    road_sections: RoadSections, track: OpenTrack, first: Ints, site: Ints
) -> list[Any]:
    """Each site's road, and the track beside it."""
    cross_sections, last = road_sections.cross_sections, np.append(first[1:], len(site)) - 1
    # The start of every piece, and the end of each site's last.
    rows = np.insert(np.arange(len(site)), last + 1, last)
    is_end = np.insert(np.zeros(len(site), np.bool_), last + 1, True)
    pieces = cross_sections.pieces[rows]
    road = pieces.point(np.where(road_sections.forward[rows] == is_end, 0.5, -0.5) * pieces.length)
    rail = track.pieces[cross_sections.track[rows]].nearest_to(road, STEP_M / 2)
    return [
        shapely.simplify(_through_corners(xy, site[rows]), _DRAWN_TO_M, preserve_topology=False)
        for xy in (road, rail)
    ]


def _through_corners(xy: Floats, line: Ints) -> Any:
    """The lines through these points, without those on straight parts, which are most."""
    kept = np.ones(len(xy), np.bool_)
    turns = np.abs(cross(xy[1:-1] - xy[:-2], xy[2:] - xy[1:-1])) > 1e-5
    kept[1:-1] = turns | (line[:-2] != line[2:])
    return shapely.linestrings(xy[kept], indices=line[kept])


def site_ids(middle: Floats) -> "pd.Series[str]":
    """An id for each site, made from its place.

    So a survey's values cannot fall to another site in a later search.
    """
    ids = pd.Series([f"S{x}-{y}" for x, y in (middle.round().astype(int) % 1_000_000).tolist()])
    repeat = ids.groupby(ids).cumcount()
    return ids.mask(repeat > 0, ids + "-" + (repeat + 1).astype("str"))
