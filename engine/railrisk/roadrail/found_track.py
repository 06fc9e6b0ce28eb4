"""What a network table says of the track beside found sites: trains, speed and switches."""

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats, Ints
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import say
from railrisk.parameters.settings import Settings
from railrisk.tables import Table
from railrisk.tables.marks import INCOMPLETE, in_doubt, marked
from railrisk.tables.schemas.common import numbers_or_empty
from railrisk.tables.schemas.found_sites import SEPARATOR, names_where, site_lines
from railrisk.tables.schemas.network import SWITCH_COUNTS
from railrisk.tables.schemas.sites import TRACK_FEATURES

# Clause 26. A switch class counts the switches within 150 m of a sub-element, hence the doubt.
_FEATURES_WITHIN_M, _DOUBT_M = 1000.0, 250.0
_NO_SWITCHES = ("none", *(count for count, name in SWITCH_COUNTS.items() if name == "none"))
_TRAINS = "passenger_trains_per_day"
_STEP_M = 50.0
# A longer line comes from a damaged cell, and would fill the memory.
_LONGEST_M = 200_000.0


def points_along(sites: pd.DataFrame) -> tuple[Floats, Ints]:
    """Each site's governing cross-section, then points along all tracks; and the site of each."""
    import shapely

    lines = site_lines(sites, "track_geometry")
    lines[~(shapely.length(lines) < _LONGEST_M)] = None
    along, owners = shapely.get_coordinates(shapely.segmentize(lines, _STEP_M), return_index=True)
    sections = np.column_stack([numbers_or_empty(sites, f"section_{axis}") for axis in "xy"])
    return np.nan_to_num(np.vstack([sections, along])), np.append(np.arange(len(sites)), owners)


def with_todays_track(
    sites: pd.DataFrame, estimated: pd.DataFrame, network: Table, settings: Settings
) -> pd.DataFrame:
    """Found sites whose ranges also hold the trains and switches that the network has now.

    The network may have changed since the search. Only a new search narrows a range.
    """
    points, owners = points_along(sites)
    facts = network_facts(points, network, settings, [])
    facts = facts.assign(
        more_trains=facts["trains"].notna() & facts["max_trains"].isna(),
        may_have_switches=facts["covered"] & facts["may_have_switches"],
    )
    now = facts[["trains", "more_trains", "may_have_switches"]].groupby(owners).max()
    most = numbers_or_empty(sites, "max_trains_per_day")
    # The search may have counted on fewer freight trains.
    freight = np.fmin(
        most - estimated["trains_per_day"], settings.number("most_freight_trains_per_day")
    )
    most = np.maximum(most, (now["trains"] + freight).fillna(0))
    stored = sites.reindex(columns=["possible_track_features"]).iloc[:, 0].astype("str")
    possible = stored.fillna("").str.get_dummies(SEPARATOR)
    possible = possible.reindex(columns=list(TRACK_FEATURES), fill_value=0).astype(bool)
    possible.loc[now["may_have_switches"], ["switches", "both"]] = True
    return sites.assign(
        max_trains_per_day=np.where(now["more_trains"], np.nan, most),
        possible_track_features=names_where(possible).where(stored.notna()),
    )


def network_facts(
    points: Floats, network: Table | None, settings: Settings, messages: list[Message]
) -> pd.DataFrame:
    """What the network tells of these points of the track.

    The columns are freight_speed, min_trains, trains and max_trains (empty where not known), yard,
    whether `switches` and `structures` are within 1 km, or `may_have_switches`, and whether the
    point is `covered` by the network at all.
    """
    unknown = dict.fromkeys(("freight_speed", "min_trains", "trains", "max_trains"), np.nan)
    flags = {"yard": False, "switches": False, "structures": False, "may_have_switches": True}
    flags["covered"] = False
    facts = pd.DataFrame(unknown | flags, pd.RangeIndex(len(points)))
    if network is None or not len(points):
        return facts
    given = {name: numbers_or_empty(network.given, name) for name in ("speed_kmh", _TRAINS)}
    frame = network.frame.assign(**given, more_trains=marked(network.given, INCOMPLETE, _TRAINS))
    in_open = frame[frame["track_type"] != "tunnel"]
    found = nearest_subelements(points, in_open, settings.number("site_join_radius_m"), 0.0)
    covered, trains = found["track_type"].notna(), found[_TRAINS]
    has_switches = ~frame["switch_class"].isin(_NO_SWITCHES)
    unsure = in_doubt(network.given, "switch_class")
    to_switch_m = _distances(points, frame[has_switches & ~unsure])
    to_possible_switch_m = _distances(points, frame[has_switches | unsure])
    to_tunnel_m = _distances(points, frame[frame["track_type"] == "tunnel"])
    text = say(
        "The network gives trains, speed and switches on {share:.0f} % of the sites' length. Its "
        "speed and passenger trains are lower bounds, since it lacks the speed of passenger trains "
        "and the number of freight trains. Where a switch class is assumed, there may be "
        "switches or none.",
        share=100 * covered.mean(),
    )
    tell = assumption if covered.any() else warning
    messages.append(tell("sites_from_network", text).about(network.source.name))
    return facts.assign(
        freight_speed=found["speed_kmh"].where(found["speed_kmh"] > 0),
        # Of several tracks only the two nearest count, and their share is not known.
        min_trains=trains.where(found["single_track"].eq(True), 0.0).where(trains.notna()),
        trains=trains,
        max_trains=(trains + settings.number("most_freight_trains_per_day")).mask(
            found["more_trains"].eq(True)
        ),
        yard=found["track_type"] == "yard",
        switches=covered & (to_switch_m <= _FEATURES_WITHIN_M - _DOUBT_M),
        structures=covered & (to_tunnel_m <= _FEATURES_WITHIN_M - _DOUBT_M),
        may_have_switches=~covered | (to_possible_switch_m <= _FEATURES_WITHIN_M + _DOUBT_M),
        covered=covered,
    )


def nearest_subelements(
    points: Floats, frame: pd.DataFrame, reach_m: float, aside_m: float
) -> pd.DataFrame:
    """Each point's nearest sub-element; empty where its centre is too far."""
    from scipy.spatial import KDTree

    columns = ["track_type", "length_m", "speed_kmh", _TRAINS, "more_trains", "single_track"]
    columns += ["x", "y", "bearing_deg"]
    placed, index = frame.dropna(subset="x"), pd.RangeIndex(len(points))
    line = placed.reindex(columns=columns)
    if line.empty:
        return line.reindex(index)
    gap_m, rows = KDTree(placed[["x", "y"]].to_numpy()).query(points)
    found = line.iloc[np.asarray(rows)].set_axis(index)
    return found[gap_m <= np.hypot(found["length_m"] / 2 + reach_m, aside_m) + 1].reindex(index)


def _distances(points: Floats, frame: pd.DataFrame) -> Floats:
    """Each point's distance to the nearest of these sub-elements; infinite beyond what matters."""
    from scipy.spatial import KDTree

    tree = KDTree(frame[["x", "y"]].dropna().to_numpy())
    return np.asarray(tree.query(points, distance_upper_bound=2 * _FEATURES_WITHIN_M)[0])
