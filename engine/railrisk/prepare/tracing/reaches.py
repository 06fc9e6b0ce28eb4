"""From the descents of some spills to their rows of the paths table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Floats, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.resources import load_toml
from railrisk.core.text import say
from railrisk.files.layers import Layer
from railrisk.prepare.tracing.banks import Banks, Inflows
from railrisk.prepare.tracing.descent import END, Descent, descend
from railrisk.prepare.tracing.downstream import STRAIGHT_INTO_LAKE, Downstream
from railrisk.prepare.tracing.origins import OpenLine
from railrisk.prepare.tracing.terrain import Terrain
from railrisk.tables import Column, Schema, check
from railrisk.tables.schemas.network import SOILS
from railrisk.tables.schemas.paths import DOWNSTREAM_COLUMNS

_SOIL_MAP = Schema("soil", (Column("soil", "word", say("Soil"), required=True, choices=SOILS),))


class SoilMap:
    """The soil under each reach, from a layer of areas."""

    def __init__(self, layer: Layer) -> None:
        if (shapely.get_dimensions(layer.geometries) != 2).any():
            message = say("The soil layer has features that are not areas.")
            raise InputError(Problem(message, say("Give polygons only."), layer.source.name))
        self._soils = check(layer.attributes, _SOIL_MAP).codes("soil", SOILS)
        self._areas = shapely.make_valid(layer.geometries)

    def at(self, points: Floats) -> Ints:
        """The soil at each point as a position in `SOILS`, or -1 outside the map.

        Where areas overlap, the first one counts.
        """
        spots = shapely.STRtree(np.asarray(shapely.points(points)))
        area, point = spots.query(self._areas, predicate="intersects")
        point, first = np.unique(point, return_index=True)
        soils = np.full(len(points), -1)
        soils[point] = self._soils[area[first]]
        return soils


@dataclass(frozen=True)
class Landscape:
    track: OpenLine
    terrains: Sequence[Terrain]
    banks: Banks
    downstream: Downstream
    soils: SoilMap | None
    least_slope_deg: float

    def reaches(self, terrain: int, origins: Floats) -> pd.DataFrame:
        """Follows the spills downhill and returns the reaches of their paths.

        `spill` is the position in `origins`; `soil` and `end` are codes, -1 where empty. The spills
        start on the terrain of that number, at `height_m`.
        """
        longest_m = load_toml("environment/tracing.toml")["longest_path_m"]
        descent = descend(self.terrains, terrain, origins, longest_m)
        cell_m = np.full(len(origins), self.terrains[terrain].cell_m)
        steps = np.asarray(shapely.linestrings(np.stack([descent.start, descent.stop], axis=1)))
        inflows = self.banks.inflows(origins, descent, steps)
        spill, start, stop, slope_deg, step_cell_m = _down_to_the_water(origins, descent, inflows)
        np.maximum.at(cell_m, spill, step_cell_m)
        is_first = np.diff(spill, prepend=-1) > 0
        is_last = np.roll(is_first, -1)
        length_m = np.linalg.norm(stop - start, axis=1)
        lines = np.asarray(shapely.linestrings(np.stack([start, stop], axis=1)))

        in_water = inflows.water >= 0
        starts_in_water = in_water & (inflows.step < 0)
        in_lake = in_water & (inflows.water < self.banks.lake_count)
        stalls = np.bincount(spill, slope_deg < self.least_slope_deg, len(origins)) > 0
        on_shore = self.banks.shore_share(origins) * (~starts_in_water & (stalls | ~in_lake))
        waters = np.full((len(origins), len(DOWNSTREAM_COLUMNS)), np.nan)
        for at in np.flatnonzero(in_water & ~in_lake).tolist():
            line = int(self.banks.line_of[inflows.water[at]])
            waters[at] = self.downstream.waters(inflows.point[at], line)
        waters[in_lake | (on_shore > 0)] = STRAIGHT_INTO_LAKE
        waters = np.where(is_last[:, None], waters[spill], np.nan)
        return pd.DataFrame(
            {
                "spill": spill,
                "order": np.arange(len(spill)) - np.flatnonzero(is_first)[spill] + 1,
                "length_m": length_m,
                "slope_deg": slope_deg,
                "soil": -1 if self.soils is None else self.soils.at((start + stop) / 2),
                "crosses_track": self.track.crossed_by(lines) & (length_m > 0),
                "ends_in_water": is_last & in_water[spill],
                "direct_share": np.where(is_first, (starts_in_water + on_shore)[spill], np.nan),
                **dict(zip(DOWNSTREAM_COLUMNS, waters.T, strict=True)),
                "end": np.where(is_last, np.where(in_water, END["water"], descent.end)[spill], -1),
                "terrain_cell_m": np.where(is_first, cell_m[spill], np.nan),
                "height_m": descent.height_m[spill],
                **dict(zip(("x_from", "y_from", "x_to", "y_to"), [*start.T, *stop.T], strict=True)),
            }
        )


def _down_to_the_water(origins: Floats, descent: Descent, inflows: Inflows) -> list[np.ndarray]:
    """The steps on land, as spill, start, stop, slope and cell.

    A spill without any gets one step of no length.
    """
    last_step = np.where(inflows.water >= 0, inflows.step, len(descent.spill))
    on_land = np.flatnonzero(np.arange(len(descent.spill)) <= last_step[descent.spill])
    spill = descent.spill[on_land]
    arrives = (on_land == last_step[spill])[:, None]
    stop = np.where(arrives, inflows.point[spill], descent.stop[on_land])
    still = np.setdiff1d(np.arange(len(origins)), spill)
    moved = (
        spill,
        descent.start[on_land],
        stop,
        descent.slope_deg[on_land],
        descent.cell_m[on_land],
    )
    stayed = (still, origins[still], origins[still], *np.zeros((2, len(still))))
    order = np.argsort(np.concatenate([spill, still]), kind="stable")
    return [np.concatenate(parts)[order] for parts in zip(moved, stayed, strict=True)]
