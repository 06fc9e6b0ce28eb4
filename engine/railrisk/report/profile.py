"""The ratio of each sub-element beside a project as SVG, without the project and with it."""

import math
from collections.abc import Iterator

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from railrisk.analysis.project_risk import LocalRisk
from railrisk.charts.style import GHOST, MAIN, STATUS_COLOURS
from railrisk.core.arrays import Floats
from railrisk.core.formatting import rounded
from railrisk.core.text import tr
from railrisk.report.svg import drawing, element
from railrisk.screening.criteria import RATINGS

_WIDTH, _HEIGHT = 720, 172
_LEFT, _TOP, _PLOT_WIDTH, _PLOT_HEIGHT = 62, 6, 650, 134
_MOST_DECADES, _MOST_LABELS = 5, 14


def profile_svg(local: LocalRisk) -> Markup:
    """Pairs of bars on a logarithmic axis, over the bands of the ratings. Empty without a risk."""
    profile, edges = local.profile, local.found.change.after.criteria.band_edges
    ratios = profile[["ratio_before", "ratio_after"]].to_numpy(float)
    if not (ratios > 0).any():
        return Markup()
    high = math.ceil(math.log10(1.6 * max(ratios.max(), edges[0])))
    low = max(math.floor(math.log10(ratios[ratios > 0].min() / 1.3)), high - _MOST_DECADES)

    def down(ratio: ArrayLike) -> Floats:
        decades = np.log10(np.clip(ratio, 10.0**low, 10.0**high))
        return np.asarray(_PLOT_HEIGHT * (high - decades) / (high - low), np.float64)

    def bands() -> Iterator[Markup]:
        ends = down([0, *edges, np.inf]).tolist()
        for rating, bottom, top in zip(RATINGS, ends, ends[1:], strict=False):
            look = {"fill": STATUS_COLOURS[rating], "fill_opacity": "0.2"}
            yield element("rect", y=top, width=_PLOT_WIDTH, height=bottom - top, **look)
        for decade in range(low, high + 1):
            label, y = str(rounded(10.0**decade)), float(down(10.0**decade))
            yield element("text", label, x=-4, y=y + 3.5, text_anchor="end")

    def bars() -> Iterator[Markup]:
        step, every = _PLOT_WIDTH / len(profile), math.ceil(len(profile) / _MOST_LABELS)
        for at, (pair, along_m) in enumerate(zip(ratios, profile["along_m"], strict=True)):
            middle, width = (at + 0.5) * step, min(0.4 * step, 28.0)
            for ratio, x, colour in zip(pair, (middle - width, middle), (GHOST, MAIN), strict=True):
                y = float(down(ratio))
                yield element("rect", x=x, y=y, width=width, height=_PLOT_HEIGHT - y, fill=colour)
                if every == 1:
                    shown = str(rounded(ratio))
                    yield element("text", shown, x=x + width / 2, y=y - 2, class_="on-bar")
            if at % every == 0:
                label = str(rounded(round(along_m, -1) + 0.0, 3)).replace("-", "−")
                yield element("text", label, x=middle, y=_PLOT_HEIGHT + 12, text_anchor="middle")

    across = tr("Metres along the line, from the middle of the plot")
    turned = f"translate({10 - _LEFT} {_PLOT_HEIGHT / 2}) rotate(-90)"
    plot = element(
        "g",
        *bands(),
        *bars(),
        element("rect", class_="frame", width=_PLOT_WIDTH, height=_PLOT_HEIGHT),
        element("text", across, x=_PLOT_WIDTH / 2, y=_PLOT_HEIGHT + 27, text_anchor="middle"),
        element("text", tr("Ratio"), transform=turned, text_anchor="middle"),
        transform=f"translate({_LEFT} {_TOP})",
    )
    return drawing(_WIDTH, _HEIGHT, tr("Ratio of each sub-element beside the project"), plot)
