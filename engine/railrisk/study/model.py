"""What a user works on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from railrisk.core.cache import BoundedCache
from railrisk.parameters.settings import Settings
from railrisk.study.editing import Edited, apply_measures
from railrisk.study.ids import with_distinct_ids
from railrisk.study.release import GasRelease
from railrisk.study.stretch import Stretch
from railrisk.study.title_block import TitleBlock
from railrisk.tables import Schema, Table, check
from railrisk.tables.schemas.network import NETWORK, PERSONNEL_NETWORK
from railrisk.tables.schemas.network_capacity import CAPACITY_NETWORK
from railrisk.tables.schemas.paths import PATHS
from railrisk.tables.schemas.population_cells import POPULATION_CELLS
from railrisk.tables.schemas.sites import SITES
from railrisk.tables.schemas.wells import WELLS

# Only a study that has measures or ranges needs pydantic, which is slow to import.
if TYPE_CHECKING:
    from railrisk.study.measures import Measure
    from railrisk.study.ranges import FactorRange

# By the name of the study's field.
TABLE_SCHEMAS = {"network": NETWORK, "paths": PATHS, "wells": WELLS, "sites": SITES}
# The cells come from a preparation, and no rating reads them.
STORED_SCHEMAS = TABLE_SCHEMAS | {"cells": POPULATION_CELLS}
EARLIER_SCHEMAS = {"earlier_network": NETWORK, "earlier_paths": PATHS, "earlier_wells": WELLS}

# Sized in sub-elements, so that the excerpts of single segments do not push a network out.
_checked: BoundedCache[Table] = BoundedCache(size=200_000)
# Even the largest network keeps its few checked forms.
_LEAST_WEIGHT, _MOST_WEIGHT = 500, 25_000
# Beyond this, rating the whole network afresh is quicker, above all while sliders move.
_LOCAL_SHARE = 0.5
_edited: BoundedCache[Edited] = BoundedCache(size=4)


@dataclass(frozen=True, eq=False)
class Study:
    """The tables, settings and measures of one study.

    It is immutable: a change makes a new study, with `dataclasses.replace`.

    `network` is without the measures. `ranges` are the ranges of uncertainty that were edited.
    """

    network: Table
    paths: Table | None = None
    wells: Table | None = None
    sites: Table | None = None
    settings: Settings = field(default_factory=Settings)
    comments: Mapping[str, str] = field(default_factory=dict)
    measures: "tuple[Measure, ...]" = ()
    ranges: "tuple[FactorRange, ...]" = ()
    release: GasRelease = field(default_factory=GasRelease)
    cells: Table | None = None
    stretches: tuple[Stretch, ...] = ()
    title_block: TitleBlock = field(default_factory=TitleBlock)
    # The screening that this one is compared with; see `study/earlier.py`.
    earlier_network: Table | None = None
    earlier_paths: Table | None = None
    earlier_wells: Table | None = None
    earlier_settings: Settings | None = None
    same_edition: bool = False

    def __post_init__(self) -> None:
        # A script or an earlier format may give two things one name, and so one id.
        measures = with_distinct_ids(self.measures, lambda m, own: m.model_copy(update={"id": own}))
        stretches = with_distinct_ids(self.stretches, lambda old, own: replace(old, id=own))
        object.__setattr__(self, "measures", measures)
        object.__setattr__(self, "stretches", stretches)

    @property
    def enabled_measures(self) -> "tuple[Measure, ...]":
        return tuple(measure for measure in self.measures if measure.enabled)

    def network_for(self, schema: Schema) -> Table:
        """The network as one screening reads it, measures applied. May raise InputError."""
        measures = self.enabled_measures
        if not measures and self.network.passed_schema is schema:
            return self.network
        if schema is PERSONNEL_NETWORK:
            # In a study, no column of tonnes reads like an empty one.
            schema = CAPACITY_NETWORK

        def checked() -> Table:
            if not measures:
                return check(self.network, schema)
            # Schemas are constants, and several share a name.
            origin = (self.network.digest, id(schema), measures)
            return check(self._edit().network, schema).known_by(*origin)

        weight = min(max(len(self.network), _LEAST_WEIGHT), _MOST_WEIGHT)
        return _checked.get((self.network.digest, schema, measures), checked, weight)

    def touched_segments(self) -> list[str]:
        """The segments in which the enabled measures change a cell. May raise InputError."""
        if not self.enabled_measures:
            return []
        names: list[str] = self.network.frame["segment"][self._edit().touched].unique().tolist()
        return names

    def locally_touched_segments(self) -> list[str] | None:
        """The segments to rate again, or None where there are no measures or they are not local."""
        if not self.enabled_measures:
            return None
        touched = self.touched_segments()
        share = self.network.frame["segment"].isin(touched).mean()
        return touched if share <= _LOCAL_SHARE else None

    def without_measures(self) -> "Study":
        return replace(self, measures=())

    def unchanged(self) -> "Study":
        """The same data and edition with no changed parameter and no measure: the ghost curve."""
        return replace(self, settings=Settings(self.settings.edition), measures=())

    def _edit(self) -> Edited:
        measures = self.enabled_measures
        return _edited.get(
            (self.network.digest, measures),
            lambda: apply_measures(self.without_measures().network_for(NETWORK), measures),
        )


def tables_of(study: Study) -> dict[str, Table]:
    """The tables that the study has, by name."""
    return {name: table for name in TABLE_SCHEMAS if (table := getattr(study, name)) is not None}
