"""The scenarios that make up a segment's governing point, in one form for people and water."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from railrisk.core.arrays import Ints
from railrisk.core.text import Text, joined, say
from railrisk.environment.explanation import SpillExplanation
from railrisk.environment.labels import SPILL_LABELS, waters_label
from railrisk.environment.result import SpillAccidents
from railrisk.environment.scenarios import SUBSTANCES, position_shares, size_shares
from railrisk.personnel.explanation import accident_label
from railrisk.personnel.releases import streams
from railrisk.personnel.result import DeadlyAccidents
from railrisk.personnel.trees import PERIODS, PLACES
from railrisk.screening.frequency import speed_class
from railrisk.screening.indicator import IndicatorResult
from railrisk.study.release import PERIOD_LABELS
from railrisk.tables.schemas.network import RING_BOUNDS_M, SUBSTANCE_LABELS
from railrisk.tables.schemas.network_environment import SIZES
from railrisk.tables.schemas.paths import POSITIONS


class Case(NamedTuple):
    """One scenario at one sub-element, which `at` counts within the segment.

    Its frequency is the `releases` of its substance there times the `chances`.
    """

    label: Text
    at: int
    releases: float
    chances: tuple[float, ...]
    damage: float


@dataclass(frozen=True)
class Deaths:
    """How one scenario comes to the governing deaths: people times lethality, ring by ring."""

    label: Text
    at: int
    # The ring's bounds, then people and lethality outdoors, and the same indoors.
    rings: list[tuple[int, int, float, float, float, float]]
    in_train: float


def governing_cases(result: IndicatorResult, segment: str) -> list[Case]:
    """The cases that have the damage of the governing point or more."""
    if result.explain(segment).point is None:
        return []
    rows = result.segmentation.block_of(segment).rows
    if isinstance(result.accidents, SpillAccidents):
        return list(_spills(result, result.accidents, segment, rows))
    assert isinstance(result.accidents, DeadlyAccidents)
    return list(_accidents(result, result.accidents, segment, rows))


def governing_deaths(result: IndicatorResult, segment: str) -> Deaths | None:
    """How the governing deaths come about.

    It is None for water, and where no accident reaches the threshold.
    """
    accidents, point = result.accidents, result.explain(segment).point
    if not isinstance(accidents, DeadlyAccidents) or point is None:
        return None
    rows, scenarios = result.segmentation.block_of(segment).rows, accidents.scenarios
    frequency = scenarios.frequency(scenarios.probability(rows), accidents.releases[rows])
    setting = frequency * (scenarios.deaths(rows) == point.damage)
    at, column = map(int, np.unravel_index(setting.argmax(), setting.shape))
    leaf = scenarios.leaves[column]
    people = np.sum(list(scenarios.surroundings.people(rows).values()), axis=0)[at]
    present = people.reshape(len(PERIODS), len(PLACES))[PERIODS.index(leaf.period)].reshape(-1, 2)
    lethality = np.reshape(leaf.lethality, (-1, 2))
    rings = [
        (inner, outer, there[0], share[0], there[1], share[1])
        for (outer, inner), there, share in zip(
            RING_BOUNDS_M.items(), present, lethality, strict=True
        )
    ]
    in_train = scenarios.deaths_by_victim(rows)["passengers"][at, column]
    return Deaths(_label(accidents, column), at, rings, float(in_train))


def _label(accidents: DeadlyAccidents, column: int) -> Text:
    leaf = accidents.scenarios.leaves[column]
    period = next(label for own, label in PERIOD_LABELS.items() if own == leaf.period)
    name = joined([leaf.scenario, SUBSTANCE_LABELS[leaf.substance]])
    return joined([name, period, accident_label(leaf)], " · ")


def _accidents(
    result: IndicatorResult, accidents: DeadlyAccidents, segment: str, rows: Ints
) -> Iterator[Case]:
    network, explanation = result.segmentation.network, result.explain(segment)
    assert explanation.point is not None
    releases = dict.fromkeys(accidents.scenarios.substances, np.zeros(len(rows)))
    for stream in streams(network, accidents.settings):
        releases[stream.substance] = releases[stream.substance] + stream.frequency.per_year[rows]
    for at, name in enumerate(network.frame["id"].iloc[rows]):
        tree = explanation.tree(name)  # type: ignore[attr-defined]
        governing = tree[(tree["deaths"] >= explanation.point.damage) & (tree["frequency"] > 0)]
        for column, leaf in governing.to_dict("index").items():
            chances = (*(chance for _, chance in leaf["steps"]), leaf["domino_factor"])
            released = releases[leaf["substance"]][at]
            yield Case(_label(accidents, column), at, released, chances, leaf["deaths"])


def _spills(
    result: IndicatorResult, accidents: SpillAccidents, segment: str, rows: Ints
) -> Iterator[Case]:
    network, settings = result.segmentation.network, accidents.settings
    explanation = result.explain(segment)
    assert isinstance(explanation, SpillExplanation) and explanation.point is not None
    at_of = {name: at for at, name in enumerate(network.frame["id"].iloc[rows])}
    positions = position_shares(network, settings)[rows]
    sizes = size_shares(settings)[speed_class(network, settings)[rows]]
    wet, outcomes = settings.number("wet_soil_share"), explanation.outcomes
    for spill in outcomes[outcomes["index"] >= explanation.point.damage].to_dict("records"):
        at = at_of[spill["id"]]
        released = accidents.tables.frequencies.release[
            rows[at], SUBSTANCES.index(spill["substance"])
        ]
        shares = (
            sizes[at, SIZES.index(spill["size"])],
            positions[at, POSITIONS.index(spill["position"])],
            wet if spill["moisture"] == "wet" else 1 - wet,
        )
        # What is left is the chance that an intervention succeeds or fails.
        chances = (*shares, round(spill["frequency"] / (released * np.prod(shares)), 12))
        words = [SPILL_LABELS[n][spill[n]] for n in ("substance", "size", "position", "moisture")]
        if spill["intervention"]:
            words.append(say("oil removed: {waters}", waters=waters_label(spill["intervention"])))
        yield Case(joined(words, " · "), at, released, chances, spill["index"])
