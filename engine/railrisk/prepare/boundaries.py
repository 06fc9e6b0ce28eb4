"""Cantons and municipalities, from swissBOUNDARIES3D or any layer of named areas."""

import difflib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.coordinates import AREA
from railrisk.core.errors import InputError, Problem
from railrisk.core.resources import load_toml
from railrisk.core.text import listed, say
from railrisk.files import TableSource
from railrisk.prepare.inputs import Box
from railrisk.prepare.raw.located import Located, locate
from railrisk.prepare.raw.opening import open_input
from railrisk.tables import fold
from railrisk.tables.schemas.prepare import BOUNDARIES

_CANTONS = "prepare/cantons.toml"
# swissBOUNDARIES3D's lakes and common lands belong to a canton, and to no municipality.
_NO_MUNICIPALITY = ("kantonsgebiet", "kommunanz", "kanton")


@dataclass(frozen=True)
class Region:
    """A canton or a municipality. `key` names it beyond doubt."""

    key: str
    name: str
    canton: str
    is_canton: bool
    bbox: Box


@dataclass(frozen=True, eq=False)
class Boundaries:
    """The areas of the cantons and municipalities.

    `areas` has canton, municipality and key for each area of `layer`, or empty text.
    """

    layer: Located
    areas: pd.DataFrame

    @cached_property
    def regions(self) -> list[Region]:
        """The cantons, then the municipalities, each by name."""
        areas = self.areas.assign(**dict(zip("wsen", self._bounds.T, strict=True)))
        found = []
        for column in ("canton", "key"):
            grouped = areas[areas[column] != ""].groupby(column)
            boxes = grouped.agg({"w": "min", "s": "min", "e": "max", "n": "max"})
            about = grouped[["municipality", "canton"]].first()
            for key, box, (name, canton) in zip(
                boxes.index, boxes.itertuples(False, None), about.to_numpy(), strict=True
            ):
                is_canton = column == "canton"
                shown = canton_names()[key] if is_canton else name
                found.append(Region(key, shown, canton, is_canton, box))
        return sorted(found, key=lambda region: (not region.is_canton, fold(region.name)))

    def find(self, text: str) -> Region:
        """The region with this key or name.

        A name that both a canton and a municipality have, such as Zürich, means the municipality.
        """
        wanted = fold(text)
        fitting = (
            [region for region in self.regions if fold(region.key) == wanted]
            or [r for r in self.regions if not r.is_canton and wanted in _spellings(r.name)]
            or [r for r in self.regions if r.is_canton and r.key == _canton_codes().get(wanted)]
        )
        if len(fitting) == 1:
            return fitting[0]
        names = [region.name for region in fitting] or difflib.get_close_matches(
            text, list(dict.fromkeys(region.name for region in self.regions))
        )
        message = (
            say("Several municipalities are called '{name}'.", name=text)
            if fitting
            else say("The file has no canton or municipality '{name}'.", name=text)
        )
        remedy = (
            say("Did you mean {names}?", names=listed(names, either=True))
            if names
            else say("Give a canton's two letters, or a municipality's name or number.")
        )
        raise InputError(Problem(message, remedy, self.layer.name, code="unknown_region"))

    def holds(self, region: Region, xy: Floats) -> Bools:
        """Whether each point lies in the region."""
        own = self.areas["canton" if region.is_canton else "key"] == region.key
        return np.isin(self._area_of(xy), np.flatnonzero(own))

    def at(self, xy: Floats) -> pd.DataFrame:
        """The canton and the municipality of each point; empty outside all areas."""
        found = self.areas[["canton", "municipality"]].reindex(self._area_of(xy))
        return found.mask(found == "").astype("str").reset_index(drop=True)

    @cached_property
    def _bounds(self) -> Floats:
        return np.asarray(shapely.bounds(self.layer.geometries))

    def _area_of(self, xy: Floats) -> Ints:
        """The position of the smallest area that each point lies in, or -1."""
        shapes, found = self.layer.geometries, np.full(len(xy), -1)
        area, point = shapely.STRtree(np.asarray(shapely.points(xy))).query(shapes, "intersects")
        largest_first = np.argsort(-shapely.area(shapes)[area], kind="stable")
        found[point[largest_first]] = area[largest_first]
        return found


def read_boundaries(source: TableSource) -> Boundaries:
    """Reads the areas of cantons and municipalities.

    Raises `InputError` where the layer names neither cantons nor municipalities.
    """
    layer = locate(open_input(source, "boundaries", BOUNDARIES), BOUNDARIES, (AREA,))
    layer = layer.take(~shapely.is_missing(layer.geometries))
    numbers, names = layer.numbers("bfs_number"), layer.texts("municipality")
    named = pd.Series([fold(kind) not in _NO_MUNICIPALITY for kind in layer.texts("kind")])
    areas = pd.DataFrame({"canton": _cantons(layer), "municipality": np.where(named, names, "")})
    keys = pd.Series(numbers).map("{:.0f}".format).where(~np.isnan(numbers), areas["municipality"])
    if (areas == "").all(axis=None):
        message = say("No column names the municipality or the canton of the areas.")
        remedy = say("Give swissBOUNDARIES3D, or areas with the columns name and canton.")
        raise InputError(Problem(message, remedy, layer.name))
    return Boundaries(layer, areas.assign(key=keys.where(areas["municipality"] != "", "")))


def with_boundaries(network: pd.DataFrame, boundaries: Boundaries) -> pd.DataFrame:
    """Any table with x and y in LV95, with the canton and the municipality of each row."""
    found = boundaries.at(network.reindex(columns=["x", "y"]).to_numpy(np.float64))
    return network.assign(**{str(name): cells.array for name, cells in found.items()})


def canton_names() -> dict[str, str]:
    """The name of each canton, by its two letters."""
    return {code: canton["names"][0] for code, canton in load_toml(_CANTONS).items()}


def _canton_codes() -> dict[str, str]:
    """Each canton's two letters, by those, by its number and by its names, all folded."""
    return {
        fold(spelling): code
        for number, (code, canton) in enumerate(load_toml(_CANTONS).items(), start=1)
        for spelling in (code, str(number), *canton["names"])
    }


def _cantons(layer: Located) -> list[str]:
    """Each area's canton, as the layer gives it or else as its municipality's number shows."""
    codes = _canton_codes()
    ranges = {code: canton["municipalities"] for code, canton in load_toml(_CANTONS).items()}
    return [
        codes.get(fold(given.removesuffix(".0").lstrip("0")))
        or next((code for code, (first, last) in ranges.items() if first <= number <= last), "")
        for given, number in zip(layer.texts("canton"), layer.numbers("bfs_number"), strict=True)
    ]


def _spellings(name: str) -> set[str]:
    """The folded spellings of a name.

    Buchs (SG) is also Buchs, and Biel/Bienne also Biel and Bienne.
    """
    return {fold(name), *map(fold, name.partition(" (")[0].split("/"))}
