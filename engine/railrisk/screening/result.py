"""The result of a screening, with people, surface water and groundwater as its indicators."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce

import numpy as np
import pandas as pd

from railrisk.screening.coverage import COMPLETE
from railrisk.screening.criteria import NOT_ASSESSED, RATINGS, Indicator
from railrisk.screening.indicator import Chosen, IndicatorResult, status_of
from railrisk.tables.provenance import HasProvenance, Provenance


@dataclass(frozen=True, eq=False, repr=False)
class ScreeningResult(HasProvenance):
    """The result for all three indicators of a study, or for those of one method."""

    indicators: Mapping[Indicator, IndicatorResult]
    provenance: Provenance

    def __repr__(self) -> str:
        parts = [
            f"{name} " + ", ".join(f"{km:,.1f} km {s}" for s, km in own.km_per_status.items() if km)
            for name, own in self.indicators.items()
        ]
        parts += [f"{len(self.notices)} notices", self.provenance.remark]  # not for people
        edition = self.provenance.settings.edition
        return f"<{type(self).__name__} {edition}: {'; '.join(filter(None, parts))}>"

    @property
    def rated(self) -> dict[Indicator, IndicatorResult]:
        """The indicators that the network allows."""
        return {name: own for name, own in self.indicators.items() if own.refusal is None}

    @cached_property
    def worst(self) -> pd.DataFrame:
        """Each segment's place, and its worst `rating` and `status` among the `rated` indicators.

        It is acceptable only if it is so for each. `at_least` marks where one of them lacks data.
        """
        every = list((self.rated or self.indicators).values())
        ratings = [own.segment_columns["rating"] for own in every]
        at_least = np.any([own.segment_columns["coverage"] != COMPLETE for own in every], axis=0)
        rating = _worst_of(ratings)
        withheld = np.any([own == NOT_ASSESSED for own in ratings], axis=0)
        rating[withheld & (rating == RATINGS[0])] = NOT_ASSESSED
        rating_high = _worst_of([own.segment_columns["rating_high"] for own in every])
        cells = (pd.Series(own.segment_columns["depends_on"], dtype="str") for own in every)
        segments = every[0].segmentation
        return segments.table.assign(
            rating=rating,
            rating_high=rating_high,
            status=status_of(rating, rating_high, segments.length_m > 0),
            depends_on=reduce(lambda one, other: (one + "|" + other).str.strip("|"), cells),
            at_least=at_least,
            highest_ratio=np.fmax.reduce([own.segment_columns["ratio"] for own in every]),
        )


def _worst_of(ratings: Sequence["pd.Categorical[str]"]) -> "pd.Categorical[str]":
    codes = np.max([rating.codes for rating in ratings], axis=0)
    return pd.Categorical.from_codes(codes, dtype=ratings[0].dtype)


@dataclass(frozen=True, eq=False, repr=False)
class MethodResult(ScreeningResult, ABC):
    """The indicators of one method, with the tables that its command writes."""

    # Only where it was asked for, with `group_by`.
    groups: pd.DataFrame | None = field(default=None, kw_only=True)

    @cached_property
    @abstractmethod
    def segments(self) -> pd.DataFrame: ...

    @cached_property
    @abstractmethod
    def subelements(self) -> pd.DataFrame: ...

    def curves(self, segments: Chosen = None) -> pd.DataFrame:
        """The corners of the staircases, for each substance and for `all`."""
        return pd.concat(self.iter_curves(segments), ignore_index=True)

    def scenarios(self, segments: Chosen = None) -> pd.DataFrame:
        """The scenarios of each assessed sub-element; `weight` is its share of the segment."""
        return pd.concat(self.iter_scenarios(segments), ignore_index=True)

    @abstractmethod
    def iter_curves(self, segments: Chosen = None) -> Iterator[pd.DataFrame]:
        """`curves` in pieces, for a network too large to hold them all."""

    @abstractmethod
    def iter_scenarios(self, segments: Chosen = None) -> Iterator[pd.DataFrame]:
        """Yields the table `scenarios` in pieces."""
