"""Every rating is a range: from the ratio as it stands to the ratio with all doubts at their worst.

Coverage, the withheld "acceptable", `depends_on` and the tipping values all derive from it. The
method only says what its accidents would be with other values in the doubtful cells.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.screening.coverage import Coverage, lacking_by_word
from railrisk.screening.criteria import Criteria
from railrisk.screening.curves import ALL_SUBSTANCES
from railrisk.screening.ranking import Ranking, Ratios
from railrisk.screening.segments import Block, Segments
from railrisk.tables.doubts import Doubt, Variation
from railrisk.tables.schemas.worst_ends import LENGTH

# No table gives such a ratio: only the stand-in for an end without a bound does.
_INFINITE_FROM = 1e20
# Two orders of summing differ by less than this.
_ROUNDING = 1 + 1e-9
# The strength of an input that worsens a ratio only together with others.
_JOINTLY = 1e-200
_TRIAL_ROWS = 512
# Whether these matter depends on where a spill gets to. Other quantities lack wherever unknown.
LACKING_BY_EFFECT = ("paths", "terrain", "wells")


class Trial(NamedTuple):
    """Some rows of the network, with other values in their doubtful cells."""

    variation: Variation
    rows: Ints


class Variants(Protocol):
    """A method's accidents for one indicator, with other values in the doubtful cells."""

    def ratios(self, variation: Variation, chosen: Bools) -> Ratios:
        """The ratios of at least the `chosen` rows, which make up whole segments."""

    def pairs(self, trials: Sequence[Trial]) -> Iterator[tuple[Floats, Floats]]:
        """The damages and frequencies of each trial, each with a row per sub-element."""


class Levels(NamedTuple):
    """An array with an entry for each sub-element, and one with an entry for each segment."""

    subelements: Any
    segments: Any

    @classmethod
    def of(cls, ratios: Ratios) -> "Levels":
        return cls(ratios.subelements, ratios.segments[ALL_SUBSTANCES])


def with_infinity(ratio: Floats) -> Floats:
    """A ratio that came from the stand-in for an unbounded end, as the infinity that it means."""
    return np.where(ratio >= _INFINITE_FROM, np.inf, ratio)


@dataclass(frozen=True, eq=False)
class Ranges:
    """`high` is the ratio at worst, and `withheld` marks where an unknown forbids "acceptable".

    `strength` tells by input how much it alone adds to each row's ratio; 0 where it has no effect.
    """

    segments: Segments
    criteria: Criteria
    doubts: Mapping[str, Doubt]
    variants: Variants | None
    standing: Levels
    high: Levels
    withheld: Levels
    strength: Mapping[str, Floats]
    coverage: Coverage

    @classmethod
    def of(
        cls,
        segments: Segments,
        criteria: Criteria,
        ratios: Ratios,
        doubts: Mapping[str, Doubt],
        variants: Variants | None,
        chosen: Bools | None = None,
        others: "Ranges | None" = None,
    ) -> "Ranges":
        """Works out the `chosen` rows, which make up whole segments. `others` has the rest."""
        solver = _Solver(segments, criteria, Levels.of(ratios), doubts, variants)
        chosen = segments.assessed if chosen is None else chosen
        with np.errstate(over="ignore", invalid="ignore"):
            high, withheld, strength = solver.solve(chosen)
        if others is not None:
            mine = Levels(chosen, segments.sum(chosen) > 0)
            high = Levels(*map(np.where, mine, high, others.high))
            withheld = Levels(*map(np.where, mine, withheld, others.withheld))
            strength = {
                name: np.where(chosen, strength.get(name, 0.0), others.strength.get(name, 0.0))
                for name in doubts
            }
        lacking = {
            name: _with_effect(doubt, strength.get(name))
            if doubt.input.lacks in LACKING_BY_EFFECT
            else doubt
            for name, doubt in doubts.items()
        }
        coverage = Coverage(segments, lacking_by_word(lacking.values()))
        standing = Levels.of(ratios)
        return cls(
            segments, criteria, doubts, variants, standing, high, withheld, strength, coverage
        )

    @cached_property
    def could_worsen(self) -> Levels:
        """Where the rating at worst is worse than the one that the ratio earns."""
        return _worse(self.criteria, self.high, self.standing)

    @cached_property
    def depends_on(self) -> Levels:
        """The cells of that column: the inputs that could worsen the rating, strongest first."""
        names = [name for name in self.doubts if name in self.strength]
        of_rows = {name: self.strength[name] for name in names if name != LENGTH.name}
        weights, total = self.segments.weights, self.segments.sum
        return Levels(
            spell_strongest_first(
                of_rows, {n: self.doubts[n].unknown for n in of_rows}, self.could_worsen.subelements
            ),
            spell_strongest_first(
                {name: total(self.strength[name] * weights) for name in names},
                {name: total(self.doubts[name].unknown) > 0 for name in names},
                self.could_worsen.segments,
            ),
        )

    @property
    def has_open_doubts(self) -> Bools:
        """The segments with an input that could be worse, even if no accident counts there yet."""
        assessed = self.segments.assessed
        rows = np.any([np.zeros_like(assessed), *(d.open for d in self.doubts.values())], axis=0)
        return self.segments.sum(assessed & rows) > 0

    def ratio_with(self, variation: Variation, block: Block) -> float:
        """The ratio of one segment with other values in its doubtful cells."""
        assert self.variants is not None
        with np.errstate(over="ignore", invalid="ignore"):
            ((damage, frequency),) = self.variants.pairs([Trial(variation, block.rows)])
            weighted = frequency * block.weights[:, None]
            ratio = Ranking.of(damage, 1, self.criteria).ratio(weighted)
        return float(with_infinity(np.nan_to_num(ratio, nan=np.inf))[0])


def _with_effect(doubt: Doubt, strength: Floats | None) -> Doubt:
    """The doubt in those rows alone in which it has an effect."""
    return doubt.within(np.zeros_like(doubt.open) if strength is None else strength > 0)


def spell_strongest_first(
    strength: Mapping[str, Floats], unknown: Mapping[str, Bools], wanted: Bools
) -> "pd.api.extensions.ExtensionArray":
    """The names with a strength at each `wanted` place, the unknown before the assumed.

    >>> strength = {"a": np.array([1.0, 0]), "b": np.array([2.0, 1])}
    >>> nowhere = dict.fromkeys(strength, np.zeros(2, bool))
    >>> list(spell_strongest_first(strength, nowhere, np.array([True, True])))
    ['b|a', 'b']
    """
    codes, cells = np.zeros(len(wanted), dtype=np.intp), {"": 0}
    if strength and wanted.any():
        names = list(strength)
        adds = np.column_stack([strength[name][wanted] for name in names])
        known = ~np.column_stack([unknown[name][wanted] for name in names])
        order = np.lexsort((-adds, known, adds <= 0), axis=1)
        order = np.where(np.take_along_axis(adds, order, axis=1) > 0, order + 1, 0).astype(np.uint8)
        of_place, orders = pd.factorize(order.view(f"S{len(names)}").ravel().astype(object))
        spelt = ("|".join(names[at - 1] for at in own) for own in orders)
        codes[wanted] = np.array([cells.setdefault(cell, len(cells)) for cell in spelt])[of_place]
    return pd.array(list(cells), dtype="str").take(codes)


def _worse(criteria: Criteria, first: Levels, second: Levels) -> Levels:
    codes = criteria.rating_codes
    return Levels(*(codes(one) > codes(other) for one, other in zip(first, second, strict=True)))


class _Solver:
    def __init__(
        self,
        segments: Segments,
        criteria: Criteria,
        standing: Levels,
        doubts: Mapping[str, Doubt],
        variants: Variants | None,
    ) -> None:
        self._segments, self._criteria, self._standing = segments, criteria, standing
        self._variants = variants
        self._length = doubts.get(LENGTH.name)
        self._open = [d for d in doubts.values() if d is not self._length and d.open.any()]
        self._nowhere = np.zeros(len(segments.of_row), dtype=np.bool_)

    def solve(self, chosen: Bools) -> tuple[Levels, Levels, dict[str, Floats]]:
        segments, standing = self._segments, self._standing
        if not self._open and self._length is None:
            return standing, Levels(self._nowhere, np.zeros(len(segments), dtype=np.bool_)), {}
        doubtful = self._in_segments_with(self._any(d.open for d in self._open) & chosen)
        worst = self._ratios(Variation.at_worst(self._open), doubtful)
        high = Levels(*map(with_infinity, worst))
        withheld = self._withheld(high)
        strength = self._strength(worst, chosen)

        # A withheld rating always names what it lacks, and a lack that has an effect withholds.
        by_effect = [d for d in self._open if d.input.lacks in LACKING_BY_EFFECT]
        unknown = [d for d in self._open if d.unknown.any()]
        named = self._any(
            d.unknown & (strength[d.input.name] > 0) if d in by_effect else d.unknown
            for d in unknown
        )
        unnamed = withheld.subelements & ~named
        unnamed |= (withheld.segments & (segments.sum(named) == 0))[segments.of_row]
        for doubt in unknown:
            own = strength[doubt.input.name]
            own[unnamed & doubt.unknown & (own == 0)] = _JOINTLY
        lacking = self._levels(
            self._any(d.unknown & (strength[d.input.name] > 0) for d in by_effect)
        )
        leaves = self._leaves_acceptable(high)
        withheld = Levels(*(w | (a & b) for w, a, b in zip(withheld, lacking, leaves, strict=True)))
        if self._length is not None:
            high, strength[LENGTH.name] = self._with_any_lengths(high, self._length.open & chosen)
        return high, withheld, strength

    def _ratios(self, variation: Variation, rows: Bools) -> Levels:
        """The ratios with the variation applied in these rows, which make up whole segments."""
        if not rows.any():
            return self._standing
        assert self._variants is not None
        found = Levels.of(self._variants.ratios(variation, rows))

        def merged(own: Bools, new: Floats, old: Floats) -> Floats:
            # NaN is an overflow of the stand-in here.
            new = np.where(np.isnan(new), np.inf, new)
            return np.where(own & (new > old * _ROUNDING), new, old)

        return Levels(*map(merged, self._levels(rows), found, self._standing))

    def _withheld(self, high: Levels) -> Levels:
        """Where an acceptable ratio is no longer so with the unknown inputs at their worst."""
        unknown = self._levels(self._any(d.unknown & d.open for d in self._open))
        assumed = self._levels(self._any(d.assumed & d.open for d in self._open))
        endless = self._levels(
            self._any(d.assumed & d.open for d in self._open if d.input.is_unbounded)
        )
        at_stake = Levels(*map(np.logical_and, self._leaves_acceptable(high), unknown))
        # Only where an assumption may be what tips it is a further rating needed.
        rows, whole = (
            stake & mixed & (np.isfinite(ratio) | may_be_endless)
            for stake, mixed, ratio, may_be_endless in zip(
                at_stake, assumed, high, endless, strict=True
            )
        )
        again = self._in_segments_with(rows | whole[self._segments.of_row])
        bound = self._ratios(Variation.at_worst(self._open, unknown_only=True), again)
        settled = Levels(rows, whole)
        return Levels(
            *(
                stake & (tips | ~tried)
                for stake, tips, tried in zip(
                    at_stake, self._leaves_acceptable(bound), settled, strict=True
                )
            )
        )

    def _strength(self, worst: Levels, chosen: Bools) -> dict[str, Floats]:
        """What each doubtful input adds to the ratio of each row.

        It is tried on one row for all of a segment that have the same doubts: the one that gains
        most.

        Only segments whose rating is at stake, or that may lack something, are tried.
        """
        segments, standing = self._segments, self._standing
        gain = np.nan_to_num(worst.subelements - standing.subelements, posinf=1e200)
        rises = (gain > 0) | (worst.segments > standing.segments)[segments.of_row]
        at_stake = _worse(self._criteria, worst, standing)
        may_lack = self._any(d.unknown for d in self._open if d.input.lacks in LACKING_BY_EFFECT)
        tried = self._in_segments_with(
            at_stake.subelements | at_stake.segments[segments.of_row] | (may_lack & rises)
        )
        strength = {d.input.name: _JOINTLY * (d.open & rises & chosen) for d in self._open}
        pattern = sum((d.open.astype(np.int64) << at for at, d in enumerate(self._open)), 0)
        rows = np.flatnonzero(tried & chosen & rises & (pattern != 0))
        if not len(rows):
            return strength
        rows = rows[np.argsort(-gain[rows], kind="stable")]
        key = pd.factorize(np.asarray(pattern)[rows])[0] * len(segments) + segments.of_row[rows]
        _, first, group = np.unique(key, return_index=True, return_inverse=True)
        adds = self._tried_on(rows[first], worst.subelements)
        for doubt, own in zip(self._open, adds, strict=True):
            strength[doubt.input.name][rows] = own[group]
        # A row without a gain of its own adds to the segment's curve only where no other does.
        idle = (gain <= 0) & self._in_segments_with(gain > 0)
        return {name: np.where(idle, 0.0, own) for name, own in strength.items()}

    def _tried_on(self, rows: Ints, worst: Floats) -> Floats:
        """What each input adds to the ratio of each row, in a row per input."""
        standing, doubts = self._standing.subelements[rows], self._open
        is_open = np.array([doubt.open[rows] for doubt in doubts])
        several = is_open & (is_open.sum(axis=0) > 1)
        alone = self._row_ratios([Variation.at_worst([doubt]) for doubt in doubts], rows, several)
        alone = np.where(several, alone, worst[rows])
        adds = np.where(is_open & (alone > standing * _ROUNDING), alone - standing, 0.0)
        rest = [Variation.at_worst(d for d in doubts if d is not left_out) for left_out in doubts]
        unsure = several & (adds == 0)
        without = self._row_ratios(rest, rows, unsure)
        adds[unsure & (without * _ROUNDING < worst[rows])] = _JOINTLY
        adds[is_open & ~adds.any(axis=0)] = _JOINTLY
        return np.minimum(adds, 1e200)

    def _row_ratios(self, variations: Sequence[Variation], rows: Ints, wanted: Bools) -> Floats:
        assert self._variants is not None
        pieces = [
            (at, columns[start : start + _TRIAL_ROWS])
            for at, columns in enumerate(map(np.flatnonzero, wanted))
            for start in range(0, len(columns), _TRIAL_ROWS)
        ]
        ratios = np.zeros(wanted.shape)
        trials = [Trial(variations[at], rows[columns]) for at, columns in pieces]
        for (at, columns), pairs in zip(pieces, self._variants.pairs(trials), strict=True):
            damage, frequency = pairs
            ratios[at, columns] = Ranking.of(damage, len(columns), self._criteria).ratio(frequency)
        return np.where(np.isnan(ratios), np.inf, ratios)

    def _with_any_lengths(self, high: Levels, rows: Bools) -> tuple[Levels, Floats]:
        """A weighted mean of curves lies nowhere above the highest of them."""
        segments, most = self._segments, high.segments.copy()
        own = self._in_segments_with(rows)
        np.fmax.at(most, segments.of_row[own], high.subelements[own])
        most = np.where(most > high.segments * _ROUNDING, most, high.segments)
        adds = np.nan_to_num(most - high.segments, posinf=_JOINTLY)
        return Levels(high.subelements, most), adds[segments.of_row] * rows

    def _leaves_acceptable(self, ratios: Levels) -> Levels:
        edge = self._criteria.band_edges[0]
        both = zip(self._standing, ratios, strict=True)
        return Levels(*((standing <= edge) & (ratio > edge) for standing, ratio in both))

    def _any(self, marks: Iterator[Bools]) -> Bools:
        rows: Bools = np.any([self._nowhere, *marks], axis=0)
        return rows

    def _levels(self, rows: Bools) -> Levels:
        return Levels(rows, self._segments.sum(rows) > 0)

    def _in_segments_with(self, rows: Bools) -> Bools:
        segments = self._segments
        return segments.assessed & (segments.sum(rows) > 0)[segments.of_row]
