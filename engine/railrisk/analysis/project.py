"""A building project: before and after for the segments in its reach, and the finding."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from railrisk.analysis.comparison import WORSE, Change
from railrisk.analysis.excerpt import with_rows
from railrisk.analysis.track import distance_to_track, nearest_rows, nears_cut_off_track, spacing_m
from railrisk.core.arrays import Bools
from railrisk.core.cache import BoundedCache
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import assumption
from railrisk.core.text import Text, joined, plural, say, some_of
from railrisk.parameters.settings import Settings
from railrisk.screening.coverage import input_labels, to_supply
from railrisk.screening.criteria import ACCEPTABLE_IF, NO_DATA, OUTSIDE, RATED_STATUSES, RATINGS
from railrisk.screening.verdicts import (
    WORST_FIRST,
    Verdict,
    condition_sentence,
    segment_titles,
    status_and_ratio,
    worst_first,
)
from railrisk.study.building_project import BuildingProject
from railrisk.study.editing import apply_measures, misfit
from railrisk.study.model import Study
from railrisk.study.outline import ring_shares
from railrisk.study.results.personnel import assess_once, personnel_result, personnel_settings
from railrisk.tables import Table, check
from railrisk.tables.doubts import Cells
from railrisk.tables.provenance import Provenance
from railrisk.tables.schemas.network import (
    NEEDED_REACH_M,
    PERSONNEL_NETWORK,
    RING_RADII_M,
    within_method,
)

REACH_M = RING_RADII_M[-1]
SCOPE = assumption(
    "project_scope",
    say(
        "The project's people are spread evenly over its outline, and add to those who are there "
        "today. Only the risk to people from the lines of this network is rated."
    ),
)
OUT_OF_REACH = Verdict(
    say(
        "The project is not assessed: no line of this network lies within {reach:,} m of it.",
        reach=REACH_M,
    ),
    OUTSIDE,
)
# Less than this is rounding.
LEAST_GROWTH = 1 + 1e-9
# A preparation joins a remainder of under 50 m to its neighbour.
_LONGEST_ROW_M = 150
_assessments: BoundedCache["ProjectAssessment | None"] = BoundedCache(size=64)


@dataclass(frozen=True, eq=False)
class ProjectAssessment:
    """The risk without and with a building project.

    `change` has only the segments in reach. `base` is the study without the project.

    `uncounted` sub-elements lack coordinates, and may lie in reach. `zone_m` is the width of the
    consultation zone.
    """

    project: BuildingProject
    base: Study
    change: Change
    uncounted: int
    zone_m: float

    @cached_property
    def provenance(self) -> Provenance:
        """The provenance of the result with the project.

        The messages without it would repeat these in other figures.
        """
        return self.change.after.provenance.with_messages([SCOPE])

    @cached_property
    def distance_m(self) -> float:
        """The distance from the project's edge to the nearest track, tunnels and yards too."""
        return distance_to_track(self.project.place, self.change.after.segmentation.network.frame)

    @cached_property
    def worsened(self) -> Bools:
        """Whether each segment's rating gets worse, or its unacceptable risk grows."""
        table = self.change.segments
        grows = table["ratio_after"] > table["ratio_before"] * LEAST_GROWTH
        beyond = grows & (table["rating_after"] == RATINGS[-1])
        return ((self.change.outcomes == WORSE) | beyond).to_numpy()

    @cached_property
    def is_cut_off(self) -> bool:
        """Whether the line may run on within reach, beyond the area that was prepared."""
        return nears_cut_off_track(self.project.place, self.base.network.frame, REACH_M)

    @cached_property
    def is_too_coarse(self) -> bool:
        """Whether a sub-element nearby is so long that its rings may miss the plot.

        One without a length reaches as far as the next centre.
        """
        network, place = self.base.network, self.project.place
        rows = network.frame.assign(is_default=Cells(network).empty("length_m"))
        rows = rows[within_method(rows)].dropna(subset="x")
        near = nearest_rows(place, rows)
        length_m = rows["length_m"].copy()
        length_m.update(spacing_m(near)[near["is_default"]])
        long = length_m > _LONGEST_ROW_M
        gap_m = shapely.distance(place, shapely.points(rows.loc[long, ["x", "y"]].to_numpy()))
        return bool((gap_m - length_m[long] / 2 <= NEEDED_REACH_M).any())

    @property
    def _misses_track(self) -> bool:
        return bool(self.uncounted) or self.is_cut_off or self.is_too_coarse

    @property
    def is_complete(self) -> bool:
        return not (self.change.after.coverage.lacks() or self._misses_track)

    @property
    def is_assessed(self) -> bool:
        segments = self.change.after.segmentation
        return bool((segments.assessed & ~np.isnan(segments.network.numbers("x"))).any())

    @cached_property
    def segments(self) -> pd.DataFrame:
        """`Change.segments` and each status: the worsened by their ratio, then the nearest."""
        sides, parts = self.change.sides.items(), self.change.after.segmentation
        table = self.change.segments.assign(
            **{f"status_{name}": side.segments["status"] for name, side in sides}
        )
        centres = shapely.points(parts.network.frame[["x", "y"]].to_numpy())
        with np.errstate(invalid="ignore"):
            distance = pd.Series(shapely.distance(self.project.place, centres))
        nearest = distance.groupby(parts.of_row).min()
        return table.iloc[np.lexsort((nearest, -table["ratio_after"].where(self.worsened, 0)))]

    @cached_property
    def leading_segment(self) -> str:
        """The first of `segments` that has a curve to show."""
        return str(self.segments["segment"].iloc[int(np.argmax(self.segments["ratio_after"] > 0))])

    @property
    def status(self) -> str:
        """The worst in reach, and never acceptable while data are lacking."""
        unrated = [NO_DATA] if self._misses_track else []
        found = {*self.segments["status_after"], *unrated}
        return next(status for status in WORST_FIRST if status in found)

    @cached_property
    def verdict(self) -> Verdict:
        use = self.project.use_sentence if self.project.is_sensitive else ""
        return Verdict(joined([self.finding, *self.gaps, use]), self.status)

    @property
    def whereabouts(self) -> Text:
        return say("The nearest track is {metres:,.0f} m away.", metres=self.distance_m)

    @cached_property
    def finding(self) -> Text:
        status = self.status
        if not self.is_assessed:
            return say("The project is not assessed: only tunnels and yards lie in its reach.")
        step = self._step(self.leading_segment)
        if self.worsened.any():
            if count := int((self.change.outcomes == WORSE).sum()):
                worse = plural(
                    "The project worsens the rating of {count} segment.",
                    "The project worsens the rating of {count:,} segments.",
                    count,
                )
                return joined([worse, step, self.condition])
            return joined(
                [say("The project adds to a risk that is unacceptable."), step, self.condition]
            )
        worst = self._step(worst_first(self.change.after.segments, "ratio")["segment"].iloc[0])
        if not self.is_complete:
            unknown = say("The project cannot be judged, because data are lacking.")
            return joined([unknown, worst if status in RATED_STATUSES else ""])
        if status in (RATINGS[0], ACCEPTABLE_IF):
            held = say(
                "With the project, the risk to people stays acceptable in every segment within its "
                "reach."
            )
            return joined([held, self.condition, step])
        held = say(
            "The project changes no segment's rating. Some nearby segments already lie in the "
            "transition area."
        )
        if status == RATINGS[-1]:
            held = say(
                "The project changes no segment's rating. A nearby segment is already rated "
                "unacceptable."
            )
        return joined(dict.fromkeys([held, step, worst, self.condition]))

    @property
    def condition(self) -> Text:
        """The assumptions that could worsen a rating in reach, as a sentence; empty if none."""
        cells = worst_first(self.change.after.segments)["depends_on"]
        return condition_sentence("|".join(cell for cell in cells if cell))

    def _step(self, segment: str) -> Text:
        before, after = (
            status_and_ratio(row["status"], row["ratio"], row["lacks"], self.change.after.criteria)
            for row in (side.row(segment) for side in self.change.sides.values())
        )
        table = self.change.segments
        place = segment_titles(table[table["segment"] == segment]).iloc[0]
        if before == after:
            return say("{place} stays at “{after}”.", place=place, after=after)
        return say(
            "{place} goes from “{before}” to “{after}”.", place=place, before=before, after=after
        )

    @property
    def gaps(self) -> list[Text]:
        gaps = []
        if lacks := self.change.after.coverage.lacks():
            lacking = plural(
                "{count} segment in reach lacks data ({inputs}), so its risk may be higher.",
                "{count:,} segments in reach lack data ({inputs}), so their risk may be higher.",
                (self.segments["lacks_after"] != "").sum(),
                inputs=input_labels(lacks),
            )
            gaps += [lacking, to_supply(lacks)]
        if self.uncounted:
            unplaced = plural(
                "{count} sub-element has no coordinates and may lie in reach.",
                "{count:,} sub-elements have no coordinates and may lie in reach.",
                self.uncounted,
            )
            gaps.append(unplaced)
        if self.is_cut_off:
            cut_off = say(
                "Track outside the prepared area may lie within {reach:,} m of the project, and "
                "is not rated. Prepare a larger area.",
                reach=REACH_M,
            )
            gaps.append(cut_off)
        if self.is_too_coarse:
            coarse = say(
                "Sub-elements near the project are longer than {metres} m. People are counted "
                "around their centres, so the risk may be underestimated. Cut them into pieces of "
                "100 m.",
                metres=_LONGEST_ROW_M,
            )
            gaps.append(coarse)
        segments = self.change.after.segmentation
        outside = segments.network.frame.loc[~segments.assessed, ["x", "y"]].dropna().to_numpy()
        near = shapely.dwithin(self.project.place, shapely.points(outside), NEEDED_REACH_M)
        if self.is_assessed and near.any():
            unrated = say(
                "A tunnel or yard lies within {metres} m, and is not assessed.",
                metres=NEEDED_REACH_M,
            )
            gaps.append(unrated)
        return gaps


def projects_of(study: Study) -> list[BuildingProject]:
    return [measure for measure in study.measures if isinstance(measure, BuildingProject)]


def project_named(study: Study, name: str) -> BuildingProject:
    """The building project of that name. Raises `InputError` where the study has none."""
    projects = {project.name: project for project in projects_of(study)}
    if name not in projects:
        remedy = (
            say("It has: {names}.", names=some_of(projects))
            if projects
            else say("Add one on the Workshop page, and save the study.")
        )
        raise InputError(Problem(say("The study has no project '{name}'.", name=name), remedy))
    return projects[name]


def variants_of(study: Study, project: BuildingProject) -> list[BuildingProject]:
    """The project's variants with the project itself, in the study's order."""
    return [one for one in projects_of(study) if one == project or project.is_variant_of(one)]


def assess_project(study: Study, project: BuildingProject) -> ProjectAssessment | None:
    """The assessment of a building project, cached; None out of reach.

    Both sides have the sliders and the other measures in force.

    The project need not be enabled, and its variants never count. Raises `InputError`.
    """
    others = list(study.enabled_measures)
    if project in others:
        others.remove(project)
    base = replace(study, measures=tuple(m for m in others if not project.is_variant_of(m)))
    network, settings = base.network_for(PERSONNEL_NETWORK), personnel_settings(study.settings)
    zone_m = study.settings.number("consultation_zone_m")
    if problem := misfit(project, network):
        raise InputError(problem)

    def assess() -> ProjectAssessment | None:
        segments = personnel_result(base).people.segmentation
        centres = np.column_stack([network.numbers("x"), network.numbers("y")])
        reached = segments.sum(ring_shares(project.place, centres).sum(axis=1)) > 0
        if not reached.any():
            return None
        change = with_and_without(with_rows(network, reached[segments.of_row]), project, settings)
        unplaced = np.isnan(centres[:, 0])
        maybe = reached | (segments.sum(~unplaced) == 0)
        uncounted = np.count_nonzero(unplaced & segments.assessed & maybe[segments.of_row])
        # Only what the rating reads, since the cache hands it to any study with the same.
        kept = Study(base.network, settings=settings, measures=base.measures)
        return ProjectAssessment(project, kept, change, int(uncounted), zone_m)

    return _assessments.get((network.digest, settings, project, zone_m), assess)


def with_and_without(before: Table, project: BuildingProject, settings: Settings) -> Change:
    """Rates the rows of `before` as they are, and with the project's people."""
    after = check(apply_measures(before, [project]).network, PERSONNEL_NETWORK)
    # The project is what is asked about: it neither marks the figures nor adds defaults.
    after = replace(after, measures=before.measures, default_messages=before.default_messages)
    without, including = (assess_once(table, settings).people for table in (before, after))
    return Change(without, including, (say("Without the project"), say("With the project")))
