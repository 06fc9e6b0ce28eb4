"""What would keep the ratings near a project: fewer people, a setback, or a railway measure."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from railrisk.analysis.excerpt import with_rows
from railrisk.analysis.project import LEAST_GROWTH, REACH_M, ProjectAssessment
from railrisk.analysis.project_trials import ProjectTrials
from railrisk.analysis.ranking import rate_side_by_side
from railrisk.analysis.track import away_from_track, distance_to_track
from railrisk.core.cache import BoundedCache
from railrisk.core.text import Text, joined, plural, say, say_in
from railrisk.screening.coverage import COMPLETE
from railrisk.screening.criteria import RATINGS
from railrisk.screening.frequency import SPEED_CLASSES_KMH
from railrisk.study.building_project import MOST_PEOPLE
from railrisk.study.editing import apply_measures
from railrisk.study.measures import Measure, parse_measure

# The moves that are tried: finely across the inner rings, then until the project is out of reach.
_MOVES_M = np.concatenate([np.arange(5, 600, 5), np.arange(600, REACH_M + 501, 50)])
# Slower than this hinders the traffic more than removing switches does.
_MILD_SPEED_KMH = 40
_NOT_KNOWN = say("Not known")
_NOT_NEEDED = say("Not needed to keep the ratings")
WAYS_OUT = say("Ways to avoid a worse rating (any one is enough)")
_NO_PERMIT = say(
    "This is a result of the calculation, not a permitted number of people: the risk also rises "
    "within a rating, and the authority decides."
)
_limits: BoundedCache["ProjectLimits"] = BoundedCache(size=64)


@dataclass(frozen=True)
class Setback:
    """The project moved by `move_m` to `place`, whose edge is `distance_m` from the track."""

    move_m: float
    distance_m: int
    place: BaseGeometry
    is_complete: bool


@dataclass(frozen=True)
class Answer:
    """One answer on a project, where `value` is a word or a figure, and `detail` its sentence."""

    name: Text
    value: Text
    detail: str = ""


@dataclass(frozen=True)
class ProjectLimits:
    """Ways to keep the ratings of the segments with complete data (any one is enough).

    Those that lack data may ask for more.

    Setback and measure are None where they are not `needed`, and where none suffices.
    """

    most_people: float
    needed: bool
    setback: Setback | None
    measure: Measure | None
    is_complete: bool
    is_sensitive_in_zone: bool
    rests_on_assumptions: bool

    @property
    def condition(self) -> str:
        """The answers' condition, which is empty where no assumed input in reach could be worse."""
        if self.is_complete and self.rests_on_assumptions:
            return say("These answers hold only if the assumed inputs are right.")
        return ""

    @property
    def answers(self) -> list[Answer]:
        found = {
            say("A rating worsens"): self._people(),
            say("Setback from the track"): self._setback(),
            say("Mildest railway measure"): self._measure(),
        }
        if self.is_complete:
            return [Answer(name, *answer) for name, answer in found.items()]
        details = zip(found, self._known_demands(), strict=True)
        return [Answer(name, _NOT_KNOWN, detail) for name, detail in details]

    def _known_demands(self) -> tuple[str, str, str]:
        """What the segments with complete data demand of the project.

        Only what speaks against it is told: room that the known segments leave is no room.
        """
        if not self.needed:
            return "", "", ""
        fewer = say(
            "In the segments with complete data alone, a rating worsens above {count:,.0f} people.",
            count=self.most_people,
        )
        if self.setback is None:
            return fewer, "", ""
        further = say(
            "The segments with complete data alone need a setback of {metres:,} m.",
            metres=self.setback.distance_m,
        )
        return fewer, further, ""

    def _people(self) -> tuple[Text, str]:
        if math.isinf(self.most_people):
            return say("Never, whatever the number of people"), _NO_PERMIT
        if not self.most_people:
            return say("From the first person on"), say(
                "Each further person worsens a rating, or adds to an unacceptable risk."
            )
        above = plural("Above {count} person", "Above {count:,} people", int(self.most_people))
        return above, _NO_PERMIT

    def _setback(self) -> tuple[Text, str]:
        if not self.needed and self.is_sensitive_in_zone:
            return say("To be examined"), say(
                "The ratings call for no setback, but a sensitive use lies in the consultation "
                "zone."
            )
        if not self.needed:
            return _NOT_NEEDED, ""
        if (setback := self.setback) is None:
            none = say(
                "Moving the project straight away from the track does not avoid a worse rating."
            )
            return say_in("setback", "None suffices"), none
        detail = say(
            "Moved {move:,.0f} m away, to {distance:,.0f} m from the track, the project worsens no"
            " rating.",
            move=setback.move_m,
            distance=setback.distance_m,
        )
        if self.is_complete and not setback.is_complete:
            return _NOT_KNOWN, joined([detail, say("There it reaches a segment that lacks data.")])
        return say("{metres:,} m", metres=setback.distance_m), detail

    def _measure(self) -> tuple[Text, str]:
        if not self.needed:
            return _NOT_NEEDED, ""
        if self.measure is None:
            none = say("No single railway measure offsets the risk that the project adds.")
            return say_in("measure", "None suffices"), none
        return self.measure.LABEL, self.measure.describe()


def project_limits(assessment: ProjectAssessment) -> ProjectLimits:
    """The limits within which the project keeps the ratings, cached."""

    def solve() -> ProjectLimits:
        table = assessment.change.segments
        worse = table[assessment.worsened & (table["coverage_after"] == COMPLETE)]
        names: list[str] = worse["segment"].tolist()
        trials = ProjectTrials(assessment, float(_MOVES_M[-1]) if names else 0.0)
        return ProjectLimits(
            trials.most_people(assessment.project.people, int(MOST_PEOPLE)),
            bool(names),
            _setback(assessment, trials, names) if names else None,
            _mildest_measure(assessment, names) if names else None,
            assessment.is_complete and assessment.is_assessed,
            assessment.project.is_sensitive and assessment.distance_m <= assessment.zone_m,
            bool(assessment.change.after.ranges.has_open_doubts.any()),
        )

    return _limits.get(assessment, solve)


def _setback(
    assessment: ProjectAssessment, trials: ProjectTrials, segments: list[str]
) -> Setback | None:
    """The least move that holds. A further one may not, since it can near another line."""
    frame, place = assessment.change.after.segmentation.network.frame, assessment.project.place
    track = frame[frame["segment"].isin(segments)]
    way = away_from_track(place, track)
    for moves in np.array_split(_MOVES_M, 8):
        if (held := trials.holds_moved(moves[:, None] * way)).any():
            move = float(moves[held.argmax()])
            moved = translate(place, *(move * way))
            complete = not trials.reaches_lacking_data(move * way)
            distance = math.ceil(round(distance_to_track(moved, track), 6))
            return Setback(move, distance, moved, complete)
    return None


def _mildest_measure(assessment: ProjectAssessment, segments: list[str]) -> Measure | None:
    before, after = assessment.change.sides.values()
    network, settings = after.segmentation.network, assessment.base.settings
    network = with_rows(network, network.frame["segment"].isin(segments).to_numpy())
    edits = {
        measure: edit.network
        for measure in _by_mildness(segments, settings.official("detector_class_factor.very_good"))
        if (edit := apply_measures(network, [measure])).touched.any()
    }
    if not edits:
        return None
    edges = dict(zip(RATINGS, before.criteria.band_edges, strict=False))
    rows = [before.row(name) for name in network.frame["segment"].unique()]
    highest = [edges.get(row["rating"], row["ratio"] * LEAST_GROWTH) for row in rows]
    ratios = rate_side_by_side(list(edits.values()), settings)["ratio"].to_numpy()
    held = (ratios.reshape(len(edits), -1) <= highest).all(axis=1)
    return list(edits)[held.argmax()] if held.any() else None


def _by_mildness(segments: list[str], best_cover: object) -> list[Measure]:
    """The measures to try, first those that leave the traffic as it is.

    The order is a reading, and knows no costs.
    """
    speeds = [{"kind": "speed_limit", "speed_kmh": kmh} for kmh in SPEED_CLASSES_KMH[-2::-1]]
    mild = sum(kmh >= _MILD_SPEED_KMH for kmh in SPEED_CLASSES_KMH[:-1])
    fields: list[dict[str, Any]] = [
        {"kind": "detector", "hfo_factor": best_cover},
        {"kind": "better_access", "access": "very_good"},
        *speeds[:mild],
        {"kind": "fewer_switches", "switch_class": "few"},
        {"kind": "fewer_switches", "switch_class": "none"},
        *speeds[mild:],
    ]
    return [parse_measure({"name": own["kind"], "segments": segments, **own}) for own in fields]
