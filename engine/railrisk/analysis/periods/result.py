"""The result of comparing two screenings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from railrisk.analysis.comparison import BETTER, UNDECIDED, WORSE, now_conditional
from railrisk.analysis.group_km import NO_VALUE, km_columns
from railrisk.analysis.periods import words
from railrisk.analysis.periods.outcomes import (
    ABSENT,
    BETTER_IF,
    DROPPED,
    NEW,
    OUTCOMES,
    outcomes,
    rated_rows,
)
from railrisk.core.arrays import Floats, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import Text, joined, listed, say
from railrisk.screening.criteria import (
    ACCEPTABLE_IF,
    NO_DATA,
    NOT_ASSESSED,
    RATINGS,
    STATUSES,
    Criteria,
    Indicator,
)
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.matching import Match
from railrisk.screening.verdicts import RISK_LABELS
from railrisk.study.stretch import shared_values
from railrisk.tables.provenance import HasProvenance, Provenance

_RATINGS = (*RATINGS, NOT_ASSESSED, ABSENT)


@dataclass(frozen=True, eq=False)
class RiskChange:
    """The change of one indicator between two screenings.

    `ground` is the earlier screening on the new one's segments.

    `split` has the factors, in a row for each segment of the new network.
    """

    old: IndicatorResult
    new: IndicatorResult
    ground: IndicatorResult
    match: Match
    split: pd.DataFrame

    @property
    def criteria(self) -> tuple[Criteria, Criteria]:
        return self.old.criteria, self.new.criteria

    @property
    def names(self) -> tuple[Text, Text]:
        then, now = (side.provenance.settings.edition for side in (self.old, self.new))
        return say("Earlier (edition {year})", year=then), say("Now (edition {year})", year=now)

    @cached_property
    def segments(self) -> pd.DataFrame:
        """Each segment of the new network against the same ground in the earlier one."""
        segments = self.new.segmentation
        old = rated_rows(
            self.ground.segments, self.ground.segmentation.names.get_indexer(segments.names)
        )
        new = rated_rows(self.new.segments, np.arange(len(segments)))
        common_m = np.bincount(self.match.new, self.match.metres, len(segments.of_row))
        place = segments.table.drop(columns=["tunnel_m", "yard_m"])
        sides = {f"{side}_{n}": own[n] for n in old for side, own in (("old", old), ("new", new))}
        return place.assign(
            change=outcomes(old, new), **sides, matched_m=segments.sum(common_m.astype(np.float64))
        ).join(self.split)

    @cached_property
    def pieces(self) -> pd.DataFrame:
        """All track of both networks, each piece rated by its own segment on each side."""
        old_rows, new_rows, metres = _all_track(self.match)
        old, new = (
            rated_rows(
                side.segments,
                np.where(rows >= 0, side.segmentation.of_row[rows], -1),
                ~side.segmentation.assessed[rows],
            )
            for side, rows in ((self.old, old_rows), (self.new, new_rows))
        )
        sides = {"old": old, "new": new}
        rated = {f"{s}_{n}": own[n] for s, own in sides.items() for n in ("rating", "status")}
        where = {"old_row": old_rows, "new_row": new_rows, "km": metres / 1000}
        return pd.DataFrame({**where, **rated, "change": outcomes(old, new)})

    @cached_property
    def km(self) -> pd.DataFrame:
        """The kilometres from each old rating to each new one, and how much of that is sure."""
        pieces = self.pieces
        parts = {
            f"km_{outcome}": pieces["change"] == outcome
            for outcome in (WORSE, BETTER, BETTER_IF, UNDECIDED)
        } | {
            f"{side}_km_{status}": pieces[f"{side}_status"] == status
            for side in ("old", "new")
            for status in (ACCEPTABLE_IF, NO_DATA)
        }
        table = pieces[["km"]].assign(**{name: pieces["km"] * own for name, own in parts.items()})
        in_order = pd.CategoricalDtype(list(_RATINGS))
        keys = [pieces[f"{side}_rating"].astype(in_order) for side in ("old", "new")]
        summed = table.groupby(keys, observed=True).sum().rename_axis(["old_rating", "new_rating"])
        return summed.reset_index().astype({"old_rating": "str", "new_rating": "str"})

    @cached_property
    def matrix(self) -> pd.DataFrame:
        """Kilometres, with a row for each earlier status and a column for each new one."""
        km = self.pieces.pivot_table("km", "old_status", "new_status", "sum")
        used = [s for s in (*STATUSES, ABSENT) if s in RATINGS or s in km.index or s in km.columns]
        return km.reindex(index=used, columns=used).fillna(0.0)

    @cached_property
    def km_per_outcome(self) -> dict[str, float]:
        """The assessed kilometres of the new segments, by outcome."""
        metres = self.segments.groupby("change")["length_m"].sum()
        return {outcome: float(metres.get(outcome, 0.0)) / 1000 for outcome in OUTCOMES}

    @cached_property
    def changed(self) -> pd.DataFrame:
        """The segments whose rating or ratio moves: worse ratings first, then by the new ratio."""
        table = self.segments
        moved = (table["old_status"] != table["new_status"]) | (table["main_cause"] != "")
        table = table[moved]
        return table.iloc[np.lexsort((-table["new_ratio"], table["change"] != WORSE))]

    @cached_property
    def dropped(self) -> pd.DataFrame:
        """The earlier segments of which the new network lacks most of a sub-element."""
        segments, alone_m = self.old.segmentation, self.match.old_alone_m
        gone = alone_m > segments.network.numbers("length_m") / 2
        dropped_m = segments.sum(alone_m * gone)
        old = rated_rows(self.old.segments, np.arange(len(segments))).add_prefix("old_")
        table = segments.table.drop(columns=["tunnel_m", "yard_m"]).assign(dropped_m=dropped_m)
        return table.join(old)[dropped_m > 0]

    @property
    def sentence(self) -> Text:
        table = self.segments
        risky = (table["change"] == NEW) & table["new_rating"].isin(RATINGS[1:])
        risk, risky_km = RISK_LABELS[self.new.indicator], table["length_m"][risky].sum() / 1000
        now_if = (table["old_status"] == RATINGS[0]) & (table["new_status"] == ACCEPTABLE_IF)
        sentence = words.network_sentence(risk, self.km_per_outcome, risky_km)
        return joined([sentence, now_conditional(table["length_m"][now_if].sum())])

    def sentence_for(self, segment: str) -> Text:
        row = self.segments.iloc[self.new.segmentation.position(segment)]
        return words.place_sentence(row.to_dict(), self.criteria)

    def had(self, segment: str) -> bool:
        """Whether the earlier network has the ground of this segment."""
        return segment in self.ground.segmentation.names

    def by_group(self, column: str) -> pd.DataFrame:
        """The change by the groups of this column.

        Track belongs to the group that the new network gives it, or else the earlier one.
        """
        pieces, segments = self.pieces, self.new.segmentation
        old_rows, new_rows = pieces["old_row"].to_numpy(), pieces["new_row"].to_numpy()
        group = shared_values(segments.network, column).reindex(new_rows).reset_index(drop=True)
        old_network = self.old.segmentation.network
        if any(str(name).casefold() == column.strip().casefold() for name in old_network.frame):
            then = shared_values(old_network, column).reindex(old_rows).reset_index(drop=True)
            group = group.where(new_rows >= 0, then)
        change = self.segments["change"].to_numpy()[segments.of_row[new_rows]]
        change = np.where(segments.assessed[new_rows], change, "")
        change = np.where(new_rows >= 0, change, DROPPED)
        km = pieces["km"].to_numpy()
        columns = {f"km_{outcome}": km * (change == outcome) for outcome in OUTCOMES}
        for side in ("old", "new"):
            of_side = km_columns(pieces[f"{side}_status"], km)
            columns |= {f"{side}_{name}": own for name, own in of_side.items()}
        grouped = pd.DataFrame(columns).groupby(group.fillna(NO_VALUE).rename("group"), sort=False)
        return grouped.sum().reset_index()


@dataclass(frozen=True, eq=False, repr=False)
class NetworkComparison(HasProvenance):
    """The comparison of the `risks` that both screenings allow.

    Each table has the column `indicator`.
    """

    risks: Mapping[Indicator, RiskChange]
    provenance: Provenance
    # How much track the two have in common, in a sentence.
    matched: Text
    # Only where it was asked for, with `group_by`.
    groups: pd.DataFrame | None = field(default=None, kw_only=True)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.matched.english}>"

    @cached_property
    def changes(self) -> pd.DataFrame:
        """A row for each segment of the new network, with both ratings and the factors."""
        table = self.stacked({name: own.segments for name, own in self.risks.items()})
        return table.assign(why=[words.why(row).english for row in table.to_dict("records")])

    @cached_property
    def km(self) -> pd.DataFrame:
        """The kilometres from each old rating to each new one. They add up to both networks."""
        return self.stacked({name: own.km for name, own in self.risks.items()})

    @cached_property
    def dropped(self) -> pd.DataFrame:
        """The earlier segments with track that the new network lacks."""
        return self.stacked({name: own.dropped for name, own in self.risks.items()})

    @property
    def matched_km(self) -> float:
        return float(next(iter(self.risks.values())).match.metres.sum()) / 1000

    def by_group(self, column: str) -> pd.DataFrame:
        return self.stacked({name: own.by_group(column) for name, own in self.risks.items()})

    def sentence(self, segment: str, indicator: Indicator = "deaths") -> str:
        """What has changed at a segment of the new network, and why."""
        return str(self._risk(indicator).sentence_for(segment))

    def curves(self, segment: str, indicator: Indicator = "deaths") -> pd.DataFrame:
        """The curves of a segment's ground. The column `side` says old or new."""
        risk = self._risk(indicator)
        sides = {"new": risk.new.curves(segment)}
        if risk.had(segment):
            sides = {"old": risk.ground.curves(segment)} | sides
        return pd.concat(sides, names=["side"]).reset_index(level=0).reset_index(drop=True)

    def stacked(self, tables: Mapping[Indicator, pd.DataFrame]) -> pd.DataFrame:
        table = pd.concat(tables, names=["indicator"]).reset_index(level=0).reset_index(drop=True)
        return table.assign(
            old_edition=next(iter(self.risks.values())).old.provenance.settings.edition
        )

    def _risk(self, indicator: Indicator) -> RiskChange:
        if indicator not in self.risks:
            message = say("'{name}' is not among the risks compared.", name=indicator)
            remedy = say("Use {choices}.", choices=listed(self.risks, either=True))
            raise InputError(Problem(message, remedy))
        return self.risks[indicator]


def _all_track(match: Match) -> tuple[Ints, Ints, Floats]:
    """The common pieces, then what each network has alone. Its row in the other is then -1."""
    old, new = np.flatnonzero(match.old_alone_m), np.flatnonzero(match.new_alone_m)
    return (
        np.concatenate([match.old, old, np.full(len(new), -1)]),
        np.concatenate([match.new, np.full(len(old), -1), new]),
        np.concatenate([match.metres, match.old_alone_m[old], match.new_alone_m[new]]),
    )
