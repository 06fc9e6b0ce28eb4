"""The measure that adds people beside the line."""

from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
import shapely
from pydantic import Field, model_validator
from shapely.geometry.base import BaseGeometry

from railrisk.core.arrays import Bools
from railrisk.core.coordinates import looks_like_lv95
from railrisk.core.errors import InputError
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import Text, joined, listed, plural, say
from railrisk.study.editing import NetworkEditor
from railrisk.study.measure_base import BaseMeasure, Name
from railrisk.study.outline import outline_of, outline_text, ring_shares
from railrisk.study.project_notes import SENSITIVE_USES, USES, ProjectNotes, Use
from railrisk.tables import Table
from railrisk.tables.doubts import Cells
from railrisk.tables.schemas.network import PEOPLE_COLUMNS, RING_RADII_M, lacks_people

MOST_PEOPLE = 1e7
# Each field of people, and the network's group of columns to which it adds.
PROJECT_GROUPS = {
    "residents": "residents",
    "jobs": "jobs",
    "visitors_day": "extra_day",
    "visitors_night": "extra_night",
}


class BuildingProject(BaseMeasure):
    """People at a point or spread evenly over an `area`, counted into every ring in reach.

    Visitors are those present on average. Projects with the same `variant_of` are alternatives.
    """

    LABEL = say("Building project")
    IDLE = say("No sub-element lies within {reach:,} m of it.", reach=RING_RADII_M[-1])

    kind: Literal["building_project"] = "building_project"
    x: float | None = None
    y: float | None = None
    area: str | None = None
    residents: float = Field(default=0, ge=0, le=MOST_PEOPLE)
    jobs: float = Field(default=0, ge=0, le=MOST_PEOPLE)
    visitors_day: float = Field(default=0, ge=0, le=MOST_PEOPLE)
    visitors_night: float = Field(default=0, ge=0, le=MOST_PEOPLE)
    variant_of: Name | None = None
    use: Use | None = None
    notes: ProjectNotes = ProjectNotes()

    @model_validator(mode="after")
    def _is_peopled_and_placed(self) -> Self:
        if not self.people:
            raise InputError(say("It needs residents or jobs, or visitors."))
        if {self.x is None, self.y is None} != {self.area is not None}:
            raise InputError(say("It needs either x and y, or an area."))
        if self.area is not None:
            outline_of(self.area)
        elif not looks_like_lv95(np.array(self.x), np.array(self.y)):
            raise InputError(say("x and y must be LV95, about 2,600,000 east and 1,200,000 north."))
        return self

    @property
    def segments(self) -> tuple[str, ...]:
        """A project names no segments, since its place decides."""
        return ()

    @property
    def place(self) -> BaseGeometry:
        """The project's outline or point, in LV95."""
        if self.area is not None:
            return outline_of(self.area)
        return shapely.Point(np.array([self.x, self.y]))

    @property
    def groups(self) -> dict[str, float]:
        """The project's people, by the network's groups of columns."""
        return {group: getattr(self, field) for field, group in PROJECT_GROUPS.items()}

    @property
    def people(self) -> float:
        return sum(self.groups.values())

    @property
    def is_sensitive(self) -> bool:
        return self.use in SENSITIVE_USES

    @property
    def use_sentence(self) -> Text:
        if self.use is None:
            return say("Its use is not stated, so it may be a sensitive one.")
        named = say("Use: {use}.", use=USES[self.use])
        if not self.is_sensitive:
            return named
        sensitive = say(
            "This is a sensitive use, whatever the ratio: its people are hard to evacuate, which "
            "the method does not rate."
        )
        return joined([named, sensitive])

    def is_variant_of(self, other: object) -> bool:
        return (
            isinstance(other, BuildingProject)
            and self.variant_of is not None
            and self.variant_of == other.variant_of
        )

    def edit(self, editor: NetworkEditor) -> None:
        centres = np.column_stack([editor.numbers("x"), editor.numbers("y")])
        shares = ring_shares(self.place, centres)
        reached = shares.sum(axis=1) > 0
        editor.write("population_reach_m", _without_other_people(editor.table, reached), 0.0)
        for group, people in self.groups.items():
            for radius, share in zip(RING_RADII_M, shares.T, strict=True) if people else ():
                column = f"{group}_{radius}"
                editor.adjust(column, share > 0, editor.numbers(column) + people * share)
        editor.messages += self._messages(editor, reached)

    def _messages(self, editor: NetworkEditor, reached: Bools) -> Iterator[Message]:
        if unplaced := int(np.isnan(editor.numbers("x")).sum()):
            text = plural(
                "Measure '{name}' is not counted at {count} sub-element without coordinates.",
                "Measure '{name}' is not counted at {count:,} sub-elements without coordinates.",
                unplaced,
                name=self.name,
            )
            yield warning("measure_partly_counted", text)
        if (self.visitors_day or self.visitors_night) and reached.any():
            indoors = editor.numbers("extra_indoor_share")[reached].max()
            text = say(
                "The visitors of '{name}' count like people on platforms, of whom up to "
                "{percent:.0f} % are indoors here.",
                name=self.name,
                percent=100 * indoors,
            )
            # Mostly indoors would understate the risk to a crowd in the open.
            yield (warning if indoors > 0.5 else assumption)("visitors_indoors", text)

    def action(self) -> Text:
        people = (
            plural("{count:,.12g} resident", "{count:,.12g} residents", self.residents),
            plural("{count:,.12g} job", "{count:,.12g} jobs", self.jobs),
            plural(
                "{count:,.12g} visitor by day", "{count:,.12g} visitors by day", self.visitors_day
            ),
            plural(
                "{count:,.12g} visitor by night",
                "{count:,.12g} visitors by night",
                self.visitors_night,
            ),
        )
        return listed(text for text in people if text.values["count"])

    def describe(self) -> Text:
        middle = self.place.centroid
        values = {"action": self.action(), "x": middle.x, "y": middle.y}
        if self.area is None:
            return say("{action} at {x:,.0f} east, {y:,.0f} north (LV95).", **values)
        return say(
            "{action} on {area:,.0f} m² around {x:,.0f} east, {y:,.0f} north (LV95).",
            area=self.place.area,
            **values,
        )


def _without_other_people(network: Table, reached: Bools) -> Bools:
    """The rows in which a project's people, or its new columns, would pass for all the people."""
    cells = Cells(network)
    if not any(map(cells.has_column, PEOPLE_COLUMNS)):
        return np.full(len(network), reached.any())
    said_to_be_zero: Bools = np.any([cells.assumed(name) for name in PEOPLE_COLUMNS], axis=0)
    return lacks_people(network) & reached & ~said_to_be_zero


def place_fields(place: BaseGeometry) -> dict[str, float | str | None]:
    """The fields of a project at this point or on this outline."""
    if isinstance(place, shapely.Point):
        return {"x": round(place.x, 2), "y": round(place.y, 2), "area": None}
    return {"x": None, "y": None, "area": outline_text(place)}
