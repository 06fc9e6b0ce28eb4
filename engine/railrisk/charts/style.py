"""One look for every chart and map, legible on a light and on a dark page."""

import html
from typing import Any, TypedDict

from railrisk.screening.criteria import ACCEPTABLE_IF, NO_DATA, NOT_ASSESSED, OUTSIDE, RATINGS

# They darken as the rating worsens and differ along blue–yellow, so colour-blind readers can tell
# them apart; the map also widens the line.
RATING_COLOURS = {
    "acceptable": "#56B4E9",
    "lower_transition": "#EBBE00",
    "upper_transition": "#E06000",
    "unacceptable": "#9C179E",
    NOT_ASSESSED: "#A3A8B0",
}
# "No data" is drawn hollow, as a dark rim around `HOLLOW`, so that its form tells it from the rest.
STATUS_COLOURS = {
    **{rating: RATING_COLOURS[rating] for rating in RATINGS},
    ACCEPTABLE_IF: "#3FA796",
    NO_DATA: "#474C55",
    OUTSIDE: RATING_COLOURS[NOT_ASSESSED],
}
HOLLOW = "#FFFFFF"
MAIN = "#2F6FDE"
GHOST = "#8A8F98"
SERIES = ("#C77700", "#CC79A7", "#009E73", "#56B4E9", "#9C179E", "#E06000", "#6B7A90")
GRID = "rgba(128,128,128,0.18)"


class Figure(TypedDict):
    """A figure as plotly.js takes it.

    plotly's own class checks every key, which is left to the tests.
    """

    data: list[dict[str, Any]]
    layout: dict[str, Any]


def rgb(colour: str, alpha: int = 255) -> list[int]:
    """A colour as pydeck takes it.

    >>> rgb("#FF8000", 128)
    [255, 128, 0, 128]
    """
    return [*bytes.fromhex(colour.removeprefix("#")), alpha]


def tint(colour: str, opacity: float) -> str:
    red, green, blue, _ = rgb(colour)
    return f"rgba({red},{green},{blue},{opacity})"


def as_text(text: object) -> str:
    """Users' text for a plotly label, which would otherwise render tags, templates and TeX."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    base = {"gridcolor": GRID, "zeroline": False, "exponentformat": "power", "automargin": True}
    return {"title": {"text": title}, **base, **options}


def axis_holder(xaxis: str) -> dict[str, Any]:
    """An empty trace: plotly draws an axis only if a trace uses it."""
    return {"x": [None], "y": [None], "xaxis": xaxis, "showlegend": False}


def margins(left: int = 86, right: int = 28, top: int = 20, legend_rows: int = 0) -> dict[str, int]:
    """Room for the usual labels. plotly makes more if they need it, but then draws twice."""
    legend = 10 + 19 * legend_rows if legend_rows else 0
    return {"l": left, "r": right, "t": top, "b": 70 + legend}


def figure(traces: list[dict[str, Any]], height: int = 420, **layout: Any) -> Figure:
    """A figure in the house style."""
    base = {
        "height": height,
        "template": {"layout": {"colorway": [MAIN, *SERIES]}},
        "margin": margins(),
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "legend": {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "x": 0},
    }
    return {"data": traces, "layout": base | layout}
