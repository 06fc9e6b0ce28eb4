"""Who dies, and the event tree of one place."""

import html
from collections.abc import Mapping
from itertools import groupby

import pandas as pd

from railrisk.charts import style
from railrisk.core.formatting import rounded, spelt
from railrisk.core.text import tr
from railrisk.personnel.explanation import VICTIM_LABELS


def victims_figure(victims: Mapping[str, float], height: int = 280) -> style.Figure:
    total = sum(victims.values())
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [str(VICTIM_LABELS[victim]) for victim in victims],
        "x": list(victims.values()),
        "text": [
            f"{spelt(dead, ',.0f')} ({dead / total * 100:.0f} %)" for dead in victims.values()
        ],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": style.MAIN},
        "hoverinfo": "skip",
    }
    x_axis = style.axis(
        tr("Mean number of deaths in these accidents"), range=[0, max(victims.values()) * 1.6]
    )
    y_axis = style.axis(autorange="reversed", showgrid=False)
    return style.figure([bars], height, xaxis=x_axis, yaxis=y_axis, margin=style.margins(156))


def tree_table(leaves: pd.DataFrame, governing_deaths: float | None) -> str:
    """One substance's tree as HTML, read from left to right: a branch spans its leaves.

    The leaves that count towards the governing point are bold.
    """
    paths = leaves["steps"].tolist()
    depth = max(map(len, paths))
    rows = [""] * len(paths)
    for level in range(depth):
        first = 0
        for path, alike in groupby(path[: level + 1] for path in paths):
            span = len(list(alike))
            if len(path) > level:
                label, chance = path[level]
                across = depth - level if len(paths[first]) == level + 1 else 1
                cell = f'<td rowspan="{span}" colspan="{across}">'  # not for people
                rows[first] += f"{cell}{html.escape(str(label))} <i>{rounded(chance, 3)}</i></td>"
            first += span
    body = ""
    for branches, leaf in zip(rows, leaves.to_dict("records"), strict=True):
        counts = (
            governing_deaths is not None
            and leaf["deaths"] >= governing_deaths
            and leaf["frequency"] > 0
        )
        domino = "" if leaf["domino_factor"] == 1 else f"× {spelt(leaf['domino_factor'])}"
        figures = (
            leaf["scenario"],
            domino,
            rounded(leaf["frequency"], 3),
            rounded(leaf["deaths"], 3),
        )
        kind = "figure governing" if counts else "figure"  # not for people
        cells = "".join(f"<td class={kind!r}>{text}</td>" for text in figures)  # not for people
        body += f"<tr>{branches}{cells}</tr>"
    heads = "".join(
        f"<th>{head}</th>"
        for head in (tr("Scenario"), tr("Domino factor"), tr("Per year"), tr("Deaths"))
    )
    title = tr("Branches and their probabilities")
    head = f'<tr><th colspan="{depth}">{title}</th>{heads}</tr>'  # not for people
    return f'<table class="tree">{head}{body}</table>'  # not for people
