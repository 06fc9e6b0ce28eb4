"""The deaths from one release at one place, as figures and in words."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.formatting import rounded, spelt
from railrisk.core.messages import Message
from railrisk.core.text import Text, joined, numeral, say
from railrisk.study.release import GasRelease
from railrisk.tables.provenance import HasProvenance, Provenance


@dataclass(frozen=True, eq=False)
class ExpectedDeaths(HasProvenance):
    """The expected deaths of a release at one sub-element.

    `rings` has the means over all wind directions; `directions` is None without cells.

    `beyond` is the part of the mean that falls on cells outside the rings. `branch` names the leak
    and weather of the official figure, if there is one. `band` is the mean at the low and at the
    high end of what the validation supports.
    """

    release: GasRelease
    rings: pd.DataFrame
    directions: pd.DataFrame | None
    beyond: float
    band: tuple[float, float]
    at_least: bool
    official_at_least: bool
    branch: Text | None
    provenance: Provenance

    @property
    def unknown(self) -> bool:
        return bool(self.rings["deaths"].isna().all())

    @property
    def own_messages(self) -> list[Message]:
        """The messages without those on the tables, most of which concern the screening alone."""
        return [message for message in self.messages if message.code.startswith("gas_")]

    @property
    def mean(self) -> float:
        return float(self.rings["deaths"].sum(min_count=1)) + self.beyond

    @property
    def official(self) -> float:
        return float(self.rings["official_deaths"].sum(min_count=1))

    @property
    def figures(self) -> dict[Text, Text]:
        """The figures in words, by their labels."""
        return {label: figure for label, figure, _ in self.with_bands}

    @property
    def with_bands(self) -> list[tuple[Text, Text, str]]:
        """Label, figure and band. The official figure has no band."""
        shown = []
        if self.directions is not None and not self.unknown:
            by_wind = self.directions.set_index("wind_from_deg")
            chosen, worst = self.release.wind_from_deg, by_wind["deaths"].idxmax()
            labels = {
                say("Wind from {degrees}°", degrees=chosen): chosen,
                say("Worst wind, from {degrees}°", degrees=worst): worst,
            }
            rows = by_wind.to_dict("index")
            for label, wind in labels.items():
                own = rows[wind]
                band = _band(own["deaths_low"], own["deaths_high"], own["at_least"])
                shown.append((label, show_deaths(own["deaths"], own["at_least"]), band))
        mean = show_deaths(self.mean, self.at_least)
        shown.append((say("Mean of all winds"), mean, _band(*self.band, self.at_least)))
        if self.branch is not None:
            shown.append(
                (say("Official figure"), show_deaths(self.official, self.official_at_least), "")
            )
        return shown

    @property
    def basis(self) -> Text:
        """What the figures rest on."""
        if self.directions is not None:
            people = say("From the study's population cells.")
        else:
            people = say("From the rings: no population cells say in which direction people live.")
        if self.branch is None:
            return people
        official = say(
            "The official figure is for the screening's nearest case ({branch}) and all winds.",
            branch=self.branch,
        )
        return joined([people, official, say("Both are without evacuation and trains.")])

    @property
    def ring_cells(self) -> list[dict[str, str]]:
        """The rings as a table to read."""
        rows = [
            {
                str(say("Ring")): str(numeral(f"{ring['inner_m']:,.0f}–{ring['outer_m']:,.0f} m")),
                str(say("People outdoors")): _whole(ring["people_outdoor"]),
                str(say("People indoors")): _whole(ring["people_indoor"]),
                str(say("Deaths, model")): rounded(round(ring["deaths"], 2)),
            }
            | (
                {str(say("Deaths, official")): rounded(round(ring["official_deaths"], 2))}
                if self.branch is not None
                else {}
            )
            for ring in self.rings.to_dict("records")
        ]
        if round(self.beyond, 2):
            ring, _, _, deaths, *_ = rows[0]
            further = {ring: str(say("Beyond")), deaths: rounded(round(self.beyond, 2))}
            rows.append(dict.fromkeys(rows[0], rounded(np.nan)) | further)
        return rows


def show_deaths(deaths: float, at_least: bool) -> Text:
    """A number of deaths to two digits at most. A lower bound of nobody says nothing.

    >>> show_deaths(1234.0, True), show_deaths(0.2, False), show_deaths(0.2, True)
    ('at least 1,200', 'under 1', 'unknown')
    """
    if np.isnan(deaths) or (at_least and deaths < 1):
        return say("unknown")
    if deaths < 1:
        return say("under 1")
    count = float(f"{deaths:.2g}")
    if at_least:
        return say("at least {deaths:,.0f}", deaths=count)
    return spelt(count, ",.0f")


def _band(low: float, high: float, at_least: bool) -> str:
    if np.isnan(high) or high < 1:
        return ""
    ends = {"low": spelt(float(f"{round(low):.2g}"), ",.0f"), "high": show_deaths(high, False)}
    return (
        say("({low} to {high} or more)", **ends) if at_least else say("({low} to {high})", **ends)
    )


def _whole(persons: float) -> str:
    return rounded(persons) if np.isnan(persons) else spelt(persons, ",.0f")
