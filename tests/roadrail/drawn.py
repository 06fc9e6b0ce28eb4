"""Drawn roads beside a straight track that runs 2 km east from X, Y. Units are metres."""

import pandas as pd
import shapely

from railrisk.api.find_sites import find_sites
from tests.personnel.networks import PEOPLE, TONNES
from tests.roadrail.sites import X, Y

EXACT = {"line_accuracy_m": 0, "road_accuracy_m": 0}


def line(*points, **attributes):
    return {"geometry": shapely.LineString([(X + x, Y + y) for x, y in points]).wkt, **attributes}


def road(*points, **attributes):
    return line(*points, **({"highway": "primary"} | attributes))


TRACK = [line((0, 0), (2000, 0))]


def search(roads, lines=TRACK, parameters=None, **files):
    frames = pd.DataFrame(lines), pd.DataFrame(roads)
    return find_sites(*frames, parameters=EXACT | (parameters or {}), **files)


def found(roads, lines=TRACK, **options):
    """The sites from west to east, and then from south to north."""
    return search(roads, lines, **options).sites.sort_values(["x", "y"], ignore_index=True)


def network(**columns):
    """Beside the track: two segments of ten sub-elements."""
    cells = {
        "id": [f"e{n}" for n in range(20)],
        "segment": ["west"] * 10 + ["east"] * 10,
        "x": [X + 50 + 100 * n for n in range(20)],
        "y": Y,
        "track_type": "open",
        "switch_class": "none",
        **dict.fromkeys([*TONNES, *PEOPLE], 0),
        "propane_t": 1,
    }
    return pd.DataFrame(cells | columns)
