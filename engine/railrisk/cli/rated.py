"""A screening's result as its command hands it over."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from railrisk.files import TableSource
from railrisk.formatting import counted
from railrisk.provenance import Provenance


@dataclass(frozen=True)
class Totals:
    """`km` is by indicator and rating. `lacking` are the indicators that have no data anywhere."""

    edition: int
    segments: int
    subelements: int
    km: Mapping[str, Mapping[str, float]]
    lacking: frozenset[str] = frozenset()

    @property
    def extent(self) -> str:
        segments = counted(self.segments, "segment")
        return f"edition {self.edition}: {segments} of {counted(self.subelements, 'sub-element')}"

    def __add__(self, other: "Totals") -> "Totals":
        km = {
            indicator: {rating: km + other.km[indicator][rating] for rating, km in own.items()}
            for indicator, own in self.km.items()
        }
        segments, subelements = self.segments + other.segments, self.subelements + other.subelements
        return Totals(self.edition, segments, subelements, km, self.lacking & other.lacking)


@dataclass(frozen=True)
class Rated:
    """`more` are further tables by their file's name, each in pieces."""

    segments: pd.DataFrame
    subelements: pd.DataFrame
    more: Mapping[str, Iterable[pd.DataFrame]]
    provenance: Provenance
    km: Mapping[str, Mapping[str, float]]
    lacking: frozenset[str] = frozenset()

    @property
    def tables(self) -> dict[str, Iterable[pd.DataFrame]]:
        tables = {
            "segments.csv": [self.segments],
            "subelements.csv": [self.subelements],
            **self.more,
        }
        return {name: map(self.provenance.stamp, pieces) for name, pieces in tables.items()}

    @property
    def totals(self) -> Totals:
        edition = self.provenance.settings.edition
        return Totals(edition, len(self.segments), len(self.subelements), self.km, self.lacking)


# Takes a network and its paths.
Rate = Callable[[TableSource, TableSource | None], Rated]
