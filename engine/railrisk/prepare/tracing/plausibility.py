"""The last net: traced paths against what is possible in Switzerland."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import Message, warning
from railrisk.core.resources import load_toml
from railrisk.core.text import Text, joined, plural, say
from railrisk.prepare.tracing.banks import Banks
from railrisk.prepare.tracing.doubts import PathDoubt
from railrisk.prepare.tracing.origins import OpenLine

# Fewer sub-elements than this say nothing about what is usual along a line.
_ENOUGH = 10


def implausible_terrain(
    paths: pd.DataFrame, track: OpenLine, height_m: Floats
) -> Iterator[PathDoubt]:
    """The doubts about a terrain that is unlikely under a Swiss line.

    `height_m` is that of the ground under each sub-element of `track`.
    """
    usual = load_toml("environment/tracing.toml")["usual"]
    starts = paths[paths["order"] == 1]

    def doubt(code: str, text: Text, place: Text, ids: "pd.Series[str]") -> PathDoubt:
        rows = starts.index[starts["id"].isin(ids)]
        return PathDoubt(warning(code, joined([text, place])), ("slope_deg",), rows)

    low_m, high_m = usual["track_height_m"]
    if (odd := (height_m < low_m) | (height_m > high_m)).any():
        text = plural(
            "Under {count} sub-element the ground is {height:,.0f} m high, where no Swiss line "
            "runs. The raster may have another unit than metres, or hold no heights.",
            "Under {count:,} sub-elements the ground has a height, such as {height:,.0f} m, at "
            "which no Swiss line runs. The raster may have another unit than metres, or hold "
            "no heights.",
            odd.sum(),
            height=height_m[odd][0],
        )
        yield doubt("implausible_height", text, _first_of(track, odd), track.ids[odd])
    steep = paths[paths["slope_deg"] > usual["steepest_deg"]]
    if len(steep):
        worst = steep.iloc[int(steep["slope_deg"].argmax())]
        text = plural(
            "{count} reach falls by {slope:.0f}°. Unless there is a cliff, the terrain has a wrong"
            " unit, an undeclared fill value, or tiles that do not fit.",
            "{count:,} reaches fall by up to {slope:.0f}°. Unless there are cliffs, the terrain "
            "has a wrong unit, an undeclared fill value, or tiles that do not fit.",
            len(steep),
            slope=worst["slope_deg"],
        )
        place = _see(worst["id"], worst["x_from"], worst["y_from"])
        yield doubt("implausible_slope", text, place, steep["id"])
    first = starts[starts["position"] == "centre"]
    first = first[~first["end"].isin(["void", "edge", "water"])]
    if len(first) < _ENOUGH:
        return
    place = _see(*first.iloc[0][["id", "x_from", "y_from"]])
    if (median := first["slope_deg"].median()) > usual["median_slope_deg"]:
        text = say(
            "Along half of the line the ground falls by {slope:.0f}° or more. Unless it runs "
            "through a gorge, the heights may be in feet or decimetres.",
            slope=median,
        )
        yield doubt("implausible_relief", text, place, track.ids)
    elif (first["end"] == "flat").all():
        text = say(
            "The ground is exactly level along the whole line, so no spill runs off. The raster "
            "may hold a fill value there, or rounded heights."
        )
        yield doubt("level_terrain", text, place, track.ids)


def without_waters(track: OpenLine, banks: Banks) -> Bools:
    """Whether each sub-element is beyond what the layers of water cover.

    That is where it is farther from every brook than any Swiss line is.
    """
    return ~banks.has_near(track.centres, _usual_water_m())


def far_from_water(track: OpenLine, banks: Banks) -> Iterator[Message]:
    if (far := without_waters(track, banks)).any():
        text = plural(
            "{count} sub-element has no open water within {metres:,} m. The water layers do not "
            "cover it, or lack the brooks, so it is not known whether a spill reaches water.",
            "{count:,} sub-elements have no open water within {metres:,} m. The water layers do "
            "not cover them, or lack the brooks, so it is not known whether a spill reaches water.",
            far.sum(),
            metres=_usual_water_m(),
        )
        yield warning("far_from_water", joined([text, _first_of(track, far)]))


def _usual_water_m() -> int:
    return int(load_toml("environment/tracing.toml")["usual"]["to_water_m"])


def _first_of(track: OpenLine, chosen: Bools) -> Text:
    first = int(np.argmax(chosen))
    return _see(track.ids.iloc[first], *track.centres[first])


def _see(name: object, east: float, north: float) -> Text:
    return say("See {id} at E {east:.0f}, N {north:.0f}.", id=name, east=east, north=north)
