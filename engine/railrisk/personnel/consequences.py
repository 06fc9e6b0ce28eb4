"""The part of a rating that is worked out once, and serves for any tonnes and speed."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

import numpy as np

from railrisk.core.arrays import Bools
from railrisk.parameters.settings import Settings
from railrisk.personnel.packing import RankedBlock, rank_blocks
from railrisk.personnel.scenarios import ExposedPeople, Scenarios
from railrisk.personnel.trees import Lethalities, leaves
from railrisk.screening.coverage import Coverage, lacking_by_word
from railrisk.screening.criteria import Criteria
from railrisk.screening.frequency import FREQUENCY_COLUMNS
from railrisk.screening.segments import Segments
from railrisk.tables import Table
from railrisk.tables.doubts import Variation, network_doubts
from railrisk.tables.schemas.worst_ends import PEOPLE_INPUTS

# A slider that changes how likely a leaf is, and not how many die in it.
TRAINS_FACTOR = "passenger_trains_factor"


class Consequences:
    """All that tonnes and speed leave unchanged: deaths, their order, and their chance per release.

    With `keep`, it holds about 4 kB a sub-element and rates the network again without sorting.
    Without, it works block by block in bounded memory. `only` leaves all other segments unrated.
    `like` lends its order; it may differ in `TRAINS_FACTOR` alone.
    """

    def __init__(
        self,
        network: Table,
        settings: Settings,
        chlorine: Lethalities | None = None,
        *,
        keep: bool = False,
        only: Collection[str] | None = None,
        like: "Consequences | None" = None,
    ) -> None:
        self._settings, self.trains_factor = settings, settings.number(TRAINS_FACTOR)
        self.segments = Segments(network)
        self.chosen = self.segments.assessed_rows(only)
        self.scenarios = Scenarios.of(network, settings, leaves(settings, chlorine))
        self.merged = self.scenarios.merged()
        self.criteria = Criteria.of("deaths", settings)
        found = network_doubts(network, PEOPLE_INPUTS)
        self.doubts = {name: own.within(self.segments.assessed) for name, own in found.items()}
        self._kept = tuple(self._rank(like.blocks() if like else ())) if keep else None
        self._kept_at_worst: tuple[RankedBlock, ...] | None = None

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage(self.segments, lacking_by_word(self.doubts.values()))

    @cached_property
    def may_carry_more(self) -> Bools:
        """The rows whose tonnes are unknown, or taken as 0 because a column is absent."""
        doubtful = [own.open for own in self.doubts.values() if own.input.lacks == "tonnes"]
        rows: Bools = np.any([self.coverage.lacking["tonnes"], *doubtful], axis=0)
        return rows

    def blocks(self) -> Iterable[RankedBlock]:
        return self._rank() if self._kept is None else self._kept

    def varied_blocks(
        self, variation: Variation, network: Table, chosen: Bools
    ) -> Iterable[RankedBlock]:
        """The ranked blocks of `network`, which has the variation's values.

        They cover at least the `chosen` rows.
        """
        same_deaths = all(name in FREQUENCY_COLUMNS for name, _ in variation.values)
        if self._kept is not None and same_deaths:
            return self._kept
        # With all doubts at their worst, the rows are the same for any tonnes and speed.
        keeps = self._kept is not None and not variation.unknown_only
        if keeps and self._kept_at_worst is not None:
            return self._kept_at_worst
        scenarios = self.merged.around(ExposedPeople(network, self._settings))
        blocks = rank_blocks(self.segments, chosen, scenarios, self.criteria, ratio_only=True)
        if keeps:
            self._kept_at_worst = tuple(blocks)
            return self._kept_at_worst
        return blocks

    def _rank(self, earlier: Iterable[RankedBlock] = ()) -> Iterator[RankedBlock]:
        return rank_blocks(self.segments, self.chosen, self.merged, self.criteria, earlier)
