"""Rates the segments near a project with other numbers of people, or with the project moved."""

import numpy as np
import shapely
from shapely.affinity import translate

from railrisk.analysis.project import LEAST_GROWTH, REACH_M, ProjectAssessment
from railrisk.analysis.track import nears_cut_off_track
from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.personnel.added_people import deaths_by_ring
from railrisk.screening.coverage import COMPLETE
from railrisk.screening.ranking import Ranking
from railrisk.study.outline import ring_shares
from railrisk.study.results.personnel import personnel_result


class ProjectTrials:
    """Trials of a project on the segments with complete data.

    They cover the segments that it reaches if moved by up to `margin_m`.

    A segment holds while it keeps its rating; an unacceptable one, while its ratio does not rise.
    """

    def __init__(self, assessment: ProjectAssessment, margin_m: float) -> None:
        result, project = personnel_result(assessment.base), assessment.project
        people, accidents = result.people, result.accidents
        segments, self._criteria, self._place = people.segmentation, people.criteria, project.place
        centres = np.column_stack([segments.network.numbers(axis) for axis in "xy"])
        west, south, east, north = self._place.bounds
        reach = REACH_M + margin_m
        within = (centres >= (west - reach, south - reach)) & (
            centres <= (east + reach, north + reach)
        )
        near = segments.sum(within.all(axis=1) & segments.assessed) > 0
        complete = np.asarray(people.segment_columns["coverage"] == COMPLETE)
        self._frame = segments.network.frame
        self._lacking = centres[segments.assessed & (near & ~complete)[segments.of_row]]
        rows = np.flatnonzero(segments.assessed & (near & complete)[segments.of_row])
        scenarios = accidents.scenarios.merged()
        frequency = scenarios.frequency(scenarios.probability(rows), accidents.releases[rows])
        self._centres, self._deaths = centres[rows], scenarios.deaths(rows)
        self._frequency = frequency * segments.weights[rows, None]
        self._added = deaths_by_ring(
            segments.network, accidents.settings, scenarios.leaves, rows, project.groups
        )
        ratio, of_row = people.segment_columns["ratio"], segments.of_row[rows]
        edges = np.array([*self._criteria.band_edges, 0.0])[self._criteria.rating_codes(ratio)]
        self._segments = [
            (np.flatnonzero(of_row == at), edges[at] or ratio[at] * LEAST_GROWTH)
            for at in np.unique(of_row)
        ]
        # The nearest fail first, which leaves less to try on the others.
        distance = np.nan_to_num(np.hypot(*(self._centres - self._place.centroid.coords[0]).T))
        self._segments.sort(key=lambda segment: distance[segment[0]].min())

    def most_people(self, people: float, unlimited_from: int) -> float:
        """The most whole persons in the mix of the project's `people`, by bisection.

        The ratio never falls as people are added, but it jumps, so there is no formula.
        """
        fits = unlimited_from
        added = np.einsum("ij,ijk->ik", ring_shares(self._place, self._centres), self._added)
        for rows, edge in self._segments:
            each = added[rows] / people
            if self._holds(rows, edge, fits * each[None])[0]:
                continue
            fits, too_many = 0, fits
            while too_many - fits > 1:
                middle = (fits + too_many) // 2
                held = self._holds(rows, edge, middle * each[None])[0]
                fits, too_many = (middle, too_many) if held else (fits, middle)
        return np.inf if fits == unlimited_from else fits

    def holds_moved(self, moves: Floats) -> Bools:
        """Whether every segment holds, for each move of the project east and north."""
        held = np.ones(len(moves), dtype=np.bool_)
        for rows, edge in self._segments:
            if not held.any():
                break
            # To move the project is to move the line the other way.
            centres = (self._centres[rows] - moves[held, None]).reshape(-1, 2)
            shares = ring_shares(self._place, centres).reshape(held.sum(), len(rows), -1)
            added = np.matmul(shares.swapaxes(0, 1), self._added[rows]).swapaxes(0, 1)
            held[held] = self._holds(rows, edge, added)
        return held

    def reaches_lacking_data(self, move: Floats) -> bool:
        return nears_cut_off_track(translate(self._place, *move), self._frame, REACH_M) or bool(
            shapely.dwithin(self._place, shapely.points(self._lacking - move), REACH_M).any()
        )

    def _holds(self, rows: Ints, edge: float, added: Floats) -> Bools:
        """Whether the segment holds in each trial.

        `added` deaths have the axes trial, row and leaf.
        """
        frequency = self._frequency[rows]
        deaths = ((self._deaths[rows] + added) * (frequency > 0)).reshape(len(added), -1)
        ranking = Ranking.of(deaths, len(added), self._criteria)
        return ranking.ratio(np.tile(frequency.ravel(), len(added))) <= edge
