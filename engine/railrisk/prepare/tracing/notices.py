"""What a reader must know about traced paths."""

from collections.abc import Iterator, Sequence

import pandas as pd

from railrisk.core.messages import Message, assumption, info, warning
from railrisk.core.text import joined, plural, say, some_of
from railrisk.environment.messages import coarse_terrain_notices
from railrisk.prepare.tracing.doubts import WATER_NEARBY_M
from railrisk.prepare.tracing.heights import height_notices
from railrisk.prepare.tracing.plausibility import far_from_water
from railrisk.prepare.tracing.reaches import Landscape
from railrisk.prepare.tracing.terrain import Terrain

_UNCHECKED = {
    -1: say("Such lines are taken to flow in the direction in which they are drawn."),
    1: say("Such lines are taken to be drawn uphill, as the others are."),
    0: say("Such lines are not followed, because the others are drawn now uphill, now downhill."),
}


def trace_notices(
    paths: pd.DataFrame, landscape: Landscape, uncovered: "pd.Series[str]"
) -> Iterator[Message]:
    ends, terrains = paths[paths["end"].notna()], landscape.terrains
    yield from _of_terrain(paths, ends[~ends["id"].isin(uncovered)], terrains, len(uncovered))
    yield from _of_waters(ends, landscape)
    if not terrains:
        return
    if landscape.soils is None:
        yield assumption(
            "no_soil_layer",
            say("There is no soil layer, so each path takes the soil of its sub-element."),
        )
    elif unmapped := paths["soil"].isna().sum():
        yield assumption(
            "outside_soil_layer",
            plural(
                "{count} of {total:,} reaches lies outside the soil layer and takes the soil of "
                "its sub-element.",
                "{count:,} of {total:,} reaches lie outside the soil layer and take the soil of "
                "their sub-element.",
                unmapped,
                total=len(paths),
            ),
        )


def _of_terrain(
    paths: pd.DataFrame, ends: pd.DataFrame, terrains: Sequence[Terrain], uncovered: int
) -> Iterator[Message]:
    if uncovered:
        yield warning(
            "outside_terrain",
            plural(
                "{count} sub-element lies outside the terrain. Its paths are unknown, and are "
                "marked 'edge' in the column end.",
                "{count:,} sub-elements lie outside the terrain. Their paths are unknown, and "
                "are marked 'edge' in the column end.",
                uncovered,
            ),
        )
    yield from height_notices([tile for terrain in terrains for tile in terrain.tiles])
    for terrain in terrains:
        if len(terrain.tiles) > 1:
            text = say("{tiles:,} tiles are joined into one terrain.", tiles=len(terrain.tiles))
            yield info("tiles_joined", text).about(terrain.label)
        if stacked := terrain.stacked_tiles():
            text = say(
                "Some rasters lie on top of each other, and the first by name counts. Hidden: "
                "{names}. Remove those that are no terrain or out of date.",
                names=some_of(raster.name for raster in stacked),
            )
            yield warning("tiles_stacked", text).about(terrain.label)
        if terrain.merged.max() > 1:
            yield info(
                "terrain_averaged",
                say(
                    "Cells of {fine:.3g} m are averaged to {coarse:.3g} m, the scale that the "
                    "method is made for.",
                    fine=terrain.raster_cell_m.min(),
                    coarse=terrain.cell_m,
                ),
            ).about(terrain.label)
    yield from coarse_terrain_notices(paths["terrain_cell_m"].to_numpy())
    if len(cut := ends["id"][ends["end"] == "void"]):
        yield warning(
            "paths_end_in_void",
            plural(
                "{count} path is cut short by a void in the terrain (at {id}). The ground "
                "beyond is unknown, not flat; it is marked 'void' in the column end.",
                "{count:,} paths are cut short by a void in the terrain (first: {id}). The "
                "ground beyond is unknown, not flat; they are marked 'void' in the column "
                "end.",
                len(cut),
                id=cut.iloc[0],
            ),
        )
    if len(cut := ends["id"][ends["end"] == "edge"]):
        yield warning(
            "paths_end_at_edge",
            plural(
                "{count} path is cut short by the edge of the terrain grid (at {id}). The "
                "ground beyond is unknown, not flat; it is marked 'edge' in the column end.",
                "{count:,} paths are cut short by the edge of the terrain grid (first: {id}). "
                "The ground beyond is unknown, not flat; they are marked 'edge' in the "
                "column end.",
                len(cut),
                id=cut.iloc[0],
            ),
        )


def _of_waters(ends: pd.DataFrame, landscape: Landscape) -> Iterator[Message]:
    points = ends[["x_to", "y_to"]].to_numpy()
    wet = (ends["ends_in_water"] == "yes").to_numpy()
    if not wet.any() and not landscape.banks.has_near(points, WATER_NEARBY_M).any():
        yield warning(
            "no_water_near",
            say(
                "No open water lies within {metres:,} m of where any path ends. Check that "
                "the water layers cover the line.",
                metres=WATER_NEARBY_M,
            ),
        )
    else:
        yield from far_from_water(landscape.track, landscape.banks)
    if turned := landscape.downstream.turned:
        yield info(
            "drawn_uphill",
            plural(
                "{count} watercourse is drawn uphill and is followed the other way.",
                "{count:,} watercourses are drawn uphill and are followed the other way.",
                turned,
            ),
        )
    if unchecked := landscape.downstream.unchecked:
        text = plural(
            "For {count} watercourse the terrain does not tell which way it flows.",
            "For {count:,} watercourses the terrain does not tell which way they flow.",
            unchecked,
        )
        yield assumption(
            "flow_unknown", joined([text, _UNCHECKED[landscape.downstream.usual_rise]])
        )
    if count := (wet & (ends["lake"] == "no")).sum():
        yield assumption(
            "ends_before_lake",
            plural(
                "For {count} path the watercourses end before a lake, at a border, a gap or "
                "an unknown direction. Interventions against oil count only as far as they "
                "go.",
                "For {count:,} paths the watercourses end before a lake, at a border, a gap "
                "or an unknown direction. Interventions against oil count only as far as they "
                "go.",
                count,
            ),
        )
    if count := (wet & ends["lake"].isna()).sum():
        yield assumption(
            "downstream_unknown",
            plural(
                "{count} path ends in water with no line that can be followed, so the waters "
                "downstream are left empty.",
                "{count:,} paths end in water with no line that can be followed, so the "
                "waters downstream are left empty.",
                count,
            ),
        )
