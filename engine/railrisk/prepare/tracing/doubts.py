"""What the tracing cannot be sure of. Each doubt is a message and a cell `assumed` of the paths."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import plural, some_of
from railrisk.files.water_files import PASSED_OVER
from railrisk.prepare.tracing.reaches import Landscape
from railrisk.tables.marks import ASSUMED, with_mark
from railrisk.tables.schemas.paths import DOWNSTREAM_COLUMNS

WATER_NEARBY_M = 1000
# As far as the shore rule and the rule for flat ground reach from a place of release.
_DECIDING_M = 80


@dataclass(frozen=True)
class PathDoubt:
    """A message, and the rows of the paths in which it makes `columns` assumed."""

    message: Message
    columns: tuple[str, ...]
    rows: pd.Index


def with_doubts(paths: pd.DataFrame, doubts: Iterable[PathDoubt]) -> pd.DataFrame:
    for doubt in doubts:
        paths = with_mark(paths, ASSUMED, doubt.columns, paths.index.isin(doubt.rows))
    return paths


def water_doubts(paths: pd.DataFrame, landscape: Landscape) -> Iterator[PathDoubt]:
    """The doubts about whether a spill enters a water, and about the waters below."""
    starts, ends = paths[paths["order"] == 1], paths[paths["end"].notna()]
    for message in landscape.banks.layers.messages:
        if message.code == PASSED_OVER:
            yield _of_inflow(message, starts, np.ones(len(starts), dtype=np.bool_))
    yield from _of_doubtful_waters(starts, ends, landscape)
    if landscape.terrains:
        yield from _of_stops_beside_water(starts, ends, landscape)
        yield from _of_bridges(starts, landscape)


def _of_inflow(message: Message, starts: pd.DataFrame, chosen: Bools) -> PathDoubt:
    """The doubt that more of these spills enters a water. An unknown share stays unknown."""
    could_rise = (starts["direct_share"] < 1).to_numpy()
    return PathDoubt(message, ("direct_share",), starts.index[chosen & could_rise])


def _of_stops_beside_water(
    starts: pd.DataFrame, ends: pd.DataFrame, landscape: Landscape
) -> Iterator[PathDoubt]:
    points, cell_m = ends[["x_to", "y_to"]].to_numpy(), starts["terrain_cell_m"].to_numpy()
    beside = ends["end"].isin(["flat", "pit"]).to_numpy() & ~np.isnan(cell_m)
    beside[beside] = landscape.banks.has_within(points[beside], cell_m[beside])
    if beside.any():
        text = plural(
            "{count} path stops on land within one cell of water. Terrain and water layer "
            "may disagree about where it lies; look at it on the map.",
            "{count:,} paths stop on land within one cell of water. Terrain and water "
            "layer may disagree about where it lies; look at them on the map.",
            beside.sum(),
        )
        yield _of_inflow(assumption("stops_beside_water", text), starts, beside)


def _of_doubtful_waters(
    starts: pd.DataFrame, ends: pd.DataFrame, landscape: Landscape
) -> Iterator[PathDoubt]:
    """The doubts about waters of unknown class or shore, but only where they can decide a result.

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
    if layers.guessed[landscape.downstream.followed].any():
        met |= wet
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
        notice = warning("spill_meets_unknown_class", text)
        # A narrower water may be missed, and then more soaks in.
        yield PathDoubt(notice, ("ends_in_water", *DOWNSTREAM_COLUMNS), ends.index[met & wet])
    shoreless = near(layers.bare_lines, WATER_NEARBY_M)
    if len(ids := ends["id"][shoreless].unique()):
        text = plural(
            "Near {count} sub-element a lake or river has only an axis, or a shore that does not "
            "close: {ids}. Only that line takes a spill; give the whole shore or the area.",
            "Near {count:,} sub-elements lakes or rivers have only an axis, or a shore that does "
            "not close: {ids}. Only those lines take a spill; give the whole shores or the areas.",
            len(ids),
            ids=some_of(ids),
        )
        yield _of_inflow(warning("water_without_area", text), starts, shoreless)


def _of_bridges(starts: pd.DataFrame, landscape: Landscape) -> Iterator[PathDoubt]:
    track = landscape.track
    crossing = track.ids.iloc[landscape.banks.touching(track.axes)]
    on_land = starts["id"][(starts["position"] == "centre") & (starts["direct_share"] < 1)]
    if len(missed := crossing[crossing.isin(on_land)]):
        text = plural(
            "{count} sub-element crosses open water but has its centre on land: {ids}. If that"
            " is a bridge, consider setting the share that enters the water at once to 1.",
            "{count:,} sub-elements cross open water but have their centre on land: {ids}. "
            "Where that is a bridge, consider setting the share that enters the water at once "
            "to 1.",
            len(missed),
            ids=some_of(missed),
        )
        chosen = starts["id"].isin(missed).to_numpy()
        yield _of_inflow(assumption("possible_bridge", text), starts, chosen)
