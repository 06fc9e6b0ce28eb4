"""The standard measures for one segment, ranked by their effect."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from railrisk.analysis.excerpt import excerpt
from railrisk.core.cache import BoundedCache
from railrisk.core.text import Text, say
from railrisk.parameters.settings import Settings
from railrisk.screening.criteria import Indicator
from railrisk.study.editing import apply_measures
from railrisk.study.measures import Measure, parse_measure
from railrisk.study.model import Study
from railrisk.study.results import environment, personnel
from railrisk.tables import Table
from railrisk.tables.schemas.network import (
    ENVIRONMENT_SUBSTANCES,
    NETWORK,
    PERSONNEL_NETWORK,
    PERSONNEL_SUBSTANCES,
)

Row = dict[Any, Any]
STANDARD_SPEEDS_KMH = (60, 40)
_HALVED = {
    "petrol": say("Half the petrol"),
    "propane": say("Half the propane"),
    "chlorine": say("Half the chlorine"),
    "mineral_oil": say("Half the mineral oil"),
    "epichlorohydrin": say("Half the epichlorohydrin"),
    "perchloroethylene": say("Half the perchloroethylene"),
}
_trials: BoundedCache["_Trials"] = BoundedCache(size=16)
_rankings: BoundedCache["MeasureRanking"] = BoundedCache(size=64)


@dataclass(frozen=True)
class TriedMeasure:
    """A measure on top of the study's own, and the segment's row of the result with it."""

    measure: Measure
    label: Text
    row: Row


@dataclass(frozen=True)
class MeasureRanking:
    """The ranking of the standard measures for one segment.

    `tried` are the strongest first. `in_place` names those that would change no cell.
    """

    row: Row
    tried: tuple[TriedMeasure, ...]
    in_place: tuple[Text, ...]


def standard_measures(
    segment: str, indicator: Indicator, settings: Settings
) -> dict[Measure, Text]:
    """The standard measures, each with its label. A measure's name is that label in English."""
    people = indicator == "deaths"
    best_cover = settings.official("detector_class_factor.very_good")
    labelled: dict[Text, dict[str, Any]] = {
        **{
            say("Speed limit {speed} km/h", speed=kmh): {"kind": "speed_limit", "speed_kmh": kmh}
            for kmh in STANDARD_SPEEDS_KMH
        },
        say("Few switches"): {"kind": "fewer_switches", "switch_class": "few"},
        say("No switches"): {"kind": "fewer_switches", "switch_class": "none"},
        say("Best detector coverage"): {"kind": "detector", "hfo_factor": best_cover},
        **(
            {say("Very good access"): {"kind": "better_access", "access": "very_good"}}
            if people
            else {say("Drainage with retention"): {"kind": "retention"}}
        ),
        **{
            _HALVED[name]: {"kind": "tonnage", "substances": [name], "amount": 0.5}
            for name in (PERSONNEL_SUBSTANCES if people else ENVIRONMENT_SUBSTANCES)
        },
    }
    return {
        parse_measure({"name": label.english, "segments": [segment], **fields}): label
        for label, fields in labelled.items()
    }


def rank_measures(study: Study, segment: str, indicator: Indicator = "deaths") -> MeasureRanking:
    """Ranks the standard measures, each alone, with the study's sliders and measures in force.

    The ranking is cached.
    """
    tables = (study.network, study.paths, study.wells)
    digests = tuple(None if table is None else table.digest for table in tables)
    key = (digests, study.enabled_measures, study.settings.edition, segment, indicator)

    def rank() -> MeasureRanking:
        trials = _trials.get(key, lambda: _Trials.of(study, segment, indicator))
        studies = [replace(trial, settings=study.settings) for trial in trials.studies]
        now, *rated = _rate(studies, indicator)
        tried = [
            TriedMeasure(measure, label, row)
            for (measure, label), row in zip(trials.measures.items(), rated, strict=True)
        ]
        tried.sort(key=lambda one: one.row["ratio"])
        return MeasureRanking(now, tuple(tried), trials.in_place)

    return _rankings.get((key, study.settings), rank)


@dataclass(frozen=True)
class _Trials:
    """What sliders leave unchanged. `studies` are the segment as it is, then with each measure."""

    studies: tuple[Study, ...]
    measures: dict[Measure, Text]
    in_place: tuple[Text, ...]

    @classmethod
    def of(cls, study: Study, segment: str, indicator: Indicator) -> "_Trials":
        alone = excerpt(study, segment)
        network = alone.network_for(NETWORK)
        labels = standard_measures(segment, indicator, study.settings)
        edits = {measure: apply_measures(network, [measure]) for measure in labels}
        changing = {measure: edit for measure, edit in edits.items() if edit.touched.any()}
        return cls(
            (alone, *(replace(alone, network=edit.network) for edit in changing.values())),
            {measure: labels[measure] for measure in changing},
            tuple(label for measure, label in labels.items() if measure not in changing),
        )


def _rate(studies: list[Study], indicator: Indicator) -> list[Row]:
    """Rates the studies past the caches, from which many small results would push the network's."""
    if indicator == "deaths":
        networks = [study.network_for(PERSONNEL_NETWORK) for study in studies]
        tables = [rate_side_by_side(networks, studies[0].settings)]
    else:
        tables = [environment.assess_once(s).indicators[indicator].segments for s in studies]
    return [row for table in tables for row in table.to_dict("records")]


def rate_side_by_side(networks: list[Table], settings: Settings) -> pd.DataFrame:
    """The segments of edited copies of one network, copy after copy, by their risk to people.

    As one table, they share the work of unfolding the event trees.
    """
    frame, given = (
        pd.concat((getattr(network, part) for network in networks), ignore_index=True)
        for part in ("frame", "given")
    )
    codes, names = pd.factorize(networks[0].frame["segment"])
    frame["segment"] = [str(n * len(names) + code) for n in range(len(networks)) for code in codes]
    stacked = replace(networks[0], frame=frame, given=given)
    return personnel.assess_once(stacked, settings).people.segments
