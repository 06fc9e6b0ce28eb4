"""Whether a project matters: the Ordinance, the consultation zone, and the people by the line."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from railrisk.analysis.project import ProjectAssessment, projects_of
from railrisk.analysis.track import distance_to_track, nearest_rows, track_near
from railrisk.core.arrays import Floats
from railrisk.core.formatting import percent
from railrisk.core.text import Text, joined, say
from railrisk.files.layers import Geometries
from railrisk.study.building_project import BuildingProject
from railrisk.study.cells import cells_around
from railrisk.study.model import Study
from railrisk.tables.schemas.network import RING_BOUNDS_M
from railrisk.tables.schemas.network_place import UNDER_ORDINANCE, not_listed
from railrisk.tables.schemas.population_cells import CELL_GROUPS

# Enough sub-elements for all track beside the largest outline.
_ROWS = 400
_SLIDE_M = 10.0


@dataclass(frozen=True)
class SlidingCell:
    """The sliding cell where it holds most people with the project.

    Without `is_complete`, it may hold more.
    """

    outline: BaseGeometry
    without: float
    including: float
    is_complete: bool


@dataclass(frozen=True, eq=False)
class ProjectZone:
    """The zone is drawn around every line, since an authority can make any of them subject."""

    study: Study
    found: ProjectAssessment

    @cached_property
    def zone(self) -> BaseGeometry:
        return shapely.union_all(shapely.buffer(self._track, self.found.zone_m, quad_segs=16))

    @cached_property
    def share(self) -> float:
        """The share of the plot that lies within the zone."""
        return float(_shares(self.found.project.place, np.array([self.zone]))[0])

    @property
    def people(self) -> float:
        """The project's own within the zone."""
        return self.share * self._counted(self.found.project)

    @cached_property
    def cell(self) -> SlidingCell | None:
        """The sliding cell where it holds most people; None if it touches the plot nowhere."""
        project, outlines = self.found.project, self._cell_outlines()
        outlines = outlines[shapely.intersects(outlines, project.place)]
        if not len(outlines):
            return None
        without = self._living_in(outlines)
        for other in projects_of(self.found.base):
            without += self._counted(other) * _shares(other.place, outlines)
        including = without + self._counted(project) * _shares(project.place, outlines)
        at = int(including.argmax())
        return SlidingCell(outlines[at], without[at], including[at], self._knows(outlines[at]))

    @property
    def ordinance(self) -> Text:
        """What the Ordinance says of the nearest line, in words.

        Where the nearest listed line is another, it tells of that one too.
        """
        place, frame = self.found.project.place, self._frame
        nearest = nearest_rows(place, frame, 1)
        if (unlisted := not_listed(nearest)) is None:
            return _listed(nearest.iloc[0])
        listed = frame[frame[UNDER_ORDINANCE].eq("yes").fillna(False) & frame["x"].notna()]
        if listed.empty:
            return unlisted
        further = say(
            "The nearest track under the Ordinance is {metres:,.0f} m away.",
            metres=distance_to_track(place, listed),
        )
        return joined([unlisted, further])

    @property
    def location(self) -> Text:
        metres = self.found.zone_m
        if not self.share and self.found.is_too_coarse:
            return say(
                "The sub-elements lie too far apart to tell whether the plot is in the "
                "consultation zone of {zone:g} m.",
                zone=metres,
            )
        if not self.share:
            text = say("The plot lies outside the consultation zone of {zone:g} m.", zone=metres)
        elif self.found.project.area is None:
            text = say(
                "The project is given as a point, which lies in the consultation zone of "
                "{zone:g} m.",
                zone=metres,
            )
        else:
            text = say(
                "{share} of the plot lies in the consultation zone of {zone:g} m.",
                share=percent(round(self.share, 9)),
                zone=metres,
            )
        return joined([text, self.found.whereabouts])

    @property
    def relevance(self) -> Text:
        """The project's people in the zone, its use, and the cell against the reference value."""
        people = say("People of the project within the zone: {count:,.0f}.", count=self.people)
        return joined([people, self.found.project.use_sentence, self.against_reference])

    @property
    def against_reference(self) -> Text:
        if (cell := self.cell) is None:
            return say("The counting cell, which slides along the line, does not reach the plot.")
        counts = {"without": cell.without, "including": cell.including}
        if cell.is_complete:
            counted = say(
                "People in the most populated cell along the line: {without:,.0f} without the "
                "project, {including:,.0f} with it.",
                **counts,
            )
        else:
            counted = say(
                "People in the most populated cell along the line: at least {including:,.0f} with "
                "the project. The people there today are not fully known.",
                **counts,
            )
        reference = self.found.project.notes.reference_people
        if reference is None:
            verdict = say("No reference value has been entered.")
        elif cell.without > reference:
            verdict = say(
                "The reference value of {value:,g} is exceeded even without the project.",
                value=reference,
            )
        elif cell.including > reference:
            verdict = say(
                "With the project, the reference value of {value:,g} is exceeded.", value=reference
            )
        elif cell.is_complete:
            verdict = say("The reference value of {value:,g} is not exceeded.", value=reference)
        else:
            verdict = say(
                "It remains open whether the reference value of {value:,g} is exceeded.",
                value=reference,
            )
        return joined([counted, verdict])

    @property
    def _frame(self) -> pd.DataFrame:
        return self.found.change.before.segmentation.network.frame

    @cached_property
    def _track(self) -> Geometries:
        """Straight pieces between neighbouring centres, and the centres themselves."""
        return shapely.get_parts(track_near(self.found.project.place, self._frame, _ROWS))

    def _counted(self, project: BuildingProject) -> float:
        """Residents and jobs, and the visitors of the fuller half of the day."""
        factor = self.study.settings.number("population_factor")
        visitors = max(project.visitors_day, project.visitors_night)
        return factor * (project.residents + project.jobs) + visitors

    def _cell_outlines(self) -> Geometries:
        """A rectangle for every few metres of track near the plot, turned as the track runs."""
        half = self.study.settings.number("people_cell_length_m") / 2
        reach = self.study.settings.number("people_cell_reach_m")
        near = self._track[shapely.dwithin(self._track, self.found.project.place, half + reach)]
        pieces = near[shapely.length(near) > 0]
        middles, ways = [np.empty((0, 2))], [np.empty((0, 2))]
        for start, end in shapely.get_coordinates(pieces).reshape(-1, 2, 2):
            length = float(np.hypot(*(end - start)))
            middles.append(np.linspace(start, end, int(np.ceil(length / _SLIDE_M)) + 1))
            ways.append(np.tile((end - start) / length, (len(middles[-1]), 1)))
        # A sub-element without a neighbour has no known direction, so several are tried.
        angles = np.radians(np.arange(0, 180, 15))
        for point in near[shapely.length(near) == 0]:
            if not shapely.intersects(pieces, point).any():
                middles.append(np.tile(point.coords[0], (len(angles), 1)))
                ways.append(np.column_stack([np.cos(angles), np.sin(angles)]))
        middle, way = np.vstack(middles), np.vstack(ways)
        along, across = half * way, reach * way[:, ::-1] * (-1, 1)
        corners = [middle + a * along + b * across for a, b in ((1, 1), (1, -1), (-1, -1), (-1, 1))]
        return np.asarray(shapely.polygons(np.stack(corners, axis=1)), dtype=object)

    def _living_in(self, outlines: Geometries) -> Floats:
        """The residents and jobs of the population cells, each spread over its square."""
        if self.study.cells is None:
            return np.zeros(len(outlines))
        cells = cells_around(self.study.cells, shapely.get_coordinates(outlines), 0)
        x, y, half = cells["x"], cells["y"], cells["side_m"] / 2
        squares = np.asarray(shapely.box(x - half, y - half, x + half, y + half), dtype=object)
        density = cells[list(CELL_GROUPS)].to_numpy(float).sum(axis=1) / shapely.area(squares)
        outline, square = shapely.STRtree(squares).query(outlines, "intersects")
        shared = shapely.area(shapely.intersection(outlines[outline], squares[square]))
        people = np.bincount(outline, shared * density[square], len(outlines))
        return np.asarray(self.study.settings.number("population_factor") * people, np.float64)

    def _knows(self, outline: BaseGeometry) -> bool:
        """Whether the population cells hold the residents and jobs that the nearest rings have."""
        if self.study.cells is None:
            return False
        network = self.found.change.before.segmentation.network
        corner_m = shapely.minimum_bounding_radius(outline)
        rings = [outer for outer, inner in RING_BOUNDS_M.items() if inner < corner_m]
        rows = nearest_rows(outline.centroid, network.frame)
        within = shapely.intersects_xy(outline, rows["x"], rows["y"])
        return all(self._holds_rings(row, rings) for row in {rows.index[0], *rows.index[within]})

    def _holds_rings(self, row: int, rings: list[int]) -> bool:
        """Whether the cells that touch each disc around a sub-element hold all its people."""
        assert self.study.cells is not None
        before = self.found.change.before
        network, doubts = before.segmentation.network, before.ranges.doubts
        centre = network.frame.loc[[row], ["x", "y"]].to_numpy(float)
        cells = cells_around(self.study.cells, centre, rings[-1])
        beside = np.abs(cells[["x", "y"]].to_numpy() - centre) - cells[["side_m"]].to_numpy() / 2
        touching = np.hypot(*beside.clip(min=0).T) <= np.array(rings)[:, None]
        for group in CELL_GROUPS:
            names = [f"{group}_{ring}" for ring in rings]
            if any(doubts[n].unknown[row] or doubts[n].assumed[row] for n in names if n in doubts):
                return False
            others = sum(other.groups[group] for other in projects_of(self.found.base))
            in_discs = np.cumsum([network.numbers(name)[row] for name in names])
            # People who were typed into a ring are in no cell.
            if (in_discs > touching @ cells[group].to_numpy(float) + others + 1).any():
                return False
        return True


def _shares(place: BaseGeometry, areas: Geometries) -> Floats:
    """The share of the place that lies in each area."""
    if not place.area:
        return np.asarray(shapely.intersects(areas, place), np.float64)
    return np.asarray(shapely.area(shapely.intersection(areas, place)) / place.area, np.float64)


def _listed(row: "pd.Series[str]") -> Text:
    if pd.isna(row[UNDER_ORDINANCE]):
        return say(
            "The data do not say whether the nearest line is under the Major Accidents Ordinance."
        )
    sentences = [say("The nearest line is under the Major Accidents Ordinance.")]
    if not pd.isna(row["ordinance_section"]):
        sections = row["ordinance_section"].replace("|", "; ")
        sentences.append(say("Annex 1.2a lists it as {section}.", section=sections))
    return joined(sentences)
