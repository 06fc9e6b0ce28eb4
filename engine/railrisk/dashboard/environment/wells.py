"""The wells whose unknown rate decides a rating."""

import streamlit as st

from railrisk.analysis.well_limits import RATE, segments_on_rates, well_limit, wells_without_rate
from railrisk.core.cache import BoundedCache
from railrisk.core.example_names import shown_name
from railrisk.core.text import Text, plural, say, tr
from railrisk.dashboard.text import bullets, escaped
from railrisk.environment.result import EnvironmentResult
from railrisk.screening.criteria import RATING_LABELS
from railrisk.screening.verdicts import segment_titles
from railrisk.study.model import Study, tables_of

# Each takes a calculation of its own. The request has them all.
_SHOWN_WELLS = 3
_sentences: BoundedCache[list[Text]] = BoundedCache(size=16)


def show_open_wells(study: Study, result: EnvironmentResult, segment: str) -> None:
    """Tells of the wells whose pumping rate decides a rating.

    It does so for the segment in view, or else for the first that has any.
    """
    if not (concerned := segments_on_rates(result)):
        return
    segment = segment if segment in concerned else concerned[0]
    digests = tuple(table.digest for table in tables_of(study).values())
    key = (digests, study.settings, study.enabled_measures, segment)
    if not (lines := _sentences.get(key, lambda: _limits(study, result, segment))):
        return
    segments = result.indicators["ground"].segments
    place = segment_titles(segments[segments["segment"] == segment]).iloc[0]
    heading = tr("At {place}, the rating for groundwater depends on a pumping rate.", place=place)
    st.info(f"**{escaped(heading)}**\n\n{bullets(lines)}", icon=":material/water_pump:")


def _limits(study: Study, result: EnvironmentResult, segment: str) -> list[Text]:
    wells, lines = wells_without_rate(result, segment), []
    for well in wells.head(_SHOWN_WELLS).to_dict("records"):
        limit = well_limit(study, segment, well["well"])
        name = shown_name(well["name"]) if isinstance(well["name"], str) else well["well"]
        values = {"well": name, "metres": well["distance_m"]}
        text = say(
            "Well {well}, {metres:,.0f} m away, matters only if other inputs are unfavourable too.",
            **values,
        )
        if limit.tips_alone:
            text = say(
                "Well {well}, {metres:,.0f} m away, matters above {rate:,.0f} l/min. Up to that, "
                "the rating is “{rating}”.",
                rate=limit.value,
                rating=RATING_LABELS[limit.rating],
                **values,
            )
        lines.append(text)
    if len(wells) > 1:
        lines.append(
            plural(
                "The rate of {count} other well there is unknown too, and adds to it.",
                "The rates of {count:,} other wells there are unknown too, and add to it.",
                len(wells) - 1,
            )
        )
    if lines and result.indicators["ground"].row(segment)["depends_on"] != RATE:
        lines.append(say("Each of these thresholds assumes that the other inputs are unchanged."))
    return lines
