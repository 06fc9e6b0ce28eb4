"""One indicator of a screening: people, surface water or groundwater.

Ratings are made here and nowhere else, so that every page, file and command gives the same.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd

from railrisk.core.errors import InputError
from railrisk.core.text import Text
from railrisk.parameters.settings import Settings
from railrisk.screening.coverage import Coverage
from railrisk.screening.criteria import (
    ACCEPTABLE_IF,
    INDICATOR_LABELS,
    NO_DATA,
    NOT_ASSESSED,
    OUTSIDE,
    RATED_STATUSES,
    RATINGS,
    STATUSES,
    Criteria,
    Indicator,
)
from railrisk.screening.curves import ALL_SUBSTANCES
from railrisk.screening.explanation import Explanation
from railrisk.screening.ranges import Ranges
from railrisk.screening.ranking import Ratios
from railrisk.screening.segments import Block, Segments
from railrisk.screening.tipping import Tipping, tipping_values
from railrisk.tables import Table
from railrisk.tables.provenance import HasProvenance, Provenance

# The name of a segment, several, or all.
Chosen = str | Iterable[str] | None


class Accidents(Protocol):
    """A method's scenarios for one indicator, worked out for any block on demand."""

    def curves(self, block: Block) -> pd.DataFrame: ...

    def explain(self, block: Block, lacks: tuple[str, ...]) -> Explanation: ...


@dataclass(frozen=True, eq=False, repr=False)
class IndicatorResult(HasProvenance):
    """The result for one indicator.

    Frequencies are per 100 m and year, and the tables are in the order of the input.

    Where the network does not allow the indicator at all, `refusal` says why, and nothing is rated.
    """

    criteria: Criteria
    segmentation: Segments
    ratios: Ratios
    ranges: Ranges
    provenance: Provenance
    accidents: Accidents | None = None
    refusal: InputError | None = None
    _explanations: dict[str, Explanation] = field(default_factory=dict, init=False)
    _tippings: dict[tuple[str, int | None], list[Tipping]] = field(default_factory=dict, init=False)

    @classmethod
    def refused(
        cls, indicator: Indicator, network: Table, settings: Settings, refusal: InputError
    ) -> "IndicatorResult":
        segments, criteria = Segments(network), Criteria.of(indicator, settings)
        ratios = Ratios(segments, ())
        return cls(
            criteria,
            segments,
            ratios,
            Ranges.of(segments, criteria, ratios, {}, None),
            Provenance.of(Settings(settings.edition)),
            refusal=refusal,
        )

    @property
    def indicator(self) -> Indicator:
        return self.criteria.indicator

    @property
    def coverage(self) -> Coverage:
        return self.ranges.coverage

    @property
    def label(self) -> Text:
        return INDICATOR_LABELS[self.indicator]

    @cached_property
    def segment_columns(self) -> Mapping[str, Any]:
        """`subelement_columns` for the segments, and the ratio of each substance."""
        by_substance = {n: r for n, r in self.ratios.segments.items() if n != ALL_SUBSTANCES}
        rated = self._rated(_SEGMENTS, self.coverage.of_segments)
        return rated | {f"ratio_{name}": ratio for name, ratio in by_substance.items()}

    @cached_property
    def subelement_columns(self) -> Mapping[str, Any]:
        """The columns of the sub-elements' ratings.

        They are rating, ratio, coverage, lacks, rating_high, ratio_high and depends_on.
        """
        return self._rated(_SUBELEMENTS, self.coverage.of_subelements)

    @cached_property
    def segments(self) -> pd.DataFrame:
        """The place of each segment, `segment_columns` and `status`."""
        columns, segments = self.segment_columns, self.segmentation
        status = status_of(columns["rating"], columns["rating_high"], segments.length_m > 0)
        return segments.table.assign(**columns, status=status)

    @cached_property
    def subelements(self) -> pd.DataFrame:
        """The place of each sub-element, `subelement_columns` and `status`."""
        columns, segments = self.subelement_columns, self.segmentation
        status = status_of(columns["rating"], columns["rating_high"], segments.assessed)
        return segments.places.assign(**columns, status=status)

    @cached_property
    def km_per_status(self) -> dict[str, float]:
        return km_per_status(self.segments)

    @property
    def km_per_rating(self) -> dict[str, float]:
        return km_per_rating(self.km_per_status)

    @property
    def has_ratings(self) -> bool:
        return any(self.km_per_status[status] for status in RATED_STATUSES)

    def row(self, segment: str) -> "pd.Series[Any]":
        """The segment's row of `segments`."""
        return self.segments.iloc[self.segmentation.position(segment)]

    def curves(self, segments: Chosen = None) -> pd.DataFrame:
        """The corners of the staircases: segment, substance (or `all`), damage and frequency.

        The damage stands in `deaths`, or for water in `index`.
        """
        return pd.concat(self.iter_curves(segments), ignore_index=True)

    def iter_curves(self, segments: Chosen = None) -> Iterator[pd.DataFrame]:
        """`curves` in pieces, for a network too large to hold them all."""
        return map(self._accidents.curves, self.segmentation.blocks_or_none(segments))

    def explain(self, segment: str) -> Explanation:
        """Why a segment has its rating. The last few are kept, since a page asks at every run."""
        if (found := self._explanations.get(segment)) is None:
            if len(self._explanations) >= _KEPT_EXPLANATIONS:
                self._explanations.clear()
            block = self.segmentation.block_of(segment)
            found = self._accidents.explain(block, self.coverage.lacks(block.rows))
            self._explanations[segment] = found
        return found

    def tipping_values(self, segment: str, most: int | None = None) -> list[Tipping]:
        """Up to which value of each input in `depends_on` the segment keeps its rating."""
        if (found := self._tippings.get((segment, most))) is None:
            if len(self._tippings) >= _KEPT_EXPLANATIONS:
                self._tippings.clear()
            found = self._tippings[segment, most] = tipping_values(self.ranges, segment, most)
        return found

    @property
    def _accidents(self) -> Accidents:
        if self.accidents is None:
            raise InputError(self.refusal.problems if self.refusal else ())
        return self.accidents

    def _rated(self, level: int, coverage: Mapping[str, Any]) -> dict[str, Any]:
        ranges, rate = self.ranges, self.criteria.rate
        return {
            "rating": rate(ranges.standing[level], complete=~ranges.withheld[level]),
            "ratio": ranges.standing[level],
            **coverage,
            "rating_high": rate(ranges.high[level]),
            "ratio_high": ranges.high[level],
            "depends_on": ranges.depends_on[level],
        }


_KEPT_EXPLANATIONS = 16
# The positions in `Levels`.
_SUBELEMENTS, _SEGMENTS = 0, 1
_STATUS_ORDER = pd.Index([OUTSIDE, NO_DATA, *RATED_STATUSES])


def status_of(
    rating: "pd.Categorical[str]", rating_high: "pd.Categorical[str]", within_method: Any
) -> "pd.Categorical[str]":
    """The rating with its condition, or else why there is none: what a map shows."""
    codes = _STATUS_ORDER.get_indexer(pd.Index([NO_DATA, *RATINGS]))[rating.codes]
    conditional = (rating == RATINGS[0]) & (rating_high.codes > rating.codes)
    codes = np.where(conditional, _STATUS_ORDER.tolist().index(ACCEPTABLE_IF), codes)
    return pd.Categorical.from_codes(np.where(within_method, codes, 0), _STATUS_ORDER, ordered=True)


def km_per_status(segments: pd.DataFrame, column: str = "status") -> dict[str, float]:
    """The kilometres per status in all or some rows of a table of segments.

    Every tunnel and yard counts as `outside`.
    """
    metres = segments.groupby(column, observed=True)["length_m"].sum()
    km = {status: float(metres.get(status, 0.0)) / 1000 for status in STATUSES}
    return km | {OUTSIDE: float(segments["tunnel_m"].sum() + segments["yard_m"].sum()) / 1000}


def km_per_rating(km: Mapping[str, float]) -> dict[str, float]:
    """The kilometres per rating, from those per status."""
    return {rating: km[rating] for rating in RATINGS} | {
        RATINGS[0]: km[RATINGS[0]] + km[ACCEPTABLE_IF],
        NOT_ASSESSED: km[NO_DATA] + km[OUTSIDE],
    }
