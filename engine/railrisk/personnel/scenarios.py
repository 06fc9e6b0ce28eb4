"""The leaves of the trees at each place: how many die, and how likely that is after a release."""

from collections.abc import Sequence

import numpy as np

from railrisk.arrays import Floats, Ints
from railrisk.personnel.outcomes import Outcomes
from railrisk.personnel.releases import RELEASE_KINDS
from railrisk.personnel.surroundings import SETTINGS_OF_TRACK, VICTIM_COLUMNS, Surroundings
from railrisk.personnel.trees import PERIODS, Leaf
from railrisk.schemas.network import RING_RADII_M
from railrisk.settings import Settings
from railrisk.tables import Table

VICTIMS = tuple(VICTIM_COLUMNS)


def presence(settings: Settings, group: str, period: str) -> tuple[float, float]:
    """The shares of residents or jobs that are outdoors and indoors (P table 19).

    >>> [round(share, 3) for share in presence(Settings(), "residents", "day")]
    [0.035, 0.315]
    """
    share, weight = settings.table(f"presence.{group}.{period}"), settings.number("weekday_weight")
    present = (weight * share["weekday"] + share["weekend"]) / (weight + 1)
    outdoors = settings.number(f"outdoor_share.{period}")
    return present * outdoors, present * (1 - outdoors)


class Scenarios(Outcomes):
    """An outcome for each leaf, and the parts that it is made of."""

    def __init__(self, network: Table, settings: Settings, leaves: Sequence[Leaf]) -> None:
        self.leaves = leaves
        self._by_track = {
            branch: np.array(
                [
                    [_chance(settings, leaf, branch, *track) for leaf in leaves]
                    for track in SETTINGS_OF_TRACK
                ]
            )
            for branch in ("sewer", "evacuated")
        }
        fixed = np.array([leaf.fixed_probability * leaf.domino_factor for leaf in leaves])
        factors, factor_of_leaf = np.unique([x.train_factor for x in leaves], return_inverse=True)
        # A leaf with no train branch has the factor 0, and counts as "no train hit".
        missed = np.array([not leaf.local.get("train", False) for leaf in leaves])
        super().__init__(
            Surroundings(network, settings),
            release_kind=np.array([RELEASE_KINDS.index((x.substance, x.release)) for x in leaves]),
            lethality=_lethality(leaves, settings),
            without_train=fixed * self._by_track["sewer"] * self._by_track["evacuated"],
            train_branch=factor_of_leaf + missed * len(factors),
            train_factors=factors,
        )

    def deaths_by_victim(self, rows: Ints) -> dict[str, Floats]:
        people = self.surroundings.people(rows)
        return {name: people[:, own] @ self.lethality[own] for name, own in VICTIM_COLUMNS.items()}

    def branch_probability(self, branch: str, rows: Ints) -> Floats:
        """What a local branch (sewer, evacuated, train) contributes to each leaf."""
        if branch == "train":
            return self.train_probability(rows)
        return np.take(self._by_track[branch], self.surroundings.track[rows], axis=0)


def _lethality(leaves: Sequence[Leaf], settings: Settings) -> Floats:
    """Deaths in each leaf for one unit of each column of `Surroundings.people`."""
    in_period = np.array([[leaf.period == period for leaf in leaves] for period in PERIODS])
    by_place = np.array([leaf.lethality for leaf in leaves]).T.reshape(len(RING_RADII_M), 2, -1)
    # By period, ring, outdoors or indoors, and leaf.
    lethality = in_period[:, None, None, :] * by_place
    settled = [
        settings.number("population_factor")
        * np.einsum("po,prol->rl", [presence(settings, group, p) for p in PERIODS], lethality)
        for group in ("residents", "jobs")
    ]
    others = lethality.transpose(2, 0, 1, 3).reshape(-1, len(leaves))
    return np.vstack([*settled, others, [leaf.train_deaths for leaf in leaves]])


def _chance(settings: Settings, leaf: Leaf, branch: str, track_type: str, access: str) -> float:
    if branch not in leaf.local:
        return 1.0
    if branch == "sewer":
        chance = settings.number(f"sewer_probability.{track_type}")
    else:
        row = f"propane_{leaf.period}" if leaf.substance == "propane" else leaf.substance
        chance = settings.number(f"evacuation_probability.{row}.{access}")
    return chance if leaf.local[branch] else 1 - chance
