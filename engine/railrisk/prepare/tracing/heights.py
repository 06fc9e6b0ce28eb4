"""The values of a raster as heights in metres, without those that no ground has."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, info, warning
from railrisk.core.resources import load_toml
from railrisk.core.text import say, some_of
from railrisk.files.rasters import Raster
from railrisk.tables import fold

_PICTURE_BANDS = 3
_SHOWN_FILLS = 3


class Heights:
    """Reads windows of one raster, and remembers the values that it took for voids."""

    def __init__(self, raster: Raster) -> None:
        self.raster = raster
        self.fills: Counter[float] = Counter()
        rules = load_toml("environment/tracing.toml")
        self._lowest_m, self._highest_m = rules["possible"]["height_m"]
        units = rules["height_units"]
        known = {fold(name): unit["metres"] for unit in units for name in unit["names"]}
        self.metres_per_unit: float | None = known.get(fold(raster.unit)) if raster.unit else 1.0
        if raster.bands >= _PICTURE_BANDS and raster.dtype == np.uint8:
            message = say("This is a picture of a map, not a terrain model.")
            raise InputError(Problem(message, say("Give a raster of heights."), raster.name))

    def read(self, rows: tuple[int, int], columns: tuple[int, int]) -> Floats:
        values, suspects = self.raster.values(rows, columns)
        heights = values * (self.metres_per_unit or 1.0)
        impossible = (heights <= self._lowest_m) | (heights > self._highest_m)
        if len(suspects) or impossible.any():
            fills, counts = np.unique(np.append(suspects, values[impossible]), return_counts=True)
            most = np.argsort(-counts)[:_SHOWN_FILLS]
            self.fills.update(dict(zip(fills[most].tolist(), counts[most].tolist(), strict=True)))
            heights[impossible] = np.nan
        return heights


def height_notices(tiles: list[Heights]) -> Iterator[Message]:
    """The notices on the heights, each given once for all tiles of a folder or archive."""
    fills: dict[str, Counter[float]] = {}
    for tile in tiles:
        raster = tile.raster
        fills.setdefault(raster.label, Counter()).update(tile.fills)
        if tile.metres_per_unit is None:
            text = say(
                "The unit '{unit}' is not a known unit of height. The values are read as metres; "
                "check that this is a terrain model.",
                unit=raster.unit,
            )
            yield warning("height_unit_unknown", text).about(raster.label)
        elif tile.metres_per_unit != 1:
            text = say("The heights are converted from '{unit}' to metres.", unit=raster.unit)
            yield info("height_unit", text).about(raster.label)
        if raster.bands > 1:
            text = say("Only the first of {bands} bands is read.", bands=raster.bands)
            yield warning("first_band", text).about(raster.label)
    for label, found in fills.items():
        if found:
            shown = (say("{value:g}", value=value) for value, _ in found.most_common(_SHOWN_FILLS))
            text = say(
                "Some cells hold values that cannot be a height in or around Switzerland, such as "
                "{values}. They are taken as voids. Declare the value for no data, or the unit if "
                "it is not metres.",
                values=some_of(shown),
            )
            yield warning("undeclared_fill", text).about(label)
