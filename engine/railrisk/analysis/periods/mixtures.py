"""The same ground rated with some causes as they are now, and the others as they were."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from railrisk.analysis.periods import un_lists
from railrisk.analysis.periods.causes import (
    FOR_PEOPLE,
    FOR_WATER,
    METHOD,
    TONNES,
    UN_LISTS,
    Cause,
    cause_of,
)
from railrisk.analysis.periods.ground import Ground
from railrisk.core.arrays import Floats
from railrisk.environment.damage import Damage
from railrisk.environment.fate import GroundAndWaters
from railrisk.environment.packing import Rankings
from railrisk.environment.routes import Routes, join_routes
from railrisk.environment.scales import WATERS
from railrisk.environment.scenarios import Frequencies
from railrisk.environment.wells import Pumping, affected_pumping
from railrisk.parameters.settings import Settings
from railrisk.personnel.packing import rank_blocks
from railrisk.personnel.releases import releases_per_year
from railrisk.personnel.scenarios import Scenarios
from railrisk.personnel.trees import leaves
from railrisk.screening.criteria import Criteria, Indicator
from railrisk.screening.curves import ALL_SUBSTANCES
from railrisk.screening.ranking import BlockRanking, Ratios
from railrisk.screening.segments import Segments
from railrisk.study.model import Study
from railrisk.study.results.personnel import chlorine_lethalities
from railrisk.tables import Source, Table
from railrisk.tables.schemas.network import OUTSIDE_METHOD

# The names of the causes that are as they are now.
Mixture = frozenset[str]
Rated = dict[Indicator, Floats]
_Found = TypeVar("_Found")


@dataclass(frozen=True, eq=False)
class Side:
    """One screening, and its network as one method reads it."""

    study: Study
    segments: Segments


class _SegmentRatios(Ratios):
    """Leaves the sub-elements unrated, which halves the work."""

    def __init__(self, segments: Segments) -> None:
        super().__init__(segments, ())

    def add(self, ranking: BlockRanking, frequency: Floats) -> Floats:
        block, weighted = ranking.block, frequency * ranking.block.weights[:, None]
        self.segments[ALL_SUBSTANCES][block.segments] = ranking.segments[ALL_SUBSTANCES].ratio(
            weighted
        )
        return weighted


class Mixtures(ABC):
    """A piece that only one side assesses has that side's values in every mixture.

    Only its track type sets it in or out, so new track and tunnels count for the track alone.
    """

    causes: tuple[Cause, ...]
    _more_columns: tuple[str, ...] = ()

    def __init__(self, ground: Ground, old: Side, new: Side) -> None:
        self._sides = old, new
        in_old = (ground.old >= 0) & old.segments.assessed[ground.old]
        in_new = new.segments.assessed[ground.new]
        # The rows of both networks, one after the other.
        later = ground.new + len(old.segments.network)
        self._rows = (
            np.where(in_old, ground.old, later),
            np.where(in_new | ~in_old, later, ground.old),
        )
        wanted = [name for cause in self.causes for name in cause.columns] + [*self._more_columns]
        frames = [side.segments.network.frame for side in self._sides]
        self._both = pd.concat([own[own.columns.intersection(wanted)] for own in frames])
        # Words are looked up many times, which is quicker among categories.
        words = self._both.select_dtypes(exclude=["number", "bool"]).columns.drop("track_type")
        coded = self._both.astype(dict.fromkeys(words, "category"))
        self._cells = [coded.take(rows).reset_index(drop=True) for rows in self._rows]
        for cells, assessed in zip(self._cells, (in_old, in_new), strict=True):
            cells["track_type"] = cells["track_type"].where(assessed, OUTSIDE_METHOD[0])
        self._series = [{str(name): own for name, own in cells.items()} for cells in self._cells]
        self._frequencies: dict[Mixture, Any] = {}
        self._places = {"segment": new.segments.of_row[ground.new], "length_m": ground.metres}

    def ratios(self, mixtures: Iterable[Mixture]) -> dict[Mixture, Rated]:
        """The ratios of each mixture, for each segment of the new network.

        Mixtures that do the same damage are sorted once.
        """
        differing = {cause.name for cause in self.causes if self._differs(cause)}
        harmful = {cause.name for cause in self.causes if not cause.only_scales}
        same_as = {mixture: mixture & differing for mixture in mixtures}
        by_damage: dict[Mixture, list[Mixture]] = {}
        for mixture in dict.fromkeys(same_as.values()):
            by_damage.setdefault(mixture & harmful, []).append(mixture)
        found: dict[Mixture, Rated] = {}
        for alike in by_damage.values():
            segments = Segments(self._network(alike[0]))
            for mixture, rated in zip(alike, self._rate(segments, alike), strict=True):
                found[mixture] = {name: self._of_all(segments, own) for name, own in rated.items()}
        return {mixture: found[same] for mixture, same in same_as.items()}

    @abstractmethod
    def _rate(self, segments: Segments, alike: Sequence[Mixture]) -> list[dict[Indicator, Ratios]]:
        """The ratios of mixtures that differ only in how often accidents happen."""

    def _differs(self, cause: Cause) -> bool:
        old, new = (cells[cells.columns.intersection([*cause.columns])] for cells in self._cells)
        return not old.equals(new) or self._settings({cause.name}) != self._settings(set())

    def _columns(self, mixture: Mixture) -> dict[str, "pd.Series[float]"]:
        return {
            name: self._series[cause.name in mixture][name]
            for cause in self.causes
            for name in cause.columns
            if name in self._both
        }

    def _network(self, mixture: Mixture) -> Table:
        return _table(pd.DataFrame({**self._columns(mixture), **self._places}, copy=False))

    def _how_often(self, mixture: Mixture, work_out: Callable[[Table, Settings], _Found]) -> _Found:
        """The mixture's frequencies, worked out once for all that differ only in the damage."""
        scaling = {cause.name for cause in self.causes if cause.only_scales}
        key = mixture & {*scaling, METHOD, "drainage"}
        if key not in self._frequencies:
            self._frequencies[key] = work_out(self._network(key), self._settings(key))
        found: _Found = self._frequencies[key]
        return found

    def _settings(self, mixture: Iterable[str]) -> Settings:
        now, sides = set(mixture), [side.study.settings for side in self._sides]
        changes = [
            change
            for is_new, settings in enumerate(sides)
            for change in settings.changes
            if (cause_of(change[0]) in now) == is_new
        ]
        return Settings(sides[METHOD in now].edition, tuple(sorted(changes)))

    def _of_all(self, segments: Segments, ratios: Ratios) -> Floats:
        every = np.full(len(self._sides[1].segments), np.nan)
        every[segments.names] = ratios.segments[ALL_SUBSTANCES]
        return every


class PeopleMixtures(Mixtures):
    causes = FOR_PEOPLE
    _more_columns = un_lists.COLUMNS

    def __init__(self, ground: Ground, old: Side, new: Side, editions: tuple[int, int]) -> None:
        """`editions` are those by which a network that names none is taken to be weighted."""
        super().__init__(ground, old, new)
        then, now = self._cells
        both = self._rows[0] != self._rows[1]
        # A piece of one side alone must not be weighed again.
        then, now = (
            cells.assign(prepared_edition=cells["prepared_edition"].where(both, editions[1]))
            for cells in (then, now)
        )
        self.lists = un_lists.reweighed(then, now, editions)

    def _differs(self, cause: Cause) -> bool:
        if cause.factor in (TONNES, UN_LISTS) and self.lists.separated.any():
            return True
        return super()._differs(cause)

    def _columns(self, mixture: Mixture) -> dict[str, "pd.Series[float]"]:
        columns = super()._columns(mixture)
        if self.lists.separated.any():
            for cause in self.causes:
                if cause.factor == TONNES and (cause.name in mixture) != (UN_LISTS in mixture):
                    other = self.lists.new if cause.name in mixture else self.lists.old
                    columns |= {name: other[name] for name in cause.columns}
        return columns

    def _rate(self, segments: Segments, alike: Sequence[Mixture]) -> list[dict[Indicator, Ratios]]:
        settings = self._settings(alike[0])
        tree = leaves(settings, chlorine_lethalities(settings))
        scenarios = Scenarios.of(segments.network, settings, tree).merged()
        criteria = Criteria.of("deaths", settings)
        releases = [self._how_often(own, releases_per_year) for own in alike]
        found: list[Ratios] = [_SegmentRatios(segments) for _ in alike]
        for ranked in rank_blocks(
            segments, segments.assessed, scenarios, criteria, ratio_only=True
        ):
            for ratios, released in zip(found, releases, strict=True):
                ratios.add(ranked.ranking, ranked.frequency(released[ranked.ranking.block.rows]))
        return [{"deaths": ratios} for ratios in found]


class WaterMixtures(Mixtures):
    causes = FOR_WATER

    def _differs(self, cause: Cause) -> bool:
        tables = {"waters": "paths", "wells": "wells"}
        if cause.name in tables:
            given = (getattr(side.study, tables[cause.name]) for side in self._sides)
            if any(table is not None for table in given):
                return True
        return super()._differs(cause)

    def _rate(self, segments: Segments, alike: Sequence[Mixture]) -> list[dict[Indicator, Ratios]]:
        mixture, settings = alike[0], self._settings(alike[0])
        routes, pumping = self._by_method[METHOD in mixture]
        around = GroundAndWaters(segments.network, None, settings)
        around.routes = replace(routes, of_spill=routes.of_spill[self._rows["waters" in mixture]])
        pumping = replace(pumping, l_min=pumping.l_min[self._rows["wells" in mixture]])
        damage = Damage(around, pumping, settings)
        rankings = Rankings(damage, segments, segments.assessed, WATERS).keep()
        found: list[dict[Indicator, Ratios]] = []
        for own in alike:
            ratios = {water: _SegmentRatios(segments) for water in WATERS}
            rankings.rate(self._how_often(own, Frequencies), ratios)
            found.append({water: ratios[water] for water in WATERS})
        return found

    @cached_property
    def _by_method(self) -> list[tuple[Routes, Pumping]]:
        """The paths and wells of the rows of both networks, by the earlier and the new method."""
        networks = [side.segments.network for side in self._sides]
        ids = [f"{at} " + own.frame["id"] for at, own in enumerate(networks)]
        rows = _table(self._both.assign(id=pd.concat(ids).array))
        given = [
            paths.frame.assign(id=f"{at} " + paths.frame["id"])
            for at, side in enumerate(self._sides)
            if (paths := side.study.paths) is not None
        ]
        paths = _table(pd.concat(given, ignore_index=True)) if given else None
        found = []
        for settings in (side.study.settings for side in self._sides):
            old, new = (
                affected_pumping(network, side.study.wells, settings)
                for network, side in zip(networks, self._sides, strict=True)
            )
            pumping = replace(old, l_min=np.concatenate([old.l_min, new.l_min]))
            found.append((join_routes(rows, paths, settings), pumping))
        return found


def _table(frame: pd.DataFrame) -> Table:
    """A table of cells that have been checked in the networks that they come from."""
    return Table(frame, frame, np.arange(len(frame)), Source("mixture", ""))
