"""Ratings in words, for the pages and the report alike."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.formatting import kilometres, rounded_between
from railrisk.core.text import Text, joined, plural, say
from railrisk.screening.coverage import input_labels, inputs_in
from railrisk.screening.criteria import (
    ACCEPTABLE_IF,
    NO_DATA,
    OUTSIDE,
    RATED_STATUSES,
    RATING_LABELS,
    RATINGS,
    STATUS_LABELS,
    Criteria,
    Indicator,
)
from railrisk.screening.indicator import IndicatorResult, km_per_status
from railrisk.screening.range_messages import topics_of
from railrisk.screening.segments import segment_titles as segment_titles
from railrisk.tables.marks import names_in

RISK_LABELS: dict[Indicator, Text] = {
    "deaths": say("Risk to people"),
    "surface": say("Risk to surface water"),
    "ground": say("Risk to groundwater"),
}
# A place without data may hide anything, so it comes before those known to be acceptable.
WORST_FIRST = (*RATINGS[:0:-1], NO_DATA, ACCEPTABLE_IF, RATINGS[0], OUTSIDE)
STUB_M = 100
_AT_LEAST_LABELS = {
    "lower_transition": say("At least lower transition"),
    "upper_transition": say("At least upper transition"),
    "unacceptable": say("Unacceptable (data incomplete)"),
}


@dataclass(frozen=True)
class Verdict:
    """A verdict in words.

    `status` gives the colour, and is never acceptable while data are lacking.
    """

    text: Text
    status: str


def status_label(status: str, lacks: str = "", *, at_least: bool = False) -> Text:
    """The label of a status.

    `lacks` is a cell of that column; `at_least` stands in for it in a table that has none.

    >>> status_label("upper_transition", "people"), status_label("no_data", "tonnes|people")
    ('At least upper transition', 'No data: tonnes, people')
    """
    if status == NO_DATA and lacks:
        return say("No data: {inputs}", inputs=input_labels(inputs_in(lacks)))
    if status in _AT_LEAST_LABELS and (lacks or at_least):
        return _AT_LEAST_LABELS[status]
    return STATUS_LABELS[status]


def lacking_label(lacks: str) -> Text:
    return say("Data to supply: {inputs}", inputs=input_labels(inputs_in(lacks)))


def condition_label(depends_on: str) -> Text:
    """The label of a cell of `depends_on`, for a tooltip or a table."""
    return say("Depends on: {inputs}", inputs=topics_of(names_in(depends_on)))


def condition_sentence(depends_on: str) -> Text:
    """What a statement on a place must add, from its cell of that column; empty if nothing."""
    if not depends_on:
        return joined([])
    return say(
        "That holds only if the assumptions about {inputs} are right.",
        inputs=topics_of(names_in(depends_on)),
    )


def ratio_text(ratio: float, criteria: Criteria, lacks: str | bool = "") -> str:
    """A ratio made without some input is a lower bound."""
    shown = rounded_between(ratio, criteria.band_edges)
    return f"≥ {shown}" if lacks and ratio >= 0 else shown


def rating_and_ratio(ratio: float, criteria: Criteria) -> dict[str, object]:
    """The values for a sentence that tells what `rating` another `ratio` would earn."""
    rating = RATINGS[int(criteria.rating_codes(ratio))]
    return {"rating": RATING_LABELS[rating], "ratio": ratio_text(ratio, criteria)}


def status_and_ratio(status: str, ratio: float, lacks: str, criteria: Criteria) -> Text:
    """
    >>> status_and_ratio("upper_transition", 0.234, "people", Criteria("deaths", 10, 1e-5, 2, 10))
    'At least upper transition, ratio ≥ 0.23'
    """
    label = status_label(status, lacks)
    if status not in RATED_STATUSES:
        return label
    return say("{rating}, ratio {ratio}", rating=label, ratio=ratio_text(ratio, criteria, lacks))


def range_sentences(result: IndicatorResult, segment: str, most: int = 2) -> list[Text]:
    """How bad a segment could be, and where its `most` strongest inputs tip its rating."""
    row = result.row(segment)
    if not row["depends_on"]:
        return []
    values = {
        "inputs": topics_of(names_in(row["depends_on"])),
        "rating": RATING_LABELS[row["rating_high"]],
    }
    if np.isinf(row["ratio_high"]):
        at_worst = say("At worst the rating is “{rating}”. It depends on the {inputs}.", **values)
    else:
        at_worst = say(
            "At worst the rating is “{rating}”, with a ratio of {ratio}. It depends on the "
            "{inputs}.",
            ratio=ratio_text(row["ratio_high"], result.criteria),
            **values,
        )
    found = [own for own in result.tipping_values(segment, most) if own.tips_alone]
    if row["status"] == NO_DATA:
        # No limit on an assumed input makes a place acceptable while another is unknown.
        rows, doubts = result.segmentation.rows_of(segment), result.ranges.doubts
        found = [own for own in found if doubts[own.input.name].unknown[rows].any()]
    tipping = [own.sentence for own in found]
    if tipping and "|" in row["depends_on"]:
        tipping.append(say("Each of these thresholds assumes that the other inputs are unchanged."))
    return [at_worst, *dict.fromkeys(tipping)]


def indicator_verdict(result: IndicatorResult) -> Verdict:
    segments = result.segments
    marked = segments.assign(at_least=segments["lacks"] != "")
    return verdict_on(marked, RISK_LABELS[result.indicator])


def verdict_on(segments: pd.DataFrame, risk: Text, ratio_column: str = "ratio") -> Verdict:
    """The worst rating and its place, from segments with `status`, `at_least`, `depends_on`.

    `risk` is a label such as those of `RISK_LABELS`.
    """
    km = km_per_status(segments)
    status = next((s for s in WORST_FIRST if km[s] > 0), OUTSIDE)
    if status not in RATINGS[1:]:
        return Verdict(_nothing_bad_found(risk, status, km, segments), status)
    worst = worst_first(segments[segments["status"] == status], ratio_column)
    place = place_name(segment_titles(worst.head(1)).iloc[0], worst["length_m"].iloc[0])
    at_least = bool(worst["at_least"].any())
    text = _worst_found(status, at_least, risk, kilometres(km[status]), place)
    # Without a length, which would differ from that of the sub-elements in the warning.
    if count := (segments["at_least"] & (segments["length_m"] > 0)).sum():
        lacking = plural(
            "{count} segment lacks data, so the risk there may be higher.",
            "{count:,} segments lack data, so the risk there may be higher.",
            count,
        )
        text = joined([text, lacking])
    return Verdict(text, status)


def worst_first(segments: pd.DataFrame, ratio_column: str = "ratio") -> pd.DataFrame:
    """The segments sorted by `status` and then by ratio, the worst first."""
    rank = pd.Categorical(segments["status"], WORST_FIRST).codes
    return segments.iloc[np.lexsort((-segments[ratio_column], rank))]


def place_name(title: str, length_m: float) -> str:
    """A ratio is per 100 m, so a leftover stub ranks like a whole segment. Its length must show.

    >>> place_name("Olten", 1000), place_name("Olten", 21.3)
    ('Olten', 'Olten, a segment of only 21 m')
    """
    if round(length_m) >= STUB_M:
        return title
    return say("{place}, a segment of only {metres:.0f} m", place=title, metres=length_m)


def _worst_found(rating: str, at_least: bool, risk: Text, length: str, place: str) -> Text:
    values = {"risk": risk, "length": length, "place": place}
    return {
        ("lower_transition", False): say(
            "{risk}: in the lower transition area on {length}, worst at {place}.", **values
        ),
        ("lower_transition", True): say(
            "{risk}: at least in the lower transition area on {length}, worst at {place}.", **values
        ),
        ("upper_transition", False): say(
            "{risk}: in the upper transition area on {length}, worst at {place}.", **values
        ),
        ("upper_transition", True): say(
            "{risk}: at least in the upper transition area on {length}, worst at {place}.", **values
        ),
        ("unacceptable", False): say(
            "{risk}: unacceptable on {length}, worst at {place}.", **values
        ),
        ("unacceptable", True): say(
            "{risk}: unacceptable on at least {length}, worst at {place}.", **values
        ),
    }[rating, at_least]


def _nothing_bad_found(
    risk: Text, status: str, km: Mapping[str, float], segments: pd.DataFrame
) -> Text:
    if status == OUTSIDE:
        return say("{risk}: not assessed, as the whole network is tunnel or yard.", risk=risk)
    total = kilometres(km[RATINGS[0]] + km[ACCEPTABLE_IF] + km[NO_DATA])
    if status == ACCEPTABLE_IF:
        cells = segments.loc[segments["status"] == status, "depends_on"].value_counts()
        return say(
            "{risk}: acceptable if the assumptions about {inputs} hold. That concerns {length} of "
            "{total}.",
            risk=risk,
            inputs=topics_of(name for cell in cells.index for name in names_in(cell)),
            length=kilometres(km[ACCEPTABLE_IF]),
            total=total,
        )
    if status == RATINGS[0]:
        return say("{risk}: acceptable on all {total} assessed.", risk=risk, total=total)
    if not (km[RATINGS[0]] or km[ACCEPTABLE_IF]):
        return say(
            "{risk}: not assessed, as data are lacking on all {total}.", risk=risk, total=total
        )
    return plural(
        "{risk}: not assessed on {length} of {total}, as {count} segment lacks data.",
        "{risk}: not assessed on {length} of {total}, as {count:,} segments lack data.",
        (segments["status"] == NO_DATA).sum(),
        risk=risk,
        length=kilometres(km[NO_DATA]),
        total=total,
    )
