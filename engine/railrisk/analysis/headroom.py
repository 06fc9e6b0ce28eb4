"""Headroom in the risk to people, with the study's sliders and measures in force."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context
from typing import Any

import pandas as pd

from railrisk.analysis.capacity import (
    capacity_columns,
    capacity_provenance,
    capacity_settings,
)
from railrisk.analysis.excerpt import excerpt
from railrisk.analysis.freight import freight_sentence
from railrisk.core.cache import BoundedCache
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import assumption
from railrisk.core.text import Text, joined, listed, numeral, plural, say
from railrisk.personnel.assessment import assess
from railrisk.personnel.headroom import Headroom
from railrisk.screening.coverage import COMPLETE, input_labels, inputs_in, to_supply
from railrisk.screening.criteria import RATING_LABELS, RATINGS
from railrisk.screening.explanation import OUTSIDE_METHOD_TEXT
from railrisk.screening.frequency import SPEED_CLASSES_KMH
from railrisk.screening.verdicts import condition_sentence
from railrisk.study.model import Study
from railrisk.study.results.personnel import fresh_consequences
from railrisk.tables.provenance import HasProvenance, Provenance
from railrisk.tables.schemas.network import (
    PERSONNEL_SUBSTANCES,
    RING_BOUNDS_M,
    RING_RADII_M,
)
from railrisk.tables.schemas.network_capacity import CAPACITY_NETWORK

WANTED_RATINGS = RATINGS[:-1]
DEFAULT_RING, DEFAULT_WANTED = 250, "acceptable"
UNLIMITED = say("unlimited")
SCOPE = assumption(
    "headroom_scope",
    say(
        "Headroom concerns the risk to people only. Each figure holds for one change alone, made "
        "on every sub-element of the segment; changes made together use it up sooner. inf means "
        "unlimited. An empty cell means that there is no headroom, that no speed suffices, or that"
        " data are lacking. The capacity is a total, and not an addition to today's tonnes."
    ),
)
_AS_ASSUMED = say("That holds only if the assumed inputs are right.")
_SHOWN_DIGITS = 3
_ROUNDING = 1 + 1e-9
_of_segments: BoundedCache["SegmentHeadroom"] = BoundedCache(size=64)


@dataclass(frozen=True, eq=False)
class HeadroomResult(HasProvenance):
    """The headroom of a network, in a row of `segments` for each segment.

    Infinity is unlimited; what does not apply is empty.
    """

    segments: pd.DataFrame
    provenance: Provenance


def network_headroom(
    study: Study, rings: tuple[int, ...] = (DEFAULT_RING,), wanted: str = DEFAULT_WANTED
) -> HeadroomResult:
    """The headroom of every segment, with `rings` named by their outer radius.

    It keeps nothing, and so runs in bounded memory.
    """
    radii = listed(RING_RADII_M, either=True)
    problems = [
        Problem(
            say("No ring has an outer radius of {ring} m.", ring=ring),
            say("Use {choices}.", choices=radii),
        )
        for ring in rings
        if ring not in RING_RADII_M
    ]
    if wanted not in WANTED_RATINGS:
        remedy = say("Use {choices}.", choices=listed(WANTED_RATINGS, either=True))
        problems.append(Problem(say("'{name}' cannot be the target rating.", name=wanted), remedy))
    if problems:
        raise InputError(problems)
    network, settings = study.network_for(CAPACITY_NETWORK), capacity_settings(study.settings)
    consequences = fresh_consequences(network, settings)
    headroom, rated = (
        Headroom(network, settings, consequences),
        assess(network, settings, consequences),
    )
    capacity = capacity_columns(network, settings)
    table = headroom.table(rated.people, tuple(map(int, rings)), wanted)
    table = table.assign(**capacity, edition=settings.edition)
    return HeadroomResult(table, headroom_provenance(study))


def headroom_provenance(study: Study) -> Provenance:
    network, settings = study.network_for(CAPACITY_NETWORK), capacity_settings(study.settings)
    return capacity_provenance(network, settings).with_messages([SCOPE])


@dataclass(frozen=True, eq=False)
class SegmentHeadroom:
    """One row of `HeadroomResult.segments`, with all four rings, and that row in words."""

    row: Mapping[Any, Any]

    @property
    def is_known(self) -> bool:
        """Whether the headroom can be given.

        From a lower bound, any headroom would be too large.
        """
        return bool(self.row["length_m"] and self.row["coverage"] == COMPLETE)

    def sentences(self, ring: int = DEFAULT_RING) -> list[Text]:
        """The sentences on the next worse rating, then on the wanted one."""
        if self.is_known:
            # An assumption that cannot tip today's rating still uses up headroom.
            assumed = _AS_ASSUMED if self.row["rests_on_assumptions"] else ""
            condition = condition_sentence(self.row["depends_on"]) or assumed
            has_headroom = self.row["rating"] != RATINGS[-1]
            return [
                joined([self._to_next_rating(ring), condition if has_headroom else ""]),
                joined([self._to_wanted_rating(), assumed]),
            ]
        if not self.row["length_m"]:
            return [OUTSIDE_METHOD_TEXT]
        lacks = inputs_in(self.row["lacks"])
        unknown = say(
            "No headroom can be given, because data are lacking here ({inputs}).",
            inputs=input_labels(lacks),
        )
        return [joined([unknown, to_supply(lacks)])]

    @property
    def capacity(self) -> Text | None:
        """What can be said where only the tonnes are lacking."""
        row = self.row
        if self.is_known or math.isnan(row["mix_t_acceptable"]):
            return None
        return capacity_sentence(row)

    def _to_next_rating(self, ring: int) -> Text:
        row = self.row
        if row["rating"] == RATINGS[-1]:
            return say("The risk to people is already unacceptable, so there is no headroom.")
        factor, residents = row["tonnes_factor"], row[f"more_residents_{ring}"]
        rating, band = RATING_LABELS[row["rating"]], ring_label(ring)
        if math.isinf(factor):
            tonnes = say(
                "The risk to people keeps the rating “{rating}” with any multiple of today's "
                "tonnes.",
                rating=rating,
            )
        else:
            tonnes = say(
                "The risk to people keeps the rating “{rating}” with up to {percent} % more tonnes "
                "of all three substances.",
                rating=rating,
                percent=rounded_down((factor - 1) * 100),
            )
        if math.isinf(residents):
            people = say(
                "At today's tonnes, there is room for any number of residents {ring} from each "
                "sub-element.",
                ring=band,
            )
        else:
            people = plural(
                "At today's tonnes, there is room for {count} more resident {ring} from each "
                "sub-element.",
                "At today's tonnes, there is room for up to {count:,} more residents {ring} from "
                "each sub-element.",
                int(residents),
                ring=band,
            )
        return joined([tonnes, people])

    def _to_wanted_rating(self) -> Text:
        row = self.row
        now, highest = row["speed_now_kmh"], row["highest_speed_kmh"]
        values = {"wanted": RATING_LABELS[row["wanted_rating"]], "now": now, "highest": highest}
        if RATINGS.index(row["rating"]) <= RATINGS.index(row["wanted_rating"]):
            if highest == SPEED_CLASSES_KMH[-1]:
                return say(
                    "“{wanted}” is met up to {highest:g} km/h, the method's highest speed class.",
                    **values,
                )
            if highest == now:
                return say(
                    "“{wanted}” is met at today's {now:g} km/h, but not in the next higher speed "
                    "class.",
                    **values,
                )
            return say(
                "“{wanted}” is met up to {highest:g} km/h; trains now run at up to {now:g} km/h.",
                **values,
            )
        percent = rounded_down(row["tonnes_factor_for_wanted"] * 100)
        if math.isnan(highest):
            return say(
                "No speed limit reaches the rating “{wanted}”, not even {lowest} km/h. At today's "
                "speed, all tonnes would have to fall to {percent} %.",
                wanted=values["wanted"],
                lowest=SPEED_CLASSES_KMH[0],
                percent=percent,
            )
        return say(
            "The rating “{wanted}” needs a speed limit of {highest:g} km/h (now up to {now:g} "
            "km/h), or all tonnes cut to {percent} %.",
            percent=percent,
            **values,
        )

    @property
    def more_tonnes(self) -> dict[str, float]:
        return {name: self.row[f"more_{name}_t"] for name in PERSONNEL_SUBSTANCES}

    @property
    def more_residents(self) -> dict[int, float]:
        return {ring: self.row[f"more_residents_{ring}"] for ring in RING_RADII_M}


def segment_headroom(study: Study, segment: str, wanted: str = DEFAULT_WANTED) -> SegmentHeadroom:
    """The headroom of one segment, cached."""

    def solve() -> SegmentHeadroom:
        table = network_headroom(excerpt(study, segment), RING_RADII_M, wanted).segments
        return SegmentHeadroom(table.to_dict("records")[0])

    network, settings = study.network_for(CAPACITY_NETWORK), capacity_settings(study.settings)
    return _of_segments.get((network.digest, settings, segment, wanted), solve)


def capacity_sentence(row: Mapping[Any, Any]) -> Text:
    """The capacity in words, from a row with `capacity_columns` whose capacity is known."""
    return joined([_tonnes_sentence(row), freight_sentence(row), _at_worst_sentence(row)])


def _at_worst_sentence(row: Mapping[Any, Any]) -> Text | str:
    at_worst = row.get("mix_t_acceptable_at_worst", math.inf)
    if row["mix_t_is_upper_bound"] or not at_worst * _ROUNDING < row["mix_t_acceptable"]:
        return ""
    if at_worst < 1:
        return _AS_ASSUMED
    return say(
        "With the assumed inputs at their worst, it is acceptable only up to {tonnes} t a year.",
        tonnes=rounded_down(at_worst),
    )


def _tonnes_sentence(row: Mapping[Any, Any]) -> Text:
    if math.isinf(row["mix_t_acceptable"]):
        if row["mix_t_is_upper_bound"]:
            return say("The capacity is unknown, as some people are missing from the data.")
        return say("The risk to people is acceptable with any amount of this mix.")
    tonnes = {name: rounded_down(row[f"mix_t_{name}"]) for name in ("acceptable", "limit")}
    if row["mix_t_is_upper_bound"]:
        return say(
            "With some people missing from the data, at most {acceptable} t a year can be "
            "acceptable, and more than {limit} t are unacceptable.",
            **tonnes,
        )
    return say(
        "The risk to people is acceptable up to {acceptable} t a year, and unacceptable above "
        "{limit} t.",
        **tonnes,
    )


def ring_label(ring: int) -> Text:
    return say("{inner:,}–{outer:,} m", inner=RING_BOUNDS_M[ring], outer=ring)


def rounded_down(amount: float) -> str:
    """A headroom must not be rounded up past itself.

    >>> [rounded_down(amount) for amount in (12_399.0, 0.9999, 0, math.inf)]
    ['12,300', '0.999', '0', 'unlimited']
    """
    if math.isinf(amount):
        return str(UNLIMITED)
    shown = Context(_SHOWN_DIGITS, ROUND_FLOOR).create_decimal_from_float(amount)
    return numeral(f"{shown.normalize():,f}")
