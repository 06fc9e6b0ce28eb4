"""Static SVG, which needs no script and prints sharply. Every value and text is escaped here."""

import numpy as np
from markupsafe import Markup

from railrisk.core.arrays import Floats


def element(name: str, *content: str, **attributes: object) -> Markup:
    """An SVG element.

    An underscore in an attribute's name stands for a hyphen; None leaves the attribute out.

    >>> print(element("text", "a < b", x=1.26, text_anchor="end", fill=None))
    <text x="1.3" text-anchor="end">a &lt; b</text>
    """
    written = Markup().join(
        Markup(' {}="{}"').format(key.strip("_").replace("_", "-"), _short(value))
        for key, value in attributes.items()
        if value is not None
    )
    return Markup("<{0}{1}>{2}</{0}>").format(name, written, Markup().join(content))


def drawing(width: float, height: float, title: str, *content: Markup) -> Markup:
    box = f"0 0 {width:g} {height:.0f}"
    return element("svg", *content, viewBox=box, role="img", aria_label=title)


def path_data(points: Floats) -> str:
    """An SVG path through the points, without those that would fall on the one before.

    >>> path_data(np.array([[0, 0], [0.1, 0], [5.4, 2]]))
    'M0 0 5.5 2'
    """
    points = np.round(points * 2) / 2
    moved = np.asarray(np.diff(points, axis=0, prepend=np.nan).any(axis=1))
    moved[-1:] = True
    return "M" + " ".join(f"{number:g}" for number in points[moved].ravel())


def _short(value: object) -> object:
    return f"{round(value, 1):g}" if isinstance(value, float) else value
