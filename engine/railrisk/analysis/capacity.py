"""An answer without tonnes: how much of a mix of substances each segment takes."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from railrisk.analysis.freight import freight_columns
from railrisk.core.arrays import Bools
from railrisk.core.cache import BoundedCache
from railrisk.core.errors import InputError, Problem
from railrisk.core.formatting import spelt
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import joined, plural, say
from railrisk.parameters.settings import Settings
from railrisk.personnel.assessment import assess
from railrisk.personnel.capacity import ratio_per_tonne, tonnes_at
from railrisk.personnel.consequences import Consequences
from railrisk.screening.ranges import with_infinity
from railrisk.screening.segments import Segments
from railrisk.study.model import Study
from railrisk.study.results.personnel import fresh_consequences, personnel_settings
from railrisk.tables import Table
from railrisk.tables.doubts import Doubt, Variation, lacks_tonnes, varied
from railrisk.tables.provenance import HasProvenance, Provenance
from railrisk.tables.schemas.network import (
    PERSONNEL_SUBSTANCES,
    RING_RADII_M,
    lacks_people,
    tonnes_empty,
    within_method,
)
from railrisk.tables.schemas.network_capacity import CAPACITY_NETWORK
from railrisk.tables.schemas.worst_ends import LENGTH

_TOLD_AS_UPPER_BOUND = ("lacks_jobs", "lacks_platforms", "lacks_trains")
_results: BoundedCache["CapacityResult"] = BoundedCache(size=8)


@dataclass(frozen=True, eq=False)
class CapacityResult(HasProvenance):
    """The capacity of a network: `segments` has the place and the columns of `capacity_columns`."""

    segments: pd.DataFrame
    provenance: Provenance

    @property
    def ranked(self) -> pd.DataFrame:
        """The segments that lack tonnes, the lowest capacity first."""
        lacking = self.segments[self.segments["lacks_tonnes"]]
        return lacking.sort_values("mix_t_acceptable", kind="stable")


def some_lack_tonnes(study: Study) -> bool:
    """Whether any sub-element within the method lacks tonnes.

    Raises `InputError` where the network does not serve the risk to people.
    """
    network = study.network_for(CAPACITY_NETWORK)
    return bool(lacks_tonnes(network, PERSONNEL_SUBSTANCES)[within_method(network.frame)].any())


def has_no_tonnes(study: Study) -> bool:
    network = study.network_for(CAPACITY_NETWORK)
    return bool(tonnes_empty(network, PERSONNEL_SUBSTANCES)[within_method(network.frame)].all())


def is_known(row: Mapping[Any, Any], column: str = "mix_t_acceptable") -> bool:
    """An upper bound of infinity says nothing."""
    tonnes = row[column]
    return not (math.isnan(tonnes) or (math.isinf(tonnes) and row["mix_t_is_upper_bound"]))


def capacity_without_tonnes(study: Study) -> CapacityResult:
    """The capacity of the segments that lack tonnes, cached. The others' figures are empty."""
    network, settings = study.network_for(CAPACITY_NETWORK), capacity_settings(study.settings)

    def solve() -> CapacityResult:
        segments = Segments(network)
        lacking = _anywhere(segments, lacks_tonnes(network, PERSONNEL_SUBSTANCES))
        columns = capacity_columns(network, settings, segments.names[lacking].tolist())
        table = segments.table.assign(lacks_tonnes=lacking, **columns)
        return CapacityResult(table, capacity_provenance(network, settings))

    return _results.get((network.digest, settings), solve)


def capacity_columns(
    network: Table, settings: Settings, only: Collection[str] | None = None
) -> dict[str, np.ndarray]:
    """The capacity of each segment, as columns.

    They are empty where people are lacking, since the capacity would then come out too large.
    """
    shares = mix_shares(settings)
    consequences = fresh_consequences(network, settings)
    segments, (acceptable, _, limit) = consequences.segments, consequences.criteria.band_edges
    unknown = _anywhere(segments, lacks_people(network))

    def per_tonne(frame: pd.DataFrame, of_worst_row: bool = False) -> np.ndarray:
        rows = replace(network, frame=frame)
        ratio = ratio_per_tonne(
            rows, settings, consequences, shares, only, of_worst_row=of_worst_row
        )
        return np.where(unknown, np.nan, ratio)

    ratio, doubts = per_tonne(network.frame), consequences.doubts
    columns = {
        "mix_t_acceptable": tonnes_at(acceptable, ratio),
        "mix_t_limit": tonnes_at(limit, ratio),
        "mix_t_is_upper_bound": _is_upper_bound(consequences) & ~np.isnan(ratio),
    }
    columns |= freight_columns(segments, columns["mix_t_acceptable"])
    if (switches := doubts.get("switch_class")) is not None:
        classes = network.frame["switch_class"].mask(switches.assumed, "none")
        ratio = per_tonne(network.frame.assign(switch_class=classes))
        columns["mix_t_acceptable_no_switches"] = tonnes_at(acceptable, ratio)
        columns["mix_t_limit_no_switches"] = tonnes_at(limit, ratio)
    others = [d for d in _beside_tonnes(doubts.values()) if d.open.any()]
    lengths = doubts.get(LENGTH.name)
    if others or lengths is not None:
        at_worst = varied(network.frame, Variation.at_worst(others), doubts)
        ratio = per_tonne(at_worst)
        if lengths is not None:
            ratio = np.where(_anywhere(segments, lengths.open), per_tonne(at_worst, True), ratio)
        columns["mix_t_acceptable_at_worst"] = tonnes_at(acceptable, with_infinity(ratio))
    return columns


def capacity_settings(settings: Settings) -> Settings:
    """The settings without the changes that cannot affect a capacity or a headroom."""
    return personnel_settings(settings).with_values(settings.only(["capacity"]).changed)


def capacity_provenance(network: Table, settings: Settings) -> Provenance:
    consequences = fresh_consequences(network, settings, only=())
    told = [mix_message(settings), *_bound_messages(consequences)]
    # The capacity says itself which people are missing.
    unrated = assess(network, settings, consequences).provenance
    kept = (m for m in unrated.messages if m.code not in _TOLD_AS_UPPER_BOUND)
    return replace(unrated, messages=tuple(kept)).with_messages(told)


def mix_shares(settings: Settings) -> dict[str, float]:
    parts = settings.table("mix")
    if not (whole := sum(parts.values())):
        remedy = say("Give at least one substance a share above 0.")
        raise InputError(Problem(say("The mix of substances is empty."), remedy))
    return {name: part / whole for name, part in parts.items()}


def mix_message(settings: Settings) -> Message:
    percent = {name: 100 * share for name, share in mix_shares(settings).items()}
    if settings.only(["capacity"]).changes:
        text = say(
            "The capacity assumes your mix: {petrol:.3g} % petrol, {propane:.3g} % propane and "
            "{chlorine:.3g} % chlorine.",
            **percent,
        )
        return assumption("mix_given", text)
    text = say(
        "The capacity assumes the national mix of 2010 ({parts}): {petrol:.3g} % petrol, "
        "{propane:.3g} % propane and {chlorine:.3g} % chlorine. A line that carries more of the "
        "gases may take far less.",
        parts=joined(map(spelt, settings.table("mix").values()), " : "),
        **percent,
    )
    return assumption("mix_default", text)


def _beside_tonnes(doubts: Iterable[Doubt]) -> list[Doubt]:
    return [d for d in doubts if d.input.lacks != "tonnes" and d.input is not LENGTH]


def _is_upper_bound(consequences: Consequences) -> Bools:
    """The segments in which something beside the tonnes is unknown, or residents are left out."""
    segments = consequences.segments
    unknown = [doubt.unknown for doubt in _beside_tonnes(consequences.doubts.values())]
    residents = [d.open for d in consequences.doubts.values() if d.input.lacks == "people"]
    nobody = [np.all(residents, axis=0)] if len(residents) == len(RING_RADII_M) else []
    return _anywhere(
        segments, np.any([np.zeros_like(segments.assessed), *unknown, *nobody], axis=0)
    )


def _bound_messages(consequences: Consequences) -> Iterator[Message]:
    segments, bound = consequences.segments, _is_upper_bound(consequences)
    if count := np.count_nonzero(bound & ~_anywhere(segments, lacks_people(segments.network))):
        text = plural(
            "Some residents, jobs or passengers are missing from the data of {count} segment, so "
            "its capacity is only an upper bound.",
            "Some residents, jobs or passengers are missing from the data of {count:,} segments, "
            "so their capacity is only an upper bound.",
            count,
        )
        yield warning("capacity_upper_bound", text)


def _anywhere(segments: Segments, rows: Bools) -> Bools:
    return segments.sum(rows & segments.assessed) > 0
