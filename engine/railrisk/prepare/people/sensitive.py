"""Schools, hospitals and homes, whose people are in neither the residents nor the jobs."""

import numpy as np
import pandas as pd
import shapely

from railrisk.core.errors import InputError
from railrisk.core.text import Text, joined, say
from railrisk.files import FileSource
from railrisk.files.formats import DataFile, identify
from railrisk.files.layers import layer_of
from railrisk.files.osm.features import TOPIC_EMPTY
from railrisk.prepare.lines.job import Job
from railrisk.prepare.raw.located import listing

USE_LABELS = {"school": say("school"), "hospital": say("hospital"), "home": say("care home")}
# By the tag amenity, or by social_facility where that is the amenity.
_USES = {  # not for people
    **dict.fromkeys(("school", "kindergarten", "childcare", "college", "university"), "school"),
    **dict.fromkeys(("hospital", "clinic"), "hospital"),
    **dict.fromkeys(("nursing_home", "retirement_home", "assisted_living", "group_home"), "home"),
}
_NEAR_M = 100.0


def read_sensitive_places(source: FileSource | DataFile) -> pd.DataFrame:
    """Reads the sensitive places of an OpenStreetMap file.

    The columns are `name`, `use` (a key of `USE_LABELS`) and `geometry` in LV95.
    """
    try:
        layer = layer_of(identify(source), "facilities")
    except InputError as error:
        if error.problems[0].code != TOPIC_EMPTY:
            raise
        return pd.DataFrame(columns=["name", "use", "geometry"])
    tags = layer.attributes.frame.reindex(columns=["name", "amenity", "social_facility"])
    use = tags["amenity"].mask(tags["amenity"] == "social_facility", tags["social_facility"])
    places = {"name": tags["name"].astype("str").fillna(""), "use": use.map(_USES)}
    return pd.DataFrame({**places, "geometry": layer.geometries}).dropna().reset_index(drop=True)


def tell_of_sensitive_places(job: Job, places: pd.DataFrame) -> None:
    """Names those beside the lines, the nearest first."""
    railway = job.railway
    xy, half = railway.xy, railway.tangent * railway.length[:, None] / 2
    track = shapely.linestrings(np.stack([xy - half, xy + half], axis=1)[railway.inside])
    (near, _), metres = shapely.STRtree(np.asarray(track)).query_nearest(
        places["geometry"].to_numpy(object), _NEAR_M, return_distance=True, all_matches=False
    )
    if not len(near):
        return
    nearest_first = places.iloc[near].assign(metres=metres).sort_values("metres")
    text = say(
        "Schools, hospitals or care homes lie within {metres:g} m of the line: {places}. The "
        "figures of residents and jobs leave out pupils and patients.",
        metres=_NEAR_M,
        places=listing(map(_label, *(nearest_first[c] for c in ("name", "use", "metres")))),
    )
    job.assume("sensitive_places", text)


def _label(name: str, use: str, metres: float) -> Text:
    about = joined([USE_LABELS[use], f"{metres:.0f} m"], ", ")
    return say("{name} ({detail})", name=name[:60], detail=about) if name else about
