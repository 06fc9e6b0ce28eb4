"""What a screening page looks at: one indicator and one segment of a result."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import pandas as pd
import pydeck as pdk

from railrisk.charts.style import Figure
from railrisk.dashboard.transfer import Download
from railrisk.screening.criteria import Indicator
from railrisk.screening.explanation import Explanation
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.result import MethodResult
from railrisk.screening.verdicts import segment_titles
from railrisk.study.model import Study

# By name: the cells, in the order of the segments, and the column's configuration.
Columns = dict[str, tuple[Any, Any]]


@dataclass(frozen=True)
class View(ABC):
    """What a screening's page shows: one indicator, with one segment selected.

    `unchanged` is without sliders and measures. A subclass adds what is its method's own.
    """

    # The name of both the page and the command.
    method: ClassVar[str]
    substances: ClassVar[Sequence[str]]

    study: Study
    result: MethodResult
    unchanged: MethodResult
    indicator: Indicator
    segment: str

    @property
    def rated(self) -> IndicatorResult:
        return self.result.indicators[self.indicator]

    @property
    def before(self) -> IndicatorResult | None:
        """The result without sliders and measures, or None if the user has changed nothing."""
        return self.unchanged.indicators[self.indicator] if self.result.provenance.changed else None

    @property
    def why(self) -> Explanation:
        return self.rated.explain(self.segment)

    @cached_property
    def row(self) -> "pd.Series[Any]":
        return self.rated.row(self.segment)

    @cached_property
    def title(self) -> str:
        return segment_titles(self.own(self.rated.segments)).iloc[0]

    @cached_property
    def subelements(self) -> pd.DataFrame:
        return self.own(self.rated.subelements)

    @cached_property
    def worst_first(self) -> list[str]:
        """The ids of the segment's sub-elements outside tunnels and yards."""
        within = self.subelements.dropna(subset="ratio")
        return within.sort_values("ratio", ascending=False, kind="stable")["id"].tolist()

    def own(self, table: pd.DataFrame) -> pd.DataFrame:
        """The selected segment's rows."""
        return table[table["segment"] == self.segment]

    @abstractmethod
    def curve_heading(self, place: str) -> tuple[str, str]:
        """The heading of the curve, and its help."""

    @abstractmethod
    def curve(self, **options: Any) -> Figure:
        """The chart of the segment's curves. `options` are those of `curve_figure`."""

    @abstractmethod
    def close_layers(self) -> Sequence[pdk.Layer]:
        """What the map adds when it is zoomed to the segment."""

    @abstractmethod
    def governing(self, damage: float) -> str:
        """A sentence on the accidents that govern the rating."""

    @abstractmethod
    def cause_cells(self, cause: Mapping[Any, Any]) -> dict[str, str]:
        """A row of `why.causes`, by the heads of its columns."""

    @abstractmethod
    def more_columns(self) -> Columns: ...

    def more_downloads(self) -> list[Download]:
        return []

    def remarks(self) -> list[str]:
        """What is special about this segment's rating."""
        return []

    def victims(self) -> Figure | None:
        return None
