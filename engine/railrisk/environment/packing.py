"""All that is there for speed alone. No formula of the method stands here.

- Most sub-elements are far from water and wells, and most outcomes of the others harm nothing.
  Only the rest are packed into arrays.
- The indices are worked out for several blocks at once, since the way downhill is a Python loop.
- Sorting by index is the costly step and does not depend on frequencies. It can be kept, and a
  slider for tonnes or speed then only sums again. One that concerns one water sorts that alone.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.environment.damage import AccidentIndices, Damage
from railrisk.environment.scales import Water
from railrisk.environment.scenarios import COUNT, SUBSTANCES, Frequencies
from railrisk.screening.criteria import Criteria
from railrisk.screening.curves import SubstanceColumns
from railrisk.screening.ranking import BlockRanking, Ratios
from railrisk.screening.segments import Segments

_BLOCKS_AT_ONCE = 12


@dataclass(frozen=True)
class Pairs:
    """Outcomes packed into one row per sub-element, as `curves` takes them; 0 fills the gaps.

    `cell` is row × 54 + scenario, the place of the frequency in an array over scenarios.
    """

    index: Floats
    cell: Ints
    chance: Floats
    columns: SubstanceColumns

    @classmethod
    def pack(cls, by_substance: Sequence[AccidentIndices], first: int, rows: int) -> "Pairs":
        """Packs the outcomes of so many `rows`, from the `first` on."""
        bounds = [found.row.searchsorted(first + np.arange(rows + 1)) for found in by_substance]
        edges = np.cumsum([0, *(np.diff(starts).max(initial=0) for starts in bounds)]).tolist()
        shape = (rows, edges[-1])
        columns = {name: slice(*edges[at : at + 2]) for at, name in enumerate(SUBSTANCES)}
        pairs = cls(np.zeros(shape), np.zeros(shape, dtype=np.intp), np.zeros(shape), columns)
        for found, starts, edge in zip(by_substance, bounds, edges, strict=False):
            own = found[starts[0] : starts[-1]]
            row = own.row - first
            place = row * shape[1] + edge + np.arange(starts[0], starts[-1]) - starts[row]
            pairs.index.put(place, own.index)
            pairs.cell.put(place, row * COUNT + own.scenario)
            pairs.chance.put(place, own.chance)
        return pairs


@dataclass(frozen=True)
class _Ranked:
    ranking: BlockRanking
    cell: Ints
    chance: Floats
    long_outage: Bools


@dataclass(frozen=True)
class Rankings:
    """The outcomes of `chosen` rows in the order of their index: `kept`, or made at each use."""

    damage: Damage
    segments: Segments
    chosen: Bools
    waters: Collection[Water]
    kept: Mapping[Water, tuple[_Ranked, ...]] = field(default_factory=dict)

    def keep(self) -> "Rankings":
        return replace(self, kept={water: tuple(self._ranked(water)) for water in self.waters})

    def with_damage(self, damage: Damage, changed: Collection[Water]) -> "Rankings":
        """The rankings for a damage that is the same to all but the `changed` waters."""
        same = {water: ranked for water, ranked in self.kept.items() if water not in changed}
        return replace(self, damage=damage, kept=same).keep()

    def rate(
        self,
        frequencies: Frequencies,
        ratios: Mapping[Water, Ratios],
        long_outage: Bools | None = None,
    ) -> None:
        """Fills in `ratios` and `long_outage` for the chosen rows and their segments."""
        if long_outage is not None:
            long_outage[self.chosen] = False
        for water in self.waters:
            # What is not exposed is in no block.
            ratios[water].subelements[self.chosen] = 0
            for of_segments in ratios[water].segments.values():
                of_segments[self.segments.of_row[self.chosen]] = 0
            for ranked in self._ranked(water):
                rows = ranked.ranking.block.rows
                frequency = frequencies.of(rows).take(ranked.cell) * ranked.chance
                ratios[water].add(ranked.ranking, frequency)
                if water == "ground" and long_outage is not None:
                    long_outage[rows] = (ranked.long_outage & (frequency > 0)).any(axis=1)

    def _ranked(self, water: Water) -> Iterable[_Ranked]:
        return self.kept[water] if water in self.kept else self._rank(water)

    def _rank(self, water: Water) -> Iterator[_Ranked]:
        criteria = Criteria.of(water, self.damage.settings)
        exposed = list(self.segments.blocks_of(self.chosen & self.damage.exposed[water]))
        for at in range(0, len(exposed), _BLOCKS_AT_ONCE):
            blocks, first = exposed[at : at + _BLOCKS_AT_ONCE], 0
            rows = np.concatenate([block.rows for block in blocks])
            by_substance = self.damage.indices(rows, {water: criteria.lowest_damage})[water]
            for block in blocks:
                pairs = Pairs.pack(by_substance, first, len(block.rows))
                ranking = BlockRanking(block, pairs.index, pairs.columns, criteria)
                too_long = pairs.index > self.damage.long_outage_index[block.rows, None]
                yield _Ranked(ranking, pairs.cell, pairs.chance, too_long)
                first += len(block.rows)
