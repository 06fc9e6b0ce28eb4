"""The 54 scenarios of a sub-element and how often each happens (E 3).

An array over scenarios has the axes of `SHAPE`: position, substance, size, and dry or wet soil.
"""

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.parameters.settings import Settings
from railrisk.screening.frequency import SPEED_CLASSES_KMH, release_frequency
from railrisk.tables import Table
from railrisk.tables.schemas.network import ENVIRONMENT_SUBSTANCES, RELEASE_SIDES, SOILS
from railrisk.tables.schemas.network_environment import SIZES
from railrisk.tables.schemas.paths import POSITIONS
from railrisk.tables.schemas.worst_ends import ANY

SUBSTANCES = ENVIRONMENT_SUBSTANCES
MOISTURES = ("dry", "wet")
AXES = {"position": POSITIONS, "substance": SUBSTANCES, "size": SIZES, "moisture": MOISTURES}
SHAPE = tuple(len(words) for words in AXES.values())
COUNT = int(np.prod(SHAPE))
CENTRE, OIL, SOLUBLE = POSITIONS.index("centre"), "mineral_oil", "epichlorohydrin"
# Of each scenario, in the order of a flattened array.
POSITION_OF = np.indices(SHAPE)[0].ravel()
SUBSTANCE_OF = np.array(SUBSTANCES)[np.indices(SHAPE)[1].ravel()]
# As an index, it makes a value hold for each substance, size and moisture.
EACH_SPILL = (..., None, None, None)

_FASTEST_COLUMN_KMH = 80
_ONES = np.ones(SHAPE[1:])


def scenario_table() -> pd.DataFrame:
    """position, substance, size and moisture, in the order of a flattened array."""
    return pd.DataFrame(list(itertools.product(*AXES.values())), columns=list(AXES))


def by_words(settings: Settings, family: str, *axes: tuple[str, ...]) -> Floats:
    """A table of parameters as an array with these axes."""
    names = (".".join((family, *words)) for words in itertools.product(*axes))
    return np.array([settings.number(name) for name in names]).reshape([len(a) for a in axes])


@dataclass(frozen=True)
class Spills:
    """E tables 1 and 4, by substance, size and moisture. `width_m` is the round pool's diameter."""

    mass_kg: Floats
    pool_m2: Floats
    width_m: Floats
    duration_s: Floats
    density_kg_l: Floats

    @classmethod
    def of(cls, settings: Settings) -> "Spills":
        mass_kg = _ONES * 1000 * by_words(settings, "spill_tonnes", SUBSTANCES, SIZES)[..., None]
        pool_m2 = _ONES * by_words(settings, "spill_pool_m2", SUBSTANCES, SIZES)[..., None]
        return cls(
            mass_kg,
            pool_m2,
            width_m=2 * np.sqrt(pool_m2 / np.pi),
            duration_s=mass_kg / by_words(settings, "spill_rate_kg_s", SIZES)[:, None],
            density_kg_l=_ONES
            * by_words(settings, "liquid_density_kg_l", SUBSTANCES)[:, None, None],
        )


@dataclass(frozen=True)
class Soils:
    """What the ground holds back (E 4.3.3, table 3, 4.4.3): by soil, and then like `Spills`."""

    film_l_m2: Floats
    soak_l_s_m2: Floats
    retention: Floats
    track_bed_l: float

    @classmethod
    def of(cls, settings: Settings) -> "Soils":
        def by_moisture(family: str) -> Floats:
            return _ONES * by_words(settings, family, MOISTURES, SOILS).T[:, None, None, :]

        return cls(
            by_words(settings, "soil_film_l_m2", SOILS)[EACH_SPILL],
            by_moisture("soil_soak_l_s_m2"),
            by_moisture("soil_retention"),
            settings.number("track_bed_holds_l"),
        )


def position_shares(network: Table, settings: Settings) -> Floats:
    """The share of the spills at each position, per sub-element.

    A side that is closed leaves its share to the centre.
    """
    side = settings.number("spill_side_share")
    left = np.array([sides in ("both", "left") for sides in RELEASE_SIDES]) * side
    right = np.array([sides in ("both", "right") for sides in RELEASE_SIDES]) * side
    by_sides = np.column_stack([1 - left - right, left, right])
    by_sides = np.vstack([by_sides, by_sides.max(axis=0)])
    return by_sides[network.codes("release_sides", (*RELEASE_SIDES, ANY))]


def size_shares(settings: Settings) -> Floats:
    """The share of each spill size, in a row per speed class that sums to 1."""
    columns = tuple(str(min(speed, _FASTEST_COLUMN_KMH)) for speed in SPEED_CLASSES_KMH)
    shares = by_words(settings, "spill_size_share", SIZES, columns).T
    totals = shares.sum(axis=1, keepdims=True)
    if not totals.all():
        speed = columns[int(totals.argmin())]
        message = say("The shares of all spill sizes are 0 at {speed} km/h.", speed=speed)
        raise InputError(Problem(message, say("Give at least one size a share.")))
    scaled: Floats = shares / totals
    return scaled


class Frequencies:
    """H × the shares of position, size and moisture, per 100 m and year."""

    def __init__(self, network: Table, settings: Settings) -> None:
        self.release = np.empty((len(network), len(SUBSTANCES)))
        for column, substance in enumerate(SUBSTANCES):
            factors = release_frequency(network, settings, substance, "liquid")
            self.release[:, column] = factors.per_year
        self._speed_class = factors.speed_class.astype(np.int8)
        self._position = position_shares(network, settings)
        wet = settings.number("wet_soil_share")
        self._size_and_moisture = size_shares(settings)[..., None] * np.array([1 - wet, wet])

    def of(self, rows: Ints) -> Floats:
        """The frequencies of all scenarios in these rows of the network."""
        releases = self._position[rows, :, None] * self.release[rows, None, :]
        shares = self._size_and_moisture[self._speed_class[rows]]
        frequency: Floats = releases[..., None, None] * shares[:, None, None]
        return frequency
