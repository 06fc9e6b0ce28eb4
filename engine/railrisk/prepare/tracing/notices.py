"""What a reader must know about traced paths."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import shapely

from railrisk.core.messages import Message, assumption, info, warning
from railrisk.core.text import joined, plural, say, some_of
from railrisk.environment.messages import coarse_terrain_notices
from railrisk.prepare.tracing.heights import height_notices
from railrisk.prepare.tracing.plausibility import far_from_water
from railrisk.prepare.tracing.reaches import Landscape
from railrisk.prepare.tracing.terrain import Terrain

_WATER_NEARBY_M = 1000
# As far as the shore rule and the rule for flat ground reach from a place of release.
_DECIDING_M = 80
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
    yield from _of_waters(ends, landscape, paths["terrain_cell_m"][paths["order"] == 1].to_numpy())
    yield from _of_doubtful_waters(ends, landscape)
    if not terrains:
        return
    yield from _of_bridges(paths, landscape)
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


def _of_waters(ends: pd.DataFrame, landscape: Landscape, cell_m: np.ndarray) -> Iterator[Message]:
    points = ends[["x_to", "y_to"]].to_numpy()
    wet = (ends["ends_in_water"] == "yes").to_numpy()
    if not wet.any() and not landscape.banks.has_near(points, _WATER_NEARBY_M).any():
        yield warning(
            "no_water_near",
            say(
                "No open water lies within {metres:,} m of where any path ends. Check that "
                "the water layers cover the line.",
                metres=_WATER_NEARBY_M,
            ),
        )
    else:
        yield from far_from_water(landscape.track, landscape.banks)
    stopped = ends["end"].isin(["flat", "pit"]).to_numpy() & ~np.isnan(cell_m)
    if near := landscape.banks.count_near(points[stopped], cell_m[stopped]):
        yield warning(
            "stops_beside_water",
            plural(
                "{count} path stops on land within one cell of water. Terrain and water layer "
                "may disagree about where it lies; look at it on the map.",
                "{count:,} paths stop on land within one cell of water. Terrain and water "
                "layer may disagree about where it lies; look at them on the map.",
                near,
            ),
        )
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


def _of_doubtful_waters(ends: pd.DataFrame, landscape: Landscape) -> Iterator[Message]:
    """Warns of doubtful waters, but only where they can decide a result.

    A national layer always has some elsewhere.
    """
    layers = landscape.banks.layers
    points = shapely.STRtree(np.asarray(shapely.points(ends[["x_to", "y_to"]].to_numpy())))
    wet = ends["ends_in_water"].eq("yes").to_numpy() | ends["lake"].notna().to_numpy()

    def near(shapes: np.ndarray, reach_m: float) -> np.ndarray:
        found = np.zeros(len(ends), dtype=np.bool_)
        found[points.query(shapes, predicate="dwithin", distance=reach_m)[1]] = True
        return found

    guessed = np.concatenate([layers.lines[layers.guessed], layers.guessed_areas])
    met = near(guessed, _DECIDING_M)
    if not met.any() and layers.guessed[landscape.downstream.followed].any():
        met = wet
    if len(ids := ends["id"][met].unique()):
        text = plural(
            "The result of {count} sub-element may rest on a water of unknown class: {ids}. The "
            "class sets its width and the interventions against oil; give it in an attribute "
            "'class'.",
            "The results of {count:,} sub-elements may rest on waters of unknown class: {ids}. The "
            "class sets their width and the interventions against oil; give it in an attribute "
            "'class'.",
            len(ids),
            ids=some_of(ids),
        )
        yield warning("spill_meets_unknown_class", text)
    if len(ids := ends["id"][near(layers.bare_lines, _WATER_NEARBY_M)].unique()):
        text = plural(
            "Near {count} sub-element a lake or river has only an axis, or a shore that does not "
            "close: {ids}. Only that line takes a spill; give the whole shore or the area.",
            "Near {count:,} sub-elements lakes or rivers have only an axis, or a shore that does "
            "not close: {ids}. Only those lines take a spill; give the whole shores or the areas.",
            len(ids),
            ids=some_of(ids),
        )
        yield warning("water_without_area", text)


def _of_bridges(paths: pd.DataFrame, landscape: Landscape) -> Iterator[Message]:
    track = landscape.track
    crossing = track.ids.iloc[landscape.banks.touching(track.axes)]
    on_land = paths["id"][(paths["position"] == "centre") & (paths["direct_share"] < 1)]
    if len(missed := crossing[crossing.isin(on_land)]):
        yield warning(
            "possible_bridge",
            plural(
                "{count} sub-element crosses open water but has its centre on land: {ids}. If that"
                " is a bridge, consider setting the share that enters the water at once to 1.",
                "{count:,} sub-elements cross open water but have their centre on land: {ids}. "
                "Where that is a bridge, consider setting the share that enters the water at once "
                "to 1.",
                len(missed),
                ids=some_of(missed),
            ),
        )
