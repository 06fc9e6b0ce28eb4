"""The map of one town from OpenStreetMap, in a single request to Overpass.

The query follows the Overpass API User's Manual, whose chapter "Commons" has the rules of use.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from railrisk.core.coordinates import to_lon_lat
from railrisk.core.text import say
from railrisk.download.catalogue import OSM, Catalogue, DataSet
from railrisk.download.checks import json_with
from railrisk.download.faults import DownloadError
from railrisk.files.osm.elements import RELATION, TOPICS
from railrisk.prepare.inputs import Box

# A public server is not meant for more. Beyond it, the user gives an extract.
LARGEST_TOWN_KM2 = 150
# Whole segments reach up to 2 km beyond the area, and a spill is followed 500 m from them.
_MARGIN_M = 2500.0
# The most that the parameter site_reach_m allows.
_ROADS_WITHIN_M = 200
# Below the client's time-out, so that the server gives up first and says so.
_TIMEOUT_S = 40
PROBE_QUERY = "[out:json][timeout:5];node(1);out ids;"  # not for people


def is_town(box: Box | None) -> bool:
    return box is not None and (box[2] - box[0]) * (box[3] - box[1]) <= LARGEST_TOWN_KM2 * 1e6


def asking_for(sources: Sequence[DataSet], box: Box) -> tuple[DataSet, ...]:
    """The sources with the query for this area. A plain file needs none."""
    return tuple(
        replace(s, query=query_for(box)) if s.service == "overpass" else s for s in sources
    )


def for_area(catalogue: Catalogue, box: Box | None) -> Catalogue:
    """The catalogue as it is requested for an area. None is one that is not known yet."""
    if OSM not in catalogue or box is None:
        return catalogue
    if not is_town(box):
        return {kind: sources for kind, sources in catalogue.items() if kind != OSM}
    return {**catalogue, OSM: asking_for(catalogue[OSM], box)}


def query_for(box: Box) -> str:
    """The Overpass query for all that the readers take from the box.

    Roads are most of a map, so it asks only for those beside a track.
    """
    x, y = np.meshgrid(*(np.add(ends, (-_MARGIN_M, _MARGIN_M)) for ends in (box[::2], box[1::2])))
    lon, lat = to_lon_lat(x.ravel(), y.ravel())
    bbox = f"{lat.min():.5f},{lon.min():.5f},{lat.max():.5f},{lon.max():.5f}"
    statements = []
    for name, topic in TOPICS.items():
        for key, values in topic.wanted.items():
            tag = f'["{key}"~"^({"|".join(values)})$"]' if values else f'["{key}"]'
            near = f"(around.tracks:{_ROADS_WITHIN_M})" if name == "roads" else ""
            for kind in topic.kinds:
                areas = '["type"="multipolygon"]' if kind == RELATION else ""
                statements.append(f"{kind}{near}{tag}{areas};")
    return (
        f"[out:json][timeout:{_TIMEOUT_S}][bbox:{bbox}];"  # not for people
        'way["railway"~"^(rail|narrow_gauge)$"]->.tracks;'
        f"({''.join(statements)});out geom;"  # not for people
    )


def check_answer(path: Path, transfer_whole: bool) -> None:
    """Refuses an answer of Overpass that is incomplete or empty.

    When time or memory runs out, Overpass ends a well-formed answer with a remark.
    """
    answer = json_with(path.read_bytes(), "elements", list)
    if "remark" in answer:
        raise DownloadError(say("The server broke off, so its answer is not complete."))
    if not answer["elements"]:
        raise DownloadError(say("The server has no map of this area."))
