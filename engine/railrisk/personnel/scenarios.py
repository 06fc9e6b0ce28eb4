"""The formulas applied to a network, with a row per sub-element and a column per leaf."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.parameters.settings import Settings
from railrisk.personnel import formulas
from railrisk.personnel.releases import RELEASE_KINDS
from railrisk.personnel.trees import PERIODS, PLACES, Leaf
from railrisk.screening.ranking import alike_columns
from railrisk.tables import Table
from railrisk.tables.schemas.network import ACCESS_CLASSES, PERSONNEL_SUBSTANCES, RING_RADII_M
from railrisk.tables.schemas.worst_ends import ANY

OUTSIDE_TRAINS = ("residents", "workers", "platforms")
VICTIMS = (*OUTSIDE_TRAINS, "passengers")
# All that sewers and evacuation depend on. A station always has very good access.
# The other stations stand for the worst of a track that may or may not be one.
TRACKS = tuple((kind, access) for kind in ("open", "station") for access in ACCESS_CLASSES)


def presence(settings: Settings, group: str, period: str) -> tuple[float, float]:
    """The shares of `residents` or `jobs` that are there outdoors and indoors."""
    share = settings.table(f"presence.{group}.{period}")
    weight, outdoors = settings.number("weekday_weight"), settings.number(f"outdoor_share.{period}")
    return formulas.presence(share["weekday"], share["weekend"], weight, outdoors)


class ExposedPeople:
    """The people, trains and track of each sub-element, with the what-if factors applied."""

    def __init__(self, network: Table, settings: Settings) -> None:
        def by_ring(group: str) -> Floats:
            return np.array([network.numbers(f"{group}_{ring}") for ring in RING_RADII_M])

        def by_period(group: str) -> Floats:
            return np.array([presence(settings, group, period) for period in PERIODS])

        self.resident_presence, self._job_presence = by_period("residents"), by_period("jobs")
        self._residents = by_ring("residents") * settings.number("population_factor")
        self._jobs = by_ring("jobs") * settings.number("population_factor")
        self._others = np.array([by_ring(f"extra_{period}") for period in PERIODS])
        indoors = network.numbers("extra_indoor_share")
        self._others_presence = np.array([1 - indoors, indoors])

        passengers = network.numbers("passengers_per_train") * settings.number("occupancy_factor")
        self.occupancy = passengers / settings.number("reference_passengers_per_train")
        kind = network.codes("track_type", ("station", ANY))
        single = network.flags("single_track") & (kind < 0)
        trains = network.numbers("passenger_trains_per_day")
        self.traffic = formulas.relative_traffic(
            trains * settings.number("passenger_trains_factor"),
            settings.number("reference_trains_per_day"),
            np.where(single, settings.number("single_track_factor"), 1.0),
        )
        # The position in TRACKS.
        access = network.codes("access", ACCESS_CLASSES) + len(ACCESS_CLASSES) * (kind >= 0)
        self.track = np.where(kind == 0, TRACKS.index(("station", "very_good")), access)

    def people(self, rows: Ints) -> dict[str, Floats]:
        """n_jk of each group: a row per sub-element, a column per period, ring and exposure."""
        # The persons and their presence, each on the axes period, ring, exposure and sub-element.
        groups = {
            "residents": (self._residents[:, None, rows], self.resident_presence[:, None, :, None]),
            "workers": (self._jobs[:, None, rows], self._job_presence[:, None, :, None]),
            "platforms": (self._others[:, :, None, rows], self._others_presence[:, rows]),
        }
        return {
            name: formulas.people_present(*group).reshape(len(PERIODS) * len(PLACES), -1).T
            for name, group in groups.items()
        }


class Scenarios:
    """The scenarios of the event trees in a network's surroundings.

    `paths` has the probability of each leaf but for its train branch, in a row per track.
    """

    def __init__(self, surroundings: ExposedPeople, leaves: Sequence[Leaf], paths: Floats) -> None:
        self.surroundings, self.leaves, self._paths = surroundings, leaves, paths
        self.release_kind = np.array(
            [RELEASE_KINDS.index((x.substance, x.release)) for x in leaves]
        )
        names = [leaf.substance for leaf in leaves]
        self.substances = {
            name: slice(names.index(name), names.index(name) + names.count(name))
            for name in PERSONNEL_SUBSTANCES
        }
        # A row per period, ring and exposure. A leaf kills only those there in its own period.
        printed = np.array([leaf.lethality for leaf in leaves]).T
        self._lethality = np.vstack([printed * [x.period == p for x in leaves] for p in PERIODS])
        self._train_deaths = np.array([leaf.train_deaths for leaf in leaves])
        # A leaf without a train branch has the factor 0, and counts as "no train hit".
        self.train_factor = np.array([leaf.train_factor for leaf in leaves])
        self.train_is_hit = np.array([leaf.train_is_hit for leaf in leaves])
        self._train_branches = alike_columns(self.train_factor, self.train_is_hit)

    @classmethod
    def of(cls, network: Table, settings: Settings, leaves: Sequence[Leaf]) -> "Scenarios":
        paths = formulas.path_probability(
            fixed=np.array([leaf.fixed_probability for leaf in leaves]),
            sewer=local_probability("sewer", leaves, settings),
            evacuation=local_probability("evacuated", leaves, settings),
            domino=np.array([leaf.domino_factor for leaf in leaves]),
        )
        return cls(ExposedPeople(network, settings), leaves, paths)

    def around(self, surroundings: ExposedPeople) -> "Scenarios":
        """The same leaves for other sub-elements."""
        other = copy(self)
        other.surroundings = surroundings
        return other

    def deaths(self, rows: Ints) -> Floats:
        residents, workers, others = self.surroundings.people(rows).values()
        occupancy, people = self.surroundings.occupancy[rows, None], residents + workers + others
        return formulas.deaths(self._train_deaths, occupancy, self._lethality, people)

    def deaths_by_victim(self, rows: Ints) -> dict[str, Floats]:
        outside = {
            group: formulas.deaths_outside_trains(self._lethality, people)
            for group, people in self.surroundings.people(rows).items()
        }
        occupancy = self.surroundings.occupancy[rows, None]
        return outside | {"passengers": formulas.deaths_in_train(self._train_deaths, occupancy)}

    def deaths_per_resident(self, ring: int) -> Floats:
        """The deaths in each leaf for one more resident in the ring that ends at this radius."""
        resident = np.equal(RING_RADII_M, ring).astype(np.float64)[:, None]
        people = formulas.people_present(resident, self.surroundings.resident_presence[:, None])
        return formulas.deaths_outside_trains(self._lethality, people.ravel())

    def probability(self, rows: Ints) -> Floats:
        """The probability of each leaf, given a release of its kind."""
        return self.path_probability(rows) * self.train_probability(rows)

    def path_probability(self, rows: Ints) -> Floats:
        return self._paths.take(self.surroundings.track[rows], axis=0)

    def train_probability(self, rows: Ints) -> Floats:
        distinct, of_leaf = self._train_branches
        traffic = self.surroundings.traffic[rows, None]
        hit = formulas.train_hit_probability(self.train_factor[distinct], traffic)
        return formulas.branch_probability(hit, self.train_is_hit[distinct]).take(of_leaf, axis=1)

    def frequency(self, probability: Floats, releases: Floats) -> Floats:
        """The frequency of each leaf per 100 m and year.

        `probability` and `releases`, from `releases_per_year`, have the same rows.
        """
        return formulas.scenario_frequency(releases.take(self.release_kind, axis=1), probability)

    def merged(self) -> "Scenarios":
        """The same curves from fewer columns: leaves that always kill equally many are added up."""
        first, group = alike_columns(
            self.release_kind, self._train_branches[1], self._train_deaths, self._lethality
        )
        paths = np.array([np.bincount(group, on_track) for on_track in self._paths], np.float64)
        return Scenarios(self.surroundings, [self.leaves[column] for column in first], paths)


def local_probability(event: str, leaves: Sequence[Leaf], settings: Settings) -> Floats:
    """The probability of each leaf's branch `sewer` or `evacuated`, in a row per track.

    It is 1 where the leaf has no such branch.
    """
    names = [_parameters(event, leaf) if event in leaf.local else () for leaf in leaves]
    # A leaf without the branch counts as one on which an impossible event does not happen.
    p = {of: [settings.number(name) for name in of] or [0.0] * len(TRACKS) for of in set(names)}
    taken = [leaf.local.get(event, False) for leaf in leaves]
    return formulas.branch_probability(np.array([p[of] for of in names]).T, taken)


def _parameters(event: str, leaf: Leaf) -> tuple[str, ...]:
    """The parameters that hold the event's probability on each track (P tables 13, 14, 16, 17)."""
    if event == "sewer":
        return tuple(f"sewer_probability.{track_type}" for track_type, _ in TRACKS)
    row = f"propane_{leaf.period}" if leaf.substance == "propane" else leaf.substance
    return tuple(f"evacuation_probability.{row}.{access}" for _, access in TRACKS)
