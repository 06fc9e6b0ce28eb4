"""The accidents of a network with other values in its doubtful cells, for the range of a rating."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from railrisk.core.arrays import Bools, Floats
from railrisk.parameters.settings import Settings
from railrisk.personnel.consequences import Consequences
from railrisk.personnel.releases import releases_per_year
from railrisk.personnel.scenarios import ExposedPeople
from railrisk.screening.ranges import Trial
from railrisk.screening.ranking import Ratios
from railrisk.tables import Table
from railrisk.tables.doubts import Variation, varied, worsened
from railrisk.tables.schemas.worst_ends import PEOPLE_INPUTS

_READ = [own.name for own in PEOPLE_INPUTS]
_STACKED_ROWS = 20_000


@dataclass(frozen=True, eq=False)
class PersonnelVariants:
    """Rates the risk to people with other values in the doubtful cells.

    `network` and `settings` are those that are rated; `consequences` may be of others.
    """

    network: Table
    settings: Settings
    consequences: Consequences

    def ratios(self, variation: Variation, chosen: Bools) -> Ratios:
        frame = varied(self.network.frame, variation, self.consequences.doubts)
        network = replace(self.network, frame=frame)
        releases = releases_per_year(network, self.settings)
        ratios = Ratios(self.consequences.segments, ())
        for ranked in self.consequences.varied_blocks(variation, network, chosen):
            ratios.add(ranked.ranking, ranked.frequency(releases[ranked.ranking.block.rows]))
        return ratios

    def pairs(self, trials: Sequence[Trial]) -> Iterator[tuple[Floats, Floats]]:
        """Yields the deaths and frequencies of each trial.

        Many trials are stacked into one table, since setting one up costs more than its rows.
        """
        ends = np.cumsum([len(trial.rows) for trial in trials], dtype=np.intp)
        stack_of = (ends - 1) // _STACKED_ROWS
        for stack in np.unique(stack_of):
            own = [trials[at] for at in np.flatnonzero(stack_of == stack).tolist()]
            network, parts = self._stacked(own)
            merged = self.consequences.merged.around(ExposedPeople(network, self.settings))
            releases = releases_per_year(network, self.settings)
            for part in parts:
                frequency = merged.frequency(merged.probability(part), releases[part])
                yield merged.deaths(part) * (frequency > 0), frequency

    def _stacked(self, trials: Sequence[Trial]) -> tuple[Table, list[np.ndarray]]:
        rows = np.concatenate([trial.rows for trial in trials])
        parts = np.split(np.arange(len(rows)), np.cumsum([len(t.rows) for t in trials])[:-1])
        frame = self.network.frame[_READ].take(rows).reset_index(drop=True)
        changes: dict[tuple[str, float | str | bool], Bools] = {}
        for trial, part in zip(trials, parts, strict=True):
            for wanted, doubtful, value in trial.variation.cells(self.consequences.doubts):
                marked = changes.setdefault((wanted.name, value), np.zeros(len(rows), np.bool_))
                marked[part] = doubtful[trial.rows]
        for (name, value), marked in changes.items():
            frame[name] = worsened(frame[name], self.consequences.doubts[name].input, marked, value)
        return replace(self.network, frame=frame), parts
