"""What a project does to the risk beside it, where the mean over a segment hides most of it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from railrisk.analysis.comparison import Change
from railrisk.analysis.excerpt import with_rows
from railrisk.analysis.project import LEAST_GROWTH, ProjectAssessment, with_and_without
from railrisk.analysis.track import away_from_track, nearest_rows, track_near
from railrisk.core.arrays import Bools
from railrisk.core.cache import BoundedCache
from railrisk.core.formatting import EMPTY, rounded
from railrisk.core.text import Text, joined, numeral, say
from railrisk.parameters.settings import Settings
from railrisk.screening.criteria import RATINGS
from railrisk.screening.verdicts import segment_titles, status_and_ratio
from railrisk.study.project_notes import Future
from railrisk.tables.schemas.network import PERSONNEL_SUBSTANCES

_STRETCH, _STUB_M = "stretch", 50
_COLUMNS = ["status", "rating", "ratio", "lacks", "ratio_high", "depends_on"]
_risks: BoundedCache["LocalRisk"] = BoundedCache(size=16)


@dataclass(frozen=True, eq=False)
class LocalRisk:
    """The risk on a stretch beside a project's plot.

    `along_m` gives the rows of the stretch, each with its distance from the stretch's middle.

    `peak` is the row of the stretch whose ratio rises most.
    """

    found: ProjectAssessment
    along_m: "pd.Series[float]"
    peak: int

    @property
    def segment(self) -> str:
        return str(self._frame["segment"].iloc[self.peak])

    @property
    def is_on_nearest_line(self) -> bool:
        nearest = nearest_rows(self.found.project.place, self._frame, 1)["line"]
        return bool(nearest.isin(self._frame["line"].iloc[[self.peak]]).all())

    @cached_property
    def stretch(self) -> Change:
        """The change with the stretch as its only segment."""
        return self._stretch_in(self.found.base.settings, 1.0)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each `state` and `extent`, before and after, with the `rise_percent`."""
        states = {"today": (self.found.change, self.stretch)}
        if (future := self.found.project.notes.future).differs_from_today:
            settings = _grown(self.found.base.settings, future)
            growth = 1 + future.population_percent / 100
            rows = (self._frame["segment"] == self.segment).to_numpy()
            segment = self._rated(rows, settings, growth)
            states["future"] = (segment, self._stretch_in(settings, growth))
        peak_id, records = self._frame["id"].iloc[self.peak], []
        for state, (change, stretch) in states.items():
            extents = {
                "segment": [side.row(self.segment) for side in change.sides.values()],
                "stretch": [side.segments.iloc[0] for side in stretch.sides.values()],
                "subelement": [
                    side.subelements.set_index("id").loc[peak_id] for side in change.sides.values()
                ],
            }
            for extent, (before, after) in extents.items():
                sides = {f"{name}_before": before[name] for name in _COLUMNS}
                sides |= {f"{name}_after": after[name] for name in _COLUMNS}
                records.append({"state": state, "extent": extent, **sides})
        table = pd.DataFrame(records)
        return table.assign(rise_percent=100 * (table["ratio_after"] / table["ratio_before"] - 1))

    @cached_property
    def profile(self) -> pd.DataFrame:
        """The stretch's sub-elements in order: id, along_m, length_m, and both ratios."""
        rows = self.along_m.index.to_numpy()
        ratios = {
            f"ratio_{name}": side.subelement_columns["ratio"][rows]
            for name, side in self.found.change.sides.items()
        }
        return self._frame.iloc[rows][["id", "length_m"]].assign(along_m=self.along_m, **ratios)

    @property
    def labels(self) -> dict[str, Text]:
        """The labels of the extents. They hold users' text."""
        segments, peak = self.found.change.segments, self._frame.iloc[self.peak]
        title = segment_titles(segments[segments["segment"] == self.segment]).iloc[0]
        metres = self.profile["length_m"].sum()
        return {
            "segment": say("Segment {segment}", segment=title),
            "stretch": say("{metres:,.0f} m centred on the plot", metres=metres),
            "subelement": say(
                "The {metres:,.0f} m with the greatest rise ({id})",
                metres=peak["length_m"],
                id=peak["id"],
            ),
        }

    def in_words(self, row: "pd.Series[Any]", side: str) -> Text:
        """The rating and ratio `before` or `after`, from a row of `table`."""
        status, ratio, lacks = (row[f"{name}_{side}"] for name in ("status", "ratio", "lacks"))
        criteria = self.found.change.after.criteria
        return status_and_ratio(status, ratio, lacks, criteria)

    @property
    def sentence(self) -> Text:
        """The greatest rise, and a worse rating in the future state; empty if there is neither."""
        return joined(text for text in (self._on_peak, self._on_future) if text)

    @property
    def _on_future(self) -> Text:
        segments = self.table[self.table["extent"] == "segment"]
        today, future = segments.iloc[0], segments.iloc[-1]
        ratings = (today["rating_after"], future["rating_before"], future["rating_after"])
        now, without, including = pd.Index(RATINGS).get_indexer(pd.Index(ratings)).tolist()
        if future["state"] == "today" or including <= max(min(now, without), 0):
            return joined([])
        return say(
            "That is today's state. In the future state, the segment is “{before}” without the "
            "project and “{after}” with it.",
            before=self.in_words(future, "before"),
            after=self.in_words(future, "after"),
        )

    @property
    def _on_peak(self) -> Text:
        row = self.table.iloc[2]
        if not row["ratio_after"] > row["ratio_before"] * LEAST_GROWTH:
            return joined([])
        step = say(
            "On the {metres:,.0f} m of track where the risk rises most, it goes from “{before}” "
            "to “{after}”.",
            metres=self._frame["length_m"].iloc[self.peak],
            before=self.in_words(row, "before"),
            after=self.in_words(row, "after"),
        )
        if np.isinf(rise := row["rise_percent"]):
            return step
        return joined([step, say("That is a rise of {percent} %.", percent=rounded(rise))])

    @property
    def _frame(self) -> pd.DataFrame:
        return self.found.change.before.segmentation.network.frame

    def _stretch_in(self, settings: Settings, growth: float) -> Change:
        rows = self._frame.index.isin(self.along_m.index)
        return self._rated(rows, settings, growth, _STRETCH)

    def _rated(self, rows: Bools, settings: Settings, growth: float, name: str = "") -> Change:
        """The population's `growth` is in the settings, and must not multiply the project too."""
        part = with_rows(self.found.change.before.segmentation.network, rows)
        if name:
            frame, given = (cells.assign(segment=name) for cells in (part.frame, part.given))
            part = replace(part, frame=frame, given=given)
        project = self.found.project
        people = {"residents": project.residents / growth, "jobs": project.jobs / growth}
        return with_and_without(part, project.model_copy(update=people), settings)


def local_risk(found: ProjectAssessment, settings: Settings) -> LocalRisk:
    """The risk beside the project's plot, cached.

    The project must be assessed, and `settings` are the study's.
    """
    length_m = settings.number("project_stretch_m")
    return _risks.get((found, length_m), lambda: _local_risk(found, length_m))


def rise_text(percent: float) -> Text:
    """
    >>> rise_text(69.6), rise_text(0.0), rise_text(float("inf")), rise_text(float("nan"))
    ('+70 %', '0 %', 'from 0', '–')
    """
    if np.isinf(percent):
        return say("from 0")
    if np.isnan(percent):
        return numeral(EMPTY)
    return numeral("0 %" if percent < 1e-6 else f"+{rounded(percent).english} %")


def _local_risk(found: ProjectAssessment, length_m: float) -> LocalRisk:
    """The local risk on the line whose ratio rises most, which need not be the nearest."""
    before, after = found.change.sides.values()
    frame, middle = before.segmentation.network.frame, found.project.place.centroid
    rise = np.nan_to_num(after.subelement_columns["ratio"] - before.subelement_columns["ratio"])
    centres = frame[["x", "y"]].to_numpy(float)
    placed = before.segmentation.assessed & ~np.isnan(centres[:, 0])
    from_plot = np.hypot(*(centres - middle.coords[0]).T)

    # A leftover of a few metres at a junction must not stand for the line.
    rise = rise * np.minimum(frame["length_m"].to_numpy() / _STUB_M, 1)

    def rising_most(among: Bools) -> int:
        rows = np.flatnonzero(among)
        return int(rows[np.lexsort((from_plot[rows], -rise[rows]))[0]])

    line = pd.factorize(frame["line"], use_na_sentinel=False)[0]
    rise_of_line = np.bincount(line, rise * placed)
    on_line = placed & (
        line == line[rising_most(placed & (rise_of_line[line] == rise_of_line[line[placed]].max()))]
    )
    foot = shapely.shortest_line(track_near(middle, frame[on_line]), middle).coords[0]
    apart = np.hypot(*(centres - foot).T)
    east, north = away_from_track(middle, frame[on_line])
    along = np.copysign(apart, (centres - foot) @ (north, -east))
    rows = on_line & (along >= -length_m / 2) & (along < length_m / 2)
    rows[np.flatnonzero(on_line)[apart[on_line].argmin()]] = True
    along_m = pd.Series(along[rows], np.flatnonzero(rows))
    if along_m.iloc[0] > along_m.iloc[-1]:
        along_m = -along_m
    return LocalRisk(found, along_m.sort_values(), rising_most(rows))


def _grown(settings: Settings, future: Future) -> Settings:
    """The what-if factors times the growth, which may take them beyond a slider's end."""
    percent = {f"tonnes_factor.{name}": future.tonnes_percent for name in PERSONNEL_SUBSTANCES}
    percent["passenger_trains_factor"] = future.trains_percent
    percent["population_factor"] = future.population_percent
    grown = {name: settings.number(name) * (1 + by / 100) for name, by in percent.items() if by}
    return replace(settings, changes=tuple(sorted({**settings.changed, **grown}.items())))
