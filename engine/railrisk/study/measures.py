"""Named changes to a network. Saved studies hold them as JSON, so their fields must stay."""

from itertools import chain, count
from typing import Annotated, Literal

from pydantic import (
    AfterValidator,
    Field,
    TypeAdapter,
    ValidationError,
)

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import Text, joined, plural, say, say_in, some_of
from railrisk.study.building_project import BuildingProject as BuildingProject
from railrisk.study.editing import NetworkEditor
from railrisk.study.faults import fault_text
from railrisk.study.ids import new_id
from railrisk.study.measure_base import LONGEST_NAME as LONGEST_NAME
from railrisk.study.measure_base import BaseMeasure
from railrisk.tables.doubts import doubt_about
from railrisk.tables.schemas.network import (
    ACCESS_CLASSES,
    SWITCH_CLASSES,
    SWITCH_COUNTS,
)

Substance = Literal[
    "petrol", "propane", "chlorine", "mineral_oil", "epichlorohydrin", "perchloroethylene"
]
_SUBSTANCE_NAMES = {
    "petrol": say_in("within a sentence", "petrol"),
    "propane": say_in("within a sentence", "propane"),
    "chlorine": say_in("within a sentence", "chlorine"),
    "mineral_oil": say_in("within a sentence", "mineral oil"),
    "epichlorohydrin": say_in("within a sentence", "epichlorohydrin"),
    "perchloroethylene": say_in("within a sentence", "perchloroethylene"),
}
_EACH_ONCE = AfterValidator(lambda names: tuple(dict.fromkeys(names)))


class _OnSegments(BaseMeasure):
    segments: Annotated[tuple[str, ...], Field(min_length=1), _EACH_ONCE]

    def describe(self) -> Text:
        """What it does and where, in a sentence. Segment names are users' text."""
        if len(self.segments) == 1:
            return say("{action} on segment {name}.", action=self.action(), name=self.segments[0])
        return plural(
            "{action} on {count} segment: {names}.",
            "{action} on {count:,} segments: {names}.",
            len(self.segments),
            action=self.action(),
            names=some_of(self.segments),
        )


class SpeedLimit(_OnSegments):
    """A measure that limits the speed. Slower sections keep theirs."""

    LABEL = say("Speed limit")
    IDLE = say("No train runs faster there.")

    kind: Literal["speed_limit"] = "speed_limit"
    speed_kmh: float = Field(ge=10, le=100)

    def edit(self, editor: NetworkEditor) -> None:
        as_fast = editor.numbers("speed_kmh") >= self.speed_kmh
        editor.write("speed_kmh", editor.rows_of(self.segments) & as_fast, self.speed_kmh)

    def action(self) -> Text:
        return say("At most {speed:g} km/h", speed=self.speed_kmh)


class FewerSwitches(_OnSegments):
    """A measure that lowers the switch class. Sections of a lower class keep theirs."""

    LABEL = say("Fewer switches")
    IDLE = say("No sub-element there has more switches.")

    kind: Literal["fewer_switches"] = "fewer_switches"
    switch_class: Literal["none", "few"]

    def edit(self, editor: NetworkEditor) -> None:
        higher = SWITCH_CLASSES[SWITCH_CLASSES.index(self.switch_class) + 1 :]
        spellings = [*higher, *(span for span, word in SWITCH_COUNTS.items() if word in higher)]
        more = editor.frame["switch_class"].isin(spellings).to_numpy()
        if (doubt := doubt_about(editor.table, "switch_class")) is not None:
            classes = editor.frame["switch_class"].replace(SWITCH_COUNTS)
            more = more | (doubt.open & (classes == self.switch_class).to_numpy())
        editor.write("switch_class", editor.rows_of(self.segments) & more, self.switch_class)

    def action(self) -> Text:
        return say("No switches") if self.switch_class == "none" else say("At most a few switches")


class Detector(_OnSegments):
    """Hot-box detector cover by its factor (P table 11). Better cover stays."""

    LABEL = say("Hot-box detector")
    IDLE = say("The coverage there is already as good.")

    kind: Literal["detector"] = "detector"
    hfo_factor: float = Field(gt=0, le=10)

    def edit(self, editor: NetworkEditor) -> None:
        no_better = editor.numbers("hfo_factor") >= self.hfo_factor
        editor.write("hfo_factor", editor.rows_of(self.segments) & no_better, self.hfo_factor)

    def action(self) -> Text:
        return say(
            "Hot-box detector coverage with a factor of at most {factor:g}", factor=self.hfo_factor
        )


class Tonnage(_OnSegments):
    """A measure that changes the tonnes.

    `amount` is a factor, or weighted tonnes a year of each of the substances.
    """

    LABEL = say("Other tonnages")
    IDLE = say("The tonnes there stay what they are.")

    kind: Literal["tonnage"] = "tonnage"
    substances: Annotated[tuple[Substance, ...], Field(min_length=1), _EACH_ONCE]
    change: Literal["multiply", "add", "set"] = "multiply"
    amount: float = Field(ge=0, le=1e12)

    def edit(self, editor: NetworkEditor) -> None:
        rows = editor.rows_of(self.segments)
        for column in (f"{substance}_t" for substance in self.substances):
            now = editor.numbers(column)
            if self.change == "set" or (self.change, self.amount) == ("multiply", 0):
                editor.write(column, rows, self.amount)
            else:
                new = now * self.amount if self.change == "multiply" else now + self.amount
                editor.adjust(column, rows, new)

    def action(self) -> Text:
        names = joined((_SUBSTANCE_NAMES[name] for name in self.substances), ", ")
        values = {"amount": self.amount, "substances": names}
        if self.change == "multiply":
            return say("{amount:g} times the tonnes of {substances}", **values)
        if self.change == "add":
            return plural(
                "{amount:,.12g} t a year more of {substances}",
                "{amount:,.12g} t a year more each of {substances}",
                len(self.substances),
                **values,
            )
        return plural(
            "{amount:,.12g} t a year of {substances}",
            "{amount:,.12g} t a year each of {substances}",
            len(self.substances),
            **values,
        )


class BetterAccess(_OnSegments):
    """A measure that raises the access class. Where the access is better already, it stays."""

    LABEL = say("Better access")
    IDLE = say("The access there is already as good.")

    kind: Literal["better_access"] = "better_access"
    access: Literal["medium", "good", "very_good"]

    def edit(self, editor: NetworkEditor) -> None:
        classes = ACCESS_CLASSES[: ACCESS_CLASSES.index(self.access) + 1]
        no_better = editor.frame["access"].isin(classes).to_numpy()
        editor.write("access", editor.rows_of(self.segments) & no_better, self.access)

    def action(self) -> Text:
        return {
            "medium": say("Medium access for rescuers"),
            "good": say("Good access for rescuers"),
            "very_good": say("Very good access for rescuers"),
        }[self.access]


class Retention(_OnSegments):
    LABEL = say("Drainage with retention")
    IDLE = say("The drainage there already has retention.")

    kind: Literal["retention"] = "retention"

    def edit(self, editor: NetworkEditor) -> None:
        editor.write("drainage", editor.rows_of(self.segments), "retention")

    def action(self) -> Text:
        return say("Track drainage with a retention basin")


AnyMeasure = (
    SpeedLimit | FewerSwitches | Detector | Tonnage | BetterAccess | Retention | BuildingProject
)
Measure = Annotated[AnyMeasure, Field(discriminator="kind")]
MEASURE: TypeAdapter[Measure] = TypeAdapter(Measure)


def with_measure(measures: tuple[Measure, ...], measure: Measure) -> tuple[Measure, ...]:
    """The measures with one more at the end, which gets an id that no other has."""
    if any(other.id == measure.id for other in measures):
        measure = measure.model_copy(update={"id": new_id()})
    return with_changed(measures, measure)


def with_changed(measures: tuple[Measure, ...], measure: Measure) -> tuple[Measure, ...]:
    """The measures with this one in place of the one with its id, or else at the end.

    A name that is taken gets a number.

    Of the variants of a building project, only the one enabled last stays enabled.
    """
    at = next((at for at, old in enumerate(measures) if old.id == measure.id), len(measures))
    if isinstance(measure, BuildingProject) and measure.enabled:
        off = {"enabled": False}
        measures = tuple(
            m.model_copy(update=off) if measure.is_variant_of(m) else m for m in measures
        )
    earlier, later = measures[:at], measures[at + 1 :]
    taken = {other.name for other in (*earlier, *later)}
    numbered = (f"{measure.name[: LONGEST_NAME - 10]} ({number})" for number in count(2))
    name = next(name for name in chain([measure.name], numbered) if name not in taken)
    return (*earlier, measure.model_copy(update={"name": name}), *later)


def without_measure(measures: tuple[Measure, ...], measure_id: str) -> tuple[Measure, ...]:
    """The measures without this one.

    Where it was the variant that counted, the first of the others counts in its place.
    """
    gone, left = measure_by_id(measures, measure_id), [m for m in measures if m.id != measure_id]
    if isinstance(gone, BuildingProject) and gone.enabled:
        variants = [other for other in left if gone.is_variant_of(other)]
        if variants and not any(variant.enabled for variant in variants):
            return with_changed(tuple(left), variants[0].model_copy(update={"enabled": True}))
    return tuple(left)


def with_variant(measures: tuple[Measure, ...], project: BuildingProject) -> tuple[Measure, ...]:
    """The measures with a copy of the project at the end, which counts in its place."""
    project = project.model_copy(update={"variant_of": project.variant_of or new_id()})
    measures = with_changed(measures, project)
    first = next(other for other in measures if project.is_variant_of(other))
    return with_measure(measures, project.model_copy(update={"name": first.name, "enabled": True}))


def measure_by_id(measures: tuple[Measure, ...], measure_id: str) -> Measure | None:
    return next((measure for measure in measures if measure.id == measure_id), None)


def parse_measure(fields: object) -> Measure:
    """The measure from a mapping with `kind`, `name` and the kind's own fields.

    Raises `InputError`.
    """
    try:
        return MEASURE.validate_python(fields)
    except ValidationError as error:
        name = fields.get("name") if isinstance(fields, dict) else None
        raise InputError(
            Problem(
                say("Measure '{name}' cannot be used: {fault}", name=name, fault=fault)
                if name
                else say("The measure cannot be used: {fault}", fault=fault)
            )
            for fault in (fault_text(fault, fault["loc"][1:2]) for fault in error.errors())
        ) from None
