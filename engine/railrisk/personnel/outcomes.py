"""Deaths and their chance, with a row per chosen sub-element and a column per outcome."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railrisk.arrays import Floats, Ints
from railrisk.curves import SubstanceColumns
from railrisk.personnel.releases import RELEASE_KINDS
from railrisk.personnel.surroundings import Surroundings
from railrisk.schemas.network import PERSONNEL_SUBSTANCES


@dataclass(eq=False)
class Outcomes:
    """The last axis of each array runs over the outcomes, which are in the order of substances.

    `lethality` has a row per column of `Surroundings.people`, and `without_train` one per setting
    of the track. `train_branch` picks among the chances that a train is hit, then that it is not.
    """

    surroundings: Surroundings
    release_kind: Ints
    lethality: Floats
    without_train: Floats
    train_branch: Ints
    train_factors: Floats

    @cached_property
    def substances(self) -> SubstanceColumns:
        names = [RELEASE_KINDS[kind][0] for kind in self.release_kind]
        return {
            name: slice(names.index(name), names.index(name) + names.count(name))
            for name in PERSONNEL_SUBSTANCES
        }

    def deaths(self, rows: Ints) -> Floats:
        return self.surroundings.people(rows) @ self.lethality

    def probability(self, rows: Ints) -> Floats:
        """Given a release of the outcome's kind; the domino factor is part of it."""
        probability = self.train_probability(rows)
        probability *= self.without_train[self.surroundings.track[rows]]
        return probability

    def train_probability(self, rows: Ints) -> Floats:
        hit = np.minimum(1.0, self.surroundings.traffic[rows, None] * self.train_factors)
        of_outcomes: Floats = np.hstack([hit, 1 - hit]).take(self.train_branch, axis=1)
        return of_outcomes

    def frequency(self, probability: Floats, releases: Floats) -> Floats:
        """Per 100 m and year, from the same rows of `probability` and `releases_per_year`."""
        frequency = releases.take(self.release_kind, axis=1)
        frequency *= probability
        return frequency

    def merged(self) -> "Outcomes":
        """Joins those that kill equally many everywhere: the same curves with less to sort."""
        traits = np.vstack([self.release_kind, self.train_branch, self.lethality])
        _, first, group = np.unique(traits, axis=1, return_index=True, return_inverse=True)
        return Outcomes(
            self.surroundings,
            release_kind=self.release_kind[first],
            lethality=np.ascontiguousarray(self.lethality[:, first]),
            without_train=np.array([np.bincount(group.ravel(), row) for row in self.without_train]),
            train_branch=self.train_branch[first],
            train_factors=self.train_factors,
        )
