"""What the author of a report adds to a building project. No rating of the study reads it."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from railrisk.core.errors import InputError
from railrisk.core.text import Text, joined, listed, say, say_in
from railrisk.study.title_block import TitleBlock

# Uses whose people cannot easily flee or be evacuated. No official list was at hand.
SENSITIVE_USES = {
    "kindergarten": say_in("use", "Kindergarten or day nursery"),
    "school": say_in("use", "School"),
    "hospital": say_in("use", "Hospital"),
    "care_home": say_in("use", "Care home"),
    "prison": say_in("use", "Prison"),
    "assembly": say_in("use", "Stadium or event hall"),
}
USES = {
    "housing": say_in("use", "Housing"),
    "work": say_in("use", "Offices or industry"),
    "shops": say_in("use", "Shops or leisure"),
    "mixed": say_in("use", "Mixed use"),
    **SENSITIVE_USES,
}
_OTHER_SPELLINGS = {"residential": "housing", "office": "work", "nursing_home": "care_home"}

# In the order in which they are examined: another site, then planning, then building.
PLANNING_PRECAUTIONS = {
    "other_site": say("Another site, further from the line"),
    "distance": say("Buildings as far from the track as the plot allows"),
    "fewer_people": say("Uses with few people next to the track, such as parking or storage"),
    "no_sensitive_use": say("No sensitive use in the consultation zone"),
    "open_spaces": say("Playgrounds and other open spaces on the side away from the track"),
}
BUILDING_PRECAUTIONS = {
    "facade": say("A non-combustible façade with few openings towards the track"),
    "escape_routes": say("Entrances and escape routes on the side away from the track"),
    "air_intakes": say("Air intakes high up and away from the track, with a way to shut them off"),
    "barrier": say("A wall, bank or ditch that keeps spilled liquid off the plot"),
    "emergency_plan": say("Access for the emergency services, and an emergency plan"),
}
PRECAUTIONS = PLANNING_PRECAUTIONS | BUILDING_PRECAUTIONS
PRECAUTIONS_NOTICE = say(
    "A ticked measure is planned. The method does not rate the effect of these measures, so they "
    "change no ratio."
)
GROWTH_LABELS = {
    "tonnes_percent": say("Dangerous goods"),
    "trains_percent": say("Passenger trains"),
    "population_percent": say("Residents and jobs"),
}
LEAST_GROWTH_PERCENT, MOST_GROWTH_PERCENT = -90, 900
EARLIEST_YEAR, LATEST_YEAR = 2000, 2200


def _one_of(word: str, known: dict[str, Text]) -> str:
    if word not in known:
        choices = listed(known, either=True)
        raise InputError(say("'{word}' is not known. Use {choices}.", word=word, choices=choices))
    return word


def _use(word: str) -> str:
    word = word.strip().lower().replace(" ", "_").replace("-", "_")
    return _one_of(_OTHER_SPELLINGS.get(word, word), USES)


Use = Annotated[str, AfterValidator(_use)]
_Growth = Annotated[float, Field(ge=LEAST_GROWTH_PERCENT, le=MOST_GROWTH_PERCENT)]


class _Notes(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Precaution(_Notes):
    """A measure of planning or building. One that is not `planned` may still have a comment."""

    kind: Annotated[str, AfterValidator(lambda word: _one_of(word, PRECAUTIONS))]
    planned: bool = True
    comment: str = ""


class Future(_Notes):
    """The growth from today until `year`."""

    year: int | None = Field(default=None, ge=EARLIEST_YEAR, le=LATEST_YEAR)
    tonnes_percent: _Growth = 0
    trains_percent: _Growth = 0
    population_percent: _Growth = 0

    @property
    def differs_from_today(self) -> bool:
        return any(getattr(self, name) for name in GROWTH_LABELS)

    @property
    def growth(self) -> Text:
        parts = (
            say("{what} {percent:+g} %", what=label, percent=getattr(self, name))
            for name, label in GROWTH_LABELS.items()
        )
        return joined(parts, ", ")

    @property
    def label(self) -> Text:
        if self.year is None:
            return say("Future state")
        return say("Future state, {year}", year=self.year)


class ProjectNotes(_Notes):
    """The notes on a building project.

    `reference_people` is the number of people in the sliding cell above which it matters.
    """

    reference_people: float | None = Field(default=None, gt=0)
    reference_source: str = ""
    future: Future = Future()
    precautions: tuple[Precaution, ...] = ()
    conclusion: str = ""
    title_block: TitleBlock = TitleBlock()

    def precaution(self, kind: str) -> Precaution:
        untouched = Precaution(kind=kind, planned=False)
        return next((own for own in self.precautions if own.kind == kind), untouched)
