"""What lies near enough to the lines to matter. A national file has gaps elsewhere."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from railrisk.core import coordinates
from railrisk.core.arrays import Bools, Floats
from railrisk.core.coordinates import AREA, LINE, POINT
from railrisk.core.errors import InputError
from railrisk.core.messages import info
from railrisk.core.text import plural, say
from railrisk.files.layers import Geometries
from railrisk.prepare.inputs import Box
from railrisk.prepare.raw.located import Located, listing
from railrisk.prepare.raw.opening import Opened
from railrisk.prepare.raw.shapes import geometries_of
from railrisk.tables import fold
from railrisk.tables.findings import TableError
from railrisk.tables.numbers import scan

# Beyond the outer ring and a station's platforms.
_NEAR_M = 3000.0
# These act along the track: half the longest tunnel, and the reach of a detector or a speed.
_FARTHER_M = {"tunnels": 30_000.0, "detectors": 60_000.0, "speeds": 60_000.0}
_ROUNDS = 3
# A file of fewer cells is read whole. The margin is wide, since the outline of the data is drawn
# through inhabited cells, and a lake or a mountain range may lie between.
_MANY_CELLS, _MARGIN_M = 20_000, 25_000.0


@dataclass(frozen=True, eq=False)
class Corridor:
    lines: Geometries
    box: Box | None

    @cached_property
    def _tree(self) -> shapely.STRtree:
        lines = self.lines if self.box is None else shapely.clip_by_rect(self.lines, *self.box)
        return shapely.STRtree(lines)

    def far(self, geometries: Geometries, kind: str) -> Bools:
        """Whether each geometry is far from the lines.

        What has no place is not known to be far. A section may wind beside its straight line.
        """
        reach = _FARTHER_M.get(kind, _NEAR_M) + np.nan_to_num(shapely.length(geometries))
        near = self._tree.query(geometries, "dwithin", reach)[0]
        return ~shapely.is_missing(geometries) & ~np.isin(np.arange(len(geometries)), near)

    def cut(self, cells: Opened) -> Opened:
        """Cuts a national hectare grid down to the part around the lines."""
        frame = cells.raw.frame
        headers = {fold(header): header for header in cells.headers}
        if len(frame) < _MANY_CELLS or not {"ekoord", "nkoord"} <= set(headers):
            return cells
        x, y = (_metres(frame[headers[name]]) for name in ("ekoord", "nkoord"))
        west, south, east, north = self.box or shapely.total_bounds(self.lines)
        outside = np.max([west - x, x - east, south - y, y - north], axis=0) > _MARGIN_M
        outside &= coordinates.looks_like_lv95(x, y)
        if outside.all() or not outside.any():
            return cells
        text = say(
            "Only the {count:,} rows within {km:g} km of the area are read.",
            count=(~outside).sum(),
            km=_MARGIN_M / 1000,
        )
        return cells.take(~outside).telling(info("grid_cut", text))


def _metres(cells: "pd.Series[Any]") -> Floats:
    """The cells as numbers.

    Plain numbers, as the statistics office writes them, need no look at their spelling.
    """
    try:
        return np.asarray(pa.array(cells).cast(pa.float64()), dtype=np.float64)
    except pa.ArrowException:
        return scan(cells).values


def despite_far_faults(
    opened: Opened, kind: str, around: Corridor | None, locate: Callable[[Opened], Located]
) -> Located:
    """Locates a table, leaving out faulty rows far from the lines and refusing only the others."""
    for _ in range(_ROUNDS):
        try:
            return locate(opened)
        except TableError as error:
            faulty = opened.raw.frame.index.isin(error.faulty_rows)
            far = np.zeros(len(faulty), dtype=bool)
            if around is not None and faulty.any():
                far[faulty] = around.far(_places(opened.take(faulty)), kind)
            if far.all() or not far.any():
                raise
        text = plural(
            "{count} faulty row lies far from the lines and is left out (row {rows}).",
            "{count:,} faulty rows lie far from the lines and are left out (rows {rows}).",
            far.sum(),
            rows=listing(opened.raw.frame.index[far]),
        )
        opened = opened.take(~far).telling(info("faulty_far_away", text))
    return locate(opened)


def _places(opened: Opened) -> Geometries:
    try:
        return geometries_of(opened.raw, opened.geometries, (POINT, LINE, AREA), [])
    except InputError:
        return np.full(len(opened.raw.frame), None)
