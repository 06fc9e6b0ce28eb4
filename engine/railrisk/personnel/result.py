"""A network rated by its risk to people."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats, Ints
from railrisk.parameters.settings import Settings
from railrisk.personnel.explanation import PersonnelExplanation
from railrisk.personnel.scenarios import Scenarios
from railrisk.screening.curves import curve_table
from railrisk.screening.indicator import Chosen, IndicatorResult
from railrisk.screening.result import MethodResult
from railrisk.screening.segments import Block, Segments


@dataclass(frozen=True, eq=False)
class DeadlyAccidents:
    """The 202 pairs of frequency and deaths, for any sub-elements."""

    segments: Segments
    settings: Settings
    scenarios: Scenarios
    releases: Floats

    def curves(self, block: Block) -> pd.DataFrame:
        pairs = self._pairs(block.rows)
        return curve_table(self.segments, block, *pairs, self.scenarios.substances, "deaths")

    def explain(self, block: Block, lacks: tuple[str, ...]) -> PersonnelExplanation:
        network = self.segments.network
        return PersonnelExplanation(
            network, self.settings, block, self.scenarios, self.releases, lacks
        )

    def table(self, rows: Ints) -> pd.DataFrame:
        leaves, frame = self.scenarios.leaves, self.segments.network.frame
        row, column = np.repeat(rows, len(leaves)), np.tile(np.arange(len(leaves)), len(rows))
        deaths, frequency = self._pairs(rows)
        paths = [" > ".join(branch.label for branch in leaf.branches) for leaf in leaves]
        by_victim = self.scenarios.deaths_by_victim(rows)
        return pd.DataFrame(
            {
                "segment": frame["segment"].array.take(row),
                "id": frame["id"].array.take(row),
                "weight": self.segments.weights[row],
                "scenario": pd.Index([leaf.scenario for leaf in leaves]).take(column),
                "substance": pd.Index([leaf.substance for leaf in leaves]).take(column),
                "branches": pd.Index(paths).take(column),
                "frequency": frequency.ravel(),
                "deaths": deaths.ravel(),
                **{f"deaths_{victim}": dead.ravel() for victim, dead in by_victim.items()},
            }
        )

    def _pairs(self, rows: Ints) -> tuple[Floats, Floats]:
        probability = self.scenarios.probability(rows)
        frequency = self.scenarios.frequency(probability, self.releases[rows])
        return self.scenarios.deaths(rows), frequency


@dataclass(frozen=True, eq=False, repr=False)
class PersonnelResult(MethodResult):
    """The result for people, with the indicator `deaths`.

    Its tables are in the order of the input.
    """

    accidents: DeadlyAccidents
    expected_deaths: Floats
    max_deaths: Floats

    @property
    def people(self) -> IndicatorResult:
        return self.indicators["deaths"]

    @cached_property
    def segments(self) -> pd.DataFrame:
        return self.people.segmentation.table.assign(
            **self.people.segment_columns,
            expected_deaths=self.expected_deaths,
            max_deaths=self.max_deaths,
            edition=self.provenance.settings.edition,
        )

    @cached_property
    def subelements(self) -> pd.DataFrame:
        edition = self.provenance.settings.edition
        columns = {**self.people.subelement_columns, "edition": edition}
        return self.people.segmentation.subelement_table(columns)

    @property
    def km_per_rating(self) -> dict[str, float]:
        return self.people.km_per_rating

    def explain(self, segment: str) -> PersonnelExplanation:
        """Why a segment has its rating."""
        return cast(PersonnelExplanation, self.people.explain(segment))

    def iter_curves(self, segments: Chosen = None) -> Iterator[pd.DataFrame]:
        return self.people.iter_curves(segments)

    def iter_scenarios(self, segments: Chosen = None) -> Iterator[pd.DataFrame]:
        blocks = self.people.segmentation.blocks_or_none(segments)
        return (self.accidents.table(block.rows) for block in blocks)
