"""Where a search for sites leaves track out, by what a network table says of it."""

import numpy as np
from scipy.spatial import KDTree

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import Message, warning
from railrisk.core.text import say
from railrisk.prepare.sites.track import Pieces
from railrisk.roadrail.found_track import nearest_subelements
from railrisk.tables import Table

# A sub-element that lies further to the side, or at a greater angle, is on another line.
_SAME_LINE_M, _SAME_LINE_DEG = 10.0, 30.0
# The tracks of a station lie this far from its line.
_BESIDE_M = 100.0


def in_tunnel(track: Pieces, network: Table) -> Bools:
    """Whether each piece of track is a tunnel of the network, and not beside or across one."""
    found = nearest_subelements(track.middle, network.frame, 0.0, _SAME_LINE_M)
    east, north = (found[["x", "y"]].to_numpy(np.float64) - track.middle).T
    along_east, along_north = track.tangent.T
    aside_m = np.abs(east * along_north - north * along_east)
    turn = np.arctan2(along_east, along_north) - np.radians(
        found["bearing_deg"].to_numpy(np.float64)
    )
    across = np.abs(np.sin(turn)) > np.sin(np.radians(_SAME_LINE_DEG))
    return np.asarray((found["track_type"] == "tunnel") & (aside_m <= _SAME_LINE_M) & ~across)


def off_network(points: Floats, network: Table, messages: list[Message]) -> Bools:
    """The points of the track beyond the network. It tells where the network has none of them."""
    rows = network.frame[network.frame["track_type"] != "tunnel"].dropna(subset="x")
    reach_m = np.hypot(rows["length_m"].to_numpy() / 2, _BESIDE_M)
    beside = KDTree(points).query_ball_point(rows[["x", "y"]].to_numpy(), reach_m)
    off = np.ones(len(points), dtype=np.bool_)
    off[[point for found in beside for point in found]] = False
    if metres := rows["length_m"][[not found for found in beside]].sum():
        text = say(
            "The map has no open track on {km:,.1f} km of the network, so no sites were searched "
            "for there.",
            km=max(metres / 1000, 0.1),
        )
        messages.append(warning("sites_not_searched", text))
    return off
