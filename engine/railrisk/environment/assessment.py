"""Rates a network."""

from collections.abc import Collection, Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from railrisk.arrays import Bools, Floats, Ints
from railrisk.criteria import UNCONFIRMED_NOTICE, Criteria
from railrisk.curves import ALL_SUBSTANCES, BlockRanking, Ratios
from railrisk.environment.aquifer import LONG_OUTAGE_YEARS, persons_supplied
from railrisk.environment.damage import Damage
from railrisk.environment.notices import LONG_OUTAGE_NOTICE, spill_notices
from railrisk.environment.result import EnvironmentResult
from railrisk.environment.scales import WATERS, Water
from railrisk.environment.scenarios import SUBSTANCES, Frequencies, position_shares
from railrisk.environment.tables import Working
from railrisk.frequency import line_notices
from railrisk.provenance import Provenance
from railrisk.schemas.network import DRAINAGES
from railrisk.segments import Block, Segments, subelement_table
from railrisk.settings import Settings
from railrisk.tables import Table

# The groups of parameters that `Consequences` depends on, and those of the whole method.
CONSEQUENCE_GROUPS = ("environment", "criteria_surface", "criteria_ground")
PARAMETER_GROUPS = ("frequency", *CONSEQUENCE_GROUPS)
# Families of those groups that change frequencies only.
FREQUENCY_ONLY = ("wet_soil_share", "spill_size_share")


@dataclass(frozen=True)
class _Ranked:
    ranking: BlockRanking
    cell: Ints
    chance: Floats


@dataclass(frozen=True)
class _RankedBlock:
    block: Block
    waters: dict[Water, _Ranked]
    long_outage: Bools


class Consequences:
    """All that tonnes, speed and the share of wet soil leave unchanged: indices and their order.

    With `keep`, it holds a few kB a sub-element and rates the network again without sorting.
    Without, it works block by block in bounded memory. With `only`, just these segments are worked
    out, and the others get empty figures.
    """

    def __init__(
        self,
        network: Table,
        paths: Table | None,
        wells: Table | None,
        settings: Settings,
        *,
        keep: bool = False,
        only: Collection[str] | None = None,
    ) -> None:
        self.tables = (network, paths, wells)
        self.segments = Segments(network)
        self.damage = Damage(network, paths, wells, settings)
        self.criteria = {water: Criteria.of(water, settings) for water in WATERS}
        possible = (position_shares(network, settings) > 0) & self.segments.assessed[:, None]
        self.notices = spill_notices(paths, wells, self.damage, possible)
        with_path = (self.damage.ground.routes.has_path & possible).any(axis=1)
        self.without_path: Bools = self.segments.assessed & ~with_path
        self._only = only
        self._kept = tuple(self._rank()) if keep else None

    def blocks(self) -> Iterable[_RankedBlock]:
        return self._rank() if self._kept is None else self._kept

    def with_water_table(self, settings: Settings) -> "Consequences":
        """For settings that differ in nothing else. Only groundwater is ranked again."""
        shifted = copy(self)
        shifted.damage = self.damage.with_water_table(settings)
        shifted._kept = tuple(
            shifted._rank_block(ranked.block, {"surface": ranked.waters["surface"]})
            for ranked in self.blocks()
        )
        return shifted

    def _rank(self) -> Iterator[_RankedBlock]:
        return (self._rank_block(block, {}) for block in self.segments.blocks(self._only))

    def _rank_block(self, block: Block, known: dict[Water, _Ranked]) -> _RankedBlock:
        least = {w: self.criteria[w].lowest_damage for w in WATERS if w not in known}
        pairs = self.damage.pairs(block.rows, least)
        waters = known | {
            water: _Ranked(
                BlockRanking(block, packed.index, packed.columns, self.criteria[water]),
                packed.cell,
                packed.chance,
            )
            for water, packed in pairs.items()
        }
        return _RankedBlock(block, waters, self._long_outage(block.rows, pairs["ground"].index))

    def _long_outage(self, rows: Ints, index: Floats) -> Bools:
        damage = self.damage
        if not damage.counts_months:
            return np.zeros(index.shape, dtype=np.bool_)
        persons = persons_supplied(damage.pumping.l_min[rows], damage.settings)
        return index > damage.scales["ground"][0].index(12 * LONG_OUTAGE_YEARS * persons)[:, None]


def assess(consequences: Consequences, settings: Settings) -> EnvironmentResult:
    """Rates the network of `consequences`, which was checked against `SPILL_NETWORK`.

    `settings` may differ from those of `consequences` in the group `frequency` and in
    `FREQUENCY_ONLY`.
    """
    network, segments, damage = consequences.tables[0], consequences.segments, consequences.damage
    frequencies = Frequencies(network, settings)
    ratios = {water: Ratios(segments, dict.fromkeys(SUBSTANCES, slice(0))) for water in WATERS}
    long_outage = np.zeros(len(network), dtype=np.bool_)
    for ranked in consequences.blocks():
        rows = ranked.block.rows
        of_scenario = frequencies.of(rows)
        for water, pairs in ranked.waters.items():
            frequency = of_scenario.take(pairs.cell) * pairs.chance
            ratios[water].add(pairs.ranking, frequency)
            if water == "ground":
                long_outage[rows] = (ranked.long_outage & (frequency > 0)).any(axis=1)

    by_segment: dict[str, Any] = {}
    by_row: dict[str, Any] = {}
    for water, found in ratios.items():
        rate = consequences.criteria[water].rate
        for table, ratio in (
            (by_segment, found.segments[ALL_SUBSTANCES]),
            (by_row, found.subelements),
        ):
            table |= {f"{water}_rating": rate(ratio), f"{water}_ratio": ratio}
    for water, found in ratios.items():
        by_segment |= {f"{water}_ratio_{name}": found.segments[name] for name in SUBSTANCES}
    marks = {
        "local_inflow": damage.ground.has_local_inflow & segments.assessed,
        "given_pumping_rate": damage.pumping.from_network & segments.assessed,
        "long_outage": long_outage,
    }
    without_path = consequences.without_path
    by_segment["without_paths_m"] = segments.sum(network.numbers("length_m") * without_path)
    by_segment |= {name: segments.sum(mark.astype(np.float64)) > 0 for name, mark in marks.items()}
    by_row["drainage"] = pd.Categorical.from_codes(damage.ground.drainage, pd.Index(DRAINAGES))
    by_row |= {"affected_l_min": damage.pumping.l_min, "without_paths": without_path, **marks}
    notices = [
        *consequences.notices,
        *([LONG_OUTAGE_NOTICE] if long_outage.any() else []),
        *line_notices(network, segments, settings),
        UNCONFIRMED_NOTICE,
    ]
    return EnvironmentResult(
        segments=pd.concat([segments.table, pd.DataFrame(by_segment)], axis=1),
        subelements=subelement_table(network, by_row),
        provenance=Provenance.of(settings, consequences.tables, notices),
        _working=Working(network, segments, damage, frequencies),
        _wells=consequences.tables[2],
    )
