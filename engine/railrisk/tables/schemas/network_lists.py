"""The network's columns on how the other lists of UN numbers would weigh its goods.

The lists for people changed in 2023 (U 4.2.4). Only a comparison of two screenings reads these.
"""

import numpy as np
from numpy.typing import ArrayLike

from railrisk.core.arrays import Bools
from railrisk.core.text import say
from railrisk.tables import Column

_NEW_LISTS_FROM, _OLD_LISTS_FROM = 2023, 2014
_LABELS = {
    "petrol": say("Petrol by the other UN lists"),
    "propane": say("Propane by the other UN lists"),
    "chlorine": say("Chlorine by the other UN lists"),
}
LIST_FACTORS = {substance: f"{substance}_list_factor" for substance in _LABELS}
LIST_COLUMNS = tuple(
    Column(
        LIST_FACTORS[substance],
        "number",
        label,
        help=say(
            "What the tonnes would be multiplied by under the lists of 2023, or under those of "
            "2014 if the network was prepared for 2023. Set when the network is prepared."
        ),
        only_describes=True,
    )
    for substance, label in _LABELS.items()
)


def has_new_lists(edition: ArrayLike) -> Bools:
    return np.asarray(np.asarray(edition) >= _NEW_LISTS_FROM)


def edition_with_other_lists(edition: int) -> int:
    return _OLD_LISTS_FROM if has_new_lists(edition) else _NEW_LISTS_FROM
