"""Which inputs of the risk to people are given, assumed or lacking, and which matters most."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from railrisk.core.arrays import Bools
from railrisk.core.text import Text, say
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.verdicts import worst_first
from railrisk.study.model import Study
from railrisk.study.results.personnel import personnel_result
from railrisk.tables.doubts import Variation
from railrisk.tables.marks import names_in
from railrisk.tables.schemas.worst_ends import PEOPLE_INPUTS, Input

Status = Literal["given", "assumed", "lacking"]

# The columns of one quantity share an entry, by their word for `lacks`.
_QUANTITIES = {
    "tonnes": ("tonnes", say("Tonnes")),
    "people": ("residents", say("Residents")),
    "jobs": ("jobs", say("Jobs")),
    "platforms": ("extra_day", say("People on platforms")),
}


@dataclass(frozen=True, eq=False)
class Entry:
    """One entry of the checklist.

    `rows` are the assessed sub-elements that have this status, unless it is `given`.

    `value` is what is assumed there, if it is one value.
    """

    name: str
    label: Text | str
    inputs: tuple[Input, ...]
    status: Status
    rows: Bools
    km: float
    value: object = None


@dataclass(frozen=True)
class Checklist:
    """Which inputs are given, assumed or lacking.

    `factor` is by how much `sharpest`, if assumed, can raise the ratio of the worst segment.
    """

    entries: tuple[Entry, ...]
    km: float
    sharpest: Entry | None = None
    factor: float | None = None


def checklist_of(study: Study) -> Checklist:
    """The checklist of the data alone, without sliders and measures. May raise InputError."""
    rated = personnel_result(study.unchanged()).people
    groups: dict[tuple[str, Text | str], list[Input]] = {}
    for own in PEOPLE_INPUTS:
        groups.setdefault(_QUANTITIES.get(own.lacks, (own.name, own.label)), []).append(own)
    entries = tuple(_entry(rated, *key, tuple(inputs)) for key, inputs in groups.items())
    found = Checklist(entries, _km(rated, rated.segmentation.assessed))
    open_ended = worst_first(rated.segments[rated.segments["depends_on"] != ""])
    lacking = [entry for entry in entries if entry.status == "lacking"]
    if open_ended.empty or (lacking and lacking[0].name == "tonnes"):
        return replace(found, sharpest=next(iter(lacking), None))
    worst = open_ended.iloc[0]
    doubt = rated.ranges.doubts[names_in(worst["depends_on"])[0]]
    sharpest = next(entry for entry in entries if doubt.input in entry.inputs)
    if sharpest.status == "lacking" or not worst["ratio"]:
        return replace(found, sharpest=sharpest)
    block = rated.segmentation.block_of(worst["segment"])
    factor = rated.ranges.ratio_with(Variation.at_worst([doubt]), block) / worst["ratio"]
    return replace(found, sharpest=sharpest, factor=factor)


def _entry(
    rated: IndicatorResult, name: str, label: Text | str, inputs: tuple[Input, ...]
) -> Entry:
    doubts = [doubt for own in inputs if (doubt := rated.ranges.doubts.get(own.name))]
    assessed = rated.segmentation.assessed
    nowhere = np.zeros_like(assessed)
    if (rows := np.any([nowhere, *(doubt.unknown for doubt in doubts)], axis=0)).any():
        return Entry(name, label, inputs, "lacking", rows, _km(rated, rows))
    if not (rows := np.any([nowhere, *(doubt.assumed for doubt in doubts)], axis=0)).any():
        return Entry(name, label, inputs, "given", rows, _km(rated, assessed))
    frame = rated.segmentation.network.frame
    values = {value for d in doubts for value in frame[d.input.name][d.assumed].unique().tolist()}
    value = values.pop() if len(values) == 1 else None
    return Entry(name, label, inputs, "assumed", rows, _km(rated, rows), value)


def _km(rated: IndicatorResult, rows: Bools) -> float:
    return float(rated.segmentation.network.numbers("length_m")[rows].sum() / 1000)
