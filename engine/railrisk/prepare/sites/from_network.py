"""What a network table says of the track: tunnels, trains, speed and switches."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import say
from railrisk.parameters.settings import Settings
from railrisk.tables import Table
from railrisk.tables.schemas.common import numbers_or_empty
from railrisk.tables.schemas.network import SWITCH_COUNTS

# Clause 26. A switch class counts the switches within 150 m of a sub-element, hence the doubt.
_FEATURES_WITHIN_M, _DOUBT_M = 1000.0, 250.0
# A sub-element that lies further to the side is on another line.
_SAME_LINE_M = 10.0
# The tracks of a station lie this far from its line.
_BESIDE_M = 100.0
_NO_SWITCHES = ("none", *(count for count, name in SWITCH_COUNTS.items() if name == "none"))


def in_tunnel(points: Floats, network: Table) -> Bools:
    """Whether the sub-element at each of these points of the track is a tunnel."""
    found = _nearest(points, network.frame, 0.0, _SAME_LINE_M)
    return (found["track_type"] == "tunnel").to_numpy()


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


def network_facts(
    points: Floats, network: Table | None, settings: Settings, messages: list[Message]
) -> pd.DataFrame:
    """What the network tells of these points of the track.

    The columns are freight_speed, min_trains, trains and max_trains (empty where not known), yard,
    and whether `switches` and `structures` are within 1 km, or `may_have_switches`.
    """
    unknown = dict.fromkeys(("freight_speed", "min_trains", "trains", "max_trains"), np.nan)
    flags = {"yard": False, "switches": False, "structures": False, "may_have_switches": True}
    facts = pd.DataFrame(unknown | flags, pd.RangeIndex(len(points)))
    if network is None or not len(points):
        return facts
    given = {
        c: numbers_or_empty(network.given, c) for c in ("speed_kmh", "passenger_trains_per_day")
    }
    frame = network.frame.assign(**given)
    in_open = frame[frame["track_type"] != "tunnel"]
    found = _nearest(points, in_open, settings.number("site_join_radius_m"), 0.0)
    covered, trains = found["track_type"].notna(), found["passenger_trains_per_day"]
    to_switch_m = _distances(points, frame[~frame["switch_class"].isin(_NO_SWITCHES)])
    to_tunnel_m = _distances(points, frame[frame["track_type"] == "tunnel"])
    text = say(
        "The network gives trains, speed and switches on {share:.0f} % of the sites' length. Its "
        "speed and passenger trains are lower bounds, since it lacks the speed of passenger trains "
        "and the number of freight trains. Its switch classes are taken as they are.",
        share=100 * covered.mean(),
    )
    tell = assumption if covered.any() else warning
    messages.append(tell("sites_from_network", text).about(network.source.name))
    return facts.assign(
        freight_speed=found["speed_kmh"].where(found["speed_kmh"] > 0),
        # Of several tracks only the two nearest count, and their share is not known.
        min_trains=trains.where(found["single_track"].eq(True), 0.0).where(trains.notna()),
        trains=trains,
        max_trains=trains + settings.number("most_freight_trains_per_day"),
        yard=found["track_type"] == "yard",
        switches=covered & (to_switch_m <= _FEATURES_WITHIN_M - _DOUBT_M),
        structures=covered & (to_tunnel_m <= _FEATURES_WITHIN_M - _DOUBT_M),
        may_have_switches=~covered | (to_switch_m <= _FEATURES_WITHIN_M + _DOUBT_M),
    )


def _nearest(points: Floats, frame: pd.DataFrame, reach_m: float, aside_m: float) -> pd.DataFrame:
    """Each point's nearest sub-element; empty where its centre is too far."""
    columns = ["track_type", "length_m", "speed_kmh", "passenger_trains_per_day", "single_track"]
    placed, index = frame.dropna(subset="x"), pd.RangeIndex(len(points))
    line = placed.reindex(columns=columns)
    if line.empty:
        return line.reindex(index)
    gap_m, rows = KDTree(placed[["x", "y"]].to_numpy()).query(points)
    found = line.iloc[np.asarray(rows)].set_axis(index)
    return found[gap_m <= np.hypot(found["length_m"] / 2 + reach_m, aside_m) + 1].reindex(index)


def _distances(points: Floats, frame: pd.DataFrame) -> Floats:
    """Each point's distance to the nearest of these sub-elements; infinite beyond what matters."""
    tree = KDTree(frame[["x", "y"]].dropna().to_numpy())
    return np.asarray(tree.query(points, distance_upper_bound=2 * _FEATURES_WITHIN_M)[0])
