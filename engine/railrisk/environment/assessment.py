"""Rates a network."""

from collections.abc import Collection
from copy import copy

import numpy as np

from railrisk.core.arrays import Bools
from railrisk.environment.damage import Damage
from railrisk.environment.fate import WATER_TABLE_SHIFT, GroundAndWaters
from railrisk.environment.karst import (
    EARLIER_EDITION,
    KarstComparison,
    damage_in_2018,
    karst_beside_wells,
)
from railrisk.environment.messages import (
    LONG_OUTAGE,
    WATER_LINES,
    spill_messages,
    unstated_end_messages,
)
from railrisk.environment.packing import Rankings
from railrisk.environment.result import EnvironmentResult, SpillAccidents
from railrisk.environment.scales import WATERS, Water
from railrisk.environment.scenario_tables import ScenarioTables
from railrisk.environment.scenarios import SUBSTANCES, Frequencies, position_shares
from railrisk.environment.single_doubts import CODES, ratios_if_wrong
from railrisk.environment.variants import SpillDoubts, SpillVariants
from railrisk.environment.wells import affected_pumping
from railrisk.parameters.settings import Settings
from railrisk.screening.criteria import UNCONFIRMED, Criteria, Indicator
from railrisk.screening.frequency import line_messages
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.range_messages import RESTS_ON_ASSUMPTIONS, range_messages
from railrisk.screening.ranges import Levels, Ranges
from railrisk.screening.ranking import Ratios
from railrisk.screening.segments import Segments
from railrisk.tables import Table
from railrisk.tables.concerns import for_water
from railrisk.tables.doubts import Variation
from railrisk.tables.provenance import Provenance

# The groups of parameters that `Consequences` depends on, and those of the whole method.
CONSEQUENCE_GROUPS = ("environment", "criteria_surface", "criteria_ground")
PARAMETER_GROUPS = ("frequency", *CONSEQUENCE_GROUPS)
# Families of those groups that change frequencies only.
FREQUENCY_ONLY = ("wet_soil_share", "spill_size_share")
# Sliders that change the damage to one water, and nothing about the ways there.
ONE_WATER_ONLY: dict[Water, str] = {"surface": "intervention_factor", "ground": WATER_TABLE_SHIFT}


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
        self.segments = segments = Segments(network)
        around = GroundAndWaters(network, paths, settings)
        self.damage = damage = Damage(around, affected_pumping(network, wells, settings), settings)
        self.possible = (position_shares(network, settings) > 0) & segments.assessed[:, None]
        self.doubts = {water: SpillDoubts(water, segments, wells, damage) for water in WATERS}
        self.messages = spill_messages(paths, wells, damage, self.possible)
        with_path = (around.routes.has_path & self.possible).any(axis=1)
        self.without_path: Bools = segments.assessed & ~with_path
        self.chosen = chosen = segments.assessed_rows(only)
        self.rankings = Rankings(damage, segments, chosen, WATERS)

        def in_segments_with(marked: Bools) -> Bools:
            return chosen & (segments.sum(marked & chosen) > 0)[segments.of_row]

        # The orders with other values in the doubtful cells, each made when it is first needed.
        self.varied: dict[Water, dict[Variation, Rankings]] = {w: {} for w in WATERS if keep}
        self.karst = karst_beside_wells(segments, damage)
        self.rankings_2018: Rankings | None = None
        if self.karst.any():
            on_karst = in_segments_with(self.karst)
            self.rankings_2018 = Rankings(damage_in_2018(damage), segments, on_karst, ["ground"])
        if keep:
            self.rankings = self.rankings.keep()
            self.rankings_2018 = self.rankings_2018 and self.rankings_2018.keep()

    def adjusted(self, settings: Settings) -> "Consequences":
        """The consequences for settings that differ in `ONE_WATER_ONLY` alone.

        The other water keeps its order.
        """
        earlier, adjusted = self.damage.settings, copy(self)
        changed = [w for w, name in ONE_WATER_ONLY.items() if settings[name] != earlier[name]]
        around = self.damage.surroundings.with_water_table(settings)
        adjusted.damage = damage = Damage(around, self.damage.pumping, settings)
        adjusted.rankings = self.rankings.with_damage(damage, changed)
        if self.rankings_2018:
            adjusted.rankings_2018 = self.rankings_2018.with_damage(damage_in_2018(damage), changed)
        adjusted.varied = {w: {} if w in changed else own for w, own in self.varied.items()}
        return adjusted


def assess(
    consequences: Consequences, settings: Settings, others: EnvironmentResult | None = None
) -> EnvironmentResult:
    """Rates the network of `consequences`, which was checked against `SPILL_NETWORK`.

    `settings` may differ from those of `consequences` in the group `frequency` and in
    `FREQUENCY_ONLY`. `others` has the segments that `consequences` leaves out.
    """
    network, segments, damage = consequences.tables[0], consequences.segments, consequences.damage
    frequencies = Frequencies(network, settings)
    ratios = {water: Ratios(segments, SUBSTANCES) for water in WATERS}
    long_outage = np.zeros(len(network), dtype=np.bool_)
    ratios_2018 = Ratios(segments, SUBSTANCES)
    if others is not None:
        ratios = {water: others.indicators[water].ratios.copy() for water in WATERS}
        long_outage, ratios_2018 = others.long_outage.copy(), others.karst.ratios.copy()
    consequences.rankings.rate(frequencies, ratios, long_outage)
    if consequences.rankings_2018:
        in_2018 = Frequencies(network, settings.with_edition(EARLIER_EDITION))
        consequences.rankings_2018.rate(in_2018, {"ground": ratios_2018})
    criteria = {water: Criteria.of(water, damage.settings) for water in WATERS}
    karst = KarstComparison(
        segments, criteria["ground"], consequences.karst, ratios_2018, ratios["ground"]
    )
    of_ground = [*karst.messages(), *([LONG_OUTAGE] if long_outage.any() else [])]

    tables = ScenarioTables(network, segments, damage, frequencies)
    shared = [*line_messages(segments, settings), WATER_LINES, UNCONFIRMED]
    indicators: dict[Indicator, IndicatorResult] = {}
    if_wrong: dict[Water, Levels] = {}
    for water in WATERS:
        doubts, chosen = consequences.doubts[water], consequences.chosen
        ranges = Ranges.of(
            segments,
            criteria[water],
            ratios[water],
            doubts.of_rows,
            SpillVariants(doubts, segments, damage, settings, consequences.varied.get(water)),
            chosen,
            None if others is None else others.indicators[water].ranges,
        )
        if_wrong[water] = ratios_if_wrong(
            ranges, chosen, None if others is None else others.if_wrong[water]
        )
        overturned = not np.isnan(if_wrong[water].segments).all()
        lacks_paths = ranges.coverage.lacking.get("paths", np.zeros_like(chosen))
        messages = [
            *range_messages(ranges, CODES[water] if overturned else RESTS_ON_ASSUMPTIONS),
            *unstated_end_messages(damage, consequences.possible & lacks_paths[:, None]),
            *consequences.messages[water],
            *(of_ground if water == "ground" else []),
            *shared,
        ]
        indicators[water] = IndicatorResult(
            criteria[water],
            segments,
            ratios[water],
            ranges,
            for_water(Provenance.of(settings, consequences.tables)).with_messages(messages),
            SpillAccidents(tables, water, settings, karst),
        )
    provenance = Provenance.merged([own.provenance for own in indicators.values()])
    wells, without_paths = consequences.tables[2], consequences.without_path
    return EnvironmentResult(
        indicators, provenance, tables, wells, without_paths, long_outage, karst, if_wrong
    )
