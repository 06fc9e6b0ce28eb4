"""Why a segment has its rating: from the governing point back to the inputs."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.formatting import rounded
from railrisk.core.text import Text, joined, say
from railrisk.environment.scales import Water
from railrisk.environment.scenario_tables import ScenarioTables
from railrisk.environment.scenarios import SUBSTANCES
from railrisk.parameters.settings import Settings
from railrisk.screening.criteria import Criteria
from railrisk.screening.curves import governing_point
from railrisk.screening.explanation import Explanation
from railrisk.screening.frequency import SPEED_CLASSES_KMH, release_frequency
from railrisk.screening.segments import Block
from railrisk.tables.schemas.network import SOILS, SUBSTANCE_LABELS

POSITION_LABELS = {
    "centre": say("on the track"),
    "left": say("left of the track"),
    "right": say("right of the track"),
}
_MAIN_CASES = {
    ("large", "centre"): say("The governing scenario is a large spill on the track."),
    ("large", "left"): say("The governing scenario is a large spill left of the track."),
    ("large", "right"): say("The governing scenario is a large spill right of the track."),
    ("medium", "centre"): say("The governing scenario is a medium spill on the track."),
    ("medium", "left"): say("The governing scenario is a medium spill left of the track."),
    ("medium", "right"): say("The governing scenario is a medium spill right of the track."),
    ("small", "centre"): say("The governing scenario is a small spill on the track."),
    ("small", "left"): say("The governing scenario is a small spill left of the track."),
    ("small", "right"): say("The governing scenario is a small spill right of the track."),
}
_WAYS_INTO_WATER = {
    "outfall_kg": say("The track drainage carries the liquid into the water."),
    "direct_kg": say("The liquid falls into the water or onto its shore."),
    "run_off_kg": say("The liquid runs downhill into the water."),
}
_WAYS_INTO_GROUND = {
    "karst": say("The liquid seeps through karst."),
    "gravel": say("The liquid seeps through gravel."),
    "silt": say("The liquid seeps through silt."),
    "clay": say("The liquid seeps through clay."),
}
_SCENARIO = ["id", "position", "substance", "size", "moisture"]


class SpillExplanation(Explanation):
    """The explanation of one segment's rating for one water.

    The governing point is all pairs with its index or more.

    `outcomes` are the pairs of the curve, each with its scenario. `doubts` names the worse
    rating that the 2018 edition would give on karst.
    """

    def __init__(
        self,
        tables: ScenarioTables,
        block: Block,
        water: Water,
        settings: Settings,
        lacks: tuple[str, ...],
        doubts: Text,
    ) -> None:
        super().__init__(tables.network, block.rows, lacks)
        self._tables, self._water = tables, water
        self._settings, self._doubts = settings, doubts
        self.outcomes = tables.outcomes(block.rows, water)
        weighted = self.outcomes["frequency"] * self.outcomes["weight"]
        index = self.outcomes["index"].to_numpy()
        self.point = governing_point(index, weighted.to_numpy(), Criteria.of(water, settings))
        reaching = index >= (self.point.damage if self.point else np.inf)
        self._governing = self.outcomes.assign(frequency=weighted)[reaching]

    @property
    def cause(self) -> Text:
        return joined([super().cause, self._doubts])

    @cached_property
    def causes(self) -> pd.DataFrame:
        """The kinds of spill that make up the governing point, the most frequent first."""
        causes = self._governing.groupby(["substance", "size", "position"], as_index=False).agg(
            frequency=("frequency", "sum"),
            highest_index=("index", "max"),
            most_damage=("damage", "max"),
            unit=("unit", "first"),
            subelements=("id", "nunique"),
        )
        causes.insert(3, "share", causes["frequency"] / causes["frequency"].sum())
        return causes.sort_values("share", ascending=False, ignore_index=True, kind="stable")

    @cached_property
    def leading(self) -> dict[str, str] | None:
        """id, position, substance, size and moisture of the leading substance's chief scenario."""
        if self.point is None:
            return None
        substance = self._governing.groupby("substance")["frequency"].sum().idxmax()
        own = self._governing[self._governing["substance"] == substance]
        totals = own.groupby(_SCENARIO, as_index=False, sort=False).agg({"frequency": "sum"})
        chief = totals.iloc[int(totals["frequency"].argmax())]
        return {name: str(chief[name]) for name in _SCENARIO}

    def _leading_cause(self) -> Text:
        spill = self.leading
        assert spill is not None
        share = self.causes.loc[self.causes["substance"] == spill["substance"], "share"].sum()
        harm = self._into_water(spill) if self._water == "surface" else self._into_wells(spill)
        case = _MAIN_CASES[spill["size"], spill["position"]]
        wet = say("The soil is wet.") if spill["moisture"] == "wet" else ""
        return joined([_share(SUBSTANCE_LABELS[spill["substance"]], share), case, wet, harm])

    def spill(self, chosen: Mapping[str, str]) -> "pd.Series[Any]":
        """The row of `scenarios` for an id, position, substance, size and moisture."""
        table = self.scenarios(chosen["id"])
        return table[(table[_SCENARIO] == pd.Series(chosen)[_SCENARIO]).all(axis=1)].iloc[0]

    def scenarios(self, subelement: str) -> pd.DataFrame:
        return self._tables.scenarios(np.array([self._row(subelement)]))

    def factors(self, subelement: str) -> pd.DataFrame:
        """The release frequency of a sub-element factor by factor, a row per substance."""
        row, network = self._row(subelement), self._tables.network
        streams = {s: release_frequency(network, self._settings, s, "liquid") for s in SUBSTANCES}
        return pd.DataFrame(
            {
                "substance": substance,
                "rate": stream.rate[row],
                "tonnes": stream.tonnes[row],
                "tonnes_per_wagon": stream.tonnes_per_wagon,
                "speed_class_kmh": SPEED_CLASSES_KMH[stream.speed_class[row]],
                "speed_factor": stream.speed_factor[row],
                "hfo_factor": stream.hfo_factor[row],
                "wagon_divisor": stream.wagon_divisor,
                "releases": stream.per_year[row],
            }
            for substance, stream in streams.items()
        )

    def _row(self, subelement: str) -> int:
        return int(self._rows[self._position(subelement)])

    def _into_water(self, spill: Mapping[str, str]) -> Text:
        fate = self.spill(spill)
        if fate["local_inflow"]:
            return say("The inflow into the water is taken from a local study.")
        return _WAYS_INTO_WATER[max(_WAYS_INTO_WATER, key=lambda way: fate[way])]

    def _into_wells(self, spill: Mapping[str, str]) -> Text:
        damage, row = self._tables.damage, self._row(spill["id"])
        harm = say(
            "It reaches the groundwater at a depth of {depth} m and puts wells out of use that "
            "pump {rate:,.0f} l/min.",
            depth=rounded(damage.surroundings.water_table_m[row], 3),
            rate=damage.pumping.l_min[row],
        )
        return joined([_WAYS_INTO_GROUND[SOILS[damage.surroundings.soil[row]]], harm])

    def _why_no_severe_damage(self) -> Text:
        if not self._tables.frequencies.of(self._rows).any():
            return say("No liquids that harm water are carried here.")
        if self._water == "ground":
            l_min = self._tables.damage.pumping.l_min[self._rows].max()
            severe = self._settings.number("severe_pumping_rate_l_min")
            if not l_min:
                return say("No well that counts is known within reach.")
            if l_min < severe:
                return say("The wells within reach pump less than {rate:,.0f} l/min.", rate=severe)
        threshold = self._settings.number(f"{self._water}_threshold")
        return say("No spill here reaches the accident index {index:g}.", index=threshold)


def _share(substance: Text, share: float) -> Text:
    if round(share, 9) == 1:
        return say("{substance} accounts for all of this risk.", substance=substance)
    if (percent := round(100 * share)) == 100:
        return say("{substance} accounts for nearly all of this risk.", substance=substance)
    return say(
        "{substance} accounts for {percent} % of this risk.", substance=substance, percent=percent
    )
