"""The area that a preparation is asked for: a box, a canton, a municipality, or everything."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption
from railrisk.core.text import say
from railrisk.files import TableSource
from railrisk.prepare.boundaries import (
    Boundaries,
    Region,
    canton_names,
    read_boundaries,
    with_boundaries,
)
from railrisk.prepare.inputs import Box, Wanted
from railrisk.prepare.raw.keeping import kept
from railrisk.tables import Source

# Segments are taken whole, and the longest reach this far beyond the area.
_OVERHANG_M = 2000.0
# Generalised boundaries leave out the lakes, and with them track on the shore. So a line is abroad
# only where it gets further than that from every canton, and from there back to the border.
_SHORE_M, _TO_BORDER_M = 500.0, 1500.0


@dataclass(frozen=True, eq=False)
class Area:
    wanted: Wanted
    boundaries: Boundaries | None = None
    region: Region | None = None

    @property
    def box(self) -> Box | None:
        """A rectangle around the area, or None for all the lines."""
        return self.wanted.box or (self.region.bbox if self.region else None)

    @property
    def reach(self) -> Box | None:
        """A rectangle around all the segments that reach into the area."""
        if self.box is None:
            return None
        west, south, east, north = self.box
        return west - _OVERHANG_M, south - _OVERHANG_M, east + _OVERHANG_M, north + _OVERHANG_M

    @property
    def sources(self) -> list[Source]:
        return [self.boundaries.layer.source] if self.boundaries else []

    def holds(self, xy: Floats) -> Bools:
        """Whether each point lies in the area."""
        inside = np.ones(len(xy), dtype=bool)
        if self.box is not None:
            inside = np.asarray(((xy >= self.box[:2]) & (xy <= self.box[2:])).all(axis=1))
        if self.boundaries and self.region:
            inside[inside] = self.boundaries.holds(self.region, xy[inside])
        return inside

    def abroad(self, xy: Floats) -> Bools:
        """The points that are known to lie in no canton. Only the boundaries of all show that."""
        found = np.zeros(len(xy), dtype=bool)
        if not (self.boundaries and set(canton_names()) <= set(self.boundaries.areas["canton"])):
            return found
        outside = np.flatnonzero(self.boundaries.at(xy)["canton"].isna())
        points = np.asarray(shapely.points(xy[outside]))
        swiss = self.boundaries.layer.geometries[(self.boundaries.areas["canton"] != "").to_numpy()]
        far = np.delete(points, shapely.STRtree(points).query(swiss, "dwithin", _SHORE_M)[1])
        found[outside[shapely.STRtree(points).query(far, "dwithin", _TO_BORDER_M)[1]]] = True
        return found

    def with_names(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows with their canton and municipality, if there are boundaries."""
        return with_boundaries(rows, self.boundaries) if self.boundaries else rows


def area_of(wanted: Wanted, file: TableSource | None, messages: list[Message]) -> Area:
    """The area that is wanted, with the boundaries from `file` if there is one."""
    if file is None:
        if wanted.region is not None:
            message = say("A canton or a municipality cannot be found without the boundaries.")
            raise InputError(Problem(message, say("Give the file of boundaries too.")))
        return Area(wanted)
    boundaries = kept(file, "boundaries", lambda: read_boundaries(file))
    messages += boundaries.layer.messages
    if wanted.region is None:
        return Area(wanted, boundaries)
    region = boundaries.find(wanted.region)
    text = (
        say("The network has the segments that reach into the canton of {name}.", name=region.name)
        if region.is_canton
        else say(
            "The network has the segments that reach into the municipality of {name}.",
            name=region.name,
        )
    )
    messages.append(assumption("region_taken", text))
    return Area(wanted, boundaries, region)
