"""Finds a town, a station, a municipality or a canton by its name, without a request."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from railrisk.core.coordinates import AREA, POINT
from railrisk.core.errors import InputError, Problem
from railrisk.core.geography import towns
from railrisk.core.resources import load_toml
from railrisk.core.text import say
from railrisk.download.catalogue import Catalogue
from railrisk.download.national import best_copy
from railrisk.prepare.inputs import Box
from railrisk.prepare.raw.keeping import keeping, kept
from railrisk.tables import fold

if TYPE_CHECKING:
    from railrisk.prepare.boundaries import Boundaries, Region

Extent = Literal["square", "municipality", "canton", "country"]
_MOST_OFFERED = 6
# A station this near to the town of its name is the same place.
_SAME_PLACE_M = 3000.0


@dataclass(frozen=True)
class Place:
    """A place that can be chosen for a download.

    `extent` is what its name stands for, and `region` the key of a canton or municipality.
    """

    name: str
    x: float
    y: float
    other_names: tuple[str, ...] = ()
    extent: Extent = "square"
    region: str = ""

    @property
    def title(self) -> str:
        return say("Canton of {name}", name=self.name) if self.extent == "canton" else self.name

    @property
    def has_position(self) -> bool:
        return self.x > 0

    def is_called(self, text: str) -> bool:
        return bool(_spellings(text) & self.spellings)

    @property
    def spellings(self) -> set[str]:
        return {
            spelling for name in (self.name, *self.other_names) for spelling in _spellings(name)
        }

    def square(self, side_m: float) -> Box:
        x, y, half = round(self.x, -2), round(self.y, -2), side_m / 2
        return x - half, y - half, x + half, y + half


_COUNTRY_NAMES = ("Schweiz", "Suisse", "Svizzera", "Svizra")  # not for people
SWITZERLAND = Place(say("Switzerland"), 0, 0, _COUNTRY_NAMES, "country")


def find_places(text: str, more: Sequence[Place] = ()) -> list[Place]:
    """The best match first: of that name, beginning with it, holding it, or spelled much alike.

    >>> find_places("genf")[0].name, find_places("Zurich")[0].name, find_places("Lenzbrug")[0].name
    ('Genève', 'Zürich', 'Lenzburg')
    >>> [place.title for place in find_places("Zug")[:2]], find_places("Argovie")[0].region
    (['Zug', 'Canton of Zug'], 'AG')
    """
    if not (sought := fold(text)):
        return []
    places = (*_towns(), *_cantons(), SWITZERLAND, *more)
    known = [(name, place) for place in places for name in sorted(place.spellings)]
    found = [
        *(place for name, place in known if name == sought),
        *(place for name, place in known if name.startswith(sought)),
        *(place for name, place in known if sought in name),
    ]
    if not found:
        alike = difflib.get_close_matches(sought, dict(known), cutoff=0.8)
        found = [place for spelling in alike for name, place in known if name == spelling]
    offered: list[Place] = []
    for place in found:
        if len(offered) < _MOST_OFFERED and not any(_same(place, other) for other in offered):
            offered.append(place)
    return offered


def region_around(place: Place, extent: Extent, boundaries: "Boundaries") -> "Region":
    """The municipality or canton of a place. Raises `InputError` if it lies in none."""
    if place.extent == extent:
        return boundaries.find(place.region)
    canton, name = boundaries.at(np.array([[place.x, place.y]])).iloc[0]
    for region in boundaries.regions:
        own = extent == "canton" if region.is_canton else extent != "canton" and region.name == name
        if own and (region.canton == canton or not region.canton):
            return region
    message = say("This place lies in no Swiss municipality or canton.")
    raise InputError(Problem(message, say("Choose a square, or another place.")))


def nearest_towns(points: ArrayLike, among: int | None = None) -> list[str]:
    """The town nearest to each point in LV95, among all towns or the best known ones."""
    known = _towns()[:among]
    x, y = np.asarray(points).T[:, :, None]
    squares = (x - [town.x for town in known]) ** 2 + (y - [town.y for town in known]) ** 2
    return [known[at].name for at in squares.argmin(axis=1)]


def cached_stations(catalogue: Catalogue) -> tuple[Place, ...] | None:
    """The stations in the cache, or None until their file has been downloaded."""
    got = best_copy(catalogue.get("stations", ()))
    return _stations(got.copy.path, got.copy.sha256) if got else None


def cached_municipalities(catalogue: Catalogue) -> tuple[Place, ...] | None:
    """The municipalities in the cache, or None until the boundaries have been downloaded."""
    got = best_copy(catalogue.get("boundaries", ()))
    return _municipalities(got.copy.path, got.copy.sha256) if got else None


def cached_boundaries(catalogue: Catalogue) -> "Boundaries | None":
    got = best_copy(catalogue.get("boundaries", ()))
    return _boundaries(got.copy.path, got.copy.sha256) if got else None


def _boundaries(path: Path, sha256: str) -> "Boundaries | None":
    from railrisk.prepare.boundaries import read_boundaries

    try:
        with keeping({path: sha256}):
            return kept(path, "boundaries", lambda: read_boundaries(path))
    except InputError:
        return None


@lru_cache(maxsize=1)
def _municipalities(path: Path, sha256: str) -> tuple[Place, ...]:
    import shapely

    if (boundaries := _boundaries(path, sha256)) is None:
        return ()
    points = shapely.get_coordinates(shapely.point_on_surface(boundaries.layer.geometries))
    areas = zip(boundaries.areas["key"], boundaries.areas["municipality"], points, strict=True)
    places = {
        key: Place(name, x, y, (name.partition(" (")[0],), "municipality", key)
        for key, name, (x, y) in areas
        if key
    }
    return tuple(places.values())


@lru_cache(maxsize=2)
def _stations(path: Path, sha256: str) -> tuple[Place, ...]:
    from railrisk.prepare.raw.located import locate
    from railrisk.prepare.raw.opening import open_input
    from railrisk.tables import Schema
    from railrisk.tables.schemas.prepare_columns import STATION_NAME

    # The names alone, so that a gap in the passengers hides no station.
    schema = Schema("stations", (STATION_NAME,))
    try:
        table = locate(open_input(path, "stations", schema), schema, (POINT, AREA))
    except InputError:
        return ()
    named = zip(table.texts("name"), table.xy.tolist(), strict=True)
    return tuple({name: Place(name, x, y) for name, (x, y) in named if name and x > 0}.values())


@cache
def _towns() -> list[Place]:
    return [Place(town.name, town.x, town.y, town.other_names) for town in towns()]


@cache
def _cantons() -> list[Place]:
    return [
        Place(canton["names"][0], 0, 0, tuple(canton["names"][1:]), "canton", code)
        for code, canton in load_toml("prepare/cantons.toml").items()
    ]


@lru_cache(maxsize=20_000)
def _spellings(name: str) -> frozenset[str]:
    """The folded spellings of a name: ü as ue or as u, and Biel/Bienne as either half."""
    plain = name.lower().translate(str.maketrans("äöü", "aou"))
    return frozenset(fold(part) for form in (name, plain) for part in (form, *form.split("/")))


def _same(first: Place, second: Place) -> bool:
    near = np.hypot(first.x - second.x, first.y - second.y) < _SAME_PLACE_M
    return bool(near and first.is_called(second.name))
