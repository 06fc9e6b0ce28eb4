"""Why a segment has its rating: from the governing point back to the inputs."""

from functools import cached_property

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.core.text import Text, joined, say
from railrisk.parameters.settings import Settings
from railrisk.personnel.releases import RELEASE_KINDS, STREAM_LABELS, streams
from railrisk.personnel.scenarios import VICTIMS, Scenarios, local_probability
from railrisk.personnel.trees import RELEASES, Leaf
from railrisk.screening.criteria import Criteria
from railrisk.screening.curves import governing_point
from railrisk.screening.explanation import Explanation
from railrisk.screening.frequency import SPEED_CLASSES_KMH
from railrisk.screening.segments import Block
from railrisk.tables import Table

VICTIM_LABELS = {
    "residents": say("Residents"),
    "workers": say("People at work"),
    "platforms": say("Platform users and visitors"),
    "passengers": say("Train passengers"),
}
_MOST_VICTIMS = {
    "residents": say("Residents are the largest group of victims."),
    "workers": say("People at work are the largest group of victims."),
    "platforms": say("Platform users and visitors are the largest group of victims."),
    "passengers": say("Train passengers are the largest group of victims."),
}
_SOLE_CAUSE = {
    "petrol": say("Petrol accounts for all of this risk."),
    "propane": say("Propane accounts for all of this risk."),
    "chlorine": say("Chlorine accounts for all of this risk."),
}
_NEARLY_SOLE_CAUSE = {
    "petrol": say("Petrol accounts for nearly all of this risk."),
    "propane": say("Propane accounts for nearly all of this risk."),
    "chlorine": say("Chlorine accounts for nearly all of this risk."),
}


class PersonnelExplanation(Explanation):
    """The explanation of one segment's rating for people.

    The governing point is made up of all pairs with its deaths or more.
    """

    def __init__(
        self,
        network: Table,
        settings: Settings,
        block: Block,
        scenarios: Scenarios,
        releases: Floats,
        lacks: tuple[str, ...],
    ) -> None:
        super().__init__(network, block.rows, lacks)
        self._settings = settings
        self._scenarios, self._releases = scenarios, releases[block.rows]
        self._deaths = scenarios.deaths(block.rows)
        self._frequency = scenarios.frequency(scenarios.probability(block.rows), self._releases)
        weighted = self._frequency * block.weights[:, None]
        self.point = governing_point(self._deaths, weighted, Criteria.of("deaths", settings))
        self._governing = weighted * (self._deaths >= (self.point.damage if self.point else np.inf))

    @cached_property
    def causes(self) -> pd.DataFrame:
        return self._causes.drop(columns="leaf")

    @cached_property
    def accident_labels(self) -> list[Text]:
        """The column `accident` of `causes`, row by row, in a form that can be translated."""
        return [accident_label(self._scenarios.leaves[leaf]) for leaf in self._causes["leaf"]]

    @cached_property
    def _causes(self) -> pd.DataFrame:
        leaves = self._scenarios.leaves
        reached = np.where(self._governing > 0, self._deaths, np.nan)
        by_leaf = pd.DataFrame(
            {
                "substance": [leaf.substance for leaf in leaves],
                "effect": [leaf.effect for leaf in leaves],
                "train_is_hit": self._scenarios.train_is_hit,
                "frequency": self._governing.sum(axis=0),
                "fewest_deaths": np.fmin.reduce(reached, axis=0, initial=np.nan),
                "most_deaths": np.fmax.reduce(reached, axis=0, initial=np.nan),
                "scenarios": [leaf.scenario for leaf in leaves],
                "leaf": range(len(leaves)),
            }
        )
        sums = {"frequency": "sum", "fewest_deaths": "min", "most_deaths": "max", "leaf": "first"}
        causes = (
            by_leaf[by_leaf["frequency"] > 0]
            .groupby(["substance", "effect", "train_is_hit"], as_index=False)
            .agg({**sums, "scenarios": ", ".join})
            .drop(columns=["effect", "train_is_hit"])
        )
        accidents = [accident_label(leaves[leaf]).english for leaf in causes["leaf"]]
        causes.insert(1, "accident", pd.Series(accidents, dtype="str"))
        causes.insert(2, "share", causes["frequency"] / causes["frequency"].sum())
        return causes.sort_values("share", ascending=False, ignore_index=True)

    @cached_property
    def victims(self) -> dict[str, float]:
        """Mean deaths by group in the accidents of the governing point, weighted by frequency."""
        if self.point is None:
            return dict.fromkeys(VICTIMS, 0.0)
        return {
            victim: float((deaths * self._governing).sum() / self._governing.sum())
            for victim, deaths in self._scenarios.deaths_by_victim(self._rows).items()
        }

    def _why_no_severe_damage(self) -> Text:
        threshold = self._settings.number("deaths_threshold")
        return say("No accident here reaches {deaths:g} deaths.", deaths=threshold)

    def _leading_cause(self) -> Text:
        shares = self.causes.groupby("substance")["share"].sum()
        substance = str(shares.idxmax())
        accident = self.accident_labels[self.causes["substance"].tolist().index(substance)]
        return joined(
            [
                _SOLE_CAUSE[substance] if len(shares) == 1 else _share(substance, shares.max()),
                say("Governing scenario: {accident}.", accident=accident),
                _MOST_VICTIMS[max(self.victims, key=self.victims.__getitem__)],
            ]
        )

    def factors(self, subelement: str) -> pd.DataFrame:
        """The release frequency of a sub-element factor by factor, a row per `STREAM_LABELS`."""
        row = self._rows[self._position(subelement)]
        return pd.DataFrame(
            {
                "stream": STREAM_LABELS[stream.name].english,
                "rate": stream.frequency.rate[row],
                "tonnes": stream.frequency.tonnes[row],
                "tonnes_per_wagon": stream.frequency.tonnes_per_wagon,
                "speed_class_kmh": SPEED_CLASSES_KMH[stream.frequency.speed_class[row]],
                "speed_factor": stream.frequency.speed_factor[row],
                "hfo_factor": stream.frequency.hfo_factor[row],
                "wagon_divisor": stream.frequency.wagon_divisor,
                "releases": stream.frequency.per_year[row],
                "spontaneous_share": stream.spontaneous_share[row],
            }
            for stream in streams(self._network, self._settings)
        )

    def tree(self, subelement: str) -> pd.DataFrame:
        """The leaves with a sub-element's numbers. `steps` has each branch's label and chance."""
        position = self._position(subelement)
        row, leaves = self._rows[position], self._scenarios.leaves
        track = self._scenarios.surroundings.track[row]
        local = {
            event: local_probability(event, leaves, self._settings)[track]
            for event in ("sewer", "evacuated")
        }
        local["train"] = self._scenarios.train_probability(np.array([row]))[0]
        local["release"] = np.array([self._release_share(position, leaf) for leaf in leaves])
        return pd.DataFrame(
            {
                "scenario": leaf.scenario,
                "substance": leaf.substance,
                "steps": tuple(
                    (b.label, float(local[b.local][column]) if b.local else b.probability)
                    for b in leaf.branches
                ),
                "domino_factor": leaf.domino_factor,
                "frequency": self._frequency[position, column],
                "deaths": self._deaths[position, column],
            }
            for column, leaf in enumerate(leaves)
        )

    def _release_share(self, position: int, leaf: Leaf) -> float:
        """The share of the leaf's release in those of its substance; NaN where none is carried."""
        released = {
            r: self._releases[position, RELEASE_KINDS.index((leaf.substance, r))] for r in RELEASES
        }
        total = sum(released.values())
        return float(released[leaf.release] / total) if total else np.nan


def accident_label(leaf: Leaf) -> Text:
    if not leaf.train_is_hit:
        return leaf.description
    # Translators: {accident} is a description such as "a leak burns as a jet".
    return say("{accident}, and a passenger train is hit", accident=leaf.description)


def _share(substance: str, share: float) -> Text:
    if (percent := round(100 * share)) == 100:
        return _NEARLY_SOLE_CAUSE[substance]
    return {
        "petrol": say("Petrol accounts for {percent} % of this risk.", percent=percent),
        "propane": say("Propane accounts for {percent} % of this risk.", percent=percent),
        "chlorine": say("Chlorine accounts for {percent} % of this risk.", percent=percent),
    }[substance]
