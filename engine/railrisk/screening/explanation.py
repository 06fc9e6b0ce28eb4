"""Why a stretch has its rating. Each method adds its own accidents and their factors."""

from abc import ABC, abstractmethod

import pandas as pd

from railrisk.core.arrays import Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import Text, joined, say
from railrisk.screening.coverage import input_labels, to_supply
from railrisk.screening.curves import GoverningPoint
from railrisk.tables import Table

OUTSIDE_METHOD_TEXT = say("It lies wholly in tunnels or yards, which the method does not assess.")


class Explanation(ABC):
    """Why a segment has its rating.

    `rows` are the assessed sub-elements, and `lacks` the inputs that some of them lack.
    """

    point: GoverningPoint | None

    def __init__(self, network: Table, rows: Ints, lacks: tuple[str, ...]) -> None:
        self._network, self._rows, self.lacks = network, rows, lacks

    @property
    @abstractmethod
    def causes(self) -> pd.DataFrame:
        """The accidents that make up the governing point, the most frequent first."""

    @property
    def cause(self) -> Text:
        """What drives the risk or why there is none, and what data it lacks."""
        if not len(self._rows):
            return OUTSIDE_METHOD_TEXT
        if self.point is None:
            return self.gap or self._why_no_severe_damage()
        return joined([self._leading_cause(), self.gap])

    @property
    def gap(self) -> Text:
        """What is lacking and how to supply it, or empty."""
        if not self.lacks:
            return joined([])
        lacking = say(
            "Data are lacking here ({inputs}), so the risk may be higher.",
            inputs=input_labels(self.lacks),
        )
        return joined([lacking, to_supply(self.lacks)])

    @abstractmethod
    def _leading_cause(self) -> Text: ...

    @abstractmethod
    def _why_no_severe_damage(self) -> Text: ...

    def _position(self, subelement: str) -> int:
        """The position of the sub-element among `rows`."""
        ids = self._network.frame["id"].iloc[self._rows].tolist()
        if subelement not in ids:
            message = say("'{id}' is not an assessed sub-element of this segment.", id=subelement)
            raise InputError(Problem(message, say("Use an id from outside tunnels and yards.")))
        return ids.index(subelement)
