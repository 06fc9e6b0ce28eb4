"""Charts and maps of a result, for a notebook. The libraries load when one is asked for."""

from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import listed, say
from railrisk.screening.criteria import Indicator
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.verdicts import worst_first

if TYPE_CHECKING:
    import plotly.graph_objects as go
    import pydeck as pdk

_Kind = TypeVar("_Kind")


class Drawable:
    """A result with `indicators`. `indicator` is needed only where it has more than one."""

    indicators: Mapping[Indicator, IndicatorResult]

    def figure(self, segment: str | None = None, indicator: str | None = None) -> "go.Figure":
        """A segment's curves over the bands of the ratings; by default the worst segment's."""
        return curve_chart(chosen(self.indicators, indicator), segment)

    def map(self, indicator: str | None = None, *, basemap: bool = False) -> "pdk.Deck":
        """The segments in the colours of their ratings. A `basemap` is fetched from the web."""
        from railrisk.charts.geometry import network_geometry
        from railrisk.charts.maps import result_deck

        rated = chosen(self.indicators, indicator)
        if not network_geometry(rated.segmentation.network):
            message = say("There is no map, because the network has no coordinates.")
            raise InputError(Problem(message, say("Give x and y, or lon and lat.")))
        return result_deck(rated, basemap)


def chosen(by_indicator: Mapping[Indicator, _Kind], indicator: str | None) -> _Kind:
    if indicator is None and len(by_indicator) == 1:
        return next(iter(by_indicator.values()))
    for name, own in by_indicator.items():
        if name == indicator:
            return own
    remedy = say("Use {choices}.", choices=listed(by_indicator, either=True))
    raise InputError(Problem(say("Name one of the result's indicators."), remedy))


def curve_chart(
    rated: IndicatorResult,
    segment: str | None,
    earlier: IndicatorResult | None = None,
    **options: Any,
) -> "go.Figure":
    import plotly.graph_objects as go

    from railrisk.charts.curves import curve_figure

    if segment is None:
        segment = str(worst_first(rated.segments)["segment"].iloc[0])
    row, point = rated.row(segment), rated.explain(segment).point
    ghost = earlier.curves(segment) if earlier else None
    options |= {"status": row["status"], "lacks": row["lacks"]}
    return go.Figure(curve_figure(rated.curves(segment), rated.criteria, point, ghost, **options))


def recast(result: Any, kind: type[_Kind]) -> _Kind:
    """The same fields in a subclass, which adds methods that the lower layers cannot have."""
    return kind(**{own.name: getattr(result, own.name) for own in fields(result) if own.init})
