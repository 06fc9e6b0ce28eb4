"""The dashboard's chart of cumulative curves, redrawn as SVG from the very same figure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go
from markupsafe import Markup
from numpy.typing import ArrayLike

from railrisk.charts.style import Figure
from railrisk.core.arrays import Floats
from railrisk.core.formatting import power_of_ten, spelt
from railrisk.core.text import tr
from railrisk.report.svg import drawing, element, path_data

WIDTH, HEIGHT = 380, 238
_LEFT, _TOP, _PLOT_WIDTH, _PLOT_HEIGHT = 48, 6, 322, 198
_LINE_SCALE = 0.65
_INDEX_STEP = 0.2


@dataclass(frozen=True)
class Key:
    """A line of the legend."""

    name: str
    colour: str
    dotted: bool


@dataclass(frozen=True)
class _Axis:
    """An axis of the drawing.

    `low` and `high` are in decades where the axis is logarithmic, as plotly has them.
    """

    low: float
    high: float
    logarithmic: bool
    start: float
    end: float

    @classmethod
    def of(cls, axis: Any, start: float, end: float) -> "_Axis":
        return cls(axis.range[0], axis.range[1], axis.type == "log", start, end)

    def place(self, values: ArrayLike) -> Floats:
        numbers = np.asarray(values, dtype=np.float64)
        share = ((np.log10(numbers) if self.logarithmic else numbers) - self.low) / (
            self.high - self.low
        )
        placed: Floats = self.start + share * (self.end - self.start)
        return placed

    def ticks(self) -> list[float]:
        if self.logarithmic:
            return [10.0**n for n in range(math.ceil(self.low), math.floor(self.high) + 1)]
        return [n * _INDEX_STEP for n in range(int(self.high / _INDEX_STEP + 1e-9) + 1)]


def curve_svg(curves: Figure, title: str) -> Markup:
    """The SVG drawing of a figure made by `charts.curves.curve_figure`."""
    figure = go.Figure(curves)
    x = _Axis.of(figure.layout.xaxis, 0, _PLOT_WIDTH)
    y = _Axis.of(figure.layout.yaxis, _PLOT_HEIGHT, 0)
    traces = [_trace(trace, x, y) for trace in figure.data if trace.mode and len(trace.x)]
    size = {"width": _PLOT_WIDTH, "height": _PLOT_HEIGHT}
    return drawing(
        WIDTH,
        HEIGHT,
        title,
        element(
            "g",
            *_axes(x, y, figure.layout.xaxis.title.text),
            # An inner drawing cuts off what lies outside it.
            element("svg", *traces, **size),
            element("rect", class_="frame", **size),
            transform=f"translate({_LEFT} {_TOP})",
        ),
    )


def curve_keys(curves: Figure) -> list[Key]:
    lines = [trace for trace in curves["data"] if trace.get("mode") == "lines" and len(trace["x"])]
    return [Key(t["name"], t["line"]["color"], "dash" in t["line"]) for t in reversed(lines)]


def _trace(trace: Any, x: _Axis, y: _Axis) -> Markup:
    points = np.column_stack([x.place(trace.x), y.place(trace.y)])
    if trace.fill:
        return element("path", d=path_data(points), fill=trace.fillcolor)
    if trace.mode == "lines":
        # Down first, then across: the frequency at a corner holds up to that corner.
        steps = np.column_stack([points[:, 0].repeat(2)[:-1], points[:, 1].repeat(2)[1:]])
        return element(
            "path",
            d=path_data(steps),
            fill="none",
            stroke=trace.line.color,
            stroke_width=trace.line.width * _LINE_SCALE,
            stroke_dasharray="2 2" if trace.line.dash else None,
        )
    ((across, down),) = points.tolist()
    ring = {"fill": "white", "stroke": trace.marker.line.color, "stroke_width": 2}
    return element("circle", cx=across, cy=down, r=4, **ring)


def _axes(x: _Axis, y: _Axis, damage: str) -> Iterator[Markup]:
    for tick, across in zip(x.ticks(), x.place(x.ticks()).tolist(), strict=True):
        label = str(spelt(tick, ",.0f" if x.logarithmic else ".1f"))
        anchor = "end" if across > _PLOT_WIDTH - 10 else "middle"
        yield element("path", d=f"M{across:.1f} 0v{_PLOT_HEIGHT}", class_="grid")
        yield element("text", label, x=across, y=_PLOT_HEIGHT + 13, text_anchor=anchor)
    decades = y.ticks()[:: -(1 + len(y.ticks()) // 15)]
    for tick, down in zip(decades, y.place(decades).tolist(), strict=True):
        label = power_of_ten(round(math.log10(tick)))
        yield element("path", d=f"M0 {down:.1f}h{_PLOT_WIDTH}", class_="grid")
        yield element("text", label, x=-4, y=down + 3.5, text_anchor="end")
    middle = {"text_anchor": "middle"}
    yield element("text", damage, x=_PLOT_WIDTH / 2, y=_PLOT_HEIGHT + 28, **middle)
    yield element(
        "text",
        tr("Frequency per 100 m and year"),
        transform=f"translate({10 - _LEFT} {_PLOT_HEIGHT / 2}) rotate(-90)",
        **middle,
    )
