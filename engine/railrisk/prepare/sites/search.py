"""The search, from the files to a table of found sites."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.core.messages import Message, assumption
from railrisk.core.text import say
from railrisk.files import FileSource, TableSource
from railrisk.files.rasters import open_rasters
from railrisk.parameters.settings import Settings
from railrisk.prepare.sites.cross_sections import CrossSections, find_cross_sections
from railrisk.prepare.sites.describing import describe_sites, road_cases
from railrisk.prepare.sites.from_network import in_tunnel, off_network
from railrisk.prepare.sites.heights import road_above_rail
from railrisk.prepare.sites.road_sections import join_cross_sections, without_crossings
from railrisk.prepare.sites.roads import Roads, read_roads
from railrisk.prepare.sites.track import PIECE_M, OpenTrack, read_track
from railrisk.roadrail.found_track import network_facts
from railrisk.tables import Source, Table


@dataclass(frozen=True, eq=False)
class Search:
    """The outcome of a search for sites.

    `sites` has the columns of a table of sites, and is empty where none was found.
    """

    sites: pd.DataFrame
    sources: list[Source]
    messages: list[Message]


def search_sites(
    lines: TableSource,
    roads: TableSource,
    network: Table | None,
    terrain: Sequence[FileSource],
    settings: Settings,
    along_network: bool = False,
) -> Search:
    messages: list[Message] = []
    reach_m, angle_deg = settings.number("site_reach_m"), settings.number("site_angle_deg")
    track = read_track(lines, settings, messages)
    if network is not None and len(track.pieces):
        track = track.without(in_tunnel(track.pieces, network))
    if network is not None and along_network:
        track = track.without(off_network(track.pieces.middle, network, messages))
    if not len(track.pieces):
        return Search(pd.DataFrame(), [track.source], messages)
    near = read_roads(roads, track.pieces.middle, reach_m + PIECE_M / 2, settings, messages)
    sources = [track.source, near.source]
    cross_sections = without_crossings(find_cross_sections(near, track, reach_m, angle_deg))
    least_m = settings.number("site_least_length_m")
    road_sections = join_cross_sections(
        cross_sections, road_cases(near)[cross_sections.road], least_m
    )
    cross_sections = road_sections.cross_sections
    messages.append(_what_counts(settings))
    if not len(cross_sections):
        return Search(pd.DataFrame(), sources, messages)

    beside, of_cross_section = np.unique(cross_sections.track, return_inverse=True)
    facts = network_facts(track.pieces.middle[beside], network, settings, messages)
    heights_m = np.full((len(cross_sections), 3), np.nan)
    if terrain:
        heights_m, tiles = _heights(terrain, cross_sections, near, track, settings, messages)
        sources += tiles
    facts = facts.iloc[of_cross_section].reset_index(drop=True)
    sites = describe_sites(road_sections, near, track, facts, heights_m, settings)
    return Search(sites, sources, [*messages, _widths(settings)])


def _heights(
    terrain: Sequence[FileSource],
    cross_sections: CrossSections,
    roads: Roads,
    track: OpenTrack,
    settings: Settings,
    messages: list[Message],
) -> tuple[Floats, list[Source]]:
    road = cross_sections.pieces.middle
    rail, of_track = (
        track.pieces[cross_sections.track].nearest_to(road),
        track.facts.iloc[cross_sections.track],
    )
    errors_m = (np.full(len(road), roads.accuracy_m), of_track["accuracy_m"].to_numpy())
    with open_rasters(terrain) as rasters:
        heights_m = road_above_rail(rasters, road, rail, errors_m, settings, messages)
    # A terrain model has the ground under a bridge.
    heights_m[
        roads.facts["bridge"].to_numpy()[cross_sections.road] | of_track["bridge"].to_numpy()
    ] = np.nan
    return heights_m, list(dict.fromkeys(raster.source for raster in rasters if raster.counts))


def _what_counts(settings: Settings) -> Message:
    text = say(
        "A site is a road that runs within {reach:g} m and {angle:g}° of the track for at least "
        "{length:g} m. Roads that the file lacks are not found.",
        reach=settings.number("site_reach_m"),
        angle=settings.number("site_angle_deg"),
        length=settings.number("site_least_length_m"),
    )
    return assumption("site_definition", text)


def _widths(settings: Settings) -> Message:
    text = say(
        "The distance is that between the centre lines, less half the road's width and {usual:g} m"
        " to the railway's clearance line ({least:g} to {most:g} m in the range). Where the map "
        "gives no width, it is assumed from the lanes or the class of the road.",
        **settings.table("clearance_half_width_m"),
    )
    return assumption("site_widths", text)
