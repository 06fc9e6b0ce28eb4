"""What only the railway and the canton know, as far as a rating depends on it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from railrisk.analysis.excerpt import excerpt
from railrisk.analysis.well_limits import RATE, segments_on_rates, well_limit, wells_without_rate
from railrisk.core.text import Text, say
from railrisk.screening.criteria import RATINGS
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.ranges import Ranges
from railrisk.screening.tipping import Tipping, tipping_of
from railrisk.study.entering import lacks_soil
from railrisk.study.model import Study
from railrisk.study.results.environment import environment_result
from railrisk.study.results.screening import indicator_result, screening_result
from railrisk.study.tonnes_sheet import lines_passing
from railrisk.tables import Table
from railrisk.tables.doubts import Variation
from railrisk.tables.marks import names_in
from railrisk.tables.schemas.network import (
    ENVIRONMENT_SUBSTANCES,
    PERSONNEL_SUBSTANCES,
    SUBSTANCE_LABELS,
    tonnes_empty,
    within_method,
)

_TONNES = {
    f"{name}_t": say(
        "{substance}: how many weighted net tonnes run a year, in both directions together?",
        substance=label,
    )
    for name, label in SUBSTANCE_LABELS.items()
}
OF_RAILWAY = {
    **_TONNES,
    "un1017_share": say("Which share of the chlorine tonnes is chlorine itself (UN 1017), 0 to 1?"),
    "switch_class": say("Are there none, few or many switches in the main tracks within 150 m?"),
    "speed_kmh": say("How fast do freight trains run, in km/h?"),
    "hfo_factor": say("Which factor holds for the hot-box detectors, from 0.8 to 1.8?"),
    "single_track": say("Is the line single track?"),
    "track_type": say("Is this open line, a station, a tunnel or a yard?"),
    "passenger_trains_per_day": say("How many passenger trains run a day?"),
    "passengers_per_train": say("How many passengers are on a train, on average?"),
    "drainage": say("Where does the track drain to?"),
    "release_sides": say("To which sides can a spill leave the track?"),
}
OF_CANTON = {
    RATE: say("What is the licensed pumping rate of this well, in l/min?"),
    "soil": say("Which soil lies beside the track?"),
    "water_table_m": say("How many metres below the ground is the water table?"),
    "access": say("How good is the access for rescuers?"),
}
QUESTIONS = OF_RAILWAY | OF_CANTON
# So that their ids fit into a cell of a workbook.
_MOST_ROWS = 800


@dataclass(frozen=True)
class Question:
    """One input on a part of a line, or the rate of one well. `ids` name the rows of their table.

    `limit` is the strictest of the segments there, and `risk` its indicator. It has none where
    nothing can be rated without the answer. `lines` are all those that the answer must cover.
    """

    input: str
    ids: tuple[str, ...]
    limit: Tipping | None = None
    risk: Text | None = None
    lines: tuple[str, ...] = ()

    @property
    def urgency(self) -> tuple[int, float]:
        """The sort key: lowest for what is needed first, and for an input's nearest limit."""
        if self.limit is None:
            return 0, 0.0
        if not self.limit.tips_alone:
            return 2, 0.0
        wanted, value = self.limit.input, self.limit.value
        if isinstance(value, str):
            return 1, wanted.steps.index(value)
        return 1, 0.0 if value is None else value if wanted.worst else -value


def questions(study: Study) -> list[Question]:
    """The questions that settle the study's ratings without measures, the most urgent first."""
    study = study.without_measures()
    rated = [own for own in screening_result(study).indicators.values() if own.refusal is None]
    of_segments = [question for own in rated for question in _of_segments(study, own)]
    found = _by_line(study.network, [*of_segments, *_blocking(study.network)])
    if study.wells is not None and any(own.indicator == "ground" for own in rated):
        found += _of_wells(study)
    return sorted(found, key=lambda q: (q.urgency[0], list(QUESTIONS).index(q.input)))


def _of_segments(study: Study, result: IndicatorResult) -> Iterator[Question]:
    for segment, cell in result.segments[["segment", "depends_on"]].to_numpy():
        if not (names := [name for name in names_in(cell) if name in QUESTIONS]):
            continue
        ranges = indicator_result(excerpt(study, segment), result.indicator).ranges
        ids = ranges.segments.network.frame["id"]
        for limit in _deciding(ranges, segment, [name for name in names if name in ranges.doubts]):
            if (name := limit.input.name) != RATE:
                yield Question(name, tuple(ids[ranges.doubts[name].open]), limit, result.label)


def _deciding(ranges: Ranges, segment: str, names: list[str]) -> list[Tipping]:
    """The tipping values of the inputs to ask for.

    These are the inputs that tip the rating alone, and the strongest others until the rest cannot
    tip it together.
    """
    limits = [tipping_of(ranges, segment, ranges.doubts[name].input) for name in names]
    asked = [limit for limit in limits if limit.tips_alone]
    rest = [limit for limit in limits if not limit.tips_alone]
    block = ranges.segments.block_of(segment)
    while rest:
        at_worst = Variation.at_worst(ranges.doubts[limit.input.name] for limit in rest)
        rating = int(ranges.criteria.rating_codes(ranges.ratio_with(at_worst, block)))
        if rating <= RATINGS.index(rest[0].rating):
            break
        asked.append(rest.pop(0))
    return asked


def _blocking(network: Table) -> Iterator[Question]:
    """The questions for tonnes and soil where there are none at all, so that nothing is rated."""
    ids, assessed = network.frame["id"], within_method(network.frame)
    lacking = {"soil": lacks_soil(network)}
    for substances in (PERSONNEL_SUBSTANCES, ENVIRONMENT_SUBSTANCES):
        lacking |= {f"{name}_t": tonnes_empty(network, substances) for name in substances}
    for name, rows in lacking.items():
        if len(left := ids[assessed & rows]):
            yield Question(name, tuple(left))


def _by_line(network: Table, found: list[Question]) -> list[Question]:
    """One question for each input, line, set of lines beside it, and class that is assumed."""
    frame = network.frame.assign(passing=lines_passing(network)).set_index("id")
    each = pd.DataFrame(
        [(q.input, own, q) for q in sorted(found, key=lambda q: q.urgency) for own in q.ids],
        columns=["input", "id", "question"],
    ).drop_duplicates(["input", "id"])
    merged = []
    for name, rows in each.groupby("input", sort=False):
        own = frame.loc[rows["id"]].reindex(columns=["line", "passing", name])
        now = own[name].astype("str").fillna("") if own[name].dtype.kind != "f" else ""
        keys = own.assign(line=own["line"].astype("str").fillna(""), now=now)
        beside = ["passing"] if name in OF_RAILWAY else []
        for at in keys.groupby(["line", *beside, "now"]).indices.values():
            strictest = rows["question"].iloc[at[0]]
            ids = frame.index[np.sort(frame.index.get_indexer(own.index[at]))]
            lines = tuple(names_in(own["passing"].iloc[at[0]])) if beside else ()
            merged += [
                replace(strictest, ids=tuple(ids[i : i + _MOST_ROWS]), lines=lines)
                for i in range(0, len(ids), _MOST_ROWS)
            ]
    return merged


def _of_wells(study: Study) -> list[Question]:
    result, found = environment_result(study), dict[str, Question]()
    for segment in segments_on_rates(result):
        for well in wells_without_rate(result, segment)["well"]:
            limit = well_limit(study, segment, well)
            question = Question(RATE, (well,), limit, result.indicators["ground"].label)
            found[well] = min(found.get(well, question), question, key=lambda q: q.urgency)
    return sorted(found.values(), key=lambda q: q.urgency)
