"""A network rated by its risk to surface water and groundwater."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import joined, listed, say
from railrisk.environment.explanation import SpillExplanation
from railrisk.environment.karst import KarstComparison
from railrisk.environment.scales import WATERS, Water
from railrisk.environment.scenario_tables import ScenarioTables
from railrisk.environment.single_doubts import COLUMNS
from railrisk.environment.wells import well_table
from railrisk.parameters.settings import Settings
from railrisk.screening.indicator import Chosen
from railrisk.screening.ranges import Levels
from railrisk.screening.result import MethodResult
from railrisk.screening.segments import Block
from railrisk.tables import Table
from railrisk.tables.schemas.network import DRAINAGES


@dataclass(frozen=True, eq=False)
class SpillAccidents:
    """The pairs of frequency and accident index for one water."""

    tables: ScenarioTables
    water: Water
    settings: Settings
    karst: KarstComparison

    def curves(self, block: Block) -> pd.DataFrame:
        return self.tables.curves(block, [self.water])

    def explain(self, block: Block, lacks: tuple[str, ...]) -> SpillExplanation:
        doubts = self.karst.remark(block.segments[0]) if self.water == "ground" else joined([])
        return SpillExplanation(self.tables, block, self.water, self.settings, lacks, doubts)


@dataclass(frozen=True, eq=False, repr=False)
class EnvironmentResult(MethodResult):
    """The result for water, with the indicators `surface` and `ground`.

    Its tables are in the order of the input.
    """

    tables: ScenarioTables
    given_wells: Table | None
    # Both by sub-element.
    without_paths: Bools
    long_outage: Bools
    karst: KarstComparison
    # The cells of `single_doubts.COLUMNS`.
    if_wrong: Mapping[Water, Levels]

    @cached_property
    def segments(self) -> pd.DataFrame:
        segments = self.tables.segments
        columns = _by_water({w: self.indicators[w].segment_columns for w in WATERS})
        columns |= self.karst.segment_columns
        columns |= {COLUMNS[w]: self.if_wrong[w].segments for w in WATERS}
        length_m = segments.network.numbers("length_m")
        columns["without_paths_m"] = segments.sum(length_m * self.without_paths)
        columns |= {name: segments.sum(mark) > 0 for name, mark in self._marks.items()}
        columns["edition"] = self.provenance.settings.edition
        return pd.concat([segments.table, pd.DataFrame(columns)], axis=1)

    @cached_property
    def subelements(self) -> pd.DataFrame:
        damage = self.tables.damage
        return self.tables.segments.subelement_table(
            {
                **_by_water({w: self.indicators[w].subelement_columns for w in WATERS}),
                **self.karst.subelement_columns,
                **{COLUMNS[w]: self.if_wrong[w].subelements for w in WATERS},
                "drainage": pd.Categorical.from_codes(
                    damage.surroundings.drainage, pd.Index(DRAINAGES)
                ),
                "affected_l_min": damage.pumping.l_min,
                "without_paths": self.without_paths,
                **self._marks,
                "edition": self.provenance.settings.edition,
            }
        )

    @property
    def km_per_rating(self) -> dict[Water, dict[str, float]]:
        return {water: self.indicators[water].km_per_rating for water in WATERS}

    @property
    def lacking_data(self) -> dict[Water, str]:
        """The indicators that have paths or wells nowhere, and why that matters."""
        found: dict[Water, str] = {}
        for water, needed in zip(WATERS, ("paths", "wells"), strict=True):
            own = self.indicators[water]
            told = [message.text for message in own.messages if message.code == f"lacks_{needed}"]
            if told and self._has_none(water):
                found[water] = joined(told)
        return found

    def wells(self, segments: Chosen = None) -> pd.DataFrame:
        """Each well within reach of an assessed sub-element, and why it counts or does not."""
        wanted = self.tables.segments.assessed_rows(segments)
        pumping = self.tables.damage.pumping
        return well_table(self.tables.network, self.given_wells, pumping, wanted)

    def explain(self, segment: str, indicator: Water) -> SpillExplanation:
        """Why a segment has its rating for `surface` or `ground`."""
        if indicator not in WATERS:
            message = say("There is no indicator '{name}'.", name=indicator)
            remedy = say("Use {choices}.", choices=listed(WATERS, either=True))
            raise InputError(Problem(message, remedy))
        return cast(SpillExplanation, self.indicators[indicator].explain(segment))

    def iter_curves(self, segments: Chosen = None) -> Iterator[pd.DataFrame]:
        blocks = self.tables.segments.blocks_or_none(segments)
        return (self.tables.curves(block, WATERS) for block in blocks)

    def iter_scenarios(self, segments: Chosen = None) -> Iterator[pd.DataFrame]:
        blocks = self.tables.segments.blocks_or_none(segments)
        return (self.tables.scenarios(block.rows) for block in blocks)

    def _has_none(self, water: Water) -> bool:
        damage = self.tables.damage
        if water == "surface":
            return not damage.surroundings.routes.has_path.any()
        return not np.any(damage.pumping.from_network & self.tables.segments.assessed)

    @property
    def _marks(self) -> dict[str, Bools]:
        damage, assessed = self.tables.damage, self.tables.segments.assessed
        return {
            "local_inflow": damage.surroundings.has_local_inflow & assessed,
            "given_pumping_rate": damage.pumping.from_network & assessed,
            "long_outage": self.long_outage,
        }


def _by_water(columns: Mapping[Water, Mapping[str, Any]]) -> dict[str, Any]:
    return {f"{water}_{name}": of for water, own in columns.items() for name, of in own.items()}
