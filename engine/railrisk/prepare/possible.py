"""What cannot be in Switzerland, and so points to a wrong unit or a wrong file.

Each limit lies well above the largest real figure. In the public files, the fullest hectare of
Lausanne has 676 residents, and Zürich HB has 2,070 trains and 423,600 passengers a day.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.core.messages import Message, warning
from railrisk.core.text import Text, say
from railrisk.prepare.inputs import KINDS
from railrisk.prepare.traffic.coverage import TONNES
from railrisk.tables.schemas.common import numbers_or_empty
from railrisk.tables.schemas.network import (
    RING_AREAS_KM2,
    RING_RADII_M,
)

if TYPE_CHECKING:
    from railrisk.prepare.people.rings import Patches

# On one hectare, and on average in each ring.
_MOST_ON_A_HECTARE = {"residents": 1500.0, "jobs": 15_000.0}
_MOST_PER_HECTARE = {"residents": (1500, 700, 500, 250), "jobs": (15_000, 3000, 2000, 500)}
_MOST_ON_PLATFORMS, _MOST_TRAINS, _MOST_IN_A_TRAIN = 20_000.0, 3000.0, 2000.0
_MOST_TONNES, _MOST_SPEED_KMH = 20e6, 160.0
_WRONG_PEOPLE = say("Are these densities, totals of a larger area, or rows that are repeated?")


def impossible_values(frame: pd.DataFrame) -> Iterator[tuple[int, Text]]:
    """The position of each row with such a value, and the likely cause."""
    for group, limits in _MOST_PER_HECTARE.items():
        density = np.column_stack(
            [
                numbers_or_empty(frame, f"{group}_{r}") / RING_AREAS_KM2[r] / 100
                for r in RING_RADII_M
            ]
        )
        for row in np.flatnonzero((density > limits).any(axis=1)).tolist():
            ring = int((density[row] > limits).argmax())
            text = say(
                "{column} means {people:,.0f} persons per hectare. {cause}",
                column=f"{group}_{RING_RADII_M[ring]}",
                people=density[row, ring],
                cause=_WRONG_PEOPLE,
            )
            yield row, text
    per_year = say("Are these figures per year?")
    in_kg = say("Are these kilograms, gross tonnes or several years?")
    for column, most, cause in (
        *((f"extra_day_{radius}", _MOST_ON_PLATFORMS, per_year) for radius in RING_RADII_M[:2]),
        ("passenger_trains_per_day", _MOST_TRAINS, per_year),
        ("passengers_per_train", _MOST_IN_A_TRAIN, say("Are these the passengers of all trains?")),
        ("speed_kmh", _MOST_SPEED_KMH, say("Is this the speed of passenger trains?")),
        *((name, _MOST_TONNES, in_kg) for name in TONNES),
    ):
        values = numbers_or_empty(frame, column)
        for row in np.flatnonzero(values > most).tolist():
            text = say(
                "{column} is {value:,.0f}. {cause}", column=column, value=values[row], cause=cause
            )
            yield row, text


def overfull_hectares(cells: "Patches", group: str, centres: Floats) -> list[Message]:
    """Warns of a hectare with more people than are possible.

    One such cell vanishes in the mean of its ring. A building counts as a hectare.
    """
    density = cells.people / np.maximum(cells.size.prod(axis=1) / 1e4, 1.0)
    full = np.flatnonzero(density > _MOST_ON_A_HECTARE[group])
    if len(full):
        from scipy.spatial import KDTree

        full = full[KDTree(centres).query(cells.xy[full])[0] <= RING_RADII_M[-1]]
    if not len(full):
        return []
    worst = full[density[full].argmax()]
    text = say(
        "{input}: {people:,.0f} persons on one hectare at {place} are hardly possible. Is it a "
        "collective hectare, a density or the total of a larger area?",
        input=KINDS[group].label,
        people=density[worst],
        place="{:.0f}, {:.0f}".format(*cells.xy[worst]),
    )
    return [warning("overfull_hectare", text)]
