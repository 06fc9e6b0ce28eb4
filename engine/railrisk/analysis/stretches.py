"""Any stretch rated as one segment (E 5), and the worst kilometre wherever it begins."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from railrisk.analysis.excerpt import part_of, paths_of
from railrisk.analysis.groups import WORST_COLUMNS
from railrisk.analysis.pairs import pairs_of
from railrisk.core.arrays import Bools, Ints
from railrisk.core.cache import BoundedCache
from railrisk.core.text import Text, say
from railrisk.screening.criteria import Indicator
from railrisk.screening.curves import governing_point
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.verdicts import segment_titles, status_and_ratio, worst_first
from railrisk.study.model import Study
from railrisk.study.results.screening import indicator_result
from railrisk.study.stretch import Stretch
from railrisk.tables import Table
from railrisk.tables.schemas.network import NETWORK

KILOMETRE_M = 1000
# Middles further apart than this many lengths of a sub-element have a gap between them.
_GAP_IN_LENGTHS = 1.75
_ROUNDING = 1e-9
# Sized in sub-elements.
_alone: BoundedCache[tuple[Table, Table | None]] = BoundedCache(size=200_000)


def stretch_study(study: Study, stretch: Stretch) -> Study:
    """A study of the stretch's rows as the one segment `stretch.name`, with measures worked in."""

    def tables() -> tuple[Table, Table | None]:
        # A measure must not move a row into or out of the stretch.
        chosen = stretch.rows(study.without_measures().network_for(NETWORK))
        own = part_of(study, chosen)
        frame, given = (cells.assign(segment=stretch.name) for cells in (own.frame, own.given))
        return replace(own, frame=frame, given=given), paths_of(study, own)

    digests = [None if own is None else own.digest for own in (study.paths, study.wells)]
    reach = study.settings.table("well_effect_distance_m")
    key = (study.network.digest, *digests, study.enabled_measures, stretch, *reach.values())
    network, paths = _alone.get(key, tables, min(len(study.network), 10_000))
    return Study(network, paths, study.wells, settings=study.settings)


@dataclass(frozen=True, eq=False)
class RatedStretch:
    """The rating of a stretch.

    `own` has the stretch as its only segment, and `whole` is the network's result.
    """

    stretch: Stretch
    rows: Bools
    study: Study
    own: IndicatorResult
    whole: IndicatorResult

    @property
    def row(self) -> "pd.Series[Any]":
        return self.own.segments.iloc[0]

    @property
    def segment(self) -> str:
        """The name of the stretch's segment in `own`."""
        return str(self.row["segment"])

    @property
    def table(self) -> pd.DataFrame:
        """The stretch's row of `own.segments`, with its worst segment as `groups.csv` has it."""
        worst = self.segments[list(WORST_COLUMNS)].head(1)
        beside = worst.reset_index(drop=True).add_prefix("worst_")
        return self.own.segments.assign(indicator=self.own.indicator).join(beside)

    @property
    def rating(self) -> Text:
        return _rating(self.own.segments, self.own)

    @cached_property
    def segments(self) -> pd.DataFrame:
        """The segments with an assessed sub-element in the stretch, rated whole, worst first."""
        of = self.whole.segmentation
        return worst_first(self.whole.segments[of.sum(self.rows & of.assessed) > 0])

    @property
    def worst_segment(self) -> Text:
        """The title and rating of the stretch's worst segment. It holds users' text."""
        if self.segments.empty:
            return self.rating
        title = segment_titles(self.segments.head(1)).iloc[0]
        return say("{place}: {rating}", place=title, rating=_rating(self.segments, self.whole))


def rate_stretch(study: Study, stretch: Stretch, indicator: Indicator) -> RatedStretch:
    """Rates the stretch as one segment. Raises `InputError` where it does not fit the network."""
    alone = stretch_study(study, stretch)
    rows = stretch.rows(study.without_measures().network_for(NETWORK))
    own, whole = (indicator_result(of, indicator) for of in (alone, study))
    return RatedStretch(stretch, rows, alone, own, whole)


def along_line(line: str, km_from: float, km_to: float) -> Stretch:
    low, high = sorted((float(km_from), float(km_to)))
    name = say("{line}, km {start:.2f} to {end:.2f}", line=line, start=low, end=high)
    return Stretch(str(name), "line", (line,), (low, high))


def worst_kilometre(rated: IndicatorResult, among: Bools | None = None) -> Stretch | None:
    """The kilometre with the highest ratio, beginning at any sub-element with a line and a km.

    It crosses no tunnel, yard or gap, and a shorter piece between those counts whole. Its ratio is
    at most the mean of those of its sub-elements, so only a few need to be worked out.
    """
    frame = rated.segmentation.network.frame
    length_m, km = frame["length_m"].to_numpy(), frame["km"].to_numpy()
    windows: list[tuple[float, Ints]] = []
    for run in _unbroken_runs(rated, among):
        metres = np.concatenate([[0], np.cumsum(length_m[run])])
        summed = np.concatenate([[0], np.cumsum((length_m * rated.ratios.subelements)[run])])
        # A sub-element belongs to the kilometre in which its middle lies.
        starts = np.arange(max(1, int(np.sum(metres[-1] - metres[:-1] >= KILOMETRE_M - 1))))
        ends = np.searchsorted(metres[1:] - length_m[run] / 2, metres[starts] + KILOMETRE_M)
        ends = np.maximum(ends, starts + 1)
        if ends[-1] < len(run):
            starts, ends = np.append(starts, starts[-1] + 1), np.append(ends, len(run))
        bounds = (summed[ends] - summed[starts]) / (metres[ends] - metres[starts])
        windows += [(b, run[s:e]) for b, s, e in zip(bounds.tolist(), starts, ends, strict=True)]
    pairs, highest, worst = pairs_of(rated), 0.0, None
    for bound, rows in sorted(windows, key=lambda window: -window[0]):
        if bound <= highest * (1 + _ROUNDING):
            break
        found = pairs(rows)
        weighted = found.frequency * length_m[found.row] / length_m[rows].sum()
        point = governing_point(found.damage, weighted, rated.criteria)
        if point is not None and point.ratio > highest:
            highest, worst = point.ratio, rows
    if worst is None:
        return None
    first, last = worst[0], worst[-1]
    line = str(frame["line"].iloc[first]).strip()
    named = along_line(line, km[first] - length_m[first] / 2000, km[last] + length_m[last] / 2000)
    return replace(named, km=(float(km[first]), float(km[last])))


def _unbroken_runs(rated: IndicatorResult, among: Bools | None) -> Iterator[Ints]:
    frame = rated.segmentation.network.frame
    line, km = pd.factorize(frame["line"])[0], frame["km"].to_numpy()
    rows = np.flatnonzero((line >= 0) & ~np.isnan(km))
    rows = rows[np.lexsort((km[rows], line[rows]))]
    usable = (rated.segmentation.assessed & (True if among is None else among))[rows]
    length_m = frame["length_m"].to_numpy()[rows]
    gap = np.diff(km[rows]) * 1000 > _GAP_IN_LENGTHS * (length_m[1:] + length_m[:-1]) / 2
    cuts = np.flatnonzero(gap | (np.diff(line[rows]) != 0) | np.diff(usable)) + 1
    runs = zip(np.split(rows, cuts), np.split(usable, cuts), strict=True)
    return (run for run, marks in runs if marks.any())


def _rating(segments: pd.DataFrame, of: IndicatorResult) -> Text:
    first = segments.iloc[0]
    return status_and_ratio(first["status"], first["ratio"], first["lacks"], of.criteria)
