"""All sub-elements that share a column's value: their kilometres per rating, their worst segment,
and their average, which rates them as if they were one segment (E 5).

F(x) = Σ length × frequency of the pairs with x or more / Σ length, over the assessed sub-elements.
Both sums can be made part by part, so a group may run through a network of any size.
"""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from railrisk.analysis.group_km import NO_VALUE, km_columns, row_statuses, worst_segments
from railrisk.analysis.pairs import PairsOfRows, ground_pairs_of_2018, pairs_of, varied_pairs
from railrisk.core.arrays import Floats, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import plural, say
from railrisk.environment.karst import columns_of_2018, if_worse_in_2018
from railrisk.environment.result import EnvironmentResult
from railrisk.environment.single_doubts import COLUMNS as IF_WRONG
from railrisk.environment.single_doubts import if_no_longer_acceptable, variation_of
from railrisk.screening.coverage import COMPLETE, INPUT_LABELS, NONE, PARTIAL
from railrisk.screening.criteria import NOT_ASSESSED, STATUSES, Indicator
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.ranges import LACKING_BY_EFFECT, spell_strongest_first, with_infinity
from railrisk.screening.result import MethodResult
from railrisk.screening.summed_curves import SummedCurves
from railrisk.screening.verdicts import worst_first
from railrisk.study.stretch import shared_values
from railrisk.tables.doubts import Variation
from railrisk.tables.schemas.network import OUTSIDE_METHOD, first_alike
from railrisk.tables.schemas.worst_ends import INPUTS, LENGTH

DILUTION = say(
    "Averaging over a long stretch can hide a hot spot, so look at its worst segment too."
)
# What a group tells of its worst segment, each after "worst_".
WORST_COLUMNS = ("segment", "ratio", "rating", "coverage", "rating_high", "depends_on")
_ROWS_AT_ONCE = 2000
_ROUNDING = 1 + 1e-9
_MARKS = ("local_inflow", "given_pumping_rate", "long_outage")
_NOT_SUMMED = {"name": "first", "line": "first", "km_from": "min", "km_to": "max"}
_NOT_SUMMED |= dict.fromkeys(("max_deaths", "karst", *_MARKS), "max")
_NOT_SUMMED |= {f"{name} highest": "max" for name in INPUTS}
_KM_COLUMNS = tuple(f"km_{name}" for name in (*STATUSES, NOT_ASSESSED))
_IN_2018 = "ground_2018"
Result = TypeVar("Result", bound=MethodResult)


def with_groups(result: Result, column: str | None) -> Result:
    if column is None:
        return result
    with ExitStack() as closing:
        groups = Groups(column, closing)
        groups.add(result)
        table, messages = groups.finish()
    return replace(result, groups=table, provenance=result.provenance.with_messages(messages))


class Groups:
    """The results of a network by group.

    `add` the result of each part of a network, then `finish`. Sums may wait in `folder`.
    """

    def __init__(self, column: str, closing: ExitStack, folder: Path | None = None) -> None:
        self._column, self._closing, self._folder = column, closing, folder
        self._numbers: dict[str, int] = {}
        self._curves: dict[str, SummedCurves] = {}
        self._sums: list[pd.DataFrame] = []
        self._worst: dict[Indicator, list[pd.DataFrame]] = {}
        self._substances: list[str] = []
        self._columns: list[str] = []
        self._rows_without_value = 0
        # A first part without doubts, whose curves at worst are needed only if another follows.
        self._plain_first: tuple[MethodResult, Ints] | None = None
        self._edition = 0

    def add(self, result: MethodResult) -> None:
        first = next(iter(result.indicators.values()))
        values = shared_values(first.segmentation.network, self._column)
        self._rows_without_value += int(values.isna().sum())
        codes, names = pd.factorize(values.fillna(NO_VALUE))
        numbers = [self._numbers.setdefault(name, len(self._numbers)) for name in names]
        group = np.array(numbers)[codes]
        self._columns, self._substances = (
            list(result.segments.columns),
            list(first.ratios.segments)[1:],
        )
        self._edition = result.provenance.settings.edition
        self._add_ranges(result, group)
        of_rows = _places(first) | _kilometres(result)
        for name, own in result.indicators.items():
            of_rows |= _doubts(own) | self._add_curves(name, own, pairs_of(own), group)
            self._worst.setdefault(name, []).append(
                worst_segments(own.segmentation, own.segments, group)
            )
        if isinstance(result, EnvironmentResult):
            ground = result.indicators["ground"]
            if pairs := ground_pairs_of_2018(ground):
                self._add_curves(_IN_2018, ground, pairs, group)
            of_rows |= {mark: result.subelements[mark].to_numpy() for mark in _MARKS}
            of_rows["karst"] = result.karst.karst
            of_rows["without_paths_m"] = of_rows["length_m"] * result.without_paths
        self._sums.append(_by_group(pd.DataFrame(of_rows).set_axis(pd.Index(group))))

    def _add_ranges(self, result: MethodResult, group: Ints) -> None:
        parts = [(result, group), *filter(None, [self._plain_first])]
        self._plain_first = None
        if not self._sums and not any(own.ranges.doubts for own in result.indicators.values()):
            self._plain_first = parts.pop()
        for part, of_row in parts:
            for name, own in part.indicators.items():
                doubts = [d for d in own.ranges.doubts.values() if d.input is not LENGTH]
                variations = {
                    f"{name} high": Variation.at_worst(doubts),
                    f"{name} unknown": Variation.at_worst(doubts, unknown_only=True),
                }
                if name != "deaths":
                    variations[IF_WRONG[name]] = variation_of(own.ranges)
                for curve, variation in variations.items():
                    self._add_curves(curve, own, varied_pairs(own, variation), of_row)

    def finish(self) -> tuple[pd.DataFrame, list[Message]]:
        """`groups.csv`, in the order in which the groups first appear."""
        names = pd.Series(list(self._numbers), dtype="str")
        if self._rows_without_value and len(names) == 1:
            message = say("The column {column} is empty in every row.", column=self._column)
            raise InputError(Problem(message, say("Fill it, or group by another.")))
        table = _by_group(pd.concat(self._sums)).reset_index(drop=True)
        length_m = table["length_m"].where(table["length_m"] > 0).to_numpy()
        ratios = {
            name: curves.ratios(len(names), len(self._substances)) / length_m
            for name, curves in self._curves.items()
        }
        beside: dict[str, Any] = {}
        for name, found in self._worst.items():
            prefix = "" if name == "deaths" else f"{name}_"
            rated = self._rated(name, ratios, table)
            table = table.assign(**{prefix + column: cells for column, cells in rated.items()})
            worst = worst_first(pd.concat(found)).drop_duplicates("group").set_index("group")
            for column in WORST_COLUMNS:
                beside[f"{prefix}worst_{column}"] = worst[column].reindex(table.index)
        if "deaths" in self._worst:
            table["expected_deaths"] /= length_m
            table["max_deaths"] = table["max_deaths"].where(length_m > 0)
        else:
            table = table.assign(**self._in_karst(ratios, table["karst"].to_numpy()))
            for water, column in IF_WRONG.items():
                complete = (table[f"{water}_coverage"] == COMPLETE).to_numpy()
                table[column] = if_no_longer_acceptable(
                    ratios.get(column, ratios[water])[0],
                    ratios[water][0],
                    complete,
                    self._curves[water].criteria,
                )
        table = table.assign(
            group=names, segment=names, edition=self._edition, rating_is="average", **beside
        )
        km = [name for name in table if str(name).endswith(_KM_COLUMNS)]
        return table[["group", *km, *beside, "rating_is", *self._columns]], self._messages(names)

    def _add_curves(
        self, name: str, rated: IndicatorResult, pairs: PairsOfRows, group: Ints
    ) -> dict[str, Floats]:
        """Returns what each row adds to the deaths of its group, if that is the indicator."""
        if name not in self._curves:
            self._curves[name] = SummedCurves(rated.criteria, self._closing, self._folder)
        length_m = rated.segmentation.network.numbers("length_m")
        assessed = np.flatnonzero(rated.segmentation.assessed)
        expected, most = np.zeros((2, len(group)))
        for start in range(0, len(assessed), _ROWS_AT_ONCE):
            row, substance, damage, frequency = pairs(assessed[start : start + _ROWS_AT_ONCE])
            weighted = frequency * length_m[row]
            self._curves[name].add(group[row], substance, damage, weighted)
            np.add.at(expected, row, weighted * damage)
            np.maximum.at(most, row, damage)
        return {"expected_deaths": expected, "max_deaths": most} if name == "deaths" else {}

    def _rated(
        self, name: Indicator, curves: Mapping[str, Floats], sums: pd.DataFrame
    ) -> dict[str, Any]:
        criteria, ratios = self._curves[name].criteria, curves[name]
        inputs = [needed for needed in INPUT_LABELS if f"{name} lacks {needed}" in sums]
        marks = sums[[f"{name} lacks {needed}" for needed in inputs]].to_numpy() > 0
        complete = ~marks.any(axis=1)
        high, unknown = (
            np.where(own > ratios[0] * _ROUNDING, with_infinity(own), ratios[0])
            for own in (curves.get(f"{name} {end}", ratios)[0] for end in ("high", "unknown"))
        )
        by_effect = marks[:, np.isin(inputs, LACKING_BY_EFFECT)].any(axis=1)
        holds = criteria.rating_codes(np.where(by_effect, high, unknown)) == 0
        # Where any length is assumed, a group may be as bad as its worst sub-element.
        highest = sums[f"{name} highest"].where(sums[f"{name} open_lengths"] > 0, 0.0).to_numpy()
        by_lengths = highest > high * _ROUNDING
        high = np.where(by_lengths, highest, high)
        each = sums.reindex(columns=[f"{name} adds {own.name}" for own in INPUTS[name]]).fillna(0)
        adds = dict(zip((own.name for own in INPUTS[name]), each.to_numpy().T, strict=True))
        adds[LENGTH.name] = np.maximum(adds[LENGTH.name], by_lengths * np.finfo(float).tiny)
        unknowns = sums.reindex(columns=[f"{name} unknown {own}" for own in adds]).gt(0).to_numpy()
        return {
            "rating": criteria.rate(ratios[0], holds),
            "ratio": ratios[0],
            "rating_high": criteria.rate(high),
            "ratio_high": high,
            "depends_on": spell_strongest_first(
                adds,
                dict(zip(adds, unknowns.T, strict=True)),
                criteria.rating_codes(high) > criteria.rating_codes(ratios[0]),
            ),
            "coverage": np.select([complete, sums[f"{name} known"] > 0], [COMPLETE, PARTIAL], NONE),
            "lacks": ["|".join(np.array(inputs)[row]) for row in marks],
            **{f"ratio_{s}": own for s, own in zip(self._substances, ratios[1:], strict=True)},
        }

    def _in_karst(self, ratios: Mapping[str, Floats], karst: Any) -> dict[str, Any]:
        """The rating of 2018, where it is worse."""
        criteria, official = self._curves["ground"].criteria, ratios["ground"][0]
        earlier = ratios.get(_IN_2018, ratios["ground"])[0]
        return columns_of_2018(if_worse_in_2018(earlier, official, karst, criteria), criteria)

    def _messages(self, names: "pd.Series[str]") -> list[Message]:
        average = say(
            "The rating and the ratio of a group are those of its average curve, which can hide a "
            "hot spot. Read its kilometres per rating and its worst segment first."
        )
        messages = [assumption("groups_dilute", average)]
        if self._rows_without_value:
            text = plural(
                "{column} is empty in {count} row, which forms the group {name}.",
                "{column} is empty in {count:,} rows, which form the group {name}.",
                self._rows_without_value,
                column=self._column,
                name=NO_VALUE,
            )
            messages.append(warning("group_empty", text))
        if alike := first_alike(names):
            first, second = alike
            text = say(
                "Groups such as '{first}' and '{second}' differ only in case or spaces; each is "
                "rated alone.",
                first=first,
                second=second,
            )
            messages.append(warning("group_names_alike", text))
        return messages


def _places(rated: IndicatorResult) -> dict[str, Any]:
    frame = rated.segmentation.network.frame
    length_m = frame["length_m"].to_numpy()
    return {
        "name": frame["name"],
        "line": frame["line"],
        "km_from": frame["km"],
        "km_to": frame["km"],
        "length_m": length_m * rated.segmentation.assessed,
        **{f"{kind}_m": length_m * (frame["track_type"] == kind) for kind in OUTSIDE_METHOD},
    }


def _kilometres(result: MethodResult) -> dict[str, Floats]:
    """Each row's km by the worst rating of its segment, and for water by each of the two too."""
    rated = {"": result.worst}
    if len(result.indicators) > 1:
        rated |= {f"{name}_": own.segments for name, own in result.indicators.items()}
    segments = next(iter(result.indicators.values())).segmentation
    km = segments.network.numbers("length_m") / 1000
    return {
        prefix + name: cells
        for prefix, table in rated.items()
        for name, cells in km_columns(row_statuses(segments, table), km).items()
    }


def _doubts(rated: IndicatorResult) -> dict[str, Any]:
    """What each row lacks, and what each doubtful input adds to its ratio."""
    name, ranges = rated.indicator, rated.ranges
    length_m = rated.segmentation.network.numbers("length_m")
    known = rated.segmentation.assessed & (rated.subelement_columns["coverage"] == COMPLETE)
    lengths = ranges.doubts.get(LENGTH.name)
    return {
        f"{name} known": known,
        f"{name} highest": np.where(rated.segmentation.assessed, ranges.high.subelements, 0.0),
        f"{name} open_lengths": np.zeros_like(known) if lengths is None else lengths.open,
        **{f"{name} lacks {word}": rows for word, rows in rated.coverage.lacking.items()},
        **{f"{name} adds {own}": adds * length_m for own, adds in ranges.strength.items()},
        **{f"{name} unknown {own}": ranges.doubts[own].unknown for own in ranges.strength},
    }


def _by_group(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby(level=0).agg({name: _NOT_SUMMED.get(str(name), "sum") for name in rows})
