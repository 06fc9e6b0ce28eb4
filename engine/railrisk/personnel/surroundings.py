"""What the trees need to know of each sub-element: its people, its track and its trains."""

import numpy as np

from railrisk.arrays import Floats, Ints
from railrisk.schemas.network import ACCESS_CLASSES, PEOPLE_COLUMNS, RING_RADII_M
from railrisk.settings import Settings
from railrisk.tables import Table

# Open track has one setting per class of access; a station is the last.
SETTINGS_OF_TRACK = (*(("open", access) for access in ACCESS_CLASSES), ("station", "very_good"))
_RINGS = len(RING_RADII_M)
# Where each group stands among the columns of `Surroundings.people`.
VICTIM_COLUMNS = {
    "residents": slice(0, _RINGS),
    "workers": slice(_RINGS, 2 * _RINGS),
    "platforms": slice(2 * _RINGS, -1),
    "passengers": slice(-1, None),
}


class Surroundings:
    """`track` is a position in `SETTINGS_OF_TRACK`; `traffic` is relative to the reference."""

    def __init__(self, network: Table, settings: Settings) -> None:
        self._people = [network.numbers(name) for name in PEOPLE_COLUMNS]
        self._extra_indoors = network.numbers("extra_indoor_share")
        self._occupancy = network.numbers("passengers_per_train") * (
            settings.number("occupancy_factor") / settings.number("reference_passengers_per_train")
        )
        station = (network.frame["track_type"] == "station").to_numpy()
        self.track = np.where(station, len(ACCESS_CLASSES), network.codes("access", ACCESS_CLASSES))
        single = network.flags("single_track") & ~station
        self.traffic = (
            network.numbers("passenger_trains_per_day")
            * (
                settings.number("passenger_trains_factor")
                / settings.number("reference_trains_per_day")
            )
            * np.where(single, settings.number("single_track_factor"), 1.0)
        )

    def people(self, rows: Ints) -> Floats:
        """Residents, jobs, others outdoors and others indoors; last, how full the trains are.

        Each group has a column per ring, and the others have one per period and ring.
        """
        counts = np.array([column[rows] for column in self._people])
        settled, others = counts[: 2 * _RINGS], counts[2 * _RINGS :]
        indoors = self._extra_indoors[rows]
        return np.vstack(
            [settled, others * (1 - indoors), others * indoors, self._occupancy[rows]]
        ).T
