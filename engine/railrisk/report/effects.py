"""What the measures change."""

from dataclasses import dataclass

import pandas as pd

from railrisk.analysis.comparison import Change, compare_measures
from railrisk.report.spots import Rating, Spot, spot_of
from railrisk.screening.verdicts import segment_titles
from railrisk.study.model import Study

MOST_SEGMENTS = 15


@dataclass(frozen=True)
class Effect:
    """The effect of the measures on one risk.

    `rows` are segments before and after, and `spot` is the first of them.
    """

    change: Change
    rows: list[tuple[str, Rating, Rating]]
    left_out: int
    spot: Spot | None


def effects_of_measures(study: Study) -> list[Effect]:
    return [_effect(change) for change in compare_measures(study).changes.values()]


def rating_rows(change: Change, segments: pd.DataFrame) -> list[tuple[str, Rating, Rating]]:
    """The title of each of these segments, and its rating before and after."""
    return [
        (title, Rating.of(change.before, segment), Rating.of(change.after, segment))
        for title, segment in zip(segment_titles(segments), segments["segment"], strict=True)
    ]


def _effect(change: Change) -> Effect:
    highest = change.changed[["ratio_before", "ratio_after"]].max(axis=1)
    shown = change.changed.loc[highest.nlargest(MOST_SEGMENTS).index]
    segments = shown["segment"].tolist()
    spot = spot_of(change.after, change.before, segments[0]) if segments else None
    return Effect(change, rating_rows(change, shown), len(highest) - len(shown), spot)
