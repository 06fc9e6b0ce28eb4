"""The report's section on the study's release of toxic gas."""

from dataclasses import dataclass, field

from railrisk.core.errors import InputError
from railrisk.core.messages import Message, warning
from railrisk.core.text import Text, joined, say
from railrisk.gas import words
from railrisk.gas.band import ACCURACY
from railrisk.gas.inputs import inputs
from railrisk.gas.presets import Toll, presets
from railrisk.gas.scenario import Scenario
from railrisk.screening.segments import Segments
from railrisk.screening.verdicts import segment_titles
from railrisk.study.model import Study
from railrisk.study.release import PERIOD_LABELS
from railrisk.study.results.gas import gas_result
from railrisk.study.results.gas_deaths import expected_deaths
from railrisk.study.results.gas_figures import ExpectedDeaths
from railrisk.study.results.gas_people import release_row


@dataclass(frozen=True)
class GasSection:
    """A release that cannot be computed has only its place and a warning."""

    place: str
    messages: list[Message]
    lead: str = ""
    about: str = ""
    toll: Toll | None = None
    period: str = ""
    deaths: ExpectedDeaths | None = None
    reaches: list[tuple[str, str, str]] = field(default_factory=list)
    inputs: list[tuple[str, str]] = field(default_factory=list)


def gas_section(study: Study) -> GasSection | None:
    if (segment := study.release.report_segment) is None:
        return None
    if not (study.network.frame["segment"] == segment).any():
        return _left_out(segment, say("The network has no such segment."))
    segments = Segments(study.network)
    place = str(segment_titles(segments.table).iloc[segments.position(segment)])
    try:
        return _section(study, segment, place)
    except InputError as error:
        return _left_out(place, joined(problem.message for problem in error.problems))


def _section(study: Study, segment: str, place: str) -> GasSection:
    release = study.release
    scenario = Scenario.of(release.values())
    result = gas_result(scenario)
    row = release_row(study.network, segment)
    deaths = expected_deaths(study, row) if scenario.probit else None
    own = deaths.own_messages if deaths else []
    return GasSection(
        place,
        [*result.messages, *own],
        lead=joined([words.release_sentence(result), words.lethality_sentence(result.thresholds)]),
        about=joined([release.about, say("This release changes no rating."), ACCURACY]),
        toll=presets()[release.preset].toll if release.is_the_preset else None,
        period=PERIOD_LABELS[release.period],
        deaths=deaths,
        reaches=words.reaches(result.thresholds),
        inputs=[(inputs()[n].label, _shown(scenario, n, v)) for n, v in result.inputs.items()],
    )


def _shown(scenario: Scenario, name: str, value: float | str) -> str:
    if name == "gas":
        return scenario.substance.label
    if name == "probit":
        return scenario.probit_set.label
    if name == "phase":
        return say("Vapour") if value == "vapour" else say("Liquid that flashes")
    return inputs()[name].show(value)


def _left_out(place: str, why: Text) -> GasSection:
    text = joined([say("The release is not computed."), why])
    return GasSection(place, [warning("gas_not_computed", text)])
