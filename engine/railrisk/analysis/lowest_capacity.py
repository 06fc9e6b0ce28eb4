"""What the pages and the report say of the segments that lack tonnes."""

import pandas as pd

from railrisk.analysis.capacity import (
    CapacityResult,
    capacity_without_tonnes,
    is_known,
    some_lack_tonnes,
)
from railrisk.analysis.headroom import capacity_sentence
from railrisk.core.errors import InputError
from railrisk.core.text import Text, joined, plural, say
from railrisk.screening.verdicts import place_name, segment_titles
from railrisk.study.model import Study

FIGURE_LABELS = {
    "mix_t_acceptable": say("Acceptable up to"),
    "mix_t_limit": say("Unacceptable above"),
    "mix_t_acceptable_at_worst": say("At worst: acceptable up to"),
    "mix_t_acceptable_no_switches": say("Without switches: acceptable up to"),
    "mix_t_limit_no_switches": say("Without switches: unacceptable above"),
}


def capacity_if_lacking(study: Study) -> CapacityResult | None:
    """The capacity of the segments that lack tonnes, or None if there are none.

    It is None also where the data do not allow it, as the ratings beside it then say why.
    """
    try:
        return capacity_without_tonnes(study) if some_lack_tonnes(study) else None
    except InputError:
        return None


def lowest_capacity(ranked: pd.DataFrame) -> Text:
    """The sentences on the lowest capacity's place and amount, and on how many are unknown."""
    rows, sentences = ranked.to_dict("records"), []
    if is_known(rows[0]):
        place = place_name(segment_titles(ranked.head(1)).iloc[0], rows[0]["length_m"])
        sentences += [say("Lowest capacity: {place}.", place=place), capacity_sentence(rows[0])]
    if unknown := sum(not is_known(row) for row in rows):
        sentences.append(
            plural(
                "The capacity of {count} segment is unknown, as data on people are lacking.",
                "The capacity of {count:,} segments is unknown, as data on people are lacking.",
                unknown,
            )
        )
    return joined(sentences)
