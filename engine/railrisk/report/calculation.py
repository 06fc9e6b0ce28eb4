"""A segment's ratio from its inputs onward, in figures that a reader can multiply and add."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from railrisk.core.arrays import Floats, Ints
from railrisk.core.text import Text, joined
from railrisk.environment.result import SpillAccidents
from railrisk.environment.scenarios import SUBSTANCES
from railrisk.personnel.releases import STREAM_LABELS, streams
from railrisk.personnel.result import DeadlyAccidents
from railrisk.report.governing import Case, Deaths, governing_cases, governing_deaths
from railrisk.report.input_table import InputRow, in_brief, input_rows
from railrisk.report.spots import Rating
from railrisk.screening.criteria import Criteria
from railrisk.screening.curves import GoverningPoint
from railrisk.screening.frequency import SPEED_CLASSES_KMH, ReleaseFrequency, release_frequency
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.verdicts import range_sentences, segment_titles
from railrisk.study.model import Study
from railrisk.tables.schemas.network import SUBSTANCE_LABELS

# A longer segment would fill many pages, and the scenarios beyond these are summed in one line.
MOST_SUBELEMENTS, MOST_SCENARIOS = 60, 20


@dataclass(frozen=True)
class ReleaseRow:
    """H of the sub-elements at `places`, in which all its factors are the same (P formula 1)."""

    stream: Text
    places: str
    weight: float
    rate: float
    tonnes: float
    tonnes_per_wagon: float
    speed_kmh: int
    speed_factor: float
    hfo_factor: float
    wagon_divisor: float
    releases: float


@dataclass(frozen=True)
class ScenarioRow:
    """One scenario's row in the calculation.

    `releases` is Σ w × H over the sub-elements at `places`.
    """

    label: Text
    places: str
    releases: float
    chances: tuple[float, ...]
    least_damage: float
    most_damage: float

    @property
    def frequency(self) -> float:
        return self.releases * math.prod(self.chances)


@dataclass(frozen=True)
class Calculation:
    """The sub-elements are numbered from 1, in the order of `ids`. Too long a segment has none."""

    title: str
    risk: Text
    rating: Rating
    criteria: Criteria
    point: GoverningPoint | None
    conditions: list[Text]
    ids: list[str]
    weights: list[float]
    inputs: list[InputRow]
    releases: list[ReleaseRow]
    every_scenario: list[ScenarioRow]
    deaths: Deaths | None
    is_sequel: bool = False

    @property
    def brief_inputs(self) -> list[InputRow]:
        return in_brief(self.inputs)

    @property
    def scenarios(self) -> list[ScenarioRow]:
        return self.every_scenario[:MOST_SCENARIOS]

    @property
    def others(self) -> list[ScenarioRow]:
        return self.every_scenario[MOST_SCENARIOS:]

    @property
    def limit(self) -> float:
        assert self.point is not None
        return 1 / float(self.criteria.inverse_limit(self.point.damage))

    def beside(self, printed: "Calculation", cause: Text) -> "Calculation":
        """This calculation, shortened to stand beside the `printed` one.

        It has only the inputs that the `cause` has changed, and no repeated release frequencies.
        """
        inputs = [
            replace(own, source=joined([other.source, cause], " + "))
            for own, other in zip(self.inputs, printed.inputs, strict=True)
            if own.cells != other.cells
        ]
        releases = [] if self.releases == printed.releases else self.releases
        return replace(self, inputs=inputs, releases=releases, is_sequel=True)


def calculation_of(
    result: IndicatorResult, segment: str, study: Study, own_data: str
) -> Calculation:
    block, segments = result.segmentation.block_of(segment), result.segmentation
    rows = block.rows
    is_printed = 0 < len(rows) <= MOST_SUBELEMENTS
    cases = governing_cases(result, segment) if is_printed else []
    return Calculation(
        title=segment_titles(segments.table.iloc[block.segments]).iloc[0],
        risk=result.label,
        rating=Rating.of(result, segment),
        criteria=result.criteria,
        point=result.explain(segment).point,
        conditions=range_sentences(result, segment),
        ids=segments.network.frame["id"].iloc[rows].tolist() if is_printed else [],
        weights=block.weights.tolist(),
        inputs=list(input_rows(result, rows, study, own_data)) if is_printed else [],
        releases=list(_release_rows(result, rows, block.weights)) if is_printed else [],
        every_scenario=_scenario_rows(cases, block.weights),
        deaths=governing_deaths(result, segment) if is_printed else None,
    )


def numbered(positions: Iterable[int]) -> str:
    """Writes positions that count from 0 as runs of numbers that count from 1.

    >>> numbered([0, 1, 2, 4, 6, 7])
    '1–3, 5, 7–8'
    """
    runs = groupby(enumerate(sorted(positions)), key=lambda pair: pair[1] - pair[0])
    ends = ([at + 1 for _, at in run] for _, run in runs)
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in ends)


def _streams(result: IndicatorResult) -> dict[Text, ReleaseFrequency]:
    accidents, network = result.accidents, result.segmentation.network
    if isinstance(accidents, SpillAccidents):
        return {
            SUBSTANCE_LABELS[name]: release_frequency(network, accidents.settings, name, "liquid")
            for name in SUBSTANCES
        }
    assert isinstance(accidents, DeadlyAccidents)
    return {STREAM_LABELS[own.name]: own.frequency for own in streams(network, accidents.settings)}


def _release_rows(result: IndicatorResult, rows: Ints, weights: Floats) -> Iterator[ReleaseRow]:
    for label, of in _streams(result).items():
        per_year = of.per_year
        alike: dict[ReleaseRow, list[int]] = {}
        for at, row in enumerate(rows):
            factors = ReleaseRow(
                stream=label,
                places="",
                weight=0,
                rate=of.rate[row],
                tonnes=of.tonnes[row],
                tonnes_per_wagon=of.tonnes_per_wagon,
                speed_kmh=SPEED_CLASSES_KMH[of.speed_class[row]],
                speed_factor=of.speed_factor[row],
                hfo_factor=of.hfo_factor[row],
                wagon_divisor=of.wagon_divisor,
                releases=per_year[row],
            )
            if factors.tonnes:
                alike.setdefault(factors, []).append(at)
        for factors, places in alike.items():
            yield replace(factors, places=numbered(places), weight=weights[places].sum())


def _scenario_rows(cases: list[Case], weights: Floats) -> list[ScenarioRow]:
    """The most frequent first. A scenario has a row for each set of chances that it has."""
    alike: dict[tuple[Text, tuple[float, ...]], list[Case]] = {}
    for case in cases:
        chances = tuple(float(f"{chance:.12g}") for chance in case.chances)
        alike.setdefault((case.label, chances), []).append(case)
    found = [
        ScenarioRow(
            label,
            numbered(case.at for case in own),
            sum(case.releases * weights[case.at] for case in own),
            tuple(chance for chance in chances if chance != 1),
            min(case.damage for case in own),
            max(case.damage for case in own),
        )
        for (label, chances), own in alike.items()
    ]
    return sorted(found, key=lambda row: -row.frequency)
